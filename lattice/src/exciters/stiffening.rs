//! The part of a join's force that grows with the cube of its stretch s.
//!
//! Taken as -k s² (s⁺ + s⁻) / 2, it stores the energy k s² s⁺² / 4, which is never negative, and
//! gives back exactly that (Bilbao, *Numerical Sound Synthesis*, 2009).

use super::{Law, Motion, Pusher, Setting};

/// Its values are the join's tension and stiffen.
#[derive(Default)]
pub(crate) struct Stiffening {
    /// N/m³.
    cubic: f64,
}

impl Pusher for Stiffening {
    fn update(&mut self, setting: &Setting) {
        let [tension, stiffen, ..] = setting.values.map(|value| value * setting.ratio);
        self.cubic = tension * stiffen * stiffen;
    }
}

impl Law for Stiffening {
    fn is_active(&self) -> bool {
        self.cubic > 0.0
    }

    fn force(&mut self, motion: &Motion, _: usize) -> f64 {
        let half = self.cubic * motion.position * motion.position / 2.0;
        -half * (2.0 * motion.position + motion.after - motion.before)
            / (1.0 + half * motion.compliance)
    }
}
