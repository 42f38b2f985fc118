//! Makes a name harmless wherever a template puts it.

/// Short enough that a comment around it fits on a line of any controller.
const MAX_CHARACTERS: usize = 40;

/// LinuxCNC obeys a comment that starts with one of these.
const COMMANDS: [&str; 6] = ["LOGOPEN", "LOGAPPEND", "LOGCLOSE", "PROBEOPEN", "PROBECLOSE", "RPY"];

/// It obeys these if a comma follows, which the template may supply.
const COMMANDS_BEFORE_COMMA: [&str; 10] =
    ["MSG", "DEBUG", "PRINT", "LOG", "ABORT", "AXIS", "PREVIEW", "PY", "PYRUN", "PYRELOAD"];

/// Keeps ASCII letters, digits, `.` and `-`. Controllers give a meaning to most else, even within a
/// comment: grbl stops at `!` and takes each byte above 127 as an override.
pub(super) fn harmless(name: &str) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() || matches!(c, '.' | '-') { c } else { '_' };
    let plain: String = name.chars().take(MAX_CHARACTERS).map(keep).collect();
    let upper = plain.to_ascii_uppercase();
    let is_command = COMMANDS.iter().any(|command| upper.starts_with(command))
        || COMMANDS_BEFORE_COMMA.contains(&upper.as_str());
    let is_formula = plain.starts_with('-');
    if is_command || is_formula { format!("_{plain}") } else { plain }
}
