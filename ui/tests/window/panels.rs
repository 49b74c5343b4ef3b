//! Each panel around the view.

use cymatic_lattice::{Edges, KeyboardMode, Senses, Shape, modes};
use egui::{Event, Key, Modifiers, vec2};

use crate::rig::{PAIR, Rig};

#[test]
fn the_inspector_sets_parameters_and_refuses_bad_values() {
    let mut rig = Rig::new(PAIR);
    rig.click("sheet");
    rig.enter("Pitch", "A3");
    assert_eq!(rig.value("sheet.pitch"), 220.0);
    rig.enter("Mass", "-1");
    assert!(rig.shows("`mass` is negative"));
    assert_eq!(rig.value("sheet.mass"), 1e-5);

    let slider = rig.find("Decay");
    rig.drag(slider, slider + vec2(40.0, 0.0));
    assert!(rig.value("sheet.decay") > 5.0);
    rig.ctrl(Key::Z);
    assert_eq!(
        [rig.value("sheet.decay"), rig.value("sheet.pitch")],
        [3.0, 220.0]
    );

    rig.enter("Name", "skin");
    rig.click("Disc");
    rig.click("Free edges");
    rig.enter("Axes", "3");
    let (body, mic) = (&rig.instrument().bodies[0], &rig.instrument().mics[0]);
    assert_eq!((body.shape, body.edges), (Shape::Ellipse, Edges::Free));
    assert_eq!(body.size, [16, 12, 4]);
    assert_eq!(mic.point, cymatic_lattice::Point::cell("skin", &[12, 3, 1]));

    rig.click("ear");
    rig.click("Velocity");
    assert_eq!(rig.instrument().mics[0].senses, Senses::Velocity);
    rig.click("Instrument");
    rig.click("Keyboard");
    rig.click("One gliding voice");
    assert_eq!(
        rig.instrument().keyboard.as_ref().unwrap().mode,
        KeyboardMode::Mono
    );
}

#[test]
fn the_library_is_searched_auditioned_and_opened() {
    let mut rig = Rig::new(PAIR);
    rig.enter("Search the library", "no such thing");
    assert!(rig.shows("Nothing matches") && !rig.shows("Audition string"));
    rig.enter("Search the library", "STRING pluck");
    rig.record();
    rig.click("Audition string");
    rig.wait_for_recorded(0.02);
    assert_eq!(rig.instrument().name, "Pair");
    rig.key(Key::Escape);
    rig.wait_until_built();
    assert_eq!(rig.ui.state().live().report().bodies[0].name, "sheet");
    rig.click("string");
    let string = cymatic_instruments::library::find("string").unwrap();
    assert_eq!(rig.instrument(), string.instrument());
}

#[test]
fn a_mapping_is_learned_metered_held_and_felt() {
    let mut rig = Rig::new(PAIR);
    rig.click("Mappings");
    rig.click("Target");
    rig.click("sheet.pitch");
    rig.click("Learn");
    rig.key(Key::Q);
    rig.wait("the mapping", |rig| !rig.instrument().mappings.is_empty());
    let mapping = &rig.instrument().mappings[0];
    assert_eq!((&*mapping.from, &*mapping.to), ("keys.q", "sheet.pitch"));
    rig.wait_until_built();
    rig.hold(Modifiers::NONE, Key::Q, true);
    rig.wait("the pitch", |rig| {
        (rig.live_value("sheet.pitch") - 400.0).abs() < 0.5
    });
    rig.wait("the meter", |rig| rig.reading("keys.q") == 1.0);
    rig.hold(Modifiers::NONE, Key::Q, false);

    rig.click("sheet.pitch");
    rig.click("Learn hold");
    rig.key(Key::B);
    rig.wait("the hold", |rig| {
        rig.instrument().mappings[0].hold.as_deref() == Some("keys.b")
    });
    rig.click("Remove mapping");
    assert!(rig.instrument().mappings.is_empty());

    rig.click("Feel a mic");
    rig.enter("Force gain", "-6 dB");
    let felt = &rig.instrument().feedback[0];
    assert_eq!((&*felt.from, &*felt.to, felt.gain), ("ear", "stick", -6.0));
}

