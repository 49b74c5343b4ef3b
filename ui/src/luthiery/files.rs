//! How an instrument is filed.

use std::path::{Path, PathBuf};

use cymatic_files::Text;
use cymatic_instruments::InstrumentFile;

use super::bench::Bench;
use super::document::Document;
use crate::filing::{Failure, Work};
use crate::widgets::Notices;

/// The largest copy that is read back, which is far more than a save allows.
const MOST_MEGABYTES: u64 = 256;

impl Work for Bench {
    type Other = Document;
    const EXTENSIONS: &[&str] = &["toml"];

    fn read(path: &Path) -> Result<Document, Failure> {
        Ok(Document::new(InstrumentFile::open(path)?))
    }

    fn read_copy(copy: &Path, origin: Option<&Path>) -> Result<Document, Failure> {
        let work = InstrumentFile::parse(Text::read(copy, MOST_MEGABYTES)?)?;
        Ok(Document::recovered(work, origin))
    }

    fn change_to(&mut self, other: Document) -> Result<(), Failure> {
        self.open(other);
        Ok(())
    }

    fn title(&self) -> String {
        self.document.title()
    }

    fn path(&self) -> Option<&Path> {
        self.document.path()
    }

    fn dialog_folder(&self) -> PathBuf {
        if self.path().is_some() {
            return Path::new(".").join(self.document.folder());
        }
        // If this fails, the dialog says why.
        let _ = std::fs::create_dir_all(&self.library_folder);
        self.library_folder.clone()
    }

    fn revision(&self) -> u64 {
        self.revision
    }

    fn is_edited(&self) -> bool {
        self.document.is_edited()
    }

    fn save(&mut self, path: &Path) -> Result<(), Failure> {
        self.keep_macros();
        let moved = self.document.moved_to(path);
        self.document.save(path, &moved)?;
        self.set(moved);
        Ok(())
    }

    fn save_copy(&self, path: &Path) -> Result<(), Failure> {
        Ok(cymatic_files::save(path, self.document.text())?)
    }

    fn reread(&mut self) -> Result<bool, Failure> {
        Ok(self.document.reread()?)
    }

    fn revert(&mut self) {
        self.history.end_gesture();
        self.set(self.document.in_file().clone());
    }

    fn notices(&mut self) -> &mut Notices {
        &mut self.notices
    }
}
