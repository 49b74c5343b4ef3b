//! A bow. While it slips at speed s, the friction coefficient is 0.3 + 0.5 × 0.1 / (0.1 + s).
//!
//! The curve is solved together with the cell, and where both sticking and slipping would fit, the
//! bow goes on as it was (McIntyre, Schumacher and Woodhouse, 1983). Reading the curve at the last
//! velocity instead chatters several times a period.
//!
//! A good player keeps to one slip a period (Helmholtz motion) by leaning on the bow when the string
//! would slip too soon, and easing it when it would slip late. `steadiness` does that.

use std::any::Any;

use super::breath::{ATTACK, NOISE, Onset, Roughness};
use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::law::copy_of;
use super::{ExciterKind, Force, Law, Motion, Pusher, Setting};
use crate::declaration::{FORCE, VELOCITY, declare};
use crate::tick::Line;

declare! {
    STEADINESS = "steadiness", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "How surely the player keeps the note from whistling or scraping.";
}

pub(super) static KIND: Kind = Kind {
    word: "bow",
    about: "Rosined hair that grips and slips.",
    parameters: &[
        (&FORCE, 0.6),
        (&VELOCITY, 0.1),
        (&ATTACK, 0.0),
        (&NOISE, 0.0),
        (&STEADINESS, 0.0),
    ],
    playing: Playing::Sustained,
    effort: Effort::of(&VELOCITY, 0.2),
    trial: Trial {
        seconds: |_| 0.5,
        needs: &[Need::of(&FORCE, 0.5), Need::of(&VELOCITY, 0.1)],
        swells: false,
    },
    make: |_, _| Force::Law(Box::<Bow>::default()),
};

pub(super) const DEFAULT: ExciterKind = ExciterKind::Bow {
    force: KIND.default(0),
    velocity: KIND.default(1),
};

/// Holding the exactly centred velocity to the bow's would let a stuck cell shake at half the rate
/// for ever. Leaning a little to the next velocity damps that; leaning all the way chatters.
const LEAN: f64 = 0.6;
const SLIDING: f64 = 0.3;
/// How much more than that it holds at rest.
const GRIP: f64 = 0.5;
/// m/s: the slip at which half of that is lost.
const KNEE: f64 = 0.1;

#[derive(Clone, Default)]
struct Bow {
    force: Line,
    velocity: Line,
    /// The level at which it was last played.
    effort: f64,
    /// The sign of the string's velocity past the bow, or 0 while it sticks.
    slip: f64,
    onset: Onset,
    hair: Roughness,
    steadiness: f64,
    /// Periods of the note in a step, and since the last slip began.
    pace: f64,
    phase: f64,
    was_stuck: bool,
}

impl Bow {
    /// What the player multiplies the force by at this point of the period.
    #[inline(always)]
    fn leaning(&self) -> f64 {
        match self.phase {
            _ if !self.was_stuck => 1.0,
            ..0.9 => 1.0 + 4.0 * self.steadiness,
            ..1.0 => 1.0,
            _ => 1.0 - self.steadiness * (20.0 * (self.phase - 1.0)).min(0.9),
        }
    }
}

impl Pusher for Bow {
    fn update(&mut self, setting: &Setting) {
        let [force, velocity, attack, noise, steadiness, ..] = setting.values;
        // Force and speed rise together, which keeps the stroke in the range that speaks cleanly.
        self.force.head_for(force * setting.level, setting.at_once);
        // A bow is lifted while it still moves. If it slowed too, it would stop the string dead.
        if !setting.stopping {
            self.effort = setting.level;
        }
        // It bites first, and then gathers speed (Guettler, 2002).
        let speed = self.effort * self.onset.advance(attack, setting);
        self.velocity.head_for(velocity * speed, setting.at_once);
        self.hair.update(noise, setting);
        (self.steadiness, self.pace) = (steadiness, setting.pitch * setting.dt);
    }

    fn stop(&mut self) {
        (self.slip, self.phase, self.was_stuck) = (0.0, 0.0, true);
        self.onset = Onset::default();
    }

    fn seed(&mut self, seed: u64) {
        self.hair.seed(seed);
    }

    fn adopt(&mut self, old: &dyn Any) {
        copy_of(self, old);
    }
}

impl Law for Bow {
    fn is_active(&self) -> bool {
        !self.force.is_zero()
    }

    fn force(&mut self, motion: &Motion, frame: usize) -> f64 {
        let (free, admittance) = motion.velocity(LEAN);
        let pressing = f64::from(self.force.at(frame)) * self.hair.factor() * self.leaning();
        let past = free - f64::from(self.velocity.at(frame));
        let (reach, direction) = (admittance * pressing, past.signum());
        if past.abs() > reach * (SLIDING + GRIP) || self.slip == direction {
            // The slip s solves (s - spare) (KNEE + s) + reach × GRIP × KNEE = 0.
            let spare = past.abs() - reach * SLIDING;
            let speed =
                (spare - KNEE + ((spare + KNEE).powi(2) - 4.0 * reach * GRIP * KNEE).sqrt()) / 2.0;
            if speed > 0.0 {
                self.slip = direction;
                return direction * (speed - past.abs()) / admittance;
            }
        }
        self.slip = 0.0;
        -past / admittance
    }

    fn finish_step(&mut self, _: &Motion, _: f64) {
        let is_stuck = self.slip == 0.0;
        self.phase += self.pace;
        if self.was_stuck && !is_stuck && self.phase > 0.75 {
            self.phase = 0.0;
        }
        self.was_stuck = is_stuck;
        self.hair.advance();
    }
}
