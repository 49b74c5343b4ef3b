//! Notices when another program writes a file.

use std::hash::{DefaultHasher, Hasher};
use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

/// More than any file that can be opened.
const MOST_BYTES: u64 = 64 << 20;

/// When a file was written, and its length.
type Stamp = (Option<SystemTime>, u64);

/// What was last seen of a file. At first nothing was, so the first look finds a change.
#[derive(Default)]
pub(super) struct Watch {
    stamp: Option<Stamp>,
    hash: Option<u64>,
    pub(super) is_gone: bool,
}

impl Watch {
    /// Whether the file has been written or removed since the last look.
    pub(super) fn is_behind(&self, path: &Path) -> bool {
        stamp(path) != self.stamp
    }

    /// Whether the file is there, with other contents than at the last look.
    ///
    /// Some disks keep times to two seconds, and some programs put the old time back. So only a
    /// look that `is_thorough`, and reads the file regardless, is sure.
    pub(super) fn has_changed(&mut self, path: &Path, is_thorough: bool) -> bool {
        let stamp = stamp(path);
        self.is_gone = stamp.is_none();
        let is_as_stamped = std::mem::replace(&mut self.stamp, stamp) == stamp;
        // An editor may remove a file for a moment as it saves.
        if self.is_gone || (is_as_stamped && !is_thorough) {
            return false;
        }
        let (mut bytes, mut hasher) = (Vec::new(), DefaultHasher::new());
        // If it cannot be read, opening it says why.
        let _ = std::fs::File::open(path).map(|file| file.take(MOST_BYTES).read_to_end(&mut bytes));
        hasher.write(&bytes);
        self.hash.replace(hasher.finish()) != self.hash
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|found| found.is_file())?;
    Some((metadata.modified().ok(), metadata.len()))
}
