//! A finger, as a dashpot. However it slides it can only take energy: a weak one damps what moves
//! under it, and a strong one holds the point still, which stops the string.

use super::Setting;
use crate::network::{Knob, Line};

pub(crate) struct Finger {
    knob: Knob,
    press: Line,
    impedance: f64,
}

impl Finger {
    pub(crate) fn new(knob: Knob) -> Self {
        Self {
            knob,
            press: Line::default(),
            impedance: 0.0,
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        self.press
            .head_for(setting.controls[self.knob], setting.at_once);
        self.impedance = setting.impedance;
    }

    pub(super) fn is_down(&self) -> bool {
        !self.press.is_zero()
    }

    /// Its resistance is 2 Z (press / (1 - press))², so halfway down it absorbs the most.
    #[inline(always)]
    pub(super) fn force(&self, (free, admittance): (f64, f64), frame: usize) -> f64 {
        let press = f64::from(self.press.at(frame));
        let resistance = 2.0 * self.impedance * press * press;
        -free * resistance / ((1.0 - press).powi(2) + resistance * admittance).max(1e-30)
    }
}
