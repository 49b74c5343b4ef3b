//! Brings input to the audio thread through a ring, from a file or from a device.
//!
//! An input device has its own clock. A cushion of frames absorbs the difference in timing, and
//! reading a little faster or slower keeps that cushion in place as the clocks drift.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;

use rtrb::{Consumer, Producer, RingBuffer};

use super::tape::{Playhead, Tape};
use super::{Meter, Notice};
use crate::SoundReader;
use crate::signal::{BLOCK, Layout, Pace, Source};

const RING_SECONDS: usize = 4;
/// The most that the speed is trimmed: 3.5 cents, and twenty times a typical card's error.
const MOST_TRIM: f64 = 0.002;
/// The trim follows the ring's lowest level in each of these.
const STEER_SECONDS: f32 = 0.25;
const MOST_CUSHION_SECONDS: f32 = 0.3;
/// A cushion that grew shrinks after this long with no gap. The wait doubles, up to the most,
/// whenever that proves too soon, so that an input which often stalls keeps the cushion it needs.
const LEAST_CALM_SECONDS: f32 = 3.0;
const MOST_CALM_SECONDS: f32 = 48.0;
/// The step that skipping leaves in the sound dies away with this time constant.
const STEP_SECONDS: f32 = 0.002;

pub(super) struct Inlet {
    ring: Consumer<f32>,
    layout: Layout,
    playhead: Option<Playhead>,
    bridge: Option<Bridge>,
    /// For an input that is in step with the output, the samples of silence that come next.
    slack: Option<usize>,
}

/// The input device's end of an [`Inlet`].
pub(super) struct Capture {
    ring: Producer<f32>,
    channels: usize,
    block: Arc<AtomicUsize>,
}

/// Levels are in frames.
struct Bridge {
    /// The size of the input's latest block.
    block: Arc<AtomicUsize>,
    /// What should be left in the ring after the block that empties it most.
    cushion: f32,
    flowing: bool,
    lowest: f32,
    watched_seconds: f32,
    trim: f64,
    /// The largest block while `lowest` was watched.
    largest_block: f32,
    /// The time since the last gap or shrinking, and how much of it is needed.
    calm_seconds: f32,
    needed_calm_seconds: f32,
    has_shrunk: bool,
    has_skipped: bool,
    /// For each channel, its last sample and what is left of the step at the last skip.
    edges: Vec<[f32; 2]>,
}

impl Inlet {
    /// Streams a file or a pipe from a thread of its own.
    pub(super) fn file(reader: SoundReader, notices: Sender<Notice>) -> Self {
        let layout = reader.layout();
        let (producer, ring) = ring(layout);
        Self {
            playhead: Some(Playhead::start(reader, (producer, &ring), notices)),
            ring,
            layout,
            bridge: None,
            slack: None,
        }
    }

    pub(super) fn tape(&self) -> Option<&Tape> {
        self.playhead.as_ref().map(|playhead| &playhead.tape)
    }

    pub(super) fn device(layout: Layout) -> (Self, Capture) {
        let (producer, ring) = ring(layout);
        let block = Arc::new(AtomicUsize::new(0));
        let capture = Capture {
            ring: producer,
            channels: layout.channels,
            block: block.clone(),
        };
        let bridge = Bridge {
            block,
            cushion: 0.0,
            flowing: false,
            lowest: f32::MAX,
            watched_seconds: 0.0,
            trim: 0.0,
            largest_block: 0.0,
            calm_seconds: 0.0,
            needed_calm_seconds: LEAST_CALM_SECONDS,
            has_shrunk: false,
            has_skipped: false,
            edges: vec![[0.0; 2]; layout.channels],
        };
        (
            Self {
                ring,
                layout,
                playhead: None,
                bridge: Some(bridge),
                slack: None,
            },
            capture,
        )
    }

    /// For input that is written just before each block of output is made. It needs no cushion.
    pub(super) fn in_step(layout: Layout) -> (Self, Capture) {
        let (mut inlet, capture) = Self::device(layout);
        (inlet.bridge, inlet.slack) = (None, Some(0));
        (inlet, capture)
    }

    pub(super) fn source(&self) -> Source {
        Source {
            layout: self.layout,
            pace: match (&self.bridge, self.slack) {
                (Some(_), _) => Pace::Drifting,
                (_, Some(_)) => Pace::InStep,
                _ => Pace::Stored,
            },
        }
    }

    /// Whether it comes from a device, which may hear the output.
    pub(super) fn is_live(&self) -> bool {
        self.source().pace != Pace::Stored
    }

    pub(super) fn is_reading_file(&self) -> bool {
        self.tape().is_some_and(|tape| !tape.is_over())
    }

