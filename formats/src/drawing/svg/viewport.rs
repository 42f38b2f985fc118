//! Sizes: lengths, view boxes, and how long a user unit is.

use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use super::{INKSCAPE, unreadable};
use crate::FormatError;
use crate::drawing::transform::Transform;

const CSS_PIXELS_PER_INCH: f64 = 96.0;

/// What the outermost element says about size.
pub(super) struct Page {
    pub millimetres_per_unit: Option<f64>,
    /// Set where the unit rests on a convention.
    pub assumed_pixels_per_inch: Option<f64>,
    pub to_world: Transform,
    pub viewport: Viewport,
}

/// The width and height that percentages refer to, in user units.
#[derive(Clone, Copy)]
pub(super) struct Viewport(Option<[f64; 2]>);

impl Page {
    pub(super) fn of(root: Node) -> Result<Self, FormatError> {
        let sides = [side(root, "width")?, side(root, "height")?];
        let view_box = view_box(root)?;
        let is_exact = view_box.is_some() && sides.iter().flatten().all(is_physical);
        let sizes = sides.map(|side| side.and_then(pixels));
        // Pixels for each user unit, across and down.
        let scale = match (view_box, sizes) {
            (None, [None, None]) if root.descendants().any(has_physical_length) => Some([1.0; 2]),
            (_, [None, None]) => None,
            (None, _) => Some([1.0; 2]),
            (Some(view), [Some(width), Some(height)]) => Some(fit(view, [width, height], aspect(root)?)),
            (Some(view), [Some(width), None]) => Some([width / view.w; 2]),
            (Some(view), [None, Some(height)]) => Some([height / view.h; 2]),
        };
        let assumed = (scale.is_some() && !is_exact).then(|| pixels_per_inch(root));
        let [across, down] = scale.unwrap_or([1.0; 2]);
        if ![across, down].iter().all(|scale| (1e-9..1e9).contains(scale)) {
            return Err(FormatError::new(
                "the page or its view box has no usable size",
                "set the page's size",
            ));
        }
        // `--units mm` must not change a page that is measured in millimetres, whatever its view box.
        let page_unit = sides.into_iter().flatten().next().filter(|_| is_exact);
        let unit = page_unit.and_then(|side| pixels(Length::new(1.0, side.unit))).unwrap_or(1.0);
        Ok(Self {
            millimetres_per_unit: scale.map(|_| unit * 25.4 / assumed.unwrap_or(CSS_PIXELS_PER_INCH)),
            assumed_pixels_per_inch: assumed,
            to_world: Transform::scale([across / unit, -down / unit, 1.0]),
            viewport: Viewport(
                view_box.map(|view| [view.w, view.h]).or(sizes[0].zip(sizes[1]).map(Into::into)),
            ),
        })
    }
}

impl Viewport {
    /// An attribute in user units, if the element has it.
    pub(super) fn length(self, node: Node, name: &str) -> Result<Option<f64>, FormatError> {
        let Some(text) = node.attribute(name).map(str::trim).filter(|&text| text != "auto") else {
            return Ok(None);
        };
        let whole = self.0.map(|[width, height]| match name {
            "r" => width.hypot(height) / std::f64::consts::SQRT_2,
            _ if name == "width" || name.contains('x') => width,
            _ => height,
        });
        let value = text.parse::<Length>().ok().and_then(|length| match length.unit {
            LengthUnit::Percent => whole.map(|whole| whole * length.number / 100.0),
            _ => pixels(length),
        });
        value.map(Some).ok_or_else(|| unreadable(name, text))
    }

    /// The position that two attributes give, each 0 unless it is there.
    pub(super) fn point(self, node: Node, [x, y]: [&str; 2]) -> Result<[f64; 2], FormatError> {
        Ok([self.length(node, x)?.unwrap_or(0.0), self.length(node, y)?.unwrap_or(0.0)])
    }

