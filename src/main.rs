//! The `bendplan` command.

fn main() -> std::process::ExitCode {
    bendplan::run_command_line()
}
