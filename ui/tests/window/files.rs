//! Saving, opening and never losing work.

use std::fs;

use cymatic_audio::Sound;
use cymatic_instruments::InstrumentFile;
use egui::{Key, Modifiers};

use crate::rig::{EAR, PAIR, Rig, drone, unheard};

fn edited() -> Rig {
    let mut rig = Rig::new(PAIR);
    rig.click("sheet");
    rig.enter("Pitch", "250");
    rig
}

#[test]
fn a_save_keeps_comments_and_takes_an_unfinished_instrument() {
    let mut rig = edited();
    rig.click("ear");
    rig.key(Key::Delete);
    rig.ctrl(Key::S);
    let text = fs::read_to_string(rig.path("mine.toml")).unwrap();
    assert!(text.contains("# My own words.") && text.contains("# the big one"));
    assert!(!text.contains("[[mic]]") && !rig.shows("edited"));
    assert_eq!(
        InstrumentFile::open(rig.path("mine.toml"))
            .unwrap()
            .instrument(),
        rig.instrument()
    );
}

#[test]
fn save_as_asks_before_it_replaces_and_open_finds_the_file() {
    let mut rig = edited();
    fs::write(rig.path("other.toml"), "precious").unwrap();
    rig.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    rig.ui.step();
    rig.send([egui::Event::Text("other".into())]);
    rig.key(Key::Enter);
    assert_eq!(
        fs::read_to_string(rig.path("other.toml")).unwrap(),
        "precious"
    );
    rig.click("Replace");
    assert_eq!(fs::read_to_string(rig.path("mine.toml")).unwrap(), PAIR);
    for (name, pitch) in [("mine.toml", 200.0), ("other.toml", 250.0)] {
        rig.ctrl(Key::O);
        rig.click(name);
        rig.click("Open this");
        assert_eq!(rig.value("sheet.pitch"), pitch);
    }
}

#[test]
fn it_asks_before_discarding_and_a_failed_save_discards_nothing() {
    let mut rig = edited();
    rig.ctrl(Key::Q);
    rig.click("Cancel");
    rig.ctrl(Key::N);
    fs::remove_file(rig.path("mine.toml")).unwrap();
    fs::create_dir(rig.path("mine.toml")).unwrap();
    rig.click("Save");
    assert!(rig.shows("mine.toml"));
    assert_eq!(rig.value("sheet.pitch"), 250.0);
    rig.ctrl(Key::N);
    rig.click("Discard");
    assert!(rig.instrument().bodies.is_empty());
    assert!(rig.copies("unsaved").is_empty());
}

#[test]
fn a_file_edited_outside_is_reloaded_unless_it_is_bad_or_would_lose_work() {
    let mut rig = Rig::new(PAIR);
    let write =
        |rig: &Rig, pitch| fs::write(rig.path("mine.toml"), PAIR.replace("330", pitch)).unwrap();
    write(&rig, "440.5");
    rig.wait("the reload", |rig| rig.value("wire.pitch") == 440.5);
    write(&rig, "-4");
    rig.wait_for_text("mine.toml:13");
    assert_eq!(rig.value("wire.pitch"), 440.5);
    rig.ctrl(Key::Z);
    write(&rig, "550.25");
    rig.wait_for_text("The file has changed");
    rig.click("Keep mine");
    assert_eq!(rig.value("wire.pitch"), 330.0);
}

#[test]
fn dropped_files_open_or_play_and_a_bad_one_changes_nothing() {
    let mut rig = edited();
    rig.drop_file("bad.toml", PAIR.replace("size = [18]", "sise = [18]"));
    assert!(rig.shows("bad.toml:12") && !rig.shows("Save your changes"));
    assert_eq!(rig.value("sheet.pitch"), 250.0);
    let pluck = "[[exciter]]\nname = 'pick'\nkind = 'pluck'\non = 'sheet'\nat = [0.5, 0.5]\n";
    rig.drop_file(
        "GOOD.TOML",
        format!(
            "{}{pluck}",
            PAIR.replace("Pair", "Good")
                .replace("pitch", "decay = 1000\npitch")
        ),
    );
    rig.click("Save");
    assert_eq!(rig.instrument().name, "Good");
    assert!(
        fs::read_to_string(rig.path("mine.toml"))
            .unwrap()
            .contains("pitch = 250")
    );
    rig.wait_until_built();
    rig.key(Key::Period);
    rig.play_for_pitch(440.0, |rig| {
        rig.drop_file("tune.txt", "0 note A4 length=300\n")
    });
}

/// Saves half a second of a 330 Hz tone.
fn hum(rig: &Rig, name: &str) {
    let phase = |frame| frame as f32 * 330.0 / 48_000.0 * std::f32::consts::TAU;
    let hum = Sound {
        rate: 48_000,
        channels: 1,
        samples: (0..24_000).map(|frame| 0.5 * phase(frame).sin()).collect(),
    };
    hum.save(rig.path(name)).unwrap();
}

#[test]
fn a_dropped_sound_is_played_through_an_audio_exciter() {
    let mut rig = Rig::new(PAIR);
    hum(&rig, "hum.wav");
    rig.drop_file("broken.flac", "This is no sound.");
    assert!(rig.shows("cannot read") && rig.shows("broken.flac"));
    rig.drop_path(rig.path("hum.wav"));
    assert!(rig.shows("first place an audio exciter"));

    rig.click("Place an exciter");
    rig.click("audio");
    rig.touch(0, &[5, 5]);
    rig.wait_until_built();
    rig.record();
    assert!(rig.recorded().iter().all(|sample| *sample == 0.0));
    rig.drop_path(rig.path("hum.wav"));
    assert!(rig.shows("Rewind sound") && !rig.shows("first place"));
    rig.wait_for_recorded(0.005);
}

