//! Enums whose values are words in files and on the command line.

/// A choice among fixed words.
pub trait Keyword: Copy + Sized + 'static {
    /// Every value.
    const ALL: &'static [Self];
    /// Their words, in the same order.
    const WORDS: &'static [&'static str];

    /// This value's word.
    fn word(self) -> &'static str;

    /// The value that `word` names, or a sentence that lists the choices.
    fn from_word(word: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().copied().find(|value| value.word().eq_ignore_ascii_case(word.trim()));
        found.ok_or_else(|| {
            let guess = crate::spelling::nearest(word, Self::WORDS);
            let guess = guess.map_or(String::new(), |guess| format!("; did you mean `{guess}`?"));
            format!("`{word}` is not one of {}{guess}", Self::WORDS.join(", "))
        })
    }
}

/// Declares an enum with the word for each of its values.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($(#[$value_doc])* $value,)* }

        impl $crate::Keyword for $name {
            const ALL: &'static [Self] = &[$(Self::$value),*];
            const WORDS: &'static [&'static str] = &[$($word),*];

            fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }
    };
}
pub(crate) use keywords;
