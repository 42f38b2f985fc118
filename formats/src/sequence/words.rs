//! The fixed words of the sequence XML.

use crate::keyword::keywords;

keywords! {
    /// The verdict.
    Status {
        /// There is a checked program.
        Ok = "ok",
        /// There is none.
        Infeasible = "infeasible",
        /// None was found in time.
        Timeout = "timeout",
        /// The input is at fault.
        Error = "error",
    }
}

keywords! {
    /// How grave a message is.
    Level {
        /// The work went on.
        Warning = "warning",
        /// The reason that there is no program.
        Error = "error",
    }
}

keywords! {
    /// An end of the file's centreline.
    End {
        /// The file's first point.
        First = "first",
        /// Its last point.
        Last = "last",
    }
}

keywords! {
    /// The five ways to make a bend.
    BendType {
        /// Around a former.
        Flexion = "flexion",
        /// A large radius, as many small flexion bends.
        Strike = "strike",
        /// Pushed past an arm that moves as the radius changes.
        Generated = "generated",
        /// Pushed past an arm that stands still.
        Interpolated = "interpolated",
        /// Against the former's edge, on a tool with its own bodies.
        Edge = "edge",
    }
}

keywords! {
    /// Moves beyond the order search's, in the order in which they are tried.
    Recovery {
        /// The feed stops somewhere else on the way, while another axis turns.
        OverFeed = "over-feed",
        /// The roll or the turret stops somewhere else on the way.
        Park = "park",
        /// The first bend is not at roll 0 or 180.
        StartRoll = "start-roll",
        /// A bend is made in two halves, with other bends between them.
        TwoStage = "two-stage",
        /// The wire is cut too long, to be trimmed.
        Trim = "trim",
    }
}

keywords! {
    /// What the search makes least.
    Objective {
        /// Weighted travel.
        Cost = "cost",
        /// The cycle time.
        Time = "time",
    }
}

impl BendType {
    /// Whether the wire is fed while the arm bends it.
    pub fn is_pushed(self) -> bool {
        matches!(self, Self::Generated | Self::Interpolated)
    }
}
