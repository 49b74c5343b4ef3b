//! Catches a feedback howl, and turns it down.
//!
//! No measure of the sound alone tells a howl from a held flute, so this asks whether the input is
//! the output coming back. A howl grows until the limiter or the input is full. Only then is the
//! output marked with random noise, which is shaped to lie hidden under the sound. Music that
//! does not come from the speakers cannot hold that mark, however loud or steady it is.
//!
//! The [`Marker`] works on the audio thread, and the [`Judge`] on any other.

mod judge;
mod mark;
mod mask;
mod search;
mod spectrum;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(super) use judge::Judge;
use rtrb::{Producer, RingBuffer};

use self::mark::Mark;
use super::meter::Gauge;
use crate::CEILING;
use crate::signal::{Layout, peak};

/// The gain follows the judge with this time constant.
const GLIDE_SECONDS: f32 = 0.005;

/// What the judge asks of the marker, as amplitudes.
#[derive(Default)]
struct Orders {
    /// What is taken off a gain of 1.
    cut: Gauge,
    headroom: Gauge,
    mark: Gauge,
    /// The output for which that mark was made.
    level: Gauge,
}

/// Marks or ducks the output, and passes it and the input to the judge, at the output's rate.
pub(super) struct Marker {
    /// Each frame's mean and its peak.
    heard: Producer<[f32; 2]>,
    /// Each frame's mean and its mark, which has a sign even while it is too small to be played.
    played: Producer<[f32; 2]>,
    orders: Arc<Orders>,
    input_channels: usize,
    /// Input frames to an output frame, and how far the next output frame is past `last`.
    stride: f64,
    phase: f64,
    last: f32,
    cut: f32,
    mark: Mark,
}

/// A guard for a live input, and an output at this rate.
pub(super) fn guard(input: Layout, rate: u32) -> (Marker, Judge) {
    let (heard, inputs) = RingBuffer::new(rate as usize);
    let (played, outputs) = RingBuffer::new(rate as usize);
    let (filters, arriving) = RingBuffer::new(8 * filter_length(rate));
    let orders = Arc::new(Orders::default());
    let marker = Marker {
        heard,
        played,
        orders: orders.clone(),
        input_channels: input.channels,
        stride: f64::from(input.rate) / f64::from(rate),
        phase: 0.0,
        last: 0.0,
        cut: 0.0,
        mark: Mark::new(arriving, filter_length(rate)),
    };
    (marker, Judge::new(inputs, outputs, filters, orders, rate))
}

/// About 20 ms, which tells the lowest of the ear's bands apart, but less at the highest rates.
fn filter_length(rate: u32) -> usize {
    (rate as usize / 48).next_power_of_two().min(2048)
}

impl Marker {
    /// Takes input as it came from the device.
    pub(super) fn hear(&mut self, input: &[f32]) {
        for frame in input.chunks_exact(self.input_channels) {
            let next = Some(mean(frame)).filter(|mean| mean.abs() < 1e6);
            let next = next.unwrap_or(0.0);
            while self.phase < 1.0 {
                let between = self.last + (next - self.last) * self.phase as f32;
                let _ = self.heard.push([between, peak(frame)]);
                self.phase += self.stride;
            }
            (self.last, self.phase) = (next, self.phase - 1.0);
        }
    }

    /// Takes the limiter's output. Unless it is marked or ducked, no bit of it changes.
    pub(super) fn pass(&mut self, output: &mut [f32], layout: Layout) {
        let cut = self.orders.cut.get().max(self.orders.headroom.get());
        let (amplitude, level) = (self.orders.mark.get(), self.orders.level.get());
        self.mark.take_newest_filter();
        let glide = 1.0 / (GLIDE_SECONDS * layout.rate as f32);
        for frame in output.chunks_exact_mut(layout.channels) {
            self.cut += (cut - self.cut) * glide;
            if self.cut < 1e-7 {
                self.cut = 0.0;
            }
            frame
                .iter_mut()
                .for_each(|sample| *sample *= 1.0 - self.cut);
            let mark = self.mark.add(frame, amplitude, level, layout.rate);
            frame
                .iter_mut()
                .for_each(|sample| *sample = sample.clamp(-CEILING, CEILING));
            let _ = self.played.push([mean(frame), mark]);
        }
    }
}

/// Draws 1 or -1 at random.
struct Signs(u32);

impl Signs {
    fn draw(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        if self.0 >> 31 == 0 { 1.0 } else { -1.0 }
    }
}

fn mean(frame: &[f32]) -> f32 {
    frame.iter().sum::<f32>() / frame.len() as f32
}
