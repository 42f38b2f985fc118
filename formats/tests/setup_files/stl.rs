use bendplan_formats::stl::{Triangle, read};

use crate::{assert_refused, assert_survives_damage};

const MESH: [Triangle; 2] = [
    [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, -2.0, 0.0]],
    [[0.0, 0.0, 7.0], [8.625, 0.0, 7.0], [0.0, 3.0, 7.0]],
];

fn ascii(triangles: &[Triangle]) -> String {
    let facet = |corners: &Triangle| {
        let vertices = corners.map(|[x, y, z]| format!("  vertex {x:e} {y:e} {z:e}\n")).concat();
        format!("facet normal 0 0 1\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    format!("solid part\n{}endsolid part\n", triangles.iter().map(facet).collect::<String>())
}

fn binary(header: &str, triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{header:80}").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for corners in triangles {
        let numbers = [f64::NAN; 3].iter().chain(corners.as_flattened());
        bytes.extend(numbers.flat_map(|&number| (number as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

fn problem(bytes: &[u8]) -> String {
    read(bytes).unwrap_err().to_string()
}

#[test]
fn reads_ascii_as_exporters_write_it() {
    let plain = ascii(&MESH);
    let (first, second) = (ascii(&MESH[..1]), ascii(&MESH[1..]));
    for text in [
        format!("{first}{second}"),
        format!("{}{second}", first.trim_end()),
        format!("\u{feff}{first}\u{feff}{second}"),
        format!("{}{plain}", ascii(&[])),
        format!("\n  {plain}\n\x1a"),
        format!("{plain}\0\0\0"),
        plain.replace(" part", ""),
        plain.replace(" part", " facet of a solid Träger"),
        plain.replace(" part", " part\0\0\0"),
        plain.to_uppercase(),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replace('\n', " "),
        plain.replace(' ', "\t"),
        plain.replace("end", "end "),
        plain.replace('.', ","),
        plain.replace("0 0 1", "-1.#IND00 nan -nan(ind)"),
        plain.replace(" normal 0 0 1", ""),
        plain,
    ] {
        assert_eq!(read(text.as_bytes()), Ok(MESH.to_vec()), "{text}");
    }
}

#[test]
fn reads_ascii_in_utf16() {
    for mark in ["", "\u{feff}"] {
        let bytes: Vec<u8> =
            format!("{mark}{}", ascii(&MESH)).encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(read(&bytes), Ok(MESH.to_vec()));
    }
}

#[test]
fn refuses_ascii_with_a_facet_zeroed_out() {
    let mut bytes = ascii(&MESH).into_bytes();
    let second_facet = ascii(&MESH[..1]).find("endsolid").unwrap()..ascii(&MESH).find("endsolid").unwrap();
    bytes[second_facet].fill(0);
    assert_refused(read(&bytes), 9, "not text");
}

#[test]
fn reads_binary_whatever_its_header_and_padding() {
    for header in ["", "solid part", "solid part\n", "STLB COLOR=\0\0"] {
        for padding in [&b""[..], b"\0", b"\r\n", b"endsolid part\n", &[0; 512]] {
            let bytes = [&binary(header, &MESH), padding].concat();
            assert_eq!(read(&bytes), Ok(MESH.to_vec()), "{header:?} {padding:?}");
        }
    }
}

#[test]
fn refuses_every_cut_that_loses_a_triangle() {
    let text = ascii(&MESH);
    let whole = binary("solid part", &MESH);
    for bytes in [&text.as_bytes()[..text.find("endsolid").unwrap() + "endsolid".len()], &whole] {
        assert!((0..bytes.len()).all(|length| read(&bytes[..length]).is_err()));
    }
    assert!(problem(&whole[..150]).contains("declares 2 triangles and has room for 1"));
    assert_refused(read(text.replace("endsolid part", "").as_bytes()), 15, "cut off");
}

#[test]
fn refuses_binary_data_beyond_the_count() {
    let mut bytes = binary("", &MESH);
    for count in [0, 1] {
        bytes[80] = count;
        assert!(problem(&bytes).contains("bytes of data follow"));
    }
}

#[test]
fn refuses_binary_that_was_copied_as_text() {
    // 8.625 holds the byte of a line feed.
    let mut bytes = binary("", &MESH);
    bytes.insert(bytes.iter().position(|&byte| byte == b'\n').unwrap(), b'\r');
    assert!(problem(&bytes).contains("copied as text"));
}

#[test]
fn refuses_bad_vertices() {
    for bad in [f64::NAN, f64::INFINITY, 1e30] {
        let mut mesh = MESH;
        mesh[1][0][2] = bad;
        assert!(problem(&binary("", &mesh)).starts_with("triangle 2: "));
        assert_refused(read(ascii(&mesh).as_bytes()), 11, "finite coordinate");
    }
    let edited = |from, to| read(ascii(&MESH).replace(from, to).as_bytes());
    assert_refused(edited("1.5e0", "1,500"), 5, "decimal mark");
    assert_refused(edited(" endloop", "vertex 1 1 1\nendloop"), 7, "in place of `endloop`");
}

#[test]
fn refuses_files_without_a_mesh() {
    assert!(problem(b"").contains("empty"));
    assert!(problem(ascii(&[]).as_bytes()).contains("no triangles"));
    assert!(problem(&binary("", &[])).contains("no triangles"));
    assert!(problem(b"ISO-10303-21;\nHEADER;\n").contains("not STL"));
}

#[test]
fn damage_never_loses_a_triangle_silently() {
    for sample in [ascii(&MESH).into_bytes(), binary("solid part", &MESH)] {
        assert_survives_damage(&sample, read, |mesh| {
            mesh.len() == 2 && mesh.as_flattened().as_flattened().iter().all(|x| x.is_finite())
        });
    }
}
