//! The audio thread's end of force feedback.

use std::iter::repeat_n;
use std::sync::Arc;

use cymatic_lattice::Id;

use super::guard::{RAMP_IN, is_halted};
use super::lane::{LANES, Lanes, Source};
use crate::rig::Shaker;

/// Seconds after which a force on a tool counts as steady. That would only heat a shaker's coil.
const STEADY: f32 = 0.01;

/// Takes the signals of mics and tools from the audio thread. It never allocates, locks or waits.
///
/// For each block, pass every piece of every signal to [`listen`](Self::listen), then call
/// [`finish`](Self::finish).
pub struct Tap {
    lanes: Arc<Lanes>,
    /// How far into this block each lane has been written.
    filled: [usize; LANES],
    /// Each with how far it has ramped in, and the steady force on its tool.
    shakers: Vec<(Shaker, f32, f32)>,
}

impl Tap {
    pub(crate) fn new(lanes: Arc<Lanes>, shakers: &[Shaker]) -> Self {
        Self {
            lanes,
            filled: [0; LANES],
            shakers: shakers
                .iter()
                .map(|shaker| (shaker.clone(), 0.0, 0.0))
                .collect(),
        }
    }

    /// Takes a piece of a mic's signal that begins `offset` frames into the block.
    pub fn listen(&mut self, mic: Id, offset: usize, samples: &[f32]) {
        let start = self.lanes.written();
        for (lane, filled) in self.lanes.used().iter().zip(&mut self.filled) {
            if lane.carries(mic) {
                let gap = repeat_n(0.0, offset.saturating_sub(*filled));
                lane.write(start + *filled as u64, gap);
                lane.write(start + offset as u64, samples.iter().copied());
                *filled = offset + samples.len();
            }
        }
    }

    /// Ends the block, and writes the shakers' channels of its interleaved output.
    pub fn finish(&mut self, output: &mut [f32], channels: usize) {
        let (start, frames) = (self.lanes.written(), output.len() / channels);
        for (lane, &filled) in self.lanes.used().iter().zip(&self.filled) {
            let silence = repeat_n(0.0, frames.saturating_sub(filled));
            lane.write(start + filled as u64, silence);
        }
        self.filled.fill(0);
        self.lanes.publish(frames);

        let step = 1.0 / (RAMP_IN * self.lanes.rate());
        let pace = 1.0 / (STEADY * self.lanes.rate());
        for (shaker, ramp, steady) in &mut self.shakers {
            let lane = self.lanes.felt_by(shaker.role).filter(|_| !is_halted());
            let is_tool = lane.is_some_and(|lane| lane.is(Source::Tool));
            for (time, frame) in (start..).zip(output.chunks_exact_mut(channels)) {
                *ramp = lane.map_or(0.0, |_| (*ramp + step).min(1.0));
                let sample = lane.map_or(0.0, |lane| lane.read(time));
                *steady = if is_tool {
                    *steady + (sample - *steady) * pace
                } else {
                    0.0
                };
                let sample = *ramp * (sample - *steady).clamp(-shaker.cap, shaker.cap);
                for channel in &shaker.channels {
                    if let Some(out) = frame.get_mut(channel - 1) {
                        *out = sample;
                    }
                }
            }
        }
    }
}
