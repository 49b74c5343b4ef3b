//! The inner loop: takes some bodies, and everything on them, through a chunk.
//!
//! A bow or a reed must wait for its string's step, and the string for its force. So the bodies of
//! several voices are listed together and stepped in turn, and one's waiting is another's work.
//! Nothing passes between them, so the company that a voice keeps never changes a sample.

use std::ops::Range;

use super::Chunk;
use super::carry::Carry;
use super::crowds::MOST_TURNS;
use super::decimator::Decimator;
use super::parts::{Driver, Parts, Solver, Spring};
use super::probe::Probe;
use super::reactions::{Pull, Solving, take_turns};
use super::tap::Tap;
use crate::crew::Shares;
use crate::kernel::{Grid, Kick, Layout, Pair, RUN, Record, Run, Spot, Survey, Sweep};

/// The most voices that are stepped together. Past so many rows or cells of parts, they would
/// crowd each other out of the cache, and have little waiting to hide.
const COMPANY: usize = 8;
const MOST_ROWS: usize = 96;
const MOST_TOUCHES: usize = 512;

/// It points into the networks that have [joined](Self::join) it, which must be left alone until
/// it has [run](Self::run). It is empty at any other time.
pub(super) struct Schedule {
    substeps: usize,
    steps_a_second: f32,
    /// How many more networks it has room for, and the rows of those that it has.
    room: [usize; 2],
    rows: usize,
    pairs: Vec<Pair>,
    strings: Vec<Sweep>,
    others: Vec<Sweep>,
    shared: Vec<Sweep>,
    pulls: Vec<Pull>,
    kicks: Vec<Kick>,
    loners: Vec<Solving>,
    /// Solvers that share cells, and which of them take how many turns together.
    crowded: Vec<Solving>,
    crowds: Vec<(Range<usize>, usize)>,
    records: Vec<Record>,
    surveys: Vec<Survey>,
    hearings: Vec<Hearing>,
    shares: Shares,
}

// SAFETY: it holds pointers only during one call, on one thread.
unsafe impl Send for Schedule {}
// SAFETY: as above.
unsafe impl Sync for Schedule {}

struct Hearing {
    decimator: *mut Decimator,
    carry: *mut Carry,
    reads_velocity: bool,
}

impl Schedule {
    /// With room for a network of these parts, or for several if it `is_voice`.
    pub(super) fn new(parts: &mut Parts, bodies: usize, is_voice: bool) -> Self {
        let touches: usize = parts.probes().map(|probe| probe.room()).sum();
        let company =
            (MOST_TOUCHES / (touches + bodies + 1)).clamp(1, if is_voice { COMPANY } else { 1 });
        let [bodies, solvers, taps] =
            [bodies, parts.solvers.len(), parts.taps.len()].map(|count| company * count);
        Self {
            substeps: 1,
            steps_a_second: 0.0,
            room: [company; 2],
            rows: 0,
            pairs: Vec::with_capacity(company * touches),
            strings: Vec::with_capacity(bodies),
            others: Vec::with_capacity(bodies),
            shared: Vec::with_capacity(if is_voice { 0 } else { bodies }),
            pulls: Vec::with_capacity(company * parts.springs.len()),
            kicks: Vec::with_capacity(company * parts.drivers.len()),
            loners: Vec::with_capacity(solvers),
            crowded: Vec::with_capacity(solvers),
            crowds: Vec::with_capacity(solvers),
            records: Vec::with_capacity(taps),
            surveys: Vec::with_capacity(taps),
            hearings: Vec::with_capacity(taps),
            shares: Shares::default(),
        }
    }

    pub(super) fn has_room_for(&self, substeps: usize) -> bool {
        self.substeps == substeps && self.room[0] > 0 && self.rows < MOST_ROWS
    }

