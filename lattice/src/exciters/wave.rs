//! A periodic force, read from tables that hold only the partials below half the rate.

use std::any::Any;
use std::sync::Arc;

use super::cycle::{Cycle, LENGTH};
use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::{Drive, ExciterKind, Force, Pusher, Setting, Signals, Waveform};
use crate::declaration::{FORCE, FREQUENCY};
use crate::tick::Line;

pub(super) static KIND: Kind = Kind {
    word: "wave",
    about: "A steady tone, as a force.",
    parameters: &[(&FORCE, 0.1), (&FREQUENCY, 220.0)],
    playing: Playing::Sustained,
    effort: Effort::of(&FORCE, 0.1),
    trial: Trial {
        seconds: |_| 0.25,
        needs: &[Need::of(&FORCE, 0.5)],
        swells: true,
    },
    make: |kind, sounds| {
        let cycle = sounds.cycle(match kind {
            ExciterKind::Wave { shape, .. } => shape,
            _ => &Waveform::Sine,
        });
        Force::Drive(Box::new(Wave {
            cycle,
            table: 0,
            force: Line::default(),
            speed: 0.0,
            phase: 0.0,
        }))
    },
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Wave {
    force: KIND.default(0),
    frequency: KIND.default(1),
    shape: Waveform::Sine,
};

struct Wave {
    cycle: Arc<Cycle>,
    table: usize,
    force: Line,
    /// Cycles a frame.
    speed: f64,
    phase: f64,
}

impl Pusher for Wave {
    fn update(&mut self, setting: &Setting) {
        let [force, frequency, ..] = setting.values;
        self.force.head_for(force * setting.level, setting.at_once);
        self.speed = (frequency * setting.ratio / setting.rate).min(0.5);
        self.table = self.cycle.fullest(self.speed);
    }

    fn seed(&mut self, _: u64) {
        self.phase = 0.0;
    }

    fn adopt(&mut self, old: &dyn Any) {
        self.phase = old.downcast_ref().map_or(0.0, |old: &Self| old.phase);
    }
}

impl Drive for Wave {
    fn fill(&mut self, forces: &mut [f32], signals: &Signals) -> bool {
        if self.force.is_zero() {
            return false;
        }
        let table = self.cycle.table(self.table);
        for (force, frame) in forces.iter_mut().zip(signals.phase..) {
            let place = self.phase * LENGTH as f64;
            let (index, share) = (place as usize, (place - f64::from(place as u32)) as f32);
            *force =
                self.force.at(frame) * (table[index] + share * (table[index + 1] - table[index]));
            self.phase += self.speed;
            self.phase -= f64::from(self.phase >= 1.0);
        }
        true
    }
}
