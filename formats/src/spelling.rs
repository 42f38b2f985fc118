//! What was meant by a mistyped name.

/// The one of `known` that `word` is most likely a slip for, or a shortening of.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word = word.trim().to_lowercase();
    let slips = known
        .iter()
        .map(|&candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(edits, candidate)| edits <= (candidate.len() / 3).clamp(1, 2));
    let has_piece = |full: &&str| full.to_lowercase().split(['_', '-', '.']).any(|piece| piece == word);
    let slip = slips.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate);
    slip.or_else(|| known.iter().copied().find(has_piece))
}

/// `remedy`, after a guess at the name if there is a likely one.
pub fn with_guess(word: &str, known: &[&str], remedy: &str) -> String {
    match nearest(word, known) {
        Some(guess) => format!("did you mean `{guess}`? If not, {remedy}"),
        None => remedy.to_owned(),
    }
}