    /// Makes way for one more network's parts, and then its bodies.
    pub(super) fn join(&mut self, substeps: usize, rate: f64) {
        (self.substeps, self.steps_a_second) = (substeps, (rate * substeps as f64) as f32);
        self.room[0] -= 1;
    }

    /// Some probes as one, each with its shares and its gives multiplied.
    #[inline]
    fn spanning(&mut self, grids: &mut [Grid], ends: &[(&Probe, [f32; 2])]) -> Spot {
        let start = self.pairs.len();
        for &(probe, times) in ends {
            grids[probe.body].pairs(&probe.touches, times, &mut self.pairs);
        }
        Spot::new(&mut self.pairs, start)
    }

    fn spot(&mut self, grids: &mut [Grid], probe: &Probe) -> Spot {
        self.spanning(grids, &[(probe, [1.0; 2])])
    }

    pub(super) fn add_spring(&mut self, grids: &mut [Grid], spring: &mut Spring) {
        let ([from, to], back) = (&spring.ends, -f32::from(!spring.one_way));
        let spot = self.spanning(grids, &[(from, [1.0, back]), (to, [back, 1.0])]);
        self.pulls.push(Pull::new(spot, spring));
    }

    pub(super) fn add_driver(&mut self, grids: &mut [Grid], driver: &Driver) {
        let (spot, forces) = (self.spot(grids, &driver.probe), driver.forces.as_ptr());
        self.kicks.push(Kick { spot, forces });
    }

    /// Adds solvers that are all of one crowd, which takes at most so many turns; or all of none.
    pub(super) fn add_solvers(
        &mut self,
        grids: &mut [Grid],
        solvers: &mut [Solver],
        which: &[usize],
        turns: usize,
    ) {
        let start = self.crowded.len();
        for &index in which {
            let solver = &mut solvers[index];
            let spot = match &solver.to {
                None => self.spot(grids, &solver.from),
                Some(to) => self.spanning(grids, &[(&solver.from, [1.0; 2]), (to, [-1.0; 2])]),
            };
            let (crowd, solving) = (solver.crowd, Solving::new(spot, solver));
            match crowd {
                None => self.loners.push(solving),
                Some(_) => self.crowded.push(solving),
            }
        }
        if self.crowded.len() > start {
            let stores_energy = self.crowded[start..].iter().any(|it| it.feels_position);
            let turns = if stores_energy { MOST_TURNS } else { turns };
            self.crowds.push((start..self.crowded.len(), turns));
        }
    }

    pub(super) fn add_tap(&mut self, grids: &mut [Grid], tap: &mut Tap) {
        let (decimator, reads_velocity) = (&raw mut tap.decimator, tap.reads_velocity);
        // SAFETY: it points to the tap's decimator.
        let readings = unsafe { &raw mut (*decimator).readings }.cast();
        match &tap.probe.surface {
            Some(surface) => self
                .surveys
                .push(grids[tap.probe.body].survey(surface, readings)),
            None => {
                let spot = self.spot(grids, &tap.probe);
                self.records.push(Record {
                    spot,
                    reads_velocity,
                    readings,
                });
            }
        }
        let carry = &raw mut tap.carry;
        self.hearings.push(Hearing {
            decimator,
            carry,
            reads_velocity,
        });
    }

    /// Everything on it must have been added.
    pub(super) fn add_body(&mut self, grid: &mut Grid, layout: &Layout, frames: usize) {
        let sweep = grid.advance(layout, frames * self.substeps);
        self.rows += layout.rows;
        match (grid.is_shareable(), sweep.is_string()) {
            (true, _) => self.shared.push(sweep),
            (false, true) => self.strings.push(sweep),
            (false, false) => self.others.push(sweep),
        }
    }

