//! Notes, their expressions, MPE, MIDI controllers and tempo.

use clack_host::events::event_types::NoteExpressionType::{self, *};
use clack_host::events::event_types::{
    NoteChokeEvent, NoteExpressionEvent, TransportEvent, TransportFlags,
};
use clack_host::events::{EventFlags, EventHeader};

use crate::host::{INSTRUMENT, Part, Track, by_id, side};
use crate::{HISSING, PURE, assert_pitch, document, lasting, peak, pitch, render};

fn express(part: Part, id: u16, kind: NoteExpressionType, value: f64) -> Part {
    part.with(0, move |time| {
        NoteExpressionEvent::new(time, by_id(id), kind, value)
    })
}

fn chord() -> Part {
    Part::default().press(0, 57, 0.5).press(0, 64, 0.5)
}

#[test]
fn expressions_move_one_note_of_a_chord_on_one_channel() {
    let mut track = Track::with(INSTRUMENT, PURE);
    let apart = express(express(chord(), 57, Pan, 0.0), 64, Pan, 1.0);
    let bent = express(apart, 64, Tuning, -1.5);
    let sound = track.bounce(48_000, &bent, 24_000);
    let [left, right] = [0, 1].map(|index| side(&sound[24_000..], index));
    assert!((pitch(&left) - 57.0).abs() < 0.02 && (pitch(&right) - 62.5).abs() < 0.02);

    // The channel's wheel adds a semitone to both.
    let softer = express(bent, 57, Volume, 0.25).midi(0, [0xe0, 0, 96]);
    let sound = track.bounce(48_000, &softer, 24_000);
    let [soft, bent] = [0, 1].map(|index| side(&sound[24_000..], index));
    assert!((pitch(&soft) - 58.0).abs() < 0.02 && (pitch(&bent) - 63.5).abs() < 0.02);
    assert!((peak(&soft) / peak(&left) - 0.25).abs() < 0.03);

    let choked = chord().with(1000, |time| NoteChokeEvent::new(time, by_id(57)));
    assert_pitch(&track.bounce(48_000, &choked, 24_000), 64.0);
}

#[test]
fn pressure_brightness_and_vibrato_reach_the_modulators_of_their_own_note() {
    let steady = r#"modulator = [{ name = "m", kind = "steady", to = "keyboard.detune", pressure = 100, timbre = 200, wheel = 300 }]"#;
    let mut track = Track::with(INSTRUMENT, &format!("{PURE}{steady}"));
    for (kind, semitones) in [(Pressure, 1.0), (Brightness, 2.0), (Vibrato, 3.0)] {
        for (heard, silenced, expected) in [(57, 64, 57.0 + semitones), (64, 57, 64.0)] {
            let part = express(express(chord(), 57, kind, 1.0), silenced, Expression, 0.0);
            let sound = track.bounce(48_000, &express(part, heard, Expression, 1.0), 24_000);
            assert_pitch(&sound, expected);
        }
    }
}

#[test]
fn mpe_is_set_up_by_its_message_or_by_the_switch() {
    let mut track = Track::with(INSTRUMENT, PURE);
    let finger = |part: Part| part.midi(1, [0xe3, 0, 72]).midi(1, [0x93, 57, 100]);
    assert_pitch(
        &track.bounce(48_000, &finger(Part::default()), 24_000),
        57.25,
    );
    let zone = [[0xb0, 101, 0], [0xb0, 100, 6], [0xb0, 6, 15]];
    let zone = zone
        .into_iter()
        .fold(Part::default(), |part, it| part.midi(0, it));
    assert_pitch(&track.bounce(48_000, &finger(zone), 24_000), 63.0);
    assert_pitch(
        &track.bounce(48_000, &finger(Part::default().turn(0, 4, 1.0)), 24_000),
        63.0,
    );
}

#[test]
fn the_pedal_holds_a_hosts_note_as_it_does_a_midi_one() {
    let mut track = Track::with(INSTRUMENT, HISSING);
    let pedalled = || {
        Part::default()
            .midi(5, [0xb0, 64, 127])
            .midi(9000, [0xb0, 64, 0])
    };
    let own = pedalled().press(0, 57, 1.0).lift(2000, 57);
    let midi = pedalled()
        .midi(0, [0x90, 57, 127])
        .midi(2000, [0x80, 57, 0]);
    let sound = track.bounce(48_000, &own, 48_000);
    assert!(sound == track.bounce(48_000, &midi, 48_000));
    assert!(peak(&sound[90_000..]) < 0.05 * peak(&sound[14_000..18_000]));
}

#[test]
fn a_flood_of_notes_on_every_key_and_channel_leaves_none_hanging() {
    let (mut track, mut part) = (Track::with(INSTRUMENT, HISSING), Part::default());
    for index in 0..600 {
        let note = clack_host::prelude::Pckn::new(0u16, index % 16, 45 + index % 23, index);
        let press = move |time| clack_host::events::event_types::NoteOnEvent::new(time, note, 1.0);
        part = part.with(usize::from(index / 50), press).lift(2000, index);
    }
    let sound = track.bounce(48_000, &part, 96_000);
    assert!(peak(&sound[180_000..]) < 1e-3 * peak(&sound));
}

#[test]
fn a_mapped_controller_moves_its_parameter() {
    let mapping = r#"mapping = [{ from = "midi.cc7", to = "keyboard.detune", range = [0, 100] }]"#;
    let mut track = Track::with(INSTRUMENT, &format!("{PURE}{mapping}"));
    let part = Part::default().midi(0, [0xb0, 7, 127]).press(0, 57, 0.5);
    assert_pitch(&track.bounce(48_000, &part, 24_000), 58.0);
}

#[test]
fn a_vibrato_follows_the_hosts_tempo_as_it_does_a_scores() {
    let vibrato = r#"modulator = [{ name = "m", kind = "vibrato", to = "keyboard.detune", depth = 50, beats = 0.5 }]"#;
    let text = format!("{PURE}{vibrato}");
    let transport = |time| TransportEvent {
        header: EventHeader::new_core(time, EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO,
        tempo: 93.0,
        // SAFETY: it is plain numbers.
        ..unsafe { std::mem::zeroed() }
    };
    let (mut track, note) = (Track::with(INSTRUMENT, &text), || {
        Part::default().press(0, 57, 0.5)
    });
    let sound = track.bounce(48_000, &note().with(0, transport), 24_000);
    let score = "0 tempo 93\n0 on A3 velocity=0.5";
    assert!(sound == render(document(&text), score, lasting(0.5, 48_000)));
    assert!(sound != track.bounce(48_000, &note(), 24_000));
}
