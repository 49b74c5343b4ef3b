//! How anything that pushes meets the body that it is on.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{MOST_VALUES, Touch};
use crate::tick::Bus;

/// What a part needs to know at the start of a tick.
pub(crate) struct Setting {
    /// Of its parameters, in the order in which they are declared.
    pub(crate) values: [f64; MOST_VALUES],
    /// Frames a second.
    pub(crate) rate: f64,
    /// Seconds a step.
    pub(crate) dt: f64,
    /// How far the voice is transposed.
    pub(crate) ratio: f64,
    /// Hz of the lowest mode of the body that the part is on.
    pub(crate) pitch: f64,
    /// Of that body, in N·s/m.
    pub(crate) impedance: f64,
    /// Of that body's springs, in N/m.
    pub(crate) tension: f64,
    /// Where the part is along the first axis, from 0 to 1.
    pub(crate) place: f64,
    /// How hard the part is played: 0 is stopped, and 1 as written.
    pub(crate) level: f64,
    /// Whether that level is on its way to 0.
    pub(crate) stopping: bool,
    /// Values jump, where they would otherwise run smoothly through the tick.
    pub(crate) at_once: bool,
}

/// What a part needs to know when it is fired.
pub(crate) struct Strike {
    /// Where its parameters are heading.
    pub(crate) values: [f64; MOST_VALUES],
    pub(crate) rate: f64,
    pub(crate) ratio: f64,
    /// A multiple of its force or speed.
    pub(crate) strength: f64,
}

/// What comes from outside during some frames of one tick.
pub(crate) struct Signals<'a> {
    /// The first frame's place in the tick.
    pub(crate) phase: usize,
    /// Frames since the note, or the instrument, began.
    pub(crate) age: u64,
    /// Interleaved; empty for silence.
    pub(crate) input: &'a [f32],
    pub(crate) inputs: usize,
    /// What the voices have played, for shared bodies.
    pub(crate) buses: &'a [Bus],
}

/// One step of a point, in metres, as it would go with no force on it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Motion {
    pub(crate) position: f64,
    /// How far it moved in the last step.
    pub(crate) before: f64,
    /// How far it is about to move.
    pub(crate) after: f64,
    /// How much further one newton would move it.
    pub(crate) compliance: f64,
    pub(crate) steps_a_second: f64,
    /// The m/s that one newton adds to its next velocity, and the inverse of that.
    admittance: f64,
    pub(super) resistance: f64,
}

impl Motion {
    pub(crate) fn give_way(&mut self, compliance: f64, steps_a_second: f64) {
        (self.compliance, self.steps_a_second) = (compliance, steps_a_second);
        self.admittance = compliance * steps_a_second;
        self.resistance = self.admittance.recip();
    }

    /// The velocity at this step, in m/s, and how much one newton adds to it. It lies `lean` of the
    /// way from the last velocity to the next.
    #[inline(always)]
    pub(super) fn velocity(&self, lean: f64) -> (f64, f64) {
        let travel = match lean {
            0.5 => self.before + self.after,
            _ => self.before * ((1.0 - lean) / lean) + self.after,
        };
        (
            travel * (lean * self.steps_a_second),
            self.admittance * lean,
        )
    }
}

/// The two ways to push.
pub(crate) enum Force {
    Drive(Box<dyn Drive>),
    Law(Box<dyn Law>),
}

/// What drives and laws have in common. None of it may allocate.
pub(crate) trait Pusher: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn update(&mut self, _: &Setting) {}

    fn fire(&mut self, _: &Strike) {}

    /// Forgets whatever it was in the middle of.
    fn stop(&mut self) {}

    /// Starts afresh, for a new note.
    fn seed(&mut self, _: u64) {}

    /// Carries on from the part that had its name before an edit, which may be of another kind.
    fn adopt(&mut self, _old: &dyn Any) {}
}

/// A force that is known ahead of time.
pub(crate) trait Drive: Pusher {
    /// Writes the newtons for each frame, or returns false if it has none.
    fn fill(&mut self, forces: &mut [f32], signals: &Signals) -> bool;

    /// Whether it has more to play with no further help, this many frames after it began.
    fn is_pending(&self, _age: u64) -> bool {
        false
    }
}

/// A force that depends on the body's motion, and is solved together with it at every step.
pub(crate) trait Law: Pusher {
    /// Whether it can push at all just now.
    fn is_active(&self) -> bool;

    /// Newtons, at this frame of the tick. It may be asked again before the step is finished.
    fn force(&mut self, motion: &Motion, frame: usize) -> f64;

    fn finish_step(&mut self, _: &Motion, _force: f64) {}

    /// Both of those, for a point that is about to move this far. It is one call, as most steps need no more.
    fn step(&mut self, motion: &Motion, after: f64, frame: usize) -> f64 {
        let motion = Motion { after, ..*motion };
        let force = self.force(&motion, frame);
        self.finish_step(&motion, force);
        force
    }

    /// Whether it reads [`Motion::position`].
    fn feels_position(&self) -> bool {
        true
    }

    /// If it is a tool's: lifts it at the next tick, and sets it down at this position.
    fn place(&mut self, _position: f64) {}

    /// If it is a tool's: whether it holds the body aside, which would ring if it vanished.
    fn is_holding(&self) -> bool {
        false
    }

    /// If it is a tool's: whether it is still on its way to the hand.
    fn is_pending(&self) -> bool {
        false
    }

    /// If it is a tool's: what the hand should feel.
    fn touch(&self) -> Option<&Touch> {
        None
    }
}

/// Makes a part a copy of the old one, if they are of one type.
pub(super) fn copy_of<T: Any + Clone>(part: &mut T, old: &dyn Any) {
    if let Some(old) = old.downcast_ref() {
        part.clone_from(old);
    }
}

/// White noise from -1 to 1.
#[inline(always)]
pub(super) fn white(random: &mut fastrand::Rng) -> f32 {
    random.i32(..) as f32 / i32::MAX as f32
}
