//! What the audio thread shows of itself, through atomics alone.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

use crate::signal::Layout;

/// Twice what can be read, so that the writer is never near the reader.
const SCOPE_ROOM: usize = 2 * Meter::SCOPE_FRAMES;
/// Peaks fall by this factor a second: 26 dB.
const FALL: f32 = 0.05;

/// The state of a stream at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The left and right peak amplitudes, falling as a meter's needle does.
    pub peaks: [f32; 2],
    /// The same for the input, after its gain.
    pub input_peak: f32,
    /// The limiter's recent gain: 1 while it does nothing.
    pub limiter_gain: f32,
    /// The share of the time available that rendering takes, smoothed.
    pub load: f32,
    /// Blocks that came late, or input that did.
    pub dropouts: u64,
    /// Blocks whose own work took longer than they last. Any other dropout is the system's doing.
    /// Only on Linux is a block's work timed apart from what interrupts it.
    pub overruns: u64,
    /// How long the stream has played.
    pub seconds: f64,
    /// The scope's frames a second.
    pub rate: u32,
    /// Whether an input file is still being played.
    pub reading_file: bool,
}

/// A handle on a stream's meters, for any thread.
#[derive(Clone)]
pub struct Meter(Arc<Gauges>);

struct Gauges {
    peaks: [Gauge; 2],
    input_peak: Gauge,
    limiter_gain: Gauge,
    load: Gauge,
    /// Counted apart, because one late block often shows in both.
    timed_dropouts: AtomicU64,
    reported_dropouts: AtomicU64,
    overruns: AtomicU64,
    seconds: AtomicU64,
    rate: AtomicU32,
    reading_file: AtomicBool,
    faders: Faders,
    scope: Box<[[Gauge; 2]]>,
    scope_end: AtomicUsize,
}

/// What the user has set, for the audio thread to follow.
pub(super) struct Faders {
    pub(super) muted: AtomicBool,
    pub(super) bypassed: AtomicBool,
    pub(super) volume: Gauge,
    pub(super) input_gain: Gauge,
}

#[derive(Default)]
pub(super) struct Gauge(AtomicU32);

impl Gauge {
    fn unity() -> Self {
        Self(1f32.to_bits().into())
    }

    pub(super) fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    pub(super) fn set(&self, value: f32) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

impl Meter {
    /// The most frames that [`scope`](Self::scope) gives.
    pub const SCOPE_FRAMES: usize = 16_384;

    /// A meter at rest. A stream makes its own; a host feeds one with [`hear`](Self::hear).
    pub fn new(rate: u32) -> Self {
        Self(Arc::new(Gauges {
            peaks: Default::default(),
            input_peak: Gauge::default(),
            limiter_gain: Gauge::unity(),
            load: Gauge::default(),
            timed_dropouts: 0.into(),
            reported_dropouts: 0.into(),
            overruns: 0.into(),
            seconds: 0.into(),
            rate: rate.into(),
            reading_file: false.into(),
            faders: Faders {
                muted: false.into(),
                bypassed: false.into(),
                volume: Gauge::unity(),
                input_gain: Gauge::unity(),
            },
            scope: (0..SCOPE_ROOM).map(|_| Default::default()).collect(),
            scope_end: 0.into(),
        }))
    }

    /// Levels, load and dropouts now.
    pub fn read(&self) -> Reading {
        let gauges = &self.0;
        Reading {
            peaks: gauges.peaks.each_ref().map(Gauge::get),
            input_peak: gauges.input_peak.get(),
            limiter_gain: gauges.limiter_gain.get(),
            load: gauges.load.get(),
            dropouts: gauges
                .timed_dropouts
                .load(Relaxed)
                .max(gauges.reported_dropouts.load(Relaxed)),
            overruns: gauges.overruns.load(Relaxed),
            seconds: f64::from_bits(gauges.seconds.load(Relaxed)),
            rate: gauges.rate.load(Relaxed),
            reading_file: gauges.reading_file.load(Relaxed),
        }
    }

    /// Fills the end of `frames` with the latest left and right samples, the newest last.
    pub fn scope(&self, frames: &mut [[f32; 2]]) {
        let end = self.0.scope_end.load(Acquire) + SCOPE_ROOM;
        for (age, frame) in frames.iter_mut().rev().take(Self::SCOPE_FRAMES).enumerate() {
            *frame = self.0.scope[(end - 1 - age) % SCOPE_ROOM]
                .each_ref()
                .map(Gauge::get);
        }
    }

    /// Takes in interleaved stereo from a host's audio thread.
    pub fn hear(&self, samples: &[f32], rate: u32) {
        self.show(samples, Layout { rate, channels: 2 }, 0.0, 1.0);
    }

    /// Takes in a block of output.
    pub(super) fn show(&self, samples: &[f32], layout: Layout, input_peak: f32, limiter_gain: f32) {
        let gauges = &self.0;
        let seconds = (samples.len() / layout.channels) as f64 / f64::from(layout.rate);
        let fall = FALL.powf(seconds as f32);
        let fallen = |peak: &Gauge| {
            Some(peak.get() * fall)
                .filter(|&peak| peak > 1e-10)
                .unwrap_or(0.0)
        };
        let mut peaks = gauges.peaks.each_ref().map(fallen);
        gauges
            .input_peak
            .set(fallen(&gauges.input_peak).max(input_peak.min(1e3)));
        let mut end = gauges.scope_end.load(Relaxed);
        for frame in samples.chunks_exact(layout.channels) {
            for (channel, sample) in frame.iter().enumerate() {
                peaks[channel % 2] = peaks[channel % 2].max(sample.abs());
            }
            for (side, gauge) in gauges.scope[end].iter().enumerate() {
                gauge.set(frame[side % layout.channels]);
            }
            end = (end + 1) % SCOPE_ROOM;
        }
        gauges.scope_end.store(end, Release);
        for (side, gauge) in gauges.peaks.iter().enumerate() {
            gauge.set(peaks[side % layout.channels]);
        }
        gauges
            .limiter_gain
            .set(limiter_gain.min(1.0 - (1.0 - gauges.limiter_gain.get()) * fall));
        gauges.seconds.store(
            (f64::from_bits(gauges.seconds.load(Relaxed)) + seconds).to_bits(),
            Relaxed,
        );
        gauges.rate.store(layout.rate, Relaxed);
    }

    pub(super) fn set_load(&self, load: f32) {
        self.0.load.set(load);
    }

    pub(super) fn set_reading_file(&self, reading: bool) {
        self.0.reading_file.store(reading, Relaxed);
    }

    /// Takes in the share of a block's time that its own work took.
    pub(super) fn count_block(&self, share: f32) {
        self.0.overruns.fetch_add((share > 1.0).into(), Relaxed);
    }

    /// Counts a dropout that our own timing found.
    pub(super) fn count_dropout(&self) {
        self.0.timed_dropouts.fetch_add(1, Relaxed);
    }

    /// Counts a dropout that the host reported.
    pub(super) fn count_xrun(&self) {
        self.0.reported_dropouts.fetch_add(1, Relaxed);
    }

    pub(super) fn faders(&self) -> &Faders {
        &self.0.faders
    }
}
