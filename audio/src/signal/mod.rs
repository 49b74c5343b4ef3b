//! What happens to sound between a renderer and a file or device. Nothing here allocates once built.

mod chain;
mod limiter;
mod processor;
mod resampler;

pub(crate) use chain::{BLOCK, Chain, Pace, Source};
pub use limiter::CEILING;
pub use processor::Processor;
pub(crate) use resampler::Resampler;

/// The rate and channel count of interleaved sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) rate: u32,
    pub(crate) channels: usize,
}

impl Layout {
    pub(crate) fn frames_in(self, seconds: f64) -> u64 {
        (seconds * f64::from(self.rate)).round() as u64
    }
}

/// Copies frames to another number of channels, such that nothing goes unheard.
///
/// One channel goes to all, and all average into one. Otherwise channels keep their numbers, and
/// those past the last fold round onto the first.
pub(crate) fn remix(from: &[f32], from_channels: usize, to: &mut [f32], to_channels: usize) {
    if from_channels == to_channels {
        return to.copy_from_slice(from);
    }
    for (from, to) in from
        .chunks_exact(from_channels)
        .zip(to.chunks_exact_mut(to_channels))
    {
        if from_channels == 1 || to_channels == 1 {
            to.fill(from.iter().sum::<f32>() / from_channels as f32);
        } else {
            to.fill(0.0);
            for (channel, sample) in from.iter().enumerate() {
                to[channel % to_channels] += sample;
            }
        }
    }
}

/// A gain one frame nearer to its target. From 0 to 1 takes 10 ms, and above 1 it moves by ratios.
pub(crate) fn approach(gain: f32, target: f32, rate: u32) -> f32 {
    let step = gain.max(1.0) / (0.01 * rate as f32);
    target.max(gain - step).min(gain + step)
}

/// The largest magnitude among some samples.
pub(crate) fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |peak, sample| peak.max(sample.abs()))
}

/// Zeroes what is not a number, infinite, or so small that arithmetic on it is slow.
fn sanitise(samples: &mut [f32]) {
    for sample in samples {
        if !(1e-30..1e30).contains(&sample.abs()) {
            *sample = 0.0;
        }
    }
}
