//! The material file: how a wire springs back.

/// A material file's content.
#[derive(Debug, Clone, PartialEq)]
pub struct MaterialFile {
    /// The material's name.
    pub name: String,
    /// How it springs back.
    pub springback: Springback,
}

/// The three ways to state spring-back.
#[derive(Debug, Clone, PartialEq)]
pub enum Springback {
    /// A shop's rule of thumb.
    Linear(LinearSpringback),
    /// Test bends: at least two, sorted by strictly rising `executed`. `angle` need not rise.
    Measured(Vec<Measurement>),
    /// Elastic, perfectly plastic wire.
    Elastic {
        /// Young's modulus.
        modulus_gpa: f64,
        /// Yield stress.
        yield_mpa: f64,
    },
}

/// `executed = factor * angle + offset`, on magnitudes in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LinearSpringback {
    /// Above 0.
    pub factor: f64,
    /// Degrees.
    pub offset: f64,
}

/// One test bend, in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measurement {
    /// How far the arm went.
    pub executed: f64,
    /// The angle that the wire kept.
    pub angle: f64,
}
