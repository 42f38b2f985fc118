//! Reads sequence XML: ours, or one that a person wrote with only the wire and the moves.

use roxmltree::{Document, Error as XmlError, Node, ParsingOptions};

use super::{
    BendPlan, BendType, Change, Conflict, End, Joint, Layout, Level, MachineRef, Message, Minimal, Move,
    NAMESPACE, Objective, Operation, Part, Profile, ProfilePoint, Remedy, Sequence, Source, Trim, Wire,
};
use crate::{FormatError, Keyword, text};

/// The most in a sequence XML.
pub const MAX_BYTES: u64 = 64 << 20;

/// The largest magnitude of a number.
const MAX_NUMBER: f64 = 1e9;

/// The parser recurses for each level, and the schema has five.
const MAX_DEPTH: usize = 16;

/// Reads a document. Attributes that only describe a sequence may be absent; an unknown move is an error.
pub fn read(bytes: &[u8]) -> Result<BendPlan, FormatError> {
    let text = text::decode(bytes)?;
    check_depth(&text)?;
    let options = ParsingOptions { allow_dtd: false, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(|error| {
        // The parser gives no place for these.
        let is_cut_off = matches!(error, XmlError::UnexpectedEndOfStream | XmlError::UnclosedRootNode);
        let line = if is_cut_off { text.lines().count() } else { error.pos().row as usize };
        FormatError::new(format!("the XML is not well formed ({error})"), "mend it, or plan the part again")
            .on_line(line)
    })?;
    let root = Element(document.root_element());
    if root.name() != "bendPlan" || root.0.tag_name().namespace().is_some_and(|space| space != NAMESPACE) {
        let problem = format!("the root is not a <bendPlan> of {NAMESPACE}");
        return Err(root.fault(problem, "name a sequence XML, or use a newer bendplan"));
    }
    let source = root.child("source");
    Ok(BendPlan {
        status: root.keyword("status")?.ok_or_else(|| root.missing("status"))?,
        searched: root.0.has_attribute("searched").then(|| root.keywords("searched", "order")).transpose()?,
        source: Source {
            file: source.and_then(|source| source.text("file")).unwrap_or_default(),
            sha256: source.and_then(|source| source.text("sha256")),
        },
        machine: root.child("machine").map(machine).transpose()?,
        wire: root.child("wire").map(wire).transpose()?,
        part: root.child("part").map(part).transpose()?,
        messages: root.children("message").map(message).collect::<Result<_, _>>()?,
        conflict: root.child("conflict").map(conflict).transpose()?,
        remedies: root.children("remedy").map(remedy).collect::<Result<_, _>>()?,
        sequences: root.children("sequence").enumerate().map(sequence).collect::<Result<_, _>>()?,
    })
}

fn check_depth(text: &str) -> Result<(), FormatError> {
    use quick_xml::events::Event;
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_usize);
    loop {
        match reader.read_event() {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                return Err(FormatError::new("the elements are nested too deeply", "name a sequence XML"));
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            // The parser proper gives the better message.
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
}

fn machine(element: Element) -> Result<MachineRef, FormatError> {
    let name = element.text("name").ok_or_else(|| element.missing("name"))?;
    let layout = element.child("layout").map(layout).transpose()?;
    Ok(MachineRef { name, sha256: element.text("sha256").unwrap_or_default(), layout })
}

fn layout(element: Element) -> Result<Layout, FormatError> {
    let tool =
        |tool: Element| Ok((tool.text("name").ok_or_else(|| tool.missing("name"))?, tool.number("at")?));
    Ok(Layout {
        cutter: element.number("cutter")?,
        rolls: element.keyword("rolls")?.ok_or_else(|| element.missing("rolls"))?,
        tools: element.children("tool").map(tool).collect::<Result<_, FormatError>>()?,
    })
}

fn wire(element: Element) -> Result<Wire, FormatError> {
    Ok(Wire { diameter: element.positive("diameter")?, material: element.text("material") })
}

fn part(element: Element) -> Result<Part, FormatError> {
    let joint = |joint: Element| {
        let theta = joint.number("theta")?;
        Ok(Joint {
            bend: joint.count("bend")?.ok_or_else(|| joint.missing("bend"))?,
            a: joint.number("a")?,
            alpha: joint.number_or("alpha", 0.0)?,
            theta,
            executed: joint.number_or("executed", theta)?,
            radius: joint.number("radius")?,
        })
    };
    let joints = element.children("joint").map(joint).collect::<Result<_, FormatError>>()?;
    Ok(Part { name: element.text("name"), lead: element.number("lead")?, joints })
}

fn message(element: Element) -> Result<Message, FormatError> {
    Ok(Message {
        level: element.keyword("level")?.unwrap_or(Level::Warning),
        code: element.text("code").unwrap_or_default(),
        bend: element.count("bend")?,
        body: element.text("body"),
        text: element.0.text().unwrap_or_default().to_owned(),
    })
}

fn conflict(element: Element) -> Result<Conflict, FormatError> {
    Ok(Conflict {
        bends: element.counts("bends")?,
        minimal: element.keyword("minimal")?.unwrap_or(Minimal::Unproven),
        code: element.text("code").unwrap_or_default(),
        body: element.text("body"),
        motion: element.keyword("move")?,
        text: element.text("text").unwrap_or_default(),
    })
}

fn remedy(element: Element) -> Result<Remedy, FormatError> {
    Ok(Remedy {
        kind: element.keyword("kind")?.ok_or_else(|| element.missing("kind"))?,
        bends: element.counts("bends")?,
        text: element.text("text").unwrap_or_default(),
        changes: element.children("change").map(change).collect::<Result<_, _>>()?,
    })
}

fn change(element: Element) -> Result<Change, FormatError> {
    if let Some(leg) = element.count("leg")? {
        Ok(Change::Leg { leg, length: element.positive("length")? })
    } else if let Some(bend) = element.count("bend")? {
        Ok(Change::Angle { bend, angle: element.number("angle")? })
    } else if element.0.has_attribute("trim") {
        Ok(Change::Trim(element.positive("trim")?))
    } else {
        let named = element.text("machine").map(Change::Machine).or(element.text("drop").map(Change::Drop));
        named.ok_or_else(|| {
            element.fault("<change> changes nothing".into(), "give it a leg, bend, trim, machine or drop")
        })
    }
}

fn sequence((index, element): (usize, Element)) -> Result<Sequence, FormatError> {
    let operations: Vec<Operation> = element.all_children().map(operation).collect::<Result<_, _>>()?;
    Ok(Sequence {
        rank: element.count("rank")?.unwrap_or(index + 1),
        cost: element.number_or("cost", 0.0)?,
        optimal: matches!(element.0.attribute("optimal"), Some("true" | "1")),
        lower_bound: element
            .0
            .has_attribute("lowerBound")
            .then(|| element.number("lowerBound"))
            .transpose()?,
        objective: element.keyword("objective")?.unwrap_or(Objective::Cost),
        start: element.keyword("start")?.unwrap_or(End::First),
        cut_length: element.number_or("cutLength", 0.0)?,
        cycle_time: element.number_or("cycleTime", 0.0)?,
        deviation: element.number_or("deviation", 0.0)?,
        trim: Trim { lead: element.number_or("trimLead", 0.0)?, tail: element.number_or("trimTail", 0.0)? },
        operations,
    })
}

fn operation(element: Element) -> Result<Operation, FormatError> {
    if element.name() != "operation" {
        let problem = format!("<{}> is not allowed in a <sequence>", element.name());
        return Err(element.fault(problem, "put each move inside an <operation>"));
    }
    let moves: Vec<Move> = element.all_children().map(motion).collect::<Result<_, _>>()?;
    let kind = match element.0.attribute("type") {
        Some("cut") => None,
        Some(_) => element.keyword("type")?,
        None => (!moves.contains(&Move::Cut)).then_some(BendType::Flexion),
    };
    Ok(Operation { bend: element.count("bend")?, kind, recovery: element.keywords("recovery", "")?, moves })
}

fn motion(element: Element) -> Result<Move, FormatError> {
    let tool = || element.text("tool").ok_or_else(|| element.missing("tool"));
    let point = |point: Element| Ok(ProfilePoint { feed: point.number("feed")?, arm: point.number("arm")? });
    if let Some(inner) =
        element.all_children().find(|inner| (element.name(), inner.name()) != ("profile", "point"))
    {
        let problem = format!("<{}> is not allowed in a <{}>", inner.name(), element.name());
        return Err(inner.fault(problem, "close each move before the next"));
    }
    Ok(match element.name() {
        "feed" => Move::Feed(element.number("to")?),
        "roll" => Move::Roll(element.number("to")?),
        "turret" => Move::Turret(element.number("to")?),
        "bend" => Move::Bend {
            tool: tool()?,
            angle: element.number("angle")?,
            executed: element.number("executed")?,
            radius: element.positive("radius")?,
        },
        "profile" => Move::Profile(Profile {
            tool: tool()?,
            angle: element.number("angle")?,
            radius: element.positive("radius")?,
            points: element.all_children().map(point).collect::<Result<_, FormatError>>()?,
        }),
        "cut" => Move::Cut,
        other => {
            let remedy = "use feed, roll, turret, bend, profile or cut";
            return Err(element.fault(format!("<{other}> is not a move"), remedy));
        }
    })
}

#[derive(Clone, Copy)]
struct Element<'a>(Node<'a, 'a>);

impl<'a> Element<'a> {
    fn name(self) -> &'a str {
        self.0.tag_name().name()
    }

    fn all_children(self) -> impl Iterator<Item = Self> {
        self.0.children().filter(Node::is_element).map(Self)
    }

    fn children(self, name: &str) -> impl Iterator<Item = Self> {
        self.all_children().filter(move |child| child.name() == name)
    }

    fn child(self, name: &str) -> Option<Self> {
        self.children(name).next()
    }

    fn text(self, key: &str) -> Option<String> {
        self.0.attribute(key).map(str::to_owned)
    }

    fn number(self, key: &str) -> Result<f64, FormatError> {
        let text = self.0.attribute(key).ok_or_else(|| self.missing(key))?;
        text.trim().parse().ok().filter(|number: &f64| number.abs() <= MAX_NUMBER).ok_or_else(|| {
            self.fault(
                format!("`{key}` cannot be `{text}`"),
                "give a number, with a point before its decimals",
            )
        })
    }

    fn number_or(self, key: &str, default: f64) -> Result<f64, FormatError> {
        if self.0.has_attribute(key) { self.number(key) } else { Ok(default) }
    }

    fn positive(self, key: &str) -> Result<f64, FormatError> {
        Some(self.number(key)?)
            .filter(|&number| number > 0.0)
            .ok_or_else(|| self.fault(format!("`{key}` is not above 0"), "give a length in mm"))
    }

    fn count(self, key: &str) -> Result<Option<usize>, FormatError> {
        self.0.attribute(key).map(|text| self.parse_count(key, text)).transpose()
    }

    fn counts(self, key: &str) -> Result<Vec<usize>, FormatError> {
        let words = self.0.attribute(key).unwrap_or_default().split_whitespace();
        words.map(|text| self.parse_count(key, text)).collect()
    }

    fn parse_count(self, key: &str, text: &str) -> Result<usize, FormatError> {
        let count = text.trim().parse().ok().filter(|&count| count > 0);
        count.ok_or_else(|| self.fault(format!("`{key}` cannot be `{text}`"), "count from 1"))
    }

    fn keyword<K: Keyword>(self, key: &str) -> Result<Option<K>, FormatError> {
        self.0.attribute(key).map(|word| self.parse_word(key, word)).transpose()
    }

    fn keywords<K: Keyword>(self, key: &str, implied: &str) -> Result<Vec<K>, FormatError> {
        let words = self.0.attribute(key).unwrap_or_default().split_whitespace();
        words.filter(|&word| word != implied).map(|word| self.parse_word(key, word)).collect()
    }

    fn parse_word<K: Keyword>(self, key: &str, word: &str) -> Result<K, FormatError> {
        K::from_word(word).map_err(|problem| self.fault(problem, &format!("correct `{key}`")))
    }

    fn missing(self, key: &str) -> FormatError {
        self.fault(format!("<{}> has no `{key}`", self.name()), "add it")
    }

    fn fault(self, problem: String, remedy: &str) -> FormatError {
        FormatError::new(problem, remedy)
            .on_line(self.0.document().text_pos_at(self.0.range().start).row as usize)
    }
}
