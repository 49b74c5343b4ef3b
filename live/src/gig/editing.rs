//! Changes to a gig's setlist, which its sound follows.

use std::path::Path;

use cymatic_files::Result;
use cymatic_instruments::setlist::{Setlist, SetlistFile};
use cymatic_lattice::midi::Tuning;

use super::Gig;
use super::loader::Job;
use crate::history::History;

impl Gig {
    /// With every edit so far, as a save would write it.
    pub fn file(&self) -> &SetlistFile {
        &self.file
    }

    /// Whether it differs from what was read or saved.
    pub fn is_edited(&self) -> bool {
        self.file.setlist() != self.saved.setlist()
    }

    /// Makes any change, unless the result is past a limit. All the changes up to the next
    /// [`end_step`](Self::end_step) are undone together.
    ///
    /// It returns at once. Only instruments that are new are loaded, and the others ring on.
    pub fn change(&mut self, make: impl FnOnce(&mut Setlist)) -> Result<()> {
        let before = self.file.setlist().clone();
        let mut next = before.clone();
        make(&mut next);
        if next != before {
            self.follow(&next)?;
            self.history.record(before);
        }
        Ok(())
    }

    /// Makes the next change a step of its own.
    pub fn end_step(&mut self) {
        self.history.end_step();
    }

    /// Whether there is a step to undo.
    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    /// Whether there is a step to redo.
    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    /// Goes one step back, if there is one.
    pub fn undo(&mut self) {
        self.travel(History::undo);
    }

    /// Goes one step forward, if there is one.
    pub fn redo(&mut self) {
        self.travel(History::redo);
    }

    /// Saves atomically, with its comments, to a file that is the setlist's from then on.
    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.saved = self.saved.save(path, self.file.setlist())?;
        self.file = self.saved.clone();
        Ok(())
    }

    /// Reads the setlist's file again, and says whether it now describes another setlist. The open
    /// one stays until [`revert`](Self::revert).
    pub fn reread(&mut self) -> Result<bool> {
        let Some(path) = self.saved.path() else {
            return Ok(false);
        };
        let latest = SetlistFile::open(path)?;
        let before = std::mem::replace(&mut self.saved, latest);
        Ok(before.setlist() != self.saved.setlist())
    }

    /// Goes back to what the file describes, as a step that can be undone.
    pub fn revert(&mut self) {
        self.end_step();
        let saved = self.saved.setlist().clone();
        // It was within every limit when it was read.
        let _ = self.change(|setlist| *setlist = saved);
        self.end_step();
    }

    /// Reads its instruments and tunings again, and loads those that have changed.
    pub fn reload(&self) {
        self.ask(Job::Reload((self.file.clone(), self.tuning.clone()).into()));
    }

    /// See [`Lineup::set_tuning`](super::Lineup::set_tuning).
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.tuning = tuning;
        self.reload();
    }

    fn follow(&mut self, setlist: &Setlist) -> Result<()> {
        self.file = self.saved.revised(setlist)?;
        self.reload();
        Ok(())
    }

    fn travel(&mut self, step: fn(&mut History<Setlist>, &mut Setlist) -> bool) {
        let mut setlist = self.file.setlist().clone();
        if step(&mut self.history, &mut setlist) {
            // It has been accepted before.
            let _ = self.follow(&setlist);
        }
    }
}
