//! Overlapping notes, pedals, and each channel's volume and pan, as they come from MIDI.

use cymatic_lattice::midi::Interpreter;
use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

/// Both sides of the sound of some MIDI messages, each at its time in seconds.
fn play(instrument: &Instrument, messages: &[(f64, [u8; 3])], seconds: f64) -> Vec<Vec<f64>> {
    let (mut midi, mut events) = (Interpreter::default(), Vec::new());
    for (time, message) in messages {
        midi.receive(message, |event| events.push((*time, event)));
    }
    let mut engine =
        Engine::new(instrument, &with(Options::default(), |it| it.notes = true)).unwrap();
    engine.play(Score::from_iter(events));
    frames(&mut engine, (seconds * RATE) as usize)
}

fn level(sound: &[f64], from: f64, to: f64) -> f64 {
    decibels(rms(&sound[(from * RATE) as usize..(to * RATE) as usize]))
}

fn narrow(mut instrument: Instrument, mode: KeyboardMode) -> Instrument {
    let keyboard = |it: &mut Keyboard| (it.mode, it.lowest, it.highest) = (mode, 57, 64);
    instrument.keyboard = Some(with(Keyboard::default(), keyboard));
    instrument
}

fn struck() -> Instrument {
    let mut instrument = plucked(with(string(220.0), |it| it.damping = Damping::Decay(10.0)));
    instrument.exciters[0].kind = ExciterKind::DEFAULTS[1].clone();
    narrow(instrument, KeyboardMode::Poly)
}

/// It is heard only through a body that every voice shares.
fn on_a_board() -> Instrument {
    let mut instrument = struck();
    let board = Body::new("board", &[12, 9], Tension::Pitch(150.0));
    instrument.bodies.push(with(board, |it| {
        (it.shared, it.damping) = (true, Damping::Decay(0.1))
    }));
    let ends = [Point::at("string", &[0.9]), Point::at("board", &[0.4, 0.4])];
    instrument
        .joins
        .push(Join::new(ends[0].clone(), ends[1].clone(), 100.0));
    instrument.mics[0].point = Point::at("board", &[0.7, 0.6]);
    instrument
}

fn bound() -> Instrument {
    with(narrow(struck(), KeyboardMode::Keys), |it| {
        it.exciters[0].key = Some(60)
    })
}

const ON: [u8; 3] = [0x90, 60, 127];
const OFF: [u8; 3] = [0x80, 60, 0];

#[test]
fn the_second_of_two_overlapping_notes_sounds_to_its_own_end() {
    let blown = |mode| narrow(reed_pipe(0.5), mode);
    for instrument in [
        struck(),
        bound(),
        blown(KeyboardMode::Mono),
        blown(KeyboardMode::Poly),
    ] {
        let sound = &play(
            &instrument,
            &[(0.0, ON), (0.5, ON), (0.51, OFF), (1.0, OFF)],
            1.5,
        )[0];
        assert!(level(sound, 0.9, 1.0) > level(sound, 0.4, 0.5) - 8.0);
        assert!(level(sound, 1.4, 1.5) < level(sound, 0.9, 1.0) - 50.0);
    }
}

#[test]
fn a_soft_blow_leaves_a_loud_note_ringing_under_either_pedal() {
    for pedal in [64, 66] {
        let loud = [(0.0, ON), (0.05, [0xb0, pedal, 127]), (0.1, OFF)];
        let again = [&loud[..], &[(0.5, [0x90, 60, 15]), (0.6, OFF)]].concat();
        let [alone, again] =
            [&loud[..], &again].map(|it| level(&play(&struck(), it, 1.5)[0], 1.0, 1.5));
        assert!((again - alone).abs() < 3.0, "CC{pedal}: {alone}, {again}");
    }
}

