//! What is heard when the instrument is played and edited.

use egui::{Event, Key, Modifiers, PointerButton, vec2};

use crate::rig::{PAIR, Rig};

const STRING: &str = "[[body]]\nname = 'wire'\nsize = [60]\npitch = 220\ndecay = 300\ntreble_decay = 0.3\n\
                      [[mic]]\nname = 'ear'\non = 'wire'\nat = [0.4]\n";

#[test]
fn with_no_sound_card_it_says_so_and_a_click_still_plucks() {
    let mut rig = Rig::new(STRING);
    assert!(rig.shows("No sound card"));
    assert_eq!(rig.reading("Scope"), 0.0);
    rig.play_for_pitch(220.0, |rig| rig.touch(0, &[30]));
    rig.wait("the meters", |rig| {
        rig.reading("Left level") > 0.3 && rig.reading("Processor load") > 0.0
    });
    let is_moving = |rig: &Rig| {
        rig.ui
            .state()
            .heights()
            .iter()
            .any(|height| height.abs() > 0.2)
    };
    rig.wait("motion", is_moving);
    rig.click("Stop all sound");
    rig.wait("rest", |rig| rig.reading("Scope") < 1e-4 && !is_moving(rig));
}

#[test]
fn a_body_with_no_mic_says_why_it_is_silent_and_a_new_mic_is_levelled() {
    let mut rig = Rig::new(PAIR);
    rig.touch(1, &[8]);
    assert!(rig.shows("To hear `wire`"));
    rig.click("Place a mic");
    rig.touch(1, &[6]);
    rig.wait_until_built();
    rig.click("Play");
    rig.record();
    rig.touch(1, &[11]);
    rig.wait_for_recorded(0.1);
}

#[test]
fn the_keys_start_within_the_keyboard_and_say_why_they_are_silent() {
    let mut rig = Rig::new(&format!(
        "{STRING}[keyboard]\nlowest = 'G4'\nhighest = 'C6'\nvoices = 1\n"
    ));
    assert!(rig.shows("From C5"));
    rig.key(Key::A);
    assert!(rig.shows("Notes need an exciter"));
    rig.key(Key::Num0);
    rig.touch(0, &[10]);
    rig.key(Key::A);
    assert!(!rig.shows("plays from"));
    rig.key(Key::Z);
    rig.key(Key::A);
    assert!(rig.shows("plays from G4 to C6"));
}

#[test]
fn a_drag_bows_until_it_is_let_go() {
    let mut rig = Rig::new(&STRING.replace("decay = 300", "decay = 0.4"));
    let from = rig.at(0, &[8]);
    rig.button(from, PointerButton::Primary, true);
    rig.send([Event::PointerMoved(from + vec2(90.0, 0.0))]);
    rig.wait_for_sound();
    rig.listen(1.0);
    assert!(
        rig.reading("Scope") > 0.01,
        "a pluck would have died by now"
    );
    rig.button(from, PointerButton::Primary, false);
    rig.wait("silence", |rig| rig.reading("Scope") < 1e-4);
}

#[test]
fn the_keys_play_notes_and_let_go_when_the_window_loses_focus() {
    let pluck = "[[exciter]]\nname = 'pick'\nkind = 'pluck'\non = 'wire'\nat = [0.4]\n[keyboard]\n";
    let mut rig = Rig::new(&format!("{STRING}{pluck}"));
    rig.key(Key::Period);
    rig.key(Key::X);
    rig.play_for_pitch(440.0, |rig| {
        for pressed in [false, true] {
            rig.hold(Modifiers::NONE, Key::H, pressed);
        }
    });
    rig.send([Event::WindowFocused(false)]);
    rig.wait("silence", |rig| rig.reading("Scope") < 1e-4);
}

