//! A copy of unsaved work, which outlives a crash.
//!
//! Each window has `NAME.toml`, and holds a lock on `NAME.lock`, which names the file that the work
//! belongs in. The system lets go of the lock however the process ends, so a copy whose lock is
//! free has been left behind.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use super::Failure;
use crate::widgets;

/// One copy, which no other window will touch while this lasts.
pub(super) struct Recovery {
    path: PathBuf,
    /// The whole path of the file that the work belongs in.
    origin: Option<PathBuf>,
    lock: Option<File>,
}

/// What has come of offering a copy back.
pub(super) enum Offer {
    /// This one is still on offer.
    Waiting(Recovery),
    Accepted(Recovery),
    Declined,
}

impl Recovery {
    /// Touches no file until there is something to keep.
    pub(super) fn new(folder: &Path) -> Self {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        Self::at(folder.join(format!("{now}-{}.toml", std::process::id())))
    }

    fn at(path: PathBuf) -> Self {
        Self {
            path,
            origin: None,
            lock: None,
        }
    }

    /// The newest copy that no running window owns.
    pub(super) fn left_behind(folder: &Path) -> Option<Self> {
        let paths = fs::read_dir(folder)
            .ok()?
            .flatten()
            .map(|entry| entry.path());
        let mut paths =
            Vec::from_iter(paths.filter(|path| path.extension() == Some("toml".as_ref())));
        paths.sort();
        paths.into_iter().rev().find_map(|path| {
            let (mut copy, mut origin) = (Self::at(path), String::new());
            copy.lock().ok()?.read_to_string(&mut origin).ok();
            copy.origin = (!origin.is_empty()).then(|| origin.into());
            Some(copy)
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn origin(&self) -> Option<&Path> {
        self.origin.as_deref()
    }

    /// Whether that file has been written since the copy was.
    pub(super) fn is_outdated(&self) -> bool {
        let written = |path: &Path| path.metadata().ok()?.modified().ok();
        self.origin().and_then(written) > written(&self.path)
    }

    /// Has `save` write the work to the copy.
    pub(super) fn keep(
        &mut self,
        origin: Option<&Path>,
        save: impl FnOnce(&Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.origin = origin.and_then(|path| std::path::absolute(path).ok());
        self.note_origin()
            .map_err(|error| cymatic_files::Error::io(&self.path, "save", &error))?;
        save(&self.path)
    }

    /// Removes the copy, once the work is saved or given up.
    pub(super) fn discard(&mut self) {
        if let Some(lock) = self.lock.take() {
            let _ = fs::remove_file(&self.path);
            drop(lock);
            let _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }

    /// Asks whether to take it back. Discarding it brings up the next.
    pub(super) fn offer(mut self, context: &egui::Context) -> Offer {
        let work = match self.origin() {
            Some(origin) => format!("your changes to {} were", origin.display()),
            None => "your new work was".into(),
        };
        let detail = format!("Cymatic was stopped before {work} saved.");
        let answers = [
            ("Recover", Some(true)),
            ("Discard", Some(false)),
            ("Later", None),
        ];
        match widgets::question(context, "Recover unsaved work?", &detail, &answers) {
            None => Offer::Waiting(self),
            Some(Some(true)) => Offer::Accepted(self),
            Some(Some(false)) => {
                self.discard();
                Self::left_behind(self.folder()).map_or(Offer::Declined, Offer::Waiting)
            }
            Some(None) => Offer::Declined,
        }
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn note_origin(&mut self) -> io::Result<()> {
        let origin = self.origin.clone().unwrap_or_default();
        let (origin, file) = (origin.to_string_lossy(), self.lock()?);
        file.rewind()?;
        file.write_all(origin.as_bytes())?;
        file.set_len(origin.len() as u64)
    }

    fn lock(&mut self) -> io::Result<&mut File> {
        let file = match self.lock.take() {
            Some(file) => file,
            None => {
                fs::create_dir_all(self.folder())?;
                let mut options = File::options();
                options.read(true).write(true).create(true).truncate(false);
                let file = options.open(self.path.with_extension("lock"))?;
                file.try_lock()?;
                file
            }
        };
        Ok(self.lock.insert(file))
    }
}
