//! The open instrument, and the file that it came from.

use std::path::{Path, PathBuf};

use cymatic_files::{Result, Text};
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{ExciterKind, Instrument, Score, Waveform};

pub(super) struct Document {
    /// As it is now.
    pub(super) instrument: Instrument,
    /// Whether it was recovered, and has no file that it could match.
    is_orphan: bool,
    /// The text whose comments a save keeps.
    file: InstrumentFile,
}

impl Document {
    pub(super) fn new(file: InstrumentFile) -> Self {
        Self {
            instrument: file.instrument().clone(),
            is_orphan: false,
            file,
        }
    }

    /// Work that was never saved, which belongs in `origin` if that still opens.
    pub(super) fn recovered(work: InstrumentFile, origin: Option<&Path>) -> Self {
        let instrument = work.instrument().clone();
        let file = origin.and_then(|path| InstrumentFile::open(path).ok());
        Self {
            instrument,
            is_orphan: file.is_none(),
            file: file.unwrap_or(work),
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.file.path()
    }

    /// Where its sound files are.
    pub(super) fn folder(&self) -> PathBuf {
        self.path()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
            .into()
    }

    pub(super) fn title(&self) -> String {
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
    pub(super) fn is_edited(&self) -> bool {
        self.is_orphan || self.instrument != *self.in_file()
    }

    /// Its demo, or else a phrase that suits it as it is now.
    pub(super) fn phrase(&self) -> Result<Score> {
        if self.instrument == *self.file.instrument() {
            return self.file.demo(&Tuning::default());
        }
        InstrumentFile::parse(Text::new(self.title(), &self.text()))?.demo(&Tuning::default())
    }

    /// What a save would write.
    pub(super) fn text(&self) -> String {
        self.file.text_for(&self.instrument)
    }

    /// The instrument as a file elsewhere must describe it, with the whole path of each sound file.
    pub(super) fn moved_to(&self, path: &Path) -> Instrument {
        let mut moved = self.instrument.clone();
        let folder = |path: &Path| Path::new(".").join(path).parent()?.canonicalize().ok();
        if folder(path) == folder(self.path().unwrap_or("here".as_ref())) {
            return moved;
        }
        for exciter in &mut moved.exciters {
            if let ExciterKind::Audio {
                file: Some(sound), ..
            }
            | ExciterKind::Wave {
                shape: Waveform::File(sound),
                ..
            } = &mut exciter.kind
                && let Ok(whole) = self.file.resolve(sound).canonicalize()
            {
                *sound = whole.to_string_lossy().into();
            }
        }
        moved
    }

    /// Writes an instrument to a file, which is this document's from then on.
    pub(super) fn save(&mut self, path: &Path, instrument: &Instrument) -> Result<()> {
        self.file = self.file.save(path, instrument)?;
        self.is_orphan = false;
        Ok(())
    }

    /// What its file described when it was last read or saved.
    pub(super) fn in_file(&self) -> &Instrument {
        self.file.instrument()
    }

    /// Reads the file again, and says whether it now describes another instrument. The open one is
    /// left as it is.
    pub(super) fn reread(&mut self) -> Result<bool> {
        let Some(path) = self.path() else {
            return Ok(false);
        };
        let file = InstrumentFile::open(path)?;
        let is_new = file.instrument() != self.file.instrument();
        self.file = file;
        Ok(is_new)
    }
}
