//! The FreeCAD add-on, and where FreeCAD looks for it.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::write_atomically;

macro_rules! embedded {
    ($($path:literal),* $(,)?) => { [$(($path, include_str!(concat!("../freecad/", $path)))),*] };
}

/// The entry point is last, so that FreeCAD never loads half of a first installation.
const FILES: [(&str, &str); 10] = embedded!(
    "bendplan_freecad/__init__.py",
    "bendplan_freecad/centreline.py",
    "bendplan_freecad/client.py",
    "bendplan_freecad/courier.py",
    "bendplan_freecad/folder.py",
    "bendplan_freecad/markers.py",
    "bendplan_freecad/panel.py",
    "bendplan_freecad/session.py",
    "bendplan_freecad/verdict.py",
    "InitGui.py",
);

/// Writes the add-on into FreeCAD's `Mod` folder, over any older version, and returns its own folder.
pub fn install(mod_folder: &Path) -> io::Result<PathBuf> {
    let folder = mod_folder.join("bendplan");
    fs::create_dir_all(folder.join("bendplan_freecad"))?;
    FILES.iter().try_for_each(|(path, text)| write_atomically(&folder.join(path), text.as_bytes()))?;
    Ok(folder)
}

/// This user's `Mod` folder, if they have a home.
pub fn mod_folder() -> Option<PathBuf> {
    let named = |variable: &str| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let data = if cfg!(windows) {
        named("APPDATA")?
    } else if cfg!(target_os = "macos") {
        env::home_dir()?.join("Library/Application Support")
    } else {
        named("XDG_DATA_HOME").or_else(|| Some(env::home_dir()?.join(".local/share")))?
    };
    let all_versions = data.join("FreeCAD");
    Some(newest_version(&all_versions).unwrap_or(all_versions).join("Mod"))
}

/// From 1.1 on, FreeCAD keeps a folder for each version, such as `v1-1`.
fn newest_version(all_versions: &Path) -> Option<PathBuf> {
    let versions = fs::read_dir(all_versions).ok()?.flatten().filter_map(|entry| {
        let name = entry.file_name();
        let (major, minor) = name.to_str()?.strip_prefix('v')?.split_once('-')?;
        Some((major.parse::<u32>().ok()?, minor.parse::<u32>().ok()?, entry.path()))
    });
    versions.max().map(|(_, _, folder)| folder)
}
