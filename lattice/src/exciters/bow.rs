//! A bow. While it slips at speed s, the friction coefficient is 0.3 + 0.5 × 0.1 / (0.1 + s).
//!
//! The curve is solved together with the cell, and where both sticking and slipping would fit, the
//! bow goes on as it was (McIntyre, Schumacher and Woodhouse, 1983). Reading the curve at the last
//! velocity instead chatters several times a period.

use super::Setting;
use crate::network::{Knob, Line};

/// Holding the exactly centred velocity to the bow's would let a stuck cell shake at half the rate
/// for ever. Leaning a little to the next velocity damps that; leaning all the way chatters.
pub(super) const LEAN: f64 = 0.6;
const SLIDING: f64 = 0.3;
/// How much more than that it holds at rest.
const GRIP: f64 = 0.5;
/// m/s: the slip at which half of that is lost.
const KNEE: f64 = 0.1;

pub(crate) struct Bow {
    /// Force and velocity; without them it is the player's hand, and uses `held`.
    knobs: Option<[Knob; 2]>,
    pub(crate) held: [f64; 2],
    force: Line,
    velocity: Line,
    /// The level at which it was last played.
    effort: f64,
    /// The sign of the string's velocity past the bow, or 0 while it sticks.
    pub(super) slip: f64,
}

impl Bow {
    pub(crate) fn new(knobs: Option<[Knob; 2]>) -> Self {
        Self {
            knobs,
            held: [0.0; 2],
            force: Line::default(),
            velocity: Line::default(),
            effort: 0.0,
            slip: 0.0,
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        let [force, velocity] = self
            .knobs
            .map_or(self.held, |knobs| knobs.map(|knob| setting.controls[knob]));
        // Force and speed rise together, which keeps the stroke in the range that speaks cleanly.
        self.force.head_for(force * setting.level, setting.at_once);
        // A bow is lifted while it still moves. If it slowed too, it would stop the string dead.
        if !setting.stopping {
            self.effort = setting.level;
        }
        self.velocity
            .head_for(velocity * self.effort, setting.at_once);
    }

    pub(super) fn is_down(&self) -> bool {
        !self.force.is_zero()
    }

    /// From the string's free velocity and its admittance.
    #[inline(always)]
    pub(super) fn force(&mut self, (free, admittance): (f64, f64), frame: usize) -> f64 {
        let (pressing, past) = (
            f64::from(self.force.at(frame)),
            free - f64::from(self.velocity.at(frame)),
        );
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
}
