//! A bow in the hand: the exciter's own law, at the speed of the hand.
//!
//! Like a player, it presses less as it slows, so that a stroke of any speed speaks cleanly. It
//! leaves the string as the hand stops, and while it still moves, so that the string rings on.

use super::{Design, LAG, POSITION, Path, Seat, TRAVEL, Tip, Touch, held};
use crate::declaration::{FORCE, declare};
use crate::exciters::bow::{Bow, SLIDING};
use crate::exciters::breath::NOISE;
use crate::exciters::guide::STEADINESS;
use crate::exciters::{Law, Motion, Pusher, Setting};
use crate::tick::{TICK, pace};

declare! {
    PRESS = "press", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "The share of its force with which it presses. At 0 it is lifted.";
}

pub(super) static DESIGN: Design = Design {
    parameters: &[
        (&POSITION, 0.0),
        (&TRAVEL, 0.3),
        (&LAG, 0.04),
        (&PRESS, 0.5),
        (&FORCE, 3.0),
        (&NOISE, 0.0),
        (&STEADINESS, 0.5),
    ],
    second_axis: Some(&PRESS),
    trial: (0.0, 0.75, 0.5),
    make: held::<Hair>,
};

/// The m/s at which it presses with 0.7 of its force.
const BRISK: f64 = 0.25;
/// Below this share of its force it is lifted.
const LIFTED: f64 = 1e-3;
/// The shares of the stroke's speed at which it is off the string, and wholly on it.
const STOPPING: [f64; 2] = [0.65, 0.85];
/// The stroke's speed follows a slowing bow within this many lags, and at least so many seconds.
const MEMORY: [f64; 2] = [6.0, 0.25];
/// The seconds in which it follows one that gathers speed again.
const RESUMING: f64 = 0.01;
/// The most that it presses, as a multiple of the seat's resistance times its speed. On a string
/// that is twice Schelleng's greatest force: it scrapes, but cannot drag the string far aside.
const HEAVIEST: f64 = 25.0;

#[derive(Clone, Default)]
struct Hair {
    bow: Bow,
    /// m/s: at the last tick, and lately in this stroke.
    velocity: f64,
    stroke: f64,
}

impl Hair {
    /// Moves on by a tick, and returns how much of its weight is on the string.
    fn weight(&mut self, velocity: f64, lag: f64, rate: f64) -> f64 {
        let (was, speed) = (
            std::mem::replace(&mut self.velocity, velocity),
            velocity.abs(),
        );
        let memory = match speed > was.abs() {
            true => RESUMING,
            false => (MEMORY[0] * lag).max(MEMORY[1]),
        };
        let stroke = self.stroke * f64::from(was * velocity > 0.0);
        self.stroke = (stroke + (speed - stroke) * pace(memory, rate)).max(speed);
        let share = speed / self.stroke.max(f64::MIN_POSITIVE);
        ((share - STOPPING[0]) / (STOPPING[1] - STOPPING[0])).clamp(0.0, 1.0)
    }
}

impl Tip for Hair {
    const STRIKES: bool = false;

    fn update(&mut self, seat: &Seat, path: &Path, setting: &Setting, touch: &mut Touch) {
        let [_, travel, lag, press, force, noise, steadiness, ..] = setting.values;
        let velocity = path.at(TICK).1 * travel;
        let full_speed = velocity.hypot(BRISK);
        let level = velocity.abs() / full_speed;
        let weight = self.weight(velocity, lag, setting.rate);
        let level = if level * weight < LIFTED { 0.0 } else { level };
        let pressing =
            weight * (force * press).min(HEAVIEST * seat.resistance(setting) * full_speed);
        // The exciter multiplies both its force and its speed by its level.
        let speed = full_speed.copysign(velocity);
        self.bow.update(&Setting {
            values: [pressing, speed, 0.0, noise, steadiness, 0.0, 0.0, 0.0],
            level,
            stopping: false,
            at_once: setting.at_once || path.is_still(),
            ..*setting
        });
        touch.stiffness = travel * seat.stiffness(setting);
        touch.strength = SLIDING * force * press;
    }

    fn lift(&mut self) {
        self.bow.stop();
    }

    fn seed(&mut self, seed: u64) {
        self.bow.seed(seed);
    }

    fn is_active(&self) -> bool {
        self.bow.is_active()
    }

    #[inline(always)]
    fn force(&mut self, _: &Path, motion: &Motion, frame: usize) -> f64 {
        self.bow.force(motion, frame)
    }

    #[inline(always)]
    fn finish_step(&mut self, _: &Path, motion: &Motion, _: usize, _: &mut Touch) {
        self.bow.finish_step(motion, 0.0);
    }
}
