//! The names of axes and templates in a post's file.

use crate::keyword::keywords;

keywords! {
    /// What moves.
    Axis {
        Feed = "feed",
        Roll = "roll",
        Turret = "turret",
        Bend = "bend",
    }
}

keywords! {
    /// What a template is for.
    Slot {
        Start = "start",
        Feed = "feed",
        Roll = "roll",
        Turret = "turret",
        Tool = "tool",
        Bend = "bend",
        Point = "point",
        Row = "row",
        Cut = "cut",
        End = "end",
    }
}
