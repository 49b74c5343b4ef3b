//! Changes to a session's document, which its sound follows.

use std::path::Path;

use cymatic_lattice::{Edit, Instrument, Score};

use super::Session;
use crate::history::History;
use crate::{Document, Error};

impl Session {
    /// What is open.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// With every edit so far.
    pub fn instrument(&self) -> &Instrument {
        &self.document.instrument
    }

    /// Opens another document, with nothing to undo, and then plays a score on it.
    pub fn open(&mut self, document: Document, then: Score) {
        (self.document, self.history) = (document, History::default());
        self.restart(then);
    }

    /// Plays a score on another instrument, and leaves the document as it is. An edit or a
    /// [`restart`](Self::restart) brings the document's own sound back.
    pub fn audition(&mut self, other: &Document, score: Score) {
        self.sound_folder = None;
        self.replace_sound(other.instrument.clone(), other.folder(), score);
    }

    /// Has the document's instrument, at rest, take over from whatever sounds and play a score.
    pub fn restart(&mut self, then: Score) {
        let folder = self.document.folder();
        self.replace_sound(self.instrument().clone(), folder, then);
        self.sound_folder = Some(folder.into());
    }

    /// Makes an edit. See [`change`](Self::change).
    pub fn edit(&mut self, edit: Edit) -> Result<(), cymatic_lattice::Error> {
        self.change(|instrument| instrument.apply(edit))
    }

    /// Makes any change, unless it fails or the result fails its check. All the changes up to the
    /// next [`end_step`](Self::end_step) are undone together.
    ///
    /// It returns at once, and the sound follows with its motion carried over. If the engine cannot
    /// be built, the old one plays on, with a [`Notice::Refused`](crate::Notice::Refused).
    pub fn change(
        &mut self,
        make: impl FnOnce(&mut Instrument) -> Result<(), cymatic_lattice::Error>,
    ) -> Result<(), cymatic_lattice::Error> {
        let mut next = self.instrument().clone();
        make(&mut next)?;
        next.check()?;
        self.set(next);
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

    /// Writes in the document where events have left the macros. A score's movements are left out.
    pub fn keep_macros(&mut self) {
        let mut next = self.instrument().clone();
        for part in next
            .macros
            .iter_mut()
            .filter(|_| self.sound_folder.is_some())
        {
            if let Some(position) = self.shared.sender.take_position(part) {
                // Rounded, so that the file stays readable.
                let position = (position.clamp(0.0, 1.0) * 1e6).round() / 1e6;
                part.position = Some(position).filter(|it| (it - part.value).abs() > 1e-6);
            }
        }
        self.set(next);
    }

    /// Saves atomically, macros and comments included, to a file that is the document's from then on.
    /// In another folder, it names its sound files by their whole paths.
    pub fn save(&mut self, path: &Path) -> Result<(), Error> {
        self.keep_macros();
        let moved = self.document.moved_to(path);
        self.document.save(path, &moved)?;
        self.set(moved);
        Ok(())
    }

    /// Reads the document's file again, and says whether it now describes another instrument. The
    /// open one stays until [`revert`](Self::revert).
    pub fn reread(&mut self) -> Result<bool, Error> {
        Ok(self.document.reread()?)
    }

    /// Goes back to what the file describes, as a step that can be undone.
    pub fn revert(&mut self) {
        self.end_step();
        self.set(self.document.in_file().clone());
        self.end_step();
    }

    fn set(&mut self, next: Instrument) {
        if next != *self.instrument() {
            let before = std::mem::replace(&mut self.document.instrument, next);
            self.follow(&before);
            self.history.record(before);
        }
    }

    fn travel(&mut self, step: fn(&mut History<Instrument>, &mut Instrument) -> bool) {
        let before = self.instrument().clone();
        if step(&mut self.history, &mut self.document.instrument) {
            self.follow(&before);
        }
    }

    /// Brings the sound up to date with a change.
    fn follow(&mut self, before: &Instrument) {
        let instrument = self.instrument();
        // A save may have moved the folder that sound files are named from.
        let names_sounds =
            (instrument.sound_files()).any(|(file, _)| Path::new(file).is_relative());
        let folder = self.sound_folder.as_deref();
        if folder.is_none_or(|folder| names_sounds && folder != self.document.folder()) {
            return self.restart(Score::default());
        }
        for part in &instrument.macros {
            let mut earlier = before.macros.iter().filter(|old| old.name == part.name);
            if earlier.any(|old| old.position != part.position) {
                self.shared.sender.place(part);
            }
        }
        self.update_sound(instrument.clone());
    }
}