#[test]
fn the_pedal_catches_a_dying_note_and_half_a_pedal_damps_it_less() {
    let fall = |pedal: u8| {
        let sound = &play(
            &struck(),
            &[(0.0, ON), (0.2, OFF), (0.23, [0xb0, 64, pedal])],
            0.5,
        )[0];
        level(sound, 0.25, 0.3) - level(sound, 0.35, 0.4)
    };
    // In a tenth of a second the string loses 0.6 dB, and its damper takes 24.
    for (pedal, expected) in [(0, 24.6), (36, 3.6), (127, 0.6)] {
        assert!(
            (fall(pedal) - expected).abs() < 0.5,
            "{pedal}: {}",
            fall(pedal)
        );
    }
    let lifted = [
        (0.0, ON),
        (0.2, OFF),
        (0.23, [0xb0, 64, 127]),
        (0.5, [0xb0, 64, 0]),
    ];
    let sound = &play(&struck(), &lifted, 1.0)[0];
    assert!(level(sound, 0.8, 1.0) < level(sound, 0.4, 0.5) - 60.0);
}

#[test]
fn volume_and_expression_are_smooth_gains_down_to_silence() {
    for instrument in [
        struck(),
        on_a_board(),
        bound(),
        narrow(bowed_string(0.1), KeyboardMode::Mono),
    ] {
        let plain = &play(&instrument, &[(0.0, ON)], 1.0)[0];
        for (control, value, expected) in [(7, 50, -12.04), (11, 32, -23.95), (7, 127, 4.15)] {
            let moved = &play(
                &instrument,
                &[(0.0, ON), (0.3, [0xb0, control, value])],
                1.0,
            )[0];
            assert!((level(moved, 0.6, 1.0) - level(plain, 0.6, 1.0) - expected).abs() < 0.1);
            let gain = 10.0_f64.powf(expected / 20.0).max(1.0);
            assert!(roughness(&moved[14_000..]) < 1.2 * gain * roughness(&plain[14_000..]));
        }
        assert_eq!(
            peak(&play(&instrument, &[(0.0, [0xb0, 7, 0]), (0.1, ON)], 0.3)[0]),
            0.0
        );
        let faded = &play(&instrument, &[(0.0, ON), (0.2, [0xb0, 11, 0])], 1.0)[0];
        assert!(level(faded, 0.8, 1.0) < -120.0);
        assert_eq!(
            &play(&instrument, &[(0.0, ON), (0.2, [0xb1, 7, 0])], 1.0)[0],
            plain
        );
    }
}

#[test]
fn two_channels_pan_apart_even_through_a_shared_body() {
    for instrument in [struck(), on_a_board()] {
        let messages = [
            (0.0, [0xb0, 10, 0]),
            (0.0, [0xb1, 10, 127]),
            (0.0, ON),
            (0.0, [0x91, 63, 127]),
        ];
        let sides = play(&instrument, &messages, 0.6);
        let centre = &play(&instrument, &[(0.0, ON)], 0.6)[0];
        let heard = |sound: &[f64], key| {
            decibels(
                Spectrum::of(&sound[9600..])
                    .partial(pitch::to_hz(key), 0.01)
                    .1,
            )
        };
        assert!((heard(&sides[0], 60.0) - heard(centre, 60.0) - 3.01).abs() < 0.1);
        assert!(heard(&sides[1], 60.0) < heard(&sides[0], 60.0) - 60.0);
        assert!(heard(&sides[0], 63.0) < heard(&sides[1], 63.0) - 60.0);
    }
}

#[test]
fn a_score_that_fades_out_does_not_silence_the_next() {
    let mut engine = Engine::new(&struck(), &Options::default()).unwrap();
    let (channel, control) = (0, Control::Volume);
    engine.play(Score::from_iter([(
        0.0,
        Event::Control {
            channel,
            control,
            value: 0.0,
        },
    )]));
    listen(&mut engine, 0.1);
    engine.play(Score::from_iter([(0.0, press(60, 1.0))]));
    assert!(peak(&listen(&mut engine, 0.1)) > 0.1);
}

#[test]
fn an_event_gets_through_behind_any_number_of_scores() {
    let mut engine = Engine::new(&struck(), &Options::default()).unwrap();
    let sender = engine.connect().sender;
    for scores in [32, 4000, 4000] {
        assert!((0..scores).all(|_| sender.play(Score::from_iter([(9.0, Event::Silence)]))));
        sender.send(press(60, 1.0));
        assert!(peak(&listen(&mut engine, 0.05)) > 0.05, "{scores}");
        sender.send(Event::Silence);
        listen(&mut engine, 0.5);
    }
}
