//! The files that a command is about to write.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use cymatic_files::{AtomicFile, Error};

/// Refuses, before any work is done, an output that cannot be written or would replace another
/// output or one of the `sources`.
pub(crate) fn check(outputs: &[Option<&PathBuf>], sources: &[PathBuf]) -> anyhow::Result<()> {
    let mut taken = Vec::new();
    for output in outputs.iter().flatten() {
        let (name, place) = (output.display(), place(output));
        ensure!(
            sources.iter().all(|source| self::place(source) != place),
            "{name} is being read; choose another name for the output"
        );
        ensure!(
            !taken.contains(&place),
            "{name} is named for two outputs, which need different names"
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

/// A path for a WAV file, unless its name promises another kind of sound.
pub(crate) fn wav_path(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    if ["aif", "aiff", "flac", "m4a", "mp3", "ogg", "opus"].contains(&extension.as_str()) {
        return Err("sound is written as WAV, so name it .wav".into());
    }
    Ok(path)
}