fn wait_for_silence(rig: &mut Rig) {
    rig.wait("silence", |rig| rig.reading("Left level") == 0.0);
}

#[test]
fn an_effect_opens_with_its_input_off_and_escape_turns_it_off_again() {
    let mut rig = Rig::new(&format!("{PAIR}{EAR}"));
    assert!(rig.shows("Turn input on"));
    drone(rig.path("drone.wav"));
    rig.drop_path(rig.path("drone.wav"));
    rig.enter("Input gain", "-12");
    rig.wait("-18 dB", |rig| {
        (rig.reading("Input level") - 0.7).abs() < 0.01
    });
    rig.click("Bypass");
    rig.wait("-18 dB", |rig| {
        (rig.reading("Left level") - 0.7).abs() < 0.01
    });
    rig.click("Bypass");
    for is_performing in [false, true] {
        if is_performing {
            rig.click("Perform");
        }
        rig.wait("sound", |rig| rig.reading("Left level") > 0.0);
        rig.key(egui::Key::Escape);
        wait_for_silence(&mut rig);
        rig.click("Turn input on");
    }
}

#[test]
fn stop_silences_the_file_of_an_exciter_until_the_demo_is_played() {
    let folder = crate::hand::folder_with(&format!("{PAIR}{EAR}file = 'drone.wav'\n"));
    drone((*folder).as_ref().join("drone.wav"));
    let mut rig = Rig::within(folder, crate::rig::unheard());
    for _ in 0..2 {
        rig.wait_for_sound();
        rig.click("Stop all sound");
        wait_for_silence(&mut rig);
        rig.click("Play the demo");
    }
}

#[test]
fn a_copy_in_another_folder_finds_its_old_sound_file_and_those_beside_it() {
    let mut rig = Rig::new(&format!(
        "{PAIR}[[exciter]]\nname = 'in'\nkind = 'audio'\non = 'sheet'\ncell = [4, 4]\nfile = 'hum.wav'\n"
    ));
    assert!(
        rig.shows("hum.wav"),
        "a missing sound is named, and the instrument opens"
    );
    hum(&rig, "hum.wav");
    let save_far = |rig: &mut Rig| {
        rig.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
        rig.enter("File name", "far/copy");
    };
    save_far(&mut rig);
    assert!(rig.shows("its folder does not exist"));
    assert!(!rig.shows("edited"), "a failed save changes nothing");
    fs::create_dir(rig.path("far")).unwrap();
    save_far(&mut rig);
    let copy = InstrumentFile::open(rig.path("far/copy.toml")).unwrap();
    let (sound, _) = copy.instrument().sound_files().next().unwrap();
    assert!(copy.resolve(sound).exists());

    hum(&rig, "far/near.wav");
    rig.click("in");
    rig.enter("Sound file", "near.wav");
    rig.wait_until_built();
    rig.ui.run_steps(2);
    assert!(rig.shows("edited") && !rig.shows("Dismiss"));
}

#[test]
fn a_macro_reopens_where_the_hand_or_a_controller_left_it() {
    let text = format!(
        "{PAIR}[[macro]]\nname = 'size'\ntargets = [{{ to = 'wire.pitch', range = [110, 660] }}]\n\
         [[mapping]]\nfrom = 'keys.q'\nto = 'size.value'\nrange = [0.5, 1]\n"
    );
    let reopened = |rig: &Rig| Rig::within(rig.folder.clone(), unheard()).live_value("wire.pitch");
    let mut rig = Rig::new(&text);
    let knob = rig.find("size");
    rig.drag(knob, knob + egui::vec2(0.0, 150.0));
    assert!(rig.shows("edited"));
    rig.ctrl(Key::S);
    assert!((reopened(&rig) - 110.0).abs() < 1e-6);
    assert_eq!(
        [rig.value("size.value"), rig.value("wire.pitch")],
        [0.5, 330.0]
    );

    rig.ctrl(Key::Z);
    rig.wait("the undo", |rig| rig.live_value("wire.pitch") == 330.0);
    rig.ctrl(Key::S);
    assert!(!rig.read("mine.toml").contains("position"));

    rig.wait_until_built();
    rig.hold(Modifiers::NONE, Key::Q, true);
    rig.wait("the key", |rig| rig.live_value("size.value") == 1.0);
    assert!(!rig.shows("edited"), "playing is not editing");
    rig.ctrl(Key::S);
    assert!((reopened(&rig) - 660.0).abs() < 1e-6);
}

#[test]
fn a_save_asks_before_it_overwrites_edits_that_do_not_open_yet() {
    let mut rig = edited();
    let theirs = format!("{PAIR}[[mic]]\nname = 'half written");
    fs::write(rig.path("mine.toml"), &theirs).unwrap();
    for answer in ["Cancel", "Overwrite"] {
        rig.ctrl(Key::S);
        assert_eq!(rig.read("mine.toml"), theirs);
        rig.click(answer);
    }
    assert!(rig.read("mine.toml").contains("pitch = 250"));
}

#[test]
fn a_save_notices_an_edit_that_kept_the_time_and_length_of_the_file() {
    let mut rig = edited();
    let path = rig.path("mine.toml");
    let (time, theirs) = (
        path.metadata().unwrap().modified().unwrap(),
        PAIR.replace("330", "440"),
    );
    fs::write(&path, &theirs).unwrap();
    let file = fs::File::options().write(true).open(&path).unwrap();
    file.set_modified(time).unwrap();
    rig.ctrl(Key::S);
    assert_eq!(rig.read("mine.toml"), theirs);
    rig.click("Reload");
    assert_eq!(
        [rig.value("sheet.pitch"), rig.value("wire.pitch")],
        [200.0, 440.0]
    );
}
