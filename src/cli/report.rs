//! `bendplan report`: parts or their XML to pages.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use bendplan_formats::{Warning, drawing, sequence};
use clap::Args;
use rayon::prelude::*;

use super::progress::Display;
use super::targets::Product;
use super::{Exit, Failure, pages, print};
use crate::job::{BodyCache, Exhibit, Files, Page, Request, file_name, sha256, within_top_folder};
use crate::{Error, Planner};

#[derive(Args)]
pub struct Arguments {
    /// Part files, which are planned, or sequence XML, which is shown as it is
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// One page, a folder for several, or - for standard output [default: beside the XML, or where `plan` puts it]
    #[arg(short, long, visible_alias = "out", value_name = "PATH")]
    output: Option<PathBuf>,
    /// The part that an XML should make [default: its source, if that lies unchanged near it]
    #[arg(long, value_name = "FILE")]
    part: Option<PathBuf>,
    /// Open the page in the browser, or the index of several
    #[arg(long)]
    open: bool,
}

const PAGE: Product = Product { noun: "page", extension: "html", on_a_clash: "leave one out" };

/// What the files of one run share.
struct Batch<'a> {
    arguments: &'a Arguments,
    planner: &'a Planner,
    display: Display,
    bodies: BodyCache,
}

pub fn run(arguments: &Arguments, planner: &Planner, threads: usize) -> Result<Exit, Failure> {
    if arguments.part.is_some() && !arguments.files.iter().all(|file| is_xml(file)) {
        return Err("--part names the part for a sequence XML; leave it out to report on a part file".into());
    }
    let targets = PAGE.targets(&arguments.files, arguments.output.as_deref(), usual_page)?;
    let batch =
        Batch { arguments, planner, display: Display::start(targets.len())?, bodies: BodyCache::default() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.min(targets.len())).build()?;
    let outcomes: Vec<(Exit, bool)> = pool.install(|| {
        let files = arguments.files.par_iter().zip(&targets).with_max_len(1);
        files.map(|(file, target)| batch.report_on(file, target.as_deref())).collect()
    });
    drop(batch);

    let written =
        targets.iter().zip(&outcomes).filter_map(|(target, &(_, wrote))| target.as_deref().filter(|_| wrote));
    let written: Vec<&Path> = written.collect();
    let folders: BTreeSet<&Path> = written.iter().filter_map(|page| page.parent()).collect();
    let is_indexed =
        |folder: &&Path| folder.ends_with("sequences") || targets.len() > 1 && arguments.output.is_some();
    let indexed: Vec<&Path> = folders.into_iter().filter(is_indexed).collect();
    for folder in &indexed {
        if let Err(error) = pages::write_index(folder) {
            super::report(&[format!("warning: {error}")]);
        }
    }
    match (&written[..], &indexed[..]) {
        _ if !arguments.open => {}
        ([_, _, ..], [folder]) => pages::open_in_browser(&folder.join(pages::INDEX)),
        (pages, _) => pages.iter().take(1).for_each(|page| pages::open_in_browser(page)),
    }
    Ok(outcomes.iter().map(|&(exit, _)| exit).max().unwrap_or(Exit::Done))
}

