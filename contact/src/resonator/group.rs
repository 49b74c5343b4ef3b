//! Eight damped modes in a vector, and the loop that rings them.
//!
//! A mode of angle w a sample and decay r a sample follows
//!
//! ```text
//! v' = r² v - k x + input,   x' = x + v',   k = (1 - r)² + 4 r sin²(w/2)
//! ```
//!
//! so a unit impulse gives x = rⁿ sin((n + 1) w) / sin w. This form keeps low modes in tune in
//! single precision. The rest run as the usual two-pole filter, which takes one operation fewer:
//!
//! ```text
//! x' = (1 + r² - k) x - r² (x - v) + input,   where x - v is the x before
//! ```

use std::iter::zip;

use fearless_simd::{Simd, f32x4, f32x8, prelude::*};

use crate::block::{BLOCK, Block};

pub(super) const LANES: usize = 8;
type Lanes = [f32; LANES];

/// The least k at which a two-pole filter is within 0.1 cent: 187 Hz at 48 kHz.
const LOW: f32 = 6e-4;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Group {
    pub(super) x: Lanes,
    pub(super) v: Lanes,
    /// r², -k, and amplitude × sin w.
    pub(super) keep: Lanes,
    pub(super) pull: Lanes,
    pub(super) gain: Lanes,
    /// What turns x and v into a phasor: sin w, cos w - r, and r.
    pub(super) sine: Lanes,
    pub(super) lean: Lanes,
    pub(super) decay: Lanes,
    pub(super) amplitude: Lanes,
}

impl Group {
    /// Whether any mode is too low for a two-pole filter. A lane with no mode has no pull.
    #[inline(always)]
    fn is_low(&self) -> bool {
        let is_low = |pull: f32| (-LOW < pull) & (pull < 0.0);
        self.pull
            .iter()
            .fold(false, |any, &pull| any | is_low(pull))
    }

    /// The sine and cosine parts of a mode's motion. Their length is its envelope.
    #[inline(always)]
    pub(super) fn phasor(&self, lane: usize) -> [f32; 2] {
        let x = self.x[lane];
        [
            x * self.sine[lane],
            x * self.lean[lane] + self.v[lane] * self.decay[lane],
        ]
    }

    pub(super) fn set_phasor(&mut self, lane: usize, [sine, cosine]: [f32; 2]) {
        self.x[lane] = sine / self.sine[lane];
        self.v[lane] = (cosine - self.x[lane] * self.lean[lane]) / self.decay[lane];
    }

    /// The square of a mode's envelope at the output.
    #[inline(always)]
    pub(super) fn energy(&self, lane: usize) -> f32 {
        let [sine, cosine] = self.phasor(lane);
        (sine * sine + cosine * cosine) * self.amplitude[lane] * self.amplitude[lane]
    }
}

/// Four samples, with what each lane adds to them.
type Sums<S> = [f32x8<S>; 4];

/// Where the sound of some groups goes, four samples at a time.
trait Sink<S: Simd> {
    /// What other groups have put there.
    fn so_far(&self, simd: S, i: usize) -> Sums<S>;
    fn put(&mut self, i: usize, sums: Sums<S>);
}

impl<S: Simd> Sink<S> for [Sums<S>; BLOCK / 4] {
    #[inline(always)]
    fn so_far(&self, _: S, i: usize) -> Sums<S> {
        self[i]
    }

    #[inline(always)]
    fn put(&mut self, i: usize, sums: Sums<S>) {
        self[i] = sums;
    }
}

/// The output itself, which is written once.
impl<S: Simd> Sink<S> for Block {
    #[inline(always)]
    fn so_far(&self, simd: S, _: usize) -> Sums<S> {
        [f32x8::splat(simd, 0.0); 4]
    }

    #[inline(always)]
    fn put(&mut self, i: usize, sums: Sums<S>) {
        self.as_chunks_mut().0[i] = add_across(sums).to_array();
    }
}

