//! Drift that has been taken out of a body, and goes on for a moment in what listens to it.

/// Seconds in which it fades, too slowly to be heard.
const LENGTH: f64 = 0.25;

/// A straight line under a smooth window.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry {
    value: f64,
    /// For each second.
    slope: f64,
    /// The share of the window that is still to come.
    left: f64,
}

impl Carry {
    pub(super) fn is_active(&self) -> bool {
        self.left > 0.0
    }

    /// Goes on from where it is, with this much more.
    pub(super) fn add(&mut self, value: f64, slope: f64) {
        let (t, line) = (self.left, self.line());
        let closing = 30.0 * (t * (1.0 - t)).powi(2) / LENGTH;
        *self = Self {
            value: value + line * window(t),
            slope: slope + self.slope * window(t) - line * closing,
            left: 1.0,
        };
    }

    /// Moves on by a step, and adds itself to a reading.
    #[inline(always)]
    pub(super) fn onto(&mut self, reading: f32, steps_a_second: f32) -> f32 {
        if !self.is_active() {
            return reading;
        }
        self.left = (self.left - 1.0 / (LENGTH * f64::from(steps_a_second))).max(0.0);
        reading + (self.line() * window(self.left)) as f32
    }

    pub(super) fn onto_all(&mut self, readings: &mut [f32], steps_a_second: f32) {
        if self.is_active() {
            readings
                .iter_mut()
                .for_each(|reading| *reading = self.onto(*reading, steps_a_second));
        }
    }

    fn line(&self) -> f64 {
        self.value + self.slope * LENGTH * (1.0 - self.left)
    }
}

fn window(t: f64) -> f64 {
    t * t * t * (10.0 + t * (6.0 * t - 15.0))
}
