use std::fs;
use std::io::Write;

use cymatic_files::{AtomicFile, save};

#[test]
fn the_old_file_stands_until_the_new_one_is_committed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a");
    save(&path, "old").unwrap();
    for (commits, expected) in [(false, "old"), (true, "new")] {
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        if commits {
            file.commit().unwrap()
        } else {
            drop(file)
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_path_that_cannot_be_saved_names_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let fault = |name| {
        save(folder.path().join(name), "new")
            .unwrap_err()
            .to_string()
    };
    assert!(fault("").contains("it is a folder"));
    assert!(fault("no/a").contains("folder does not exist"));
    let path = folder.path().join("kept");
    save(&path, "old").unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(fault("kept").contains("read-only"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
}

#[cfg(unix)]
#[test]
fn links_permissions_and_pipes_survive() {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [real, link, pipe] = ["real", "link", "pipe"].map(|name| folder.path().join(name));
    symlink("real", &link).unwrap();
    save(&link, "old").unwrap();
    fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    save(&link, "new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "new");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);

    assert!(
        std::process::Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    std::thread::scope(|scope| {
        scope.spawn(|| save(&pipe, "through").unwrap());
        assert_eq!(fs::read_to_string(&pipe).unwrap(), "through");
    });
    assert!(pipe.metadata().unwrap().file_type().is_fifo());
}
