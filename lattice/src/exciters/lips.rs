//! A brass player's lips: a mass on a spring that the breath blows open (Elliott and Bowsher, 1982).
//!
//! As for the reed, velocity stands for the bore's pressure p, and d = breath - p. The gap y rings
//! a little below the note, driven by d. The flow is opening × max(y, 0) sign(d) √|d| times the
//! bore's impedance. It always runs towards the lower pressure, so the bore cannot run away.

use super::breath::{ATTACK, Bore, Breath, Mouthpiece, NOISE, OPENING, SINGING, SWELL, Wind};
use super::guide::STEADINESS;
use super::kind::{Effort, Kind, Playing, Trial};
use super::{Force, Setting};
use crate::declaration::{PRESSURE, declare};
use crate::filter::Filter;

declare! {
    TENSION = "tension", "", [0.1, 16.0], [0.5, 4.0], LOG, SMOOTH, "Pitch of the lips, as a multiple of the bore's. Tighter lips find a higher mode.";
    PINCH = "pinch", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "How firmly the lips are closed. They then open for less of each period.";
}

pub(super) static KIND: Kind = Kind {
    word: "lips",
    about: "A brass player's lips, for which the body is the bore.",
    parameters: &[
        (&PRESSURE, 0.5),
        (&SWELL, 0.3),
        (&ATTACK, 0.0),
        (&NOISE, 0.0),
        (&STEADINESS, 0.5),
        (&OPENING, 0.6),
        (&TENSION, 0.75),
        (&PINCH, 0.5),
    ],
    playing: Playing::Sustained,
    effort: Effort::of(&PRESSURE, 0.7),
    trial: Trial {
        seconds: |_| 0.5,
        needs: &[SINGING],
        swells: false,
    },
    make: |_, _| Force::Law(Box::<Wind<Lips>>::default()),
};

const Q: f64 = 6.0;
/// Lips open no further than this.
const WIDEST: f64 = 8.0;

#[derive(Clone, Default)]
struct Lips {
    /// The opening times the bore's impedance.
    flow: f64,
    /// The share of the breath that it takes to part them.
    pinch: f64,
    spring: Filter,
    gap: f64,
    /// d, in the step being taken.
    drop: f64,
}

impl Mouthpiece for Lips {
    fn update(&mut self, _: &Breath, setting: &Setting) {
        let [.., opening, tension, pinch] = setting.values;
        (self.flow, self.pinch) = (opening * setting.impedance, pinch);
        self.spring.tune(tension * setting.pitch * setting.dt, Q);
    }

    fn stop(&mut self) {
        self.spring.clear();
        self.gap = 0.0;
    }

    #[inline(always)]
    fn force(&mut self, breath: &Breath, bore: Bore, frame: usize) -> f64 {
        let (scale, pressure) = breath.at(frame);
        let gap = (self.gap - self.pinch * pressure).clamp(0.0, WIDEST);
        // With s = √|d|, solve s² + c s = |drop|.
        let (drop, c) = (
            pressure - bore.pressure,
            gap * (self.flow * bore.admittance),
        );
        let s = (c * c / 4.0 + drop.abs()).sqrt() - c / 2.0;
        self.drop = (s * s).copysign(drop);
        scale * self.flow * gap * s.copysign(drop)
    }

    #[inline(always)]
    fn finish_step(&mut self) {
        self.gap = self.spring.split(self.drop.clamp(-WIDEST, WIDEST)).low;
    }
}
