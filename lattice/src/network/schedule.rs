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
use super::slide::Slide;
use super::tap::Tap;
use crate::crew::Shares;
use crate::exciters::{Law, Motion};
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

struct Pull {
    /// Reads its stretch, and pulls its ends together.
    spot: Spot,
    tension: f32,
    friction: f32,
    carry: Option<*mut Carry>,
    force: f32,
}

struct Solving {
    spot: Spot,
    law: *mut dyn Law,
    motion: Motion,
    feels_position: bool,
    slide: Option<(*mut Slide, *mut Probe)>,
    /// What it has applied in this step, if it is in a crowd.
    force: f64,
}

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
        self.pulls.push(Pull {
            spot,
            tension: spring.tension,
            friction: spring.friction,
            carry: spring.carry.is_active().then_some(&raw mut spring.carry),
            force: 0.0,
        });
    }

    pub(super) fn add_driver(&mut self, grids: &mut [Grid], driver: &Driver) {
        let (spot, forces) = (self.spot(grids, &driver.probe), driver.forces.as_ptr());
        self.kicks.push(Kick { spot, forces });
    }

    fn solving(&mut self, grids: &mut [Grid], solver: &mut Solver) -> Solving {
        Solving {
            spot: match &solver.to {
                None => self.spot(grids, &solver.from),
                Some(to) => self.spanning(grids, &[(&solver.from, [1.0; 2]), (to, [-1.0; 2])]),
            },
            feels_position: solver.law.feels_position(),
            law: &raw mut *solver.law,
            motion: solver.motion,
            slide: (solver.slide.as_mut())
                .filter(|slide| slide.is_moving)
                .map(|slide| (&raw mut *slide, &raw mut solver.from)),
            force: 0.0,
        }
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
            let solving = self.solving(grids, &mut solvers[index]);
            match solvers[index].crowd {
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
                    self.pulls
                        .iter()
                        .for_each(|it| it.spot.push(side, it.force));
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

impl Pull {
    /// Works out its force, before the bodies take a step.
    ///
    /// # Safety
    /// It is in a schedule that is running, as are all the parts below.
    #[inline(always)]
    unsafe fn begin(&mut self, side: bool, steps_a_second: f32) {
        // SAFETY: the schedule's caller vouches for the spot and the carry.
        unsafe {
            let stretch = self.spot.displacement(side);
            let stretch = self
                .carry
                .map_or(stretch, |carry| (*carry).onto(stretch, steps_a_second));
            self.force = self.tension * stretch + self.friction * self.spot.velocity();
        }
    }
}

impl Solving {
    /// Notes where its point is, before the bodies take a step.
    #[inline(always)]
    unsafe fn begin(&mut self, side: bool) {
        // SAFETY: the schedule's caller vouches for the spot and the slide.
        unsafe {
            if self.slide.is_some() {
                self.slide();
            }
            if self.feels_position {
                self.motion.position = self.spot.displacement(side).into();
            }
            self.motion.before = self.spot.velocity().into();
        }
    }

    #[cold]
    unsafe fn slide(&mut self) {
        if let Some((slide, probe)) = self.slide {
            // SAFETY: as above. A slide keeps its cells through a tick.
            unsafe {
                let compliance = (*slide).advance(&mut *probe);
                self.motion.give_way(compliance, self.motion.steps_a_second);
                self.spot.reweigh(&(*probe).touches);
            }
        }
    }

    #[inline(always)]
    unsafe fn solve(&mut self, side: bool, frame: usize) {
        // SAFETY: as above, and for the law.
        unsafe {
            let force = (*self.law).step(&self.motion, self.spot.velocity().into(), frame);
            self.spot.push(side, force as f32);
        }
    }

    /// Solves its law against the motion so far, and returns how much its force changed.
    #[inline(always)]
    unsafe fn solve_again(&mut self, side: bool, frame: usize) -> f64 {
        // SAFETY: as above.
        unsafe {
            self.motion.after =
                f64::from(self.spot.velocity()) - self.force * self.motion.compliance;
            let change = (*self.law).force(&self.motion, frame) - self.force;
            self.force += change;
            self.spot.push(side, change as f32);
            change.abs()
        }
    }
}

/// Solvers that share cells disturb each other, so they take turns until they agree. If they must
/// stop early, the last turn runs backwards: there and back, dashpots can only take energy.
#[inline(never)]
unsafe fn take_turns(crowd: &mut [Solving], turns: usize, side: bool, frame: usize) {
    for turn in 1..=turns {
        let (mut change, mut force) = (0.0, 0.0);
        let is_backwards = turn == turns && turns < MOST_TURNS;
        for index in 0..crowd.len() {
            let solving = &mut crowd[if is_backwards {
                crowd.len() - 1 - index
            } else {
                index
            }];
            // SAFETY: they are in a schedule that is running.
            change += unsafe { solving.solve_again(side, frame) };
            force += solving.force.abs();
        }
        if change <= 1e-4 * force {
            break;
        }
    }
    for solving in crowd {
        // SAFETY: as above.
        unsafe { (*solving.law).finish_step(&solving.motion, std::mem::take(&mut solving.force)) };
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
