//! Makes room to round a sharp corner that an arc runs straight into, as in a D-ring.

use nalgebra::{Isometry3, UnitQuaternion};

use super::{ROUNDING, Vec3, Wire, along_arc, setback};

/// The share of its radius that an arc may give up as a straight. More would be another shape.
const MAX_SHARE: f64 = 0.5;

/// A bend as its two tangents.
#[derive(Clone, Copy)]
struct Turn {
    start: Vec3,
    end: Vec3,
    before: Vec3,
    after: Vec3,
    axis: Vec3,
}

impl Wire {
    /// Tightens each arc that is too near a sharp corner, until a straight to that corner leaves room for a radius
    /// of `rounding` of the corner's index. The corners stay in place, and the arc moves by about `straight^2 / 2R`.
    pub fn with_room_at_corners(&self, rounding: impl Fn(usize) -> f64) -> Self {
        let (mut wire, frames) = (self.clone(), self.frames());
        let turn_of = |(bend, frame): (&super::Bend, &Isometry3<f64>)| {
            let exit = frame * along_arc(bend.radius, bend.angle);
            let (start, end) = (frame.translation.vector, exit.translation.vector);
            Turn { start, end, before: frame * Vec3::x(), after: exit * Vec3::x(), axis: frame * Vec3::z() }
        };
        let mut turns: Vec<Turn> = self.bends.iter().zip(&frames).map(turn_of).collect();
        let mut changed = false;
        for (index, arc) in self.bends.iter().enumerate().filter(|(_, bend)| bend.radius > 0.0) {
            // The straight that a corner on each side needs, allowing for the arc's tangent turning it further.
            let need = |corner: usize, leg: usize| {
                let sharp = self.bends.get(corner).filter(|bend| bend.radius == 0.0)?;
                let straight_for = |more: f64| setback(rounding(corner), (sharp.angle + more).min(175.0));
                let room = (0..8)
                    .fold(0.0, |room: f64, _| straight_for((1.1 * room / arc.radius).atan().to_degrees()));
                (self.bends[leg].straight < straight_for(0.0) - ROUNDING && room < MAX_SHARE * arc.radius)
                    .then_some(room)
            };
            let needs =
                [index.checked_sub(1).and_then(|corner| need(corner, index)), need(index + 1, index + 1)];
            if let Some(radius) = tighten(&mut turns, index, arc.radius, needs) {
                (wire.bends[index].radius, changed) = (radius, true);
            }
        }
        if changed {
            wire.follow(&turns);
        }
        wire
    }

    /// Takes straights, rotations and angles from `turns`, which differ only a little from the wire's own.
    fn follow(&mut self, turns: &[Turn]) {
        let nearest = |angle: f64, to: f64| angle + 360.0 * ((to - angle) / 360.0).round();
        for (index, (bend, turn)) in self.bends.iter_mut().zip(turns).enumerate() {
            bend.angle = nearest(signed_angle(turn.before, turn.after, turn.axis), bend.angle);
            if let Some(previous) = turns[..index].last() {
                bend.straight = (turn.start - previous.end).norm();
                let rotation = signed_angle(previous.axis, turn.axis, turn.before);
                let is_flat = rotation.to_radians().sin().abs() < 1e-7;
                bend.rotation = if is_flat { (rotation.abs() / 180.0).round() * 180.0 } else { rotation };
            }
        }
        if let Some(Turn { before, axis, .. }) = turns.first() {
            self.origin.rotation =
                UnitQuaternion::from_basis_unchecked(&[*before, axis.cross(before), *axis]);
        }
    }
}

/// Gives the arc at `index` straights of the needed lengths to the corners before and after it. Returns its radius.
fn tighten(turns: &mut [Turn], index: usize, radius: f64, needs: [Option<f64>; 2]) -> Option<f64> {
    let Turn { start, end, before, after, axis } = turns[index];
    let corners = [needs[0].map(|_| turns[index - 1].end), needs[1].map(|_| turns[index + 1].start)];
    // One end keeps its place and tangent, and the circle shrinks towards it.
    let about_one_end = |fixed: Vec3, tangent: Vec3, corner: Vec3, room: f64| {
        let (inward, chord) = (axis.cross(&tangent), corner - fixed);
        let radius = (chord.norm_squared() - room * room) / (2.0 * chord.dot(&inward));
        (fixed + radius * inward, radius)
    };
    let (centre, tighter) = match (corners[0].zip(needs[0]), corners[1].zip(needs[1])) {
        (None, None) => return None,
        (None, Some((corner, room))) => about_one_end(start, before, corner, room),
        (Some((corner, room)), None) => about_one_end(end, after, corner, room),
        (Some((_, first)), Some((_, second))) => {
            (start + radius * axis.cross(&before), (radius * radius - first.max(second).powi(2)).sqrt())
        }
    };
    if !(radius / 2.0..radius).contains(&tighter) {
        return None;
    }
    // Where a tangent from `corner` touches the circle, and its direction; `side` is +1 ahead of the corner.
    let touch = |corner: Vec3, side: f64| {
        let spoke = corner - centre;
        let swing = side * (tighter / spoke.norm()).acos();
        let outward = UnitQuaternion::from_scaled_axis(axis * swing) * spoke.normalize();
        (centre + tighter * outward, axis.cross(&outward))
    };
    if let Some(corner) = corners[0] {
        (turns[index].start, turns[index].before) = touch(corner, 1.0);
        turns[index - 1] = Turn { after: turns[index].before, ..turns[index - 1] }.squared_up();
    }
    if let Some(corner) = corners[1] {
        (turns[index].end, turns[index].after) = touch(corner, -1.0);
        turns[index + 1] = Turn { before: turns[index].after, ..turns[index + 1] }.squared_up();
    }
    Some(tighter)
}

impl Turn {
    /// With the axis that its two tangents have.
    fn squared_up(self) -> Self {
        Self { axis: self.before.cross(&self.after).try_normalize(1e-12).unwrap_or(self.axis), ..self }
    }
}

fn signed_angle(from: Vec3, to: Vec3, axis: Vec3) -> f64 {
    axis.dot(&from.cross(&to)).atan2(from.dot(&to)).to_degrees()
}
