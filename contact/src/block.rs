//! The fixed run of samples that everything is computed in, and arithmetic on it.

use std::ops::{Deref, DerefMut};

use fearless_simd::{Level, Simd, dispatch, f32x8, i32x8, prelude::*, u32x8};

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

/// Blocks of which no vector straddles two cache lines.
#[repr(align(32))]
pub(crate) struct Aligned<T>(pub(crate) T);

impl<T> Deref for Aligned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// The `i`th eight samples.
#[inline(always)]
pub(crate) fn eight<S: Simd>(simd: S, block: &Block, i: usize) -> f32x8<S> {
    f32x8::load_array(simd, block.as_chunks().0[i])
}

/// The `i`th eight gains of a straight line between two values.
#[inline(always)]
fn line<S: Simd>(simd: S, [start, end]: [f32; 2], i: usize) -> f32x8<S> {
    eight(simd, &PROGRESS, i).mul_add(end - start, start)
}

pub(crate) fn add(to: &mut Block, from: &Block, gain: f32) {
    #[inline(always)]
    fn with<S: Simd>(simd: S, to: &mut Block, from: &Block, gain: f32) {
        for i in 0..BLOCK / 8 {
            let sum = eight(simd, from, i).mul_add(gain, eight(simd, to, i));
            to.as_chunks_mut().0[i] = sum.to_array();
        }
    }
    dispatch!(Level::new(), simd => with(simd, to, from, gain));
}

/// Adds `from` to `to`, with a gain that moves in a straight line between two values.
pub(crate) fn add_ramped(to: &mut Block, from: &Block, gains: [f32; 2]) {
    #[inline(always)]
    fn with<S: Simd>(simd: S, to: &mut Block, from: &Block, gains: [f32; 2]) {
        for i in 0..BLOCK / 8 {
            let sum = eight(simd, from, i).mul_add(line(simd, gains, i), eight(simd, to, i));
            to.as_chunks_mut().0[i] = sum.to_array();
        }
    }
    if gains[0] == gains[1] {
        add(to, from, gains[0]);
    } else {
        dispatch!(Level::new(), simd => with(simd, to, from, gains));
    }
}

/// The largest magnitude, or NaN if there is one.
pub(crate) fn peak(block: &Block) -> f32 {
    // Magnitudes order as their bits do, and integer maxima vectorise.
    f32::from_bits(dispatch!(Level::new(), _simd => {
        let mut peak = 0;
        for sample in block {
            peak = sample.abs().to_bits().max(peak);
        }
        peak
    }))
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
    /// Filters in place, and then multiplies by a gain that moves between two values.
    /// `cutoff`, in cycles a sample, is where it is 6 dB down.
    #[inline]
    pub(crate) fn process(&mut self, block: &mut Block, cutoff: f32, gains: [f32; 2]) {
        let keep = (-std::f32::consts::TAU * cutoff).exp();
        dispatch!(Level::new(), simd => self.filter(simd, block, keep, gains));
    }

    /// Each pole is y' = keep y + (1 - keep) x. Eight samples at a time take in those 1, 2 and 4
    /// before them, and then the last of the eight before, so only that term has to wait.
    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, block: &mut Block, keep: f32, gains: [f32; 2]) {
        let mut powers = [keep; 8];
        for i in 1..8 {
            powers[i] = powers[i / 2] * powers[(i - 1) / 2];
        }
        let (zero, fading) = (f32x8::splat(simd, 0.0), f32x8::load_array(simd, powers));
        // Zeros cancel the lanes that a rotation brings round from the far end.
        let one_back = zero.slide::<7>(f32x8::splat(simd, powers[0]));
        let two_back = zero.slide::<6>(f32x8::splat(simd, powers[1]));
        let four_back = zero.slide::<4>(f32x8::splat(simd, powers[3]));
        for last in &mut self.0 {
            let mut before = f32x8::splat(simd, *last);
            for samples in block.as_chunks_mut().0 {
                let mut y = f32x8::load_array(simd, *samples) * (1.0 - keep);
                y = y.slide::<7>(y).mul_add(one_back, y);
                y = y.slide::<6>(y).mul_add(two_back, y);
                y = y.slide::<4>(y).mul_add(four_back, y);
                *samples = before.mul_add(fading, y).to_array();
                before = f32x8::splat(simd, samples[7]);
            }
            *last = block[BLOCK - 1];
        }
        for i in 0..BLOCK / 8 {
            block.as_chunks_mut().0[i] = (eight(simd, block, i) * line(simd, gains, i)).to_array();
        }
    }
}

/// White noise from -1 to 1.
pub(crate) fn noise(random: &mut fastrand::Rng) -> Block {
    noise_from(random.u32(..))
}

/// The same, as the run of [`scatter`] that begins at `start`.
pub(crate) fn noise_from(start: u32) -> Block {
    let mut block = SILENCE;
    dispatch!(Level::new(), simd => {
        let mut indices = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + start;
        for eight in block.as_chunks_mut().0 {
            *eight = scatter(indices).to_array();
            indices += 8;
        }
    });
    block
}

/// Numbers from -1 to 1 that look random, but each depend on their index alone.
#[inline(always)]
pub(crate) fn scatter<S: Simd>(indices: u32x8<S>) -> f32x8<S> {
    let mut bits = indices * 0x9e37_79b1;
    bits = (bits ^ (bits >> 15)) * 0x85eb_ca77;
    bits = (bits ^ (bits >> 13)) * 0xc2b2_ae3d;
    bits.bitcast::<i32x8<S>>().to_float::<f32x8<S>>() * (1.0 / 2_147_483_648.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_low_pass_equals_two_poles_in_turn() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut filter, mut poles) = (LowPass::default(), [0.0; 2]);
        for cutoff in [0.1, 1e-4, 0.01, 0.0, 40.0, 0.002] {
            let keep = (-std::f64::consts::TAU * f64::from(cutoff)).exp();
            let mut block = noise(&mut random);
            let expected = block.map(|sample| {
                poles[0] += (1.0 - keep) * (f64::from(sample) - poles[0]);
                poles[1] += (1.0 - keep) * (poles[0] - poles[1]);
                poles[1] as f32
            });
            filter.process(&mut block, cutoff, [1.0; 2]);
            for (sample, expected) in block.iter().zip(expected) {
                assert!((sample - expected).abs() < 1e-5, "at a cutoff of {cutoff}");
            }
        }
    }
}
