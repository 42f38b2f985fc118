use bendplan_formats::drawing;

use crate::{assert_refused, corners, fixture, read, warning_codes};

const ELBOW: [[f64; 4]; 3] = [[0.0; 4], [12.5, 0.0, 0.0, 3.0], [12.5, -20.0, 7.0, 0.0]];

#[test]
fn a_spreadsheet_export_equals_the_plain_table() {
    for part in ["hook", "bracket"] {
        let [plain, sheet] = ["corners", "spreadsheet"]
            .map(|kind| drawing::read("a.csv", &fixture(&format!("exports/{part}.{kind}.csv"))).unwrap());
        assert_eq!(corners(&plain).len(), 7);
        assert_eq!(corners(&plain), corners(&sheet));
        assert_eq!((plain.millimetres_per_unit, sheet.millimetres_per_unit), (None, Some(1.0)));
    }
}

#[test]
fn every_spelling_gives_the_same_points() {
    for text in [
        "x,y,z,radius\n0,0,0,0\n12.5,0,0,3\n12.5,-20,7,0",
        "x,y,z,r\n0,0,0\n12.5,0,0,3\n12.5,-20,7\n",
        "X, Y, Z, CLR,\n0, 0, 0,,\n,,,,\n+12.5, 0., 0, 3,\n1.25E1, \u{2212}20, 7, 9,\n",
        "sep=;\r\nx;y;z;Biegeradius\r\n0;0;0;\r\n12,5;0;0;3\r\n12,500;-20;7;\r\n",
        "Order 17 rev 2\n\nRadius\tZ\tY\tX\n\t0\t0\t0\n3\t0\t0\t12,5\n\t7\t-20\t12,5\n",
        "  X [mm]  Y [mm]  Z [mm]  R [mm]\n  0,0  0,0 0,0 0,0\n 12,5 0,0 0,0 3,0\n 12,5 -20,0 7,0 0,0 \n",
        "\"x\",\"y\",\"z\",\"r\",\"note\"\n0,0,0,0,\"a, \"\"b\"\"\nc\"\n\"12,5\",0,0,3,\n\"12,5\",-20,7,0,\n",
        "# x y z radius\n0 0 0 0\n// the corner\n12.5 0 0 3\n#5 5 5 5\n12.5 -20 7 0\n",
        "# z y x r\n0,0,0,0\n0,0,12.5,3\n7,-20,12.5,0\n",
        "#;x;y;z;r\n1;0;0;0;0\n2;12.5;0;0;3\n3;12.5;-20;7;0\n",
        ",x,y,z,r\n0,0,0,0,0\n1,12.5,0,0,3\n2,12.5,-20,7,0\n",
        "x|y|z|r\n3\n0|0|0|0\n12.5|0|0|3\n12.5|-20|7|0\n",
        "Zeile; X-Koordinate; Y-Koordinate; Z-Koordinate; X-Vektor; R\n0; 0; 0; 0; 1; 0\n1; 12,5; 0; 0; 1; 3\n2; 12,5; -20; 7; 0; 0",
    ] {
        let part = read("a.csv", text);
        assert_eq!((corners(&part), &part.warnings), (ELBOW.to_vec(), &vec![]), "{text:?}");
    }
}

#[test]
fn columns_without_a_header_are_assumed_aloud() {
    for text in [
        "0,0,0,0\n12.5,0,0,3\n12.5,-20,7,0",
        "# a hook with just one bend in it\n3\n0 0 0 0\n12,5 0 0 3\n12,5 -20 7 0",
        "Elbow\n;0;0;0;\n;12,5;0;0;3\n;12,5;-20;7;",
        "1,0,0,0,0\n2,12.5,0,0,3\n3,12.5,-20,7,0",
        "P1 0 0 0\nP2 12.5 0 0 3\nP3 12.5 -20 7",
    ] {
        let part = read("a.txt", text);
        assert_eq!(
            (corners(&part), warning_codes(&part)),
            (ELBOW.to_vec(), vec!["assumed-columns"]),
            "{text:?}"
        );
    }
    assert_eq!(corners(&read("a.txt", "2\n3.5 4\n5 6\n")), [[3.5, 4.0, 0.0, 0.0], [5.0, 6.0, 0.0, 0.0]]);
}

