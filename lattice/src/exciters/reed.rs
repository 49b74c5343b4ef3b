//! A reed (Wilson and Beavers, 1974).
//!
//! The cell's velocity stands for the bore's pressure p, and the force for the flow. With
//! d = breath - p, the flow is opening × max(1 - d, 0) sign(d) √|d| times the bore's impedance.
//! Pressures are fractions of the one that closes the reed; a lossless bore sings from a third of it.

use std::any::Any;

use super::breath::{ATTACK, Breath, NOISE, OPENING, SINGING, SWELL};
use super::guide::STEADINESS;
use super::kind::{Effort, Kind, Playing, Trial};
use super::law::copy_of;
use super::{ExciterKind, Force, Law, Motion, Pusher, Setting};
use crate::declaration::PRESSURE;

pub(super) static KIND: Kind = Kind {
    word: "reed",
    about: "A clarinet's or oboe's reed, for which the body is the bore.",
    parameters: &[
        (&PRESSURE, 0.45),
        (&SWELL, 0.1),
        (&ATTACK, 0.0),
        (&NOISE, 0.0),
        (&STEADINESS, 0.0),
        (&OPENING, 0.3),
    ],
    playing: Playing::Sustained,
    effort: Effort::of(&PRESSURE, 0.7),
    trial: Trial {
        seconds: |_| 0.5,
        needs: &[SINGING],
        swells: false,
    },
    make: |_, _| Force::Law(Box::<Reed>::default()),
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Reed {
    pressure: KIND.default(0),
};

#[derive(Clone, Default)]
struct Reed {
    breath: Breath,
    /// The opening times the bore's impedance.
    opening: f64,
}

impl Reed {
    /// From the cell's free velocity and its admittance.
    #[inline(always)]
    fn flow(&self, (free, admittance): (f64, f64), frame: usize) -> f64 {
        let (scale, pressure) = self.breath.at(frame);
        let drop = pressure - free / scale;
        if scale == 0.0 || drop >= 1.0 {
            return 0.0;
        }
        // With s = √|d|, solve s² + c s (1 - sign × s²) = |drop|. Below c = 1 it has one root.
        let (sign, c) = (drop.signum(), (self.opening * admittance).min(0.9));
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

impl Pusher for Reed {
    fn update(&mut self, setting: &Setting) {
        self.breath.update(setting);
        self.opening = setting.values[5] * setting.impedance;
    }

    fn stop(&mut self) {
        self.breath.stop();
    }

    fn seed(&mut self, seed: u64) {
        self.breath.roughness.seed(seed);
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl Law for Reed {
    fn is_active(&self) -> bool {
        self.breath.is_blown() && self.opening > 0.0
    }

    fn force(&mut self, motion: &Motion, frame: usize) -> f64 {
        let motion = motion.velocity(0.5);
        self.breath.steer(self.flow(motion, frame), motion, frame)
    }

    fn finish_step(&mut self, _: &Motion, _: f64) {
        self.breath.advance();
    }
}