    /// Prepares to give `seconds` of input, and returns the speed to read it at.
    pub(super) fn begin(&mut self, seconds: f32) -> f64 {
        let rate = self.layout.rate as f32;
        let spare = (self.ring.slots() / self.layout.channels) as f32 - seconds * rate;
        let (skip, speed) = match &mut self.bridge {
            Some(bridge) => {
                let skip = bridge.steer(spare, seconds, rate) as usize;
                bridge.has_skipped |= skip > 0;
                (skip, 1.0 + bridge.trim)
            }
            // Blocks that came while no output was made would be a delay for good.
            None if self.slack.is_some() && spare > (4 * Pace::SLACK) as f32 => {
                self.slack = Some(0);
                (spare.round() as usize - Pace::SLACK, 1.0)
            }
            None => (0, 1.0),
        };
        if let Ok(stale) = self.ring.read_chunk(skip * self.layout.channels) {
            stale.commit_all();
        }
        speed
    }

    /// Gives the next frames, or silence where there are none.
    pub(super) fn read(&mut self, samples: &mut [f32], meter: &Meter) {
        if let Some(playhead) = &mut self.playhead {
            if playhead.read(&mut self.ring, samples) {
                meter.count_dropout();
            }
            return;
        }
        if self.bridge.as_ref().is_some_and(|bridge| !bridge.flowing) {
            return samples.fill(0.0);
        }
        if let Some(slack) = &mut self.slack {
            // A new chain reads ahead, and so runs the ring dry. That sets the least delay there is.
            let (silence, rest) = samples.split_at_mut(samples.len().min(*slack));
            silence.fill(0.0);
            let (_, missing) = self.ring.pop_partial_slice(rest);
            missing.fill(0.0);
            *slack = match missing.is_empty() {
                true => *slack - silence.len(),
                false => Pace::SLACK * self.layout.channels,
            };
            return;
        }
        let (_, missing) = self.ring.pop_partial_slice(samples);
        missing.fill(0.0);
        let is_gap = !missing.is_empty() && !self.ring.is_abandoned();
        if is_gap {
            meter.count_dropout();
        }
        if let Some(bridge) = &mut self.bridge {
            bridge.smooth(samples, self.layout.rate as f32);
            if is_gap {
                bridge.note_gap(self.layout.rate as f32);
            }
        }
    }
}

/// When one clock laps the other, a whole block of input goes missing for a moment.
fn least_cushion(block: f32) -> f32 {
    1.5 * block + 32.0
}

impl Bridge {
    fn note_gap(&mut self, rate: f32) {
        self.cushion = (self.cushion * 1.5).min(MOST_CUSHION_SECONDS * rate);
        if std::mem::take(&mut self.has_shrunk) {
            self.needed_calm_seconds = match self.calm_seconds < MOST_CALM_SECONDS {
                true => (2.0 * self.needed_calm_seconds).min(MOST_CALM_SECONDS),
                false => LEAST_CALM_SECONDS,
            };
        }
        (self.flowing, self.calm_seconds) = (false, 0.0);
        self.edges.fill([0.0; 2]);
    }

    /// Joins what follows a skip to what came before it, so that there is no click.
    fn smooth(&mut self, samples: &mut [f32], rate: f32) {
        let decay = 1.0 - 1.0 / (STEP_SECONDS * rate);
        for frame in samples.chunks_exact_mut(self.edges.len()) {
            let has_skipped = std::mem::take(&mut self.has_skipped);
            for (sample, [last, step]) in frame.iter_mut().zip(&mut self.edges) {
                *step = if has_skipped {
                    *last - *sample
                } else {
                    *step * decay
                };
                if !(1e-9..1e9).contains(&step.abs()) {
                    *step = 0.0;
                }
                *sample += *step;
                *last = *sample;
            }
        }
    }

    /// Takes the frames that will be spare after this block, and returns how many to skip.
    fn steer(&mut self, spare: f32, seconds: f32, rate: f32) -> f32 {
        let block = (self.block.load(Relaxed) as f32).min(MOST_CUSHION_SECONDS * rate);
        if !self.flowing {
            self.cushion = self.cushion.max(least_cushion(block));
            self.flowing = spare >= self.cushion;
            (self.lowest, self.watched_seconds) = (f32::MAX, 0.0);
            return if self.flowing {
                spare - self.cushion
            } else {
                0.0
            };
        }
        self.lowest = self.lowest.min(spare);
        self.largest_block = self.largest_block.max(block);
        self.watched_seconds += seconds;
        self.calm_seconds += seconds;
        if self.watched_seconds < STEER_SECONDS {
            return 0.0;
        }
        let least = least_cushion(std::mem::take(&mut self.largest_block));
        let shrinks = self.calm_seconds > self.needed_calm_seconds && self.cushion > 1.25 * least;
        if shrinks {
            (self.cushion, self.calm_seconds, self.has_shrunk) = (least, 0.0, true);
        }
        let excess = self.lowest - self.cushion;
        (self.lowest, self.watched_seconds) = (f32::MAX, 0.0);
        // A backlog left by a stall would take minutes to trim away.
        if shrinks || excess > 2.0 * self.cushion + 0.02 * rate {
            return excess;
        }
        let wanted = MOST_TRIM * f64::from(excess / self.cushion * 2.0).clamp(-1.0, 1.0);
        self.trim += (wanted - self.trim) * 0.3;
        0.0
    }
}

