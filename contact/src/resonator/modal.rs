//! A bank of damped modes: their tuning, and the spill of energy between them.

use std::f32::consts::TAU;

use fearless_simd::{Level, dispatch};

use super::group::{Group, LANES, ring_all};
use super::{ModeShapes, Timbre, Tuning};
use crate::Mode;
use crate::block::{BLOCK, Block};

/// Cycles a sample at which a mode starts to fade out, and at which it is gone.
const TOP: [f32; 2] = [0.44, 0.48];

/// The least share of a hit that a mode takes, even at a node. It keeps the states in range.
const NODE: f32 = 0.02;

pub(super) struct ModalBank {
    /// Loudest first, so that a limit keeps the ones that matter.
    modes: Vec<Mode>,
    active: usize,
    groups: Vec<Group>,
    spill: f32,
    /// Each mode with the one that it spills into, from the top down.
    cascade: Vec<[usize; 2]>,
    shapes: Option<ModeShapes>,
    /// For each mode, its index among the shapes, and its motion where it was last driven.
    weights: Vec<(usize, f32)>,
}

impl ModalBank {
    pub(super) fn new(timbre: &Timbre) -> Self {
        let mut sorted = Vec::from_iter(timbre.table.modes.iter().zip(0..));
        sorted.sort_by(|a, b| b.0.amplitude.abs().total_cmp(&a.0.amplitude.abs()));
        let (modes, spill) = (Vec::from_iter(sorted.iter().map(|it| *it.0)), timbre.spill);
        Self {
            shapes: timbre.shapes.clone(),
            weights: sorted.iter().map(|it| (it.1, 1.0)).collect(),
            active: 0,
            groups: vec![Group::default(); modes.len().div_ceil(LANES)],
            spill,
            cascade: if spill > 0.0 {
                cascade(&modes)
            } else {
                Vec::new()
            },
            modes,
        }
    }

    pub(super) fn active(&self) -> usize {
        self.active
    }

    /// Sets the coefficients, keeping each mode's envelope and phase.
    pub(super) fn tune(&mut self, tuning: &Tuning, rate: f32) {
        let active = self.modes.len().min(tuning.most_modes);
        for (index, mode) in self.modes.iter().enumerate().take(active.max(self.active)) {
            let (group, lane) = (&mut self.groups[index / LANES], index % LANES);
            let phasor = if index < self.active.min(active) {
                group.phasor(lane)
            } else {
                [0.0; 2]
            };
            let cycles = (mode.frequency * tuning.frequency / rate).clamp(1e-5, TOP[1]);
            let (half_sine, half_cosine) = (0.5 * TAU * cycles).sin_cos();
            let loss = -(-(tuning.decay_rate(mode.damping) / rate).clamp(2e-7, 2.0)).exp_m1();
            let decay = 1.0 - loss;
            let heard =
                ((TOP[1] - cycles) / (TOP[1] - TOP[0])).min(1.0) * f32::from(index < active);
            group.keep[lane] = 1.0 - loss * (2.0 - loss);
            group.pull[lane] = -(loss * loss + 4.0 * decay * half_sine * half_sine);
            group.sine[lane] = 2.0 * half_sine * half_cosine;
            group.lean[lane] = loss - 2.0 * half_sine * half_sine;
            group.decay[lane] = decay;
            group.amplitude[lane] = mode.amplitude * self.weights[index].1 * heard * decay;
            group.gain[lane] = group.amplitude[lane] * group.sine[lane];
            group.set_phasor(lane, phasor);
        }
        self.active = active;
    }

    /// Weights each mode by its motion at the place that is driven next. All modes share one input,
    /// so the weight goes on the output, and what already rings is scaled back to stay as it was.
    pub(super) fn aim(&mut self, place: [f32; 3]) {
        let Some(motion) = self.shapes.as_ref().map(|shapes| shapes.at(place)) else {
            return;
        };
        for (index, (shape, weight)) in self.weights.iter_mut().enumerate() {
            let (group, lane) = (&mut self.groups[index / LANES], index % LANES);
            let new = motion(*shape);
            let new = new.abs().max(NODE).copysign(new);
            let change = new / std::mem::replace(weight, new);
            group.x[lane] /= change;
            group.v[lane] /= change;
            group.amplitude[lane] *= change;
            group.gain[lane] *= change;
        }
    }

    /// Writes one block to `output`, and returns the sum of the squared envelopes.
    pub(super) fn process(&mut self, input: &Block, output: &mut Block, rate: f32) -> f32 {
        let groups = &mut self.groups[..self.active.div_ceil(LANES)];
        let energy = dispatch!(Level::new(), simd => ring_all(simd, groups, input, output));
        if self.spill > 0.0 {
            self.spill_upwards((self.spill * energy.sqrt() * BLOCK as f32 / rate).min(0.25));
        }
        energy
    }

    /// Moves a share of each mode's energy up the cascade. None is made, so it cannot run away.
    fn spill_upwards(&mut self, share: f32) {
        for &[from, to] in &self.cascade {
            let (upper, lane) = (&self.groups[to / LANES], to % LANES);
            let amplitude = upper.amplitude[lane].abs();
            if from >= self.active || amplitude < 1e-9 {
                continue;
            }
            let moved = share * self.groups[from / LANES].energy(from % LANES);
            let envelope = (upper.energy(lane) + moved).sqrt() / amplitude;
            let [sine, cosine] = upper.phasor(lane);
            let length = (sine * sine + cosine * cosine).sqrt();
            let phasor = if length > 1e-15 {
                [sine, cosine].map(|part| part / length * envelope)
            } else {
                [0.0, envelope]
            };
            self.groups[to / LANES].set_phasor(lane, phasor);

            let (lower, left) = (&mut self.groups[from / LANES], (1.0 - share).sqrt());
            lower.x[from % LANES] *= left;
            lower.v[from % LANES] *= left;
        }
    }

    pub(super) fn clear(&mut self) {
        for group in &mut self.groups {
            (group.x, group.v) = Default::default();
        }
    }
}

/// Pairs each mode with the first one an octave or more above it, where a square law puts energy.
fn cascade(modes: &[Mode]) -> Vec<[usize; 2]> {
    let mut rising = Vec::from_iter(0..modes.len());
    rising.sort_by(|&a, &b| modes[a].frequency.total_cmp(&modes[b].frequency));
    let above = |from: usize| {
        let place = rising.partition_point(|&to| modes[to].frequency < 2.0 * modes[from].frequency);
        Some([from, *rising.get(place)?])
    };
    rising
        .iter()
        .rev()
        .filter_map(|&from| above(from))
        .collect()
}
