//! Measures sound.

use std::f64::consts::TAU;

use cymatic_audio::Sound;

pub(crate) fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |peak, sample| peak.max(sample.abs()))
}

pub(crate) fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    a.iter()
        .zip(b)
        .fold(0.0, |most, (a, b)| most.max((a - b).abs()))
}

/// The first channel between two times.
pub(crate) fn between(sound: &Sound, from: f64, to: f64) -> Vec<f32> {
    let [from, to] = [from, to].map(|seconds| (seconds * f64::from(sound.rate)).round() as usize);
    sound.channel(0)[from..to].into()
}

/// The amplitude at one frequency, under a Hann window.
pub(crate) fn amplitude(samples: &[f32], rate: u32, hz: f64) -> f64 {
    let coupling = 2.0 * (TAU * hz / f64::from(rate)).cos();
    let (mut now, mut before) = (0.0, 0.0);
    for (n, &sample) in samples.iter().enumerate() {
        let window = 1.0 - (TAU * n as f64 / samples.len() as f64).cos();
        (now, before) = (f64::from(sample) * window + coupling * now - before, now);
    }
    2.0 * (now * now + before * before - coupling * now * before)
        .max(0.0)
        .sqrt()
        / samples.len() as f64
}

/// How far the strongest partial within a semitone of `hz` is from it, in cents.
pub(crate) fn cents_from(samples: &[f32], rate: u32, hz: f64) -> f64 {
    [20.0, 4.0, 0.8, 0.16]
        .into_iter()
        .fold(0.0, |centre: f64, step| {
            let tried = (-5..=5).map(|n| centre + f64::from(n) * step);
            let heard = tried.map(|cents| {
                (
                    amplitude(samples, rate, hz * (cents / 1200.0).exp2()),
                    cents,
                )
            });
            heard.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
        })
}
