//! Looks for the mark in the input.
//!
//! The two are correlated at every lag, with each frequency weighed by how quiet the input is
//! there. A howl is a few loud tones, so the mark shows plainly between them.

use std::f32::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

/// The marks that are searched span this many windows of input.
pub(super) const WINDOWS: usize = 4;
/// How many standard deviations a match must stand out by. Chance gives under 6.
const LEAST_SCORE: f32 = 7.5;
/// A frequency's power is averaged with this many on each side.
const SPREAD: usize = 3;

/// The way from the output to the input.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    /// In frames.
    pub(super) lag: usize,
    pub(super) gain: f32,
}

/// The amplitude of the noise between the input's tones, as a share of its whole amplitude, and
/// the path that the marks took if they are in it. Both end now, and are `[value, _]` and `[_, mark]`.
pub(super) fn search(
    planner: &mut RealFftPlanner<f32>,
    heard: &[[f32; 2]],
    played: &[[f32; 2]],
) -> (f32, Option<Path>) {
    let (window, size) = (heard.len(), played.len());
    let mut spectrum = |mut samples: Vec<f32>| {
        samples.resize(size, 0.0);
        let mut bins = vec![Complex32::ZERO; size / 2 + 1];
        let done = (planner.plan_fft_forward(size)).process(&mut samples, &mut bins);
        done.expect("the lengths fit");
        bins
    };
    let hann = |at: usize| 0.5 - 0.5 * (TAU * at as f32 / window as f32).cos();
    let tapered = heard.iter().enumerate();
    let input = spectrum(tapered.map(|(at, frame)| frame[0] * hann(at)).collect());
    let mut bins = spectrum(played.iter().map(|frame| frame[1].signum()).collect());

    let powers = Vec::from_iter(input.iter().map(Complex32::norm_sqr));
    let mean_power = powers.iter().sum::<f32>() / powers.len() as f32 + 1e-12;
    let (mut weights, mut logarithms) = (0.0, 0.0);
    for (at, bin) in bins.iter_mut().enumerate() {
        let reach = SPREAD * WINDOWS;
        let near = &powers[at.saturating_sub(reach)..powers.len().min(at + reach + 1)];
        let power = near.iter().sum::<f32>() / near.len() as f32 / mean_power + 1e-8;
        *bin *= input[at].conj() / power;
        (weights, logarithms) = (weights + 1.0 / power, logarithms + power.ln());
    }
    let floor = (0.5 * logarithms / bins.len() as f32).exp();

    (bins[0].im, bins[size / 2].im) = (0.0, 0.0);
    let mut matches = vec![0.0; size];
    let done = (planner.plan_fft_inverse(size)).process(&mut bins, &mut matches);
    done.expect("the lengths fit");
    let deviation = (matches.iter().map(|value| value * value).sum::<f32>() / size as f32).sqrt();
    let starts = matches[..=size - window].iter().map(|value| value.abs());
    let best = starts.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    let found = best.filter(|(_, best)| *best > LEAST_SCORE * deviation);
    let path = found.map(|(start, best)| {
        let marks = played[start..][..window].iter().enumerate();
        let sent: f32 = marks.map(|(at, frame)| frame[1].abs() * hann(at)).sum();
        Path {
            lag: size - window - start,
            gain: best / (2.0 * weights * sent),
        }
    });
    (floor, path)
}
