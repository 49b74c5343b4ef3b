//! A mic's pickup, and the filter that brings substeps down to the instrument's rate.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use super::carry::Carry;
use super::fader::Fader;
use super::probe::Probe;
use super::tone::Tone;
use crate::kernel::{Grid, RUN, Record};
use crate::tick::TICK;
use crate::{Id, Mic, Senses, limits};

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

pub(super) struct Tap {
    /// The mic's name and what it senses, by which it is known after an edit.
    pub(super) id: (Id, Senses),
    /// The bus that it adds to. The player's ear has none.
    pub(super) bus: Option<usize>,
    pub(super) probe: Probe,
    pub(super) reads_velocity: bool,
    pub(super) carry: Carry,
    pub(super) tone: Tone,
    pub(super) fader: Fader,
    /// The frames being heard, and the start of those after them.
    pub(super) line: [f32; TICK + WIDTH],
    /// The last chunk.
    pub(super) heard: [f32; TICK],
    /// After the last two steps.
    readings: [f32; 2],
    kernels: &'static [Vec<[f32; WIDTH]>],
}

impl Tap {
    pub(super) fn new(mic: &Mic, bus: usize, probe: Probe, tone: Tone, fader: Fader) -> Self {
        Self {
            id: (Id::of(&mic.name), mic.senses),
            bus: Some(bus),
            reads_velocity: matches!(mic.senses, Senses::Velocity | Senses::Air),
            tone,
            fader,
            ..Self::ear(probe)
        }
    }

    pub(super) fn ear(probe: Probe) -> Self {
        Self {
            id: (Id::of("#ear"), Senses::Velocity),
            bus: None,
            probe,
            reads_velocity: true,
            carry: Carry::default(),
            tone: Tone::default(),
            fader: Fader::default(),
            line: [0.0; TICK + WIDTH],
            heard: [0.0; TICK],
            readings: [0.0; 2],
            kernels: &KERNELS,
        }
    }

    pub(super) fn clear(&mut self) {
        self.line.fill(0.0);
        self.tone.clear();
        self.carry = Carry::default();
    }

    /// Carries on from the same mic before an edit.
    pub(super) fn adopt(&mut self, old: &Self) {
        (self.line, self.readings, self.carry) = (old.line, old.readings, old.carry);
        self.tone.adopt(&old.tone);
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
        let value = match self.reads_velocity {
            false => self.probe.displacement(grids),
            true => self.probe.velocity(grids) * steps_a_second,
        };
        let value = self.carry.onto(value, steps_a_second);
        self.take(value, frame, substep, substeps);
    }

    /// Takes a whole run's readings from the records of its cells, exactly as `listen` would have.
    pub(super) fn listen_back<'a>(
        &mut self,
        records: &mut impl Iterator<Item = &'a Record>,
        inner: f32,
        steps_a_second: f32,
        frames: Range<usize>,
        substeps: usize,
    ) {
        let mut values = [-0.0; RUN];
        for ((_, share, _), record) in self.probe.cells().zip(records) {
            let cell = values.iter_mut().zip(record.w.iter().zip(&record.velocity));
            match self.reads_velocity {
                false => cell.for_each(|(value, (w, v))| *value += share * (w - inner * v)),
                true => cell.for_each(|(value, (_, v))| *value += share * v),
            }
        }
        if self.reads_velocity {
            values.iter_mut().for_each(|value| *value *= steps_a_second);
        }
        if self.carry.is_active() {
            for value in &mut values[..frames.len() * substeps] {
                *value = self.carry.onto(*value, steps_a_second);
            }
        }
        if substeps > 1 || frames.len() < 2 {
            for (frame, values) in frames.zip(values.chunks(substeps)) {
                values
                    .iter()
                    .enumerate()
                    .for_each(|(substep, &value)| self.take(value, frame, substep, substeps));
            }
        } else {
            self.readings = [values[frames.len() - 2], values[frames.len() - 1]];
            self.line[DELAY..][frames]
                .iter_mut()
                .zip(&values)
                .for_each(|(sum, value)| *sum += value);
        }
    }

    #[inline(always)]
    fn take(&mut self, value: f32, frame: usize, substep: usize, substeps: usize) {
        self.readings = [self.readings[1], value];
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

    /// Ends a chunk.
    pub(super) fn finish(&mut self, frames: usize) {
        self.heard.copy_from_slice(&self.line[..TICK]);
        self.tone.colour(&mut self.heard[..frames]);
        self.line.copy_within(frames..frames + WIDTH, 0);
        self.line[WIDTH..frames + WIDTH].fill(0.0);
    }

    /// Two kernels do not fit where they meet, which would be a click. This adds what the old one
    /// would have made of the reading going on in a straight line, less what the new one will.
    pub(super) fn bridge(&mut self, old: usize, new: usize) {
        let (value, slope) = (
            self.readings[1],
            (self.readings[1] - self.readings[0]) * old as f32,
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
