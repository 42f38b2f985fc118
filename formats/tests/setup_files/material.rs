use bendplan_formats::FormatError;
use bendplan_formats::material::{LinearSpringback, Measurement, Springback, read, write};

use crate::{assert_refused, assert_survives_damage};

/// The keys start on line 2.
fn springback(keys: &str) -> Result<Springback, FormatError> {
    read(format!("name = 'steel'\n{keys}").as_bytes()).map(|material| material.springback)
}

/// The rows start on line 3.
fn table(rows: &[(f64, f64)]) -> String {
    let row = |(executed, angle): &(f64, f64)| format!("{{ executed = {executed}, angle = {angle} }},\n");
    format!("measured = [\n{}]", rows.iter().map(row).collect::<String>())
}

#[test]
fn reads_constants_and_a_rule() {
    assert_eq!(
        springback("format = 1\nmodulus_gpa = 190\nyield_mpa = 2_050.0"),
        Ok(Springback::Elastic { modulus_gpa: 190.0, yield_mpa: 2050.0 })
    );
    assert_eq!(
        springback("[springback]\nfactor = 1.03\noffset = 0.5"),
        Ok(Springback::Linear(LinearSpringback { factor: 1.03, offset: 0.5 }))
    );
}

#[test]
fn what_is_written_reads_back() {
    let limits = "diameter = 1.6\nformer = 2\nangles = [8.5, 170]\n";
    let rules = ["modulus_gpa = 190\nyield_mpa = 2050", "springback = { factor = 1.03, offset = -0.5 }"];
    for rule in [rules[0], rules[1], &table(&[(30.0, 27.5), (60.0, 56.0)])] {
        let material = read(format!("name = 'a \"b\" \\ ü'\n{limits}{rule}").as_bytes()).unwrap();
        assert_eq!(material.validity.angles, Some([8.5, 170.0]));
        assert_eq!(read(write(&material, "two\nlines").as_bytes()), Ok(material));
    }
}

#[test]
fn sorts_a_table_and_lets_it_dip() {
    let sorted =
        [(5.0, 0.5), (10.0, 0.0), (90.0, 71.0)].map(|(executed, angle)| Measurement { executed, angle });
    let read = springback(&table(&[(90.0, 71.0), (5.0, 0.5), (10.0, 0.0)]));
    assert_eq!(read, Ok(Springback::Measured(sorted.to_vec())));
}

#[test]
fn refuses_implausible_constants_and_rules() {
    for (keys, line, words) in [
        ("", 1, "does not state"),
        ("modulus_gpa = 207", 1, "no `yield_mpa`"),
        ("modulus = 207", 2, "did you mean `modulus_gpa`?"),
        ("modulus_gpa = 207000\nyield_mpa = 286", 2, "not MPa or Pa"),
        ("modulus_gpa = 207\nyield_mpa = 0.286", 3, "not GPa or Pa"),
        ("modulus_gpa = 2.07\nyield_mpa = 286", 3, "check both"),
        ("yield_mpa = 286\nspringback = { factor = 1, offset = 0 }", 3, "more than one way"),
        ("springback = { factor = 103, offset = 0 }", 2, "1.03"),
        ("springback = { factor = 1, offset = 0 }\nangles = [90, 10]", 3, "not a range"),
        ("springback = { factor = 1, offset = 0 }\ndiameter = 0", 3, "`diameter` cannot be 0"),
        ("springback = 1.03", 2, "factor = ..., offset = ..."),
    ] {
        assert_refused(springback(keys), line, words);
    }
}

#[test]
fn refuses_implausible_tables() {
    let refused = |rows: &[(f64, f64)], line, words| assert_refused(springback(&table(rows)), line, words);
    refused(&[(30.0, 27.5)], 2, "fewer than two");
    refused(&[(29.5, 30.0), (89.0, 90.0)], 3, "swapped");
    refused(&[(30.0, 20.0), (60.0, 65.0), (90.0, 70.0)], 4, "swapped");
    refused(&[(30.0, 27.0), (60.0, 56.0), (30.0, 28.0)], 5, "two test bends");
    refused(&[(30.0, 20.0), (60.0, 20.0), (90.0, 10.0)], 2, "never rises");
    refused(&[(-30.0, -27.0), (60.0, 56.0)], 3, "cannot be -30");
}

#[test]
fn a_legacy_code_page_is_accepted_in_comments_only() {
    let file = |first_lines: &[u8]| read(&[first_lines, b"\nmodulus_gpa = 207\nyield_mpa = 286"].concat());
    assert_eq!(file(b"# at 20 \xb0C\nname = 'steel'").unwrap().name, "steel");
    assert_eq!(file("name = 'Träger'".as_bytes()).unwrap().name, "Träger");
    assert_refused(file(b"\nname = 'Tr\xe4ger'"), 2, "save it as UTF-8");
    // In Shift JIS, a character's second byte can be a backslash.
    assert_refused(file(b"\nname = \"\x95\x5c\""), 2, "save it as UTF-8");
}

#[test]
fn survives_damage() {
    let sample = format!("name = 'steel'\n{}", table(&[(30.0, 27.5), (60.0, 56.0), (90.0, 85.0)]));
    assert_survives_damage(sample.as_bytes(), read, |material| {
        matches!(&material.springback, Springback::Measured(rows)
            if rows.len() >= 2 && rows.is_sorted_by(|a, b| a.executed < b.executed))
    });
}
