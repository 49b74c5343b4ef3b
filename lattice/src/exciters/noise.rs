//! White noise, spread evenly between minus and plus its force.

use super::Setting;
use crate::network::{Knob, Line};

pub(crate) struct Noise {
    knob: Knob,
    force: Line,
    pub(super) random: fastrand::Rng,
}

impl Noise {
    pub(crate) fn new(knob: Knob) -> Self {
        Self {
            knob,
            force: Line::default(),
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        self.force
            .head_for(setting.controls[self.knob] * setting.level, setting.at_once);
    }

    pub(super) fn fill(&mut self, forces: &mut [f32], phase: usize) -> bool {
        if self.force.is_zero() {
            return false;
        }
        forces.fill_with(|| self.random.i32(..) as f32 / i32::MAX as f32);
        self.force.apply(forces, phase);
        true
    }
}
