//! Finds what is at work in a chunk, and has it stepped.

use super::parts::Parts;
use super::schedule::Schedule;
use super::{Chunk, Network};
use crate::exciters::Signals;
use crate::kernel::Grid;
use crate::plan::Plan;

/// The parts that are at work in this chunk, by their indices.
pub(super) struct Busy {
    /// Drivers that have a force, and every tap, in the order of their bodies.
    drivers: Vec<usize>,
    taps: Vec<usize>,
    springs: Vec<usize>,
    /// Those of a crowd are together.
    solvers: Vec<usize>,
}

impl Busy {
    pub(super) fn with_room_for(parts: &Parts) -> Self {
        let mut taps = Vec::from_iter(0..parts.taps.len());
        taps.sort_by_key(|&index| parts.taps[index].probe.body);
        Self {
            drivers: Vec::with_capacity(parts.drivers.len()),
            taps,
            springs: Vec::with_capacity(parts.springs.len()),
            solvers: Vec::with_capacity(parts.solvers.len()),
        }
    }

    /// Adds one body to a schedule, with its drivers and taps.
    fn list(&self, body: usize, parts: &mut Parts, grids: &mut [Grid], schedule: &mut Schedule) {
        for &index in on(body, &self.drivers, |index| parts.drivers[index].probe.body) {
            schedule.add_driver(grids, &parts.drivers[index]);
        }
        for &index in on(body, &self.taps, |index| parts.taps[index].probe.body) {
            schedule.add_tap(grids, &mut parts.taps[index]);
        }
    }
}

/// Those of some parts, which are in the order of their bodies, that are on one.
fn on(body: usize, parts: &[usize], body_of: impl Fn(usize) -> usize) -> &[usize] {
    let parts = &parts[parts.partition_point(|&index| body_of(index) < body)..];
    &parts[..parts.partition_point(|&index| body_of(index) == body)]
}

fn pick<T>(
    picked: &mut Vec<usize>,
    all: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> bool,
) {
    picked.clear();
    picked.extend(
        all.into_iter()
            .enumerate()
            .filter_map(|(index, it)| test(it).then_some(index)),
    );
}

impl Network {
    /// Works out the drivers' forces, and wakes the groups that anything pushes. Returns whether
    /// anything does.
    pub(super) fn rouse(&mut self, plan: &Plan, chunk: &Chunk) -> bool {
        let signals = Signals {
            phase: chunk.phase,
            age: self.age,
            input: chunk.input,
            inputs: chunk.inputs,
            buses: chunk.buses,
        };
        pick(&mut self.busy.drivers, &mut self.parts.drivers, |driver| {
            let forces = &mut driver.forces[..chunk.frames];
            driver.drive.fill(forces, &signals) && forces.iter().any(|&force| force != 0.0)
        });
        let driven = self
            .busy
            .drivers
            .iter()
            .map(|&index| self.parts.drivers[index].probe.body);
        let excited = self
            .parts
            .solvers
            .iter()
            .filter(|it| it.excites() && it.motion.compliance > 0.0);
        let mut is_pushed = false;
        for body in driven.chain(excited.map(|solver| solver.from.body)) {
            let group = &mut self.groups[plan.bodies[body].group];
            (group.moving, group.pushed, group.watch.driven) = (true, true, true);
            is_pushed = true;
        }
        is_pushed
    }

    /// Finds the springs and solvers that are at work, and the groups that they couple.
    fn muster(&mut self, plan: &Plan) {
        let Self {
            parts,
            busy,
            groups,
            ..
        } = self;
        let group = |body: usize| plan.bodies[body].group;
        groups.iter_mut().for_each(|group| group.coupled = false);
        let mut is_spreading = true;
        while std::mem::take(&mut is_spreading) {
            pick(&mut busy.springs, &parts.springs, |spring| {
                let [from, to] = spring.ends.each_ref().map(|end| group(end.body));
                if groups[from].moving {
                    is_spreading |= !std::mem::replace(&mut groups[to].moving, true);
                    groups[to].watch.driven |= from != to;
                    (groups[from].coupled, groups[to].coupled) = (true, true);
                }
                groups[from].moving
            });
        }
        pick(&mut busy.solvers, &parts.solvers, |solver| {
            let group = &mut groups[group(solver.from.body)];
            let is_busy = group.moving && solver.law.is_active() && solver.motion.compliance > 0.0;
            group.coupled |= is_busy;
            is_busy
        });
        if self.crowds.turns > 0 {
            busy.solvers
                .sort_unstable_by_key(|&index| (parts.solvers[index].crowd, index));
        }
        busy.drivers
            .sort_unstable_by_key(|&index| (parts.drivers[index].probe.body, index));
    }

    /// Steps each network that is awake through a chunk, between [`begin`](Self::begin) and
    /// [`finish`](Self::finish). They are one network, or voices of one instrument.
    pub(crate) fn step_all<'a>(
        networks: impl Iterator<Item = (&'a mut Self, &'a Plan)>,
        chunk: &Chunk,
    ) {
        // The schedules that voices are joining, which differ in their substeps.
        let mut open: [Option<&mut Schedule>; 4] = Default::default();
        for (network, plan) in networks.filter(|(network, _)| network.awake) {
            network.muster(plan);
            network.step_lone_bodies(plan, chunk);
            let Self {
                grids,
                groups,
                parts,
                busy,
                crowds,
                schedule,
                substeps,
                ..
            } = network;
            if !groups.iter().any(|group| group.coupled) {
                continue;
            }
            let slot = &mut open[*substeps % 4];
            if let Some(full) = slot.take_if(|open| !open.has_room_for(*substeps)) {
                // SAFETY: its networks are borrowed for the whole call, and each is visited once.
                unsafe { full.run(chunk) };
            }
            let schedule = slot.get_or_insert(schedule);
            schedule.join(*substeps, plan.rate);
            for &index in &busy.springs {
                schedule.add_spring(grids, &mut parts.springs[index]);
            }
            let mut left = &busy.solvers[..];
            while let Some(&first) = left.first() {
                let is_with_it =
                    |&index: &usize| parts.solvers[index].crowd == parts.solvers[first].crowd;
                let (crowd, rest) = left.split_at(left.partition_point(is_with_it));
                schedule.add_solvers(grids, &mut parts.solvers, crowd, crowds.turns);
                left = rest;
            }
            for (index, body) in plan
                .bodies
                .iter()
                .enumerate()
                .filter(|(_, body)| groups[body.group].coupled)
            {
                busy.list(index, parts, grids, schedule);
                schedule.add_body(&mut grids[index], &body.layout, chunk.frames);
            }
        }
        // SAFETY: as above.
        open.into_iter()
            .flatten()
            .for_each(|schedule| unsafe { schedule.run(chunk) });
    }

    /// Where nothing reacts to the motion, each body can run through many steps by itself.
    fn step_lone_bodies(&mut self, plan: &Plan, chunk: &Chunk) {
        for (index, body) in plan.bodies.iter().enumerate() {
            if self.groups[body.group].moving && !self.groups[body.group].coupled {
                let (schedule, grids) = (&mut self.schedule, &mut self.grids);
                schedule.join(self.substeps, plan.rate);
                self.busy.list(index, &mut self.parts, grids, schedule);
                schedule.add_body(&mut grids[index], &body.layout, chunk.frames);
                // SAFETY: it has only just been listed.
                unsafe { schedule.run(chunk) };
            }
        }
    }
}
