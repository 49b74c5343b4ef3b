//! Splits a signal into the low band that a motor can follow, and the envelope of the rest.

use std::f32::consts::{FRAC_PI_2, PI, SQRT_2};

use super::Force;

/// The time constant of the envelope, in seconds.
const ENVELOPE: f32 = 0.012;

/// Keeps a decaying state clear of denormal numbers, far below anything that can be felt.
const BIAS: f32 = 1e-12;

/// A Butterworth state-variable filter of second order, with trapezoidal integrators.
#[derive(Default)]
pub(super) struct Bands {
    warp: f32,
    follow: f32,
    integrators: [f32; 2],
    low: f32,
    envelope: f32,
}

impl Bands {
    /// With a bandwidth of 0, everything goes to the envelope.
    pub(super) fn tune(&mut self, bandwidth: f32, rate: f32) {
        self.warp = (PI * bandwidth / rate).tan();
        self.follow = 1.0 / (ENVELOPE * rate);
    }

    pub(super) fn push(&mut self, sample: f32) {
        let (warp, [first, second]) = (self.warp, self.integrators);
        let sample = sample.clamp(-1e3, 1e3) + BIAS;
        let high = (sample - (SQRT_2 + warp) * first - second) / (1.0 + warp * (SQRT_2 + warp));
        let band = first + warp * high;
        self.low = second + warp * band;
        self.integrators = [band + warp * high + BIAS, self.low + warp * band];
        // The mean of a rectified sine is 2/π of its peak.
        self.envelope += self.follow * (FRAC_PI_2 * high.abs() + BIAS - self.envelope);
    }

    pub(super) fn force(&self) -> Force {
        Force {
            push: self.low,
            vibration: self.envelope,
        }
    }
}
