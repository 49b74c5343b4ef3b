//! How a good player starts a note on its pitch.
//!
//! Left to itself, a bowed string or a blown bore can take dozens of periods to settle, or settle on
//! a higher mode. So during the attack a dashpot draws it towards the motion that it should have,
//! and then hands over to the exciter's own law. A sudden swell starts the note anew, and is guided too.

use super::Setting;
use crate::declaration::declare;
use crate::tick::TICK;

declare! {
    pub(super) STEADINESS = "steadiness", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "How surely a note starts on its pitch, without a squeak or a scrape.";
}

/// The dashpot, in impedances.
const RESISTANCE: f64 = 5.0;
/// The fewest periods for which it guides, and those in which it then hands over.
const GUIDED: f64 = 6.0;
const HANDOVER: f64 = 3.0;
/// The periods that a note's swing takes to follow its level, and how far it may lag unguided.
const FOLLOWING: f64 = 8.0;
const MOST_LAG: f64 = 1.5;

#[derive(Clone, Default)]
pub(super) struct Guide {
    /// Its share of the exciter's force.
    share: f64,
    is_guiding: bool,
    /// N·s/m.
    resistance: f64,
    /// In periods: a step, the time since the note began, and the time spent handing over.
    pace: f64,
    age: f64,
    leaving: f64,
    /// The level that the swing has caught up with.
    reached: f64,
}

impl Guide {
    /// `risen` is how far the attack has got. It begins again once the part has stopped.
    pub(super) fn update(&mut self, steadiness: f64, risen: f64, setting: &Setting) {
        if setting.level == 0.0 {
            *self = Self::default();
            return;
        }
        let periods = setting.pitch * TICK as f64 / setting.rate;
        let caught_up = self.reached + (setting.level - self.reached) * periods / FOLLOWING;
        self.reached = if self.age == 0.0 {
            setting.level
        } else {
            caught_up.min(setting.level)
        };
        if setting.level > MOST_LAG * self.reached {
            self.leaving = (self.leaving - periods).max(0.0);
        } else if risen == 1.0 && self.age > GUIDED {
            self.leaving = (self.leaving + periods).min(HANDOVER);
        }
        self.share = steadiness * (1.0 - self.leaving / HANDOVER);
        self.is_guiding = self.share != 0.0;
        (self.resistance, self.pace) = (RESISTANCE * setting.impedance, setting.pitch * setting.dt);
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.age += self.pace;
    }

    /// Mixes its force into the law's own. `wanted` gives m/s at a share of the period, and the
    /// dashpot pushes with `most` newtons at the most.
    #[inline(always)]
    pub(super) fn steer(
        &self,
        own: f64,
        (free, admittance): (f64, f64),
        most: f64,
        wanted: impl Fn(f64) -> f64,
    ) -> f64 {
        if !self.is_guiding {
            return own;
        }
        std::hint::cold_path();
        let force = (wanted(self.age.fract()) - free) * self.resistance
            / (1.0 + self.resistance * admittance);
        own + self.share * (force.clamp(-most, most) - own)
    }
}
