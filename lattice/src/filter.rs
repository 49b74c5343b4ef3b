//! A two-pole filter that stays stable however fast it is retuned (Zavalishin's state-variable form).

use std::f64::consts::PI;

#[derive(Clone, Copy, Default)]
pub(crate) struct Filter {
    /// 1 / Q.
    damping: f64,
    /// What the next state takes of each half of this one, and of the sample.
    weights: [[f64; 2]; 3],
    state: [f64; 2],
}

/// The three parts of a signal, which add up to it.
pub(crate) struct Bands {
    pub(crate) low: f64,
    pub(crate) middle: f64,
    pub(crate) high: f64,
}

impl Filter {
    /// A filter that turns at so many `cycles` a sample.
    pub(crate) fn new(cycles: f64, q: f64) -> Self {
        let mut filter = Self::default();
        filter.tune(cycles, q);
        filter
    }

    pub(crate) fn tune(&mut self, cycles: f64, q: f64) {
        let (gain, damping) = ((PI * cycles.min(0.49)).tan(), 1.0 / q);
        let band = 2.0 / (1.0 + gain * (gain + damping));
        let (across, low) = (gain * band, gain * gain * band);
        (self.damping, self.weights) = (
            damping,
            [[band - 1.0, across], [-across, 1.0 - low], [across, low]],
        );
    }

    pub(crate) fn clear(&mut self) {
        self.state = [0.0; 2];
    }

    #[inline(always)]
    pub(crate) fn split(&mut self, sample: f64) -> Bands {
        // Written out like this, a sample waits for three operations of the last, and not for nine.
        let ([first, second], [a, b, c]) = (self.state, self.weights);
        self.state = [0, 1].map(|half| (c[half] * sample + a[half] * first) + b[half] * second);
        let (middle, low) = (
            self.damping / 2.0 * (first + self.state[0]),
            (second + self.state[1]) / 2.0,
        );
        Bands {
            low,
            middle,
            high: sample - middle - low,
        }
    }
}
