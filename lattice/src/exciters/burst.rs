//! A burst of small impacts that dies away: the noise of a stick, a shaker or a scrape.
//!
//! Impacts come at random, with random sizes and signs (Cook's PhISEM, 1997). As `regularity` nears
//! 1 they become equal and evenly spaced, like the ridges of a guiro.

use std::any::Any;

use super::breath::ATTACK;
use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::law::{copy_of, white};
use super::{Drive, Force, Pusher, Signals, Strike};
use crate::declaration::{FORCE, declare};

declare! {
    DECAY = "decay", "s", [1e-4, 60.0], [0.005, 2.0], LOG, QUICK, "Time for the impacts to fall 60 dB.";
    DENSITY = "density", "1/s", [1.0, 384_000.0], [20.0, 48_000.0], LOG, QUICK, "Impacts a second. Thousands are a hiss.";
    REGULARITY = "regularity", "", [0.0, 1.0], [0.0, 1.0], LINEAR, QUICK, "From random impacts to even ones.";
}

pub(super) static KIND: Kind = Kind {
    word: "burst",
    about: "A shower of small impacts: a stick's noise, a shaker or a scrape.",
    parameters: &[
        (&FORCE, 0.1),
        (&ATTACK, 0.0),
        (&DECAY, 0.1),
        (&DENSITY, 48_000.0),
        (&REGULARITY, 0.0),
    ],
    playing: Playing::Fired,
    effort: Effort::of(&FORCE, 0.1),
    trial: Trial {
        seconds: |values| 0.2 + values[1].min(2.0),
        needs: &[Need::of(&FORCE, 0.5)],
        swells: false,
    },
    make: |_, _| Force::Drive(Box::<Burst>::default()),
};

#[derive(Clone, Default)]
struct Burst {
    peak: f32,
    /// In frames: its attack, its decay, the mean time between impacts, and the time to the next.
    attack: f32,
    decay: f32,
    spacing: f32,
    wait: f32,
    regularity: f32,
    done: u32,
    random: fastrand::Rng,
}

impl Burst {
    fn impact(&mut self) -> f32 {
        let (age, loose) = (self.done as f32, 1.0 - self.regularity);
        let gap = -(1.0 - self.random.f32()).ln();
        self.wait = (self.wait + self.spacing * (self.regularity + loose * gap)).max(-1.0);
        let size = match age < self.attack {
            true => (age + 1.0) / (self.attack + 1.0),
            false => 1e-3_f32.powf((age - self.attack) / self.decay),
        };
        self.peak * size * (self.regularity + loose * white(&mut self.random))
    }
}

impl Pusher for Burst {
    fn fire(&mut self, strike: &Strike) {
        let [force, attack, decay, density, regularity, ..] = strike.values;
        self.peak = (force * strike.strength) as f32;
        [self.attack, self.decay, self.spacing] =
            [attack, decay, 1.0 / density].map(|seconds| (seconds * strike.rate) as f32);
        (self.regularity, self.wait, self.done) = (regularity as f32, 0.0, 0);
    }

    fn stop(&mut self) {
        self.peak = 0.0;
    }

    fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl Drive for Burst {
    fn fill(&mut self, forces: &mut [f32], _: &Signals) -> bool {
        if !self.is_pending(0) {
            return false;
        }
        for force in forces {
            let is_due = self.wait <= 0.0 && self.is_pending(0);
            *force = if is_due { self.impact() } else { 0.0 };
            (self.wait, self.done) = (self.wait - 1.0, self.done + 1);
        }
        true
    }

    /// It ends 80 dB down.
    fn is_pending(&self, _: u64) -> bool {
        self.peak != 0.0 && (self.done as f32) < self.attack + self.decay * 4.0 / 3.0
    }
}
