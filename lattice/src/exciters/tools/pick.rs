//! A pick. From the moment that it crosses a string, it carries the string with it on a spring and a
//! dashpot, which also stop the last note. The string slips off at a reach that grows with the
//! pick's depth and speed.

use super::{Design, LAG, POSITION, Path, Seat, TRAVEL, Tip, Touch, held};
use crate::declaration::declare;
use crate::exciters::{Motion, Setting};

declare! {
    DEPTH = "depth", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "How far it digs in. At 0 it misses.";
    SLIP = "slip", "s", [0.0, 1.0], [1e-5, 0.01], LOG, QUICK, "How long a string takes to slip off it. Longer is darker.";
}

pub(super) static DESIGN: Design = Design {
    parameters: &[
        (&POSITION, 0.0),
        (&TRAVEL, 0.02),
        (&LAG, 0.012),
        (&DEPTH, 0.5),
        (&SLIP, 3e-4),
    ],
    second_axis: Some(&DEPTH),
    trial: (0.0, 1.0, 0.2),
    make: held::<Pick>,
};

/// Its spring, as a multiple of the string's own stiffness.
const RIGIDITY: f64 = 4.0;
/// The longest reach: as a share of the way to the next string, and of the whole travel.
const WIDEST: [f64; 2] = [0.9, 0.15];
/// The share of the reach that is left to the slowest push.
const SLOWEST: f64 = 0.3;
/// The full travels a second at which it has gained half of the rest.
const BRISK: f64 = 2.0;
/// Seconds in which it takes hold, so that a ringing string is stopped without a click.
const BITE: f64 = 0.003;

/// The strings divide the travel evenly.
pub(super) fn meets(point: usize, points: usize) -> f64 {
    (point + 1) as f64 / (points + 1) as f64
}

#[derive(Clone, Default)]
struct Pick {
    /// The position at which it meets the string, and the most that it can then carry it.
    meets: f64,
    reach: f64,
    travel: f64,
    /// N/m and N·s/m.
    spring: f64,
    resistance: f64,
    dt: f64,
    slip: f64,
    /// The side of the string that it belongs on: -1 or 1, or 0 while it is lifted.
    side: f64,
    /// How firmly it has taken hold, from 0 to 1.
    bite: f64,
    /// Newtons in the step being taken.
    force: f64,
    /// What is left of that force as the string slips off, and the share of it that a step keeps.
    leaving: f64,
    keeps: f64,
    is_near: bool,
}

impl Pick {
    /// How far it has carried the string, if above 0.
    #[inline(always)]
    fn load(&self, position: f64) -> f64 {
        (self.meets - position) * self.side
    }

    /// Lets the string go if it has been carried far enough.
    #[inline(always)]
    fn try_to_slip(&mut self, (position, speed): (f64, f64), touch: &mut Touch) {
        let load = self.load(position);
        if load <= 0.0 {
            self.bite = 0.0;
            return;
        }
        let vigour = speed.abs() / (speed.abs() + BRISK);
        if load > self.reach * (SLOWEST + (1.0 - SLOWEST) * vigour) {
            (self.side, self.bite, self.leaving) = (-self.side, 0.0, self.force);
            // A slow pick lets go more gently.
            self.keeps = (-4.0 * self.dt / (self.slip * (2.0 - 1.5 * vigour))).exp();
            touch.is_passed = self.side > 0.0;
        }
    }
}

impl Tip for Pick {
    fn update(&mut self, seat: &Seat, path: &Path, setting: &Setting, touch: &mut Touch) {
        let [_, travel, _, depth, slip, ..] = setting.values;
        let (stiffness, [start, end]) = (seat.stiffness(setting), path.ends());
        self.meets = meets(seat.point, seat.points);
        self.reach = depth.sqrt() * (WIDEST[0] * meets(0, seat.points)).min(WIDEST[1]);
        (self.spring, self.resistance) = (RIGIDITY * stiffness, seat.resistance(setting));
        (self.travel, self.slip, self.dt) = (travel, slip, setting.dt);
        if self.side == 0.0 {
            self.side = (start - self.meets).signum();
        }
        self.try_to_slip(path.at(0), touch);
        self.is_near = self.reach > 0.0 && self.load(start).max(self.load(end)) > 0.0;
        if !self.is_near {
            self.force = 0.0;
        }
        touch.stiffness = travel * stiffness * RIGIDITY / (1.0 + RIGIDITY);
        touch.strength = touch.stiffness * self.reach;
        touch.is_passed = self.side > 0.0;
        touch.distance = Some((-self.load(end)).max(0.0));
    }

    fn lift(&mut self) {
        (self.side, self.bite, self.force, self.leaving) = Default::default();
        self.is_near = false;
    }

    fn is_active(&self) -> bool {
        self.is_near || self.leaving != 0.0
    }

    #[inline(always)]
    fn force(&mut self, path: &Path, motion: &Motion, frame: usize) -> f64 {
        let ((position, speed), (free, admittance)) = (path.at(frame), motion.velocity(0.5));
        // The spring is read midway between the last place and the next, which is always stable.
        let string = motion.position + (motion.after - motion.before) / 2.0;
        let (spring, resistance) = (
            self.spring * self.bite * self.bite,
            self.resistance * self.bite,
        );
        let pull = spring * ((position - self.meets) * self.travel - string)
            + resistance * (speed * self.travel - free);
        self.force = pull / (1.0 + spring * motion.compliance / 2.0 + resistance * admittance);
        self.force + self.leaving
    }

    #[inline(always)]
    fn finish_step(&mut self, path: &Path, _: &Motion, frame: usize, touch: &mut Touch) {
        self.leaving *= self.keeps * f64::from(self.leaving.abs() > 1e-12);
        self.bite = (self.bite + self.dt / BITE).min(1.0);
        self.try_to_slip(path.at(frame), touch);
    }
}
