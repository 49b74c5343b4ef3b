//! Measures sound.

use cymatic_audio::Sound;
pub(crate) use cymatic_test_support::hearing::{amplitude, cents_from, largest_difference, peak};

/// The first channel between two times.
pub(crate) fn between(sound: &Sound, from: f64, to: f64) -> Vec<f32> {
    let [from, to] = [from, to].map(|seconds| (seconds * f64::from(sound.rate)).round() as usize);
    sound.channel(0)[from..to].into()
}
