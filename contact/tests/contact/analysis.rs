use std::f64::consts::TAU;

use cymatic_contact::Analysis;

use crate::measure::*;

/// A hit with random phases after some silence, in white noise of this RMS level.
fn recording(modes: &[[f32; 3]], rate: u32, seconds: f32, noise: f32, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let lead = random.usize(rate as usize / 10..rate as usize / 2);
    let mut sound = vec![0.0; lead + (seconds * rate as f32) as usize];
    for mode in modes {
        let ([hz, damping, amplitude], phase) = (mode.map(f64::from), TAU * random.f64());
        for (i, sample) in sound[lead..].iter_mut().enumerate() {
            let time = i as f64 / f64::from(rate);
            *sample +=
                (amplitude * (-damping * time).exp() * (TAU * hz * time + phase).sin()) as f32;
        }
    }
    sound
        .iter_mut()
        .for_each(|sample| *sample += noise * 3f32.sqrt() * (2.0 * random.f32() - 1.0));
    sound
}

/// The analysis must find these modes and no others.
#[track_caller]
fn assert_finds(sound: &[f32], rate: u32, modes: &[[f32; 3]]) {
    let table = Analysis::of(sound, rate, 64).unwrap().table;
    assert_eq!(table.bands, [], "steady noise is no part of the hit");
    let found = table.modes;
    assert_eq!(found.len(), modes.len(), "{found:?}");
    for &[hz, damping, amplitude] in modes {
        let mode = found
            .iter()
            .min_by(|a, b| cents(a.frequency, hz).total_cmp(&cents(b.frequency, hz)))
            .unwrap();
        assert!(cents(mode.frequency, hz) < 2.0, "{mode:?} for {hz} Hz");
        assert_near(mode.damping, damping, 0.1);
        assert_near(mode.amplitude.abs(), amplitude, 0.15);
    }
}

#[test]
fn modes_8_hz_apart_are_found_in_noise_after_silence() {
    let modes = [
        [220.0, 3.0, 0.2],
        [228.0, 5.0, 0.15],
        [1310.0, 12.0, 0.1],
        [1318.0, 9.0, 0.1],
        [3127.0, 40.0, 0.08],
        [7040.5, 20.0, 0.02],
    ];
    for (seed, rate) in [44_100, 48_000, 22_050, 48_000, 44_100, 96_000]
        .into_iter()
        .enumerate()
    {
        assert_finds(
            &recording(&modes, rate, 1.5, 0.003, seed as u64),
            rate,
            &modes,
        );
    }
}

#[test]
fn overlapping_peaks_and_unfinished_decays_are_found() {
    let modes = [
        [600.0, 20.0, 0.3],
        [608.0, 25.0, 0.2],
        [2000.0, 0.3, 0.05],
        [2008.0, 0.5, 0.01],
        [2016.0, 1.0, 0.03],
    ];
    for seed in 0..6 {
        assert_finds(&recording(&modes, 44_100, 1.0, 0.001, seed), 44_100, &modes);
    }
}

#[test]
fn an_offset_and_a_second_hit_do_no_harm() {
    let modes = [[440.0, 6.0, 0.3], [1234.0, 9.0, 0.2]];
    let twice = [0, 1]
        .map(|seed| recording(&modes, 48_000, 1.5, 0.001, seed))
        .concat();
    assert_finds(
        &Vec::from_iter(twice.iter().map(|sample| sample + 0.2)),
        48_000,
        &modes,
    );
}

#[test]
fn a_limit_keeps_the_modes_with_most_energy() {
    let sound = recording(
        &[[300.0, 5.0, 0.05], [700.0, 5.0, 0.4], [1900.0, 5.0, 0.2]],
        48_000,
        1.0,
        0.0,
        0,
    );
    let analysis = Analysis::of(&sound, 48_000, 2).unwrap();
    assert_eq!(
        Vec::from_iter(
            analysis
                .table
                .modes
                .iter()
                .map(|mode| mode.frequency.round())
        ),
        [700.0, 1900.0]
    );
    assert_near(analysis.explained, 0.2 / 0.2025, 0.002);
}

