//! The slow force of a tool, worked out beside the motor from the stick's latest position.
//!
//! A spring felt through a delay gives back more than it took, and the round trip through the audio
//! thread would only add to the delay. So the engine says how stiff and how strong the contact is,
//! and a small [`Contact`] here does the rest, under the eye of a [`Watchdog`].
//!
//! Positions are the tool's, from 0 to 1. Forces are shares of the cap, towards higher positions.

mod contact;
mod watchdog;

use cymatic_lattice::ToolKind;

use contact::Contact;
use watchdog::Watchdog;

/// The time constant of the speed, in seconds.
const SPEED_LAG: f32 = 0.012;
/// The drag of the air, in caps for a full travel a second. It stops a heavy stick from coasting.
const DRAG: f32 = 0.15;
/// The most that it comes to.
const MOST_DRAG: f32 = 0.1;
/// The coarsest step that a sensor is taken to have.
const COARSEST: f32 = 1.01 / 255.0;

/// Where a stick has put the tool that it holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grasp {
    pub(crate) kind: ToolKind,
    pub(crate) points: usize,
    pub(crate) position: f32,
    /// 1 if the position rises as the stick goes right, and -1 if it falls.
    pub(crate) rightwards: f32,
    /// When the stick last set the tool down, which begins a contact afresh.
    pub(crate) placed_at: f64,
}

/// What the engine says of the contact, as [`ToolSignal`](cymatic_lattice::ToolSignal) describes it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slow {
    pub(super) stiffness: f32,
    pub(super) strength: f32,
    pub(super) passed: f32,
}

/// One device's feel of whatever tool it holds.
#[derive(Default)]
pub(super) struct Touch {
    held: Option<Held>,
    /// It outlasts the tool, as what it has learned is about the device.
    watchdog: Watchdog,
}

struct Held {
    /// As it was at the last update.
    grasp: Grasp,
    /// The position, less a flicker of one step.
    steady: f32,
    /// The finest step that the position has taken.
    step: f32,
    speed: f32,
    contact: Contact,
}

impl Touch {
    /// The push to the right, `seconds` after the last, for a device that is up to `delay` late.
    pub(super) fn push(
        &mut self,
        grasp: Option<Grasp>,
        slow: Slow,
        delay: f32,
        seconds: f32,
    ) -> f32 {
        let same = |held: &Held| {
            grasp.is_some_and(|it| {
                Grasp {
                    position: held.grasp.position,
                    ..it
                } == held.grasp
            })
        };
        self.held = self.held.take().filter(same);
        let Some(grasp) = grasp else {
            return self.watchdog.watch((0.0, 0.0), 0.0, delay, seconds);
        };
        let held = self.held.get_or_insert_with(|| Held::new(grasp, slow));
        let moved = grasp.position - std::mem::replace(&mut held.grasp, grasp).position;
        held.follow(moved, seconds);
        let (force, stored) = held.contact.load(held.steady, held.speed, slow, seconds);
        let force = (force - (DRAG * held.speed).clamp(-MOST_DRAG, MOST_DRAG)).clamp(-1.0, 1.0);
        grasp.rightwards * self.watchdog.watch((force, stored), moved, delay, seconds)
    }
}

impl Held {
    fn new(grasp: Grasp, slow: Slow) -> Self {
        Self {
            grasp,
            steady: grasp.position,
            step: COARSEST,
            speed: 0.0,
            contact: Contact::new(grasp, slow),
        }
    }

    fn follow(&mut self, moved: f32, seconds: f32) {
        if moved != 0.0 {
            self.step = self.step.min(1.01 * moved.abs());
        }
        let (position, slack, was) = (self.grasp.position, self.step / 2.0, self.steady);
        self.steady = was.clamp(position - slack, position + slack);
        self.speed += (self.steady - was - self.speed * seconds) / (SPEED_LAG + seconds);
    }
}
