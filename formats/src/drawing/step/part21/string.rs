//! The escapes in strings. Only names are read from them, so a broken escape is kept as it stands.

use encoding_rs::{Encoding, WINDOWS_1252};

pub(super) fn unescape(raw: &[u8]) -> String {
    // The standard allows ASCII and UTF-8, but older exporters write their own code page.
    let text = str::from_utf8(raw).map_or_else(|_| WINDOWS_1252.decode(raw).0, Into::into);
    let text = text.replace(['\r', '\n'], "").replace("''", "'");
    let mut page = WINDOWS_1252;
    let mut plain = String::new();
    let mut rest = text.as_str();
    while let Some((before, after)) = rest.split_once('\\') {
        let (decoded, remainder) = escape(after, &mut page).unwrap_or(("\\".into(), after));
        plain.extend([before, &decoded]);
        rest = remainder;
    }
    plain + rest
}

/// What the escape after a backslash stands for, and the text after it.
fn escape<'a>(text: &'a str, page: &mut &'static Encoding) -> Option<(String, &'a str)> {
    let (directive, rest) = text.split_once('\\')?;
    match *directive.as_bytes() {
        [] => Some(("\\".into(), rest)),
        [b'S'] => {
            let byte = rest.bytes().next().filter(u8::is_ascii)?;
            Some((page.decode(&[byte + 128]).0.into_owned(), &rest[1..]))
        }
        [b'P', part @ b'A'..=b'I'] => {
            *page = Encoding::for_label(format!("iso-8859-{}", part - b'A' + 1).as_bytes())?;
            Some((String::new(), rest))
        }
        [b'X'] => Some((char::from(u8::from_str_radix(rest.get(..2)?, 16).ok()?).into(), &rest[2..])),
        [b'X', width @ (b'2' | b'4')] => {
            let (digits, rest) = rest.split_once('\\')?;
            let codes = digits.as_bytes().chunks(if width == b'2' { 4 } else { 8 });
            let mut units = Vec::new();
            for code in codes {
                let code = u32::from_str_radix(str::from_utf8(code).ok()?, 16).ok()?;
                match u16::try_from(code) {
                    Ok(unit) => units.push(unit),
                    Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
                }
            }
            Some((String::from_utf16_lossy(&units), rest.strip_prefix("X0\\")?))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::unescape;

    #[test]
    fn every_kind_of_escape_is_decoded() {
        for (raw, plain) in [
            (r"it''s a\\b", r"it's a\b"),
            (r"B\X\FCgel", "Bügel"),
            (r"B\S\|gel", "Bügel"),
            (r"\PE\\S\P", "а"),
            (r"\X2\5F397C27D83DDE00\X0\!", "弹簧😀!"),
            (r"\X4\0001F600\X0\", "😀"),
            ("wrap\r\nped", "wrapped"),
            (r"C:\parts\X2\zz\", r"C:\parts\X2\zz\"),
        ] {
            assert_eq!(unescape(raw.as_bytes()), plain);
        }
        assert_eq!(unescape(b"B\xFCgel"), "Bügel");
    }
}
