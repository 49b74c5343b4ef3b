//! What a host chooses about an engine.

use std::collections::HashMap;
use std::sync::Arc;

use crate::{Instrument, Route, Simd, Sound};

/// How an engine is to run an instrument.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// One output for each mic, in metres or m/s, with no gain or DC filter.
    pub raw: bool,
    /// Seeds the noise.
    pub seed: u64,
    /// Channels of input.
    pub inputs: usize,
    /// The fewest outputs. Unless raw, there are at least 2, and as many as the mics' channels need.
    pub outputs: usize,
    /// Prepares voices even if the instrument has no keyboard section.
    pub notes: bool,
    /// Threads to share large bodies and many voices between; the samples are the same with any
    /// number. With more than one, [`Engine::process`](crate::Engine::process) can wait for a worker, so it must not be
    /// called from a sound device's callback.
    pub threads: usize,
    /// The instruction set.
    pub simd: Simd,
    /// Each of [`Instrument::sound_files`], at the instrument's rate unless it is one cycle.
    pub sounds: HashMap<String, Arc<Sound>>,
}

impl Options {
    pub(super) fn outputs_for(&self, instrument: &Instrument) -> usize {
        let channels = instrument.mics.iter().map(|mic| {
            if let Route::Channel(channel) = mic.route {
                channel
            } else {
                0
            }
        });
        self.outputs.max(if self.raw {
            instrument.mics.len().max(1)
        } else {
            channels.fold(2, usize::max)
        })
    }
}
