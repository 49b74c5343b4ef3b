//! The sound files that an instrument names, held so that a project does not depend on them.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use cymatic_live::{Document, Session};

use super::SavedSound;
use crate::Failure;

/// The largest file that goes into a project.
const MOST_MEGABYTES: u64 = 256;

/// Every file that has been named, since an undo may name it again.
#[derive(Default)]
pub(crate) struct Sounds(HashMap<PathBuf, Held>);

struct Held {
    /// The file's length and time when it was read.
    stamp: (u64, Option<SystemTime>),
    /// None if it could not be.
    bytes: Option<Arc<Vec<u8>>>,
}

impl Sounds {
    /// Reads those that are new or have changed. Returns the faults of those that cannot be held.
    pub(crate) fn keep(&mut self, document: &Document) -> Vec<String> {
        let mut faults = Vec::new();
        for name in names(document) {
            let path = cymatic_files::resolve(document.folder(), name);
            let Ok(stamp) = path.metadata().map(|it| (it.len(), it.modified().ok())) else {
                continue;
            };
            let key = document.folder().join(name);
            if self.0.get(&key).is_none_or(|held| held.stamp != stamp) {
                let bytes = cymatic_files::read_bytes(&path, MOST_MEGABYTES);
                let bytes = bytes.map(Arc::new).map_err(|error| {
                    faults.push(format!("The project will not hold this sound. {error}"))
                });
                self.0.insert(
                    key,
                    Held {
                        stamp,
                        bytes: bytes.ok(),
                    },
                );
            }
        }
        faults
    }

    pub(crate) fn named_by(&self, document: &Document) -> Vec<SavedSound> {
        let saved = |name: &str| {
            let bytes = self.0.get(&document.folder().join(name))?.bytes.clone()?;
            let (name, length) = (name.into(), bytes.len());
            Some(SavedSound {
                name,
                length,
                bytes,
            })
        };
        names(document).into_iter().filter_map(saved).collect()
    }

    /// Writes a project's sounds to files, and has the document name those.
    pub(crate) fn unpack(document: Document, sounds: &[SavedSound]) -> Result<Document, Failure> {
        let mut paths = HashMap::new();
        for SavedSound { name, bytes, .. } in sounds {
            paths.insert(name.as_str(), set_aside("project-sounds", name, bytes)?);
        }
        Ok(document.with_sounds_at(|name| paths.get(name).cloned()))
    }

    /// Stands in for files that have gone since they were read. Returns the fault if it cannot.
    pub(crate) fn mend(&self, session: &mut Session) -> Option<String> {
        let document = session.document();
        let mut gone = self.named_by(document);
        gone.retain(|sound| !cymatic_files::resolve(document.folder(), &sound.name).exists());
        if gone.is_empty() {
            return None;
        }
        let mended = Self::unpack(document.clone(), &gone).and_then(|mended| {
            Ok(session.change(|instrument| {
                instrument.clone_from(mended.instrument());
                Ok(())
            })?)
        });
        mended.err().map(|error| error.to_string())
    }
}

fn names(document: &Document) -> BTreeSet<&str> {
    let files = document.instrument().sound_files();
    files.map(|(name, _)| name).collect()
}

/// Writes bytes to a folder of Cymatic's own, or else a temporary one. The same bytes get the same
/// place, and of `name` only a plain last part is used.
pub(crate) fn set_aside(folder: &str, name: &str, bytes: &[u8]) -> Result<PathBuf, Failure> {
    let last = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let plain = |letter: char| letter.is_alphanumeric() || " ._-".contains(letter);
    let name = last.replace(|letter| !plain(letter), "_");
    let name = Some(name.trim_matches(['.', ' '])).filter(|name| !name.is_empty());
    let write = |home: &Path| {
        let own = format!("{:08x}-{}", crc32fast::hash(bytes), bytes.len());
        let folder = std::path::absolute(home.join(folder).join(own))?;
        let path = folder.join(name.unwrap_or("sound"));
        if std::fs::read(&path).ok().as_deref() != Some(bytes) {
            std::fs::create_dir_all(folder)?;
            cymatic_files::save(&path, bytes)?;
        }
        Ok(path)
    };
    write(&cymatic_files::folders::data()).or_else(|_| write(&std::env::temp_dir().join("cymatic")))
}
