//! Each service manager's file, with its own rules of quoting.

use std::env;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

/// What to run. No text here holds a control character.
pub struct Service {
    pub name: String,
    pub program: String,
    pub arguments: Vec<String>,
    /// Where relative paths among the arguments start.
    pub working_folder: String,
    pub home: String,
    /// As Windows names it.
    pub user: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Manager {
    Systemd,
    Launchd,
    Windows,
}

impl Manager {
    pub const NATIVE: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_os = "macos") {
        Self::Launchd
    } else {
        Self::Systemd
    };

    pub fn define(self, service: &Service) -> Result<String, String> {
        match self {
            Self::Systemd => systemd_unit(service),
            Self::Launchd => Ok(launchd_job(service)),
            Self::Windows => windows_task(service),
        }
    }

    /// `schtasks` wants UTF-16 with a byte-order mark.
    pub fn encode(self, definition: &str) -> Vec<u8> {
        match self {
            Self::Windows => {
                format!("\u{feff}{definition}").encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Self::Systemd | Self::Launchd => definition.into(),
        }
    }

    pub fn usual_place(self, home: &Path, name: &str) -> PathBuf {
        let folder = |variable, default: &str| {
            env::var_os(variable)
                .map(PathBuf::from)
                .filter(|path| path.is_absolute())
                .unwrap_or_else(|| home.join(default))
        };
        match self {
            Self::Systemd => {
                folder("XDG_CONFIG_HOME", ".config").join(format!("systemd/user/{name}.service"))
            }
            Self::Launchd => home.join(format!("Library/LaunchAgents/{name}.plist")),
            Self::Windows => {
                folder("LOCALAPPDATA", "AppData/Local").join("bendplan").join(format!("{name}.xml"))
            }
        }
    }

    pub fn enabling_command(self, name: &str, file: &str) -> String {
        let for_shell = format!("'{}'", file.replace('\'', r"'\''"));
        match self {
            Self::Systemd => format!("systemctl --user enable --now {for_shell}"),
            Self::Launchd => format!("launchctl bootstrap gui/$(id -u) {for_shell}"),
            Self::Windows => {
                format!("schtasks /Create /F /TN {name} /XML \"{file}\" && schtasks /Run /TN {name}")
            }
        }
    }
}

fn systemd_unit(
    Service { name, program, arguments, working_folder, .. }: &Service,
) -> Result<String, String> {
    if program.contains(['"', '\'', '\\']) {
        return Err(format!("systemd runs no program whose path has a quote or backslash; move {program}"));
    }
    let escaped = |text: &str| text.replace('\\', r"\\").replace('"', "\\\"").replace('%', "%%");
    // Variables are expanded in the arguments only.
    let arguments: String =
        arguments.iter().map(|each| format!(" \"{}\"", escaped(each).replace('$', "$$"))).collect();
    let program = escaped(program);
    // This value takes no quotes. The slash protects a final space or backslash.
    let working_folder = working_folder.trim_end_matches('/').replace('%', "%%") + "/";
    Ok(format!(
        "[Unit]
Description={name}: plans wire parts as they are saved
StartLimitIntervalSec=0

[Service]
WorkingDirectory={working_folder}
ExecStart=\"{program}\"{arguments}
Restart=on-failure
RestartSec=10

[Install]
WantedBy=default.target
"
    ))
}

fn launchd_job(Service { name, program, arguments, working_folder, home, .. }: &Service) -> String {
    let words: String = [program]
        .into_iter()
        .chain(arguments)
        .map(|word| format!("    <string>{}</string>\n", xml(word)))
        .collect();
    let (working_folder, home) = (xml(working_folder), xml(home));
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key><string>{name}</string>
  <key>ProgramArguments</key>
  <array>
{words}  </array>
  <key>WorkingDirectory</key><string>{working_folder}</string>
  <key>StandardErrorPath</key><string>{home}/Library/Logs/{name}.log</string>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
</dict>
</plist>
"#
    )
}

/// By default a task is stopped after three days, and when the computer goes on battery.
fn windows_task(
    Service { program, arguments, working_folder, user, .. }: &Service,
) -> Result<String, String> {
    let arguments = arguments.iter().map(|each| windows_quoted(each)).collect::<Vec<_>>().join(" ");
    if let Some(text) =
        [program, &arguments, working_folder].into_iter().find(|text| text.matches('%').count() > 1)
    {
        return Err(format!("Windows would read a variable between the % signs of {text}; rename it"));
    }
    let user = user.as_ref().map_or(String::new(), |user| format!("<UserId>{}</UserId>", xml(user)));
    let (program, arguments, working_folder) = (xml(program), xml(&arguments), xml(working_folder));
    Ok(format!(
        r#"<?xml version="1.0"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <Triggers><LogonTrigger>{user}</LogonTrigger></Triggers>
  <Principals>
    <Principal id="User">{user}<LogonType>InteractiveToken</LogonType></Principal>
  </Principals>
  <Settings>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <RestartOnFailure><Interval>PT1M</Interval><Count>255</Count></RestartOnFailure>
  </Settings>
  <Actions Context="User">
    <Exec>
      <Command>"{program}"</Command>
      <Arguments>{arguments}</Arguments>
      <WorkingDirectory>{working_folder}</WorkingDirectory>
    </Exec>
  </Actions>
</Task>
"#
    ))
}

/// Backslashes are literal unless a quote follows them, the closing one included.
fn windows_quoted(argument: &str) -> String {
    let pieces = argument.split('"').map(|piece| {
        let final_backslashes = &piece[piece.trim_end_matches('\\').len()..];
        format!("{piece}{final_backslashes}")
    });
    format!("\"{}\"", pieces.collect::<Vec<_>>().join("\\\""))
}

fn xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
