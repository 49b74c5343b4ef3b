//! A mic's pickup, and the filter that brings substeps down to the instrument's rate.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Line, Probe, TICK};
use crate::kernel::Grid;
use crate::{Id, Senses, limits};

/// Every tap is late by this many frames, with substeps or without, so that they can change unheard.
pub(crate) const DELAY: usize = 8;
const WIDTH: usize = 2 * DELAY;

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

pub(crate) struct Tap {
    pub(crate) id: Id,
    /// Which of the stage's buses it adds to.
    pub(crate) bus: usize,
    pub(crate) probe: Probe,
    pub(crate) senses: Senses,
    /// The frames being heard, and the start of those after them.
    pub(super) line: [f32; TICK + WIDTH],
    kernels: &'static [Vec<[f32; WIDTH]>],
}

impl Tap {
    pub(crate) fn new(id: Id, bus: usize, probe: Probe, senses: Senses) -> Self {
        Self {
            id,
            bus,
            probe,
            senses,
            line: [0.0; TICK + WIDTH],
            kernels: &KERNELS,
        }
    }

    #[inline(always)]
    fn read(&self, grids: &[Grid], steps_a_second: f32) -> f32 {
        match self.senses {
            Senses::Displacement => self.probe.displacement(grids),
            Senses::Velocity => self.probe.velocity(grids) * steps_a_second,
        }
    }

    /// Takes the reading after one step of one frame.
    #[inline(always)]
    pub(super) fn listen(
        &mut self,
        grids: &[Grid],
        steps_a_second: f32,
        frame: usize,
        substep: usize,
        substeps: usize,
    ) {
        let value = self.read(grids, steps_a_second);
        if substeps == 1 {
            self.line[frame + DELAY] += value;
        } else {
            let weights = &self.kernels[substeps - 1][substep];
            self.line[frame..frame + WIDTH]
                .iter_mut()
                .zip(weights)
                .for_each(|(sum, weight)| *sum += weight * value);
        }
    }

    /// Adds the frames heard to a bus, and moves on. `phase` is the first one's place in the tick.
    pub(crate) fn drain(&mut self, bus: &mut [f32], gain: Line, phase: usize) {
        let frames = bus.len();
        for (frame, (sum, value)) in bus.iter_mut().zip(&self.line).enumerate() {
            *sum += value * gain.at(phase + frame);
        }
        self.line.copy_within(frames..frames + WIDTH, 0);
        self.line[WIDTH..frames + WIDTH].fill(0.0);
    }

    /// Two kernels do not add up to 1 where they meet. This fills the gap, which would be a click.
    pub(super) fn bridge(&mut self, grids: &[Grid], steps_a_second: f32, old: usize, new: usize) {
        let (value, mut gap) = (self.read(grids, steps_a_second), 0.0);
        for frame in 0..WIDTH {
            let weight = |substeps: usize| {
                self.kernels[substeps - 1]
                    .iter()
                    .map(|weights| weights[frame])
                    .sum::<f32>()
            };
            gap += weight(old) - weight(new);
            self.line[frame] += gap * value;
        }
    }
}
