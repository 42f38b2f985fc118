use bendplan_formats::drawing::{self, Drawing, ReadOptions};

use crate::{assert_refused, corners, read, warning_codes};

/// Up 40 after a quarter turn to the right, on a radius of 3.
const CRANK: [[f64; 4]; 4] = [[0.0; 4], [50., 0., 0., 3.], [50., 30., 0., 3.], [50., 30., 40., 0.]];

const CRANK_LRA: &str = "L,R,A,CLR\n47,0,90,3\n24,90,90,3\n37,,,";

fn read_handed(text: &str, left_handed: bool) -> Drawing {
    let options = ReadOptions { left_handed: Some(left_handed), ..ReadOptions::default() };
    drawing::read_with("a.csv", text.as_bytes(), &options).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

fn rounded(part: &Drawing) -> Vec<[f64; 4]> {
    corners(part).iter().map(|corner| corner.map(|value| (value * 1e3).round() / 1e3)).collect()
}

#[test]
fn every_spelling_gives_the_same_crank() {
    for text in [
        CRANK_LRA,
        "Y B C Radius\n47 0 90 3\n24 90 90 3\n37",
        "# L R A CLR\n47 0 90 3\n# the twist\n24 90 90 3\n37 - - -",
        "Bend,Length (mm),Rotation (deg),Bend angle (deg),R,Note\n1,47,,90,3,\n2,24,-270,90°,3,x\nend,37",
        "Auftrag 7\nNr;Länge;Drehung;Winkel;Biegeradius\n;mm;°;°;mm\n1;47,0;0;90;3\n2;24;90,0;90;3\n3;37;0;0;0",
        "CLR = 3 mm\nFeed Y\tRotate B\tBend C\n47\t0\t90\n10\t-30\t0\n14\t-60\t-90\n37\t\t",
        "DBB,POB [rad],DOB [rad],CLR\n47,0,1.57079633,3\n24,1.57079633,1.57079633,3\n37,,,",
        "L\t47\t24\t37\nR\t\t90\nA\t90\t90\nCLR\t3\t3",
        "lead: 50\na,alpha,d,theta,radius\n30,90,0,90,3\n40,0,0,90,3",
        "Radius 3\na_i\tα_i\td_i\tθ_i\n50\t0\t0\t\n30\t-90\t0\t90\n40\t0\t0\t-90",
        "joint,a,alpha,theta,r\nlead,50,,,\n1,30,90,90,3\n2,40,,90,3",
        "lead=50, radius=3\n\t1\t2\na_i\t30\t40\nα_i\t90\t0\nθ_i\t90\t90\n$\\hat{\\theta}_i$\t93\t93",
    ] {
        let part = read_handed(text, false);
        assert_eq!((rounded(&part), &part.warnings), (CRANK.to_vec(), &vec![]), "{text:?}");
    }
}

#[test]
fn the_sense_of_rotation_is_a_choice_and_is_named_only_when_it_matters() {
    assert_eq!(rounded(&read_handed(CRANK_LRA, true))[3], [50., 30., -40., 0.]);
    let assumed = read("a.csv", CRANK_LRA);
    assert_eq!((rounded(&assumed), warning_codes(&assumed)), (CRANK.to_vec(), vec!["assumed-rotation"]));
    assert!(read("a.csv", &CRANK_LRA.replace("24,90", "24,180")).warnings.is_empty());
}

#[test]
fn a_half_turn_is_two_corners_on_its_arc() {
    let u = [[0.0; 4], [25., 0., 0., 5.], [25., 10., 0., 5.], [10., 10., 0., 0.]];
    assert_eq!(rounded(&read("a.csv", "L,A,CLR\n20,180,5\n10,,")), u);
    assert_eq!(rounded(&read("a.csv", "lead 25\na,theta,radius\n15,180,5")), u);
}

#[test]
fn lengths_that_a_table_leaves_open_are_assumed_aloud() {
    for (text, last) in [
        ("Distances: 50 30 20\nAngles: 90 -90", [70., 30., 0., 0.]),
        ("a,alpha,d,theta\n30,0,0,90\n20,0,0,-90", [40., 30., 0., 0.]),
        ("L,R,A,CLR\n47,0,90,3", [50., 3., 0., 0.]),
    ] {
        let part = read("a.txt", text);
        assert_eq!(
            (rounded(&part).pop(), warning_codes(&part)),
            (Some(last), vec!["assumed-length"]),
            "{text:?}"
        );
    }
}

#[test]
fn the_unit_comes_from_lengths_alone() {
    for top in ["L [in],R [deg],A [deg],CLR [in]", "Units: inch\nL,R,A,CLR", "L,R,A,CLR\nin,deg,deg,in"] {
        assert_eq!(
            read("a.csv", &format!("{top}\n2,0,90,0.5\n2,,,")).millimetres_per_unit,
            Some(25.4),
            "{top}"
        );
    }
}

#[test]
fn doubtful_bend_tables_are_refused() {
    for (text, expected) in [
        ("L,R,A,CLR\n47,0,90,3\n24,90,,3\n37,,,", "line 3, column 3: the angle is blank"),
        ("L,R,A,CLR\n47,0,90,3\n24,90", "line 3, column 3: the angle is blank"),
        ("L R A CLR\n47 90 3\n24 90 90 3\n37", "line 2: the row"),
        ("L,R,A,CLR\n47,0,90,3\n24,90,90,\n37,,,", "line 3, column 4: the radius is blank"),
        ("L,R,A,CLR\n47,0,9O,3\n37,,,", "line 2, column 3: `9O` is not a number"),
        ("L,R,A,CLR\n-47,0,90,3\n37,,,", "the length -47 is negative"),
        ("L,R,A,CLR\n47,0,90,3\n37,,,\nTotal,,,", "line 3"),
        ("L,R,A\n47,0,90", "has no wire after it"),
        ("L,R,A\n47,0,180\n37,,", "its radius is not given"),
        ("L,R,A,CLR\n47,0,1e7,3\n37,,,", "beyond the limit"),
        ("L,A,R\n47,90,3\n24,90,3\n37,,", "a rotation or a radius"),
        ("feed,bend,rotate\n47,90,45\n24,90,0\n37,,", "before or after the bend"),
        ("L,spin,A\n47,0,90\n24,90,90\n37,,", "may be meant as the rotation"),
        ("L,Feed,A\n47,0,90\n37,,", "both `L` and `Feed`"),
        ("L,R,A\n47,0,90\nL,R,A\n37,,", "line 3: a second header"),
        ("L,R,A\n", "no bends follow"),
        ("a,alpha,d,theta\n30,0,5,90", "line 2, column 3: d is not 0"),
        ("L 47 24 24 37\nR 90\nA 90 90 90", "line 2: the line has 1 values"),
        ("L 47 24 37\nspin 0 90\nA 90 90", "line 2: `spin, 0, 90` has no name"),
    ] {
        assert_refused("a.csv", text, expected);
    }
}
