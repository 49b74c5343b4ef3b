//! Design by ear, and what keeps a new builder out of traps.

use std::f32::consts::TAU;

use cymatic_audio::Sound;
use cymatic_lattice::{Instrument, Layer, Point, Spot, modes};
use egui::{Key, Shape, vec2};

use crate::hand::folder_with;
use crate::rig::{KEYS, PAIR, Rig};

fn has_mode(instrument: &Instrument, hz: f64) -> bool {
    let modes = modes(instrument, 8).unwrap();
    modes.iter().any(|mode| (mode.hz / hz - 1.0).abs() < 1e-3)
}

fn assert_one_step(rig: &mut Rig, before: &Instrument) {
    rig.ui.run_steps(3);
    let after = rig.instrument().clone();
    rig.ctrl(Key::Z);
    assert_eq!(rig.instrument(), before);
    rig.chord(egui::Modifiers::COMMAND | egui::Modifiers::SHIFT, Key::Z);
    assert_eq!(*rig.instrument(), after);
}

#[test]
fn a_mode_is_dragged_or_typed_to_a_new_pitch_in_one_step() {
    let mut rig = Rig::new(PAIR);
    let before = rig.instrument().clone();
    rig.click("Modes");
    rig.wait_for_text("330.0 Hz");
    let (from, button) = (rig.find("200.0 Hz"), egui::PointerButton::Primary);
    rig.button(from, button, true);
    for (points, hz) in [(-40.0, 186.607), (-100.0, 168.179)] {
        rig.send([egui::Event::PointerMoved(from + vec2(points, 0.0))]);
        rig.wait("the paint", |rig| has_mode(rig.instrument(), hz));
    }
    rig.button(from - vec2(100.0, 0.0), button, false);
    let second = modes(&before, 2).unwrap()[1].hz;
    assert!(has_mode(rig.instrument(), second) && rig.instrument().bodies[1] == before.bodies[1]);
    assert_one_step(&mut rig, &before);

    rig.ctrl(Key::Z);
    rig.wait_for_text("200.0 Hz");
    rig.click("330.0 Hz");
    rig.enter("Move to", "F4");
    rig.wait("the paint", |rig| has_mode(rig.instrument(), 349.228));
    assert!(has_mode(rig.instrument(), 200.0) && !has_mode(rig.instrument(), 330.0));
}

#[test]
fn a_dropped_recording_or_picture_reshapes_the_body_in_one_step() {
    let mut rig = Rig::new(PAIR);
    let before = rig.instrument().clone();
    let ring = |t: f32| {
        [410.0, 650.0, 905.0]
            .iter()
            .map(|hz| 0.2 * (-4.0 * t).exp() * (TAU * hz * t).sin())
            .sum()
    };
    let samples = (0..8000).map(|frame| ring(frame as f32 / 8000.0)).collect();
    let (rate, channels) = (8000, 1);
    Sound {
        rate,
        channels,
        samples,
    }
    .save(rig.path("hit.wav"))
    .unwrap();
    rig.click("Modes");
    rig.drop_path(rig.path("hit.wav"));
    rig.wait_for_text("3 of the 3 strongest");
    assert!(
        [410.0, 650.0, 905.0]
            .iter()
            .all(|&hz| has_mode(rig.instrument(), hz))
    );
    rig.wait_for_sound();
    assert_one_step(&mut rig, &before);

    let fitted = rig.instrument().clone();
    crate::rig::drone(rig.path("drone.wav"));
    rig.drop_path(rig.path("drone.wav"));
    rig.wait_for_text("does not die away");
    rig.drop_file(
        "wedge.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><path d='M0 0H60L0 40Z'/></svg>",
    );
    rig.wait("the cut", |rig| {
        rig.instrument().bodies[0].map(Layer::Outline).is_some()
    });
    assert!(rig.cell(0, &[20, 12]).cut && !rig.shows("does not die away"));
    assert_one_step(&mut rig, &fitted);
}

#[test]
fn ratios_count_from_the_lowest_mode_that_swings() {
    let mud = "[[body]]\nname = 'mud'\nsize = [3]\nmass = 0.01\ntension = 100\ndamping = 10\n";
    let mut rig = Rig::new(&format!("{PAIR}{mud}"));
    assert_eq!(modes(rig.instrument(), 16).unwrap()[0].hz, 0.0);
    rig.click("Modes");
    rig.wait_for_text("330.0 Hz");
    // The ratios are painted beside the rows' labels.
    let painted = |text: &str| {
        let mut shapes = rig.ui.output().shapes.iter();
        shapes.any(|it| matches!(&it.shape, Shape::Text(it) if it.galley.text().contains(text)))
    };
    assert!(painted("× 1.00") && painted("× 1.65"));
    assert!(!painted("× inf") && !painted("× NaN"));
}

