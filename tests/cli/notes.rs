//! Scores, MIDI files and tunings, on an instrument with no keyboard section.

use cymatic_lattice::pitch::to_hz;

use crate::hearing::{between, cents_from, peak};
use crate::studio::Studio;

/// A MIDI file that holds each key in turn for half a second.
fn midi(keys: &[u8]) -> Vec<u8> {
    let notes = keys
        .iter()
        .flat_map(|&key| [0, 0x90, key, 100, 96, 0x80, key, 0]);
    let track = Vec::from_iter(notes.chain([0, 0xff, 0x2f, 0]));
    [
        b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk",
        &(track.len() as u32).to_be_bytes()[..],
        &track,
    ]
    .concat()
}

#[track_caller]
fn assert_melody(sound: &cymatic_audio::Sound, pitches: &[f64]) {
    for (index, &hz) in pitches.iter().enumerate() {
        let note = between(sound, 0.5 * index as f64 + 0.15, 0.5 * index as f64 + 0.45);
        let cents = cents_from(&note, sound.rate, hz);
        assert!(
            cents.abs() < 1.0 && peak(&note) > 1e-3,
            "note {index} at {} Hz is {cents} cents out",
            sound.rate
        );
    }
}

#[test]
fn midi_notes_are_in_tune_from_28_to_96_at_any_rate() {
    let studio = Studio::new();
    let keys = [28, 45, 64, 81, 96];
    studio.write("tune.mid", midi(&keys));
    for rate in [44_100, 192_000] {
        let sound = studio.render(&format!(
            "string.toml --score tune.mid --rate {rate} --set string.decay=4 --seconds 2.5"
        ));
        assert_melody(&sound, &keys.map(|key| to_hz(key.into())));
    }
}

#[test]
fn a_text_score_is_exact_to_the_sample_and_plays_to_its_end() {
    let studio = Studio::new();
    studio.write("score.txt", "2.5 trigger pluck\n");
    let sound = studio.render("string.toml --score score.txt --raw");
    assert_eq!(
        sound.channel(0).iter().position(|&sample| sample != 0.0),
        Some(120_000)
    );
    assert!(sound.seconds() > 3.2);
}

#[test]
fn a_scala_scale_and_mapping_retune_the_keys() {
    let studio = Studio::new();
    studio.write("tune.mid", midi(&[60, 61, 62]));
    studio.write("just.scl", "Three tones\n3\n5/4\n701.955\n2/1\n");
    studio.write("map.kbm", "0\n0\n127\n60\n60\n200.0\n0\n");
    let line = "string.toml --score tune.mid --tuning just.scl --set string.decay=4";
    assert_melody(
        &studio.render(line),
        &[1.0, 1.25, 1.5].map(|ratio| ratio * to_hz(60.0)),
    );
    assert_melody(
        &studio.render(&format!("{line} --keymap map.kbm")),
        &[200.0, 250.0, 300.0],
    );
}

#[test]
fn notes_out_of_range_are_skipped_with_one_warning() {
    let studio = Studio::new();
    studio.write("wide.mid", midi(&[60, 0, 127, 1]));
    let said = studio.run("cymatic render string.toml -o out.wav --score wide.mid");
    assert!(
        said.err.matches("warning").count() == 1 && said.err.contains("3 notes"),
        "{said:?}"
    );
    assert_melody(&studio.sound("out.wav"), &[to_hz(60.0)]);
}

#[test]
#[ignore = "needs the corpus"]
fn another_programs_scale_from_the_corpus_plays_as_it_says() {
    let studio = Studio::new();
    studio.borrow("midi/jazz-soft/test-c-major-scale.mid", "scale.mid");
    let sound = studio.render("string --score scale.mid");
    assert_melody(
        &sound,
        &[60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0].map(to_hz),
    );
}

#[test]
fn a_midi_file_with_a_slip_in_it_plays_with_a_warning() {
    let studio = Studio::new();
    for name in ["no-end-of-track.mid", "track-count-high.mid"] {
        studio.copy_sample(&format!("midi/{name}"));
        let said = studio.run(&format!(
            "cymatic render string.toml -o out.wav --score {name}"
        ));
        assert!(said.err.contains(&format!("warning: {name}: ")), "{said:?}");
        assert_melody(&studio.sound("out.wav"), &[to_hz(60.0)]);
    }
}

#[test]
fn channels_can_be_left_out_and_a_hint_says_when_to() {
    let studio = Studio::new();
    let mut band = midi(&[60, 38]);
    (band[31], band[35]) = (0x99, 0x89);
    studio.write("band.mid", band);
    studio.copy_sample("midi/gm-bass-line.mid");
    let render = |line: &str| {
        studio
            .run(&format!("cymatic render -o out.wav --seconds 1 {line}"))
            .err
    };
    assert!(render("string.toml --score band.mid").contains("`--channels 1`"));
    assert!(peak(&between(&studio.sound("out.wav"), 0.5, 0.7)) > 0.02);
    assert!(!render("string.toml --score band.mid --channels 1,3-5").contains("hint"));
    assert_melody(&studio.sound("out.wav"), &[to_hz(60.0)]);
    studio.write("solo.mid", midi(&[60]));
    assert!(studio.sound("out.wav") == studio.render("string.toml --score solo.mid --seconds 1"));

    assert!(render("drum-kit --score band.mid").contains("`--channels 10`"));
    assert!(render("drum-kit --score gm-bass-line.mid").contains("channel 2"));
    let said = render("drum-kit --score gm-bass-line.mid --channels 10");
    assert!(
        said.contains("no notes on channel 10; they are on channel 2"),
        "{said}"
    );
    assert_eq!(peak(&studio.sound("out.wav").samples), 0.0);
    for list in ["0", "17", "1,,2", "drums", "5-3"] {
        studio.refuse(
            &format!("cymatic render string -o out.wav --channels {list}"),
            &["--channels"],
        );
    }
}
