//! The inner loop: steps every body of a network, and everything on them, through one chunk.

use super::parts::{Parts, Solver};
use super::{Chunk, Network};
use crate::crew::Shares;
use crate::exciters::Signals;
use crate::kernel::{Grid, Layout, RUN, Run};
use crate::plan::Plan;

/// Solvers that share cells disturb each other, so they take turns until they agree.
const MOST_TURNS: usize = 24;

/// The parts that are at work in this chunk, by their indices.
pub(super) struct Busy {
    /// Drivers that have a force.
    pushing: Vec<usize>,
    /// The bodies that take one step at a time, and everything on them.
    bodies: Vec<usize>,
    springs: Vec<usize>,
    drivers: Vec<usize>,
    solvers: Vec<usize>,
    taps: Vec<usize>,
}

impl Busy {
    pub(super) fn with_room_for(parts: &Parts, bodies: usize) -> Self {
        Self {
            pushing: Vec::with_capacity(parts.drivers.len()),
            bodies: Vec::with_capacity(bodies),
            springs: Vec::with_capacity(parts.springs.len()),
            drivers: Vec::with_capacity(parts.drivers.len()),
            solvers: Vec::with_capacity(parts.solvers.len()),
            taps: Vec::with_capacity(parts.taps.len()),
        }
    }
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
        pick(&mut self.busy.pushing, &mut self.parts.drivers, |driver| {
            let forces = &mut driver.forces[..chunk.frames];
            driver.drive.fill(forces, &signals) && forces.iter().any(|&force| force != 0.0)
        });
        let driven = self
            .busy
            .pushing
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

    /// Finds what takes one step at a time.
    fn muster(&mut self, plan: &Plan) {
        let Self {
            parts,
            busy,
            groups,
            grids,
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
        for (body, _) in grids
            .iter()
            .enumerate()
            .filter(|(_, grid)| grid.is_shareable())
        {
            groups[group(body)].coupled |= groups[group(body)].moving;
        }
        let is_coupled = |body| groups[group(body)].coupled;
        pick(&mut busy.bodies, 0..grids.len(), is_coupled);
        pick(&mut busy.taps, &parts.taps, |tap| {
            is_coupled(tap.probe.body)
        });
        busy.drivers.clear();
        busy.drivers.extend(
            busy.pushing
                .iter()
                .filter(|&&index| is_coupled(parts.drivers[index].probe.body)),
        );
    }

    pub(super) fn step(&mut self, plan: &Plan, chunk: &Chunk) {
        self.muster(plan);
        for (index, body) in plan.bodies.iter().enumerate() {
            if self.groups[body.group].moving && !self.groups[body.group].coupled {
                self.step_alone(index, plan, chunk);
            }
        }
        if !self.busy.bodies.is_empty() {
            self.step_together(plan, chunk);
        }
    }

    /// Where nothing reacts to the motion, each body can run through many steps by itself. The
    /// arithmetic is that of `step_together`, so which one runs never changes a sample.
    fn step_alone(&mut self, body: usize, plan: &Plan, chunk: &Chunk) {
        let Self {
            parts: Parts { drivers, taps, .. },
            busy,
            kicks,
            records,
            substeps,
            ..
        } = self;
        let (grid, substeps) = (&mut self.grids[body], *substeps);
        let cells = taps
            .iter()
            .filter(|tap| tap.probe.body == body)
            .flat_map(|tap| tap.probe.cells());
        let recorded = records
            .iter_mut()
            .zip(cells)
            .map(|(record, cell)| record.offset = cell.0)
            .count();
        let records = &mut records[..recorded];
        for first in (0..chunk.frames).step_by(RUN / substeps) {
            let (frames, mut kicked) = (first..chunk.frames.min(first + RUN / substeps), 0);
            for drive in busy
                .pushing
                .iter()
                .map(|&index| &drivers[index])
                .filter(|drive| drive.probe.body == body)
            {
                for ((offset, _, give), kick) in drive.probe.cells().zip(&mut kicks[kicked..]) {
                    let forces = drive.forces[frames.clone()].iter();
                    match substeps {
                        1 => kick
                            .changes
                            .iter_mut()
                            .zip(forces)
                            .for_each(|(change, force)| *change = give * force),
                        _ => kick
                            .changes
                            .chunks_mut(substeps)
                            .zip(forces)
                            .for_each(|(changes, force)| changes.fill(give * force)),
                    }
                    (kick.offset, kicked) = (offset, kicked + 1);
                }
            }
            grid.run(
                &plan.bodies[body].layout,
                chunk.simd,
                Run {
                    steps: frames.len() * substeps,
                    kicks: &kicks[..kicked],
                    records,
                },
            );
            let mut records = records.iter();
            for tap in taps.iter_mut().filter(|tap| tap.probe.body == body) {
                tap.listen_back(
                    &mut records,
                    grid.inner(),
                    (plan.rate * substeps as f64) as f32,
                    frames.clone(),
                    substeps,
                );
            }
        }
    }

    fn step_together(&mut self, plan: &Plan, chunk: &Chunk) {
        let Self {
            grids,
            parts,
            busy,
            shares,
            ..
        } = self;
        let (grids, substeps) = (&mut grids[..], self.substeps);
        let steps_a_second = (plan.rate * substeps as f64) as f32;
        let turns = if self.crowded { MOST_TURNS } else { 1 };
        for frame in 0..chunk.frames {
            for substep in 0..substeps {
                for &index in &busy.springs {
                    parts.springs[index].begin_step(grids, steps_a_second);
                }
                for &index in &busy.solvers {
                    parts.solvers[index].begin_step(grids);
                }
                for &index in &busy.bodies {
                    let (grid, layout) = (&mut grids[index], &plan.bodies[index].layout);
                    if grid.is_shareable() {
                        share(grid, layout, shares, chunk);
                    } else {
                        grid.advance(layout).run(chunk.simd);
                    }
                }
                for &index in &busy.springs {
                    parts.springs[index].pull(grids);
                }
                for &index in &busy.drivers {
                    let driver = &parts.drivers[index];
                    driver.probe.push(grids, driver.forces[frame]);
                }
                if !busy.solvers.is_empty() {
                    solve(
                        &mut parts.solvers,
                        &busy.solvers,
                        turns,
                        grids,
                        chunk.phase + frame,
                    );
                }
                for &index in &busy.taps {
                    parts.taps[index].listen(grids, steps_a_second, frame, substep, substeps);
                }
            }
        }
    }
}

#[inline(never)]
fn solve(
    solvers: &mut [Solver],
    solving: &[usize],
    turns: usize,
    grids: &mut [Grid],
    frame: usize,
) {
    for _ in 0..turns {
        let (mut change, mut force) = (0.0, 0.0);
        for &index in solving {
            change += solvers[index].solve(grids, frame);
            force += solvers[index].force.abs();
        }
        if solving.len() == 1 || change <= 1e-4 * force {
            break;
        }
    }
    for &index in solving {
        let solver = &mut solvers[index];
        solver.law.finish_step(&solver.motion, solver.force);
    }
}

/// Steps a large body with each of the crew taking some of its rows.
#[inline(never)]
fn share(grid: &mut Grid, layout: &Layout, shares: &mut Shares, chunk: &Chunk) {
    let (sweep, simd) = (grid.advance(layout), chunk.simd);
    // SAFETY: the grid is shareable, and each of the crew has its own rows.
    let step = |runs| unsafe { sweep.run_part(simd, &layout.runs[runs]) };
    chunk.crew.divide(layout.runs.len(), shares, step);
}
