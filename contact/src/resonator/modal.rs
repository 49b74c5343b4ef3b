//! A bank of damped modes, eight to a vector.
//!
//! A mode of angle w a sample and decay r a sample follows
//!
//! ```text
//! v' = r² v - k x + input,   x' = x + v',   k = (1 - r)² + 4 r sin²(w/2)
//! ```
//!
//! so a unit impulse gives x = rⁿ sin((n + 1) w) / sin w. Unlike the usual two-pole filter, this
//! form keeps low modes in tune in single precision.

use std::f32::consts::TAU;

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::Tuning;
use crate::Mode;
use crate::block::{BLOCK, Block};

const LANES: usize = 8;
type Lanes = [f32; LANES];

/// Cycles a sample at which a mode starts to fade out, and at which it is gone.
const TOP: [f32; 2] = [0.44, 0.48];

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Group {
    x: Lanes,
    v: Lanes,
    /// r², -k, and amplitude × sin w.
    keep: Lanes,
    pull: Lanes,
    gain: Lanes,
    /// What turns x and v into a phasor: sin w, cos w - r, and r.
    sine: Lanes,
    lean: Lanes,
    decay: Lanes,
    amplitude: Lanes,
}

impl Group {
    /// The sine and cosine parts of a mode's motion. Their length is its envelope.
    #[inline(always)]
    fn phasor(&self, lane: usize) -> [f32; 2] {
        let x = self.x[lane];
        [
            x * self.sine[lane],
            x * self.lean[lane] + self.v[lane] * self.decay[lane],
        ]
    }

    fn set_phasor(&mut self, lane: usize, [sine, cosine]: [f32; 2]) {
        self.x[lane] = sine / self.sine[lane];
        self.v[lane] = (cosine - self.x[lane] * self.lean[lane]) / self.decay[lane];
    }

    /// The square of a mode's envelope at the output.
    #[inline(always)]
    fn energy(&self, lane: usize) -> f32 {
        let [sine, cosine] = self.phasor(lane);
        (sine * sine + cosine * cosine) * self.amplitude[lane] * self.amplitude[lane]
    }
}

pub(super) struct ModalBank {
    /// Loudest first, so that a limit keeps the ones that matter.
    modes: Vec<Mode>,
    active: usize,
    groups: Vec<Group>,
    spill: f32,
    /// Each mode with the one that it spills into, from the top down.
    cascade: Vec<[usize; 2]>,
}

impl ModalBank {
    pub(super) fn new(modes: &[Mode], spill: f32) -> Self {
        let mut modes = modes.to_vec();
        modes.sort_by(|a, b| b.amplitude.abs().total_cmp(&a.amplitude.abs()));
        Self {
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
            group.amplitude[lane] = mode.amplitude * heard * decay;
            group.gain[lane] = group.amplitude[lane] * group.sine[lane];
            group.set_phasor(lane, phasor);
        }
        self.active = active;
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

#[inline(always)]
fn ring_all<S: Simd>(simd: S, groups: &mut [Group], input: &Block, output: &mut Block) -> f32 {
    // Four groups at a time hide the latency of the recurrence. Only the last pass adds across lanes.
    let zero = f32x8::splat(simd, 0.0);
    let (early, last) = groups.split_at_mut(groups.len().saturating_sub(1) / 4 * 4);
    if early.is_empty() {
        ring_last(
            simd,
            last,
            input,
            output,
            #[inline(always)]
            |_| zero,
        );
    } else {
        let mut sums = [zero; BLOCK];
        for four in early.chunks_exact_mut(4) {
            ring::<S, 4>(
                simd,
                four,
                input,
                #[inline(always)]
                |i, sum| sums[i] += sum,
            );
        }
        ring_last(
            simd,
            last,
            input,
            output,
            #[inline(always)]
            |i| sums[i],
        );
    }
    let mut energy = [0.0; LANES];
    for group in groups {
        for (lane, energy) in energy.iter_mut().enumerate() {
            *energy += group.energy(lane);
        }
    }
    energy.iter().sum()
}

#[inline(always)]
fn ring_last<S: Simd>(
    simd: S,
    groups: &mut [Group],
    input: &Block,
    output: &mut Block,
    earlier: impl Fn(usize) -> f32x8<S>,
) {
    macro_rules! ring {
        ($count:literal) => {
            ring::<S, $count>(
                simd,
                groups,
                input,
                #[inline(always)]
                |i, sum| output[i] = (sum + earlier(i)).reduce_sum(),
            )
        };
    }
    match groups.len() {
        0 => output.fill(0.0),
        1 => ring!(1),
        2 => ring!(2),
        3 => ring!(3),
        _ => ring!(4),
    }
}

/// Runs `N` groups through a block with their state in registers.
#[inline(always)]
fn ring<S: Simd, const N: usize>(
    simd: S,
    groups: &mut [Group],
    input: &Block,
    mut emit: impl FnMut(usize, f32x8<S>),
) {
    let groups = &mut groups[..N];
    let zero = f32x8::splat(simd, 0.0);
    let (mut x, mut v) = ([zero; N], [zero; N]);
    for n in 0..N {
        x[n] = f32x8::load_array(simd, groups[n].x);
        v[n] = f32x8::load_array(simd, groups[n].v);
    }
    for (i, &sample) in input.iter().enumerate() {
        let drive = f32x8::splat(simd, sample);
        let mut sum = zero;
        for n in 0..N {
            let coasting = v[n].mul_add(f32x8::load_array(simd, groups[n].keep), drive);
            v[n] = x[n].mul_add(f32x8::load_array(simd, groups[n].pull), coasting);
            x[n] += v[n];
            sum = x[n].mul_add(f32x8::load_array(simd, groups[n].gain), sum);
        }
        emit(i, sum);
    }
    for n in 0..N {
        (groups[n].x, groups[n].v) = (x[n].to_array(), v[n].to_array());
    }
}