#[test]
fn the_mouse_is_learned_and_then_plays_its_mappings_and_nothing_else() {
    let mut rig = Rig::new(&format!(
        "{PAIR}[[mapping]]\nfrom = 'stick.x'\nto = 'wire.pitch'\nrange = [300, 600]\n"
    ));
    let middle = rig.find("3D view");
    let sweep = |rig: &mut Rig, way: f32| {
        rig.send([Event::PointerGone]);
        for x in [-300.0, 0.0, 300.0] {
            rig.send([Event::PointerMoved(middle + vec2(way * x, 0.0))]);
        }
    };
    rig.click("Mappings");
    rig.click("Target");
    rig.click("sheet.pitch");
    rig.click("Learn");
    sweep(&mut rig, 1.0);
    rig.wait("the mapping", |rig| rig.instrument().mappings.len() == 2);
    assert_eq!(rig.instrument().mappings[1].from, "mouse.x");

    rig.click("wire.pitch");
    rig.enter("Control", "mouse.wheel");
    rig.click("Learn hold");
    rig.send([Event::PointerGone]);
    let wire = rig.at(1, &[8]);
    rig.click_at(wire);
    rig.wait("the hold", |rig| {
        rig.instrument().mappings[0].hold.is_some()
    });
    assert_eq!(
        rig.instrument().mappings[0].hold.as_deref(),
        Some("mouse.button1")
    );
    rig.wait_until_built();
    rig.click_at(wire);
    assert!(
        !rig.shows("To hear `wire`"),
        "a mapped button does not pluck"
    );

    rig.send([24.0, 24.0].map(|clicks| Event::MouseWheel {
        unit: egui::MouseWheelUnit::Line,
        delta: vec2(0.0, clicks),
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    }));
    rig.wait("the wheel", |rig| rig.live_value("wire.pitch") > 599.0);
    assert_eq!(rig.at(1, &[8]), wire, "a mapped wheel does not zoom");
    (0..2).for_each(|_| sweep(&mut rig, -1.0));
    rig.wait("the bend down", |rig| rig.live_value("sheet.pitch") < 101.0);
    (0..2).for_each(|_| sweep(&mut rig, 1.0));
    rig.wait("the bend up", |rig| rig.live_value("sheet.pitch") > 399.0);
}

#[test]
fn an_open_menu_closes_when_it_gains_options_that_it_has_no_room_for() {
    let mut rig = Rig::new(PAIR);
    rig.click("Mappings");
    rig.click("Target");
    assert!(rig.shows("sheet.pitch"));
    let more = format!("{PAIR}[[mic]]\nname = 'far'\non = 'wire'\ncell = [4]\n");
    std::fs::write(rig.path("mine.toml"), more).unwrap();
    rig.wait("the menu to close", |rig| !rig.shows("sheet.pitch"));
}

#[test]
fn the_devices_panel_lists_controllers_and_explains_the_silence() {
    let mut rig = Rig::new(PAIR);
    rig.key(Key::Q);
    rig.click("Devices");
    assert!(rig.shows("No sound card was found") && rig.shows("Computer keys"));
    assert!(rig.shows("Output") && rig.shows("Buffer") && rig.shows("MIDI"));
}

#[test]
fn the_modes_are_listed_and_follow_edits() {
    let mut rig = Rig::new(PAIR);
    rig.click("Modes");
    rig.wait_for_text("200.0 Hz");
    assert!(rig.shows("330.0 Hz"));
    rig.click("Lock");
    rig.touch(1, &[8]);
    let lowest_of_wire = (modes(rig.instrument(), 16).unwrap().into_iter())
        .find(|mode| mode.shape[1].iter().any(|value| value.abs() > 1.0));
    rig.wait_for_text(&format!("{:.1} Hz", lowest_of_wire.unwrap().hz));
    rig.click("200.0 Hz");
    let (sheet, wire) = rig.ui.state().heights().split_at(16 * 12);
    assert!(sheet[6 * 16 + 8].abs() > 0.5 && sheet[0] == 0.0);
    assert!(wire.iter().all(|height| height.abs() < 1e-3));
}

#[test]
fn a_macro_is_made_performed_and_learned() {
    let mut rig = Rig::new(PAIR);
    rig.click("Add a macro");
    rig.click("Add");
    rig.click("sheet.pitch");
    rig.wait_until_built();
    let mut made = rig.instrument().clone();
    rig.click("Perform");
    assert!(!rig.shows("Scissors") && rig.shows("No sound card"));
    let knob = rig.find("macro");
    rig.drag(knob, knob - vec2(0.0, 300.0));
    rig.wait("the knob", |rig| rig.reading("macro") > 0.99);
    rig.key(Key::Delete);
    rig.ctrl(Key::D);
    made.macros[0].position = Some(1.0);
    assert_eq!(*rig.instrument(), made);
    rig.drag_with(egui::PointerButton::Secondary, knob, knob);
    rig.click("Learn a control");
    rig.key(Key::Q);
    rig.wait("the mapping", |rig| !rig.instrument().mappings.is_empty());
    assert_eq!(rig.instrument().mappings[0].to, "macro.value");
    rig.key(Key::Escape);
    assert!(!rig.shows("Scissors"));
    rig.key(Key::F11);
    assert!(rig.shows("Scissors"));
}

#[test]
fn mute_is_shown_and_help_lists_the_keys() {
    let mut rig = Rig::new(PAIR);
    rig.key(Key::M);
    assert!(rig.shows("Muted"));
    rig.click("Mute all");
    assert!(!rig.shows("Muted"));
    rig.key(Key::F1);
    rig.wait_for_text("Ctrl+Shift+S");
    assert!(rig.shows("Middle drag"));
}
