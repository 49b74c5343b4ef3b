//! The slow force of a tool, worked out beside the motor from the stick's latest position.
//!
//! A spring felt through a delay gives back more than it took, and the round trip through the audio
//! thread would only add to the delay. So the engine says how stiff and how strong the contact is,
//! and a small [`Contact`] here does the rest, under the eye of a [`Watchdog`] and a [`Breaker`].
//!
//! Positions are the tool's, from 0 to 1. Forces are shares of the cap, towards higher positions.

mod breaker;
mod contact;
mod stillness;
mod watchdog;

use cymatic_lattice::ToolKind;

use breaker::Breaker;
use contact::Contact;
use stillness::Stillness;
use watchdog::Watchdog;

/// The time constant of the speed, in seconds.
const SPEED_LAG: f32 = 0.012;
/// The drag of the air, in caps for a full travel a second. It stops a heavy stick from coasting.
const DRAG: f32 = 0.15;
/// The most that it comes to.
const MOST_DRAG: f32 = 0.1;
/// The share of it that is too little to shake a stick, which the watchdog leaves.
const LEAST_DRAG: f32 = 0.2;
/// The coarsest step that a sensor is taken to have.
const COARSEST: f32 = 1.01 / 255.0;

/// What the axis of a device's motor has to do with tools.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Hand {
    /// Where it is, from 0 to 1, if it may move one in any way.
    pub(crate) axis: Option<f32>,
    pub(crate) grasp: Option<Grasp>,
}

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
    /// The drag has its own, so that it goes on stopping a stick that a contact has thrown. They
    /// outlast the tool, as what they have learned is about the device.
    whole: Watchdog,
    drag: Watchdog,
    breaker: Breaker,
    stillness: Stillness,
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
        self.held
            .take_if(|held| grasp.is_none_or(|grasp| !held.continues_as(grasp)));
        let Some(grasp) = grasp else { return 0.0 };
        let held = self.held.get_or_insert_with(|| Held::new(grasp, slow));
        let moved = held.follow(grasp, seconds);
        let (contact, stored) = held.contact.load(held.steady, held.speed, slow, seconds);
        let contact = contact.clamp(-1.0, 1.0);
        let drag = (-DRAG * held.speed).clamp(-MOST_DRAG, MOST_DRAG);
        let trust = self
            .whole
            .trust((contact + drag, stored), moved, delay, seconds);
        let drag_trust = self.drag.trust((drag, 0.0), moved, delay, seconds);
        let force = trust * contact + drag_trust.max(LEAST_DRAG) * drag;
        grasp.rightwards * force * f32::from(self.breaker.allows(moved, seconds))
    }

    /// Whether the motor may vibrate along an axis that stands here.
    pub(super) fn may_vibrate(&mut self, axis: Option<f32>, seconds: f32) -> bool {
        axis.is_none_or(|axis| !self.stillness.holds(axis, seconds) && !self.breaker.is_off())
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

    fn continues_as(&self, grasp: Grasp) -> bool {
        let position = self.grasp.position;
        Grasp { position, ..grasp } == self.grasp
    }

    /// Returns how far the steady position has moved.
    fn follow(&mut self, grasp: Grasp, seconds: f32) -> f32 {
        let moved = grasp.position - std::mem::replace(&mut self.grasp, grasp).position;
        if moved != 0.0 {
            self.step = self.step.min(1.01 * moved.abs());
        }
        let (position, slack, was) = (self.grasp.position, self.step / 2.0, self.steady);
        self.steady = was.clamp(position - slack, position + slack);
        self.speed += (self.steady - was - self.speed * seconds) / (SPEED_LAG + seconds);
        self.steady - was
    }
}
