//! A jet of air across an edge, as in a flute or an organ pipe (Fletcher, 1976; Verge, 1995).
//!
//! The pipe's own air bends the jet by η, most at a frequency that rises with the jet's speed, so a
//! hard breath overblows. The share that enters the pipe is tanh(η - offset). Vortices at the edge
//! take a force that grows with the square of the motion, so the pipe cannot run away.

use super::breath::{ATTACK, Bore, Breath, Mouthpiece, NOISE, SINGING, SWELL, Wind};
use super::guide::STEADINESS;
use super::kind::{Effort, Kind, Playing, Trial};
use super::{Force, Setting};
use crate::declaration::{PRESSURE, declare};
use crate::filter::Filter;

declare! {
    OFFSET = "offset", "", [-2.0, 2.0], [-1.0, 1.0], LINEAR, SMOOTH, "How far the jet misses the edge, which brings out even partials.";
    FOCUS = "focus", "", [0.1, 100.0], [1.0, 20.0], LOG, SMOOTH, "How thin the jet is. Thinner is brighter, and speaks sooner.";
}

pub(super) static KIND: Kind = Kind {
    word: "jet",
    about: "Air across an edge, as in a flute. It goes near a locked end of the bore.",
    parameters: &[
        (&PRESSURE, 0.5),
        (&SWELL, 0.2),
        (&ATTACK, 0.0),
        (&NOISE, 0.02),
        (&STEADINESS, 0.5),
        (&OFFSET, 0.3),
        (&FOCUS, 4.0),
    ],
    playing: Playing::Sustained,
    effort: Effort::of(&PRESSURE, 0.7),
    trial: Trial {
        seconds: |_| 0.5,
        needs: &[SINGING],
        swells: false,
    },
    make: |_, _| Force::Law(Box::<Wind<Jet>>::default()),
};

/// The pressure at which the jet favours the pipe's lowest mode.
const IN_TUNE: f64 = 0.5;
const Q: f64 = 1.5;
/// The jet's greatest push and the vortices' loss, in impedances.
const PUSH: f64 = 0.5;
const VORTICES: f64 = 0.5;
/// The push of the breath as it is turned on, which starts the note.
const PUFF: f64 = 0.5;

#[derive(Clone, Default)]
struct Jet {
    impedance: f64,
    /// As a multiple of its speed when in tune.
    speed: f64,
    offset: f64,
    focus: f64,
    response: Filter,
    /// η.
    bend: f64,
    /// The pipe's velocity in the step being taken, over the breath's scale.
    motion: f64,
}

impl Mouthpiece for Jet {
    fn update(&mut self, breath: &Breath, setting: &Setting) {
        [.., self.offset, self.focus, _] = setting.values;
        self.impedance = setting.impedance;
        self.speed = (f64::from(breath.pressure.at(0)) / IN_TUNE).sqrt();
        self.response
            .tune(self.speed * setting.pitch * setting.dt, Q);
    }

    fn stop(&mut self) {
        self.response.clear();
        self.bend = 0.0;
    }

    #[inline(always)]
    fn force(&mut self, breath: &Breath, bore: Bore, frame: usize) -> f64 {
        let (scale, _) = breath.at(frame);
        let entering = tanh(self.focus * (self.bend - self.offset)) + PUFF;
        let push = entering * (PUSH * self.speed * breath.roughness.factor());
        // Solve u + c |u| u = driven, for the velocity u over the scale.
        let give = self.impedance * bore.admittance;
        let (driven, c) = (bore.pressure + give * push, (give * VORTICES).max(1e-9));
        self.motion = (((0.25 + c * driven.abs()).sqrt() - 0.5) * c.recip()).copysign(driven);
        scale * self.impedance * (push - VORTICES * self.motion.abs() * self.motion)
    }

    #[inline(always)]
    fn finish_step(&mut self) {
        self.bend = self.response.split(self.motion.clamp(-1e3, 1e3)).middle;
    }
}

/// Within 0.025 of the true one, and several times quicker.
#[inline(always)]
fn tanh(x: f64) -> f64 {
    let x = x.clamp(-3.0, 3.0);
    x * (27.0 + x * x) / (27.0 + 9.0 * x * x)
}
