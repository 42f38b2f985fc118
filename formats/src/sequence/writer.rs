//! Writes the sequence XML.

use std::io;

use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};

use super::{
    BendPlan, Change, Conflict, MachineRef, Message, Move, NAMESPACE, Objective, Operation, Part, Recovery,
    Remedy, Sequence,
};
use crate::Keyword;

type Writer = quick_xml::Writer<Vec<u8>>;

/// The document for a plan. Equal plans give equal bytes, on every platform.
pub fn write(plan: &BendPlan) -> String {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    document(&mut xml, plan).expect("writing to memory cannot fail");
    String::from_utf8(xml.into_inner()).expect("only text was written") + "\n"
}

fn document(xml: &mut Writer, plan: &BendPlan) -> io::Result<()> {
    let searched = plan
        .searched
        .as_deref()
        .map(|used| words(used).map_or("order".into(), |more| format!("order {more}")));
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = Tag::new("bendPlan").text("xmlns", NAMESPACE).text("status", plan.status.word());
    root.optional("searched", searched).write_around(xml, |xml| {
        let source = &plan.source;
        Tag::new("source")
            .text("file", &source.file)
            .optional("sha256", source.sha256.as_ref())
            .write(xml)?;
        plan.machine.iter().try_for_each(|each| machine(xml, each))?;
        if let Some(wire) = &plan.wire {
            let tag = Tag::new("wire").number("diameter", wire.diameter);
            tag.optional("material", wire.material.as_ref()).write(xml)?;
        }
        plan.part.iter().try_for_each(|each| part(xml, each))?;
        plan.messages.iter().try_for_each(|each| message(xml, each))?;
        plan.conflict.iter().try_for_each(|each| conflict(xml, each))?;
        plan.remedies.iter().try_for_each(|each| remedy(xml, each))?;
        plan.sequences.iter().try_for_each(|each| sequence(xml, each))
    })
}

fn machine(xml: &mut Writer, machine: &MachineRef) -> io::Result<()> {
    let tag = Tag::new("machine").text("name", &machine.name).text("sha256", &machine.sha256);
    let Some(layout) = &machine.layout else { return tag.write(xml) };
    tag.write_around(xml, |xml| {
        let tag = Tag::new("layout").number("cutter", layout.cutter).text("rolls", layout.rolls.word());
        tag.write_around(xml, |xml| {
            let mut tools = layout.tools.iter();
            tools.try_for_each(|(name, at)| Tag::new("tool").text("name", name).number("at", *at).write(xml))
        })
    })
}

fn part(xml: &mut Writer, part: &Part) -> io::Result<()> {
    let tag = Tag::new("part").optional("name", part.name.as_ref()).number("lead", part.lead);
    if part.joints.is_empty() {
        return tag.write(xml);
    }
    tag.write_around(xml, |xml| {
        part.joints.iter().try_for_each(|joint| {
            Tag::new("joint")
                .text("bend", joint.bend)
                .number("a", joint.a)
                .number("alpha", joint.alpha)
                .number("d", 0.0)
                .number("theta", joint.theta)
                .number("executed", joint.executed)
                .number("radius", joint.radius)
                .write(xml)
        })
    })
}

fn message(xml: &mut Writer, message: &Message) -> io::Result<()> {
    Tag::new("message")
        .text("level", message.level.word())
        .text("code", &message.code)
        .optional("bend", message.bend)
        .optional("body", message.body.as_ref())
        .write_around(xml, |xml| xml.write_event(Event::Text(BytesText::new(&legal(&message.text)))))
}

fn conflict(xml: &mut Writer, conflict: &Conflict) -> io::Result<()> {
    Tag::new("conflict")
        .text("bends", numbers(&conflict.bends))
        .text("minimal", conflict.minimal.word())
        .text("code", &conflict.code)
        .optional("body", conflict.body.as_ref())
        .optional("move", conflict.motion.map(Keyword::word))
        .text("text", &conflict.text)
        .write(xml)
}

fn remedy(xml: &mut Writer, remedy: &Remedy) -> io::Result<()> {
    Tag::new("remedy")
        .text("kind", remedy.kind.word())
        .optional("bends", (!remedy.bends.is_empty()).then(|| numbers(&remedy.bends)))
        .text("text", &remedy.text)
        .write_around(xml, |xml| remedy.changes.iter().try_for_each(|each| change(each).write(xml)))
}

