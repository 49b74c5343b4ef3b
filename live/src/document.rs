//! The open instrument, and the file that it came from.

use std::path::{Path, PathBuf};

use cymatic_files::{Result, Text, whole_path};
use cymatic_instruments::{InstrumentFile, library};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{ExciterKind, Instrument, Score, Waveform};

/// The largest recovery copy that is read, which is far more than a save allows.
const MOST_MEGABYTES: u64 = 256;

/// An instrument as it is now, and the file that it belongs in. The default is a blank one.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub(crate) instrument: Instrument,
    /// As it was read or saved, with the comments that a save keeps.
    file: InstrumentFile,
    folder: PathBuf,
    /// Whether it was recovered, and has no file that it could match.
    is_orphan: bool,
}

impl Document {
    /// What a file describes.
    pub fn new(file: InstrumentFile) -> Self {
        Self {
            instrument: file.instrument().clone(),
            folder: file.path().map(folder_of).unwrap_or_default(),
            file,
            is_orphan: false,
        }
    }

    /// An instrument of the library by its name, or a file by its path.
    pub fn find(name: impl AsRef<Path>) -> Result<Self> {
        library::find(name).map(Self::new)
    }

    /// An instrument that has no file, and whose sound files are in `folder`.
    pub fn of(instrument: Instrument, folder: &Path) -> Self {
        Self {
            instrument,
            folder: folder.into(),
            ..Self::default()
        }
    }

    /// Reads a copy of some unsaved [`text`](Self::text), as changes to `origin` if that still opens.
    pub fn recover(copy: &Path, origin: Option<&Path>) -> Result<Self> {
        let work = InstrumentFile::parse(Text::read(copy, MOST_MEGABYTES)?)?;
        let file = origin.and_then(|path| InstrumentFile::open(path).ok());
        Ok(Self {
            instrument: work.instrument().clone(),
            folder: origin.map(folder_of).unwrap_or_default(),
            is_orphan: file.is_none(),
            file: file.unwrap_or(work),
        })
    }

    /// Takes [`text`](Self::text) that was kept elsewhere than in a file of its own.
    pub fn restore(text: Text, is_edited: bool) -> Result<Self> {
        Ok(Self {
            is_orphan: is_edited,
            ..Self::new(InstrumentFile::parse(text)?)
        })
    }

    /// The same, but naming another file for each sound that `find` gives one for.
    pub fn with_sounds_at(mut self, mut find: impl FnMut(&str) -> Option<PathBuf>) -> Self {
        for exciter in &mut self.instrument.exciters {
            if let ExciterKind::Audio {
                file: Some(sound), ..
            }
            | ExciterKind::Wave {
                shape: Waveform::File(sound),
                ..
            } = &mut exciter.kind
                && let Some(path) = find(sound)
            {
                *sound = path.to_string_lossy().into();
            }
        }
        self
    }

    /// With every edit so far.
    pub fn instrument(&self) -> &Instrument {
        &self.instrument
    }

    /// Its own file. A built-in instrument has none.
    pub fn path(&self) -> Option<&Path> {
        self.file.path()
    }

    /// Where its sound files are.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The instrument's name, or else its file's.
    pub fn title(&self) -> String {
        match (
            self.instrument.name.trim(),
            self.path().and_then(Path::file_stem),
        ) {
            ("", Some(stem)) => stem.to_string_lossy().into(),
            ("", None) => "Untitled".into(),
            (name, _) => name.into(),
        }
    }

    /// Whether it differs from what was read or saved.
    pub fn is_edited(&self) -> bool {
        self.is_orphan || self.instrument != *self.in_file()
    }

    /// Its demo, or else a phrase that suits it as it is now.
    pub fn phrase(&self) -> Result<Score> {
        self.phrase_in(&Tuning::default())
    }

    /// The same, in another tuning.
    pub fn phrase_in(&self, tuning: &Tuning) -> Result<Score> {
        if self.instrument == *self.file.instrument() {
            return self.file.demo(tuning);
        }
        InstrumentFile::parse(Text::new(self.title(), &self.text()))?.demo(tuning)
    }

    /// What a save would write.
    pub fn text(&self) -> String {
        self.file.text_for(&self.instrument)
    }

    /// The instrument as a file elsewhere must describe it, with the whole path of each sound file.
    pub(crate) fn moved_to(&self, path: &Path) -> Instrument {
        if whole_path(&folder_of(path)) == whole_path(&self.folder) {
            return self.instrument.clone();
        }
        let find = |sound: &str| whole_path(&cymatic_files::resolve(&self.folder, sound));
        self.clone().with_sounds_at(find).instrument
    }

    /// Writes an instrument to a file, which is this document's from then on.
    pub(crate) fn save(&mut self, path: &Path, instrument: &Instrument) -> Result<()> {
        self.file = self.file.save(path, instrument)?;
        (self.folder, self.is_orphan) = (folder_of(path), false);
        Ok(())
    }

    /// What its file described when it was last read or saved.
    pub(crate) fn in_file(&self) -> &Instrument {
        self.file.instrument()
    }

    /// Reads the file again, and says whether it now describes another instrument. The open one is
    /// left as it is.
    pub(crate) fn reread(&mut self) -> Result<bool> {
        let Some(path) = self.path() else {
            return Ok(false);
        };
        let file = InstrumentFile::open(path)?;
        let is_new = file.instrument() != self.file.instrument();
        self.file = file;
        Ok(is_new)
    }
}

fn folder_of(path: &Path) -> PathBuf {
    path.parent().unwrap_or(path).into()
}
