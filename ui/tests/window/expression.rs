//! Scalings, modulators, bores and mics in the inspector.

use cymatic_instruments::InstrumentFile;
use cymatic_lattice::{Across, ModulatorKind, Senses};
use egui::{Key, PointerButton, vec2};

use crate::rig::Rig;

const PIPE: &str = r#"
[keyboard]
lowest = "C4"
highest = "E4"

[[body]]
name = "pipe"
pitch = "C4"

[[exciter]]
name = "edge"
kind = "jet"
on = "pipe"
at = [0.15]

[[mic]]
name = "ear"
on = "pipe"
at = [0.9]
"#;

fn choose_for(rig: &mut Rig, slider: &str, action: &str) {
    let at = rig.find(slider);
    rig.drag_with(PointerButton::Secondary, at, at);
    rig.click(action);
}

fn assert_saves(rig: &mut Rig) {
    rig.ctrl(Key::S);
    let path = rig.path("mine.toml");
    assert_eq!(
        InstrumentFile::open(path).unwrap().instrument(),
        rig.instrument()
    );
}

#[test]
fn a_parameter_is_given_a_curve_whose_points_are_dragged_and_typed() {
    let mut rig = Rig::new(PIPE);
    rig.click("pipe");
    choose_for(&mut rig, "Decay", "Scale across the keys");
    let point = rig.find("Point 1");
    rig.drag(point, point + vec2(0.0, -22.5));
    rig.click("Add a point");
    rig.enter("Times 3", "0.25");
    rig.enter("Key 3", "50");
    let scaling = &rig.instrument().scalings[0];
    assert_eq!((&*scaling.to, scaling.across), ("pipe.decay", Across::Keys));
    let [low, middle, high] = scaling.points[..] else {
        panic!("{scaling:?}")
    };
    assert!(
        low[0] == 36.0 && (low[1] - 4.0).abs() < 0.2 && (middle[1] - 2.0).abs() < 0.1,
        "{scaling:?}"
    );
    assert_eq!(high, [96.0, 0.25], "a point cannot pass its neighbour");
    assert_saves(&mut rig);
    rig.click("Remove point 2");
    assert_eq!(rig.instrument().scalings[0].points, [low, high]);
    rig.ctrl(Key::Z);
    assert_eq!(rig.instrument().scalings[0].points.len(), 3);
}

#[test]
fn a_modulator_a_bore_and_a_mic_in_the_air_are_made_in_the_inspector() {
    let mut rig = Rig::new(PIPE);
    rig.click("edge");
    rig.enter("Steadiness", "0.8");
    choose_for(&mut rig, "Pressure", "Add a modulator");
    rig.click("Kind");
    rig.click("drift");
    rig.enter("Wheel", "0.1");
    let modulator = &rig.instrument().modulators[0];
    assert_eq!(
        (modulator.kind, &*modulator.to, modulator.wheel),
        (ModulatorKind::Drift, "edge.pressure", 0.1)
    );

    rig.click("pipe");
    rig.enter("Open end", "2000");
    rig.click("Bore profile");
    rig.enter("Width 2", "0.7");
    assert_eq!(rig.instrument().bodies[0].profile, [[0.0, 1.0], [1.0, 0.7]]);
    rig.click("ear");
    rig.click("Air");
    rig.enter("Low cut", "A2");
    assert_eq!(
        (rig.instrument().mics[0].senses, rig.value("ear.low_cut")),
        (Senses::Air, 110.0)
    );
    assert_eq!(
        [rig.value("pipe.open_end"), rig.value("edge.steadiness")],
        [2000.0, 0.8]
    );
    assert_saves(&mut rig);
}
