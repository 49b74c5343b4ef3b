//! Rate conversion by a Kaiser-windowed sinc, read from a table of phases.
//!
//! It pulls exactly the input that a block of output needs. Output frame n is the input at time
//! n / rate, counted in integers, so there is no delay or drift and block size changes nothing.

use std::f64::consts::PI;

use super::{BLOCK, Layout};

/// The window's shape, for a stop band 90 dB down.
const BETA: f64 = 8.96;
/// That window's transition width in cycles a sample, times its length.
const TRANSITION: f64 = 5.71;
/// The pass band reaches this share of the lower rate: 20 kHz of 48.
const PASS_BAND: f64 = 0.42;
/// Clock ticks in a frame, for each Hz. They set how finely the speed can be trimmed.
const TICKS: u64 = 1 << 20;
const LANES: usize = 8;

pub(crate) struct Resampler {
    channels: usize,
    taps: usize,
    phases: usize,
    table: Vec<f32>,
    kernel: Vec<f32>,
    /// For each channel, the last `taps` input samples and room for one pull.
    history: Vec<Vec<f32>>,
    pulled: Vec<f32>,
    /// Output frames that one pull can serve.
    chunk: usize,
    /// Ticks in an input frame, in an output frame at normal speed, and in one now.
    input_ticks: u64,
    normal_step: u64,
    step: u64,
    /// The time of the next output frame, in ticks; its whole frames have yet to be pulled.
    ahead: u64,
}

impl Resampler {
    /// The reach that keeps aliases 90 dB down at every frequency.
    pub(crate) const FULL_REACH: usize = 48;

    /// A resampler that looks `reach` frames of the lower rate each way.
    pub(crate) fn new(from: Layout, to_rate: u32, reach: usize) -> Self {
        let ratio = f64::from(from.rate) / f64::from(to_rate);
        let stretch = ratio.max(1.0);
        let taps = (2 * (reach as f64 * stretch) as usize).next_multiple_of(LANES);
        let half_transition = TRANSITION / (4 * reach) as f64;
        let cutoff = (0.5 - half_transition).max((PASS_BAND + half_transition).min(0.5)) / stretch;
        let phases = ((512.0 / stretch) as usize).max(2);
        let table =
            (0..=phases).flat_map(|phase| kernel(taps, cutoff, phase as f64 / phases as f64));
        let chunk = ((BLOCK as f64 / stretch) as usize).max(1);
        let room = taps / 2 + ((chunk + 1) as f64 * ratio * 1.02) as usize + 4;
        let (input_ticks, step) = (u64::from(to_rate) * TICKS, u64::from(from.rate) * TICKS);
        Self {
            channels: from.channels,
            taps,
            phases,
            table: table.collect(),
            kernel: vec![0.0; taps],
            history: vec![vec![0.0; taps + room]; from.channels],
            pulled: vec![0.0; room * from.channels],
            chunk,
            input_ticks,
            normal_step: step,
            step,
            ahead: (taps as u64 / 2 + 1) * input_ticks,
        }
    }

    /// Takes input up to 1% faster or slower than its rate says, to follow a drifting clock.
    pub(crate) fn set_speed(&mut self, speed: f64) {
        self.step = (self.normal_step as f64 * speed.clamp(0.99, 1.01)) as u64;
    }

    /// Fills `output`, calling `pull` to fill buffers with the input that follows.
    pub(crate) fn process(&mut self, output: &mut [f32], mut pull: impl FnMut(&mut [f32])) {
        for output in output.chunks_mut(self.chunk * self.channels) {
            let last = self.ahead + self.step * (output.len() / self.channels - 1) as u64;
            let needed = (last / self.input_ticks) as usize;
            let pulled = &mut self.pulled[..needed * self.channels];
            pull(pulled);
            for (channel, history) in self.history.iter_mut().enumerate() {
                for (slot, frame) in history[self.taps..]
                    .iter_mut()
                    .zip(pulled.chunks_exact(self.channels))
                {
                    *slot = frame[channel];
                }
            }
            for frame in output.chunks_exact_mut(self.channels) {
                self.interpolate(frame);
                self.ahead += self.step;
            }
            self.ahead -= needed as u64 * self.input_ticks;
            for history in &mut self.history {
                history.copy_within(needed..needed + self.taps, 0);
            }
        }
    }

    fn interpolate(&mut self, frame: &mut [f32]) {
        let start = (self.ahead / self.input_ticks) as usize;
        let phase = self.ahead % self.input_ticks * self.phases as u64;
        let blend = (phase % self.input_ticks) as f32 / self.input_ticks as f32;
        let rows = &self.table[(phase / self.input_ticks) as usize * self.taps..];
        for ((tap, early), late) in self.kernel.iter_mut().zip(rows).zip(&rows[self.taps..]) {
            *tap = early + (late - early) * blend;
        }
        for (sample, history) in frame.iter_mut().zip(&self.history) {
            let mut sums = [0.0; LANES];
            let (kernel, history) = (
                self.kernel.as_chunks::<LANES>().0,
                history[start..].as_chunks::<LANES>().0,
            );
            for (taps, samples) in kernel.iter().zip(history) {
                for lane in 0..LANES {
                    sums[lane] += taps[lane] * samples[lane];
                }
            }
            *sample = sums.iter().sum();
        }
    }
}

/// The taps for a point `offset` of a frame past the middle, with a gain of 1.
fn kernel(taps: usize, cutoff: f64, offset: f64) -> impl Iterator<Item = f32> {
    let half = (taps / 2) as f64;
    let tap = |index: usize| {
        let time = index as f64 - (half - 1.0) - offset;
        let angle = 2.0 * PI * cutoff * time;
        let sinc = if angle == 0.0 {
            1.0
        } else {
            angle.sin() / angle
        };
        sinc * bessel(BETA * (1.0 - (time / half).powi(2)).max(0.0).sqrt())
    };
    let kernel: Vec<f64> = (0..taps).map(tap).collect();
    let gain: f64 = kernel.iter().sum();
    kernel.into_iter().map(move |tap| (tap / gain) as f32)
}

/// The modified Bessel function I₀, by its series.
fn bessel(x: f64) -> f64 {
    (1..24)
        .rev()
        .fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
