//! Setlists: making them, performing them, and the mappings that work on every preset.

use std::fs;

use cymatic_instruments::setlist::{Setlist, SetlistFile};
use cymatic_lattice::Id;
use cymatic_live::Gig;
use egui::{Key, Modifiers, vec2};

use crate::hand::folder_with;
use crate::rig::{EAR, KEYS, PAIR, Rig, unheard};

const SET: &str = r#"# For Friday.
format = 1

[[preset]]
name = "Low" # the opener
layer = [{ instrument = "wire.toml" }]

[[preset]]
name = "High"
layer = [{ instrument = "lost.toml" }, { instrument = "wire.toml", transpose = 12 }]

[[preset]]
name = "Soft"
layer = [{ instrument = "wire.toml", morph = { ring = 1.0 } }]
"#;

const RING: &str =
    "[[macro]]\nname = 'ring'\ntargets = [{ to = 'wire.decay', range = [100, 900] }]\n";

fn gig(rig: &Rig) -> &Gig {
    rig.ui.state().live().gig().unwrap()
}

fn setlist(rig: &Rig) -> &Setlist {
    gig(rig).file().setlist()
}

fn names(rig: &Rig) -> Vec<&str> {
    setlist(rig).presets.iter().map(|it| &*it.name).collect()
}

fn open() -> Rig {
    let folder = folder_with(SET);
    fs::write((*folder).as_ref().join("wire.toml"), [KEYS, RING].concat()).unwrap();
    let mut rig = Rig::within(folder, unheard());
    wait_for_preset(&mut rig, 0);
    rig
}

fn wait_for_preset(rig: &mut Rig, preset: usize) {
    rig.listen(0.05);
    rig.wait("the preset", |rig| gig(rig).current() == preset);
    rig.listen(0.05);
}

fn strike(rig: &mut Rig) {
    rig.key(Key::Period);
    rig.hold(Modifiers::NONE, Key::H, false);
    rig.hold(Modifiers::NONE, Key::H, true);
}

#[test]
fn presets_are_edited_and_reordered_while_a_note_rings_and_a_save_keeps_comments() {
    let mut rig = open();
    assert_eq!(rig.reading("Scope"), 0.0, "it plays no demo");
    rig.play_for_pitch(220.0, strike);
    rig.click("wire.toml");
    for (label, text) in [
        ("Highest", "b4"),
        ("Lowest", "loud"),
        ("Gain", "-3"),
        ("Pan", "0.25"),
    ] {
        rig.enter(label, text);
    }
    // The slider has the same name as the knob.
    rig.click_at(rig.find("Morph ring") + vec2(80.0, 0.0));
    rig.send([egui::Event::Text("0.7".into())]);
    rig.key(Key::Enter);
    rig.click("Morph ring");
    rig.enter("ring morphs to", "0.2");
    let low = rig.find("Low");
    rig.drag(low, low + vec2(0.0, 48.0));
    assert_eq!(names(&rig), ["High", "Soft", "Low"]);
    wait_for_preset(&mut rig, 2);
    rig.chord(Modifiers::COMMAND, Key::ArrowUp);
    wait_for_preset(&mut rig, 1);
    rig.ctrl(Key::D);
    wait_for_preset(&mut rig, 2);
    assert_eq!(names(&rig), ["High", "Low", "Low again", "Soft"]);
    rig.key(Key::Delete);
    rig.ctrl(Key::Z);
    assert_eq!(names(&rig).len(), 4);
    rig.ctrl(Key::Z);
    rig.listen(0.2);
    assert!(
        (rig.reading("Spectrum") - 220.0).abs() < 12.0,
        "it rings on"
    );

    rig.click("Low");
    rig.enter("Channels", "1,3-5");
    rig.ctrl(Key::S);
    let text = rig.read("mine.toml");
    assert!(text.starts_with("# For Friday.") && text.contains("\"Low\" # the opener"));
    let saved = SetlistFile::open(rig.path("mine.toml")).unwrap();
    let layer = &saved.setlist().presets[1].layers[0];
    assert_eq!((layer.lowest, layer.highest), (0, 71));
    assert_eq!((layer.gain, layer.pan), (-3.0, 0.25));
    assert_eq!(layer.channels.to_string(), "1,3-5");
    assert_eq!(
        (layer.patch.macros["ring"], layer.patch.morph["ring"]),
        (0.7, 0.2)
    );
    assert!(!rig.shows("edited"));
}

