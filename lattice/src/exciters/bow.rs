//! A bow. While it slips at speed s, the friction coefficient is 0.3 + 0.5 × 0.1 / (0.1 + s).
//!
//! The curve is solved together with the cell, and where both sticking and slipping would fit, the
//! bow goes on as it was (McIntyre, Schumacher and Woodhouse, 1983). Reading the curve at the last
//! velocity instead chatters several times a period.

use std::any::Any;

use super::breath::{ATTACK, NOISE, Onset, Roughness};
use super::guide::{Guide, STEADINESS};
use super::kind::{Effort, Kind, Need, Playing, Trial};
use super::law::copy_of;
use super::{ExciterKind, Force, Law, Motion, Pusher, Setting};
use crate::declaration::{FORCE, VELOCITY};
use crate::tick::Line;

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
pub(super) const SLIDING: f64 = 0.3;
/// How much more than that it holds at rest.
const GRIP: f64 = 0.5;
/// m/s: the slip at which half of that is lost.
const KNEE: f64 = 0.1;

#[derive(Clone, Default)]
pub(super) struct Bow {
    force: Line,
    velocity: Line,
    /// The level at which it was last played.
    effort: f64,
    /// Whether the string is running ahead of the bow, unless it sticks.
    slip: Option<bool>,
    onset: Onset,
    hair: Roughness,
    guide: Guide,
    /// The share of each period that a slip should take.
    slipping: f64,
}

impl Bow {
    /// From the string's velocity past the bow with no force on it, and its admittance with the inverse of that.
    #[inline(always)]
    fn friction(&mut self, pressing: f64, past: f64, [admittance, resistance]: [f64; 2]) -> f64 {
        let reach = admittance * pressing;
        if past.abs() > reach * (SLIDING + GRIP) || self.slip == Some(past > 0.0) {
            // The slip s solves (s - spare) (KNEE + s) + reach × GRIP × KNEE = 0.
            let spare = past.abs() - reach * SLIDING;
            let speed =
                (spare - KNEE + ((spare + KNEE).powi(2) - 4.0 * reach * GRIP * KNEE).sqrt()) / 2.0;
            if speed > 0.0 {
                self.slip = Some(past > 0.0);
                return (speed.copysign(past) - past) * resistance;
            }
        }
        self.slip = None;
        -past * resistance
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
        let risen = self.onset.advance(attack, setting);
        self.velocity
            .head_for(velocity * self.effort * risen, setting.at_once);
        self.hair.update(noise, setting);
        self.guide.update(steadiness, risen, setting);
        self.slipping = setting.place.min(1.0 - setting.place).max(0.02);
    }

    fn stop(&mut self) {
        (self.slip, self.onset, self.guide) = Default::default();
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

    fn feels_position(&self) -> bool {
        false
    }

    #[inline(always)]
    fn force(&mut self, motion: &Motion, frame: usize) -> f64 {
        let (free, admittance) = motion.velocity(LEAN);
        let pressing = self.force.read(frame) * self.hair.factor();
        // Rough hair changes both how hard it grips and how evenly it pulls.
        let velocity = self.velocity.read(frame) * self.hair.factor();
        let friction = self.friction(
            pressing,
            free - velocity,
            [admittance, motion.resistance * LEAN.recip()],
        );
        // Helmholtz motion, with rounded corners: it moves with the bow, but for one slip a period.
        let slipping = self.slipping;
        self.guide
            .steer(friction, (free, admittance), 2.0 * pressing, move |phase| {
                let slip = (1.5 - 2.0 * (phase - 0.5).abs() / slipping).clamp(0.0, 1.0);
                velocity * (1.0 - slip / slipping)
            })
    }

    #[inline(always)]
    fn finish_step(&mut self, _: &Motion, _: f64) {
        self.guide.advance();
        self.hair.advance();
    }
}
