//! A look-ahead limiter.
//!
//! Each frame needs some gain to stay under the ceiling. The least of those is held for longer
//! than the look-ahead, released slowly, and averaged over the look-ahead. Every term of that
//! average is low enough for the delayed frame, so the gain ramps down in time and nothing clips.
//! Gains are integers, so that the average returns to exactly 1 and quiet sound is untouched.

use super::{Layout, peak};

/// The highest sample that leaves the limiter: a hair under -1 dBFS.
pub const CEILING: f32 = 0.891;

const UNITY: u64 = 1 << 40;
/// The gain is held for one to two of these, so that it does not follow the cycles of a low note.
const HOLD_SECONDS: f64 = 0.025;
const RELEASE_SECONDS: f64 = 0.08;

pub(super) struct Limiter {
    channels: usize,
    /// The first channels, which are kept under the ceiling. Any others only follow their gain.
    pub(super) guarded: usize,
    /// The frames in the look-ahead, and the gain that each came in with.
    frames: Vec<f32>,
    gains: Vec<u64>,
    oldest: usize,
    sum: u64,
    /// The least gain needed in the last hold period and in this one.
    held: [u64; 2],
    hold_frames: usize,
    held_for: usize,
    release_frames: u64,
    gain: u64,
}

impl Limiter {
    /// A limiter that delays sound by `delay` frames.
    pub(super) fn new(layout: Layout, delay: usize) -> Self {
        let frames = |seconds: f64| (seconds * f64::from(layout.rate)) as usize;
        let window = delay + 1;
        Self {
            channels: layout.channels,
            guarded: layout.channels,
            frames: vec![0.0; window * layout.channels],
            gains: vec![UNITY; window],
            oldest: 0,
            sum: UNITY * window as u64,
            held: [UNITY; 2],
            hold_frames: frames(HOLD_SECONDS).max(window),
            held_for: 0,
            release_frames: frames(RELEASE_SECONDS).max(1) as u64,
            gain: UNITY,
        }
    }

    /// Limits finite samples in place, and returns the least gain that it used.
    pub(super) fn process(&mut self, samples: &mut [f32]) -> f32 {
        let window = self.gains.len();
        let mut least = 1.0f32;
        for frame in samples.chunks_exact_mut(self.channels) {
            self.follow(peak(&frame[..self.guarded]));
            self.sum = self.sum - self.gains[self.oldest] + self.gain;
            self.gains[self.oldest] = self.gain;
            self.frames[self.oldest * self.channels..][..self.channels].copy_from_slice(frame);
            self.oldest = if self.oldest + 1 == window {
                0
            } else {
                self.oldest + 1
            };

            let gain = (self.sum as f64 / (UNITY * window as u64) as f64) as f32;
            least = least.min(gain);
            for (sample, delayed) in frame
                .iter_mut()
                .zip(&self.frames[self.oldest * self.channels..])
            {
                *sample = delayed * gain;
            }
            // This only catches the last bit's rounding.
            for sample in &mut frame[..self.guarded] {
                *sample = sample.clamp(-CEILING, CEILING);
            }
        }
        least
    }

    fn follow(&mut self, peak: f32) {
        if self.held_for == self.hold_frames {
            (self.held, self.held_for) = ([self.held[1], UNITY], 0);
        }
        self.held_for += 1;
        if peak > CEILING {
            let needed = (f64::from(CEILING) / f64::from(peak) * UNITY as f64) as u64;
            self.held[1] = self.held[1].min(needed);
        }
        // The constant part ends the release, which would otherwise only approach unity.
        let step = (UNITY - self.gain + UNITY / 1000) / self.release_frames;
        self.gain = (self.gain + step).min(self.held[0]).min(self.held[1]);
    }
}