fn change(change: &Change) -> Tag {
    let tag = Tag::new("change");
    match change {
        Change::Leg { leg, length } => tag.text("leg", leg).number("length", *length),
        Change::Angle { bend, angle } => tag.text("bend", bend).number("angle", *angle),
        Change::Trim(length) => tag.number("trim", *length),
        Change::Machine(name) => tag.text("machine", name),
        Change::Drop(key) => tag.text("drop", key),
    }
}

fn sequence(xml: &mut Writer, sequence: &Sequence) -> io::Result<()> {
    let trim = |length: f64| (length > 0.0).then(|| decimal(length));
    Tag::new("sequence")
        .text("rank", sequence.rank)
        .number("cost", sequence.cost)
        .text("optimal", sequence.optimal)
        .optional("lowerBound", sequence.lower_bound.map(decimal))
        .optional("objective", (sequence.objective != Objective::Cost).then(|| sequence.objective.word()))
        .text("start", sequence.start.word())
        .text("order", numbers(&sequence.order()))
        .number("cutLength", sequence.cut_length)
        .number("cycleTime", sequence.cycle_time)
        .number("deviation", sequence.deviation)
        .optional("recovery", words(&sequence.recoveries()))
        .optional("trimLead", trim(sequence.trim.lead))
        .optional("trimTail", trim(sequence.trim.tail))
        .write_around(xml, |xml| sequence.operations.iter().try_for_each(|each| operation(xml, each)))
}

fn operation(xml: &mut Writer, operation: &Operation) -> io::Result<()> {
    Tag::new("operation")
        .optional("bend", operation.bend)
        .text("type", operation.kind.map_or("cut", Keyword::word))
        .optional("recovery", words(&operation.recovery))
        .write_around(xml, |xml| operation.moves.iter().try_for_each(|each| motion(xml, each)))
}

fn motion(xml: &mut Writer, motion: &Move) -> io::Result<()> {
    match motion {
        Move::Feed(to) => Tag::new("feed").number("to", *to).write(xml),
        Move::Roll(to) => Tag::new("roll").number("to", *to).write(xml),
        Move::Turret(to) => Tag::new("turret").number("to", *to).write(xml),
        Move::Bend { tool, angle, executed, radius } => Tag::new("bend")
            .text("tool", tool)
            .number("angle", *angle)
            .number("executed", *executed)
            .number("radius", *radius)
            .write(xml),
        Move::Profile(profile) => Tag::new("profile")
            .text("tool", &profile.tool)
            .number("angle", profile.angle)
            .number("radius", profile.radius)
            .write_around(xml, |xml| {
                let mut points = profile.points.iter();
                points.try_for_each(|point| {
                    Tag::new("point").number("feed", point.feed).number("arm", point.arm).write(xml)
                })
            }),
        Move::Cut => Tag::new("cut").write(xml),
    }
}

fn words(recoveries: &[Recovery]) -> Option<String> {
    (!recoveries.is_empty()).then(|| recoveries.iter().map(|each| each.word()).collect::<Vec<_>>().join(" "))
}

fn numbers(bends: &[usize]) -> String {
    bends.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}

fn decimal(value: f64) -> String {
    match format!("{value:.5}").trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

/// An element's name and attributes. Every value passes through here, so none is left unescaped.
struct Tag(BytesStart<'static>);

impl Tag {
    fn new(name: &'static str) -> Self {
        Self(BytesStart::new(name))
    }

    fn text(mut self, key: &str, value: impl ToString) -> Self {
        self.0.push_attribute((key, legal(&value.to_string()).as_str()));
        self
    }

    fn optional(self, key: &str, value: Option<impl ToString>) -> Self {
        match value {
            Some(value) => self.text(key, value),
            None => self,
        }
    }

    fn number(self, key: &str, value: f64) -> Self {
        self.text(key, decimal(value))
    }

    fn write(self, xml: &mut Writer) -> io::Result<()> {
        xml.write_event(Event::Empty(self.0))
    }

    fn write_around(
        self,
        xml: &mut Writer,
        content: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> io::Result<()> {
        xml.write_event(Event::Start(self.0.borrow()))?;
        content(xml)?;
        xml.write_event(Event::End(self.0.to_end()))
    }
}

/// Replaces the characters that XML 1.0 forbids even when escaped.
fn legal(text: &str) -> String {
    let is_forbidden =
        |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, "\u{fffd}")
}
