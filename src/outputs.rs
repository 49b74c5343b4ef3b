//! The files that a command is about to write.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use cymatic_files::{AtomicFile, Error};

/// An output if it was asked for, and the extensions that suit it.
pub(crate) type Output<'a> = (Option<&'a PathBuf>, &'static [&'static str]);

pub(crate) const WAV: &[&str] = &["wav"];
pub(crate) const PLOT: &[&str] = &["png"];

/// Extensions that promise a kind of file. Any other may name any output.
const KINDS: [&str; 21] = [
    "aif", "aiff", "flac", "glb", "gltf", "jpeg", "jpg", "kbm", "m4a", "md", "mid", "midi", "mp3",
    "ogg", "opus", "pdf", "png", "scl", "svg", "toml", "wav",
];

/// Refuses, before any work is done, an output that cannot be written, is named as another kind of
/// file, or would replace another output or one of the `sources`.
pub(crate) fn check(outputs: &[Output], sources: &[PathBuf]) -> anyhow::Result<()> {
    let mut taken = Vec::new();
    for &(output, kinds) in outputs {
        let Some(output) = output else { continue };
        let (name, place) = (output.display(), place(output));
        ensure!(
            sources.iter().all(|source| self::place(source) != place),
            "{name} is being read; choose another name for the output"
        );
        ensure!(
            !taken.contains(&place),
            "{name} is named for two outputs, which need different names"
        );
        let kind = output
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        ensure!(
            kinds.contains(&&*kind) || !KINDS.contains(&&*kind),
            "{name} would not be a .{kind} file; name it .{}",
            kinds.join(" or .")
        );
        AtomicFile::create(output).map_err(|error| Error::io(output, "write", &error))?;
        taken.push(place);
    }
    Ok(())
}

/// The same for all paths to one file, whether or not it exists yet.
fn place(path: &Path) -> PathBuf {
    let in_folder = || {
        let folder = Path::new(".").join(path.parent()?).canonicalize().ok()?;
        Some(folder.join(path.file_name()?))
    };
    path.canonicalize()
        .ok()
        .or_else(in_folder)
        .unwrap_or(path.into())
}
