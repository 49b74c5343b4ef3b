//! Brings a reading at every step down to the instrument's rate.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use crate::kernel::{LANES, Lanes, RUN, Simd, Task};
use crate::limits;
use crate::tick::{Bus, TICK};

/// Every tap is late by this many frames, with substeps or without, so that they can change unheard.
pub(crate) const DELAY: usize = WIDTH / 2;
const WIDTH: usize = LANES;

/// For each number of substeps, what each of them adds to the next frames: a windowed sinc.
static KERNELS: LazyLock<Vec<Vec<[f32; WIDTH]>>> =
    LazyLock::new(|| (1..=limits::SUBSTEPS).map(kernel).collect());

fn kernel(substeps: usize) -> Vec<[f32; WIDTH]> {
    if substeps == 1 {
        return vec![std::array::from_fn(|frame| f32::from(frame == DELAY))];
    }
    let weight = |substep: usize, frame: usize| {
        let t = frame as f64 - DELAY as f64 + 1.0 - (substep + 1) as f64 / substeps as f64;
        let (sinc, angle) = (
            if t == 0.0 {
                0.9
            } else {
                (0.9 * PI * t).sin() / (PI * t)
            },
            PI * t / DELAY as f64,
        );
        sinc * (0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos())
    };
    let whole: f64 = (0..substeps * WIDTH)
        .map(|index| weight(index / WIDTH, index % WIDTH))
        .sum();
    (0..substeps)
        .map(|substep| std::array::from_fn(|frame| (weight(substep, frame) / whole) as f32))
        .collect()
}

#[derive(Clone)]
pub(super) struct Decimator {
    /// After each step of a run.
    pub(super) readings: [f32; RUN],
    /// The frames being heard, and the start of those after them.
    line: [f32; TICK + WIDTH],
    /// After the last two steps.
    latest: [f32; 2],
    kernels: &'static [Vec<[f32; WIDTH]>],
}

impl Decimator {
    pub(super) fn new() -> Self {
        Self {
            readings: [0.0; RUN],
            line: [0.0; TICK + WIDTH],
            latest: [0.0; 2],
            kernels: &KERNELS,
        }
    }

    pub(super) fn clear(&mut self) {
        self.line.fill(0.0);
    }

    /// Takes in the readings of these frames.
    pub(super) fn take(&mut self, frames: Range<usize>, substeps: usize, simd: Simd) {
        let readings = &self.readings[..frames.len() * substeps];
        self.latest = match *readings {
            [.., before, last] => [before, last],
            [last] => [self.latest[1], last],
            [] => self.latest,
        };
        if substeps == 1 {
            let line = self.line[DELAY..][frames].iter_mut();
            line.zip(readings)
                .for_each(|(sum, reading)| *sum += reading);
        } else {
            simd.run(Filtering {
                readings,
                weights: &self.kernels[substeps - 1],
                line: &mut self.line[frames.start..frames.end + WIDTH],
            });
        }
    }

    /// Whether the last of a chunk's readings has blown up.
    pub(super) fn is_wild(&self, frames: usize) -> bool {
        let last = self.line[frames + DELAY - 1];
        last.is_nan() || last.abs() >= 1e12
    }

    /// Ends a chunk.
    pub(super) fn finish(&mut self, frames: usize, heard: &mut Bus) {
        heard.copy_from_slice(&self.line[..TICK]);
        self.line.copy_within(frames..frames + WIDTH, 0);
        self.line[WIDTH..].fill(0.0);
    }

    /// Two kernels do not fit where they meet, which would be a click. This adds what the old one
    /// would have made of the reading going on in a straight line, less what the new one will.
    pub(super) fn bridge(&mut self, old: usize, new: usize) {
        let (value, slope) = (
            self.latest[1],
            (self.latest[1] - self.latest[0]) * old as f32,
        );
        for (substeps, sign) in [(old, 1.0), (new, -1.0)] {
            for (substep, weights) in self.kernels[substeps - 1].iter().enumerate() {
                for frame in 0..WIDTH {
                    let ahead = sign
                        * (value + slope * (frame as f32 + (substep + 1) as f32 / substeps as f32));
                    self.line[frame..WIDTH]
                        .iter_mut()
                        .zip(weights)
                        .for_each(|(sum, weight)| *sum += weight * ahead);
                }
            }
        }
    }
}

struct Filtering<'a> {
    readings: &'a [f32],
    weights: &'a [[f32; WIDTH]],
    line: &'a mut [f32],
}

impl Task for Filtering<'_> {
    /// The frames that are still to come are held in a vector, which slides on by one at each.
    #[inline(always)]
    fn run<L: Lanes>(self, l: L) {
        let (frames, zero) = (self.line.len() - WIDTH, l.splat(0.0));
        let mut coming = l.load(self.line.first_chunk().expect("it is that long"));
        for (readings, done) in self
            .readings
            .chunks_exact(self.weights.len())
            .zip(&mut *self.line)
        {
            let mut sum = zero;
            for (&reading, weights) in readings.iter().zip(self.weights) {
                sum = l.mul_add(l.splat(reading), l.load(weights), sum);
            }
            coming = l.add(coming, sum);
            *done = l.store(coming)[0];
            coming = l.slide::<1>(coming, zero);
        }
        self.line[frames..].copy_from_slice(&l.store(coming));
    }
}
