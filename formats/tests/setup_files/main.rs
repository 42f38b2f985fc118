//! The files that set a job up: machines, their meshes, materials and settings.

mod machine;
mod material;
mod measurements;
mod settings;
mod stl;

use std::fmt::Debug;

use bendplan_formats::FormatError;

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, FormatError>, line: usize, words: &str) {
    let error = result.expect_err(words);
    assert_eq!(error.place, Some(format!("line {line}")), "{error}");
    assert!(error.to_string().contains(words), "`{words}` is not in: {error}");
}

/// Reads every truncation of `sample` and many seeded mutations; whatever loads must be `sound`.
fn assert_survives_damage<T: Debug>(
    sample: &[u8],
    read: fn(&[u8]) -> Result<T, FormatError>,
    sound: impl Fn(&T) -> bool,
) {
    const TELLING: &[u8] = b"\0\n\r \"'[]{},.=-+#\\019e\x7f\xc3\xff";
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let truncations = (0..sample.len()).map(|length| sample[..length].to_vec());
    let mutations = (0..4000).map(|_| {
        let mut bytes = sample.to_vec();
        for _ in 0..=below(3) {
            let at = below(bytes.len());
            match below(4) {
                0 => bytes[at] = below(256) as u8,
                1 => bytes[at] = TELLING[below(TELLING.len())],
                2 => bytes.insert(at, TELLING[below(TELLING.len())]),
                _ => drop(bytes.remove(at)),
            }
        }
        bytes
    });
    for bytes in truncations.chain(mutations) {
        match read(&bytes) {
            Ok(content) => assert!(sound(&content), "{content:?}"),
            Err(error) => assert!(!error.problem.is_empty() && !error.remedy.is_empty()),
        }
    }
}
