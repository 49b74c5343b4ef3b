//! The fixed run of samples that everything is computed in, and arithmetic on it.

use std::array::from_fn;

use fearless_simd::{Level, dispatch};

/// Frames computed at once, whatever the caller asks for.
pub(crate) const BLOCK: usize = 128;

pub(crate) type Block = [f32; BLOCK];

pub(crate) const SILENCE: Block = [0.0; BLOCK];

/// How far through a block each sample ends: from just over 0 to 1.
pub(crate) const PROGRESS: Block = {
    let mut progress = SILENCE;
    let mut i = 0;
    while i < BLOCK {
        progress[i] = (i + 1) as f32 / BLOCK as f32;
        i += 1;
    }
    progress
};

/// Compiles a closure marked `#[inline(always)]` for each instruction set, and runs the best.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(Level::new(), _simd => work())
}

/// Adds `from` to `to`, with a gain that moves in a straight line between two values.
pub(crate) fn add_ramped(to: &mut Block, from: &Block, [start, end]: [f32; 2]) {
    vectorised(
        #[inline(always)]
        || {
            for i in 0..BLOCK {
                to[i] += from[i] * (start + (end - start) * PROGRESS[i]);
            }
        },
    );
}

pub(crate) fn add(to: &mut Block, from: &Block, gain: f32) {
    vectorised(
        #[inline(always)]
        || {
            to.iter_mut()
                .zip(from)
                .for_each(|(to, from)| *to += from * gain)
        },
    );
}

/// The largest magnitude, or NaN if there is one.
pub(crate) fn peak(block: &Block) -> f32 {
    // Magnitudes order as their bits do, and integer maxima vectorise.
    f32::from_bits(vectorised(
        #[inline(always)]
        || {
            block
                .iter()
                .fold(0, |peak, sample| sample.abs().to_bits().max(peak))
        },
    ))
}

/// The share of the way to its target that a value with this time constant goes in one block.
pub(crate) fn approach(seconds: f32, rate: f32) -> f32 {
    1.0 - (-(BLOCK as f32) / (seconds * rate)).exp()
}

/// Moves `value` a `share` of the way to `target`, and lands on it once it is close.
pub(crate) fn glide(value: f32, target: f32, share: f32) -> f32 {
    let close = (target - value).abs() <= 1e-4 * target.abs() + 1e-6;
    if close {
        target
    } else {
        value + (target - value) * share
    }
}

/// A critically damped second-order low-pass, which is safe to sweep.
#[derive(Clone, Copy, Default)]
pub(crate) struct LowPass([f32; 2]);

impl LowPass {
    /// Filters in place. `cutoff`, in cycles a sample, is where it is 6 dB down.
    pub(crate) fn process(&mut self, block: &mut Block, cutoff: f32) {
        let keep = (-std::f32::consts::TAU * cutoff).exp();
        let take = 1.0 - keep;
        let [mut first, mut second] = self.0;
        self.0 = vectorised(
            #[inline(always)]
            move || {
                for sample in block {
                    first = first.mul_add(keep, *sample * take);
                    second = second.mul_add(keep, first * take);
                    *sample = second;
                }
                [first, second]
            },
        );
    }
}

/// White noise from -1 to 1.
pub(crate) fn noise(random: &mut fastrand::Rng) -> Block {
    let start = random.u32(..);
    vectorised(
        #[inline(always)]
        || from_fn(|i| scatter(start.wrapping_add(i as u32))),
    )
}

/// A number from -1 to 1 that looks random but depends on `index` alone.
#[inline(always)]
pub(crate) fn scatter(index: u32) -> f32 {
    let mut bits = index.wrapping_mul(0x9e37_79b1);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x85eb_ca77);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae3d);
    bits as i32 as f32 / 2_147_483_648.0
}
