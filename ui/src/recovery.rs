//! A copy of unsaved work, which outlives a crash.
//!
//! Each window has `NAME.toml`, and holds a lock on `NAME.lock`, which names the file that the work
//! belongs in. The system lets go of the lock however the process ends, so a copy whose lock is
//! free has been left behind.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use crate::widgets::{self, Notices};

/// One copy, which no other window will touch while this lasts.
pub(crate) struct Recovery {
    path: PathBuf,
    /// The whole path of the file that the work belongs in.
    origin: Option<PathBuf>,
    lock: Option<File>,
    /// Whether the last attempt to keep the work failed, which has been said.
    is_failing: bool,
}

/// What has come of offering a copy back.
pub(crate) enum Offer {
    /// This one is still on offer.
    Waiting(Recovery),
    Accepted(Recovery),
    Declined,
}

impl Recovery {
    /// Touches no file until there is something to keep.
    pub(crate) fn new(folder: &Path) -> Self {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        Self::at(folder.join(format!("{now}-{}.toml", std::process::id())))
    }

    fn at(path: PathBuf) -> Self {
        Self {
            path,
            origin: None,
            lock: None,
            is_failing: false,
        }
    }

    /// The newest copy that no running window owns.
    pub(crate) fn left_behind(folder: &Path) -> Option<Self> {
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

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn origin(&self) -> Option<&Path> {
        self.origin.as_deref()
    }

    /// Has `save` write the work to the copy, and returns whether it could. Of a run of failures,
    /// only the first is reported.
    pub(crate) fn keep<E: Display + From<cymatic_files::Error>>(
        &mut self,
        origin: Option<&Path>,
        notices: &mut Notices,
        save: impl FnOnce(&Path) -> Result<(), E>,
    ) -> bool {
        self.origin = origin.and_then(|path| std::path::absolute(path).ok());
        let kept = match self.note_origin() {
            Ok(()) => save(&self.path),
            Err(error) => Err(cymatic_files::Error::io(&self.path, "save", &error).into()),
        };
        let was_failing = std::mem::replace(&mut self.is_failing, kept.is_err());
        if !was_failing && let Err(error) = kept {
            notices.error(format!("Unsaved work would not outlive a crash: {error}"));
        }
        !self.is_failing
    }

    /// Removes the copy, once the work is saved or given up.
    pub(crate) fn discard(&mut self) {
        self.is_failing = false;
        if let Some(lock) = self.lock.take() {
            let _ = fs::remove_file(&self.path);
            drop(lock);
            let _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }

    /// Asks whether to take it back. Discarding it brings up the next.
    pub(crate) fn offer(mut self, context: &egui::Context) -> Offer {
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

    fn folder(&self) -> &Path {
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
