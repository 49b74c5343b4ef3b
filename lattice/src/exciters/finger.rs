//! Dashpots, which can only take energy however they slide: a finger, and the open end of a bore.

use super::{Law, Motion, Pusher, Setting};
use crate::tick::Line;

/// A weak one damps what moves under it, and a strong one holds the point still, which stops the
/// string. Its value is its press.
#[derive(Default)]
pub(crate) struct Finger {
    press: Line,
    impedance: f64,
}

impl Pusher for Finger {
    fn update(&mut self, setting: &Setting) {
        self.press.head_for(setting.values[0], setting.at_once);
        self.impedance = setting.impedance;
    }
}

impl Law for Finger {
    fn is_active(&self) -> bool {
        !self.press.is_zero()
    }

    fn feels_position(&self) -> bool {
        false
    }

    /// Its resistance is 2 Z (press / (1 - press))², so halfway down it absorbs the most.
    fn force(&mut self, motion: &Motion, frame: usize) -> f64 {
        let ((free, admittance), press) = (motion.velocity(0.5), self.press.read(frame));
        let resistance = 2.0 * self.impedance * press * press;
        -free * (resistance / ((1.0 - press).powi(2) + resistance * admittance).max(1e-30))
    }
}

/// A dashpot that matches the bore, a little short of its locked end. Long waves hardly move it and
/// turn back; short ones leave through it.
#[derive(Default)]
pub(crate) struct OpenEnd {
    resistance: f64,
}

impl Pusher for OpenEnd {
    fn update(&mut self, setting: &Setting) {
        self.resistance = setting.impedance;
    }
}

impl Law for OpenEnd {
    fn is_active(&self) -> bool {
        true
    }

    fn feels_position(&self) -> bool {
        false
    }

    fn force(&mut self, motion: &Motion, _: usize) -> f64 {
        let (free, admittance) = motion.velocity(0.5);
        -free * (self.resistance / (1.0 + self.resistance * admittance))
    }
}
