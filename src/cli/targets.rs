//! Where `-o` sends the output of each of a command's files, and writing it there.

use std::collections::HashMap;
use std::path::{Path, PathBuf, is_separator};
use std::{fs, io};

use bendplan_plugin_host::write_atomically;

use super::{Failure, report};

/// What a command writes, in the words of its refusals.
pub struct Product {
    pub noun: &'static str,
    pub extension: &'static str,
    /// For two files whose outputs would have one name.
    pub on_a_clash: &'static str,
}

impl Product {
    /// None for standard output. `usual` gives a file's output when there is no `-o`.
    pub fn targets(
        &self,
        files: &[PathBuf],
        output: Option<&Path>,
        usual: impl Fn(&Path) -> PathBuf,
    ) -> Result<Vec<Option<PathBuf>>, Failure> {
        let (Self { noun, extension, on_a_clash }, are_several) = (self, files.len() > 1);
        match output {
            Some(path) if path == Path::new("-") && are_several => {
                return Err(format!("standard output takes one {noun}; give -o a folder").into());
            }
            Some(path) if path == Path::new("-") => return Ok(vec![None]),
            Some(path) if are_several && !path.is_dir() && path.extension() == Some(extension.as_ref()) => {
                return Err(format!("{} can hold one {noun}; give -o a folder", path.display()).into());
            }
            _ => {}
        }
        let (mut sources, mut targets) = (HashMap::new(), Vec::new());
        for file in files {
            let target = match output {
                None => usual(file),
                Some(folder) if are_several || names_folder(folder) => {
                    folder.join(usual(file).file_name().unwrap_or_default())
                }
                Some(path) => path.to_owned(),
            };
            if let Some(other) = sources.insert(target.clone(), file).filter(|other| *other != file) {
                let (other, file, target) = (other.display(), file.display(), target.display());
                return Err(
                    format!("{other} and {file} would both be written to {target}; {on_a_clash}").into()
                );
            }
            targets.push(Some(target));
        }
        Ok(targets)
    }

    /// `sequences/<file>.<extension>`, beside the part.
    pub fn in_sequences(&self, part: &Path) -> PathBuf {
        let mut name = part.file_name().unwrap_or_default().to_owned();
        name.push(format!(".{}", self.extension));
        part.with_file_name("sequences").join(name)
    }
}

pub fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(is_separator)
}

/// Makes any folders that `target` needs, and tells the user what was written.
pub fn save(target: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    (target.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| write_atomically(target, bytes.as_ref()))
        .map_err(|error| unwritable(target, &error))?;
    report(&[format!("wrote {}", target.display())]);
    Ok(())
}

pub fn unwritable(target: &Path, error: &io::Error) -> Failure {
    format!("{}: cannot be written ({error}); choose another place with -o", target.display()).into()
}
