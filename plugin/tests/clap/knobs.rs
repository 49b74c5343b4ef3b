//! The parameters that a host automates.

use std::ffi::CString;

use clack_extensions::params::PluginParams;
use serde_json::json;

use crate::host::{EFFECT, INSTRUMENT, Part, Track};
use crate::{PURE, assert_pitch, document, lasting, peak, render};

#[test]
fn ids_never_change_and_names_follow_the_instrument() {
    let ids = Vec::from_iter((101..=108).chain(1..=5).chain(201..=216));
    for (id, first) in [
        (INSTRUMENT, "Macro 1: brightness"),
        (EFFECT, "Macro 1: mix"),
    ] {
        let (found, names): (Vec<_>, Vec<_>) = Track::new(id).parameters().into_iter().unzip();
        assert_eq!((&found, &*names[0]), (&ids, first));
        assert_eq!(
            names[7..14],
            [
                "Macro 8",
                "Mix",
                "Gain",
                "Bypass",
                "MPE",
                "Joysticks",
                "Slot 1"
            ]
        );
    }
}

#[test]
fn a_macro_moves_on_its_own_frame_as_in_a_score() {
    let mut track = Track::with(INSTRUMENT, PURE);
    let part = Part::default().press(0, 57, 0.5).turn(2401, 101, 0.125);
    let score = format!(
        "0 on A3 velocity=0.5\n{} set loud.value 0.125",
        2401.0 / 48e3
    );
    let sound = track.bounce(48_000, &part, 9600);
    assert!(sound == render(document(PURE), &score, lasting(0.2, 48_000)));
    assert!(peak(&sound[16_000..]) < 0.3 * peak(&sound[2400..4800]));

    // It stays there through an activation.
    let again = track.bounce(48_000, &Part::default().press(0, 57, 0.5), 9600);
    let score = "0 set loud.value 0.125\n0 on A3 velocity=0.5";
    assert!(again == render(document(PURE), score, lasting(0.2, 48_000)));
}

#[test]
fn a_slot_moves_its_parameter_and_speaks_its_unit() {
    let mut track = Track::with(INSTRUMENT, PURE);
    let slot = json!({ "id": 216, "value": 0.5, "moves": ["keyboard.detune", [-200, 200]] });
    track.change(|state| state["knobs"] = json!([slot]));
    assert_eq!(track.parameters()[28].1, "Slot 16: keyboard.detune");
    let part = Part::default().press(0, 57, 0.5).turn(100, 216, 0.75);
    assert_pitch(&track.bounce(48_000, &part, 24_000), 58.0);

    let (params, plugin) = (
        track.extension::<PluginParams>(),
        track.plugin.plugin_handle(),
    );
    let texts = [
        (216, 0.75, "100 cents"),
        (2, 0.75, "0.0 dB"),
        (2, 0.0, "-inf dB"),
        (3, 1.0, "On"),
        (101, 0.25, "25.0 %"),
    ];
    for (id, value, text) in texts {
        let mut room = [0; 64];
        let shown = params
            .value_to_text(&plugin, id.into(), value, &mut room)
            .unwrap();
        assert_eq!(String::from_utf8_lossy(shown), text);
        let read = params.text_to_value(&plugin, id.into(), &CString::new(text).unwrap());
        assert_eq!(read, Some(value));
    }
}

#[test]
fn of_two_knobs_on_one_parameter_the_last_to_move_holds_in_a_bounce_and_a_project() {
    let input = Vec::from_iter((0..4000).map(|at| 0.2 * (at as f32 * 0.3).sin()));
    let bounce = |track: &mut Track| {
        track.start(48_000);
        track.feed(&Part::default(), &input)
    };
    let after = |turns: &[(u32, f64)]| {
        let (mut track, mut copy) = (Track::new(EFFECT), Track::new(EFFECT));
        track.start(48_000);
        for &(id, value) in turns {
            track.feed(&Part::default().turn(0, id, value), &input[..128]);
        }
        assert!(copy.load(&track.save()));
        let sound = bounce(&mut track);
        assert!(sound == bounce(&mut copy));
        sound
    };
    assert!(after(&[(1, 0.0), (101, 1.0)]) == after(&[(101, 1.0)]));
    assert!(after(&[(101, 1.0), (1, 0.0), (1, 0.35)]) == after(&[]));
}

#[test]
fn bypass_is_exact_and_mix_and_gain_keep_the_latency() {
    let mut track = Track::new(EFFECT);
    let input = Vec::from_iter((0..8000).map(|at| 0.2 * (at as f32 * 0.013).sin()));
    for rate in [48_000, 44_100] {
        let late = 2 * track.start(rate);
        let loud = Vec::from_iter(input.iter().map(|sample| 10.0 * sample));
        let heard = track.feed(&Part::default().turn(0, 3, 1.0), &loud);
        assert!(heard[late..] == loud[..loud.len() - late], "{rate} Hz");

        track.start(rate);
        let half = 0.75 * 0.5f64.powf(0.2);
        let dry = Part::default()
            .turn(0, 3, 0.0)
            .turn(0, 1, 0.0)
            .turn(0, 2, half);
        let heard = track.feed(&dry, &input);
        let errors = heard[late..]
            .iter()
            .zip(&input)
            .map(|(heard, fed)| heard - 0.5 * fed);
        assert!(peak(&Vec::from_iter(errors)[400..]) < 2e-4, "{rate} Hz");
    }
}

#[test]
fn one_instance_at_a_time_has_the_joysticks() {
    let [mut first, mut second] = [(); 2].map(|()| Track::with(INSTRUMENT, PURE));
    let on = Part::default().turn(0, 5, 1.0);
    first.bounce(48_000, &on, 512);
    // A copy of the track does not take them.
    assert!(second.load(&first.save()));
    assert_eq!([first.value(5), second.value(5)], [1.0, 0.0]);
    second.bounce(48_000, &on, 512);
    first.play(&Part::default(), 1);
    assert_eq!([first.value(5), second.value(5)], [0.0, 1.0]);
    assert!(first.recorded.contains(&(5, "0".into())));
}
