//! A peak limiter that looks ahead to the end of the block, and so adds no delay.

use crate::block::{BLOCK, Block, peak};

pub(super) const CEILING: f32 = 0.98;

/// Seconds for the gain to double.
const RELEASE: f32 = 0.1;

pub(super) struct Limiter {
    gain: f32,
}

impl Default for Limiter {
    fn default() -> Self {
        Self { gain: 1.0 }
    }
}

impl Limiter {
    /// Keeps every channel under `ceiling`, with one gain for all.
    pub(super) fn process(&mut self, channels: &mut [Block], ceiling: f32, rate: f32) {
        // Compared as bits, NaN is the largest.
        let peaks = channels.iter().map(|channel| peak(channel).to_bits());
        let loudest = f32::from_bits(peaks.fold(0, u32::max));
        if !loudest.is_finite() {
            channels.as_flattened_mut().fill(0.0);
            return;
        }
        if self.gain == 1.0 && loudest <= ceiling {
            return;
        }
        let recovered = self.gain * (BLOCK as f32 / (RELEASE * rate)).exp2();
        let target = recovered.min(ceiling / loudest).min(1.0);
        // The gentlest straight line from the present gain that clears every sample.
        let mut slope = (target - self.gain) / BLOCK as f32;
        for channel in channels.iter().filter(|_| target < self.gain) {
            for (i, sample) in channel.iter().enumerate() {
                slope = slope.min((ceiling / sample.abs() - self.gain) / (i + 1) as f32);
            }
        }
        let floor = target.min(self.gain);
        for channel in channels {
            for (i, sample) in channel.iter_mut().enumerate() {
                let gain = (self.gain + slope * (i + 1) as f32).max(floor);
                *sample = (*sample * gain).clamp(-ceiling, ceiling);
            }
        }
        self.gain = target;
    }
}
