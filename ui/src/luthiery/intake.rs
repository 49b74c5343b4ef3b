//! Files that are chosen, dropped or opened again: instruments, tunings, scores, sounds and pictures.

use std::path::Path;

use cymatic_audio::SoundReader;
use egui::Context;

use super::Luthiery;
use super::arrangement::Tab;
use super::deck::Deck;
use super::scale::Scale;
use crate::filing::{Failure, Work};
pub(super) use crate::widgets::SOUNDS;
use crate::widgets::{Browsed, Browser, is_among};

pub(super) const TUNINGS: &[&str] = &["scl", "kbm"];
pub(super) const PICTURES: &[&str] = &["svg", "png"];
pub(super) const SCORES: &[&str] = &["mid", "midi", "kar", "rmi", "smf", "txt"];

impl Luthiery {
    /// Asks for a file, starting beside the last one of its kind.
    pub(super) fn pick(&mut self, title: &'static str, extensions: &'static [&'static str]) {
        let recent = self.bench.memory.known().recent.iter().map(Path::new);
        let mut alike = recent.filter(|path| is_among(path, extensions) && path.exists());
        let folder = alike.find_map(Path::parent).map(Path::to_owned);
        // Work that has no file would offer the library's folder, which holds only instruments.
        let is_home = self.bench.path().is_none() && !extensions.contains(&"toml");
        let folder = folder.or(std::env::home_dir().filter(|_| is_home));
        let folder = folder.unwrap_or_else(|| self.bench.dialog_folder());
        self.picks_to_fit = false;
        self.picker = Some(Browser::open(&folder, extensions).titled(title));
    }

    /// Takes what has been picked or dropped in this frame.
    pub(super) fn take_files(&mut self, context: &Context) {
        if let Some(mut picker) = self.picker.take() {
            match picker.show(context) {
                Browsed::Waiting => self.picker = Some(picker),
                Browsed::Chosen(path)
                    if self.bench.setlist.is_some() && is_among(&path, &["toml"]) =>
                {
                    self.bench.add_patch(&self.bench.name_in_setlist(&path))
                }
                Browsed::Chosen(path) if self.picks_to_fit => self.design_from(&path),
                Browsed::Chosen(path) => self.take_file(&path),
                Browsed::Cancelled => {}
            }
        }
        for file in context.input(|input| input.raw.dropped_files.clone()) {
            match self.is_performing {
                true => self.refuse_while_performing(),
                false if self.tab == Tab::Modes && is_among(file.path(), SOUNDS) => {
                    self.design_from(file.path())
                }
                false => self.take_file(file.path()),
            }
        }
    }

    /// Fits a body to a recording or a picture.
    fn design_from(&mut self, path: &Path) {
        if self.bench.setlist.is_some() {
            return self
                .bench
                .notices
                .error("A setlist has no body of its own; open an instrument to shape it.");
        }
        self.bench.notices.move_on();
        self.tab = Tab::Modes;
        self.designer.take_file(&mut self.bench, path);
    }

    /// Opens an instrument or a tuning, plays a score, feeds a sound to an effect, or cuts a body to a picture.
    pub(super) fn take_file(&mut self, path: &Path) {
        if is_among(path, &["toml"]) {
            return self.filing.open_path(&mut self.bench, path);
        }
        if is_among(path, PICTURES) {
            return self.design_from(path);
        }
        self.bench.notices.move_on();
        let taken = match is_among(path, TUNINGS) {
            true => self.take_tuning(path),
            false => self.take_sound_or_score(path),
        };
        match taken {
            Ok(()) => _ = self.bench.memory.note_file(path),
            Err(error) => self.bench.notices.error(error),
        }
    }

    fn take_tuning(&mut self, path: &Path) -> Result<(), Failure> {
        match self.bench.setlist {
            Some(_) => self.bench.tune_preset(path)?,
            None => self.retune(self.bench.scale.with(path)?),
        }
        Ok(())
    }

    /// What is in the file decides which, but a broken sound is not taken for a score.
    fn take_sound_or_score(&mut self, path: &Path) -> Result<(), Failure> {
        let bench = &mut self.bench;
        match SoundReader::open(path) {
            Ok(_) if bench.takes_input() => Ok(self.devices.feed(bench, path)?),
            Ok(_) if bench.setlist.is_some() => {
                Err("To play a sound through a setlist, give it a preset of effects alone.".into())
            }
            Ok(_) => Err(
                "To play a sound through this instrument, first place an audio exciter on it. \
                 To fit the instrument to it, drop it on the Modes panel."
                    .into(),
            ),
            Err(error) if is_among(path, SOUNDS) => Err(error.into()),
            Err(_) => {
                let deck = Deck::open(bench, path, self.channels)?;
                self.deck.insert(deck).play(bench);
                Ok(())
            }
        }
    }

    pub(super) fn retune(&mut self, scale: Scale) {
        if let Some(host) = self.bench.live.host() {
            host.retune(scale.name().map(|name| (name, scale.tuning.clone())));
        }
        self.bench.set_scale(scale);
        self.reread_score();
    }

    /// A score that does not suit the instrument is closed.
    pub(super) fn reread_score(&mut self) {
        let bench = &mut self.bench;
        if let Some(Err(error)) = self.deck.as_mut().map(|deck| deck.reread(bench)) {
            self.deck.take().iter_mut().for_each(|it| it.pause(bench));
            bench.notices.tell(format!("The score is closed: {error}"));
        }
    }
}
