//! A performance on its way to a text score.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cymatic_files::AtomicFile;
use cymatic_lattice::{Event, Instrument, Score};

use crate::Error;

/// A kill loses about this much of a short performance.
const SAVE_INTERVAL: Duration = Duration::from_secs(2);
/// A long one is saved less often, so that saving takes one part in this many of the time.
const REST: u32 = 50;

pub(super) struct ScoreRecorder {
    path: PathBuf,
    /// The engine's time when it began.
    start: f64,
    events: Vec<(f64, Event)>,
    saved_events: usize,
    next_save: Instant,
}

impl ScoreRecorder {
    /// Refuses at once a file that could not be saved later.
    pub(super) fn new(path: &Path, start: f64) -> Result<Self, Error> {
        AtomicFile::create(path).map_err(|error| cymatic_files::Error::io(path, "save", &error))?;
        Ok(Self {
            path: path.into(),
            start,
            events: Vec::new(),
            saved_events: 0,
            next_save: Instant::now() + SAVE_INTERVAL,
        })
    }

    pub(super) fn add(&mut self, seconds: f64, event: Event) {
        self.events.push(((seconds - self.start).max(0.0), event));
    }

    pub(super) fn save_if_due(&mut self, instrument: &Instrument) -> Result<(), Error> {
        let now = Instant::now();
        if now >= self.next_save && self.events.len() > self.saved_events {
            self.save(instrument)?;
            (self.saved_events, self.next_save) = (
                self.events.len(),
                now + SAVE_INTERVAL.max(now.elapsed() * REST),
            );
        }
        Ok(())
    }

    pub(super) fn save(&self, instrument: &Instrument) -> Result<(), Error> {
        let score = Score::from_iter(self.events.iter().copied());
        Ok(cymatic_files::save(
            &self.path,
            cymatic_instruments::score::write(&score, instrument),
        )?)
    }
}
