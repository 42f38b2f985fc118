//! Wavefront OBJ: polylines and B-spline curves. Objects and groups serve as layers.

use super::collector::Collector;
use super::limits::{self, MAX_SAMPLES};
use super::nurbs::Nurbs;
use super::words::quoted;
use super::{Drawing, ReadOptions, Shape, decode_text};
use crate::{FormatError, Xyz};

const EXPORT_AGAIN: &str = "export the centreline again as OBJ";

/// Statements that say nothing about curves.
const IGNORED: &str = "vt vn vp p s mg mtllib usemtl maplib usemap bevel c_interp d_interp lod shadow_obj \
    trace_obj ctech stech curv2 trim hole scrv sp con bmat step";

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    let text = decode_text(bytes)?;
    let mut reader = Reader { collector: Collector::new(options), ..Reader::default() };
    let mut lines = (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or_default().trim()));
    while let Some((number, first)) = lines.next() {
        let mut statement = first.to_owned();
        while statement.ends_with('\\') {
            statement.pop();
            statement.extend([" ", lines.next().map_or("", |(_, line)| line)]);
        }
        let place = format!("line {number}");
        reader.statement(&statement, &place).map_err(|error| error.at(place))?;
    }
    if let Some(spline) = reader.spline {
        return Err(FormatError::new("the curve has no `end`", EXPORT_AGAIN).at(spline.place));
    }
    // The format has no end marker, so this is the only sign of a file that was cut off.
    let unused = reader.vertices.iter().position(|vertex| !vertex.is_used);
    if let Some(index) = unused.filter(|_| options.layer.is_none()) {
        let text = format!("vertex {} is on no curve: check that the file is complete", index + 1);
        reader.collector.warn("unused-points", text);
    }
    let no_curves = FormatError::new(
        "the file has no polyline (`l`) or curve (`curv`)",
        "export the wire's centreline with its edges",
    );
    reader.collector.finish(None, no_curves)
}

#[derive(Default)]
struct Reader {
    collector: Collector,
    vertices: Vec<Vertex>,
    object: Option<String>,
    group: Option<String>,
    curve_type: String,
    degree: usize,
    /// The curve that waits for its `end`.
    spline: Option<Spline>,
}

struct Vertex {
    point: Xyz,
    weight: f64,
    is_used: bool,
}

struct Spline {
    place: String,
    range: [f64; 2],
    vertices: Vec<usize>,
    knots: Vec<f64>,
}

impl Reader {
    fn statement(&mut self, statement: &str, place: &str) -> Result<(), FormatError> {
        let mut words = statement.split_whitespace();
        let Some(keyword) = words.next() else { return Ok(()) };
        let words: Vec<&str> = words.collect();
        match (keyword.to_ascii_lowercase().as_str(), &words[..]) {
            ("v", _) => self.vertex(&words)?,
            ("o", _) => (self.object, self.group) = (name(&words), None),
            ("g", _) => self.group = name(&words),
            ("l", [_, _, ..]) => self.polyline(&words, place)?,
            ("f" | "fo" | "surf", _) if self.admits() => {
                return Err(FormatError::new(
                    "the file holds faces, and a mesh does not give the wire's centreline",
                    "export the centreline alone, or choose its object with --layer, or export the solid as STEP",
                ));
            }
            ("f" | "fo" | "surf", _) => {}
            ("cstype", _) => self.curve_type = words.join(" "),
            ("deg", [degree, ..]) => self.degree = number(degree)? as usize,
            ("curv", [from, to, vertices @ ..]) if self.spline.is_none() => {
                let (range, vertices) = ([number(from)?, number(to)?], self.indices(vertices)?);
                self.spline = Some(Spline { place: place.into(), range, vertices, knots: Vec::new() });
            }
            ("parm", [_, knots @ ..]) => {
                if let Some(spline) = &mut self.spline {
                    spline.knots.extend(numbers(knots)?);
                }
            }
            ("end", _) => self.end_spline()?,
            (keyword, _) if IGNORED.split_whitespace().any(|ignored| ignored == keyword) => {}
            _ => {
                let problem = format!("{} is not a complete OBJ statement", quoted(statement));
                return Err(FormatError::new(problem, EXPORT_AGAIN));
            }
        }
        Ok(())
    }

