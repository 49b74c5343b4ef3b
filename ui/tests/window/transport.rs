//! Scores, sound files and tunings from the menu.

use std::fs;

use egui::{Key, Modifiers, vec2};

use crate::rig::{EAR, KEYS, PAIR, Rig, drone};

fn choose(rig: &mut Rig, item: &str, file: &str) {
    rig.click("File");
    rig.click_on(item);
    rig.click(file);
    rig.click("Open this");
}

/// Clicks a position bar a little after its middle.
fn seek(rig: &mut Rig, kind: &str) -> f64 {
    let label = format!("Position in the {kind}");
    rig.click_at(rig.find(&label) + vec2(20.0, 0.0));
    rig.reading(&label)
}

#[test]
fn a_seek_in_a_midi_file_chases_its_notes_and_a_pause_leaves_none_hanging() {
    // A tick is a second. A3 sounds for 400 s; then A4 for 600 s, bent up by two semitones.
    let track = [
        &[0, 0xff, 0x51, 3, 0x0f, 0x42, 0x40, 0, 0x90, 57, 100][..],
        &[0x83, 0x10, 0x80, 57, 0, 0, 0x90, 69, 100, 1, 0xe0, 127, 127],
        &[0x84, 0x57, 0x80, 69, 0, 0, 0xff, 0x2f, 0],
    ]
    .concat();
    let head = b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0";
    let mut rig = Rig::new(KEYS);
    let file = [&head[..], &[track.len() as u8], &track].concat();
    fs::write(rig.path("song.MID"), file).unwrap();
    choose(&mut rig, "Play a MIDI file", "song.MID");
    assert!(rig.shows("/ 16:40"));
    rig.play_for_pitch(220.0, |rig| rig.click("Rewind score"));
    rig.play_for_pitch(493.9, |rig| assert!(seek(rig, "score") > 500.0));

    rig.key(Key::Comma);
    let place = rig.reading("Position in the score");
    rig.wait("silence", |rig| rig.reading("Scope") < 1e-4);
    assert_eq!(rig.reading("Position in the score"), place);
    rig.click("Play score");
    rig.wait_for_sound();
    // Another instrument, or a setlist, takes the score over where it is.
    fs::write(rig.path("low.toml"), KEYS.replace("220", "110")).unwrap();
    let set = "[[preset]]\nlayer = [{ instrument = 'low.toml', transpose = -12 }]\n";
    fs::write(rig.path("set.toml"), set).unwrap();
    for (file, hz) in [("set.toml", 246.9), ("low.toml", 493.9)] {
        rig.play_for_pitch(hz, |rig| rig.drop_path(rig.path(file)));
        assert!(rig.reading("Position in the score") > place);
    }
    rig.key(Key::Escape);
    rig.ui.step();
    assert!(rig.shows("Play score") && rig.reading("Position in the score") == 0.0);
}

#[test]
fn a_loop_keeps_exact_time_though_no_frame_is_drawn() {
    let mut rig = Rig::new(&PAIR.replace("pitch", "decay = 0.05\npitch"));
    let pluck = "[[exciter]]\nname = 'pick'\nkind = 'pluck'\non = 'sheet'\ncell = [5, 5]\n";
    fs::write(rig.path("mine.toml"), rig.read("mine.toml") + pluck).unwrap();
    rig.wait("the reload", |rig| rig.instrument().exciters.len() == 1);
    rig.wait_until_built();
    rig.drop_file("hit.txt", "0 trigger pick\n");
    rig.wait_for_text("Play score");
    rig.click("Loop score");
    rig.record();
    rig.click("Play score");
    let meter = rig.ui.state().live().stream().meter().clone();
    let start = meter.read().seconds;
    while meter.read().seconds < start + 1.8 {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    rig.click("Record");
    let sound = rig.recorded();
    let first = sound.iter().position(|it| it.abs() > 0.01).unwrap();
    for lap in 1..4 {
        let expected = first + 24_000 * lap;
        let hit = (expected - 5000..).find(|&at| sound[at].abs() > 0.01);
        assert_eq!(hit, Some(expected));
    }
}

#[test]
fn a_sound_file_pauses_moves_and_closes() {
    let mut rig = Rig::new(&format!("{PAIR}{EAR}"));
    drone(rig.path("drone.wav"));
    choose(&mut rig, "Play a sound file", "drone.wav");
    rig.wait("input", |rig| rig.reading("Input level") > 0.5);
    rig.click("Pause sound");
    rig.wait("quiet", |rig| rig.reading("Input level") < 0.5);
    let place = seek(&mut rig, "sound");
    rig.click("Loop sound");
    rig.listen(0.2);
    assert!(place > 50.0 && rig.reading("Position in the sound") == place);
    rig.click("Play sound");
    rig.wait("it to go on", |rig| {
        rig.reading("Position in the sound") > place && rig.reading("Input level") > 0.8
    });
    rig.click("Close sound");
    assert!(rig.shows("Turn input on") && !rig.shows("drone.wav"));
}

#[test]
fn a_tuning_moves_the_keys_until_it_is_taken_off() {
    let mut rig = Rig::new(KEYS);
    rig.drop_file("white.kbm", "0\n0\n127\n60\n60\n300\n0\n");
    assert!(rig.shows("open a scale (.scl) first"));
    // Each key is a whole tone, so four keys below middle C is E3.
    fs::write(rig.path("tones.scl"), "Whole tones\n1\n200.0\n").unwrap();
    choose(&mut rig, "Open a tuning", "tones.scl");
    let strike = |rig: &mut Rig| {
        rig.key(Key::Period);
        rig.hold(Modifiers::NONE, Key::Y, false);
        rig.hold(Modifiers::NONE, Key::Y, true);
    };
    rig.play_for_pitch(164.8, strike);
    rig.drop_path(rig.path("white.kbm"));
    rig.play_for_pitch(189.0, strike);
    rig.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::T);
    rig.play_for_pitch(207.7, strike);
}
