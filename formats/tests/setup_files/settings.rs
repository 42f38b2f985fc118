use bendplan_formats::Unit;
use bendplan_formats::material::LinearSpringback;
use bendplan_formats::settings::{SettingsFile, read};

use crate::{assert_refused, assert_survives_damage};

const FULL: &str = r"format = 1
machine = 'shop\bender.toml'
material = 'music-wire'
springback = { factor = 1.02, offset = 1 }
diameter = 3
units = 'inch'
tolerance = 0.1
top = 5
time_limit = 2.5
split_angle = 120
";

#[test]
fn reads_every_key_in_either_spelling() {
    let expected = Ok(SettingsFile {
        reading: Default::default(),
        constraints: Default::default(),
        machine: Some("shop/bender.toml".into()),
        material: Some("music-wire".into()),
        springback: Some(LinearSpringback { factor: 1.02, offset: 1.0 }),
        diameter: Some(3.0),
        units: Some(Unit::Inch),
        tolerance: Some(0.1),
        top: Some(5),
        time_limit: Some(2.5),
        split_angle: Some(120.0),
        open_at: None,
    });
    assert_eq!(read(FULL.as_bytes()), expected);
    assert_eq!(read(FULL.replace('_', "-").as_bytes()), expected);
}

#[test]
fn an_empty_file_sets_nothing() {
    assert_eq!(read(b""), Ok(SettingsFile::default()));
    assert_eq!(read(b"# diameter = 3\n"), Ok(SettingsFile::default()));
}

#[test]
fn refuses_bad_settings_on_their_line() {
    for (setting, words) in [
        ("diametre = 2", "did you mean `diameter`?"),
        ("diameter = 0.002", "from 0.01 to 1000 mm"),
        ("tolerance = 0", "above 0"),
        ("top = 0", "from 1 to 1000"),
        ("top = -1", "whole number"),
        ("top = 1.5", "whole number"),
        ("time-limit = 86401", "from 0 to 86400 seconds"),
        ("split-angle = 90", "one setting"),
        ("machine = desktop", "quotes"),
        ("format = 2", "update bendplan"),
    ] {
        assert_refused(read(format!("split_angle = 90\r\n{setting}\r\n").as_bytes()), 2, words);
    }
}

#[test]
fn validates_values_that_came_from_no_file() {
    let none = SettingsFile::default;
    assert_eq!(SettingsFile { time_limit: Some(0.0), split_angle: Some(179.0), ..none() }.validate(), Ok(()));
    for settings in [
        SettingsFile { diameter: Some(f64::NAN), ..none() },
        SettingsFile { tolerance: Some(f64::INFINITY), ..none() },
        SettingsFile { top: Some(1001), ..none() },
        SettingsFile { time_limit: Some(-1.0), ..none() },
        SettingsFile { split_angle: Some(180.0), ..none() },
        SettingsFile { springback: Some(LinearSpringback { factor: 0.0, offset: 0.0 }), ..none() },
    ] {
        assert_eq!(settings.validate().unwrap_err().place, None);
    }
}

#[test]
fn survives_damage() {
    assert_survives_damage(FULL.as_bytes(), read, |settings| settings.validate().is_ok());
}