    fn vertex(&mut self, words: &[&str]) -> Result<(), FormatError> {
        let (point, weight) = match numbers(words)?[..] {
            [x, y, z, weight] => ([x, y, z], weight),
            // The further numbers are a colour.
            [x, y, z] | [x, y, z, _, _, _] | [x, y, z, _, _, _, _] => ([x, y, z], 1.0),
            _ => return Err(FormatError::new("the vertex is not x, y and z", EXPORT_AGAIN)),
        };
        if self.vertices.len() == MAX_SAMPLES {
            return Err(limits::too_many(MAX_SAMPLES, "vertices"));
        }
        self.vertices.push(Vertex { point, weight, is_used: false });
        Ok(())
    }

    fn polyline(&mut self, words: &[&str], place: &str) -> Result<(), FormatError> {
        let points: Vec<Xyz> = self.indices(words)?.iter().map(|&index| self.vertices[index].point).collect();
        if !self.admits() {
            return Ok(());
        }
        for (index, pair) in points.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
            let line = Shape::Line { from: pair[0], to: pair[1] };
            self.collector.add(Ok(vec![line]), &format!("{place}, segment {}", index + 1))?;
        }
        Ok(())
    }

    fn end_spline(&mut self) -> Result<(), FormatError> {
        let Some(spline) = self.spline.take().filter(|_| self.admits()) else { return Ok(()) };
        let vertices = spline.vertices.iter().map(|&index| &self.vertices[index]);
        let weights = match self.curve_type.as_str() {
            "bspline" => None,
            "rat bspline" => Some(vertices.clone().map(|vertex| vertex.weight).collect()),
            other => {
                let problem = format!("curves of the type {} are not read", quoted(other));
                return Err(FormatError::new(problem, "export curves as B-splines or as polylines"));
            }
        };
        let points: Vec<Xyz> = vertices.map(|vertex| vertex.point).collect();
        let curve = Nurbs::new(self.degree, spline.knots, &points, weights)?;
        self.collector.add(curve.shapes(spline.range), &spline.place)
    }

    /// Indices count from 1, or back from the latest vertex. A slash brings in a texture vertex.
    fn indices(&mut self, words: &[&str]) -> Result<Vec<usize>, FormatError> {
        let count = self.vertices.len();
        let index = |word: &&str| {
            let index = match word.split('/').next().and_then(|number| number.parse::<isize>().ok()) {
                Some(back @ ..=-1) => count.checked_add_signed(back),
                Some(ahead @ 1..) => Some(ahead.unsigned_abs() - 1).filter(|&index| index < count),
                _ => None,
            };
            let index = index.ok_or_else(|| {
                FormatError::new(
                    format!("{} is not one of the {count} vertices above", quoted(word)),
                    EXPORT_AGAIN,
                )
            })?;
            self.vertices[index].is_used = true;
            Ok(index)
        };
        words.iter().map(index).collect()
    }

    fn admits(&mut self) -> bool {
        let layers: Vec<&str> = self.object.iter().chain(&self.group).map(String::as_str).collect();
        self.collector.admits(&layers, false, String::new)
    }
}

fn name(words: &[&str]) -> Option<String> {
    Some(words.join(" ")).filter(|name| !name.is_empty())
}

fn numbers(words: &[&str]) -> Result<Vec<f64>, FormatError> {
    words.iter().map(|word| number(word)).collect()
}

/// Some exporters follow the locale. None groups thousands, so a comma is decimal.
fn number(word: &str) -> Result<f64, FormatError> {
    let value = word.parse().or_else(|_| word.replace(',', ".").parse());
    limits::bounded(
        value.map_err(|_| FormatError::new(format!("{} is not a number", quoted(word)), EXPORT_AGAIN))?,
    )
}
