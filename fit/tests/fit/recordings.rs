//! What is taken for a hit, and what is not.

use std::f64::consts::TAU;

use cymatic_fit::{Recording, Target};

use crate::go_on;

const RATE: u32 = 16_000;

fn sound(seconds: f64, at: impl FnMut(f64) -> f64) -> Vec<f32> {
    let times =
        (0..(seconds * f64::from(RATE)) as u32).map(|frame| f64::from(frame) / f64::from(RATE));
    times.map(at).map(|sample| sample as f32).collect()
}

/// Ten harmonics of a phase, in turns.
fn voiced(turns: f64) -> f64 {
    (1..=10)
        .map(f64::from)
        .map(|n| (TAU * n * turns).sin() / n)
        .sum::<f64>()
        / 3.0
}

#[test]
fn silence_noise_speech_and_held_notes_are_refused_with_the_reason() {
    let mut random = fastrand::Rng::with_seed(3);
    let syllable = |t: f64| (t / 0.04).min(1.0) * ((0.3 - t) / 0.2).clamp(0.0, 1.0);
    let sounds = [
        (vec![], "silent"),
        (sound(0.5, |_| 0.0), "silent"),
        (sound(0.5, |_| random.f64() - 0.5), "noise"),
        (
            sound(0.5, |t| (random.f64() - 0.5) * (-12.0 * t).exp()),
            "noise",
        ),
        (
            sound(0.6, |t| syllable(t) * voiced(150.0 * t - 70.0 * t * t)),
            "speech",
        ),
        (
            sound(0.6, |t| f64::from(t < 0.3) * voiced(140.0 * t)),
            "does not die away",
        ),
        (sound(0.6, |t| voiced(220.0 * t)), "does not die away"),
    ];
    for (index, (samples, words)) in sounds.iter().enumerate() {
        let error = Recording::new(samples, 1, RATE).unwrap_err().to_string();
        assert!(error.contains(words), "{index}: {error}");
    }
}

#[test]
fn a_hum_a_second_hit_and_a_cancelling_channel_are_not_fitted() {
    let ring = |t: f64| {
        0.5 * (-5.0 * t).exp() * (TAU * 700.0 * t).sin()
            + 0.2 * (-9.0 * t).exp() * (TAU * 1830.0 * t).sin()
    };
    let mono = sound(1.6, |t| {
        let hum = 0.004 * (TAU * 50.0 * t).sin();
        hum + if t < 0.2 {
            0.0
        } else if t < 1.2 {
            ring(t - 0.2)
        } else {
            ring(1.5 * (t - 1.2))
        }
    });
    let stereo = Vec::from_iter(mono.iter().flat_map(|&sample| [-0.9 * sample, sample]));
    let recording = Recording::new(&stereo, 2, RATE).unwrap();
    assert!((0.9..1.0).contains(&recording.seconds()) && recording.tonal > 0.95);
    let mut drafts = 0;
    let mut watch = |update: cymatic_fit::Update| {
        drafts += usize::from(update.draft.is_some());
        go_on(update)
    };
    let fit = Target::recording(&recording).fit(&mut watch).unwrap();
    assert_eq!(
        Vec::from_iter(fit.matches.iter().map(|it| (it.hz.round(), it.fits()))),
        [(700.0, true), (1830.0, true)]
    );
    assert!(drafts > 2);
}

#[test]
fn a_refit_keeps_a_low_cut_and_puts_it_under_the_new_pitches() {
    let target = |hz: f64| {
        let ring = |t: f64| (-6.0 * t).exp() * ((TAU * hz * t).sin() + (TAU * 2.6 * hz * t).sin());
        Target::recording(&Recording::new(&sound(0.8, |t| ring(t) / 3.0), 1, RATE).unwrap())
    };
    let mut first = target(700.0).fit(&mut go_on).unwrap().instrument;
    for (before, after) in [(600.0, 140.0), (0.0, 0.0)] {
        first.mics[0].low_cut = before;
        let refit = target(420.0).repaint(&first, 0, &mut go_on).unwrap();
        assert_eq!(refit.instrument.mics[0].low_cut, after);
    }
}
