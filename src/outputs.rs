//! The files that a command is about to write.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use cymatic_audio::{check_output, is_pipe};
use cymatic_files::{AtomicFile, Error};

use crate::arguments::DepthArgs;

/// An output if it was asked for, and what it is to hold.
pub(crate) type Output<'a> = (Option<&'a PathBuf>, Content);

#[derive(Clone, Copy)]
pub(crate) enum Content {
    Sound(DepthArgs),
    /// Anything else, with the extensions that suit it.
    Other(&'static [&'static str]),
}

pub(crate) const PLOT: Content = Content::Other(&["png"]);

/// Extensions that promise a kind of file. Any other may name any output but sound.
const KINDS: [&str; 21] = [
    "aif", "aiff", "flac", "glb", "gltf", "jpeg", "jpg", "kbm", "m4a", "md", "mid", "midi", "mp3",
    "ogg", "opus", "pdf", "png", "scl", "svg", "toml", "wav",
];

/// Refuses, before any work is done, an output that cannot be written, is named as another kind of
/// file, or would replace another output or one of the `sources`.
pub(crate) fn check(outputs: &[Output], sources: &[PathBuf]) -> anyhow::Result<()> {
    let mut taken = Vec::new();
    for &(output, content) in outputs {
        let Some(output) = output else { continue };
        let (name, place) = (output.display(), place(output));
        ensure!(
            output.as_os_str() == "-" || sources.iter().all(|source| self::place(source) != place),
            "{name} is being read; choose another name for the output"
        );
        ensure!(
            !taken.contains(&place),
            "{name} is named for two outputs, which need different names"
        );
        match content {
            Content::Sound(depth) => _ = check_output(output, depth.bits)?,
            Content::Other(kinds) => check_extension(output, kinds)?,
        }
        // To open a pipe and close it again would end it for its reader.
        if !is_pipe(output) {
            AtomicFile::create(output).map_err(|error| Error::io(output, "write", &error))?;
        }
        taken.push(place);
    }
    Ok(())
}

fn check_extension(output: &Path, kinds: &[&str]) -> anyhow::Result<()> {
    let kind = output
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    ensure!(
        kinds.contains(&&*kind) || !KINDS.contains(&&*kind),
        "{} would not be a .{kind} file; name it .{}",
        output.display(),
        kinds.join(" or .")
    );
    Ok(())
}

/// Refuses a flag that needs the sound to be kept in a file, if it goes to a pipe.
pub(crate) fn check_kept(sound: &Path, flag: &str, is_given: bool) -> anyhow::Result<()> {
    ensure!(
        !(is_given && is_pipe(sound)),
        "{flag} needs -o to name a file, and not a pipe"
    );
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
