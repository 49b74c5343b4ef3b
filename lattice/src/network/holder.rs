//! The tools of a network, and what the hands that hold them should feel.

use std::ops::Range;

use super::Network;
use crate::controls::{Knob, Values};
use crate::exciters::Touch;
use crate::plan::Plan;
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
    /// Lifts the tool that a knob moves, if any, and sets it down at a position at the next tick.
    pub(crate) fn place_tool(&mut self, knob: Knob, position: f64) {
        for holder in self
            .parts
            .holders
            .iter()
            .filter(|holder| holder.position == knob)
        {
            for solver in &mut self.parts.solvers[holder.solvers.clone()] {
                solver.law.place(position);
            }
        }
    }

    /// An edit changes a body's mass and tension at a stroke, which no tool could hold it through.
    pub(super) fn abandon_reweighed_bodies(&mut self, plan: &Plan, values: &Values) {
        for solver in self.parts.solvers.iter().filter(|it| it.law.is_holding()) {
            let (body, state) = (
                &plan.bodies[solver.from.body],
                &self.bodies[solver.from.body],
            );
            let change = body.values(values).mass / state.material.mass;
            self.groups[body.group].abandoned |= (change - 1.0).abs() > 1e-3;
        }
    }

    /// Stops the bodies that an edit took a tool away from, which would otherwise spring back.
    pub(super) fn still_abandoned_groups(&mut self, plan: &Plan) {
        for group in 0..self.groups.len() {
            if !std::mem::take(&mut self.groups[group].abandoned) {
                continue;
            }
            let is_its = |body: usize| plan.bodies[body].group == group;
            let steps_a_second = plan.rate * self.substeps as f64;
            (self.parts).carry_motion(&self.grids, is_its, steps_a_second, 1.0);
            for body in (0..self.grids.len()).filter(|&body| is_its(body)) {
                self.grids[body].scale([0.0; 2]);
            }
            let solvers = self.parts.solvers.iter_mut();
            solvers
                .filter(|it| is_its(it.from.body) && it.law.is_holding())
                .for_each(|solver| solver.law.stop());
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