    /// The coordinates inside an inner `svg` or a `symbol`, which the `use` that places it may resize.
    pub(super) fn inside(
        self,
        node: Node,
        placed_by: Option<Node>,
    ) -> Result<(Transform, Self), FormatError> {
        let side = |name, axis: usize| {
            let sized = placed_by.filter(|placer| placer.has_attribute(name)).unwrap_or(node);
            Ok::<_, FormatError>(self.length(sized, name)?.or(self.0.map(|size| size[axis])))
        };
        let size = side("width", 0)?.zip(side("height", 1)?).map(<[f64; 2]>::from);
        let [x, y] = self.point(node, ["x", "y"])?;
        let Some(view) = view_box(node)? else {
            return Ok((Transform::translation([x, y, 0.0]), Self(size)));
        };
        let size = size.ok_or_else(|| {
            FormatError::new("it is fitted to a page that has no size", "set the page's width and height")
        })?;
        let aspect = aspect(node)?;
        let [across, down] = fit(view, size, aspect);
        let [left, top] = alignment(aspect.align);
        let origin = [
            x + (size[0] - view.w * across) * left - view.x * across,
            y + (size[1] - view.h * down) * top - view.y * down,
            0.0,
        ];
        let transform = Transform::translation(origin).after(&Transform::scale([across, down, 1.0]));
        Ok((transform, Self(Some([view.w, view.h]))))
    }
}

/// The page's width or height, unless it depends on the window or the font.
fn side(root: Node, name: &str) -> Result<Option<Length>, FormatError> {
    let Some(text) = root.attribute(name).map(str::trim).filter(|text| !matches!(*text, "" | "auto")) else {
        return Ok(None);
    };
    let length = text.to_lowercase().replace(' ', "").parse().map_err(|_| unreadable(name, text))?;
    Ok(pixels(length).map(|_| length))
}

fn is_physical(length: &Length) -> bool {
    !matches!(length.unit, LengthUnit::None | LengthUnit::Px) && pixels(*length).is_some()
}

/// Scripts write `x2="40mm"` on a page with no size, which makes the user unit a pixel.
fn has_physical_length(node: Node) -> bool {
    let values =
        ["x1", "y1", "x2", "y2", "r", "rx", "width"].into_iter().filter_map(|name| node.attribute(name));
    values.filter_map(|value| value.parse().ok()).any(|length| is_physical(&length))
}

fn pixels(Length { number, unit }: Length) -> Option<f64> {
    let per_inch = match unit {
        LengthUnit::None | LengthUnit::Px => return Some(number),
        LengthUnit::In => 1.0,
        LengthUnit::Cm => 2.54,
        LengthUnit::Mm => 25.4,
        LengthUnit::Pt => 72.0,
        LengthUnit::Pc => 6.0,
        LengthUnit::Em | LengthUnit::Ex | LengthUnit::Percent => return None,
    };
    Some(number * CSS_PIXELS_PER_INCH / per_inch)
}

/// The convention of the program that wrote the file.
fn pixels_per_inch(root: Node) -> f64 {
    if let Some(version) = root.attribute((INKSCAPE, "version")) {
        let is_before_0_92 = ["0.3", "0.4", "0.91"].iter().any(|old| version.starts_with(old));
        return if is_before_0_92 { 90.0 } else { CSS_PIXELS_PER_INCH };
    }
    let mut comments = root.prev_siblings().chain(root.children()).filter(Node::is_comment);
    let is_illustrator =
        comments.any(|comment| comment.text().is_some_and(|text| text.contains("Adobe Illustrator")));
    if is_illustrator { 72.0 } else { CSS_PIXELS_PER_INCH }
}

fn view_box(node: Node) -> Result<Option<ViewBox>, FormatError> {
    node.attribute("viewBox").map(|text| text.parse().map_err(|_| unreadable("viewBox", text))).transpose()
}

fn aspect(node: Node) -> Result<AspectRatio, FormatError> {
    const NAME: &str = "preserveAspectRatio";
    node.attribute(NAME)
        .map_or(Ok(AspectRatio::default()), |text| text.parse().map_err(|_| unreadable(NAME, text)))
}

/// The scales across and down that bring a view box to a size.
fn fit(view: ViewBox, [width, height]: [f64; 2], aspect: AspectRatio) -> [f64; 2] {
    let [across, down] = [width / view.w, height / view.h];
    match aspect {
        AspectRatio { align: Align::None, .. } => [across, down],
        AspectRatio { slice: true, .. } => [across.max(down); 2],
        _ => [across.min(down); 2],
    }
}

/// The shares of the spare room that lie to the left and above.
fn alignment(align: Align) -> [f64; 2] {
    match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    }
}
