//! A reed (Wilson and Beavers, 1974).
//!
//! The cell's velocity stands for the bore's pressure p, and the force for the flow. With
//! d = breath - p, the flow is opening × max(1 - d, 0) sign(d) √|d| times the bore's impedance.
//! Pressures are fractions of the one that closes the reed; a lossless bore sings from a third of it.

use super::breath::{ATTACK, Bore, Breath, Mouthpiece, NOISE, OPENING, SINGING, SWELL, Wind};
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
    /// The share of the drop from the breath to the bore that its flow makes up.
    #[inline(always)]
    fn flow(drop: f64, c: f64) -> f64 {
        if drop >= 1.0 {
            return 0.0;
        }
        // With s = √|d|, solve s² + c s (1 - sign × s²) = |drop|. Below c = 1 it has one root.
        let size = drop.abs();
        let cubic = c.copysign(drop);
        // The reed is nearly where the whole drop would put it, which leaves a quadratic.
        let half = c / 2.0 - c / 2.0 * drop;
        let mut s = (half * half + size).sqrt() - half;
        if drop < -4.0 {
            s = far_root(size, c);
        }
        // Halley's method cubes the error, so one turn is nearly always enough.
        for _ in 0..8 {
            let (square, bend) = (s * s, 1.0 - 3.0 * cubic * s);
            let (error, slope) = (
                square * (1.0 - cubic * s) + (c * s - size),
                (2.0 * s + c) - 3.0 * cubic * square,
            );
            let correction = error * slope / (slope * slope + 1e-30 - error * bend);
            s -= correction;
            if correction.abs() <= 0.02 * s * (1.0 - c) {
                break;
            }
        }
        drop - (s * s).copysign(drop)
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
    fn force(&mut self, breath: &Breath, bore: Bore, frame: usize) -> f64 {
        let ((scale, pressure), c) = (breath.at(frame), self.opening * bore.admittance);
        let c = if c < 0.9 { c } else { 0.9 };
        Self::flow(pressure - bore.pressure, c) * (scale * bore.resistance)
    }
}

/// A little over the root, when the bore's pressure is far above the breath.
#[cold]
fn far_root(size: f64, c: f64) -> f64 {
    size.sqrt().min((size / c).cbrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flow_solves_its_equation_for_any_drop() {
        let drops = (-4000..1000).map(|step| f64::from(step) / 1000.0);
        for drop in drops.chain([-1e-9, 1e-9, -4.01, -30.0, -1e6]) {
            for opening in [1e-6, 0.05, 0.14, 0.4, 0.9] {
                let flow = Reed::flow(drop, opening);
                let d = drop - flow;
                let wanted = opening * (1.0 - d) * d.abs().sqrt().copysign(d);
                assert!(
                    (flow - wanted).abs() <= 1e-4 * wanted.abs() + 1e-9,
                    "{drop}, {opening}: {flow}, not {wanted}"
                );
            }
        }
    }
}
