//! A periodic force, read from tables that hold only the partials below half the rate.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use super::{Setting, Sound};
use crate::Waveform;
use crate::network::{Knob, Line};

const LENGTH: usize = 4096;
const MOST_PARTIALS: usize = 1024;

/// One cycle, drawn with more and more partials: about half an octave more each time.
pub(crate) struct Cycle(Vec<(usize, Vec<f32>)>);

impl Cycle {
    /// The longest table that a file may hold, in frames.
    pub(crate) const LONGEST: usize = 65_536;

    /// A built-in shape, or `None` for a file.
    pub(crate) fn built_in(shape: &Waveform) -> Option<Arc<Self>> {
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
    pub(crate) fn of_sound(sound: &Sound) -> Self {
        let frames = sound.samples.chunks_exact(sound.channels.max(1));
        let mono: Vec<f64> = frames
            .map(|frame| {
                frame
                    .iter()
                    .map(|&sample| f64::from(super::tame(sample)))
                    .sum()
            })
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

pub(crate) struct Wave {
    /// Force and frequency.
    knobs: [Knob; 2],
    cycle: Arc<Cycle>,
    table: usize,
    force: Line,
    /// Cycles a frame.
    speed: f64,
    pub(super) phase: f64,
}

impl Wave {
    pub(crate) fn new(knobs: [Knob; 2], cycle: Arc<Cycle>) -> Self {
        Self {
            knobs,
            cycle,
            table: 0,
            force: Line::default(),
            speed: 0.0,
            phase: 0.0,
        }
    }

    pub(super) fn update(&mut self, setting: &Setting) {
        let [force, frequency] = self.knobs.map(|knob| setting.controls[knob]);
        self.force.head_for(force * setting.level, setting.at_once);
        self.speed = (frequency * setting.ratio / setting.rate).min(0.5);
        self.table = self
            .cycle
            .0
            .partition_point(|(partials, _)| (*partials as f64) * self.speed < 0.5)
            - 1;
    }

    pub(super) fn fill(&mut self, forces: &mut [f32], phase: usize) -> bool {
        if self.force.is_zero() {
            return false;
        }
        let table = &self.cycle.0[self.table].1;
        for (force, frame) in forces.iter_mut().zip(phase..) {
            let place = self.phase * LENGTH as f64;
            let (index, share) = (place as usize, (place - f64::from(place as u32)) as f32);
            *force =
                self.force.at(frame) * (table[index] + share * (table[index + 1] - table[index]));
            self.phase += self.speed;
            self.phase -= f64::from(self.phase >= 1.0);
        }
        true
    }
}
