//! Where every knob stands, for all threads, and the moves that the host has yet to hear of.

use std::sync::Mutex;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use cymatic_lattice::Id;

use super::knob::{Binding, Bindings, Knob, ROUNDING};
use crate::lock;

/// A joystick has no button to let go of, so its gesture ends when it has been still for this long.
const STILL_MILLISECONDS: u64 = 250;

/// What a host records as automation.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    Begin,
    To(f64),
    End,
}

pub(crate) struct Knobs {
    shares: [AtomicU64; Knob::COUNT],
    /// Numbers that give the order in which the knobs last moved; 0 for one that has not.
    turns: [AtomicU64; Knob::COUNT],
    /// The audio thread has a copy of its own.
    bindings: Mutex<Bindings>,
    /// A bit for each knob that the user has moved, and for each whose gesture has begun.
    moved: AtomicU64,
    begun: AtomicU64,
    is_held: AtomicBool,
    /// In milliseconds from `start`.
    moved_at: AtomicU64,
    start: Instant,
}

impl Knobs {
    pub(crate) fn new() -> Self {
        let knobs = Self {
            shares: Default::default(),
            turns: Default::default(),
            bindings: Mutex::default(),
            moved: 0.into(),
            begun: 0.into(),
            is_held: false.into(),
            moved_at: 0.into(),
            start: Instant::now(),
        };
        Knob::all().for_each(|knob| knobs.put(knob, knob.home(None), 0));
        knobs
    }

    pub(crate) fn share(&self, knob: Knob) -> f64 {
        f64::from_bits(self.shares[knob.index()].load(Relaxed))
    }

    pub(crate) fn is_on(&self, knob: Knob) -> bool {
        self.share(knob) >= 0.5
    }

    /// For a move that the host knows of.
    pub(crate) fn set(&self, knob: Knob, share: f64) {
        let turn = match (share - self.share(knob)).abs() < ROUNDING {
            true => self.turn_of(knob),
            false => Knob::all()
                .map(|knob| self.turn_of(knob))
                .fold(0, u64::max)
                .saturating_add(1),
        };
        self.put(knob, share, turn);
    }

    /// Places a knob, and gives it its place in the order of moves.
    pub(super) fn put(&self, knob: Knob, share: f64, turn: u64) {
        if !share.is_nan() {
            self.shares[knob.index()].store(share.clamp(0.0, 1.0).to_bits(), Relaxed);
            self.turns[knob.index()].store(turn, Relaxed);
        }
    }

    /// The later that it last moved, the higher this is. It is 0 if it never has.
    pub(crate) fn turn_of(&self, knob: Knob) -> u64 {
        self.turns[knob.index()].load(Relaxed)
    }

    /// For the user's own move.
    pub(crate) fn turn(&self, knob: Knob, share: f64) {
        self.set(knob, share);
        self.moved_at.store(self.now(), Relaxed);
        self.moved.fetch_or(1 << knob.index(), Release);
    }

    /// No gesture ends while the mouse is down.
    pub(crate) fn hold(&self, is_held: bool) {
        self.is_held.store(is_held, Relaxed);
    }

    /// Whether there is a move, or the end of one, still to [`report`](Self::report).
    pub(crate) fn has_moves(&self) -> bool {
        self.moved.load(Acquire) | self.begun.load(Acquire) != 0
    }

    /// Tells of the user's moves since the last call. It neither allocates nor locks.
    pub(crate) fn report(&self, mut tell: impl FnMut(Knob, Move)) {
        if !self.has_moves() {
            return;
        }
        let moved = self.moved.swap(0, AcqRel);
        let begun = self.begun.fetch_or(moved, AcqRel);
        let is_still = self.now() > self.moved_at.load(Relaxed) + STILL_MILLISECONDS;
        let ended = match is_still && !self.is_held.load(Relaxed) {
            true => self.begun.swap(0, AcqRel),
            false => 0,
        };
        for knob in Knob::all() {
            let to = Move::To(self.share(knob));
            for (knobs, step) in [
                (moved & !begun, Move::Begin),
                (moved, to),
                (ended, Move::End),
            ] {
                if knobs >> knob.index() & 1 == 1 {
                    tell(knob, step);
                }
            }
        }
    }

    /// Has the next [`report`](Self::report) end every gesture.
    pub(crate) fn let_go(&self) {
        self.hold(false);
        self.moved_at.store(0, Relaxed);
    }

    pub(crate) fn binding(&self, knob: Knob) -> Option<Binding> {
        lock(&self.bindings)[knob.index()].clone()
    }

    /// The knob that moves a parameter.
    pub(crate) fn bound_to(&self, parameter: Id) -> Option<(Knob, Binding)> {
        let bindings = lock(&self.bindings);
        let mut all = Knob::all().zip(bindings.iter());
        all.find_map(|(knob, binding)| {
            let binding = binding.as_ref().filter(|it| it.parameter == parameter)?;
            Some((knob, binding.clone()))
        })
    }

    /// Returns those that there were.
    pub(super) fn bind(&self, bindings: Bindings) -> Bindings {
        std::mem::replace(&mut lock(&self.bindings), bindings)
    }

    pub(crate) fn name(&self, knob: Knob) -> String {
        knob.name(self.binding(knob).as_ref())
    }

    pub(crate) fn home(&self, knob: Knob) -> f64 {
        knob.home(self.binding(knob).as_ref())
    }

    pub(crate) fn text(&self, knob: Knob, share: f64) -> String {
        knob.text(self.binding(knob).as_ref(), share)
    }

    pub(crate) fn share_in(&self, knob: Knob, text: &str) -> Option<f64> {
        knob.share_in(self.binding(knob).as_ref(), text)
    }

    fn now(&self) -> u64 {
        self.start.elapsed().as_millis() as u64 + STILL_MILLISECONDS + 1
    }
}
