//! A pluck: for M frames the force at frame n is force × (n + 1) / M, and then it lets go.
//!
//! A quill lets go at once. A fingertip slips off: its force falls as (1 + 4t/T) exp(-4t/T) for a
//! `slip` of T, which leaves out the treble above about 0.6 / T.

use std::any::Any;

use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::law::copy_of;
use super::{Drive, ExciterKind, Force, Pusher, Signals, Strike};
use crate::declaration::{DURATION, FORCE, declare};

declare! {
    SLIP = "slip", "s", [0.0, 1.0], [1e-5, 0.01], LOG, QUICK, "How long it takes to let go. Longer is darker.";
}

pub(super) static KIND: Kind = Kind {
    word: "pluck",
    about: "Pulls and lets go. Short and strong is a strike.",
    parameters: &[(&FORCE, 1.0), (&DURATION, 0.002), (&SLIP, 0.0)],
    playing: Playing::Fired,
    effort: Effort::of(&FORCE, 1.0),
    trial: Trial {
        seconds: |values| 0.2 + values[1].min(2.0),
        needs: &[Need::of(&FORCE, 0.5)],
        swells: false,
    },
    make: |_, _| Force::Drive(Box::<Pluck>::default()),
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Pluck {
    force: KIND.default(0),
    duration: KIND.default(1),
};

#[derive(Clone, Default)]
struct Pluck {
    peak: f32,
    /// Frames in which it rises, in which it slips, and so far.
    rising: u32,
    slipping: f32,
    done: u32,
}

impl Pluck {
    fn force(&self, frame: u32) -> f32 {
        if frame <= self.rising {
            return self.peak * frame as f32 / self.rising as f32;
        }
        let t = 4.0 * (frame - self.rising) as f32 / self.slipping;
        if t < 16.0 {
            self.peak * (1.0 + t) * (-t).exp()
        } else {
            0.0
        }
    }
}

impl Pusher for Pluck {
    fn fire(&mut self, strike: &Strike) {
        let [force, duration, slip, ..] = strike.values;
        *self = Self {
            peak: (force * strike.strength) as f32,
            rising: ((duration * strike.rate).round() as u32).max(1),
            slipping: (slip * strike.rate) as f32,
            done: 0,
        };
    }

    fn stop(&mut self) {
        *self = Self::default();
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl Drive for Pluck {
    fn fill(&mut self, forces: &mut [f32], _: &Signals) -> bool {
        if !self.is_pending(0) {
            return false;
        }
        for (force, frame) in forces.iter_mut().zip(self.done + 1..) {
            *force = self.force(frame);
        }
        self.done += forces.len() as u32;
        true
    }

    fn is_pending(&self, _: u64) -> bool {
        self.done < self.rising + (4.0 * self.slipping) as u32
    }
}
