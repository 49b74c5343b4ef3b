//! The instrument file.

mod read;
mod words;
mod write;

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use cymatic_files::{Error, Result, Text, toml};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{self as lattice, Edit, Instrument, Place, Score};

pub use self::read::mapping as read_mapping;
pub use self::write::mapping as write_mapping;
use crate::score;

/// The newest `format` that is read, and the one that is written.
const FORMAT: u32 = 1;
const MOST_MEGABYTES: u64 = 8;

/// An instrument, with the text that it was read from. The default is a blank one.
#[derive(Clone, Debug)]
pub struct InstrumentFile {
    instrument: Instrument,
    text: Text,
    is_on_disk: bool,
}

impl Default for InstrumentFile {
    fn default() -> Self {
        let text = Text::new("untitled", "");
        Self {
            instrument: Instrument::default(),
            text,
            is_on_disk: false,
        }
    }
}

impl InstrumentFile {
    /// Reads and [checks](Instrument::check) a file. An unfinished instrument passes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let file = Self::parse(Text::read(path, MOST_MEGABYTES)?)?;
        Ok(Self {
            is_on_disk: true,
            ..file
        })
    }

    /// Like [`open`](Self::open), for text that is in memory.
    pub fn parse(text: Text) -> Result<Self> {
        let file = Self {
            instrument: describe(&text)?,
            text,
            is_on_disk: false,
        };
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
        self.is_on_disk.then(|| self.text.path())
    }

    /// The path of a sound file that an exciter names, which is relative to this file's folder.
    pub fn resolve(&self, sound: &str) -> PathBuf {
        let folder = self.path().and_then(Path::parent).unwrap_or(Path::new(""));
        cymatic_files::resolve(folder, sound)
    }

    /// What to play when there is no score: the `demo` phrase, or else [`Score::opening`].
    pub fn demo(&self, tuning: &Tuning) -> Result<Score> {
        let Instrument {
            demo,
            keyboard,
            mappings,
            ..
        } = &self.instrument;
        if demo.trim().is_empty() {
            return Ok(match keyboard.is_some() || !mappings.is_empty() {
                true => score::improvise(&self.instrument, tuning),
                false => Score::opening(),
            });
        }
        let phrase = Text::new("demo", demo);
        score::parse(&phrase, &self.instrument, tuning).map_err(|error| {
            let cause = format!("in `demo`: {}", error.cause());
            let key = self.error(&[], "demo", &cause);
            let source = phrase
                .lines()
                .find(|(number, _)| Some(*number) == error.line());
            let mut lines = self
                .text
                .lines()
                .skip_while(|(number, _)| Some(*number) < key.line());
            match source.and_then(|(_, source)| lines.find(|(_, line)| line.contains(source))) {
                Some((number, _)) => self.text.error(number, cause),
                None => key,
            }
        })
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
        self.error(steps, error.key.unwrap_or_default(), &error.to_string())
    }

    fn error(&self, steps: &[(&str, usize)], key: &str, cause: &str) -> Error {
        let locate = |top: &toml::Table| Err::<Infallible, _>(top.error_within(steps, key, cause));
        let Err(error) = toml::read(&self.text, FORMAT, locate);
        error
    }

    /// This file's text, changed as little as it takes to describe another instrument.
    pub fn text_for(&self, instrument: &Instrument) -> String {
        // What a program has left aiming at nothing would keep the file from opening.
        let mut tidy = instrument.clone();
        while let Err(idle) = tidy.check_expression()
            && tidy.apply(Edit::Remove(idle.place)).is_ok()
        {}
        let record = write::instrument(&tidy);
        let is_faithful = |text: &String| {
            describe(&Text::new("", text)).is_ok_and(|read| write::instrument(&read) == record)
        };
        let updated = record
            .update(&self.text, &write::instrument(&self.instrument))
            .ok();
        let updated = updated.filter(|_| !self.text.as_str().is_empty());
        updated
            .filter(is_faithful)
            .unwrap_or_else(|| record.to_string())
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
        let bytes = old.text.encode(&old.text_for(instrument));
        let text = Text::decode(path, &bytes)?;
        let refuse = |cause: &str| {
            Error::new(
                path,
                format!("not saved, as it would not open again: {cause}"),
            )
        };
        if bytes.len() as u64 > MOST_MEGABYTES << 20 {
            return Err(refuse(&format!("the limit is {MOST_MEGABYTES} MB")));
        }
        describe(&text).map_err(|error| refuse(error.cause()))?;
        if path.parent() == Some(&crate::library::folder()) {
            std::fs::create_dir_all(crate::library::folder())
                .map_err(|error| Error::io(path, "save", &error))?;
        }
        cymatic_files::save(path, &bytes)?;
        Ok(Self {
            instrument: instrument.clone(),
            text,
            is_on_disk: true,
        })
    }
}

fn describe(text: &Text) -> Result<Instrument> {
    toml::read(text, FORMAT, read::instrument)
}
