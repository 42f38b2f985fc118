//! Comparing and quoting the words that users write.

/// A piece of the file in backticks, on one line and short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if shown.chars().count() < text.chars().count() { "..." } else { "" })
}

/// The runs of letters and digits, in lower case.
pub(super) fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether `written` is within a slip of the finger of `word`, or two slips if the word is long.
pub(super) fn is_misspelling(written: &str, word: &str) -> bool {
    within_edits(written.as_bytes(), word.as_bytes(), if word.len() > 6 { 2 } else { 1 })
}

/// An edit adds, drops or replaces a letter, or swaps two.
fn within_edits(a: &[u8], b: &[u8], edits: usize) -> bool {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[common..], &b[common..]);
    if a.is_empty() || b.is_empty() {
        return a.len() + b.len() <= edits;
    }
    let swapped = a.get(1) == b.first() && b.get(1) == a.first();
    let rest_matches = |i: usize, j: usize| edits > 0 && within_edits(&a[i..], &b[j..], edits - 1);
    rest_matches(1, 0) || rest_matches(0, 1) || rest_matches(1, 1) || (swapped && rest_matches(2, 2))
}
