//! What the window remembers from one start to the next.
//!
//! Several windows may share the file. So each change is made to the file as it is then, under a
//! lock, and no window writes back what it read at its start.

mod file;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use cymatic_files::Error;

const MOST_RECENT: usize = 10;

/// The luthiery's devices, size, last instrument, recent files and favourites.
///
/// The default forgets them when it is dropped.
#[derive(Default)]
pub struct Memory {
    known: Remembered,
    /// Why the file could not be read, until that has been said.
    fault: Option<Error>,
    writer: Option<Writer>,
    has_complained: bool,
}

/// What the file holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Remembered {
    /// A whole path, or a name from the library.
    pub(crate) last: Option<String>,
    /// Whole paths, the newest first.
    pub(crate) recent: Vec<String>,
    /// Names from the library.
    pub(crate) favourites: Vec<String>,
    /// In points, when it is neither maximised nor performing.
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) is_maximised: bool,
    pub(crate) host: Option<String>,
    pub(crate) device: Option<String>,
    pub(crate) buffer: Option<u32>,
    /// The device that turning the input on opens.
    pub(crate) input: Option<String>,
    /// In dB.
    pub(crate) volume: f64,
}

type Change = Box<dyn Fn(&mut Remembered) + Send>;

/// Saves on a thread of its own, since a save waits for the disk.
struct Writer {
    changes: Sender<Change>,
    failures: Receiver<Error>,
    thread: JoinHandle<()>,
}

impl Memory {
    /// The user's own: `window.toml` in the settings folder.
    pub fn own() -> Self {
        Self::open(cymatic_files::folders::config().join("window.toml"))
    }

    /// Keeps it in a file, which need not exist. One that cannot be read is never written over.
    pub fn open(path: PathBuf) -> Self {
        let read = file::read(&path).map(|(_, known)| known);
        let ((changes, inbox), (outbox, failures)) = (mpsc::channel::<Change>(), mpsc::channel());
        let thread = thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let batch = Vec::from_iter([first].into_iter().chain(inbox.try_iter()));
                let change = |known: &mut _| batch.iter().for_each(|change| change(known));
                let _ = file::amend(&path, change).map_err(|error| outbox.send(error));
            }
        });
        Self {
            fault: read.as_ref().err().cloned(),
            known: read.unwrap_or_default(),
            writer: Some(Writer {
                changes,
                failures,
                thread,
            }),
            has_complained: false,
        }
    }

    /// The instrument or setlist that was open last: a path, or a name from the library.
    pub fn last(&self) -> Option<&Path> {
        self.known.last.as_deref().map(Path::new)
    }

    pub(crate) fn known(&self) -> &Remembered {
        &self.known
    }

    /// Makes a change here at once, and to the file soon after.
    pub(crate) fn change(&mut self, change: impl Fn(&mut Remembered) + Send + 'static) {
        change(&mut self.known);
        if let Some(writer) = &self.writer {
            let _ = writer.changes.send(Box::new(change));
        }
    }

    /// Puts a file first among the recent ones, and returns its whole path if that can be written.
    pub(crate) fn note_file(&mut self, path: &Path) -> Option<String> {
        let whole = std::path::absolute(path).ok().filter(|it| it.is_file())?;
        let whole = whole.into_os_string().into_string().ok()?;
        let newest = whole.clone();
        self.change(move |known| {
            known.recent.retain(|old| *old != newest);
            known.recent.insert(0, newest.clone());
            known.recent.truncate(MOST_RECENT);
        });
        Some(whole)
    }

    pub(crate) fn set_favourite(&mut self, name: &str, is_favourite: bool) {
        let name = name.to_owned();
        self.change(move |known| {
            known.favourites.retain(|old| *old != name);
            known.favourites.extend(is_favourite.then(|| name.clone()));
        });
    }

    /// Why the file cannot be read or written. It is said once.
    pub(crate) fn take_complaint(&mut self) -> Option<String> {
        let failed = || self.writer.as_ref()?.failures.try_iter().last();
        let error = self.fault.take().or_else(failed)?;
        let is_new = !std::mem::replace(&mut self.has_complained, true);
        is_new.then(|| {
            format!("Settings are not remembered, and their file is left as it is: {error}")
        })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(writer) = self.writer.take() {
            drop(writer.changes);
            let _ = writer.thread.join();
        }
    }
}
