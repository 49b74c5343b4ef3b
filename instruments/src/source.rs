//! The text that an instrument or a setlist was read from, which errors point into and saves keep.

use std::convert::Infallible;
use std::path::Path;

use cymatic_files::toml::{self, Record, Table};
use cymatic_files::{Error, Result, Text};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Instrument, Score};

use crate::{library, score};

const MOST_MEGABYTES: u64 = 8;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) text: Text,
    is_on_disk: bool,
}

impl Default for Source {
    fn default() -> Self {
        Self::in_memory(Text::new("untitled", ""))
    }
}

impl Source {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Ok(Self {
            text: Text::read(path, MOST_MEGABYTES)?,
            is_on_disk: true,
        })
    }

    pub(crate) fn in_memory(text: Text) -> Self {
        Self {
            text,
            is_on_disk: false,
        }
    }

    /// The same file, as it would be with other text.
    pub(crate) fn with_text(&self, text: &str) -> Result<Self> {
        Ok(Self {
            text: Text::decode(self.text.path(), &self.text.encode(text))?,
            is_on_disk: self.is_on_disk,
        })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.is_on_disk.then(|| self.text.path())
    }

    /// Where the files that it names are.
    pub(crate) fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// A fault at a key of an inner table. See [`Table::error_within`].
    pub(crate) fn error(&self, steps: &[(&str, usize)], key: &str, cause: &str) -> Error {
        let locate = |top: &Table| Err::<Infallible, _>(top.error_within(steps, key, cause));
        let Err(error) = toml::read(&self.text, u32::MAX, locate);
        error
    }

    /// Reads the phrase that its `demo` holds. A fault is given its line in the file.
    pub(crate) fn demo(
        &self,
        demo: &str,
        instrument: &Instrument,
        tuning: &Tuning,
    ) -> Result<Score> {
        let phrase = Text::new("demo", demo);
        score::parse(&phrase, instrument, tuning).map_err(|error| {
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

    /// The text, changed as little as it takes to say `after` in place of `before`. If `reread`
    /// finds that it then says something else, it is written afresh.
    pub(crate) fn text_for(
        &self,
        before: &Record,
        after: &Record,
        reread: impl Fn(&Text) -> Result<Record>,
    ) -> String {
        let is_faithful =
            |text: &String| reread(&Text::new("", text)).is_ok_and(|read| read == *after);
        let updated = after.update(&self.text, before).ok();
        updated
            .filter(|text| !self.text.as_str().is_empty() && is_faithful(text))
            .unwrap_or_else(|| after.to_string())
    }

    /// Saves other text atomically, in this one's encoding, unless `reread` could not open it.
    pub(crate) fn save<T>(
        &self,
        path: &Path,
        text: &str,
        reread: impl Fn(&Text) -> Result<T>,
    ) -> Result<Self> {
        let bytes = self.text.encode(text);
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
        reread(&text).map_err(|error| refuse(error.cause()))?;
        if path.parent() == Some(&library::folder()) {
            std::fs::create_dir_all(library::folder())
                .map_err(|error| Error::io(path, "save", &error))?;
        }
        cymatic_files::save(path, &bytes)?;
        Ok(Self {
            text,
            is_on_disk: true,
        })
    }

    /// Whether it has a `[[preset]]`, as a setlist does and an instrument does not. This looks at
    /// lines alone, so that a setlist with a slip in it is still known for one.
    pub(crate) fn is_setlist(&self) -> bool {
        let mut is_quoted = false;
        self.text.lines().any(|(_, line)| {
            let was_quoted = is_quoted;
            is_quoted ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
            let key = line.trim_start_matches(['[', ' ', '\t', '"']);
            let mut words = key
                .splitn(2, [']', '.', '='])
                .map(|word| word.trim_end_matches([' ', '\t', '"']));
            let is_preset = words
                .next()
                .is_some_and(|word| word.eq_ignore_ascii_case("preset"));
            is_preset && words.next().is_some() && !was_quoted
        })
    }
}
