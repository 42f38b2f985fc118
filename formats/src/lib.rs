//! Bytes to plain data and back. This crate knows no planning and opens no file.
//!
//! It is internal to bendplan: programs should depend on the `bendplan` crate.

mod error;
mod keyword;
mod toml_file;
mod unit;

pub mod calibration;
pub mod constraints;
pub mod drawing;
pub mod machine;
pub mod material;
pub mod post;
pub mod sequence;
pub mod settings;
pub mod spelling;
pub mod stl;
pub mod text;

pub use error::{FormatError, Warning};
pub use keyword::Keyword;
pub use unit::Unit;

/// A point or a direction.
pub type Xyz = [f64; 3];