#[test]
fn what_holds_no_hit_is_refused_with_the_reason() {
    let reason = |sound: &[f32]| Analysis::of(sound, 48_000, 64).unwrap_err().to_string();
    for silent in [&[][..], &[0.0; 9000], &[0.5; 9000]] {
        assert!(reason(silent).contains("silent"));
    }
    assert!(reason(&[0.0, 1.0, -1.0]).contains("too short"));
    assert!(reason(&[f32::NAN; 9000]).contains("not numbers"));
    assert!(reason(&recording(&[], 48_000, 1.0, 0.1, 0)).contains("noise"));
}

#[test]
fn a_soft_attack_does_not_become_a_click() {
    let mut sound = recording(&[[3000.0, 8.0, 0.5]], 48_000, 1.0, 0.0, 0);
    let onset = sound.iter().position(|&sample| sample != 0.0).unwrap();
    for (i, sample) in sound[onset..].iter_mut().enumerate() {
        *sample *= 1.0 - (-(i as f32) / 300.0).exp();
    }
    let table = Analysis::of(&sound, 48_000, 64).unwrap().table;
    assert_near(table.modes[0].damping, 8.0, 0.1);
    assert_near(peak(&table.strike(48_000, 4800)), peak(&sound), 0.5);
}

#[test]
fn close_modes_that_cancel_still_cancel_in_the_table() {
    let swell = crate::rig::table(&[[1000.0, 10.0, 1.0], [1002.0, 25.0, -0.9]]);
    let sound = swell.strike(48_000, 48_000);
    let again = Analysis::of(&sound, 48_000, 64)
        .unwrap()
        .table
        .strike(48_000, 48_000);
    assert_near(peak(&again), peak(&sound), 0.1);
}

#[test]
fn no_mode_outlasts_what_the_recording_shows() {
    // A note of three strings, over a hum. Nothing in the note rings for longer than 7 s.
    let note = [
        [523.0, 1.6, 0.3],
        [523.4, 1.0, 0.1],
        [522.1, 1.3, 0.1],
        [1047.0, 2.5, 0.1],
    ];
    for (seed, hum) in [[50.0, 0.0, 0.003], [521.0, 0.0, 0.002]]
        .into_iter()
        .enumerate()
    {
        let sound = recording(
            &[&note[..], &[hum]].concat(),
            22_050,
            3.0,
            1e-4,
            seed as u64,
        );
        let table = Analysis::of(&sound, 22_050, 64).unwrap().table;
        let longest = table
            .modes
            .iter()
            .map(|mode| 6.91 / mode.damping)
            .fold(0.0, f32::max);
        assert!(
            longest < 20.0 && table.bands.is_empty(),
            "{longest} s in {table:?}"
        );
    }
}

#[test]
fn modes_too_dense_to_fit_become_bands_of_the_same_level_and_decay() {
    let mut random = fastrand::Rng::with_seed(3);
    let shimmer = (0..600).map(|_| [2000.0 + 6000.0 * random.f32(), 5.0, 0.006]);
    let modes = Vec::from_iter(shimmer.chain([[220.0, 2.0, 0.1], [470.0, 3.0, 0.1]]));
    let sound = recording(&modes, 24_000, 1.2, 3e-4, 0);
    let Analysis {
        table,
        frames,
        explained,
        diffuse,
        ..
    } = Analysis::of(&sound, 24_000, 8).unwrap();
    assert!(
        explained < 0.8 && explained + diffuse > 0.9,
        "{explained} + {diffuse}"
    );
    let again = table.strike(24_000, frames.len());
    // Differences of samples stress the treble.
    let treble = |sound: &[f32]| rms(&Vec::from_iter(sound.windows(2).map(|two| two[1] - two[0])));
    for part in [0..4000, 10_000..14_000] {
        assert_near(
            treble(&again[part.clone()]),
            treble(&sound[frames.clone()][part]),
            0.25,
        );
    }
    assert_eq!(
        cymatic_contact::ModalTable::parse("", &table.to_string()).unwrap(),
        table
    );
    assert_eq!(
        cymatic_contact::Timbre::from(table.clone()).bands,
        table.bands
    );
}
