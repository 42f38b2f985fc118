//! `bendplan completions`: the script that teaches a shell the commands and flags.

use clap::Args;
use clap_complete::Shell;

use super::{Exit, Failure, help, print};

#[derive(Args)]
pub struct Arguments {
    /// The shell to write for
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut help::command(), "bendplan", &mut script);
    print(&String::from_utf8(script)?)?;
    Ok(Exit::Done)
}
