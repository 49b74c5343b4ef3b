//! Lists `library/` for the crate to embed, so that adding an instrument is adding a file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let mut rows = Vec::new();
    for folder in fs::read_dir("library")?
        .flatten()
        .filter(|entry| entry.path().is_dir())
    {
        let family = folder.file_name().to_string_lossy().into_owned();
        for file in fs::read_dir(folder.path())? {
            if let Some(name) = file?.file_name().to_string_lossy().strip_suffix(".toml") {
                let path = format!("/library/{family}/{name}.toml");
                let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
                rows.push(format!("({name:?}, {family:?}, {text})"));
            }
        }
    }
    rows.sort();
    let out = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(
        Path::new(&out).join("library.rs"),
        format!("&[{}]", rows.join(",\n")),
    )
}