/// Writes one block to `output`, and returns the sum of the squared envelopes.
#[inline(always)]
pub(super) fn ring_all<S: Simd>(
    simd: S,
    groups: &mut [Group],
    input: &Block,
    output: &mut Block,
) -> f32 {
    match groups.len() {
        0 => output.fill(0.0),
        // So few modes leave time to add across lanes while the recurrence waits.
        1 => ring::<S, 1>(simd, groups, input, output),
        2 => ring::<S, 2>(simd, groups, input, output),
        _ => {
            let mut all = [[f32x8::splat(simd, 0.0); 4]; BLOCK / 4];
            // Four groups at a time fill the registers, and hide the latency of the recurrence.
            for groups in groups.chunks_mut(4) {
                match groups.len() {
                    1 => ring::<S, 1>(simd, groups, input, &mut all),
                    2 => ring::<S, 2>(simd, groups, input, &mut all),
                    3 => ring::<S, 3>(simd, groups, input, &mut all),
                    _ => ring::<S, 4>(simd, groups, input, &mut all),
                }
            }
            for (i, &sums) in all.iter().enumerate() {
                output.put(i, sums);
            }
        }
    }
    let mut energy = [0.0; LANES];
    for group in groups {
        for (lane, energy) in energy.iter_mut().enumerate() {
            *energy += group.energy(lane);
        }
    }
    energy.iter().sum()
}

/// The total of each vector. Taking four at once saves most of the shuffles.
#[inline(always)]
fn add_across<S: Simd>([a, b, c, d]: Sums<S>) -> f32x4<S> {
    /// Two parts of the total of `a`, and then two of `b`.
    #[inline(always)]
    fn parts<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> f32x4<S> {
        let is_first =
            f32x8::load_array(a.simd, [0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0]).simd_eq(0.0);
        let (low, high) = (is_first.select(a, b) + a.slide_within_blocks::<2>(b)).split();
        low + high
    }
    let (first, second) = (parts(a, b), parts(c, d));
    first.unzip_low(second) + first.unzip_high(second)
}

/// Runs `N` groups through a block with their state in registers.
#[inline(always)]
fn ring<S: Simd, const N: usize>(
    simd: S,
    groups: &mut [Group],
    input: &Block,
    sink: &mut impl Sink<S>,
) {
    let groups = &mut groups[..N];
    let [mut x, mut v, mut keep, mut pull, mut gain] = [[f32x8::splat(simd, 0.0); N]; 5];
    let mut is_low = false;
    for (n, group) in groups.iter().enumerate() {
        x[n] = f32x8::load_array(simd, group.x);
        v[n] = f32x8::load_array(simd, group.v);
        keep[n] = f32x8::load_array(simd, group.keep);
        pull[n] = f32x8::load_array(simd, group.pull);
        gain[n] = f32x8::load_array(simd, group.gain);
        is_low |= group.is_low();
    }
    let fours = input.as_chunks::<4>().0.iter().enumerate();
    if is_low {
        for (i, input) in fours {
            let mut sums = sink.so_far(simd, i);
            for (sum, &input) in zip(&mut sums, input) {
                for n in 0..N {
                    v[n] = x[n].mul_add(pull[n], v[n].mul_add(keep[n], input));
                    x[n] += v[n];
                    *sum = x[n].mul_add(gain[n], *sum);
                }
            }
            sink.put(i, sums);
        }
    } else {
        let (mut before, mut of_last, mut of_before) = (x, pull, keep);
        for n in 0..N {
            before[n] -= v[n];
            // In this order, only the last addition rounds much.
            of_last[n] = keep[n] - 1.0 + pull[n] + 2.0;
            of_before[n] = -keep[n];
        }
        for (i, input) in fours {
            let mut sums = sink.so_far(simd, i);
            for (sum, &input) in zip(&mut sums, input) {
                for n in 0..N {
                    let next = x[n].mul_add(of_last[n], before[n].mul_add(of_before[n], input));
                    (before[n], x[n]) = (x[n], next);
                    *sum = next.mul_add(gain[n], *sum);
                }
            }
            sink.put(i, sums);
        }
        for n in 0..N {
            v[n] = x[n] - before[n];
        }
    }
    for (n, group) in groups.iter_mut().enumerate() {
        (group.x, group.v) = (x[n].to_array(), v[n].to_array());
    }
}
