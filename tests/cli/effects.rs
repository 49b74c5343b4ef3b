//! Sound files through an instrument.

use cymatic_audio::Sound;

use crate::hearing::{amplitude, between, largest_difference, peak};
use crate::studio::{Studio, string_with};

fn studio() -> Studio {
    let studio = Studio::new();
    studio.write(
        "effect.toml",
        string_with("audio", "force = 1.0") + "[effect]\nmix = 1.0\n",
    );
    studio
}

#[test]
fn each_kind_of_input_rings_the_string_and_the_tail_is_whole() {
    let studio = studio();
    studio.write_noise("noise.wav", 32_000, 3, 0.5);
    for (options, name) in [
        ("-b 24", "in.wav"),
        ("-r 96000 -b 16", "in.aiff"),
        ("-c 1 -b 16", "in.flac"),
        ("-r 22050", "in.ogg"),
        ("-c 2", "in.mp3"),
    ] {
        studio.run(&format!("sox noise.wav {options} {name}"));
        let sound = studio.render(&format!("effect.toml --input {name}"));
        let tail = between(&sound, 0.6, 0.8);
        assert!(
            amplitude(&tail, 48_000, 220.0) > 100.0 * amplitude(&tail, 48_000, 330.0),
            "{name}"
        );
        assert!(
            peak(&sound.samples) > 0.01
                && peak(&sound.samples[sound.samples.len() - 2000..]) < 1e-4,
            "{name}"
        );
    }
}

#[test]
fn a_dry_mix_is_the_stereo_input_with_no_delay() {
    let studio = studio();
    let input = studio.write_noise("in.wav", 48_000, 2, 0.2);
    let dry = studio.render("effect.toml --input in.wav --set effect.mix=0 --seconds 0.2");
    assert!(
        dry == input,
        "off by {}",
        largest_difference(&dry.samples, &input.samples)
    );
}

#[test]
fn an_exciter_hears_only_its_channel() {
    let studio = studio();
    let noise = studio.write_noise("in.wav", 48_000, 1, 0.1);
    let samples = noise
        .samples
        .iter()
        .flat_map(|&sample| [0.0, 0.0, sample])
        .collect();
    Sound {
        channels: 3,
        samples,
        ..noise
    }
    .save(studio.path("in.wav"))
    .unwrap();
    let heard = [1, 2, 3].map(|channel| {
        studio.write(
            "one.toml",
            string_with("audio", &format!("force = 1.0\nchannel = {channel}")),
        );
        peak(
            &studio
                .render("one.toml --input in.wav --seconds 0.1")
                .samples,
        ) > 0.0
    });
    assert_eq!(heard, [false, false, true]);
}

#[test]
fn input_that_nothing_hears_gets_a_warning() {
    let studio = studio();
    studio.write_noise("in.wav", 48_000, 1, 0.1);
    assert!(
        studio
            .run("cymatic render string.toml -o out.wav --input in.wav")
            .err
            .contains("no audio exciter")
    );
    studio.write_noise("six.wav", 48_000, 6, 0.1);
    let warning = |arguments: &str| {
        studio
            .run(&format!(
                "cymatic render {arguments} -o out.wav --input six.wav --seconds 0.1"
            ))
            .err
    };
    assert!(warning("plate-reverb").contains("none after channel 2"));
    assert!(warning("effect.toml --set effect.mix=0.5").contains("first 2 of the 6"));
    assert!(!warning("effect.toml").contains("warning"));
}

#[test]
fn the_manuals_effect_rings_on_after_its_input() {
    let studio = studio();
    let page = include_str!("../../docs/effects.md");
    studio.write(
        "plate.toml",
        page.split("```").nth(1).unwrap().trim_start_matches("toml"),
    );
    studio.write_noise("in.wav", 44_100, 1, 0.1);
    let sound = studio.render("plate.toml --input in.wav --set effect.mix=0.25 --seconds 0.4");
    assert!(peak(&between(&sound, 0.3, 0.4)) > 1e-3);
}
