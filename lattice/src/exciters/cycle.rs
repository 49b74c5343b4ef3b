//! One cycle of a wave, as tables that each hold only so many partials.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use super::{Waveform, tame};

pub(super) const LENGTH: usize = 4096;
const MOST_PARTIALS: usize = 1024;

/// One cycle, drawn with more and more partials: about half an octave more each time.
pub(super) struct Cycle(Vec<(usize, Vec<f32>)>);

impl Cycle {
    /// The longest table that a file may hold, in frames.
    pub(super) const LONGEST: usize = 65_536;

    /// A built-in shape, or `None` for a file.
    pub(super) fn built_in(shape: &Waveform) -> Option<Arc<Self>> {
        fn sines(partials: usize, amplitude: fn(f64) -> f64) -> Arc<Cycle> {
            Arc::new(Cycle::new(
                (1..=partials).map(|n| [0.0, amplitude(n as f64)]),
            ))
        }
        static SINE: LazyLock<Arc<Cycle>> = LazyLock::new(|| sines(1, |_| 1.0));
        static SQUARE: LazyLock<Arc<Cycle>> =
            LazyLock::new(|| sines(MOST_PARTIALS, |n| n % 2.0 * 4.0 / (PI * n)));
        static TRIANGLE: LazyLock<Arc<Cycle>> = LazyLock::new(|| {
            sines(MOST_PARTIALS, |n| {
                (n * PI / 2.0).sin() * 8.0 / (PI * n).powi(2)
            })
        });
        static SAWTOOTH: LazyLock<Arc<Cycle>> =
            LazyLock::new(|| sines(MOST_PARTIALS, |n| -(n * PI).cos() * 2.0 / (PI * n)));
        match shape {
            Waveform::Sine => Some(SINE.clone()),
            Waveform::Square => Some(SQUARE.clone()),
            Waveform::Triangle => Some(TRIANGLE.clone()),
            Waveform::Sawtooth => Some(SAWTOOTH.clone()),
            Waveform::File(_) => None,
        }
    }

    /// A whole sound as one cycle, mixed to mono, without its mean and with a peak of 1.
    pub(super) fn of_samples(samples: &[f32], channels: usize) -> Self {
        let frames = samples.chunks_exact(channels.max(1));
        let mono: Vec<f64> = frames
            .map(|frame| frame.iter().map(|&sample| f64::from(tame(sample))).sum())
            .collect();
        let mean = mono.iter().sum::<f64>() / mono.len() as f64;
        let peak = mono
            .iter()
            .map(|sample| (sample - mean).abs())
            .fold(1e-9, f64::max);
        let circle: Vec<_> = (0..mono.len())
            .map(|index| (TAU * index as f64 / mono.len() as f64).sin_cos())
            .collect();
        Self::new(
            (1..=MOST_PARTIALS.min(mono.len().saturating_sub(1) / 2)).map(|n| {
                let terms = mono
                    .iter()
                    .enumerate()
                    .map(|(index, sample)| (sample, circle[n * index % mono.len()]));
                let sums = terms.fold([0.0; 2], |sums, (sample, (sine, cosine))| {
                    [sums[0] + sample * cosine, sums[1] + sample * sine]
                });
                sums.map(|sum| 2.0 * sum / (peak * mono.len() as f64))
            }),
        )
    }

    /// The index of the fullest table that has no partial above half the rate, at so many cycles a frame.
    pub(super) fn fullest(&self, speed: f64) -> usize {
        self.0
            .partition_point(|(partials, _)| (*partials as f64) * speed < 0.5)
            - 1
    }

    /// `LENGTH` samples, and the first again.
    pub(super) fn table(&self, index: usize) -> &[f32] {
        &self.0[index].1
    }

    /// From the cosine and sine amplitudes of each partial.
    fn new(partials: impl Iterator<Item = [f64; 2]>) -> Self {
        let sines: Vec<f32> = (0..LENGTH)
            .map(|index| (TAU * index as f64 / LENGTH as f64).sin() as f32)
            .collect();
        let mut table = vec![0.0; LENGTH + 1];
        let mut tables = vec![(0, table.clone())];
        let mut partials = (1..).zip(partials).peekable();
        while let Some((n, [cosine, sine])) = partials.next() {
            for (index, sample) in table.iter_mut().enumerate() {
                *sample += cosine as f32 * sines[(n * index + LENGTH / 4) % LENGTH]
                    + sine as f32 * sines[n * index % LENGTH];
            }
            if 3 * n >= 4 * tables[tables.len() - 1].0 || partials.peek().is_none() {
                tables.push((n, table.clone()));
            }
        }
        Self(tables)
    }
}
