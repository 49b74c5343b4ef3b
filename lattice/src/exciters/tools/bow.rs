//! A bow in the hand: the exciter's own law, at the speed of the hand.
//!
//! Like a player, it presses less as it slows, so that a stroke of any speed speaks cleanly and a
//! still bow lets the string ring.

use super::{Design, LAG, POSITION, Path, Seat, TRAVEL, Tip, Touch, held};
use crate::declaration::{FORCE, declare};
use crate::exciters::bow::{Bow, SLIDING};
use crate::exciters::breath::NOISE;
use crate::exciters::guide::STEADINESS;
use crate::exciters::{Law, Motion, Pusher, Setting};
use crate::tick::TICK;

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

#[derive(Clone, Default)]
struct Hair(Bow);

impl Tip for Hair {
    fn update(&mut self, seat: &Seat, path: &Path, setting: &Setting, touch: &mut Touch) {
        let [_, travel, _, press, force, noise, steadiness, ..] = setting.values;
        let velocity = path.at(TICK).1 * travel;
        let full_speed = velocity.hypot(BRISK);
        let level = velocity.abs() / full_speed;
        let level = if level < LIFTED { 0.0 } else { level };
        // The exciter multiplies both its force and its speed by its level.
        let speed = full_speed.copysign(velocity);
        self.0.update(&Setting {
            values: [force * press, speed, 0.0, noise, steadiness, 0.0, 0.0, 0.0],
            level,
            stopping: false,
            ..*setting
        });
        touch.stiffness = travel * seat.stiffness(setting);
        touch.strength = SLIDING * force * press;
    }

    fn lift(&mut self) {
        self.0.stop();
    }

    fn seed(&mut self, seed: u64) {
        self.0.seed(seed);
    }

    fn is_active(&self) -> bool {
        self.0.is_active()
    }

    #[inline(always)]
    fn force(&mut self, _: &Path, motion: &Motion, frame: usize) -> f64 {
        self.0.force(motion, frame)
    }

    #[inline(always)]
    fn finish_step(&mut self, _: &Path, motion: &Motion, _: usize, _: &mut Touch) {
        self.0.finish_step(motion, 0.0);
    }
}
