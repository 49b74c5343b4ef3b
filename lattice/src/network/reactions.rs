//! The parts that react to the motion, as a [schedule](super::schedule) holds them for one chunk.
//!
//! Every unsafe function here may be called only while that schedule runs.

use super::carry::Carry;
use super::crowds::MOST_TURNS;
use super::parts::{Solver, Spring};
use super::probe::Probe;
use super::slide::Slide;
use crate::exciters::{Law, Motion};
use crate::kernel::Spot;

pub(super) struct Pull {
    /// Reads its stretch, and pulls its ends together.
    spot: Spot,
    tension: f32,
    friction: f32,
    carry: Option<*mut Carry>,
    force: f32,
}

pub(super) struct Solving {
    spot: Spot,
    law: *mut dyn Law,
    motion: Motion,
    pub(super) feels_position: bool,
    slide: Option<(*mut Slide, *mut Probe)>,
    /// What it has applied in this step, if it is in a crowd.
    force: f64,
}

impl Pull {
    pub(super) fn new(spot: Spot, spring: &mut Spring) -> Self {
        Self {
            spot,
            tension: spring.tension,
            friction: spring.friction,
            carry: spring.carry.is_active().then_some(&raw mut spring.carry),
            force: 0.0,
        }
    }

    #[inline(always)]
    pub(super) unsafe fn pull(&self, side: bool) {
        // SAFETY: the schedule's caller vouches for the spot.
        unsafe { self.spot.push(side, self.force) }
    }

    /// Works out its force, before the bodies take a step.
    #[inline(always)]
    pub(super) unsafe fn begin(&mut self, side: bool, steps_a_second: f32) {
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
    pub(super) fn new(spot: Spot, solver: &mut Solver) -> Self {
        Self {
            spot,
            feels_position: solver.law.feels_position(),
            law: &raw mut *solver.law,
            motion: solver.motion,
            slide: (solver.slide.as_mut())
                .filter(|slide| slide.is_moving)
                .map(|slide| (&raw mut *slide, &raw mut solver.from)),
            force: 0.0,
        }
    }

    /// Notes where its point is, before the bodies take a step.
    #[inline(always)]
    pub(super) unsafe fn begin(&mut self, side: bool) {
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
    pub(super) unsafe fn solve(&mut self, side: bool, frame: usize) {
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
pub(super) unsafe fn take_turns(crowd: &mut [Solving], turns: usize, side: bool, frame: usize) {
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
