//! A mallet or a fingertip: a felt head, like the hammer's, on a loose spring from the hand.
//!
//! A quick stroke bounces off and leaves the skin ringing. A hand that goes on presses the head
//! in, and a dashpot that grows with the square of its depth stops the sound.

use super::{Design, LAG, POSITION, Path, Seat, TRAVEL, Tip, Touch, held};
use crate::declaration::{FELT_HARDNESS, HAMMER_MASS, declare};
use crate::exciters::hammer::{EXPONENT, felt};
use crate::exciters::{Motion, Setting};
use crate::tick::Line;

declare! {
    GRIP = "grip", "N/m", [1e-3, 1e6], [5.0, 500.0], LOG, SMOOTH, "How firmly the hand holds it.";
    MUTE = "mute", "", [0.0, 1.0], [0.0, 1.0], LINEAR, SMOOTH, "How much it damps what it is pressed into.";
}

pub(super) static DESIGN: Design = Design {
    parameters: &[
        (&POSITION, 0.0),
        (&TRAVEL, 0.2),
        (&LAG, 0.012),
        (&HAMMER_MASS, 1e-3),
        (&FELT_HARDNESS, 100.0),
        (&GRIP, 30.0),
        (&MUTE, 0.5),
    ],
    second_axis: None,
    trial: (0.3, MEETS + 0.05, 0.06),
    make: held::<Mallet>,
};

/// The position of the skin, which leaves a centred stick well clear of it.
pub(super) const MEETS: f64 = 0.7;
/// How far short of that the head begins to move by itself.
const NEAR: f64 = 0.1;
/// The damping ratio of the head on its spring.
const STEADYING: f64 = 0.7;

#[derive(Clone, Default)]
struct Mallet {
    travel: f64,
    mass: f64,
    /// N/m^2.5.
    hardness: f64,
    /// N/m and N·s/m, between the hand and the head.
    grip: f64,
    steadying: f64,
    /// N·s/m, between the skin and the ground.
    muting: Line,
    dt: f64,
    /// Whether it has been clear of the skin since it was lifted.
    is_ready: bool,
    /// While it is near the skin: metres past it, and m/s.
    head: Option<(f64, f64)>,
    /// The head's m/s after the step being taken.
    next: f64,
}

impl Tip for Mallet {
    /// It comes down from above.
    const DIRECTION: f64 = -1.0;

    fn update(&mut self, seat: &Seat, path: &Path, setting: &Setting, touch: &mut Touch) {
        let [_, travel, _, mass, hardness, grip, mute, ..] = setting.values;
        (self.travel, self.mass, self.grip, self.dt) = (travel, mass, grip, setting.dt);
        self.hardness = hardness * 1e3_f64.powf(EXPONENT);
        self.steadying = 2.0 * STEADYING * (grip * mass).sqrt();
        let ((start, speed), [_, end]) = (path.at(0), path.ends());
        self.is_ready |= end < MEETS;
        // A hand that hovers there leaves the skin free to go to sleep.
        let is_near = end > MEETS - if path.is_still() { 0.0 } else { NEAR };
        let is_flying = |&(head, _): &(f64, f64)| head > ((end - MEETS) + NEAR / 10.0) * travel;
        self.head = match self.is_ready && is_near {
            true => self
                .head
                .or(Some(((start - MEETS).min(0.0) * travel, speed * travel))),
            false => self.head.filter(is_flying),
        };
        let depth = ((end - MEETS) / (1.0 - MEETS)).max(0.0) * f64::from(self.is_ready);
        self.muting
            .head_for(mute * depth * depth * seat.resistance(setting), false);
        touch.stiffness = travel / (1.0 / grip + 1.0 / seat.stiffness(setting));
        touch.strength = touch.stiffness * (1.0 - MEETS);
    }

    fn lift(&mut self) {
        (self.is_ready, self.head) = (false, None);
    }

    fn is_active(&self) -> bool {
        self.head.is_some()
    }

    #[inline(always)]
    fn force(&mut self, path: &Path, motion: &Motion, frame: usize) -> f64 {
        let Some((head, velocity)) = self.head else {
            return 0.0;
        };
        let (dt, (position, speed)) = (self.dt, path.at(frame));
        // The grip is read at the end of the step, which is stable however firm it is.
        let inertia = self.mass + dt * (self.steadying + dt * self.grip);
        let pull = self.grip * ((position - MEETS) * self.travel - head)
            + self.steadying * speed * self.travel;
        let free = (self.mass * velocity + dt * pull) / inertia;
        // The dashpot shortens the skin's step, and makes it harder to move.
        let drag = f64::from(self.muting.at(frame)) * motion.steps_a_second / 2.0;
        let give = motion.compliance / (1.0 + motion.compliance * drag);
        let after = motion.after - give * drag * (motion.before + motion.after);
        let depth = head - motion.position;
        let depths = [
            depth - velocity * dt + motion.before,
            depth + free * dt - after,
        ];
        let push = felt(self.hardness, depths, give + dt * dt / inertia);
        self.next = free - dt * push / inertia;
        push - drag * (motion.before + after + give * push)
    }

    #[inline(always)]
    fn finish_step(&mut self, _: &Path, _: &Motion, _: usize, _: &mut Touch) {
        if let Some((head, velocity)) = &mut self.head {
            (*head, *velocity) = (*head + self.next * self.dt, self.next);
        }
    }
}
