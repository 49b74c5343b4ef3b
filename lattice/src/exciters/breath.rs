//! What a player's breath and bow have in common: how they set in, and how rough they are.

use std::any::Any;
use std::f64::consts::TAU;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::guide::Guide;
use super::kind::Need;
use super::law::{copy_of, white};
use super::{Law, Motion, Pusher, Setting};
use crate::declaration::{PRESSURE, declare};
use crate::tick::{Line, TICK};

declare! {
    pub(super) ATTACK = "attack", "s", [0.0, 60.0], [0.0, 0.3], LINEAR, QUICK, "Time that it takes to set in.";
    pub(super) NOISE = "noise", "", [0.0, 1.0], [0.0, 0.3], LINEAR, SMOOTH, "Roughness of the breath, or of the bow's hair.";
    pub(super) SWELL = "swell", "", [0.0, 1.0], [0.0, 0.6], LINEAR, SMOOTH, "Share of the pressure that a soft note gives up, which makes it purer.";
    pub(super) OPENING = "opening", "", [0.0, 2.0], [0.1, 0.9], LINEAR, SMOOTH, "How much air gets through. Wider is louder and brighter.";
}

/// A wind instrument is tried at a breath that makes it sing.
pub(super) const SINGING: Need = Need {
    declaration: &PRESSURE,
    usual: 0.45,
    within: [0.45, 0.6],
};

/// How far an attack has got, from 0 to 1.
#[derive(Clone, Default)]
pub(super) struct Onset(f64);

impl Onset {
    /// Moves on by a tick. It begins again once the part has stopped.
    pub(super) fn advance(&mut self, attack: f64, setting: &Setting) -> f64 {
        let risen = (self.0 + TICK as f64 / (setting.rate * attack)).min(1.0);
        self.0 = if setting.level > 0.0 { risen } else { 0.0 };
        risen
    }
}

/// A factor that wavers around 1 from step to step.
#[derive(Clone)]
pub(super) struct Roughness {
    /// None if it is smooth.
    depth: Option<f64>,
    factor: f64,
    random: fastrand::Rng,
}

impl Default for Roughness {
    fn default() -> Self {
        Self {
            depth: None,
            factor: 1.0,
            random: fastrand::Rng::default(),
        }
    }
}

impl Roughness {
    /// Shorter steps spread the noise over more of the spectrum, so they get more of it.
    pub(super) fn update(&mut self, noise: f64, setting: &Setting) {
        self.depth = (noise > 0.0).then(|| (noise / (48_000.0 * setting.dt).sqrt()).min(1.0));
        if self.depth.is_none() {
            self.factor = 1.0;
        }
    }

    pub(super) fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
        self.factor = 1.0;
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        if let Some(depth) = self.depth {
            self.factor = 1.0 + depth * f64::from(white(&mut self.random));
        }
    }

    #[inline(always)]
    pub(super) fn factor(&self) -> f64 {
        self.factor
    }
}

/// The air in a player's mouth.
///
/// A wind instrument that is blown gently falls silent. So a softer note is mostly a smaller
/// instrument, and only `swell` of it is less pressure.
#[derive(Clone, Default)]
pub(super) struct Breath {
    /// The velocity, in m/s, that stands for a pressure of 1.
    scale: Line,
    /// The inverse of that, while it stands still.
    steady_inverse: Option<f64>,
    pub(super) pressure: Line,
    pub(super) roughness: Roughness,
    onset: Onset,
    guide: Guide,
}

impl Breath {
    /// The first values of a wind's kind are its pressure, swell, attack, noise and steadiness.
    fn update(&mut self, setting: &Setting) {
        let [pressure, swell, attack, noise, steadiness, ..] = setting.values;
        let risen = self.onset.advance(attack, setting);
        self.scale.head_for(setting.level * risen, setting.at_once);
        let steady = self.scale.steady().filter(|&scale| scale != 0.0);
        self.steady_inverse = steady.map(|scale| f64::from(scale).recip());
        self.guide.update(steadiness, risen, setting);
        let pressure = pressure * (1.0 - swell + swell * setting.level);
        self.pressure.head_for(pressure, setting.at_once);
        self.roughness.update(noise, setting);
    }

    /// A wind's force, with what the player adds to start the note: a swing as wide as the breath.
    #[inline(always)]
    fn steer(&self, own: f64, motion: (f64, f64), frame: usize) -> f64 {
        self.guide.steer(own, motion, f64::MAX, move |phase| {
            let (scale, pressure) = self.at(frame);
            scale * pressure.min(1.0) * (TAU * phase).sin()
        })
    }

    /// The scale and the pressure, at this frame of the tick.
    #[inline(always)]
    pub(super) fn at(&self, frame: usize) -> (f64, f64) {
        (
            self.scale.read(frame),
            self.pressure.read(frame) * self.roughness.factor(),
        )
    }

    /// The bore's pressure that a velocity stands for, unless there is no breath.
    #[inline(always)]
    fn pressure_of(&self, velocity: f64, frame: usize) -> Option<f64> {
        let inverse = self.steady_inverse.or_else(|| {
            std::hint::cold_path();
            Some(self.scale.read(frame))
                .filter(|&scale| scale != 0.0)
                .map(f64::recip)
        });
        Some(velocity * inverse?)
    }
}

/// The bore at the mouthpiece, as it would be with no force on it.
#[derive(Clone, Copy)]
pub(super) struct Bore {
    pub(super) pressure: f64,
    /// The m/s that one newton adds, and the inverse of that.
    pub(super) admittance: f64,
    pub(super) resistance: f64,
}

/// What turns a [`Breath`] into a push on the bore: a reed, lips or a jet.
pub(super) trait Mouthpiece: Any + Clone + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The breath has already been updated.
    fn update(&mut self, breath: &Breath, setting: &Setting);

    fn stop(&mut self) {}

    fn is_open(&self) -> bool {
        true
    }

    /// Newtons.
    fn force(&mut self, breath: &Breath, bore: Bore, frame: usize) -> f64;

    fn finish_step(&mut self) {}
}

/// A mouthpiece that is blown.
#[derive(Clone, Default)]
pub(super) struct Wind<M> {
    breath: Breath,
    mouthpiece: M,
}

impl<M: Mouthpiece> Pusher for Wind<M> {
    fn update(&mut self, setting: &Setting) {
        self.breath.update(setting);
        self.mouthpiece.update(&self.breath, setting);
    }

    fn stop(&mut self) {
        (self.breath.onset, self.breath.guide) = Default::default();
        self.mouthpiece.stop();
    }

    fn seed(&mut self, seed: u64) {
        self.breath.roughness.seed(seed);
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl<M: Mouthpiece> Law for Wind<M> {
    fn is_active(&self) -> bool {
        !self.breath.scale.is_zero() && !self.breath.pressure.is_zero() && self.mouthpiece.is_open()
    }

    fn feels_position(&self) -> bool {
        false
    }

    #[inline(always)]
    fn force(&mut self, motion: &Motion, frame: usize) -> f64 {
        let (free, admittance) = motion.velocity(0.5);
        let Some(pressure) = self.breath.pressure_of(free, frame) else {
            return 0.0;
        };
        let bore = Bore {
            pressure,
            admittance,
            resistance: 2.0 * motion.resistance,
        };
        let force = self.mouthpiece.force(&self.breath, bore, frame);
        self.breath.steer(force, (free, admittance), frame)
    }

    #[inline(always)]
    fn finish_step(&mut self, _: &Motion, _: f64) {
        self.mouthpiece.finish_step();
        self.breath.roughness.advance();
        self.breath.guide.advance();
    }
}
