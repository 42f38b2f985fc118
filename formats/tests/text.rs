//! Decoding text in the encodings that editors and spreadsheets save.

use bendplan_formats::text::decode;

const TEXT: &str = "Bügel 弯 𝛼\nx,y\n1,2\n10,20\n";

fn encodings(text: &str) -> [Vec<u8>; 5] {
    [
        text.as_bytes().to_vec(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ]
}

#[test]
fn unicode_is_recognised_with_and_without_a_mark() {
    for bytes in [encodings(TEXT), encodings(&format!("\u{feff}{TEXT}"))].concat() {
        assert_eq!(decode(&bytes).unwrap(), TEXT, "{bytes:?}");
    }
}

#[test]
fn other_text_is_windows_1252() {
    assert_eq!(decode(b"B\xfcgel \x80").unwrap(), "Bügel €");
}

#[test]
fn line_endings_become_line_feeds() {
    assert_eq!(decode(b"a\r\nb\rc\r\r\nd\r\re\n\x1a").unwrap(), "a\nb\nc\nd\n\ne\n");
    assert_eq!(decode(b"").unwrap(), "");
}

#[test]
fn damaged_and_binary_files_are_refused() {
    let cases: [(&[u8], &str); 6] = [
        (b"a\nb\0\0\0\0 and more text", "line 2: the file is not text"),
        (&[0; 64], "line 1: the file is not text"),
        (b"PK\x03\x04", "XLSX"),
        (b"\xef\xbb\xbfa\r\n\xfc", "line 2: the file starts as UTF-8"),
        (b"\xff\xfea\0b", "starts as UTF-16"),
        (b"\xff\xfe\0\0\0\0\x11\0", "starts as UTF-32"),
    ];
    for (bytes, expected) in cases {
        let message = decode(bytes).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
