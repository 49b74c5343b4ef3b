//! What a network's frames will cost, in rows of a sheet, and a limit on its substeps.

use super::Network;
use crate::controls::Values;
use crate::plan::Plan;

/// In each step: setting out on a body, a law, and any other part that reads or pushes.
const BODY: usize = 4;
const LAW: usize = 12;
const PART: usize = 2;
/// In each frame: a mic's filters and fader, and a share of the tick.
const TAP: usize = 3;
const TICK: usize = 6;

#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    pub(crate) step: usize,
    frame: usize,
}

impl Cost {
    /// Of a frame that has so many steps.
    pub(crate) fn at(self, substeps: usize) -> usize {
        self.frame + self.step * substeps
    }
}

impl Network {
    /// As it is now; or, if it is asleep, once all its bodies have been woken.
    pub(crate) fn cost(&self, plan: &Plan) -> Cost {
        let moves = |body: usize| !self.awake || self.groups[plan.bodies[body].group].moving;
        let bodies = (0..plan.bodies.len()).filter(|&body| moves(body));
        let laws = self.parts.solvers.iter().filter(|it| {
            moves(it.from.body)
                && (it.law.is_active() || (!self.awake && it.gate.target > 0.0 && it.to.is_none()))
        });
        let turns = laws.map(|it| if it.crowd.is_some() { 3 } else { 1 });
        let taps = self.parts.taps.iter().filter(|tap| moves(tap.probe.body));
        let touches = taps.map(|tap| PART + tap.probe.touches.len() / 8);
        Cost {
            step: bodies
                .map(|body| &plan.bodies[body].layout)
                .map(|layout| layout.cost + layout.surcharge + BODY)
                .sum::<usize>()
                + LAW * turns.sum::<usize>()
                + touches.sum::<usize>()
                + 3 * PART * self.parts.springs.len(),
            frame: TICK + TAP * self.parts.taps.len(),
        }
    }

    /// What a frame costs now.
    pub(crate) fn work(&self, plan: &Plan) -> usize {
        if self.awake {
            self.cost(plan).at(self.substeps)
        } else {
            0
        }
    }

    /// Works out the substeps that a voice will want, before it has begun.
    pub(crate) fn foresee(&mut self, plan: &Plan, values: &Values) {
        if let Some(transposition) = self.transposition {
            self.wanted_substeps = self.choose_substeps(plan, values, transposition);
        }
    }

    pub(crate) fn wanted_substeps(&self) -> usize {
        self.wanted_substeps
    }

    /// From the next tick. A body that needs more stops short of its pitch.
    pub(crate) fn limit_substeps(&mut self, most: usize) {
        self.most_substeps = most;
        self.stale |= self.wanted_substeps.min(most) != self.substeps;
    }
}