#[test]
fn units_come_from_the_header_the_row_below_or_a_title() {
    for (top, millimetres) in [
        ("x (in),y (in)", 25.4),
        ("x_cm,y_cm", 10.0),
        ("x in mm,y in mm", 1.0),
        ("x,y\n[m],[m]", 1000.0),
        ("x,y\ncm,-", 10.0),
        ("Units: inch\nx,y", 25.4),
        ("# units in mm\nx,y", 1.0),
    ] {
        assert_eq!(
            read("a.csv", &format!("{top}\n0,0\n5,5")).millimetres_per_unit,
            Some(millimetres),
            "{top}"
        );
    }
}

#[test]
fn thousands_are_read_only_when_they_are_certain() {
    let part = read("a.csv", "x;y\n1.234,5;1\u{a0}000\n1,250;2'000,0");
    assert_eq!(corners(&part), [[1234.5, 1000.0, 0.0, 0.0], [1.25, 2000.0, 0.0, 0.0]]);
    assert_eq!(corners(&read("a.csv", "x,y\n0,0\n1.125,0"))[1][0], 1.125);
    for text in ["x;y\n0;0\n1,234;0", "x;y\n0;0\n1.234;0", "x;y\n0,5;0\n1.234;0", "x,y\n0.5,0\n\"1,234\",0"] {
        assert_refused("a.csv", text, "line 3, column 1: `1");
        assert_refused("a.csv", text, "is ambiguous");
    }
}

#[test]
fn an_unknown_column_is_named() {
    assert_eq!(warning_codes(&read("a.csv", "x,y,z,weight\n0,0,0,1\n5,5,5,1")), ["unknown-column"]);
}

#[test]
fn other_tables_are_never_read_as_points() {
    for (text, expected) in [
        ("length,twist\n42,0\n54,90", "line 1: `length, twist` names lengths or angles"),
        ("time,speed,force\n42,0,90\n54,90,70", "line 1: `time, speed, force` is neither"),
        ("20\t0\t0\n20\t19\t-2", "feed, bend and rotate"),
        ("x,y,z,L,R,A\n0,0,0,1,1,1\n5,5,5,1,1,1", "rotation or a radius"),
        ("Just some notes.", "not a table of points"),
    ] {
        assert_refused("a.txt", text, expected);
    }
}

#[test]
fn damage_and_doubt_are_refused_with_the_line() {
    for (text, expected) in [
        ("x,y,z,r\n0,0,0,0\n5,0,0,3\n5,5,1", "line 4: the row `5, 5, 1` has only 3"),
        ("0,0,0\n5,0,0\n5,5", "line 3: the row"),
        ("x,y,z\n0,0,0\n12,5,0,0", "line 3: the row has 4 cells"),
        ("# x y z\n0,0,0,0\n5,5,5,0", "line 2: the row has 4 cells"),
        ("x,y,z\n0,0,0\nNaN,0,0", "line 3, column 1: `NaN` is not a number"),
        ("x,y,z\n0,0,0\n#REF!,0,0\n5,5,5", "line 3, column 1: `#REF!`"),
        ("NaN,NaN,NaN\n0,0,0\n5,5,5", "line 1"),
        ("O,0,0\n7,0,0\n5,5,5", "line 1, column 1: `O`"),
        ("x,y,z\n0,0,0\n5,,5", "line 3, column 2: y is blank"),
        ("0,0,,0\n5,0,,3\n5,5,,0", "z is blank"),
        ("x,y\n0,0\n1e999,0", "not a finite number"),
        ("x,y,r\n0,0,0\n5,0,-3\n5,5,0", "line 3, column 3: the radius -3 is negative"),
        ("3\n0 0\n5 5", "line 1: `3` reads as the number of points, but the table has 2"),
        ("1,0,0\n2,50,0\n3,50,40", "may number the rows"),
        ("x,y,note\n0,0,\"a\n5,5,b", "line 2: a quote"),
        ("x,y,note\n0,0,\"\n5,5,\"\n9,9,", "line 2: a quote"),
        ("x,y\n0,0\n5,5\nx,y\n7,7", "line 4: a second header"),
        ("0,0\nx,y\n5,5\n7,7", "line 1: this row of numbers"),
        ("x,y,X\n0,0,0\n5,5,5", "both `x` and `X`"),
        ("x,z\n0,0\n5,5", "no column y"),
        ("x,y,z,radious\n0,0,0,0\n5,5,5,0", "meant as the radius"),
        ("x,y,height\n0,0,0\n5,5,5", "meant as z"),
        ("x [mm],y [in]\n0,0\n5,5", "both mm and in"),
        ("x [px],y [px]\n0,0\n5,5", "`px` is not a known unit"),
        ("x;y;z\n", "line 1: no points follow"),
        ("x,y\n0,0", "at least 2 points"),
    ] {
        assert_refused("a.csv", text, expected);
    }
}
