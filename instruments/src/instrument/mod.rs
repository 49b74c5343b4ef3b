//! The instrument file.

mod maps;
mod read;
mod words;
mod write;

use std::path::{Path, PathBuf};

use cymatic_files::{Error, Result, Text, toml};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{self as lattice, Edit, Instrument, Place, Score};

pub use self::read::mapping as read_mapping;
pub use self::write::mapping as write_mapping;
use crate::score;
use crate::source::Source;
pub(crate) use read::key;

/// The newest `format` that is read, and the one that is written.
const FORMAT: u32 = 1;

/// An instrument, with the text that it was read from. The default is a blank one.
#[derive(Clone, Debug, Default)]
pub struct InstrumentFile {
    instrument: Instrument,
    source: Source,
}

impl InstrumentFile {
    /// Reads and [checks](Instrument::check) a file. An unfinished instrument passes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of(Source::read(path.as_ref())?)
    }

    /// Like [`open`](Self::open), for text that is in memory.
    pub fn parse(text: Text) -> Result<Self> {
        Self::of(Source::in_memory(text))
    }

    pub(crate) fn of(source: Source) -> Result<Self> {
        let instrument = describe(&source.text).map_err(|error| match source.is_setlist() {
            true => source.error(
                &[],
                "preset",
                "this is a setlist, and an instrument is needed",
            ),
            false => error,
        })?;
        let file = Self { instrument, source };
        file.instrument
            .check()
            .and_then(|()| file.instrument.check_expression())
            .map_err(|error| file.locate(&error))?;
        Ok(file)
    }

    /// What the file describes.
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// Where the file is. A built-in instrument has no path.
    pub fn path(&self) -> Option<&Path> {
        self.source.path()
    }

    /// The path of a sound file that an exciter names, which is relative to this file's folder.
    pub fn resolve(&self, sound: &str) -> PathBuf {
        cymatic_files::resolve(self.source.folder(), sound)
    }

    /// What to play when there is no score: the `demo` phrase, or else [`Score::opening`].
    pub fn demo(&self, tuning: &Tuning) -> Result<Score> {
        let Instrument {
            demo,
            keyboard,
            mappings,
            tools,
            ..
        } = &self.instrument;
        if demo.trim().is_empty() {
            return Ok(
                match keyboard.is_some() || !mappings.is_empty() || !tools.is_empty() {
                    true => score::improvise(&self.instrument, tuning),
                    false => Score::opening(),
                },
            );
        }
        self.source.demo(demo, &self.instrument, tuning)
    }

    /// Gives a fault that the lattice found its line in this file.
    pub fn locate(&self, error: &lattice::Error) -> Error {
        let steps: &[_] = match error.place {
            Place::Body(i) => &[("body", i)],
            Place::Region(body, i) => &[("body", body), ("cells", i)],
            Place::Join(i) => &[("join", i)],
            Place::Contact(i) => &[("contact", i)],
            Place::Finger(i) => &[("finger", i)],
            Place::Exciter(i) => &[("exciter", i)],
            Place::Tool(i) => &[("tool", i)],
            Place::Mic(i) => &[("mic", i)],
            Place::Macro(i) => &[("macro", i)],
            Place::Mapping(i) => &[("mapping", i)],
            Place::Feedback(i) => &[("feedback", i)],
            Place::Scaling(i) => &[("scaling", i)],
            Place::Modulator(i) => &[("modulator", i)],
            Place::Keyboard => &[("keyboard", 0)],
            Place::Effect => &[("effect", 0)],
            _ => &[],
        };
        (self.source).error(steps, error.key.unwrap_or_default(), &error.to_string())
    }

    /// This file's text, changed as little as it takes to describe another instrument.
    pub fn text_for(&self, instrument: &Instrument) -> String {
        // What a program has left aiming at nothing would keep the file from opening.
        let mut tidy = instrument.clone();
        while let Err(idle) = tidy.check_expression()
            && tidy.apply(Edit::Remove(idle.place)).is_ok()
        {}
        let [before, after] = [&self.instrument, &tidy].map(write::instrument);
        let reread = |text: &Text| Ok(write::instrument(&describe(text)?));
        self.source.text_for(&before, &after, reread)
    }

    /// Saves the [text for](Self::text_for) an instrument atomically, and returns the new file.
    ///
    /// If this file has been edited on disk since it was read, the comments there are the ones kept.
    pub fn save(&self, path: impl AsRef<Path>, instrument: &Instrument) -> Result<Self> {
        let path = path.as_ref();
        let latest = self
            .path()
            .filter(|own| *own == path)
            .and_then(|_| Self::open(path).ok());
        let old = latest.as_ref().unwrap_or(self);
        Ok(Self {
            source: old.source.save(path, &old.text_for(instrument), describe)?,
            instrument: instrument.clone(),
        })
    }
}

fn describe(text: &Text) -> Result<Instrument> {
    toml::read(text, FORMAT, read::instrument)
}
