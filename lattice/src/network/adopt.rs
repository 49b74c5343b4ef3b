//! Carries a network's motion through an edit.

use std::collections::HashMap;
use std::sync::Arc;

use super::{BodyPlan, Network, Plan, Probe};
use crate::kernel::Handover;

/// The handovers between old bodies and new ones, worked out away from the audio thread.
#[derive(Default)]
pub(crate) struct Handovers(HashMap<[usize; 2], Option<Handover>>);

fn key(old: &BodyPlan, new: &BodyPlan) -> [usize; 2] {
    [old, new].map(|body| Arc::as_ptr(&body.layout).addr())
}

/// Which old body a new one carries on from: the one with its name, or else one in the same
/// place whose name has gone.
fn forerunner(old: &Plan, new: &Plan, body: usize) -> Option<usize> {
    let renamed = || {
        old.bodies.len() == new.bodies.len()
            && new
                .bodies
                .iter()
                .all(|other| other.id != old.bodies[body].id)
    };
    old.bodies
        .iter()
        .position(|other| other.id == new.bodies[body].id)
        .or_else(|| renamed().then_some(body))
}

impl Handovers {
    pub(crate) fn add(&mut self, old: &Plan, new: &Plan) {
        for (index, body) in new.bodies.iter().enumerate() {
            let Some(was) = forerunner(old, new, index).map(|index| &old.bodies[index]) else {
                continue;
            };
            if !Arc::ptr_eq(&was.layout, &body.layout) {
                self.0.entry(key(was, body)).or_insert_with(|| {
                    Handover::new((&was.mesh, &was.layout), (&body.mesh, &body.layout))
                });
            }
        }
    }
}

impl Network {
    /// Carries on from `old`. This network has just been reset to `plan`.
    pub(crate) fn adopt(
        &mut self,
        plan: &Plan,
        (old, old_plan): (&Self, &Plan),
        handovers: &Handovers,
    ) {
        for (index, (grid, body)) in self.grids.iter_mut().zip(&plan.bodies).enumerate() {
            let Some(was) = forerunner(old_plan, plan, index) else {
                continue;
            };
            self.bodies[index] = old.bodies[was];
            if Arc::ptr_eq(&old_plan.bodies[was].layout, &body.layout) {
                grid.state_mut()
                    .into_iter()
                    .zip(old.grids[was].state())
                    .for_each(|(new, old)| new.copy_from_slice(old));
            } else if let Some(Some(handover)) = handovers.0.get(&key(&old_plan.bodies[was], body))
            {
                handover.carry(&old.grids[was], grid);
            }
        }

        // The hand stays on its cell.
        let follow = |new: &mut Probe, old: &Probe| {
            let body = (0..plan.bodies.len())
                .find(|&body| forerunner(old_plan, plan, body) == Some(old.body));
            if let (None, Some(body), Some(cell)) = (new.site, body, old.cell()) {
                new.move_to(plan, body, cell);
            }
        };
        for drive in &mut self.parts.drives {
            if let Some(was) = old
                .parts
                .drives
                .iter()
                .find(|was| drive.gate.adopt(&was.gate))
            {
                drive.source.adopt(&was.source);
                follow(&mut drive.probe, &was.probe);
            }
        }
        for solver in &mut self.parts.solvers {
            if let Some(was) = old
                .parts
                .solvers
                .iter()
                .find(|was| solver.gate.adopt(&was.gate))
            {
                solver.law.adopt(&was.law);
                follow(&mut solver.from, &was.from);
            }
        }
        for tap in &mut self.parts.taps {
            if let Some(was) = old
                .parts
                .taps
                .iter()
                .find(|was| was.id == tap.id && was.senses == tap.senses)
            {
                (tap.line, tap.readings) = (was.line, was.readings);
            }
        }

        (
            self.awake,
            self.age,
            self.fading,
            self.watch,
            self.transposition,
        ) = (old.awake, old.age, old.fading, old.watch, old.transposition);
        // The motion came in the old network's steps.
        self.substeps = old.substeps;
        if self.transposition.is_none() {
            self.change_substeps(plan.substeps);
        }
    }
}
