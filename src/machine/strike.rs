//! A large radius as a polygon whose corners are rounded on a former.
//!
//! The polygon starts and ends on the arc's own tangents, so the rest of the part stays exactly in place.
//! Its inner sides cut inside the arc and its corners stand outside, which takes fewer strokes than either alone.

/// The most strokes in one strike bend.
const MAX_STROKES: usize = 400;

/// Where the polygon lies across the arc.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Balance {
    /// As far inside as outside: the fewest strokes, but the wire comes out slightly short or long.
    Error,
    /// So that the developed length is the arc's.
    Length,
}

#[derive(Debug, Clone)]
pub struct Polygon {
    /// Of each stroke.
    pub angles: Vec<f64>,
    /// From each of the arc's tangent points to the nearest stroke.
    pub margin: f64,
    /// The straight between two strokes.
    pub side: f64,
    /// The greatest distance from the arc.
    pub error: f64,
}

/// The polygon with the fewest strokes that stays within `tolerance` of an arc of `angle`.
/// `excess` is the arc's radius less the former's, and is above 0.
pub fn polygon(excess: f64, angle: f64, tolerance: f64, balance: Balance) -> Option<Polygon> {
    // No stroke can turn further than one that uses the whole tolerance on both sides.
    let widest = 2.0 * ((excess - tolerance) / (excess + tolerance)).acos().to_degrees();
    let fewest = (angle / widest.min(120.0)).ceil().max(2.0) as usize;
    (fewest..=MAX_STROKES)
        .map(|strokes| balanced(excess, angle.to_radians(), strokes, balance))
        .find(|polygon| polygon.error <= tolerance)
}

/// Rounding the corners offsets the polygon by the former's radius, so this works on a circle of radius `excess`.
fn balanced(excess: f64, angle: f64, strokes: usize, balance: Balance) -> Polygon {
    let sides = (strokes - 1) as f64;
    // Seen from the centre, a margin spans `end` and half a side spans `ratio * end`.
    let with_ratio = |ratio: f64| {
        let end = angle / (2.0 + 2.0 * sides * ratio);
        let (half_side, to_corner) = (ratio * end, excess / end.cos());
        let (outside, inside) = (to_corner - excess, excess - to_corner * half_side.cos());
        let (margin, side) = (excess * end.tan(), 2.0 * to_corner * half_side.sin());
        let too_far_out = match balance {
            Balance::Error => outside > inside,
            Balance::Length => 2.0 * margin + sides * side > excess * angle,
        };
        (too_far_out, [end + half_side, 2.0 * half_side], margin, side, outside.max(inside))
    };
    let (mut low, mut high) = (1.0_f64, 4.0);
    for _ in 0..50 {
        let middle = low.midpoint(high);
        *(if with_ratio(middle).0 { &mut low } else { &mut high }) = middle;
    }
    let (_, [outer, inner], margin, side, error) = with_ratio(low);
    let angles = (0..strokes).map(|i| if i == 0 || i + 1 == strokes { outer } else { inner }.to_degrees());
    Polygon { angles: angles.collect(), margin, side, error }
}
