//! Files that take the place of another only once they are whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// Saves a whole file through an [`AtomicFile`].
pub fn save(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    let write = || {
        let mut file = AtomicFile::create(&path)?;
        file.write_all(bytes.as_ref())?;
        file.commit()
    };
    write().map_err(|error| Error::io(&path, "save", &error))
}

/// A file that is written beside its path, and renamed onto it by [`commit`](Self::commit).
///
/// Until then the old file is untouched, and dropping this leaves no trace. The old file's
/// permissions carry over, a symbolic link is followed, and a device or a pipe is written to,
/// never replaced. Writes are not buffered.
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    draft: Option<TempPath>,
    target: PathBuf,
}

impl AtomicFile {
    /// Starts a file. A missing folder or a read-only file is refused here, before any work is done.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return refuse(ErrorKind::IsADirectory, "it is a folder"),
            Ok(old) if old.permissions().readonly() => {
                return refuse(ErrorKind::PermissionDenied, "it is read-only");
            }
            Ok(old) => Some(old),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = OpenOptions::new().write(true).open(path)?;
            return Ok(Self {
                file,
                draft: None,
                target: path.into(),
            });
        }
        let target = follow(path);
        if !folder(&target).is_dir() {
            return refuse(ErrorKind::NotFound, "its folder does not exist");
        }
        let (file, draft) = tempfile::Builder::new()
            .prefix(".cymatic-")
            .suffix(".part")
            .make_in(folder(&target), |draft| File::create_new(draft))?
            .into_parts();
        if let Some(old) = old {
            // A file system with no permissions, as on a memory stick, may refuse.
            file.set_permissions(old.permissions()).ok();
        }
        Ok(Self {
            file,
            draft: Some(draft),
            target,
        })
    }

    /// Puts the file in place, once it has reached the disk.
    pub fn commit(self) -> io::Result<()> {
        let Self {
            file,
            draft,
            target,
        } = self;
        let Some(draft) = draft else { return Ok(()) };
        file.sync_all()?;
        drop(file);
        draft.persist(&target)?;
        // Makes the rename outlast a power cut, where the system allows it.
        File::open(folder(&target))
            .and_then(|folder| folder.sync_all())
            .ok();
        Ok(())
    }
}

fn refuse<T>(kind: ErrorKind, reason: &str) -> io::Result<T> {
    Err(io::Error::new(kind, reason))
}

fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn follow(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(folder(link).join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.into()), next);
    chain.take(MOST_LINKS).last().unwrap_or_default()
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
