//! `write_atomically` on its own.

use std::fs;

use bendplan_plugin_host::write_atomically;
use tempfile::TempDir;

#[test]
fn replaces_the_file_with_an_ordinary_one_and_leaves_nothing_else() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("plan.xml");
    fs::write(&path, "a longer old text").unwrap();
    let ordinary = fs::metadata(&path).unwrap().permissions();
    write_atomically(&path, b"new").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::metadata(&path).unwrap().permissions(), ordinary);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn refuses_a_folder_and_a_missing_parent() {
    let folder = TempDir::new().unwrap();
    assert!(write_atomically(folder.path(), b"new").is_err());
    assert!(write_atomically(&folder.path().join("missing/plan.xml"), b"new").is_err());
}

#[cfg(unix)]
#[test]
fn writes_through_a_link_and_spares_a_reader_of_the_old_file() {
    let folder = TempDir::new().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    let reader = fs::File::open(&target).unwrap();
    write_atomically(&link, b"new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&target).unwrap(), b"new");
    assert_eq!(std::io::read_to_string(reader).unwrap(), "old");
}
