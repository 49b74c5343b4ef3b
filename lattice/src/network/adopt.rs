//! Carries a network's motion through an edit.

use std::collections::HashMap;
use std::sync::Arc;

use super::Network;
use super::probe::{Aim, Probe};
use crate::kernel::Handover;
use crate::plan::{BodyPlan, Plan};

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

fn successor(old: &Plan, new: &Plan, body: usize) -> Option<usize> {
    (0..new.bodies.len()).find(|&index| forerunner(old, new, index) == Some(body))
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
            let (group, was_group) = (
                &mut self.groups[body.group],
                &old.groups[old_plan.bodies[was].group],
            );
            if was_group.moving {
                *group = *was_group;
            }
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
            let body = successor(old_plan, plan, old.body);
            if let (Aim::Hand, Some(body), Some(cell)) = (new.aim, body, old.cell()) {
                new.move_to(plan, body, cell);
            }
        };
        for driver in &mut self.parts.drivers {
            if let Some(was) = old
                .parts
                .drivers
                .iter()
                .find(|was| driver.gate.adopt(&was.gate))
            {
                driver.drive.adopt(&*was.drive);
                follow(&mut driver.probe, &was.probe);
            }
        }
        for solver in &mut self.parts.solvers {
            if let Some(was) = old
                .parts
                .solvers
                .iter()
                .find(|was| solver.gate.adopt(&was.gate))
            {
                solver.law.adopt(&*was.law);
                follow(&mut solver.from, &was.from);
            }
        }
        self.adopt_tools(plan, (old, old_plan));
        for tap in &mut self.parts.taps {
            if let Some(was) = old.parts.taps.iter().find(|was| was.id == tap.id) {
                tap.adopt(was);
            }
        }
        for (spring, was) in self.parts.springs.iter_mut().zip(&old.parts.springs) {
            if spring.one_way {
                spring.carry = was.carry;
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
        (self.substeps, self.ticks) = (old.substeps, old.ticks);
        self.wanted_substeps = old.wanted_substeps;
        if self.transposition.is_none() {
            self.change_substeps(plan.substeps);
        }
    }

    /// A tool keeps its hold only on the cells that it had.
    fn adopt_tools(&mut self, plan: &Plan, (old, old_plan): (&Self, &Plan)) {
        for was in &old.parts.solvers {
            let Some(slid) = &was.slide else { continue };
            let body = successor(old_plan, plan, was.from.body);
            let mut is_held = false;
            let mut solvers = self.parts.solvers.iter_mut();
            if let Some(solver) = solvers.find(|it| it.gate.id == was.gate.id)
                && let Some(slide) = &mut solver.slide
            {
                let layouts = [
                    &plan.bodies[solver.from.body],
                    &old_plan.bodies[was.from.body],
                ];
                let [new, old] = layouts.map(|body| &body.layout);
                match body == Some(solver.from.body) && Arc::ptr_eq(new, old) {
                    true => slide.adopt(slid),
                    false => solver.law.stop(),
                }
                is_held = solver.law.is_holding();
            }
            if let Some(body) = body.filter(|_| was.law.is_holding() && !is_held) {
                self.groups[plan.bodies[body].group].abandoned = true;
            }
        }
    }
}
