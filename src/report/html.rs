//! Puts a page together from its data, its script and its styles.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A page's mark and its label lie within this many bytes of its start.
pub const HEAD_BYTES: u64 = 16 << 10;

const OPENING: &str = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
    <meta name=\"generator\" content=\"bendplan\">\n";
const LABEL_TAG: &str = "<script type=\"application/json\" id=\"label\">";
const MAX_SUMMARY_CHARS: usize = 1000;

/// Whatever a name holds, the browser fetches nothing.
const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

const ICON: &str = "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath \
    d='M1 13h8a4 4 0 0 0 0-8H5V1' fill='none' stroke='%23e8710a' stroke-width='2.4'/%3E%3C/svg%3E";

const THREE: &str = include_str!(concat!(env!("OUT_DIR"), "/three.js"));

macro_rules! sources {
    ($($name:literal),* $(,)?) => { &[$(include_str!(concat!("page/", $name))),*] };
}

/// Each module comes after those that it imports.
const VIEWER: &[&str] = sources!(
    "dom.js",
    "words.js",
    "poses.js",
    "surface.js",
    "tube.js",
    "orbit.js",
    "stage.js",
    "rig.js",
    "frame.js"
);
pub const PLAN_SCRIPT: &[&str] = sources!(
    "film.js",
    "player.js",
    "chart.js",
    "transport.js",
    "theatre.js",
    "moves.js",
    "figure.js",
    "panels.js",
    "sheet.js",
    "plan-page.js",
);
pub const MACHINE_SCRIPT: &[&str] = sources!("marks.js", "machine-page.js");

const BASE_STYLE: &str = include_str!("page/base.css");
const VIEWER_STYLES: &[&str] =
    sources!("controls.css", "stage.css", "timeline.css", "panels.css", "layout.css", "sheet.css");

/// What a plan's page says of itself, for those who do not run it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Label {
    /// As in the XML, or `fault`.
    pub status: String,
    pub summary: String,
    /// The SHA-256 of the XML that it shows.
    pub program: String,
}

impl Label {
    /// From the first [`HEAD_BYTES`] of a page.
    pub fn of(head: &[u8]) -> Option<Self> {
        let head = String::from_utf8_lossy(head);
        let (_, rest) = head.strip_prefix(OPENING)?.split_once(LABEL_TAG)?;
        serde_json::from_str(rest.split_once("</script>")?.0).ok()
    }
}

pub fn is_ours(page: &[u8]) -> bool {
    page.starts_with(OPENING.as_bytes())
}

/// A page whose `script` builds it from `data`. One that has no `machine` goes without the 3D library.
pub fn viewer(title: &str, label: Option<&Label>, data: &Value, script: &[&str]) -> String {
    let label = label.map_or(String::new(), |label| {
        let label =
            Label { summary: label.summary.chars().take(MAX_SUMMARY_CHARS).collect(), ..label.clone() };
        format!("{LABEL_TAG}{}</script>\n", inert(&serde_json::json!(label)))
    });
    let three = if data["machine"].is_null() { String::new() } else { format!("<script>{THREE}</script>\n") };
    let body = format!(
        "<noscript><p class=\"notice\">This page needs JavaScript.</p></noscript>\n\
         <script type=\"application/json\" id=\"data\">{}</script>\n{three}<script type=\"module\">\n{}</script>\n",
        inert(data),
        VIEWER.iter().chain(script).map(|module| without_linkage(module)).collect::<String>(),
    );
    document(title, &label, &VIEWER_STYLES.concat(), &body)
}

/// `head`, `style` and `body` are markup already.
pub fn document(title: &str, head: &str, style: &str, body: &str) -> String {
    format!(
        "{OPENING}{head}<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"{ICON}\">\n<title>{} · bendplan</title>\n\
         <style>\n{BASE_STYLE}{style}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        escape(title),
    )
}

/// For text and for attributes in double quotes.
pub fn escape(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Only `<` can end or derail a script element, and JSON has it only within strings.
fn inert(data: &Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

/// A page from disk can import nothing, so the modules share one scope.
fn without_linkage(module: &str) -> String {
    let (mut joined, mut in_import) = (String::new(), false);
    for line in module.lines() {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else {
            joined += line.strip_prefix("export ").unwrap_or(line);
            joined.push('\n');
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn no_name_can_end_a_script_or_lose_the_label() {
        let name = "</script><!--<script>\u{1}é".repeat(900);
        let label = Label { status: "ok".into(), summary: name.clone(), program: "ab".into() };
        let page = viewer(&name, Some(&label), &json!({ "machine": name }), PLAN_SCRIPT);
        assert_eq!(page.to_lowercase().matches("</script").count(), 4);
        assert!(!page.contains("<!--"));
        let read = Label::of(&page.as_bytes()[..HEAD_BYTES as usize]).unwrap();
        assert!(name.starts_with(&read.summary) && read.summary.chars().count() == MAX_SUMMARY_CHARS);
    }
}
