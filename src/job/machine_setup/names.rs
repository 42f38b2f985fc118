//! What a body's name suggests that it is.

use std::ops::RangeInclusive;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The wire runs through it.
    Nozzle,
    Feeder,
    /// It may surround the wire.
    Guard,
    Frame,
    /// It stays still while the wire is bent round it.
    Former,
    /// It pushes the wire.
    Pin,
    Turret,
    Head,
}

/// Where a name has words of several kinds, the first here decides: a feed roller does not bend.
const WORDS: [(Kind, &[&str]); 8] = [
    (Kind::Nozzle, &["nozzle", "düse", "duese", "buse", "ugello"]),
    (Kind::Feeder, &["feeder", "feed", "straightener", "straightening", "guide", "vorschub"]),
    (Kind::Guard, &["guard", "enclosure", "cabin", "cage", "fence", "hood", "wall"]),
    (Kind::Frame, &["frame", "bench", "table", "floor", "bed", "gestell", "tisch"]),
    (Kind::Former, &["former", "mandrel", "holder", "anvil", "biegedorn"]),
    (Kind::Pin, &["pin", "roller", "finger", "arm", "wheel", "biegestift", "biegerad"]),
    (Kind::Turret, &["turret", "revolver"]),
    (Kind::Head, &["head", "housing", "rotating", "kopf", "biegekopf"]),
];

/// Words that tell where a body belongs, but not how large it is.
const OF_ANY_SIZE: [&str; 7] = ["feed", "straightening", "guide", "rotating", "housing", "holder", "arm"];

impl Kind {
    /// The group that the body belongs to, with the word that says so: a `turret screw` is of the turret.
    pub fn of_group(name: &str) -> Option<(Self, &'static str)> {
        let words = words_of(name);
        let mut known = WORDS.iter().flat_map(|&(kind, known)| known.iter().map(move |&word| (kind, word)));
        known.find(|(_, known)| words.iter().any(|word| is_form_of(word, known)))
    }

    /// What the body itself is, which only its last word tells: a `turret screw` is no turret.
    pub fn of_thing(name: &str) -> Option<Self> {
        let (kind, word) = Self::of_group(name)?;
        let is_last = words_of(name).last().is_some_and(|last| is_form_of(last, word));
        (is_last && !OF_ANY_SIZE.contains(&word)).then_some(kind)
    }

    /// The longest side in millimetres, from hobby machines to industrial ones.
    pub fn usual_size(self) -> RangeInclusive<f64> {
        match self {
            Self::Nozzle => 8.0..=400.0,
            Self::Feeder => 60.0..=3000.0,
            Self::Guard | Self::Frame => 100.0..=8000.0,
            Self::Former | Self::Pin => 4.0..=150.0,
            Self::Turret | Self::Head => 40.0..=1500.0,
        }
    }
}

fn is_form_of(word: &str, known: &str) -> bool {
    word == known || word.strip_suffix('s') == Some(known)
}

/// In lower case. `BendPin_v2` has `bend` and `pin`.
fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in name.chars().zip([' '].into_iter().chain(name.chars())) {
        if letter.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphabetic());
    words.filter(|word| word.chars().count() > 2).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_words_count_however_they_are_joined() {
        for (name, group, thing) in [
            ("BendPin_v2", Some(Kind::Pin), Some(Kind::Pin)),
            ("TURRETS", Some(Kind::Turret), Some(Kind::Turret)),
            ("Düse v5", Some(Kind::Nozzle), Some(Kind::Nozzle)),
            ("feed-roller", Some(Kind::Feeder), None),
            ("turret screw", Some(Kind::Turret), None),
            ("spindle", None, None),
        ] {
            assert_eq!(
                (Kind::of_group(name).map(|found| found.0), Kind::of_thing(name)),
                (group, thing),
                "{name}"
            );
        }
    }
}
