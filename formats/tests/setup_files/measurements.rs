use bendplan_formats::calibration::{Sheet, blank_sheet, read};

use crate::{assert_refused, assert_survives_damage};

fn sheet(text: &str) -> Sheet {
    read(text.as_bytes(), None).unwrap_or_else(|error| panic!("{error}: {text}"))
}

fn pairs(sheet: &Sheet) -> Vec<(f64, f64)> {
    sheet.readings.iter().map(|reading| (reading.bend.executed, reading.bend.angle)).collect()
}

#[test]
fn reads_a_table_however_it_was_saved() {
    let wanted = [(30.0, 28.5), (60.0, 57.0), (90.0, 86.25)];
    for text in [
        "executed,measured\n30,28.5\n60,57\n90,86.25",
        "```csv\nexecuted,measured\n３０,２８．５\n60,57\n90,86.25\n```\n",
        "30 28.5\n60 57\n90 86.25\n",
        "Spool 7\n30\t28,5\n60\t57\n90\t86,25\n",
        "\u{feff}Biegeversuch;;\r\n;;\r\nNr;Ist [°];Soll [°]\r\n1;28,5°;30°\r\n;;\r\n2;57°;60°\r\n3;86,250°;90°\r\n",
        "Wire,2,mm,lot,17\nArm angle,Measured angle,Note\ndeg,deg,\n0,0,\n-30,-28.5,\"left, slow\"\n60 deg,57 °,\n90,86.25,",
        "commanded,angle\n\"30\",\"28,5\"\n# the gauge was zeroed here\n60,57\n90,\"86,25\"\n",
        "executed,Included angle\n30,151.5\n60,123\n90,93.75\n",
        "Bend angle | Measured (inside)\n30 | 151.5\n60 | 123\n90 | 93.75\n",
    ] {
        let sheet = sheet(text);
        assert_eq!((pairs(&sheet), &sheet.warnings[..]), (wanted.to_vec(), &[][..]), "{text}");
    }
    let utf16 = "\u{feff}executed\tmeasured\r\n30\t28,5°\r\n60\t57°\r\n90\t86,25°\r\n".encode_utf16();
    assert_eq!(pairs(&read(&Vec::from_iter(utf16.flat_map(u16::to_le_bytes)), None).unwrap()), wanted);
    assert_eq!(pairs(&read(b"executed;measured\n30\xb0;28,5\xb0\n60;57\n90;86,25", None).unwrap()), wanted);
}

#[test]
fn repeats_may_be_rows_or_columns() {
    let wanted = [(30.0, 28.0), (30.0, 29.0), (60.0, 57.0)];
    assert_eq!(pairs(&sheet("executed,measured\n30,28\n30,29\n60,57\n")), wanted);
    assert_eq!(pairs(&sheet("executed;measured 1;measured2;mean\n30;28;29;28,5\n60;;57;57\n")), wanted);
}

#[test]
fn the_blank_sheet_reads_back_once_it_is_filled_in() {
    let blank = blank_sheet(&[&[90.0, 45.0], &[20.0]], 1.6, 2.5);
    assert!(read(blank.as_bytes(), None).unwrap_err().problem.contains("no measured angle"));
    let filled = sheet(&blank.replace("90,\n", "90,87\n").replace("20,\n", "20,18.5\n"));
    assert_eq!(pairs(&filled), [(90.0, 87.0), (20.0, 18.5)]);
    assert_eq!((filled.diameter, filled.former), (Some(1.6), Some(2.5)));
    assert_eq!(filled.warnings[0].text, "line 5 has no measured angle");
    assert_eq!(sheet("wire diameter (in),executed,measured\n0.125,30,28\n").diameter, Some(3.175));
}

#[test]
fn a_column_of_numbers_is_never_passed_over_in_silence() {
    let sheet = sheet("executed,measured,again\n30,28,29\n");
    assert!(sheet.warnings[0].text.contains("`again` is not read"), "{sheet:?}");
}

#[test]
fn refuses_what_could_be_misread() {
    for (text, line, words) in [
        ("executed,measured\n30,28\n60,57,5\n", 3, "decimal commas"),
        ("executed,measured,note\n30,28,\n60,57,5,\n", 3, "decimal comma"),
        ("executed,measured 1,measured 2\n30,28,\n60,57,5,\n", 3, "decimal comma"),
        ("executed,measured\n30,28\n60,5?\n", 3, "`5?` is not an angle"),
        ("executed,measured\n30,28\n60,57°30'\n", 3, "is not an angle"),
        ("executed;measured\n30;28\n60;#REF!\n", 3, "is not an angle"),
        ("executed;measured\n30;28\n60;575\n", 3, "decimal mark"),
        ("executed,measured\n30,28\n,57\n", 3, "no `executed`"),
        ("executed,measured [rad]\n30,0.5\n", 1, "not in degrees"),
        ("executed,target,measured\n31,30,29\n", 1, "mean the same"),
        ("bend,executed,measured\nA,30,28\nbend,executed,measured\nB,60,57\n", 2, "above the header"),
        ("x,y,z\n0,0,0\n10,0,0\n", 1, "not a header of test bends"),
        ("diameter,executed,measured\n2,30,28\n3,60,57\n", 3, "one table for each wire"),
        ("former diameter,executed,measured\n4,30,28\n", 1, "radius"),
    ] {
        assert_refused(read(text.as_bytes(), None), line, words);
    }
}

#[test]
fn survives_damage() {
    let sample = blank_sheet(&[&[90.0, 45.0, 20.0]], 2.0, 2.0).replace(",\n", ",18.5°\n");
    assert_survives_damage(
        sample.as_bytes(),
        |bytes| read(bytes, None),
        |sheet| pairs(sheet).iter().flat_map(|&(a, b)| [a, b]).all(|angle| (0.0..=360.0).contains(&angle)),
    );
}
