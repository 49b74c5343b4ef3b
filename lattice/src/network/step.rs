//! The inner loop: steps every body of a network, and everything on them, through one chunk.

use super::parts::Parts;
use super::{Chunk, Network, Plan, Shares};
use crate::kernel::{Grid, Layout, RUN, Run};

/// Solvers that share cells disturb each other, so they take turns until they agree.
const MOST_TURNS: usize = 24;

impl Network {
    pub(super) fn step(&mut self, plan: &Plan, chunk: &Chunk) {
        if self.parts.springs.is_empty()
            && self.solving.is_empty()
            && !self.grids.iter().any(|grid| grid.shareable)
        {
            (0..self.grids.len()).for_each(|body| self.step_alone(body, plan, chunk));
        } else {
            self.step_together(plan, chunk);
        }
    }

    /// Where nothing reacts to the motion, each body can run through many steps by itself. The
    /// arithmetic is that of `step_together`, so which one runs never changes a sample.
    fn step_alone(&mut self, body: usize, plan: &Plan, chunk: &Chunk) {
        let Self {
            parts: Parts { drives, taps, .. },
            pushing,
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
            for drive in pushing
                .iter()
                .map(|&index| &drives[index])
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
        let Network {
            grids,
            parts:
                Parts {
                    springs,
                    drives,
                    solvers,
                    taps,
                },
            pushing,
            solving,
            substeps,
            crowded,
            shares,
            ..
        } = self;
        let (grids, substeps, steps_a_second) =
            (&mut grids[..], *substeps, plan.rate * *substeps as f64);
        for frame in 0..chunk.frames {
            for substep in 0..substeps {
                for spring in springs.iter_mut() {
                    let [from, to] = &spring.ends;
                    spring.force = spring.tension * from.displacement(grids);
                    if !spring.one_way {
                        spring.force += spring.friction
                            * (from.velocity(grids) - to.velocity(grids))
                            - spring.tension * to.displacement(grids);
                    }
                }
                for &index in solving.iter() {
                    let solver = &mut solvers[index];
                    solver.motion.position = solver.relative(|probe| probe.displacement(grids));
                    (solver.motion.before, solver.force) =
                        (solver.relative(|probe| probe.velocity(grids)), 0.0);
                }

                for (grid, body) in grids.iter_mut().zip(&plan.bodies) {
                    if grid.shareable {
                        share(grid, &body.layout, shares, chunk);
                    } else {
                        grid.advance(&body.layout).run(chunk.simd);
                    }
                }

                for spring in springs.iter() {
                    spring.ends[1].push(grids, spring.force);
                    if !spring.one_way {
                        spring.ends[0].push(grids, -spring.force);
                    }
                }
                for &index in pushing.iter() {
                    drives[index].probe.push(grids, drives[index].forces[frame]);
                }
                if !solving.is_empty() {
                    solve(
                        solvers,
                        solving,
                        if *crowded { MOST_TURNS } else { 1 },
                        grids,
                        chunk.phase + frame,
                        steps_a_second,
                    );
                }
                for tap in taps.iter_mut() {
                    tap.listen(grids, steps_a_second as f32, frame, substep, substeps);
                }
            }
        }
    }
}

#[inline(never)]
fn solve(
    solvers: &mut [super::parts::Solver],
    solving: &[usize],
    turns: usize,
    grids: &mut [Grid],
    frame: usize,
    steps_a_second: f64,
) {
    for _ in 0..turns {
        let (mut change, mut force) = (0.0, 0.0);
        for &index in solving {
            change += solvers[index].solve(grids, frame, steps_a_second);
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
