//! The tools of a network, and what the hands that hold them should feel.

use std::ops::Range;

use super::Network;
use crate::controls::Knob;
use crate::exciters::Touch;
use crate::tick::TICK;
use crate::{Id, ToolSignal};

/// The hand that holds one tool.
pub(super) struct Holder {
    pub(super) position: Knob,
    /// In the order of [`ToolSignal::ALL`].
    pub(super) signals: [Id; ToolSignal::ALL.len()],
    /// Those of its points.
    pub(super) solvers: Range<usize>,
}

impl Network {
    /// Lifts the tool that a knob moves, if any, to set it down wherever the knob is at the next tick.
    pub(crate) fn lift_tool(&mut self, position: Knob) {
        for holder in self
            .parts
            .holders
            .iter()
            .filter(|holder| holder.position == position)
        {
            for solver in &mut self.parts.solvers[holder.solvers.clone()] {
                solver.law.lift();
            }
        }
    }

    /// Hands `feel` every tool's signals for the frames of this tick that were just rendered.
    pub(crate) fn feel(&self, frames: Range<usize>, mut feel: impl FnMut(Id, &[f32])) {
        for holder in &self.parts.holders {
            let solvers = self.parts.solvers[holder.solvers.clone()].iter();
            let touches = solvers.filter_map(|solver| solver.law.touch());
            let signal = &mut [0.0; TICK][frames.clone()];
            for touch in touches.clone() {
                for (sum, force) in signal.iter_mut().zip(&touch.forces[frames.clone()]) {
                    *sum += force;
                }
            }
            let [force, slow @ ..] = holder.signals;
            feel(force, signal);
            for (id, value) in slow.into_iter().zip(slow_force(touches)) {
                signal.fill(value as f32);
                feel(id, signal);
            }
        }
    }
}

/// A tool's stiffness, its strength and the points that it has passed. A pick meets one point at a
/// time, and the others meet all at once.
fn slow_force<'a>(touches: impl Iterator<Item = &'a Touch>) -> [f64; 3] {
    let ([mut stiffness, mut strength, mut passed], mut nearest) = ([0.0; 3], f64::INFINITY);
    for touch in touches {
        passed += f64::from(touch.is_passed);
        match touch.distance {
            None => {
                (stiffness, strength) = (stiffness + touch.stiffness, strength + touch.strength)
            }
            Some(distance) if distance < nearest => {
                (stiffness, strength, nearest) = (touch.stiffness, touch.strength, distance);
            }
            Some(_) => {}
        }
    }
    [stiffness, strength, passed]
}
