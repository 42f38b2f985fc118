use bendplan_formats::drawing;
use bendplan_formats::material::LinearSpringback;

use crate::{assert_refused, corners, fixture, read, warning_codes};

fn part_with(members: &str) -> String {
    format!(r#"{{"points": [[0, 0], [50, 0], [50, 40], [0, 40]], {members}}}"#)
}

#[test]
fn the_hook_is_read_whole() {
    let hook = drawing::read("hook.json", &fixture("parts/hook.json")).unwrap();
    assert_eq!(corners(&hook)[..3], [[0.0; 4], [12.0, 0.0, 0.0, 3.0], [26.339411, -20.478801, 0.0, 3.0]]);
    assert_eq!(corners(&hook)[6..], [[-22.013536, 41.63979, 0.0, 0.0]]);
    assert_eq!(
        (hook.name.as_deref(), hook.diameter, hook.millimetres_per_unit),
        (Some("hook"), Some(2.0), Some(1.0))
    );
    assert_eq!(hook.springback, Some(LinearSpringback { factor: 1.0, offset: 0.0 }));
    assert_eq!(hook.warnings, []);
}

#[test]
fn radii_are_given_for_all_for_each_corner_or_for_each_point() {
    for (radius, expected) in
        [("3", [3.0, 3.0]), ("[3, 4]", [3.0, 4.0]), ("[9, 3, null, 9]", [3.0, 0.0]), ("null", [0.0; 2])]
    {
        let part = read("a.json", &part_with(&format!(r#""radius": {radius}"#)));
        let radii: Vec<_> = corners(&part).iter().map(|corner| corner[3]).collect();
        assert_eq!(radii, [0.0, expected[0], expected[1], 0.0]);
    }
}

#[test]
fn derived_keys_pass_in_silence_and_unknown_ones_with_a_warning() {
    let derived = r#""format": 1, "length": 9, "lead": 1, "bends": [{}], "joints": [], "warnings": []"#;
    assert_eq!(read("a.json", &part_with(derived)).warnings, []);
    let part = read(
        "a.json",
        &part_with(r#""Diameter": 4, "material": "302", "date": "May", "springback": {"offset": 2}"#),
    );
    assert_eq!((part.diameter, part.material.as_deref()), (Some(4.0), Some("302")));
    assert_eq!(part.springback, Some(LinearSpringback { factor: 1.0, offset: 2.0 }));
    assert_eq!(warning_codes(&part), ["unknown-key"]);
}

#[test]
fn a_guessed_code_page_is_named() {
    let part = drawing::read("a.json", b"{\"name\": \"B\xfcgel\", \"points\": [[0, 0], [5, 0]]}").unwrap();
    assert_eq!((part.name.as_deref(), warning_codes(&part)), (Some("Bügel"), vec!["assumed-encoding"]));
}

#[test]
fn doubtful_members_are_refused_at_their_key() {
    for (members, expected) in [
        (r#""radious": 3"#, "key `radious`: this key is unknown, but looks like `radius`"),
        (r#""raduis": 3"#, "looks like `radius`"),
        (r#""wire_diameter": 3"#, "looks like `diameter`"),
        (r#""spring-back": {}"#, "looks like `springback`"),
        (r#""units": "in""#, "always in millimetres"),
        (r#""closed": true"#, "two ends"),
        (r#""radius": 3, "Radius": 4"#, "`Radius` appears twice"),
        (r#""springback": {"factor": 1, "factor": 2}"#, "`factor` appears twice"),
        (r#""springback": {"ofset": 1}"#, "key `springback.ofset`"),
        (r#""springback": {"factor": 0}"#, "above 0"),
        (r#""format": 2, "radious": 1"#, "format 2 is newer"),
        (r#""radius": [1, 2, 3]"#, "length of 3"),
        (r#""radius": [1, -2]"#, "item 2: the radius -2 is negative"),
        (r#""diameter": "2""#, "key `diameter`: the text `2`"),
        (r#""name": "a\u0000""#, "control character"),
        (r#""diameter": NaN"#, "line 1, column"),
    ] {
        assert_refused("a.json", &part_with(members), expected);
    }
}

#[test]
fn bad_points_are_refused_at_their_number() {
    for (text, expected) in [
        ("{}", "`points` is missing"),
        ("[[0, 0], [1, 1]]", "one object"),
        (r#"{"points": [[0, 0]]}"#, "at least 2 points"),
        (r#"{"points": [[0, 0, 0], [1, 1]]}"#, "point 2: this point has 2 coordinates"),
        (r#"{"points": [[0, 0], [1, 1, 1, 1]]}"#, "point 2: a list of 4"),
        (r#"{"points": [[0, 0], [1, 1e300]]}"#, "point 2: 1e300 is beyond"),
        (r#"{"points": [[0, 0], [1, 1"#, "cut off"),
    ] {
        assert_refused("a.json", text, expected);
    }
}
