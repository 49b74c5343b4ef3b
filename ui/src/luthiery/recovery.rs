//! A copy of unsaved work, which outlives a crash.
//!
//! Each window has `NAME.toml` and holds a lock on `NAME.lock`. The system lets go of the lock
//! however the process ends, so a copy whose lock is free has been left behind.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

/// Begins a copy's first line, which names the file that the work belongs in.
const HEADER: &str = "# Unsaved changes to: ";

/// One copy, which no other window will touch while this lasts.
pub(super) struct Recovery {
    path: PathBuf,
    lock: Option<File>,
}

impl Recovery {
    /// Touches no file until there is something to keep.
    pub(super) fn new(folder: &Path) -> Self {
        let now = SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .unwrap_or_default();
        let name = format!("{}-{}.toml", now.as_micros(), std::process::id());
        Self {
            path: folder.join(name),
            lock: None,
        }
    }

    /// The newest copy that no running window owns.
    pub(super) fn left_behind(folder: &Path) -> Option<Self> {
        let entries = fs::read_dir(folder)
            .ok()?
            .flatten()
            .map(|entry| entry.path());
        let mut paths =
            Vec::from_iter(entries.filter(|path| path.extension() == Some("toml".as_ref())));
        paths.sort();
        paths.into_iter().rev().find_map(|path| {
            let lock = Some(lock(&path).ok()?);
            Some(Self { path, lock })
        })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn keep(
        &mut self,
        origin: Option<&Path>,
        text: &str,
    ) -> Result<(), cymatic_files::Error> {
        if self.lock.is_none() {
            let folder = self.path.parent().unwrap_or(&self.path);
            let locked = fs::create_dir_all(folder).and_then(|()| lock(&self.path));
            let fail = |error| cymatic_files::Error::io(&self.path, "save", &error);
            self.lock = Some(locked.map_err(fail)?);
        }
        let origin = origin
            .map(|path| path.display().to_string())
            .unwrap_or_default();
        let origin = origin.replace(char::is_control, " ");
        cymatic_files::save(&self.path, format!("{HEADER}{origin}\n{text}"))
    }

    /// The file that the work belongs in, if it has one, and the work.
    pub(super) fn read(&self) -> io::Result<(Option<PathBuf>, String)> {
        let whole = fs::read_to_string(&self.path)?;
        let parts = whole
            .strip_prefix(HEADER)
            .and_then(|rest| rest.split_once('\n'));
        let (origin, text) = parts.unwrap_or(("", &whole));
        Ok(((!origin.is_empty()).then(|| origin.into()), text.into()))
    }

    /// Removes the copy, once the work is saved or given up.
    pub(super) fn discard(&mut self) {
        if let Some(lock) = self.lock.take() {
            let _ = fs::remove_file(&self.path);
            drop(lock);
            let _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }
}

fn lock(copy: &Path) -> io::Result<File> {
    let file = File::create(copy.with_extension("lock"))?;
    file.try_lock()?;
    Ok(file)
}
