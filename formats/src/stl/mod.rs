//! STL meshes, binary and ASCII.
//!
//! A lost triangle is an obstacle that the planner cannot see, so a file loads whole or not at all.

mod ascii;
mod binary;

use crate::FormatError;

/// The largest file read: ten million binary triangles, or about two million in ASCII.
pub const MAX_BYTES: u64 = 512 << 20;

/// Beyond any machine in any unit. Damaged files tend to hold such numbers.
const MAX_COORDINATE: f64 = 1e9;

const EXPORT_AGAIN: &str = "export the mesh again";

/// Three corners, in the file's own unit.
pub type Triangle = [crate::Xyz; 3];

/// Reads every triangle of every solid, in the file's order. There is at least one.
///
/// Normals are ignored. Triangles without area are kept.
pub fn read(bytes: &[u8]) -> Result<Vec<Triangle>, FormatError> {
    if bytes.is_empty() {
        return Err(FormatError::new("the file is empty", EXPORT_AGAIN));
    }
    if bytes.len() as u64 > MAX_BYTES {
        return Err(FormatError::new(
            format!("the file is larger than {} MiB", MAX_BYTES >> 20),
            "export a coarser mesh, as binary STL",
        ));
    }
    let triangles = if is_text(bytes) { ascii::read(bytes)? } else { binary::read(bytes)? };
    if triangles.is_empty() {
        return Err(FormatError::new("the file has no triangles", "select the body and export it again"));
    }
    Ok(triangles)
}

/// A leading `solid` proves nothing: SolidWorks starts its binary files with it too.
fn is_text(bytes: &[u8]) -> bool {
    if binary::has_declared_size(bytes) {
        return false;
    }
    // Within `MAX_BYTES`, the top byte of a binary file's triangle count is zero.
    if !bytes.iter().take(binary::PREAMBLE).any(|&byte| byte == 0) {
        return true;
    }
    // Text has zeros too, in UTF-16 or after a name padded by a C program.
    let opening: Vec<u8> = bytes.iter().take(4096).filter(|&&b| b != 0).map(u8::to_ascii_lowercase).collect();
    let has = |word: &[u8]| opening.windows(word.len()).any(|window| window == word);
    has(b"outer") && has(b"loop") && has(b"vertex")
}

/// False for NaN and infinity as well.
fn is_plausible(coordinate: f64) -> bool {
    coordinate.abs() <= MAX_COORDINATE
}
