//! Shapes the mark so that the sound itself hides it.
//!
//! The ear misses noise that lies close under a louder sound. That masking reaches far above a tone
//! and hardly below it, and is reckoned in Barks, the ear's own bands. Only sound that has lasted
//! a sixth of a second is counted, so that a note's attack leaves no noise behind it.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::spectrum::{hann, samples, spectrum};

const BANDS: usize = 26;
/// How far the mark stays under a tone in its band, and under the noise between tones, in dB.
const UNDER_TONES: f32 = 36.0;
const UNDER_NOISE: f32 = 15.0;
/// How fast masking falls away above a sound and below it, in dB a Bark.
const SLOPES: [f32; 2] = [10.0, 27.0];
/// The mark need be no more than this many dB over the noise that the input has.
const OVER_INPUT_NOISE: f32 = 3.0;

/// A band's power, and the part of it that lies between its tones.
#[derive(Clone, Copy, Default)]
struct Band {
    power: f32,
    noise: f32,
}

fn band_of(bin: usize, size: usize, rate: f32) -> usize {
    let hz = bin as f32 * rate / size as f32;
    let bark = 26.81 * hz / (1960.0 + hz) - 0.53;
    (bark as usize).min(BANDS - 1)
}

fn ratio(decibels: f32) -> f32 {
    10f32.powf(decibels / 10.0)
}

fn bands(planner: &mut RealFftPlanner<f32>, frames: &[[f32; 2]], rate: f32) -> [Band; BANDS] {
    let size = frames.len();
    let tapered = frames.iter().enumerate();
    let tapered = tapered.map(|(at, frame)| frame[0] * hann(at, size) / size as f32);
    let mut sums = [(0.0, 0.0, 0.0f32); BANDS];
    for (at, bin) in spectrum(planner, tapered, size).iter().enumerate() {
        // The taper leaves 3/8 of the power, and half of that is at negative frequencies.
        let power = bin.norm_sqr() * 16.0 / 3.0 + 1e-30;
        let (sum, logarithms, count) = &mut sums[band_of(at, size, rate)];
        (*sum, *logarithms, *count) = (*sum + power, *logarithms + power.ln(), *count + 1.0);
    }
    // A geometric mean passes over tones, and gives 0.56 of the power of noise.
    sums.map(|(power, logarithms, count)| Band {
        power,
        noise: (count * (logarithms / count).exp() / 0.56).min(power),
    })
}

/// The power of the strongest noise that each band hides.
fn hidden(bands: &[Band; BANDS]) -> [f32; BANDS] {
    std::array::from_fn(|at| {
        let reach = bands.iter().enumerate().map(|(from, band)| {
            let fall = SLOPES[usize::from(at < from)] * at.abs_diff(from) as f32;
            band.power * ratio(-UNDER_TONES - fall)
        });
        reach
            .sum::<f32>()
            .max(bands[at].noise * ratio(-UNDER_NOISE))
    })
}

/// The taps of a filter that turns random signs into the mark, given the latest input and output.
pub(super) fn design(
    planner: &mut RealFftPlanner<f32>,
    [heard, played]: [&[[f32; 2]]; 2],
    length: usize,
    rate: f32,
) -> Vec<f32> {
    let input = bands(planner, heard, rate);
    let part = heard.len() / 4;
    let parts = [0, 1, 2].map(|age| &played[played.len() - part - age * part / 2..][..part]);
    let output = parts.map(|part| bands(planner, part, rate));
    let total = |bands: &[Band]| bands.iter().map(|band| band.power).sum::<f32>();
    let enough = ratio(OVER_INPUT_NOISE) * total(&output[0]) / total(&input);
    let hidden = output.each_ref().map(hidden);

    let places = Vec::from_iter((0..=length / 2).map(|at| band_of(at, length, rate)));
    let mut widths = [0.0; BANDS];
    places.iter().for_each(|&band| widths[band] += 1.0);
    let response = places.iter().enumerate().map(|(at, &band)| {
        let allowed = hidden.iter().map(|powers| powers[band]);
        let power = allowed.fold(enough * input[band].noise, f32::min) / widths[band];
        // Every other sign is turned, to put the filter's peak in its middle.
        let sign = if at % 2 == 0 { 1.0 } else { -1.0 };
        Complex32::from(sign * (power / (2 * length) as f32).sqrt())
    });
    let taps = samples(planner, response.collect()).into_iter().enumerate();
    taps.map(|(at, tap)| tap * hann(at, length)).collect()
}
