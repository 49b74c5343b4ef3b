//! What is being typed, or clicked, when something else happens.

use cymatic_foley::Document;
use cymatic_lattice::{Edges, Shape};
use egui::{Event, Key, Modifiers, PointerButton};

use crate::hand::{folder_with, key_event};
use crate::rig::{IS_STOPPED, PAIR, Rig, unheard};
use crate::stage::{SCENE, stage};

fn typing(label: &str, text: &str) -> Rig {
    let mut rig = Rig::new(PAIR);
    rig.click("sheet");
    rig.type_in(label, text);
    rig
}

#[test]
fn a_save_includes_the_text_or_number_being_typed() {
    let mut rig = typing("Name", "skin");
    rig.ctrl(Key::S);
    assert!(rig.read("mine.toml").contains("name = \"skin\""));

    rig.type_in("Pitch", "25");
    let save = key_event(Modifiers::COMMAND, Key::S, true);
    rig.send([Event::Text("1".into()), save]);
    rig.hold(Modifiers::COMMAND, Key::S, false);
    assert!(rig.read("mine.toml").contains("pitch = 251") && !rig.shows("edited"));

    rig.type_in("Pitch", "252");
    rig.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    rig.enter("File name", "other");
    assert!(rig.read("other.toml").contains("pitch = 252"));

    rig.type_in("Pitch", "high");
    rig.ctrl(Key::S);
    rig.ui.step();
    assert!(rig.shows("`high` is not a number") && rig.value("skin.pitch") == 252.0);
}

#[test]
fn every_way_of_leaving_asks_about_what_is_being_typed() {
    let ways: [fn(&mut Rig); 5] = [
        |rig| rig.ctrl(Key::Q),
        |rig| rig.ctrl(Key::N),
        |rig| rig.close(),
        |rig| rig.drop_file("other.toml", PAIR),
        |rig| {
            rig.enter("Search the library", "STRING pluck");
            rig.type_in("Pitch", "250");
            rig.click("string");
        },
    ];
    for (index, leave) in ways.into_iter().enumerate() {
        let mut rig = typing("Pitch", if index < 4 { "250" } else { "" });
        leave(&mut rig);
        rig.ui.run_steps(2);
        rig.click("Save");
        assert!(rig.read("mine.toml").contains("pitch = 250"), "{index}");
    }
}

#[test]
fn a_click_that_hides_a_field_keeps_its_text_and_escape_does_not() {
    let mut rig = typing("Name", "skin");
    rig.click("wire");
    rig.type_in("Pitch", "440");
    rig.click("Modes");
    assert_eq!(
        [rig.value("skin.pitch"), rig.value("wire.pitch")],
        [200.0, 440.0]
    );

    rig.click("Inspect");
    rig.type_in("Name", "gut");
    rig.ui.input_mut().focused = false;
    rig.send([Event::WindowFocused(false)]);
    rig.ui.input_mut().focused = true;
    rig.send([Event::WindowFocused(true)]);
    rig.key(Key::Enter);
    rig.type_in("Name", "mistake");
    rig.key(Key::Escape);
    rig.ui.run_steps(2);
    assert_eq!(rig.instrument().bodies[1].name, "gut");
}

#[test]
fn a_signal_keeps_what_is_being_typed_for_the_next_start() {
    let mut rig = typing("Pitch", "250");
    IS_STOPPED.set(true);
    rig.ui.step();
    IS_STOPPED.set(false);
    let folder = rig.folder.clone();
    drop(rig);
    let mut next = Rig::within(folder, unheard());
    next.click("Recover");
    assert_eq!(next.value("sheet.pitch"), 250.0);
}

#[test]
fn a_click_outlasts_whatever_the_typing_before_it_changes() {
    let mut rig = Rig::new(PAIR);
    rig.click("sheet");
    let mut slow_click = |label, text, control| {
        rig.wait_until_built();
        rig.ui.run_steps(2);
        rig.type_in(label, text);
        let at = rig.find(control);
        rig.button(at, PointerButton::Primary, true);
        rig.ui.step();
        // With no frames meanwhile, or the press would grow too long to be a click.
        while rig.ui.state().live().is_building() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        rig.ui.step();
        rig.button(at, PointerButton::Primary, false);
        rig.ui.run_steps(2);
    };
    slow_click("Name", "skin", "Disc");
    slow_click("Axes", "3", "Free edges");
    slow_click("Axes", "2", "Wrap 1");
    let body = &rig.instrument().bodies[0];
    assert_eq!((body.shape, body.edges), (Shape::Ellipse, Edges::Free));
    assert_eq!((&*body.name, &*body.wrap), ("skin", &[true, false][..]));
}

#[test]
fn nothing_in_the_inspector_moves_while_a_renamed_body_is_built() {
    let mut rig = typing("Name", "skin");
    let place = rig.find("Disc");
    rig.hold(Modifiers::NONE, Key::Enter, true);
    assert_eq!(rig.instrument().bodies[0].name, "skin");
    assert_eq!(rig.find("Disc"), place);
    rig.wait_for_text("Alone it rings");
    assert_eq!(rig.find("Disc"), place);
}

#[test]
fn the_stage_saves_what_is_being_typed() {
    let mut rig = stage(folder_with(SCENE));
    rig.click("brick");
    rig.type_in("Name", "block");
    rig.type_in("Gain", "-3");
    rig.ctrl(Key::S);
    let saved = Document::open(&rig.path("mine.toml")).unwrap();
    let object = &saved.scene().objects[1];
    assert_eq!((&*object.name, object.sound.gain), ("block", -3.0));

    rig.type_in("Gain", "-6");
    rig.close();
    rig.click("Save");
    assert!(rig.read("mine.toml").contains("gain = -6"));
}
