//! A file that takes the place of another only once it is whole.

use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub(crate) struct AtomicFile(tempfile::NamedTempFile, PathBuf);

impl AtomicFile {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        Ok(Self(
            tempfile::NamedTempFile::new_in(folder.unwrap_or(Path::new(".")))?,
            path.into(),
        ))
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        if self.1.metadata().is_ok_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a plain file"));
        }
        Ok(self.0.persist(self.1).map(drop)?)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
