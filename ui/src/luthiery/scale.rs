//! The tuning that keys, scores and demos are played in.

use std::path::{Path, PathBuf};

use cymatic_instruments::scala;
use cymatic_lattice::midi::Tuning;

/// The default is equal temperament.
#[derive(Default)]
pub(super) struct Scale {
    pub(super) tuning: Tuning,
    /// Its Scala file.
    pub(super) path: Option<PathBuf>,
    name: Option<String>,
}

impl Scale {
    pub(super) fn read(scale: &Path, keymap: Option<&Path>) -> cymatic_files::Result<Self> {
        Ok(Self {
            tuning: scala::read(scale, keymap)?,
            path: Some(scale.into()),
            name: scale.file_stem().map(|stem| stem.to_string_lossy().into()),
        })
    }

    /// One that a project has kept, with no file.
    pub(super) fn kept((name, tuning): (String, Tuning)) -> Self {
        Self {
            tuning,
            path: None,
            name: Some(name),
        }
    }

    /// Another scale or, for a keyboard mapping, this one laid out by it.
    pub(super) fn with(&self, file: &Path) -> cymatic_files::Result<Self> {
        match &self.path {
            _ if !is_keymap(file) => Self::read(file, None),
            Some(scale) => Self::read(scale, Some(file)),
            None => Err(lacks_scale(file)),
        }
    }

    pub(super) fn name(&self) -> Option<String> {
        self.name.clone()
    }
}

pub(super) fn is_keymap(file: &Path) -> bool {
    (file.extension()).is_some_and(|kind| kind.eq_ignore_ascii_case("kbm"))
}

pub(super) fn lacks_scale(keymap: &Path) -> cymatic_files::Error {
    cymatic_files::Error::new(
        keymap,
        "it is a keyboard mapping; open a scale (.scl) first",
    )
}
