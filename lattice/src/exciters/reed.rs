//! A single reed (Wilson and Beavers, 1974).
//!
//! The cell's velocity stands for the bore's pressure p, and the force for the flow. With
//! d = breath - p, the flow is 0.3 max(1 - d, 0) sign(d) √|d| times the bore's impedance. Pressures
//! are fractions of the one that closes the reed; a lossless bore sings from a third of it.

use super::Setting;
use crate::network::{Knob, Line};

const OPENING: f64 = 0.3;

pub(crate) struct Reed {
    knob: Knob,
    /// The velocity, in m/s, that stands for the closing pressure.
    scale: Line,
    pressure: Line,
    impedance: f64,
}

impl Reed {
    pub(crate) fn new(knob: Knob) -> Self {
        Self {
            knob,
            scale: Line::default(),
            pressure: Line::default(),
            impedance: 0.0,
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        // A softer note is a smaller reed blown nearly as hard, since one blown gently falls silent.
        let breath = setting.controls[self.knob] * (0.9 + 0.1 * setting.level);
        self.scale.head_for(setting.level, setting.at_once);
        self.pressure.head_for(breath, setting.at_once);
        self.impedance = setting.impedance;
    }

    pub(super) fn is_blown(&self) -> bool {
        !self.scale.is_zero() && !self.pressure.is_zero()
    }

    /// From the cell's free velocity and its admittance.
    #[inline(always)]
    pub(super) fn force(&self, (free, admittance): (f64, f64), frame: usize) -> f64 {
        let scale = f64::from(self.scale.at(frame));
        let drop = f64::from(self.pressure.at(frame)) - free / scale;
        if scale == 0.0 || drop >= 1.0 {
            return 0.0;
        }
        // With s = √|d|, solve s² + c s (1 - sign × s²) = |drop|. Below c = 1 it has one root.
        let (sign, c) = (
            drop.signum(),
            (OPENING * self.impedance * admittance).min(0.9),
        );
        let mut s = ((c * c + 4.0 * drop.abs()).sqrt() - c) / 2.0;
        if drop < -4.0 {
            s = s.min((drop.abs() / c).cbrt());
        }
        for _ in 0..3 {
            s -= (s * s + c * s * (1.0 - sign * s * s) - drop.abs())
                / (2.0 * s + c * (1.0 - 3.0 * sign * s * s)).max(1e-12);
        }
        scale * (drop - sign * s * s) / admittance
    }
}
