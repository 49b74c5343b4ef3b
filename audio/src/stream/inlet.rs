//! Brings input to the audio thread through a ring, from a file or from a device.
//!
//! An input device has its own clock. A cushion of frames absorbs the difference in timing, and
//! reading a little faster or slower keeps that cushion in place as the clocks drift.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer, RingBuffer};

use super::{Meter, Notice, spawn};
use crate::SoundReader;
use crate::signal::{BLOCK, Layout, Source};

const RING_SECONDS: usize = 4;
const PIPE_CUSHION: Duration = Duration::from_millis(250);
/// The most that the speed is trimmed: 3.5 cents, and twenty times a typical card's error.
const MOST_TRIM: f64 = 0.002;
/// The trim follows the ring's lowest level in each of these.
const STEER_SECONDS: f32 = 0.25;
const MOST_CUSHION_SECONDS: f32 = 0.3;

pub(super) struct Inlet {
    ring: Consumer<f32>,
    layout: Layout,
    bridge: Option<Bridge>,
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
}

impl Inlet {
    /// Streams a file or a pipe from a thread of its own.
    pub(super) fn file(mut reader: SoundReader, notices: Sender<Notice>) -> Self {
        let (layout, is_pipe) = (reader.layout(), crate::is_pipe(reader.path()));
        let (mut producer, ring) = ring(layout);
        let mut block = vec![0.0; BLOCK * layout.channels];
        let mut top_up = move || {
            while producer.slots() >= block.len() {
                let read = reader.read(&mut block);
                match read.map_err(|error| notices.send(Notice::NoInput(error.to_string()))) {
                    Ok(frames @ 1..) => {
                        _ = producer.push_entire_slice(&block[..frames * layout.channels])
                    }
                    _ => return false,
                }
            }
            !producer.is_abandoned()
        };
        // A pipe may come no faster than it is played, so only a little of it is waited for.
        if is_pipe || top_up() {
            spawn("sound file input", move || {
                while top_up() {
                    std::thread::sleep(Duration::from_millis(50));
                }
            });
        }
        let cushion = layout.frames_in(PIPE_CUSHION.as_secs_f64()) as usize * layout.channels;
        let deadline = Instant::now() + 4 * PIPE_CUSHION;
        while ring.slots() < cushion && !ring.is_abandoned() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
        Self {
            ring,
            layout,
            bridge: None,
        }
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
        };
        (
            Self {
                ring,
                layout,
                bridge: Some(bridge),
            },
            capture,
        )
    }

    pub(super) fn source(&self) -> Source {
        Source {
            layout: self.layout,
            drifts: self.bridge.is_some(),
        }
    }

    /// Whether it comes from a device, which may hear the output.
    pub(super) fn is_live(&self) -> bool {
        self.bridge.is_some()
    }

    pub(super) fn is_reading_file(&self) -> bool {
        self.bridge.is_none() && !(self.ring.is_abandoned() && self.ring.is_empty())
    }

    /// Prepares to give `seconds` of input, and returns the speed to read it at.
    pub(super) fn begin(&mut self, seconds: f32) -> f64 {
        let Some(bridge) = &mut self.bridge else {
            return 1.0;
        };
        let rate = self.layout.rate as f32;
        let spare = (self.ring.slots() / self.layout.channels) as f32 - seconds * rate;
        let skip = bridge.steer(spare, seconds, rate) as usize;
        if let Ok(stale) = self.ring.read_chunk(skip * self.layout.channels) {
            stale.commit_all();
        }
        1.0 + bridge.trim
    }

    /// Gives the next frames, or silence where there are none.
    pub(super) fn read(&mut self, samples: &mut [f32], meter: &Meter) {
        if self.bridge.as_ref().is_some_and(|bridge| !bridge.flowing) {
            return samples.fill(0.0);
        }
        let (_, missing) = self.ring.pop_partial_slice(samples);
        missing.fill(0.0);
        if !missing.is_empty() && !self.ring.is_abandoned() {
            meter.count_dropout();
            if let Some(bridge) = &mut self.bridge {
                bridge.flowing = false;
                bridge.cushion =
                    (bridge.cushion * 1.5).min(MOST_CUSHION_SECONDS * self.layout.rate as f32);
            }
        }
    }
}

impl Bridge {
    /// Takes the frames that will be spare after this block, and returns how many to skip.
    fn steer(&mut self, spare: f32, seconds: f32, rate: f32) -> f32 {
        if !self.flowing {
            // When one clock laps the other, a whole block of input goes missing for a moment.
            let block = (self.block.load(Relaxed) as f32).min(MOST_CUSHION_SECONDS * rate);
            self.cushion = self.cushion.max(1.5 * block + 32.0);
            self.flowing = spare >= self.cushion;
            (self.lowest, self.watched_seconds) = (f32::MAX, 0.0);
            return if self.flowing {
                spare - self.cushion
            } else {
                0.0
            };
        }
        self.lowest = self.lowest.min(spare);
        self.watched_seconds += seconds;
        if self.watched_seconds < STEER_SECONDS {
            return 0.0;
        }
        let excess = self.lowest - self.cushion;
        (self.lowest, self.watched_seconds) = (f32::MAX, 0.0);
        // A backlog left by a stall would take minutes to trim away.
        if excess > 2.0 * self.cushion + 0.02 * rate {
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
}