impl Capture {
    /// Takes whole frames. A full ring drops them.
    pub(super) fn write(&mut self, samples: impl ExactSizeIterator<Item = f32>) {
        self.block.store(samples.len() / self.channels, Relaxed);
        if let Ok(chunk) = self.ring.write_chunk_uninit(samples.len()) {
            chunk.fill_from_iter(samples);
        }
    }
}

fn ring(layout: Layout) -> (Producer<f32>, Consumer<f32>) {
    RingBuffer::new((RING_SECONDS * layout.rate as usize + BLOCK) * layout.channels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::Resampler;

    #[test]
    fn drifting_clocks_lose_nothing_and_add_no_delay() {
        let layout = Layout {
            rate: 8000,
            channels: 1,
        };
        for (drift, in_block, out_block) in [
            (5e-4, 64, 64),
            (-5e-4, 64, 64),
            (-3e-4, 256, 48),
            (3e-4, 40, 256),
            (0.0, 64, 64),
        ] {
            let (mut inlet, mut capture) = Inlet::device(layout);
            let (meter, mut resampler) = (
                Meter::new(layout.rate),
                Resampler::new(layout, layout.rate, 16),
            );
            let (mut captured, mut output, mut previous) = (0, vec![0.0; out_block], 0.0f32);
            // Ten minutes: uncorrected, the ring would be out by 2400 frames.
            for played in (0..600 * 8000).step_by(out_block) {
                while (captured + in_block) as f64 <= played as f64 * (1.0 + drift) {
                    capture.write(
                        (captured..captured + in_block)
                            .map(|n| ((n % 400) as f32 * std::f32::consts::TAU / 400.0).sin()),
                    );
                    captured += in_block;
                }
                resampler.set_speed(inlet.begin(out_block as f32 / 8000.0));
                resampler.process(&mut output, |samples| inlet.read(samples, &meter));
                for &sample in &output {
                    assert!(
                        played < 8000 || (sample - previous).abs() < 0.016,
                        "a jump at {played} with drift {drift}"
                    );
                    previous = sample;
                }
                assert!(
                    inlet.ring.slots() < 4 * in_block.max(out_block) + 64,
                    "a backlog with drift {drift}"
                );
            }
            assert!(crate::signal::peak(&output) > 0.1);
            assert_eq!(meter.read().dropouts, 0, "with drift {drift}");
        }
    }

    /// Plays a tone through an input that stalls for 0.4 s at these times. Returns the dropouts,
    /// the frames that wait at the end, and the largest step in the sound once the stalls are over.
    fn stall(stalls: &[usize], seconds: usize) -> (u64, usize, f32) {
        let (rate, channels) = (8000, 1);
        let (mut inlet, mut capture) = Inlet::device(Layout { rate, channels });
        let (meter, mut captured) = (Meter::new(rate), 0);
        let (mut block, mut last, mut largest) = ([0.0; 64], 0.0f32, 0.0f32);
        for played in (0..seconds * 8000).step_by(64) {
            let is_stalled = |at: &usize| (at * 8000..at * 8000 + 3200).contains(&played);
            if !stalls.iter().any(is_stalled) {
                capture.write((captured..played + 64).map(|n| (n as f32 * 0.02).sin()));
                captured = played + 64;
            }
            inlet.begin(64.0 / 8000.0);
            inlet.read(&mut block, &meter);
            for sample in block {
                if stalls.iter().all(|at| played > (at + 1) * 8000) {
                    largest = largest.max((sample - last).abs());
                }
                last = sample;
            }
        }
        (meter.read().dropouts, inlet.ring.slots(), largest)
    }

    #[test]
    fn the_cushion_shrinks_again_after_a_gap_with_no_click() {
        assert!(stall(&[1], 3).1 > 2000);
        let (dropouts, waiting, step) = stall(&[1], 6);
        assert_eq!((dropouts, waiting), (1, stall(&[], 6).1));
        assert!(step < 0.15, "a step of {step}");
    }

    #[test]
    fn an_input_that_often_stalls_keeps_its_cushion() {
        let (dropouts, ..) = stall(&Vec::from_iter((1..20).map(|n| 5 * n)), 100);
        assert!(dropouts <= 6, "{dropouts} dropouts");
    }
}
