//! The setlist file.

use std::path::Path;

use cymatic_files::{Error, Result, Text, whole_path};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Instrument, Score};

use super::{Setlist, read, write};
use crate::source::Source;
use crate::{InstrumentFile, library, scala};

/// The newest `format` that is read, and the one that is written.
pub(super) const FORMAT: u32 = 1;

/// A setlist, with the text that it was read from. The default is an empty one.
#[derive(Clone, Debug, Default)]
pub struct SetlistFile {
    setlist: Setlist,
    source: Source,
}

impl SetlistFile {
    /// Reads a file. The instruments that it names need not be there.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of(Source::read(path.as_ref())?)
    }

    /// Like [`open`](Self::open), for text that is in memory.
    pub fn parse(text: Text) -> Result<Self> {
        Self::of(Source::in_memory(text))
    }

    pub(crate) fn of(source: Source) -> Result<Self> {
        let setlist = read::setlist(&source.text)?;
        Ok(Self { setlist, source })
    }

    /// What the file describes.
    pub fn setlist(&self) -> &Setlist {
        &self.setlist
    }

    /// Where the file is. A built-in setlist has no path.
    pub fn path(&self) -> Option<&Path> {
        self.source.path()
    }

    /// The setlist's name, or else its file's.
    pub fn title(&self) -> String {
        let stem = self.source.text.path().file_stem().unwrap_or_default();
        match self.setlist.name.trim() {
            "" => stem.to_string_lossy().into(),
            name => name.into(),
        }
    }

    /// All of its text.
    pub fn text(&self) -> &str {
        self.source.text.as_str()
    }

    /// The same file with its text changed, as little as it takes, to describe another setlist.
    /// Nothing is saved. It fails if the setlist is past a limit.
    pub fn revised(&self, setlist: &Setlist) -> Result<Self> {
        Self::of(self.source.with_text(&self.text_for(setlist))?)
    }

    fn text_for(&self, setlist: &Setlist) -> String {
        let [before, after] = [&self.setlist, setlist].map(write::setlist);
        let reread = |text: &Text| Ok(write::setlist(&read::setlist(text)?));
        self.source.text_for(&before, &after, reread)
    }

    /// Saves a setlist atomically, with this file's comments, and returns the new file. In another
    /// folder, it names its instrument and tuning files by their whole paths.
    pub fn save(&self, path: impl AsRef<Path>, setlist: &Setlist) -> Result<Self> {
        let path = path.as_ref();
        let own = self.path().filter(|own| *own == path);
        let latest = own.and_then(|own| Self::open(own).ok());
        let old = latest.as_ref().unwrap_or(self);
        let text = old.text_for(&self.moved_to(path, setlist));
        Self::of(old.source.save(path, &text, read::setlist)?)
    }

    fn moved_to(&self, path: &Path, setlist: &Setlist) -> Setlist {
        let (mut moved, folder) = (setlist.clone(), self.source.folder());
        if whole_path(path.parent().unwrap_or(path)) == whole_path(folder) {
            return moved;
        }
        for preset in &mut moved.presets {
            let layers = preset.layers.iter_mut().map(|layer| &mut layer.patch);
            let instruments = layers
                .chain(&mut preset.effects)
                .map(|patch| &mut patch.instrument);
            for name in instruments
                .chain(&mut preset.tuning)
                .chain(&mut preset.keymap)
            {
                let file = whole_path(&cymatic_files::resolve(folder, name));
                if let Some(file) = file.filter(|file| file.is_file()) {
                    *name = file.to_string_lossy().into();
                }
            }
        }
        moved
    }

    /// Opens the instrument that a layer or an effect names.
    pub fn instrument(&self, name: &str) -> Result<InstrumentFile> {
        library::find_from(self.source.folder(), name)
    }

    /// Reads the tuning of a preset, by its index, if it has one.
    pub fn tuning(&self, preset: usize) -> Result<Option<Tuning>> {
        let Some(preset) = self.setlist.presets.get(preset) else {
            return Ok(None);
        };
        let resolve = |name: &String| cymatic_files::resolve(self.source.folder(), name);
        let keymap = preset.keymap.as_ref().map(resolve);
        let read = |scale| scala::read(&resolve(scale), keymap.as_deref());
        preset.tuning.as_ref().map(read).transpose()
    }

    /// Its `demo`, if it has one, for an instrument that stands for all of its own.
    pub fn demo(&self, instrument: &Instrument, tuning: &Tuning) -> Result<Option<Score>> {
        let demo = Some(&self.setlist.demo).filter(|demo| !demo.trim().is_empty());
        demo.map(|demo| self.source.demo(demo, instrument, tuning))
            .transpose()
    }

    /// A fault at a key of a preset or, with its index among the [`patches`](super::Preset::patches),
    /// of a layer or an effect.
    pub fn error(&self, preset: usize, patch: Option<usize>, key: &str, cause: &str) -> Error {
        let layers = (self.setlist.presets.get(preset)).map_or(0, |preset| preset.layers.len());
        let inner = patch.map(|patch| match patch.checked_sub(layers) {
            Some(effect) => ("effect", effect),
            None => ("layer", patch),
        });
        let steps = Vec::from_iter([("preset", preset)].into_iter().chain(inner));
        self.source.error(&steps, key, cause)
    }
}
