//! The part of a join's force that grows with the cube of its stretch s.
//!
//! Taken as -k s² (s⁺ + s⁻) / 2, it stores the energy k s² s⁺² / 4, which is never negative, and
//! gives back exactly that (Bilbao, *Numerical Sound Synthesis*, 2009).

use super::{Motion, Setting};
use crate::network::Knob;

pub(crate) struct Stiffening {
    /// The join's tension and stiffen.
    knobs: [Knob; 2],
    /// N/m³.
    cubic: f64,
}

impl Stiffening {
    pub(crate) fn new(knobs: [Knob; 2]) -> Self {
        Self { knobs, cubic: 0.0 }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        let [tension, stiffen] = self
            .knobs
            .map(|knob| setting.controls[knob] * setting.ratio);
        self.cubic = tension * stiffen * stiffen;
    }

    pub(super) fn is_active(&self) -> bool {
        self.cubic > 0.0
    }

    #[inline(always)]
    pub(super) fn force(&self, motion: &Motion) -> f64 {
        let half = self.cubic * motion.position * motion.position / 2.0;
        -half * (2.0 * motion.position + motion.after - motion.before)
            / (1.0 + half * motion.compliance)
    }
}
