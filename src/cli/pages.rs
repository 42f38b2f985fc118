//! Pages on disk: writing and opening them, and keeping them true to the XML beside them.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use bendplan_plugin_host::{OWN_FOLDER, write_unsynced};

use super::{Failure, report};
use crate::Plan;
use crate::job::{file_name, sha256};
use crate::report::{self as pages, Entry, HEAD_BYTES, Label};

pub const INDEX: &str = "index.html";

/// Replaces only a page of ours, or an empty file.
pub fn write(target: &Path, html: &str) -> Result<(), Failure> {
    let name = target.display();
    if head(target).is_some_and(|head| !head.is_empty() && !pages::is_ours(&head)) {
        return Err(format!(
            "{name} is there already, and is not a bendplan page; move it, or choose another place with -o"
        )
        .into());
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    (folder.map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| write_unsynced(target, html.as_bytes()))
        .map_err(|error| format!("{name} cannot be written ({error}); choose another place with -o").into())
}

/// A browser that does not start leaves the page as good as it was.
pub fn open_in_browser(page: &Path) {
    if std::path::absolute(page).and_then(open::that_detached).is_err() {
        report(&[format!("warning: no browser could be started; open {} yourself", page.display())]);
    }
}

/// Lists the pages of `folder`, unless an agent keeps its index.
pub fn write_index(folder: &Path) -> Result<(), Failure> {
    if folder.join(OWN_FOLDER).exists() {
        return Ok(());
    }
    let files = fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let labelled = |path: &Path| {
        let name = file_name(path).strip_suffix(".html")?.to_owned();
        Some((name, Label::of(&head(path)?)?, path.with_extension("xml").is_file()))
    };
    let mut found: Vec<_> = files.flatten().filter_map(|file| labelled(&file.path())).collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    let entries = found.iter().map(|(name, label, has_xml)| Entry {
        name,
        verdict: Some((&label.status, &label.summary)),
        has_xml: *has_xml,
    });
    write(&folder.join(INDEX), &pages::index_page(&entries.collect::<Vec<_>>()))
}

/// A warning, if the page beside the XML at `path` shows another plan.
pub fn staleness(path: &Path, plan: &Plan) -> Option<String> {
    let page = path.with_extension("html");
    let label = Label::of(&head(&page)?)?;
    (label.program != sha256(plan.to_xml().as_bytes()))
        .then(|| format!("{} shows an earlier plan; run `bendplan report` again", page.display()))
}

fn head(path: &Path) -> Option<Vec<u8>> {
    let mut head = Vec::new();
    // Opening a pipe would wait for ever.
    path.is_file().then(|| File::open(path)?.take(HEAD_BYTES).read_to_end(&mut head))?.ok()?;
    Some(head)
}