impl Batch<'_> {
    /// Also says whether a page was written.
    fn report_on(&self, file: &Path, target: Option<&Path>) -> (Exit, bool) {
        let name = file.display();
        let delivered = self.page(file, target).and_then(|page| {
            let Some(page) = page else { return Ok(None) };
            target.map_or_else(|| print(&page.html), |target| pages::write(target, &page.html))?;
            Ok(Some(page))
        });
        let (lines, outcome) = match delivered {
            Ok(Some(Page { status, summary, notes, .. })) => {
                let mut lines = vec![format!("{name}: {summary}")];
                lines.extend(notes.iter().map(|note| format!("  {note}")));
                lines.extend(target.map(|target| format!("  wrote {}", target.display())));
                let exit = match status {
                    "ok" => Exit::Done,
                    "error" => Exit::BadInput,
                    _ => Exit::NoSequence,
                };
                (lines, (exit, true))
            }
            Ok(None) => (vec![format!("{name}: not written: interrupted")], (Exit::NoSequence, false)),
            Err(error) => (vec![format!("error: {error}")], (Exit::BadInput, false)),
        };
        self.display.finished(&lines);
        outcome
    }

    fn page(&self, file: &Path, target: Option<&Path>) -> Result<Option<Page>, Failure> {
        if self.display.is_interrupted() {
            return Ok(None);
        }
        let read = |path: &Path, code, limit| {
            Files::default().read(path, limit).map_err(Error::of(code, path.display()))
        };
        let stored = is_xml(file).then(|| read(file, "bad-plan", sequence::MAX_BYTES)).transpose()?;
        let mut warnings = Vec::new();
        let part = match &stored {
            Some(xml) => self.arguments.part.clone().or_else(|| source_near(file, xml, &mut warnings)),
            None => Some(file.to_owned()),
        };
        let bytes =
            part.as_ref().map(|part| read(part, "bad-part", drawing::MAX_BYTES as u64)).transpose()?;
        let place = part.as_deref().map(within_top_folder);
        let (cancelled, name) = (|| self.display.is_interrupted(), file_name(file));
        let progress = |progress: &_| self.display.searching(&name, progress);
        let request = place.as_ref().zip(bytes.as_ref()).map(|((path, top_folder), bytes)| Request {
            path,
            bytes,
            top_folder,
            cancelled: &cancelled,
            progress: &progress,
        });
        let (xml, witness) = match (stored, &request) {
            (None, Some(request)) => {
                let plan = self.planner.answer(request, &mut Files::default());
                (plan.to_xml().into_bytes(), plan.witness)
            }
            (stored, _) => (stored.unwrap_or_default(), None),
        };
        warnings.extend(target.and_then(|target| other_program(target, &xml)));
        let exhibit = Exhibit { xml: &xml, name: file, part: request.as_ref(), witness, warnings };
        Ok(self.planner.page(exhibit, &self.bodies)?)
    }
}

fn usual_page(file: &Path) -> PathBuf {
    if is_xml(file) { file.with_extension(PAGE.extension) } else { PAGE.in_sequences(file) }
}

fn is_xml(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
}

/// The part file that `xml` was planned from, beside it or where it would be for a `sequences` folder above it.
fn source_near(path: &Path, xml: &[u8], warnings: &mut Vec<Warning>) -> Option<PathBuf> {
    let source = sequence::read(xml).ok()?.source;
    let beside = fs::canonicalize(path).ok()?.with_file_name(Path::new(&source.file).file_name()?);
    let outputs = beside.ancestors().skip(1).filter(|folder| folder.ends_with("sequences"));
    let mirrored =
        outputs.filter_map(|folder| Some(folder.parent()?.join(beside.strip_prefix(folder).ok()?)));
    let hashed =
        |part: PathBuf| Some((sha256(&Files::default().read(&part, drawing::MAX_BYTES as u64).ok()?), part));
    let namesakes: Vec<(String, PathBuf)> = mirrored.chain([beside.clone()]).filter_map(hashed).collect();
    let planned = source.sha256?;
    let unchanged = namesakes.iter().find(|(hash, _)| *hash == planned);
    if unchanged.is_none() && !namesakes.is_empty() {
        let text = format!("{} has changed since this was planned: plan it again", file_name(&beside));
        warnings.push(Warning::new("changed-source", text));
    }
    unchanged.map(|(_, part)| part.clone())
}

/// An operator will take a page for a picture of the XML of the same name.
fn other_program(page: &Path, xml: &[u8]) -> Option<Warning> {
    let neighbour = page.with_extension("xml");
    let stored = Files::default().read(&neighbour, sequence::MAX_BYTES).ok()?;
    let text = format!(
        "{} holds another plan than this page shows: plan it again, or report on that file",
        file_name(&neighbour)
    );
    (stored != xml).then(|| Warning::new("other-program", text))
}
