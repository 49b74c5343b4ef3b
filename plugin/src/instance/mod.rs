//! One plug-in, in no format's words.
//!
//! Its `Work` is lent to one thread at a time, and never to the audio thread. No call to the host
//! is made while it is out, since the host may call back.

mod assignments;
mod controllers;
pub(crate) mod knob;
mod knobs;
mod lender;
mod project;
mod work;

use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicU64};
use std::sync::{Arc, Mutex, Weak};

use cymatic_audio::Meter;
pub(crate) use knob::Knob;
pub(crate) use knobs::{Knobs, Move};
use lender::Lender;
pub(crate) use lender::Loan;
pub(crate) use work::Work;

use crate::audio::Processor;
use crate::kind::Kind;
use crate::{Failure, lock};

/// The one instance that has the joysticks.
static PILOT: Mutex<Weak<Instance>> = Mutex::new(Weak::new());

pub(crate) struct Instance {
    pub(crate) shared: Arc<Shared>,
    work: Lender<Work>,
}

/// What every thread may use at any time.
pub(crate) struct Shared {
    pub(crate) kind: &'static Kind,
    pub(crate) knobs: Knobs,
    pub(crate) meter: Meter,
    pub(crate) is_offline: AtomicBool,
    /// Counts returns to time 0.
    pub(crate) resets: AtomicU32,
    /// Whether a panic has stopped the sound until the next activation.
    pub(crate) has_failed: AtomicBool,
    /// The number of the last MIDI controller to move, or over 127 for none.
    pub(crate) moved_controller: AtomicU8,
    /// What the host is told, in frames.
    latency: AtomicU32,
    tail_milliseconds: AtomicU64,
    news: News,
}

/// What the host has yet to be told.
#[derive(Default)]
pub(crate) struct News {
    /// Knobs have other names, or have moved by no gesture.
    pub(crate) knobs: Flag,
    pub(crate) latency: Flag,
    /// The project needs saving.
    pub(crate) edited: Flag,
}

#[derive(Default)]
pub(crate) struct Flag(AtomicBool);

impl Flag {
    fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    pub(crate) fn take(&self) -> bool {
        self.0.swap(false, AcqRel)
    }
}

impl Shared {
    pub(crate) fn latency(&self) -> u32 {
        self.latency.load(Relaxed)
    }

    /// The frames for which it may ring, at a rate.
    pub(crate) fn tail(&self, rate: f64) -> u32 {
        (self.tail_milliseconds.load(Relaxed) as f64 / 1e3 * rate) as u32
    }

    pub(crate) fn news(&self) -> &News {
        &self.news
    }

    /// Whether the host's main thread has anything to do.
    pub(crate) fn has_news(&self) -> bool {
        let flags = [&self.news.knobs, &self.news.latency, &self.news.edited];
        flags.iter().any(|flag| flag.0.load(Relaxed)) || self.knobs.has_moves()
    }
}

impl Instance {
    pub(crate) fn new(kind: &'static Kind) -> Result<Arc<Self>, Failure> {
        let shared = Arc::new(Shared {
            kind,
            knobs: Knobs::new(),
            meter: Meter::new(48_000),
            is_offline: false.into(),
            resets: 0.into(),
            has_failed: false.into(),
            moved_controller: u8::MAX.into(),
            latency: 0.into(),
            tail_milliseconds: 0.into(),
            news: News::default(),
        });
        let work = Lender::new(Work::new(shared.clone())?);
        shared.news.knobs.take();
        Ok(Arc::new(Self { shared, work }))
    }

    pub(crate) fn work(&self) -> Loan<Work> {
        self.work.borrow()
    }

    /// The audio thread's end, from time 0. The instrument is as it was.
    pub(crate) fn activate(&self, rate: f64) -> Result<Processor, Failure> {
        self.work().activate(rate.round() as u32)
    }

    /// Goes back to time 0 as a bounce begins, so that it is the same each time.
    pub(crate) fn set_offline(&self, is_offline: bool) {
        if !self.shared.is_offline.swap(is_offline, Relaxed) && is_offline {
            self.work().rewind();
        }
    }

    /// Takes a project's state. One that cannot be read is kept, and what was open plays on.
    pub(crate) fn load(self: &Arc<Self>, bytes: Vec<u8>) -> Result<(), Failure> {
        let loaded = self.work().load(bytes);
        // A copy of a track leaves the joysticks with the original.
        if pilot().is_some_and(|pilot| !Arc::ptr_eq(&pilot, self)) {
            self.shared.knobs.set(Knob::Joysticks, 0.0);
        }
        self.follow_joysticks();
        loaded
    }

    /// Takes the joysticks or lets them go, as their switch says. It is for the main thread.
    pub(crate) fn follow_joysticks(self: &Arc<Self>) {
        let (is_on, pilot) = (self.shared.knobs.is_on(Knob::Joysticks), pilot());
        if is_on == pilot.as_ref().is_some_and(|pilot| Arc::ptr_eq(pilot, self)) {
            return;
        }
        if let Some(pilot) = pilot {
            if is_on {
                pilot.shared.knobs.turn(Knob::Joysticks, 0.0);
            }
            pilot.work().set_joysticks(false);
        }
        *lock(&PILOT) = if is_on {
            Arc::downgrade(self)
        } else {
            Weak::new()
        };
        self.work().set_joysticks(is_on);
    }
}

fn pilot() -> Option<Arc<Instance>> {
    lock(&PILOT).upgrade()
}
