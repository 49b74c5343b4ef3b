use std::collections::HashSet;

use super::*;

/// Each event in short: `+60` on with its pitch, `-60` off, `60~1` bend, `60!1` pressure.
fn hear(midi: &mut Interpreter, messages: &[&[u8]]) -> String {
    let mut words = Vec::new();
    for message in messages {
        midi.receive(message, |event| {
            words.push(match event {
                Event::NoteOn { pitch, .. } => format!("+{pitch}"),
                Event::NoteOff { note } => format!("-{}", note.key),
                Event::Bend { note, semitones } => format!("{}~{semitones}", note.key),
                Event::Pressure { note, amount } => format!("{}!{amount}", note.key),
                Event::Control { .. } => return,
                other => format!("{other:?}"),
            })
        });
    }
    words.join(" ")
}

#[test]
fn pedals_hold_notes_until_they_lift() {
    let midi = &mut Interpreter::default();
    assert_eq!(
        hear(midi, &[&[0xb0, 64, 127], &[0x90, 60, 99], &[0x90, 60, 0]]),
        "+60"
    );
    assert_eq!(hear(midi, &[&[0x90, 62, 99], &[0xb0, 64, 0]]), "+62 -60");
    assert_eq!(
        hear(midi, &[&[0xb0, 66, 127], &[0x90, 64, 99], &[0xb0, 123, 0]]),
        "+64 -64"
    );
    assert_eq!(hear(midi, &[&[0xb0, 66, 0]]), "-62");
}

#[test]
fn a_key_is_held_until_the_last_of_its_overlapping_notes_ends() {
    let midi = &mut Interpreter::default();
    let (on, off) = (&[0x90, 60, 99][..], &[0x80, 60, 0][..]);
    assert_eq!(hear(midi, &[on, on, off, on, off]), "+60 +60 +60");
    assert_eq!(hear(midi, &[off]), "-60");
    assert_eq!(hear(midi, &[off, on, off]), "+60 -60");
    assert_eq!(
        hear(midi, &[on, on, &[0xb0, 123, 0], on, off]),
        "+60 +60 -60 +60 -60"
    );
}

/// Each control that some messages move: its channel, and its value.
fn moved(midi: &mut Interpreter, messages: &[&[u8]]) -> Vec<(u8, Control, f32)> {
    let mut all = Vec::new();
    for message in messages {
        midi.receive(message, |event| {
            if let Event::Control {
                channel,
                control,
                value,
            } = event
            {
                all.push((channel, control, value));
            }
        });
    }
    all
}

#[test]
fn faders_and_pedals_reach_their_channel_and_a_reset_puts_them_back() {
    use Control::*;
    let midi = &mut Interpreter::default();
    assert_eq!(
        moved(
            midi,
            &[
                &[0xb2, 7, 100],
                &[0xb2, 10, 64],
                &[0xb2, 11, 127],
                &[0xb2, 74, 64]
            ]
        ),
        []
    );
    assert_eq!(
        moved(
            midi,
            &[
                &[0xb2, 7, 50],
                &[0xb2, 11, 0],
                &[0xb2, 10, 0],
                &[0xb2, 64, 36],
                &[0xb2, 64, 64]
            ]
        ),
        [
            (2, Volume, 0.25),
            (2, Volume, 0.0),
            (2, Pan, -1.0),
            (2, Pedal, 0.5),
            (2, Pedal, 1.0)
        ]
    );
    assert_eq!(
        moved(midi, &[&[0xb2, 121, 0]]),
        [(2, Volume, 0.25), (2, Pedal, 0.0)]
    );
    assert_eq!(moved(midi, &[&[0xff]]), [(2, Volume, 1.0), (2, Pan, 0.0)]);

    hear(midi, &[&[0xb0, 101, 0], &[0xb0, 100, 6], &[0xb0, 6, 2]]);
    assert_eq!(
        moved(midi, &[&[0xb0, 67, 127]]),
        [0, 1, 2].map(|channel| (channel, SoftPedal, 1.0))
    );
    assert_eq!(moved(midi, &[&[0xb1, 74, 127]]), [(1, Timbre, 1.0)]);
}

