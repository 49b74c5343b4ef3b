//! Files that one file names.

use cymatic_files::resolve;

#[test]
fn a_name_typed_on_windows_finds_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::create_dir(folder.join("Sounds")).unwrap();
    std::fs::write(folder.join("Sounds/bell.wav"), "ring").unwrap();
    for name in ["Sounds/bell.wav", "Sounds\\bell.wav", ".\\SOUNDS\\Bell.WAV"] {
        assert_eq!(std::fs::read(resolve(folder, name)).unwrap(), b"ring");
    }
    assert_eq!(
        resolve(folder, "sounds/gong.wav"),
        folder.join("sounds/gong.wav")
    );
}
