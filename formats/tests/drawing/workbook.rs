use std::io::{Cursor, Write};

use bendplan_formats::drawing::{self, ReadOptions};
use zip::write::SimpleFileOptions;

use crate::{corners, warning_codes};

const ELBOW: &str = "Elbow\n\nx,y,radius\n0,0\n12.125,0,3\n12.125,20";

/// Sheets by name, each as comma-separated text. A cell that starts with `<` is the XML inside it.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let (mut listed, mut related) = (String::new(), String::new());
    for ((name, text), id) in sheets.iter().zip(1..) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        related += &format!(
            r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        let rows: String = text.lines().zip(1..).map(|(line, number)| row(line, number)).collect();
        add(
            &format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>"));
    archive.finish().unwrap().into_inner()
}

fn row(line: &str, number: usize) -> String {
    let cell = |(text, column): (&str, char)| match text.parse::<f64>() {
        Ok(_) => format!(r#"<c r="{column}{number}"><v>{text}</v></c>"#),
        _ if text.starts_with('<') => format!(r#"<c r="{column}{number}">{text}</c>"#),
        _ => format!(r#"<c r="{column}{number}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!(r#"<row r="{number}">{}</row>"#, line.split(',').zip('B'..).map(cell).collect::<String>())
}

fn refusal(bytes: &[u8]) -> String {
    drawing::read("a.xlsx", bytes).unwrap_err().to_string()
}

#[test]
fn points_and_bends_are_read_from_the_one_sheet_that_holds_them() {
    for table in [ELBOW, "L,R,A,CLR\n9.125,0,<f>45*2</f><v>90</v>,3\n17"] {
        let part =
            drawing::read("a.XLSX", &workbook(&[("Notes", "For Ann"), ("Part", table), ("Blank", "")]))
                .unwrap();
        let wanted = [[0.0; 4], [12.125, 0., 0., 3.], [12.125, 20., 0., 0.]];
        let found = corners(&part);
        assert!(
            found.as_flattened().iter().zip(wanted.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-9),
            "{found:?}"
        );
        assert_eq!((found.len(), warning_codes(&part)), (3, vec!["sheet-ignored"]));
    }
}

#[test]
fn several_parts_need_a_selection() {
    let bytes = workbook(&[("Left", ELBOW), ("Right", "x,y\n0,0\n5,5")]);
    assert!(refusal(&bytes).contains("`Left`, `Right`; choose one with --select"));
    for choice in ["right", "2"] {
        let options = ReadOptions { select: Some(choice.into()), ..ReadOptions::default() };
        assert_eq!(corners(&drawing::read_with("a.xlsx", &bytes, &options).unwrap()).len(), 2);
    }
}

#[test]
fn a_formula_without_a_value_is_not_a_blank() {
    let message = refusal(&workbook(&[("Part", &ELBOW.replace(",3", ",<f>1+2</f>"))]));
    assert!(
        message.contains("sheet `Part`, row 5, column 4") && message.contains("never calculated"),
        "{message}"
    );
}

#[test]
fn damaged_and_oversized_workbooks_are_refused() {
    let bytes = workbook(&[("Part", ELBOW)]);
    for length in (0..bytes.len() - 1).step_by(37) {
        assert!(refusal(&bytes[..length]).contains("not a sound XLSX"), "cut at {length}");
    }
    assert!(refusal(&workbook(&[("Part", &" ".repeat(65 << 20))])).contains("limit of 64 MiB"));
}

#[test]
fn test_bends_are_read_from_the_sheet_that_holds_them() {
    let bytes = workbook(&[("Notes", "Spool 7"), ("Bends", "Lot 17\n\nSoll,Ist\n30,28.125\n60\n90,86")]);
    let sheet = bendplan_formats::calibration::read(&bytes, None).unwrap();
    let readings = sheet.readings.iter().map(|each| (each.line, each.bend.executed, each.bend.angle));
    assert_eq!(Vec::from_iter(readings), [(4, 30.0, 28.125), (6, 90.0, 86.0)]);
    assert_eq!(
        Vec::from_iter(sheet.warnings.iter().map(|each| each.code)),
        ["not-measured", "sheet-ignored"]
    );
}