    /// Takes every step of the chunk, and empties itself.
    ///
    /// # Safety
    /// All that was added to it, for this chunk's frames, is where it was and has not been used since.
    pub(super) unsafe fn run(&mut self, chunk: &Chunk) {
        let length = RUN / self.substeps;
        for first in (0..chunk.frames).step_by(length) {
            let frames = first..chunk.frames.min(first + length);
            // SAFETY: the caller's promises are passed on, and the steps fit in a run.
            unsafe {
                self.take_steps(frames.clone(), chunk);
                for hearing in &self.hearings {
                    let (decimator, steps) =
                        (&mut *hearing.decimator, frames.len() * self.substeps);
                    let readings = &mut decimator.readings[..steps];
                    if hearing.reads_velocity {
                        readings
                            .iter_mut()
                            .for_each(|reading| *reading *= self.steps_a_second);
                    }
                    (*hearing.carry).onto_all(readings, self.steps_a_second);
                    decimator.take(frames.clone(), self.substeps, chunk.simd);
                }
            }
        }
        (self.room[0], self.rows) = (self.room[1], 0);
        macro_rules! clear {
            ($($list:ident)*) => { $(self.$list.clear();)* };
        }
        clear!(pairs strings others shared pulls kicks loners crowded crowds records surveys hearings);
    }

    /// # Safety
    /// As for `run`, and the frames' steps fit in a run.
    unsafe fn take_steps(&mut self, frames: Range<usize>, chunk: &Chunk) {
        let run = Run {
            side: frames.start * self.substeps % 2 == 1,
            frames,
            substeps: self.substeps,
            kicks: &self.kicks,
            records: &self.records,
            surveys: &self.surveys,
        };
        let (mut side, mut step, simd) = (run.side, 0, chunk.simd);
        let is_plain =
            self.pulls.len() + self.crowded.len() + self.others.len() + self.shared.len() == 0;
        let reacts = self.pulls.len() + self.loners.len() + self.crowded.len() > 0;
        // SAFETY: the caller vouches for everything that is listed, and each sweep is run once a step.
        unsafe {
            // Both ways do the same arithmetic, so which one runs never changes a sample.
            if let ([sweep], [], []) | ([], [sweep], []) =
                (&self.strings[..], &self.others[..], &self.shared[..])
                && !reacts
            {
                return sweep.run(simd, sweep.rows(), &run);
            }
            for frame in run.frames.clone() {
                for _ in 0..run.substeps {
                    self.loners.iter_mut().for_each(|it| it.begin(side));
                    if !is_plain {
                        self.crowded.iter_mut().for_each(|it| it.begin(side));
                        self.pulls
                            .iter_mut()
                            .for_each(|it| it.begin(side, self.steps_a_second));
                        self.others
                            .iter()
                            .for_each(|it| it.step_part(simd, side, it.rows()));
                        self.shared
                            .iter()
                            .for_each(|it| share(it, side, &mut self.shares, chunk));
                    }
                    Sweep::step_strings(&self.strings, simd);
                    side = !side;
                    self.pulls.iter().for_each(|it| it.pull(side));
                    run.kicks
                        .iter()
                        .for_each(|it| it.spot.push(side, *it.forces.add(frame)));
                    self.loners
                        .iter_mut()
                        .for_each(|it| it.solve(side, chunk.phase + frame));
                    for (crowd, turns) in &self.crowds {
                        take_turns(
                            &mut self.crowded[crowd.clone()],
                            *turns,
                            side,
                            chunk.phase + frame,
                        );
                    }
                    run.listen(simd, side, step);
                    step += 1;
                }
            }
        }
    }
}

/// Steps a large body with each of the crew taking some of its rows.
#[inline(never)]
unsafe fn share(sweep: &Sweep, side: bool, shares: &mut Shares, chunk: &Chunk) {
    // SAFETY: the sweep is good, its grid is shareable, and each of the crew has its own rows.
    unsafe {
        let (rows, simd) = (sweep.rows(), chunk.simd);
        chunk.crew.divide(rows.len(), shares, |part| {
            sweep.step_part(simd, side, &rows[part])
        });
    }
}
