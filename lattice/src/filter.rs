//! A two-pole filter that stays stable however fast it is retuned (Zavalishin's state-variable form).

use std::f64::consts::PI;

#[derive(Clone, Copy, Default)]
pub(crate) struct Filter {
    gain: f64,
    /// 1 / Q.
    damping: f64,
    scale: f64,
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
        (self.gain, self.damping) = ((PI * cycles.min(0.49)).tan(), 1.0 / q);
        self.scale = 1.0 / (1.0 + self.gain * (self.gain + self.damping));
    }

    pub(crate) fn clear(&mut self) {
        self.state = [0.0; 2];
    }

    #[inline(always)]
    pub(crate) fn split(&mut self, sample: f64) -> Bands {
        let [first, second] = self.state;
        let high = (sample - (self.gain + self.damping) * first - second) * self.scale;
        let band = self.gain * high + first;
        let low = self.gain * band + second;
        self.state = [2.0 * band - first, 2.0 * low - second];
        Bands {
            low,
            middle: self.damping * band,
            high,
        }
    }
}
