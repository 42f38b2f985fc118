//! STL meshes, binary and ASCII.

/// Three corners, in the file's own unit.
pub type Triangle = [crate::Xyz; 3];
