//! The page that lists a folder's parts and their verdicts.

use super::html::{document, escape};

/// One part, whose page and XML are named after it.
pub struct Entry<'a> {
    /// From the index's folder, with `/` between folders.
    pub name: &'a str,
    /// Its status and its summary, unless it is still to be planned.
    pub verdict: Option<(&'a str, &'a str)>,
    pub has_xml: bool,
}

/// A status, its words and its style, in the order in which they are counted.
const VERDICTS: [(&str, &str, &str); 6] = [
    ("ok", "Program ready", "good"),
    ("infeasible", "No sequence", "bad"),
    ("fault", "Faulty program", "bad"),
    ("timeout", "Out of time", "doubtful"),
    ("error", "Error", "bad"),
    ("", "Being planned", "neutral"),
];

pub fn index_page(entries: &[Entry]) -> String {
    let counts = VERDICTS.iter().filter_map(|(status, words, _)| {
        let count = entries.iter().filter(|entry| entry.status() == *status).count();
        (count > 0).then(|| format!("<div><dt>{words}</dt><dd>{count}</dd></div>"))
    });
    let list = if entries.is_empty() {
        "<p class=\"notice\">There are no parts in this folder yet.</p>".to_owned()
    } else {
        let rows: String = entries.iter().map(Entry::row).collect();
        format!(
            "<table>\n<thead><tr><th>Part</th><th>Verdict</th><th>Details</th><th></th></tr></thead>\n<tbody>\n{rows}</tbody>\n</table>"
        )
    };
    let body = format!(
        "<header class=\"banner\"><div class=\"title\"><p>bendplan</p><h1>Parts</h1></div>\
         <dl class=\"figures\">{}</dl></header>\n<main class=\"index\">\n{list}\n</main>\n",
        counts.collect::<String>(),
    );
    document("Parts", "", include_str!("page/index.css"), &body)
}

impl Entry<'_> {
    fn status(&self) -> &str {
        self.verdict.map_or("", |(status, _)| status)
    }

    fn row(&self) -> String {
        let known = VERDICTS.iter().find(|(status, ..)| *status == self.status());
        let (words, style) = known.map_or((self.status(), "neutral"), |&(_, words, style)| (words, style));
        let (name, address, words) = (escape(self.name), address(self.name), escape(words));
        let pill = format!("<span class=\"pill {style}\">{words}</span>");
        let Some((_, summary)) = self.verdict else {
            return format!("<tr><th>{name}</th><td>{pill}</td><td></td><td></td></tr>\n");
        };
        // A summary opens with its verdict.
        let details = with_code(summary.split_once(": ").map_or(summary, |(_, details)| details));
        let xml = if self.has_xml { format!("<a href=\"{address}.xml\">XML</a>") } else { String::new() };
        format!(
            "<tr><th><a href=\"{address}.html\">{name}</a></th><td>{pill}</td><td>{details}</td><td>{xml}</td></tr>\n"
        )
    }
}

/// Markup for a message, in which backticks set off names.
fn with_code(text: &str) -> String {
    let pieces: Vec<String> = text.split('`').map(escape).collect();
    let pairs = pieces.chunks(2).enumerate().map(|(index, pair)| match pair {
        [before, name] if 2 * index + 2 < pieces.len() => format!("{before}<code>{name}</code>"),
        _ => pair.join("`"),
    });
    pairs.collect()
}

/// A relative address, in which no name can pass for a scheme, a query or a fragment.
fn address(name: &str) -> String {
    let encoded = name.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/.-_".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    format!("./{}", encoded.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::with_code;

    #[test]
    fn paired_backticks_become_code_and_all_else_stays_text() {
        assert_eq!(with_code("hits `<b>` or ` x"), "hits <code>&lt;b&gt;</code> or ` x");
    }
}
