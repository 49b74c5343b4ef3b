//! The spectrum of what the modes do not yet explain.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};

use super::Partial;

pub(super) struct Spectrum {
    pub(super) bins: Vec<Complex64>,
    /// Samples in the signal.
    pub(super) length: usize,
    /// A sample's delay, at each bin.
    delays: Vec<Complex64>,
    fft: Arc<dyn RealToComplex<f64>>,
}

impl Spectrum {
    pub(super) fn new(length: usize) -> Self {
        Self {
            bins: Vec::new(),
            length,
            delays: (0..=length / 2)
                .map(|bin| Complex64::cis(-TAU * bin as f64 / length as f64))
                .collect(),
            fft: RealFftPlanner::new().plan_fft_forward(length),
        }
    }

    pub(super) fn transform(&self, mut signal: Vec<f64>) -> Vec<Complex64> {
        let mut bins = self.fft.make_output_vec();
        self.fft
            .process(&mut signal, &mut bins)
            .expect("the signal has the planned length");
        bins
    }

    pub(super) fn take(&mut self, signal: &[f64]) {
        self.bins = self.transform(signal.to_vec());
    }

    /// The bins within so many half-widths of a partial's peak.
    pub(super) fn around(&self, partial: &Partial, widths: f64) -> Range<usize> {
        let bins = partial.pole * self.length as f64 / TAU;
        let reach = widths * (2.0 - bins.re);
        ((bins.im - reach) as usize).max(1)..((bins.im + reach) as usize + 1).min(self.bins.len())
    }

    /// For any bin, the transform of exp(pole × n), and its derivative by the pole.
    pub(super) fn shape(&self, pole: Complex64) -> impl Fn(usize) -> [Complex64; 2] {
        let length = self.length as f64;
        let (turn, end) = (pole.exp(), (pole * length).exp());
        move |bin| {
            let step = turn * self.delays[bin];
            let sum = (1.0 - step).inv();
            let value = (1.0 - end) * sum;
            [value, (value * step - length * end) * sum]
        }
    }

    /// Adds `sign` times a partial, near its peak. Its far skirts wait for the next transform.
    pub(super) fn add(&mut self, partial: &Partial, sign: f64, bins: Range<usize>) {
        let values: Vec<_> = {
            let shape = self.shape(partial.pole);
            bins.clone()
                .map(|bin| sign * partial.weight * shape(bin)[0])
                .collect()
        };
        self.bins[bins]
            .iter_mut()
            .zip(values)
            .for_each(|(bin, value)| *bin += value);
    }
}
