//! Measurements on rendered sound.

use std::f64::consts::TAU;

use rustfft::algorithm::Radix4;
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftDirection};

use super::RATE;

pub(crate) fn rms(signal: &[f64]) -> f64 {
    (signal.iter().map(|x| x * x).sum::<f64>() / signal.len() as f64).sqrt()
}

pub(crate) fn peak(signal: &[f64]) -> f64 {
    assert!(
        signal.iter().all(|x| x.is_finite()),
        "the signal is not finite"
    );
    signal.iter().fold(0.0, |peak, x| x.abs().max(peak))
}

pub(crate) fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

pub(crate) fn cents(hz: f64, expected: f64) -> f64 {
    1200.0 * (hz / expected).log2()
}

/// How far one signal is from another, in dB.
pub(crate) fn error(signal: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(signal.len(), expected.len());
    decibels(
        rms(&signal
            .iter()
            .zip(expected)
            .map(|(a, b)| a - b)
            .collect::<Vec<_>>())
            / rms(expected),
    )
}

/// A Blackman-Harris window, scaled so that a sine's amplitude comes out as it went in.
fn windowed(signal: &[f64]) -> Vec<f64> {
    let length = signal.len() as f64;
    let window = |n: usize| {
        let turn = TAU * n as f64 / length;
        0.35875 - 0.48829 * turn.cos() + 0.14128 * (2.0 * turn).cos() - 0.01168 * (3.0 * turn).cos()
    };
    signal
        .iter()
        .enumerate()
        .map(|(n, x)| x * window(n) * 2.0 / (0.35875 * length))
        .collect()
}

pub(crate) struct Spectrum {
    amplitudes: Vec<f64>,
    bin_hz: f64,
}

impl Spectrum {
    pub(crate) fn of(signal: &[f64]) -> Self {
        let mut bins: Vec<Complex<f64>> = windowed(signal).iter().map(Complex::from).collect();
        bins.resize((4 * signal.len()).next_power_of_two(), Complex::default());
        Radix4::new(bins.len(), FftDirection::Forward).process(&mut bins);
        Self {
            amplitudes: bins[..bins.len() / 2]
                .iter()
                .map(|bin| bin.norm())
                .collect(),
            bin_hz: RATE / bins.len() as f64,
        }
    }

    /// The frequency and amplitude of the strongest partial within a share `within` of `hz`.
    pub(crate) fn partial(&self, hz: f64, within: f64) -> (f64, f64) {
        let bins = (hz * (1.0 - within) / self.bin_hz) as usize
            ..=(hz * (1.0 + within) / self.bin_hz) as usize + 1;
        let top = bins
            .max_by(|&a, &b| self.amplitudes[a].total_cmp(&self.amplitudes[b]))
            .unwrap();
        let [below, at, above] = [top - 1, top, top + 1].map(|bin| self.amplitudes[bin].ln());
        let shift = (0.5 * (below - above) / (below - 2.0 * at + above)).clamp(-1.0, 1.0);
        ((top as f64 + shift) * self.bin_hz, self.amplitudes[top])
    }

    /// Cents from `hz` to the strongest partial within two thirds of a semitone of it.
    pub(crate) fn cents_from(&self, hz: f64) -> f64 {
        cents(self.partial(hz, 0.04).0, hz)
    }

    /// The root of the power between two frequencies.
    pub(crate) fn band(&self, low: f64, high: f64) -> f64 {
        self.amplitudes[(low / self.bin_hz) as usize..(high / self.bin_hz) as usize]
            .iter()
            .map(|a| a * a)
            .sum::<f64>()
            .sqrt()
    }

    /// The mean frequency, weighted by power.
    pub(crate) fn centroid(&self) -> f64 {
        let powers = self.amplitudes.iter().map(|a| a * a);
        powers
            .clone()
            .enumerate()
            .map(|(bin, power)| bin as f64 * self.bin_hz * power)
            .sum::<f64>()
            / powers.sum::<f64>()
    }
}

/// Seconds for the partial near `hz` to fall 60 dB, from its level in each half of the signal.
pub(crate) fn decay_time(signal: &[f64], hz: f64) -> f64 {
    let (early, late) = signal.split_at(signal.len() / 2);
    let [before, after] = [early, late].map(|half| Spectrum::of(half).partial(hz, 0.01).1);
    60.0 / decibels(before / after) * early.len() as f64 / RATE
}

/// The largest fourth difference: small for a smooth, low sound, and large at any click.
pub(crate) fn roughness(signal: &[f64]) -> f64 {
    peak(
        &signal
            .windows(5)
            .map(|x| x[0] - 4.0 * x[1] + 6.0 * x[2] - 4.0 * x[3] + x[4])
            .collect::<Vec<_>>(),
    )
}
