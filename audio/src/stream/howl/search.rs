//! Looks for the mark in the input.
//!
//! The two are correlated at every lag, with each frequency weighed by how quiet the input is
//! there. A howl is a few loud tones, so the mark shows plainly between them.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::spectrum::{hann, samples, spectrum};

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

/// The path that the marks took through a filter with these taps, if they are in the input. Both
/// histories end now, and are `[value, _]` and `[_, mark]`.
pub(super) fn search(
    planner: &mut RealFftPlanner<f32>,
    [heard, played]: [&[[f32; 2]]; 2],
    taps: &[f32],
) -> Option<Path> {
    let (window, size) = (heard.len(), played.len());
    let tapered = heard.iter().enumerate();
    let tapered = tapered.map(|(at, frame)| frame[0] * hann(at, window));
    let input = spectrum(planner, tapered, size);
    let filter = spectrum(planner, taps.iter().copied(), size);
    let mut bins = spectrum(planner, played.iter().map(|frame| frame[1].signum()), size);

    let powers = Vec::from_iter(input.iter().map(Complex32::norm_sqr));
    let least_power = 1e-8 * powers.iter().sum::<f32>() / powers.len() as f32 + 1e-12;
    let mut weights = 0.0;
    for (at, bin) in bins.iter_mut().enumerate() {
        let reach = SPREAD * WINDOWS;
        let near = &powers[at.saturating_sub(reach)..powers.len().min(at + reach + 1)];
        let power = near.iter().sum::<f32>() / near.len() as f32 + least_power;
        *bin *= filter[at] * input[at].conj() / power;
        weights += filter[at].norm_sqr() / power;
    }
    let matches = samples(planner, bins);
    let deviation = (matches.iter().map(|value| value * value).sum::<f32>() / size as f32).sqrt();
    let starts = matches[..=size - window].iter().map(|value| value.abs());
    let best = starts.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    let found = best.filter(|(_, best)| *best > LEAST_SCORE * deviation);
    found.map(|(start, best)| {
        let marks = played[start..][..window].iter().enumerate();
        let sent: f32 = marks
            .map(|(at, frame)| frame[1].abs() * hann(at, window))
            .sum();
        Path {
            lag: size - window - start,
            gain: best / (2.0 * weights * sent),
        }
    })
}
