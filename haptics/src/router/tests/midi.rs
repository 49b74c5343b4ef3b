//! MIDI's keys, channels and controllers.

use cymatic_lattice::Macro;
use cymatic_lattice::midi::Interpreter;

use super::*;

#[test]
fn a_midi_controller_has_seven_bits_or_fourteen() {
    let knob = mapping("midi.cc2", "pluck.force", [0.0, 127.0], |_| {});
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob]));
    for (message, expected) in [([0xb3, 2, 100], 100.0), ([0xb3, 34, 64], 100.5)] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
        assert_near(last(&fixture.wait(1), "pluck.force"), expected);
    }
}

#[test]
fn a_button_or_knob_from_cc32_up_is_no_fine_half() {
    let knob = mapping("midi.cc16", "pluck.force", [0.0, 127.0], |_| {});
    let button = Mapping::new("midi.cc48", "pluck");
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob.clone(), button]));
    for message in [[0xb0, 16, 100], [0xb0, 48, 100], [0xb0, 48, 0]] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
    }
    assert!(matches!(
        fixture.wait(1)[..],
        [Event::Set { .. }, Event::Trigger { .. }]
    ));

    // Unmapped: pressed while the knob turns, turned later, and on another channel.
    for (message, time) in [
        ([0xb0, 48, 127], 0.001),
        ([0xb0, 48, 90], 0.5),
        ([0xb1, 48, 90], 0.001),
    ] {
        let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob.clone()]));
        fixture
            .router
            .midi(&fixture.presence, &[0xb0, 16, 100], 0.0);
        fixture.router.start_learning();
        fixture.router.midi(&fixture.presence, &message, time);
        fixture
            .router
            .midi(&fixture.presence, &[message[0], 48, 0], time + 0.1);
        assert_near(last(&fixture.wait(1), "pluck.force"), 100.0);
        assert_eq!(fixture.router.learned().as_deref(), Some("midi.cc48"));
    }
}

#[test]
fn fine_halves_may_come_alone_or_between_those_of_another_knob() {
    let knob = mapping("midi.cc2", "pluck.force", [0.0, 127.0], |_| {});
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob]));
    let mut send = |messages: &[[u8; 2]], time| {
        for &[number, value] in messages {
            fixture
                .router
                .midi(&fixture.presence, &[0xb0, number, value], time);
        }
        last(&fixture.wait(1), "pluck.force")
    };
    assert_near(send(&[[2, 100], [3, 9], [34, 64], [35, 9]], 0.0), 100.5);
    assert_near(send(&[[34, 96]], 5.0), 100.75);
    assert_near(send(&[[2, 99], [34, 127]], 6.0), 99.0 + 127.0 / 128.0);
}

#[test]
fn volume_pan_and_expression_are_left_to_the_interpreter() {
    let mut plain = instrument(Vec::new());
    plain
        .macros
        .extend(["a", "b", "c", "d"].map(|name| Macro::new(name, Vec::new())));
    let mut fixture = Fixture::new(Kind::Midi, &plain);
    let (mut alone, mut expected) = (Interpreter::default(), Vec::new());
    let controllers = [7, 39, 10, 42, 11, 43].map(|number| [0xb2, number, 33]);
    for message in [[0x92, 60, 100]].iter().chain(&controllers) {
        fixture.router.midi(&fixture.presence, message, 0.0);
        alone.receive(message, |event| expected.push(event));
    }
    assert_eq!(fixture.wait(1), expected);
}

#[test]
fn midi_on_a_channel_that_is_not_chosen_neither_plays_nor_moves_anything() {
    let knob = mapping("midi.cc74", "pluck.force", [0.0, 127.0], |_| {});
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![knob]));
    fixture.router.channels = "2-3".parse().unwrap();
    for message in [[0x90, 60, 100], [0xb9, 74, 100], [0x92, 62, 100]] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
    }
    assert!(matches!(
        fixture.wait(1)[..],
        [Event::NoteOn { pitch: 62.0, .. }]
    ));
    assert_eq!(fixture.router.channels_played.to_string(), "3");
}

#[test]
fn midi_keys_play_notes_unless_mapped_and_an_unplugged_keyboard_lets_go() {
    let pad = Mapping::new("midi.note36", "pluck");
    let mut fixture = Fixture::new(Kind::Midi, &instrument(vec![pad]));
    for message in [
        [0x90, 36, 100],
        [0xb0, 64, 127],
        [0x90, 60, 100],
        [0x80, 60, 0],
    ] {
        fixture.router.midi(&fixture.presence, &message, 0.0);
    }
    assert!(matches!(
        fixture.wait(1)[..],
        [
            Event::Trigger { .. },
            Event::Control { value: 1.0, .. },
            Event::NoteOn { pitch: 60.0, .. }
        ]
    ));
    fixture.router.unplug(&fixture.presence);
    assert!(matches!(
        fixture.wait(1)[..],
        [Event::NoteOff { .. }, Event::Control { value: 0.0, .. }]
    ));
}
