//! How an instrument is filed.

use std::path::{Path, PathBuf};

use cymatic_instruments::InstrumentFile;
use cymatic_live::{Document, Session};

use super::bench::Bench;
use crate::filing::{Failure, Work};
use crate::widgets::Notices;

impl Work for Bench {
    type Other = Document;
    const EXTENSIONS: &[&str] = &["toml"];

    fn read(path: &Path) -> Result<Document, Failure> {
        Ok(Document::new(InstrumentFile::open(path)?))
    }

    fn read_copy(copy: &Path, origin: Option<&Path>) -> Result<Document, Failure> {
        Ok(Document::recover(copy, origin)?)
    }

    fn change_to(&mut self, other: Document) -> Result<(), Failure> {
        self.open(other);
        Ok(())
    }

    fn title(&self) -> String {
        self.document().title()
    }

    fn path(&self) -> Option<&Path> {
        self.document().path()
    }

    fn dialog_folder(&self) -> PathBuf {
        if self.path().is_some() {
            return Path::new(".").join(self.document().folder());
        }
        // If this fails, the dialog says why.
        let _ = std::fs::create_dir_all(&self.library_folder);
        self.library_folder.clone()
    }

    fn revision(&self) -> u64 {
        self.revision
    }

    fn is_edited(&self) -> bool {
        self.document().is_edited()
    }

    fn save(&mut self, path: &Path) -> Result<(), Failure> {
        Ok(self.with_session(|session| session.save(path))?)
    }

    fn save_copy(&self, path: &Path) -> Result<(), Failure> {
        Ok(cymatic_files::save(path, self.document().text())?)
    }

    fn reread(&mut self) -> Result<bool, Failure> {
        Ok(self.live.session_mut().reread()?)
    }

    fn revert(&mut self) {
        self.with_session(Session::revert);
    }

    fn notices(&mut self) -> &mut Notices {
        &mut self.notices
    }
}
