//! What a session asks of its updater.

use std::path::Path;
use std::sync::mpsc;

use cymatic_lattice::{Instrument, Score};

use crate::{Error, Sounds};

/// What has changed. A later job's changes override an earlier one's.
#[derive(Default)]
pub(super) struct Job {
    pub(super) instrument: Option<Instrument>,
    /// For another instrument: its sounds, and what it plays first.
    pub(super) sounds: Option<Sounds>,
    pub(super) opening: Option<Score>,
    /// The channels of the input, or none for the usual two.
    pub(super) source_channels: Option<Option<usize>>,
    /// Whether nothing is to be kept of the engine that there is.
    pub(super) is_reset: bool,
    /// Someone who waits for it. Dropping this tells them that all went well.
    pub(super) failure: Option<mpsc::Sender<Error>>,
}

impl Job {
    pub(super) fn update(instrument: Instrument) -> Self {
        Self {
            instrument: Some(instrument),
            ..Self::default()
        }
    }

    pub(super) fn replace(instrument: Instrument, folder: &Path, then: Score) -> Self {
        Self {
            sounds: Some(Sounds::new(folder)),
            opening: Some(then),
            ..Self::update(instrument)
        }
    }

    pub(super) fn then(self, later: Self) -> Self {
        Self {
            instrument: later.instrument.or(self.instrument),
            sounds: later.sounds.or(self.sounds),
            opening: later.opening.or(self.opening),
            source_channels: later.source_channels.or(self.source_channels),
            is_reset: later.is_reset || self.is_reset,
            failure: later.failure.or(self.failure),
        }
    }
}
