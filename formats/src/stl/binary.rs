//! Binary STL: an 80-byte header, a count, and 50 bytes for each triangle.

use std::io::{self, Cursor};

use super::{EXPORT_AGAIN, Triangle, is_plausible};
use crate::FormatError;

const HEADER: usize = 80;
const RECORD: u64 = 50;

/// The header and the count.
pub(super) const PREAMBLE: usize = HEADER + 4;

pub(super) fn has_declared_size(bytes: &[u8]) -> bool {
    declared_count(bytes).is_some_and(|count| size_of_file(count) == bytes.len() as u64)
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Triangle>, FormatError> {
    let count = declared_count(bytes)
        .ok_or_else(|| FormatError::new("the file is cut off within its header", EXPORT_AGAIN))?;
    let split = usize::try_from(size_of_file(count)).ok().and_then(|size| bytes.split_at_checked(size));
    let Some((content, trailer)) = split else {
        let held = (bytes.len() - PREAMBLE) as u64 / RECORD;
        return Err(FormatError::new(
            format!(
                "the file is cut off, or is not STL: it declares {count} triangles and has room for {held}"
            ),
            "export the mesh again, as STL",
        ));
    };
    check_trailer(content, trailer, count)?;
    let triangles = decode(content)
        .map_err(|error| FormatError::new(format!("the mesh is damaged: {error}"), EXPORT_AGAIN))?;
    match triangles.iter().position(|corners| !corners.as_flattened().iter().copied().all(is_plausible)) {
        None => Ok(triangles),
        Some(index) => {
            Err(FormatError::new("a vertex is not a number, or is absurdly far away", EXPORT_AGAIN)
                .at(format!("triangle {}", index + 1)))
        }
    }
}

fn declared_count(bytes: &[u8]) -> Option<u32> {
    bytes.get(HEADER..)?.first_chunk().copied().map(u32::from_le_bytes)
}

fn size_of_file(count: u32) -> u64 {
    PREAMBLE as u64 + RECORD * u64::from(count)
}

/// Lets padding follow the last triangle, but nothing that could be more of the mesh.
fn check_trailer(content: &[u8], trailer: &[u8], count: u32) -> Result<(), FormatError> {
    if trailer.is_empty() {
        return Ok(());
    }
    if has_converted_line_ends(content, trailer.len()) {
        return Err(FormatError::new(
            "the binary file was copied as text, which changed its line-end bytes",
            "copy it again as binary (in Git, mark `*.stl -text`)",
        ));
    }
    let is_filler = |byte: &u8| matches!(byte, 0 | 0x1a | 0xff) || byte.is_ascii_whitespace();
    let is_closing_line = trailer.trim_ascii_start().starts_with(b"endsolid") && trailer.len() <= PREAMBLE;
    if is_closing_line || trailer.iter().all(is_filler) {
        return Ok(());
    }
    Err(FormatError::new(
        format!("{} bytes of data follow the {count} triangles that the file declares", trailer.len()),
        "export the mesh again, as one STL file",
    ))
}

/// Turning LF into CR LF shifts the triangles, and pushes their last bytes out to look like padding.
fn has_converted_line_ends(content: &[u8], surplus: usize) -> bool {
    let line_ends = || content.windows(2).filter(|pair| pair[1] == b'\n');
    line_ends().all(|pair| pair[0] == b'\r') && line_ends().count() == surplus
}

fn decode(content: &[u8]) -> io::Result<Vec<Triangle>> {
    // stl_io takes a header that starts with `solid` for ASCII, so it is given a blank one.
    let mut source = Cursor::new([&[b'\n'; HEADER], &content[HEADER..]].concat());
    stl_io::create_stl_reader(&mut source)?
        .map(|facet| Ok(facet?.vertices.map(|vertex| vertex.0.map(f64::from))))
        .collect()
}