#[test]
fn a_new_setlist_takes_layers_effects_and_a_tuning_and_makes_way_for_an_instrument() {
    let mut rig = Rig::new(KEYS);
    rig.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::N);
    wait_for_preset(&mut rig, 0);
    rig.ctrl(Key::S);
    rig.enter("File name", "../set");
    rig.drop_file("tones.scl", "Whole tones\n1\n200.0\n");
    rig.play_for_pitch(185.0, strike);
    fs::write(rig.path("plate.toml"), [PAIR, EAR].concat()).unwrap();
    rig.ctrl(Key::L);
    rig.enter("File name", "plate.toml");
    rig.click("Add a preset");
    rig.type_in("Search the library", "church-bell");
    rig.click("Add church-bell");
    let [first, second] = &setlist(&rig).presets[..] else {
        panic!("{:?}", setlist(&rig))
    };
    assert_eq!(first.tuning.as_deref(), Some("tones.scl"));
    assert_eq!(first.effects[0].instrument, "plate.toml");
    assert_eq!(second.layers[0].patch.instrument, "church-bell");

    rig.drop_path(rig.path("mine.toml"));
    rig.click("Save");
    assert!(rig.read("set.toml").contains("plate.toml") && rig.shows("Scissors"));
    rig.play_for_pitch(220.0, strike);
}

#[test]
fn perform_steps_by_key_names_what_is_missing_and_risks_nothing() {
    let mut rig = open();
    assert!(rig.shows("`lost.toml` is left out"));
    rig.enter("Name", "First");
    rig.key(Key::F11);
    rig.listen(0.05);
    assert!(rig.shows("Next: High") && rig.shows("Volume 0 dB") && rig.shows("3  Soft"));
    rig.key(Key::PageDown);
    rig.wait_for_text("Next: Soft");
    for key in [Key::Z, Key::D, Key::N, Key::Q, Key::ArrowUp] {
        rig.ctrl(key);
    }
    rig.key(Key::Delete);
    rig.key(Key::Enter);
    rig.drop_file("tones.scl", "Whole tones\n1\n200.0\n");
    rig.listen(0.3);
    assert!(names(&rig) == ["First", "High", "Soft"] && rig.reading("Left level") == 0.0);
    assert!(setlist(&rig).presets[1].tuning.is_none() && !rig.shows("Cancel"));

    assert_eq!(gig(&rig).current(), 1);
    strike(&mut rig);
    rig.wait("sound", |rig| rig.reading("Left level") > 0.3);
    rig.wait("motion", |rig| {
        rig.ui.state().heights().iter().any(|it| it.abs() > 0.2)
    });
    rig.key(Key::ArrowRight);
    rig.wait_for_text("End of the list");
    rig.key(Key::Escape);
    rig.wait("silence", |rig| gig(rig).status().silent);
    rig.click("1  First");
    rig.wait_for_text("Next: High");
}

#[test]
fn unsaved_presets_are_asked_about_and_outlive_a_crash() {
    for is_file_gone in [false, true] {
        let mut rig = open();
        rig.enter("Name", "First");
        rig.ctrl(Key::Q);
        rig.click("Cancel");
        rig.wait("the copy", |rig| !rig.copies("unsaved").is_empty());
        let folder = rig.folder.clone();
        if is_file_gone {
            fs::write(rig.path("mine.toml"), PAIR).unwrap();
        }
        drop(rig);
        let mut rig = Rig::within(folder, unheard());
        rig.click("Recover");
        assert!(names(&rig) == ["First", "High", "Soft"] && rig.shows("edited"));
        assert_eq!(gig(&rig).file().path().is_none(), is_file_gone);
    }
}

#[test]
fn controls_are_learned_for_every_preset_and_a_midi_input_is_switched_off() {
    let mut rig = open();
    let controllers = rig.ui.state().live().controllers().unwrap().clone();
    let sweep = |control, values: &[u8]| {
        (values.iter()).for_each(|&value| controllers.midi(&[0xb0, control, value]))
    };
    rig.click("Mappings");
    for (target, control) in [("Master volume", 20), ("Morph", 21), ("Next preset", 80)] {
        rig.click("Target");
        rig.click(target);
        rig.click("Learn");
        sweep(control, &[0, 60, 127]);
        rig.wait_for_text(&format!("midi.cc{control} now plays"));
    }
    assert!(rig.read("rig.toml").contains("setlist.next"));
    sweep(80, &[0, 127, 0, 127]);
    wait_for_preset(&mut rig, 2);
    sweep(20, &[100, 80, 64]);
    sweep(21, &[10, 60, 127]);
    rig.wait("the faders", |rig| {
        (rig.reading("Volume") + 11.9).abs() < 0.1
            && gig(rig).value(Id::of("ring.value")) == Some(1.0)
    });
    assert!(!rig.shows("edited"));

    rig.click("Devices");
    rig.click("JACK MIDI");
    assert!(rig.read("rig.toml").contains("except = [\"JACK MIDI\"]"));
    sweep(20, &[100, 127]);
    rig.listen(0.1);
    assert!(rig.reading("Volume") < -11.0);
}

#[test]
fn a_pedal_loses_no_typing_and_no_slider_takes_its_keys() {
    let mut rig = open();
    rig.type_in("Name", "Ballad");
    gig(&rig).select(1);
    wait_for_preset(&mut rig, 1);
    rig.key(Key::Enter);
    assert_eq!(names(&rig), ["Ballad", "High", "Soft"]);
    rig.key(Key::F11);
    rig.click("Volume");
    rig.key(Key::PageDown);
    wait_for_preset(&mut rig, 2);
}
