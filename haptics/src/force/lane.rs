//! Rings that the audio thread writes without waiting, and any number of threads read.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

use cymatic_lattice::{Feedback, Id};

use super::touch::Slow;

/// Samples in a lane.
pub(super) const LENGTH: u64 = 1 << 15;

/// The most roles that tools push back at.
pub(crate) const MOST_PUSHED: usize = 4;
/// Room for every feedback, and for the four signals of each of those roles' tools.
pub(super) const LANES: usize = Feedback::MOST + 4 * MOST_PUSHED;

/// What a lane carries, which decides how it is felt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    /// A mic, whose low band pushes.
    Mic,
    /// A mic that only vibrates, as a push could move a tool and so feed itself.
    MicBesideTools,
    /// The newtons on a tool. Their quick changes vibrate.
    Tool,
    /// A tool's stiffness, its strength or the strings that it has passed. They come in that order.
    Contact,
}

/// A signal that a role feels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Route {
    pub(crate) signal: Id,
    pub(crate) source: Source,
    pub(crate) role: Id,
    pub(crate) gain: f32,
}

/// One lane for each route.
pub(crate) struct Lanes {
    lanes: Vec<Lane>,
    used: AtomicUsize,
    rate: AtomicU32,
    /// Samples written to every lane so far.
    written: AtomicU64,
}

#[derive(Default)]
pub(super) struct Lane {
    signal: AtomicU64,
    source: AtomicU8,
    role: AtomicU64,
    gain: AtomicU32,
    samples: Box<[AtomicU32]>,
}

impl Lanes {
    pub(crate) fn new() -> Self {
        let lane = |_| Lane {
            samples: (0..LENGTH).map(|_| AtomicU32::new(0)).collect(),
            ..Lane::default()
        };
        Self {
            lanes: (0..LANES).map(lane).collect(),
            used: 0.into(),
            rate: 48_000.into(),
            written: 0.into(),
        }
    }

    pub(crate) fn route(&self, routes: &[Route], rate: u32) {
        for (lane, route) in self.lanes.iter().zip(routes) {
            lane.signal.store(route.signal.into(), Relaxed);
            lane.source.store(route.source as u8, Relaxed);
            lane.role.store(route.role.into(), Relaxed);
            lane.gain.store(route.gain.to_bits(), Relaxed);
        }
        self.rate.store(rate, Relaxed);
        self.used.store(routes.len().min(self.lanes.len()), Release);
    }

    pub(crate) fn clear(&self) {
        self.used.store(0, Release);
    }

    pub(super) fn used(&self) -> &[Lane] {
        &self.lanes[..self.used.load(Acquire)]
    }

    pub(super) fn felt_by(&self, role: Id) -> Option<&Lane> {
        self.of(role).find(|lane| !lane.is(Source::Contact))
    }

    /// What the engine said at some time of the contact of the tool that a role holds.
    pub(super) fn contact(&self, role: Id, time: u64) -> Slow {
        let mut lanes = self.of(role).filter(|lane| lane.is(Source::Contact));
        let [stiffness, strength, passed] =
            [(); 3].map(|()| lanes.next().map_or(0.0, |lane| lane.read(time)));
        Slow {
            stiffness,
            strength,
            passed,
        }
    }

    fn of(&self, role: Id) -> impl Iterator<Item = &Lane> {
        let lanes = self.used().iter();
        lanes.filter(move |lane| lane.role.load(Relaxed) == u64::from(role))
    }

    pub(super) fn rate(&self) -> f32 {
        self.rate.load(Relaxed) as f32
    }

    pub(super) fn written(&self) -> u64 {
        self.written.load(Acquire)
    }

    pub(super) fn publish(&self, frames: usize) {
        self.written.fetch_add(frames as u64, Release);
    }
}

impl Lane {
    pub(super) fn carries(&self, signal: Id) -> bool {
        self.signal.load(Relaxed) == u64::from(signal)
    }

    pub(super) fn is(&self, source: Source) -> bool {
        self.source.load(Relaxed) == source as u8
    }

    /// Stores samples from a time on, with the lane's gain.
    pub(super) fn write(&self, time: u64, samples: impl IntoIterator<Item = f32>) {
        let gain = f32::from_bits(self.gain.load(Relaxed));
        for (time, sample) in (time..).zip(samples) {
            let sample = sample * gain;
            let sample = if sample.is_finite() { sample } else { 0.0 };
            self.samples[(time % LENGTH) as usize].store(sample.to_bits(), Relaxed);
        }
    }

    pub(super) fn read(&self, time: u64) -> f32 {
        f32::from_bits(self.samples[(time % LENGTH) as usize].load(Relaxed))
    }
}

/// Reads at an even pace what arrives in blocks, as soon after as the blocks' timing allows.
pub(super) struct Cursor {
    time: u64,
    /// The part of a sample that is due beyond `time`.
    fraction: f32,
    /// The fewest samples that have waited unread since the last review; they are pure delay.
    spare: u64,
    since_review: f32,
    /// Seconds for which there has been nothing to read.
    starved: f32,
}

impl Cursor {
    const REVIEW: f32 = 0.1;
    /// Seconds with no samples after which the audio counts as stalled.
    const STALL: f32 = 0.05;

    pub(super) fn new(lanes: &Lanes) -> Self {
        Self {
            time: lanes.written(),
            fraction: 0.0,
            spare: u64::MAX,
            since_review: 0.0,
            starved: Self::STALL,
        }
    }

    /// The times of the samples that are due, `seconds` after the last call.
    pub(super) fn advance(&mut self, lanes: &Lanes, seconds: f32) -> std::ops::Range<u64> {
        let written = lanes.written();
        let start = self.time.max(written.saturating_sub(LENGTH / 2));
        let due = self.fraction + seconds * lanes.rate();
        self.fraction = due.fract();
        self.time = written.min(start + due as u64);
        self.starved = if start == written {
            self.starved + seconds
        } else {
            0.0
        };
        self.spare = self.spare.min(written - self.time);
        self.since_review += seconds;
        if self.since_review >= Self::REVIEW {
            self.time += std::mem::replace(&mut self.spare, u64::MAX);
            self.since_review = 0.0;
        }
        start..self.time
    }

    pub(super) fn is_stalled(&self) -> bool {
        self.starved >= Self::STALL
    }
}
