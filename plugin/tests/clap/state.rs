//! What a project saves.

use std::sync::atomic::Ordering::SeqCst;

use cymatic_audio::Sound;
use serde_json::json;

use crate::host::{EFFECT, INSTRUMENT, Part, Track, home};
use crate::{PURE, assert_pitch, peak};

/// A string that a sound file drives, a quarter tone sharp, with a macro and a slot that have been moved.
const FROZEN: &[u8] = include_bytes!("sample-1.state");

fn note() -> Part {
    Part::default().press(0, 57, 0.5)
}

#[test]
fn the_frozen_sample_opens_whole() {
    let mut track = Track::new(INSTRUMENT);
    assert!(track.load(FROZEN));
    assert_eq!([101, 2, 201].map(|id| track.value(id)), [0.25, 0.7, 0.75]);
    // Half a semitone is the tuning's, and one is the slot's.
    let sound = track.bounce(48_000, &note(), 24_000);
    assert_pitch(&sound, 58.5);
    assert!(peak(&sound) > 1e-3);
    let state = track.state();
    assert!(
        state["instrument"]
            .as_str()
            .unwrap()
            .contains("# A comment that is kept.")
    );
    assert_eq!(
        (&state["tuning"]["name"], &state["editor_size"]),
        (&json!("sharp"), &json!([1100, 700]))
    );
}

#[test]
fn every_knob_comes_back_to_the_last_bit() {
    let (mut track, mut other) = (Track::with(INSTRUMENT, PURE), Track::new(INSTRUMENT));
    let values = (201..=216).map(|id| (id, f64::from(id).sin().abs()));
    let turn = |part: Part, (id, value)| part.turn(0, id, value);
    track.bounce(48_000, &values.clone().fold(Part::default(), turn), 1);
    assert!(other.load(&track.save()));
    values.for_each(|(id, value)| assert_eq!(other.value(id), value));
}

#[test]
fn a_project_holds_its_sounds_and_opens_where_they_never_were() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tap é.wav");
    // No other run has had this sound.
    let length = 300 + std::process::id() as usize % 1000;
    let samples = Vec::from_iter((0..length).map(|at| 0.5 * (at as f32 * 0.03).sin()));
    let (rate, channels) = (44_100, 1);
    Sound {
        rate,
        channels,
        samples,
    }
    .save(&path)
    .unwrap();
    let driven = format!(r#"kind = "audio", file = {}"#, json!(path));
    let mut track = Track::with(INSTRUMENT, &PURE.replace(r#"kind = "pluck""#, &driven));
    let sound = track.bounce(48_000, &note().turn(0, 101, 0.3), 4800);
    assert!(peak(&sound) > 1e-4);

    // The file goes before the project is first saved.
    drop(folder);
    let saved = track.save();
    assert!(track.bounce(48_000, &note(), 4800) == sound);
    let state = track.state();
    let unpacked = std::path::Path::new(state["sounds"][0]["name"].as_str().unwrap());
    assert!(unpacked.starts_with(home()));
    std::fs::remove_dir_all(unpacked.parent().unwrap()).unwrap();

    let mut elsewhere = Track::new(INSTRUMENT);
    assert!(elsewhere.load(&saved));
    assert!(elsewhere.bounce(48_000, &note(), 4800) == sound);
    assert!(elsewhere.save() == track.save());
}

#[test]
fn damaged_or_newer_state_gives_a_message_and_is_kept() {
    let mut track = Track::with(INSTRUMENT, PURE);
    let (good, mut json) = (track.save(), track.state());
    let mut flipped = good.clone();
    flipped[200] ^= 1;
    json["instrument"] = PURE.replace("format = 1", "format = 99").into();
    for (bytes, words) in [
        (&good[..good.len() / 2], "cut short"),
        (&flipped, "damaged"),
        (&[0xff, 0, 1, 2], "damaged"),
        (b"cymatic-state 2 00000000\nanything", "newer version"),
        (&crate::host::seal(&json, &[]), "newer"),
    ] {
        assert!(!track.load(bytes));
        let log = std::mem::take(&mut *track.heard().log.lock().unwrap());
        assert!(log.contains(words), "{log}");
        assert_pitch(&track.bounce(48_000, &note().turn(0, 2, 0.7), 24_000), 57.0);
        assert!(track.save() == bytes);
    }
    assert!(track.load(&good) && !track.load(&[]) && track.save() == good);
}

#[test]
fn an_instrument_that_cannot_be_built_is_silent_and_is_kept() {
    let broken = PURE.replace(r#"kind = "pluck""#, r#"kind = "audio", file = "lost.wav""#);
    let mut track = Track::new(INSTRUMENT);
    let good = track.save();
    track.start(48_000);
    track.change(|state| state["instrument"] = broken.clone().into());
    assert_eq!(peak(&track.play(&note(), 4800)), 0.0);
    assert_eq!(peak(&track.bounce(48_000, &note(), 4800)), 0.0);
    assert_eq!(track.state()["instrument"], broken);
    assert!(track.load(&good) && peak(&track.play(&note(), 4800)) > 0.02);
}

#[test]
fn any_number_of_states_load_while_no_block_is_processed() {
    let mut track = Track::with(INSTRUMENT, PURE);
    track.bounce(48_000, &note(), 1000);
    for cents in 1..=20 {
        let text = PURE.replace(
            "keyboard = {",
            &format!("keyboard = {{ detune = {},", 5 * cents),
        );
        track.change(|state| state["instrument"] = text.into());
    }
    assert_pitch(&track.play(&note(), 24_000), 58.0);
}

#[test]
fn an_instrument_of_another_rate_asks_for_its_latency_to_be_read_again() {
    let mut track = Track::new(EFFECT);
    let before = track.start(48_000);
    track.change(|state| state["instrument"] = format!("rate = 16000\n{PURE}").into());
    assert!(track.heard().wants_restart.load(SeqCst));
    assert_ne!(track.start(48_000), before);
}