/// A click is a corner in the wave, which the second difference finds. A cut may add treble, but
/// a restart or a gap would be as sharp as the wave is loud.
#[test]
fn live_edits_add_no_click_and_no_gap() {
    let text = PAIR.replace("pitch", "decay = 300\ntreble_decay = 0.2\npitch");
    let mut rig = Rig::new(&text);

    rig.touch(0, &[8, 6]);
    rig.wait_for_sound();
    rig.listen(0.5);
    rig.record();
    rig.listen(0.3);
    rig.click("Scissors");
    rig.touch(0, &[4, 7]);
    rig.listen(0.05);
    rig.click("Join");
    rig.drag(rig.at(1, &[4]), rig.at(0, &[9, 9]));
    rig.listen(0.05);
    rig.click("Place a mic");
    rig.stroke(0, &[12, 3], &[9, 4]);
    rig.listen(0.05);
    rig.click("sheet");
    rig.enter("Pitch", "A3");
    rig.listen(0.05);
    for _ in 0..4 {
        rig.ctrl(Key::Z);
        rig.listen(0.05);
    }
    assert!(!rig.shows("edited"));
    rig.click("Record");

    let sound = rig.recorded();
    let peak = |samples: &[f32]| {
        samples
            .iter()
            .fold(0.0, |peak: f32, sample| peak.max(sample.abs()))
    };
    // Each 10 ms is measured against the louder of itself and the 10 ms before.
    let (mut sharpest, mut deepest) = (0.0f32, 1.0f32);
    for start in (0..sound.len() - 962).step_by(480) {
        let (before, now) = (&sound[start..][..480], &sound[start + 480..][..482]);
        let corners = Vec::from_iter(now.windows(3).map(|w| w[0] - 2.0 * w[1] + w[2]));
        let level = peak(before).max(peak(now));
        assert!(level > 1e-5, "it rings on");
        sharpest = sharpest.max(peak(&corners) / level);
        deepest = deepest.min(peak(now) / level);
    }
    println!("sharpest corner {sharpest}, deepest dip {deepest}");
    assert!(sharpest < 0.01 && deepest > 0.2);
}

#[test]
fn at_rest_it_needs_no_frame_until_something_happens_outside() {
    use cymatic_ui::headless::Screen;
    let mut rig = Rig::new(&format!("{PAIR}{}", crate::rig::EAR));
    let rest = |rig: &mut Rig| {
        for _ in 0..2 {
            while rig.ui.state_mut().look() {
                rig.listen(0.05);
            }
            rig.listen(0.2);
        }
        assert!(!rig.ui.state_mut().look());
    };
    rest(&mut rig);
    std::fs::write(rig.path("mine.toml"), PAIR).unwrap();
    assert!(rig.ui.state_mut().look(), "the file was edited");
    rest(&mut rig);
    rig.ui.state().live().send(cymatic_lattice::Event::Touch {
        body: cymatic_lattice::Id::of("sheet"),
        cell: 100,
        strength: 1.0,
    });
    while !rig.ui.state_mut().look() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    rig.wait_for_sound();
}

#[test]
fn while_performing_no_shortcut_or_drop_edits_opens_or_closes_anything() {
    let mut rig = Rig::new(PAIR);
    rig.click("sheet");
    rig.enter("Pitch", "250");
    rig.key(Key::F11);
    for key in [Key::Z, Key::N, Key::O, Key::S, Key::Q, Key::D, Key::T] {
        rig.ctrl(key);
    }
    for key in [Key::Delete, Key::F1, Key::Escape, Key::Escape] {
        rig.key(key);
    }
    rig.drop_file("other.toml", PAIR);
    std::fs::write(rig.path("mine.toml"), PAIR.replace("330", "440")).unwrap();
    rig.close();
    rig.listen(0.3);
    assert!(rig.shows("F11 leaves") && !rig.shows("Cancel") && !rig.shows("Reload"));
    assert_eq!(rig.instrument().bodies.len(), 2);
    assert_eq!(rig.value("sheet.pitch"), 250.0);
    rig.key(Key::F11);
    rig.wait_for_text("The file has changed");
}

#[test]
fn a_pick_is_placed_across_two_bodies_dragged_through_them_and_saved() {
    let mut rig = Rig::new(&format!(
        "name = 'Pair'\n{STRING}[[body]]\nname = 'other'\nsize = [60]\npitch = 330\n"
    ));
    rig.key(Key::Equals);
    rig.touch(0, &[12]);
    let (first, second) = (rig.at(0, &[12]), rig.at(1, &[12]));
    let (pos, button, modifiers) = (second, PointerButton::Primary, Modifiers::SHIFT);
    rig.send([true, false].map(|pressed| Event::PointerButton {
        pos,
        button,
        pressed,
        modifiers,
    }));
    let crossed = |rig: &Rig| {
        Vec::from_iter(
            rig.instrument().tools[0]
                .points
                .iter()
                .map(|it| it.on.clone()),
        )
    };
    assert_eq!(crossed(&rig), ["wire", "other"]);
    rig.wait_until_built();

    rig.click("Play");
    rig.record();
    rig.drag(first, first + 5.0 * (second - first));
    rig.wait_for_recorded(0.1);
    rig.wait("the end of its travel", |rig| {
        rig.live_value("pick.position") == 1.0
    });
    assert_eq!(rig.value("pick.position"), 0.0, "playing is no edit");

    rig.click("Remove point 1");
    assert_eq!(crossed(&rig), ["other"]);
    rig.chord(Modifiers::COMMAND, Key::S);
    rig.wait("the file", |rig| rig.read("mine.toml").contains("[[tool]]"));
}