#[test]
fn notices_go_once_the_work_has_moved_on() {
    let pass = |rig: &mut Rig, seconds: f64| rig.ui.run_steps((seconds / 0.02) as usize);
    let mut rig = Rig::new(PAIR);
    rig.click("Modes");
    rig.wait_for_text("330.0 Hz");
    rig.drop_file("bad.svg", "no picture");
    rig.wait_for_text("bad.svg");
    rig.click("330.0 Hz");
    rig.enter("Move to", "higher");
    pass(&mut rig, 1.2);
    assert!(rig.shows("bad.svg") && rig.shows("is not a number"));

    // A plain edit takes no time, so the news has not merely run out.
    rig.click("wire");
    rig.ctrl(Key::D);
    assert_eq!(rig.instrument().bodies.len(), 3);
    pass(&mut rig, 0.1);
    assert!(!rig.shows("bad.svg") && !rig.shows("is not a number"));
}

#[test]
fn a_variation_is_heard_and_then_kept_or_rejected() {
    let mut rig = Rig::new(KEYS);
    let before = rig.instrument().clone();
    rig.ctrl(Key::E);
    rig.wait_for_text("Keep variation 4");
    rig.click("Hear variation 1");
    rig.click("Reject variation 1");
    assert!(*rig.instrument() == before && !rig.shows("Keep variation 4"));
    rig.click("Keep variation 2");
    assert!(*rig.instrument() != before && !rig.shows("Keep variation 1"));
    assert_one_step(&mut rig, &before);
}

#[test]
fn parts_land_inside_a_blocks_skin_and_one_that_is_cut_off_is_marked() {
    let mut rig = Rig::new(&format!(
        "{KEYS}[[body]]\nname = 'block'\nsize = [10, 8, 7]\npitch = 196\nposition = [0, 0, -30]\n"
    ));
    rig.wait_for_text("wire");
    rig.click("Join");
    rig.drag(rig.at(0, &[8]), rig.at(1, &[5, 4, 6]));
    let join = &rig.instrument().joins[0];
    assert_eq!(
        (&*join.name, &join.to),
        ("join", &Point::cell("block", &[5, 4, 5]))
    );
    rig.click("Place a mic");
    rig.touch(1, &[2, 2, 6]);
    assert_eq!(
        rig.instrument().mics[1].point.spot,
        Spot::over(&[2, 2, 5], &[10, 8, 7])
    );
    rig.wait_until_built();
    assert_eq!(rig.ui.state().live().report().idle, []);

    rig.click("join");
    rig.enter("To cell 3", "6");
    rig.wait_for_text("join `join`: it ends on a cut or locked cell");
    rig.click("Place a finger");
    rig.touch(0, &[0]);
    assert_eq!(
        rig.instrument().fingers[0].point.spot,
        Spot::over(&[1], &[40])
    );
}

#[test]
fn what_only_the_file_could_set_is_set_in_the_window() {
    let extra = "[[body]]\nname = 'bar'\nsize = [12]\npitch = 400\n\
                 [[contact]]\nfrom = { on = 'wire', cell = [9] }\nto = { on = 'bar', cell = [4] }\n";
    let opened = std::rc::Rc::new(std::cell::Cell::new(0));
    let count = opened.clone();
    let open = move || {
        count.set(count.get() + 1);
        Ok(())
    };
    let mut rig = Rig::with(folder_with(&format!("{KEYS}{extra}")), |it| {
        it.open_stage = Some(Box::new(open))
    });
    let library = rig.find("Search the library");
    rig.enter(
        "About",
        "A long description, which goes on over more than one line of the panel.",
    );
    rig.type_in("Demo", "0 note C4");
    rig.key(Key::Enter);
    rig.send([egui::Event::Text("1 note E4".into())]);
    rig.click("Lowest");
    rig.click("D-1");
    rig.click("Add a macro");
    rig.enter("About", "Turns.");
    rig.click("contact 1");
    rig.click("Fixed barrier");
    rig.click("Name it, so that it can be mapped");
    rig.click("bar");
    rig.click("Earlier");
    for _ in 0..6 {
        rig.ctrl(Key::D);
    }
    let it = rig.instrument();
    assert!(it.about.ends_with("of the panel."), "{}", it.about);
    assert_eq!(it.demo, "0 note C4\n1 note E4");
    assert_eq!(
        (it.keyboard.as_ref().unwrap().lowest, &*it.macros[0].about),
        (2, "Turns.")
    );
    assert_eq!(
        (
            &it.contacts[0].to,
            &*it.contacts[0].name,
            &*it.bodies[0].name
        ),
        (&None, "contact", "bar")
    );
    assert_eq!(rig.find("Search the library"), library);
    rig.click("File");
    rig.click_on("Open the Foley stage");
    assert_eq!(opened.get(), 1);
}
