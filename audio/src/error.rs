//! What can go wrong with a sound file or a device.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A failure, in words for the user.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: String,
    },
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: String,
    },
    /// No device plays. Each line gives a host and its reason.
    #[error("no sound device can be opened:\n  {}", .0.join("\n  "))]
    NoDevice(Vec<String>),
    /// An option cannot be met.
    #[error("{0}")]
    Option(String),
    /// The caller stopped a render.
    #[error("stopped; nothing was written")]
    Cancelled,
    /// The program that was reading the sound from a pipe has had enough.
    #[error("the program that was reading the sound has stopped")]
    PipeClosed,
}

impl Error {
    pub(crate) fn read(path: &Path, cause: impl Display) -> Self {
        Self::Read {
            path: path.into(),
            cause: cause.to_string(),
        }
    }

    /// A failure to write to what may be a pipe.
    pub(crate) fn output(path: &Path, cause: io::Error) -> Self {
        match cymatic_files::is_closed_pipe(&cause) {
            true => Self::PipeClosed,
            false => Self::write(path, cause),
        }
    }

    pub(crate) fn write(path: &Path, cause: impl Display) -> Self {
        Self::Write {
            path: path.into(),
            cause: cause.to_string(),
        }
    }
}