#[test]
fn panic_silences_a_channel_through_its_pedal_and_spares_the_others() {
    let midi = &mut Interpreter::default();
    hear(midi, &[&[0xb0, 64, 127], &[0x90, 60, 99], &[0x91, 62, 99]]);
    assert_eq!(hear(midi, &[&[0xb0, 120, 0]]), "-60");
    assert_eq!(hear(midi, &[&[0xb1, 120, 0]]), "-62 Silence");
}

#[test]
fn the_wheel_follows_its_range_and_a_note_starts_where_the_wheel_is() {
    let midi = &mut Interpreter::default();
    assert_eq!(
        hear(midi, &[&[0xe0, 0, 96], &[0x90, 60, 99], &[0xe0, 0, 64]]),
        "+61 60~-1"
    );
    hear(
        midi,
        &[
            &[0xb0, 101, 0],
            &[0xb0, 100, 0],
            &[0xb0, 6, 12],
            &[0xb0, 38, 50],
        ],
    );
    hear(midi, &[&[0xb0, 99, 1], &[0xb0, 6, 90]]);
    assert_eq!(hear(midi, &[&[0x80, 60, 0], &[0xe0, 0, 0]]), "-60 60~-13.5");
}

#[test]
fn a_zone_gives_each_note_its_own_bend_and_pressure() {
    let midi = &mut Interpreter::default();
    hear(midi, &[&[0xb0, 101, 0], &[0xb0, 100, 6], &[0xb0, 6, 15]]);
    assert_eq!(
        hear(midi, &[&[0x91, 60, 99], &[0xd2, 127], &[0x92, 64, 99]]),
        "+60 +64 64!1"
    );
    assert_eq!(hear(midi, &[&[0xe1, 0, 80]]), "60~12");
    assert_eq!(
        hear(midi, &[&[0xb0, 64, 127], &[0x81, 60, 0], &[0xe1, 0, 64]]),
        ""
    );
    assert_eq!(hear(midi, &[&[0xe0, 0, 96]]), "60~13 64~1");
    assert_eq!(hear(midi, &[&[0xb0, 64, 0], &[0xa2, 64, 0]]), "-60 64!0");
}

#[test]
fn keys_follow_the_table_and_tuning_messages() {
    let tuning = Tuning::from_fn(|key| (key != 61).then(|| f64::from(key) / 2.0));
    let midi = &mut Interpreter::new(tuning);
    assert_eq!(
        hear(midi, &[&[0x90, 60, 99], &[0x90, 61, 99], &[0x80, 61, 0]]),
        "+30"
    );
    assert_eq!(
        hear(midi, &[&[0xf0, 0x7f, 0, 8, 2, 0, 1, 60, 31, 64, 0, 0xf7]]),
        "60~1.5"
    );
    assert_eq!(hear(midi, &[&[0xff], &[0x90, 60, 99]]), "-60 +30");
}

#[test]
fn any_bytes_leave_no_note_stuck_and_allocate_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut midi, mut on) = (Interpreter::default(), HashSet::with_capacity(4096));
    let mut track = |event| match event {
        Event::NoteOn { note, pitch, .. } => {
            assert!(pitch.is_finite());
            on.insert(note);
        }
        Event::NoteOff { note } => assert!(on.remove(&note)),
        _ => {}
    };
    let numbers = [
        0, 0, 1, 2, 6, 6, 8, 9, 15, 38, 64, 66, 100, 101, 120, 121, 123, 127, 200,
    ];
    for _ in 0..100_000 {
        let mut message = [0; 32].map(|_| numbers[random.usize(..numbers.len())]);
        message[0] = random.u8(0x80..=0xf0);
        let length = if random.u8(..8) == 0 {
            random.usize(..32)
        } else {
            3
        };
        assert_no_alloc::assert_no_alloc(|| midi.receive(&message[..length], &mut track));
    }
    midi.reset(&mut track);
    assert!(on.is_empty());
}
