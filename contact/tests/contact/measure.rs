//! Measurements of mono sound at [`RATE`].

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

pub(crate) const RATE: f32 = 48_000.0;

pub(crate) fn frames(seconds: f32) -> usize {
    (seconds * RATE).round() as usize
}

pub(crate) fn span(sound: &[f32], from: f32, to: f32) -> &[f32] {
    &sound[frames(from)..frames(to)]
}

pub(crate) fn peak(sound: &[f32]) -> f32 {
    sound
        .iter()
        .map(|sample| sample.abs())
        .max_by(f32::total_cmp)
        .unwrap()
}

pub(crate) fn rms(sound: &[f32]) -> f32 {
    (sound.iter().map(|sample| sample * sample).sum::<f32>() / sound.len() as f32).sqrt()
}

fn hann(sound: &[f32]) -> impl Iterator<Item = f64> {
    let window = |i: usize| 1.0 - (TAU * i as f64 / sound.len() as f64).cos();
    sound
        .iter()
        .enumerate()
        .map(move |(i, &sample)| f64::from(sample) * window(i))
}

/// The amplitude of the sinusoid at `hz`.
pub(crate) fn tone(sound: &[f32], hz: f32) -> f32 {
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (i, sample) in hann(sound).enumerate() {
        let (sine, cosine) = (TAU * f64::from(hz) / f64::from(RATE) * i as f64).sin_cos();
        real += sample * cosine;
        imaginary += sample * sine;
    }
    (2.0 * real.hypot(imaginary) / sound.len() as f64) as f32
}

/// The power in each bin, and the Hz between bins.
fn spectrum(mut signal: Vec<f64>) -> (Vec<f64>, f64) {
    signal.resize((2 * signal.len()).next_power_of_two(), 0.0);
    let fft = RealFftPlanner::new().plan_fft_forward(signal.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut signal, &mut bins).unwrap();
    (
        bins.iter().map(|bin| bin.norm_sqr()).collect(),
        f64::from(RATE) / signal.len() as f64,
    )
}

/// Hz of the strongest peak.
pub(crate) fn pitch(sound: &[f32]) -> f32 {
    let (power, step) = spectrum(hann(sound).collect());
    let bin = (1..power.len() - 1)
        .max_by(|&a, &b| power[a].total_cmp(&power[b]))
        .unwrap();
    let [below, at, above] = [bin - 1, bin, bin + 1].map(|bin| power[bin].ln());
    ((bin as f64 + 0.5 * (below - above) / (below - 2.0 * at + above)) * step) as f32
}

/// The mean frequency of the power, in Hz.
pub(crate) fn brightness(sound: &[f32]) -> f32 {
    let (power, step) = spectrum(sound.iter().map(|&sample| sample.into()).collect());
    let moment: f64 = power
        .iter()
        .enumerate()
        .map(|(bin, power)| bin as f64 * power)
        .sum();
    (step * moment / power.iter().sum::<f64>()) as f32
}

/// d in exp(-d t), between the two halves of a sound.
pub(crate) fn damping(sound: &[f32]) -> f32 {
    let (first, second) = sound.split_at(sound.len() / 2);
    (rms(first) / rms(second)).ln() * RATE / first.len() as f32
}

/// How many times the magnitude rises past `threshold` after `gap` frames below it.
pub(crate) fn bursts(sound: &[f32], threshold: f32, gap: usize) -> usize {
    let loud = Vec::from_iter((0..sound.len()).filter(|&i| sound[i].abs() > threshold));
    loud.chunk_by(|a, b| b - a <= gap).count()
}

pub(crate) fn cents(a: f32, b: f32) -> f32 {
    (1200.0 * (a / b).log2()).abs()
}

#[track_caller]
pub(crate) fn assert_near(value: f32, expected: f32, tolerance: f32) {
    assert!(
        (value / expected - 1.0).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}
