//! Records what is heard to a WAV file.

use std::path::{Path, PathBuf};

use cymatic_audio::Recording;

use super::bench::Bench;
use crate::filing::Work;
use crate::widgets::file_stem;

pub(super) struct Recorder {
    /// Where takes go.
    folder: PathBuf,
    recording: Option<Recording>,
}

impl Recorder {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            recording: None,
        }
    }

    /// The length of the recording that is under way.
    pub(super) fn seconds(&self) -> Option<f64> {
        self.recording.as_ref().map(Recording::seconds)
    }

    /// It stops by itself after any `seconds`.
    pub(super) fn start(
        &mut self,
        bench: &Bench,
        path: &Path,
        seconds: Option<f64>,
    ) -> Result<(), cymatic_audio::Error> {
        if let Some(live) = bench.live.device() {
            self.recording = Some(live.stream().record(path, seconds)?);
        }
        Ok(())
    }

    /// Stops, or starts a take under a name that is not yet used.
    pub(super) fn toggle(&mut self, bench: &mut Bench) {
        if self.recording.is_some() {
            return self.finish(bench);
        }
        // If this fails, starting the recording says why.
        let _ = std::fs::create_dir_all(&self.folder);
        let stem = file_stem(&bench.title());
        let mut paths = (1..).map(|take| self.folder.join(format!("{stem}-{take}.wav")));
        if let Some(path) = paths.find(|path| !path.exists())
            && let Err(error) = self.start(bench, &path, None)
        {
            bench.notices.error(error);
        }
    }

    /// Reports a recording that has stopped by itself, as on a full disk.
    pub(super) fn poll(&mut self, bench: &mut Bench) {
        if self.recording.as_ref().is_some_and(Recording::is_over) {
            self.finish(bench);
        }
    }

    pub(super) fn finish(&mut self, bench: &mut Bench) {
        if let Some(recording) = self.recording.take() {
            let path = recording.path().to_owned();
            match recording.finish() {
                Ok(_) => bench.notices.tell(format!("Recorded {}", path.display())),
                Err(error) => bench.notices.error(error),
            }
        }
    }
}
