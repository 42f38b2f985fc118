//! The agent's log.

use std::fs::File;
use std::path::PathBuf;
use std::{io, panic};

use clap::{Args, ValueEnum};
use tracing_subscriber::fmt::format::debug_fn;
use tracing_subscriber::fmt::writer::BoxMakeWriter;

use super::Failure;
use super::terminal::{plain, reports_in_colour};

#[derive(Args)]
pub struct LogFlags {
    /// Lines for people, or one JSON object a line
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    log_format: Format,
    /// Append the log to this file [default: standard error]
    #[arg(long, value_name = "FILE")]
    log_file: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl LogFlags {
    pub fn start(&self) -> Result<(), Failure> {
        let writer = match &self.log_file {
            None => BoxMakeWriter::new(io::stderr),
            Some(path) => {
                BoxMakeWriter::new(File::options().create(true).append(true).open(path).map_err(|error| {
                    format!("{}: cannot be written ({error}); choose another --log-file", path.display())
                })?)
            }
        };
        let colour = self.log_file.is_none() && reports_in_colour();
        // Reporting a failed write would panic when the log itself is on the full disk.
        let log = tracing_subscriber::fmt().with_writer(writer).with_target(false).log_internal_errors(false);
        match self.log_format {
            Format::Json => log.json().flatten_event(true).init(),
            // The other fields repeat the message, for programs.
            Format::Text => {
                let message_only = debug_fn(|out, field, value| match field.name() {
                    "message" => out.write_str(&plain(&format!("{value:?}"))),
                    _ => Ok(()),
                });
                log.with_ansi(colour).fmt_fields(message_only).init();
            }
        }
        panic::set_hook(Box::new(|panic| tracing::error!("{panic}; report this as a bug")));
        Ok(())
    }
}
