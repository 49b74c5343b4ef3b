//! Measures sound.

use std::f64::consts::TAU;

/// The largest sample. It fails the test if any is not finite.
#[inline]
#[track_caller]
pub fn peak(samples: &[f32]) -> f32 {
    assert!(
        samples.iter().all(|sample| sample.is_finite()),
        "the sound is not finite"
    );
    samples
        .iter()
        .fold(0.0, |peak, sample| peak.max(sample.abs()))
}

/// Between the samples of two sounds, as far as the shorter goes.
#[inline]
pub fn largest_difference(a: &[f32], b: &[f32]) -> f32 {
    a.iter()
        .zip(b)
        .fold(0.0, |most, (a, b)| most.max((a - b).abs()))
}

/// RMS, in dB.
pub fn level<S: Copy + Into<f64>>(samples: &[S]) -> f64 {
    let energy: f64 = samples.iter().map(|&sample| sample.into().powi(2)).sum();
    10.0 * (energy / samples.len() as f64).log10()
}

/// The amplitude at one frequency, under a Hann window.
pub fn amplitude<S: Copy + Into<f64>>(samples: &[S], rate: u32, hz: f64) -> f64 {
    let length = samples.len() as f64;
    let [coupling, turn] = [hz / f64::from(rate), 1.0 / length].map(|it| 2.0 * (TAU * it).cos());
    let ((mut now, mut before), mut cosines) = ((0.0, 0.0), [1.0, turn / 2.0]);
    for &sample in samples {
        (now, before) = (
            sample.into() * (1.0 - cosines[0]) + coupling * now - before,
            now,
        );
        cosines = [turn * cosines[0] - cosines[1], cosines[0]];
    }
    let power = now * now + before * before - coupling * now * before;
    2.0 * power.max(0.0).sqrt() / length
}

/// How far the strongest partial within a semitone of `hz` is from it, in cents.
pub fn cents_from<S: Copy + Into<f64>>(samples: &[S], rate: u32, hz: f64) -> f64 {
    cents_by_steps(samples, rate, hz, &[20.0, 4.0, 0.8, 0.16])
}

/// The same, by a search that tries five steps either way, of each size in cents in turn.
pub fn cents_by_steps<S: Copy + Into<f64>>(
    samples: &[S],
    rate: u32,
    hz: f64,
    steps: &[f64],
) -> f64 {
    let heard = |cents: f64| amplitude(samples, rate, hz * (cents / 1200.0).exp2());
    steps.iter().fold(0.0, |centre, step| {
        let tried = (-5..=5).map(|n| centre + f64::from(n) * step);
        let tried = tried.map(|cents| (heard(cents), cents));
        tried.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
    })
}
