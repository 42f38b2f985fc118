//! The machines that can be named from the current folder.

use std::fs;
use std::path::Path;

use bendplan_formats::machine::{self, MachineFile};

use crate::job::files::Files;
use crate::job::machines::{self, MACHINE_FILE, is_built_in};
use crate::job::{Error, Planner};

pub struct Listed {
    /// What `--machine` takes for it.
    pub name: String,
    pub is_built_in: bool,
    /// Whether a part in the current folder gets it.
    pub is_default: bool,
    /// Its meshes are not read.
    pub spec: Result<MachineFile, Error>,
}

impl Planner {
    /// The built-in machines, the one that the flags or settings name, and those in or directly below the folder.
    pub(crate) fn known_machines(&self) -> Result<Vec<Listed>, Error> {
        let default = self.named_machine()?.map_or(machines::DEFAULT.to_owned(), |(name, _)| name);
        let mut names: Vec<String> = machines::built_in_names().map(str::to_owned).collect();
        names.extend(Some(default.clone()).filter(|name| !is_built_in(name)));
        let own = Path::new(MACHINE_FILE).is_file().then(|| MACHINE_FILE.to_owned());
        let below = machines::folders_with_machines(Path::new("")).into_iter().map(|name| as_folder(&name));
        let real = |name: &str| fs::canonicalize(machines::path_of(name, &self.flags)).ok();
        names.extend(
            own.into_iter().chain(below).filter(|name| is_built_in(&default) || real(name) != real(&default)),
        );
        let listed = |name: String| Listed {
            is_built_in: is_built_in(&name),
            is_default: name == default,
            spec: self.spec_of(&name),
            name,
        };
        Ok(names.into_iter().map(listed).collect())
    }

    fn spec_of(&self, name: &str) -> Result<MachineFile, Error> {
        let files = &mut Files::default();
        if is_built_in(name) {
            return Ok(self.machines.load(name, &self.flags, files)?.spec.clone());
        }
        let path = machines::path_of(name, &self.flags);
        machine::read(&machines::read_file(name, &self.flags, files)?)
            .map_err(Error::of("bad-machine", path.display()))
    }
}

/// A folder's path, so written that it is not taken for a built-in machine.
pub fn as_folder(path: &str) -> String {
    if is_built_in(path) { format!("./{path}") } else { path.to_owned() }
}
