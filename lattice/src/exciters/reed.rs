//! A reed (Wilson and Beavers, 1974).
//!
//! The cell's velocity stands for the bore's pressure p, and the force for the flow. With
//! d = breath - p, the flow is opening × max(1 - d, 0) sign(d) √|d| times the bore's impedance.
//! Pressures are fractions of the one that closes the reed; a lossless bore sings from a third of it.

use super::breath::{ATTACK, Breath, Mouthpiece, NOISE, OPENING, SINGING, SWELL, Wind};
use super::guide::STEADINESS;
use super::kind::{Effort, Kind, Playing, Trial};
use super::{ExciterKind, Force, Setting};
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
    make: |_, _| Force::Law(Box::<Wind<Reed>>::default()),
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Reed {
    pressure: KIND.default(0),
};

#[derive(Clone, Default)]
struct Reed {
    /// The opening times the bore's impedance.
    opening: f64,
}

impl Reed {
    /// From the cell's free velocity and its admittance, and the breath's scale and pressure.
    #[inline(always)]
    fn flow(&self, (free, admittance): (f64, f64), (scale, pressure): (f64, f64)) -> f64 {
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

impl Mouthpiece for Reed {
    fn update(&mut self, _: &Breath, setting: &Setting) {
        self.opening = setting.values[5] * setting.impedance;
    }

    fn is_open(&self) -> bool {
        self.opening > 0.0
    }

    #[inline(always)]
    fn force(&mut self, breath: &Breath, motion: (f64, f64), frame: usize) -> f64 {
        breath.steer(self.flow(motion, breath.at(frame)), motion, frame)
    }
}
