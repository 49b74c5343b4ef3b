//! The open instrument, and the file that it came from.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use cymatic_files::{Result, Text};
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{ExciterKind, Instrument, Score, Waveform};

/// When a file was last written, and its length.
type Stamp = Option<(SystemTime, u64)>;

pub(super) struct Document {
    /// As it is now.
    pub(super) instrument: Instrument,
    /// As it was read or saved; none if this work is in no file.
    saved: Option<Instrument>,
    /// The text whose comments a save keeps.
    file: InstrumentFile,
    stamp: Stamp,
}

impl Document {
    pub(super) fn new(file: InstrumentFile) -> Self {
        Self {
            instrument: file.instrument().clone(),
            saved: Some(file.instrument().clone()),
            stamp: stamp(file.path()),
            file,
        }
    }

    /// Work that was never saved, which belongs in `origin` if that still opens.
    pub(super) fn recovered(work: InstrumentFile, origin: Option<&Path>) -> Self {
        let instrument = work.instrument().clone();
        let file = origin.and_then(|path| InstrumentFile::open(path).ok());
        Self {
            instrument,
            saved: None,
            ..Self::new(file.unwrap_or(work))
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
        self.saved.as_ref() != Some(&self.instrument)
    }

    /// Whether closing would lose it: it is edited, or its file is gone.
    pub(super) fn is_unsaved(&self) -> bool {
        self.is_edited() || (self.path().is_some() && self.stamp.is_none())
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
        (self.saved, self.stamp) = (Some(instrument.clone()), stamp(Some(path)));
        Ok(())
    }

    /// Reads the file again if another program has written it. Returns the instrument that it now
    /// describes, if that is a new one; the open instrument is left as it is.
    pub(super) fn reread(&mut self) -> Result<Option<Instrument>> {
        let now = stamp(self.path());
        if std::mem::replace(&mut self.stamp, now) == now {
            return Ok(None);
        }
        // An editor may remove a file for a moment as it saves.
        let Some(path) = self.path().filter(|_| now.is_some()) else {
            return Ok(None);
        };
        let file = InstrumentFile::open(path)?;
        let old = std::mem::replace(&mut self.file, file);
        let is_new = self.file.instrument() != old.instrument();
        if is_new {
            self.saved = Some(self.file.instrument().clone());
        }
        Ok(is_new.then(|| self.file.instrument().clone()))
    }
}

fn stamp(path: Option<&Path>) -> Stamp {
    let metadata = path?.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
