//! Lists `library/` for the crate to embed, so that adding an instrument is adding a file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let mut rows = Vec::new();
    for entry in fs::read_dir("library")? {
        if let Some(name) = entry?.file_name().to_string_lossy().strip_suffix(".toml") {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/library/{name}.toml\")");
            rows.push(format!("({name:?}, include_str!({path}))"));
        }
    }
    rows.sort();
    let out = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(
        Path::new(&out).join("library.rs"),
        format!("&[{}]", rows.join(",\n")),
    )
}
