//! Fourier transforms, neither of which scales.

use std::f32::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

pub(super) fn hann(at: usize, size: usize) -> f32 {
    0.5 - 0.5 * (TAU * at as f32 / size as f32).cos()
}

/// The spectrum of samples that are padded with silence to `size`.
pub(super) fn spectrum(
    planner: &mut RealFftPlanner<f32>,
    samples: impl Iterator<Item = f32>,
    size: usize,
) -> Vec<Complex32> {
    let mut samples = Vec::from_iter(samples);
    samples.resize(size, 0.0);
    let mut bins = vec![Complex32::ZERO; size / 2 + 1];
    let done = (planner.plan_fft_forward(size)).process(&mut samples, &mut bins);
    done.expect("the lengths fit");
    bins
}

pub(super) fn samples(planner: &mut RealFftPlanner<f32>, mut bins: Vec<Complex32>) -> Vec<f32> {
    let size = 2 * (bins.len() - 1);
    (bins[0].im, bins[size / 2].im) = (0.0, 0.0);
    let mut samples = vec![0.0; size];
    let done = (planner.plan_fft_inverse(size)).process(&mut bins, &mut samples);
    done.expect("the lengths fit");
    samples
}
