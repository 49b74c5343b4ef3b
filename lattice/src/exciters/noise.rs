//! White noise, spread evenly between minus and plus its force.

use std::any::Any;

use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::law::{copy_of, white};
use super::{Drive, ExciterKind, Force, Pusher, Setting, Signals};
use crate::declaration::FORCE;
use crate::tick::Line;

pub(super) static KIND: Kind = Kind {
    word: "noise",
    about: "White noise, like wind or breath.",
    parameters: &[(&FORCE, 0.1)],
    playing: Playing::Sustained,
    effort: Effort::of(&FORCE, 0.1),
    trial: Trial {
        seconds: |_| 0.25,
        needs: &[Need::of(&FORCE, 0.5)],
        swells: true,
    },
    make: |_, _| Force::Drive(Box::<Noise>::default()),
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Noise {
    force: KIND.default(0),
};

#[derive(Clone, Default)]
struct Noise {
    force: Line,
    random: fastrand::Rng,
}

impl Pusher for Noise {
    fn update(&mut self, setting: &Setting) {
        self.force
            .head_for(setting.values[0] * setting.level, setting.at_once);
    }

    fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl Drive for Noise {
    fn fill(&mut self, forces: &mut [f32], signals: &Signals) -> bool {
        if self.force.is_zero() {
            return false;
        }
        forces.fill_with(|| white(&mut self.random));
        self.force.apply(forces, signals.phase);
        true
    }
}
