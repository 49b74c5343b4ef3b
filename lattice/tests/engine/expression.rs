//! Scalings, modulators, and what a keyboard makes of the player's touch.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

fn keyed(instrument: Instrument, change: impl FnOnce(&mut Keyboard)) -> Instrument {
    with(instrument, |it| {
        it.keyboard = Some(with(Keyboard::default(), change))
    })
}

fn scaled(mut instrument: Instrument, to: &str, across: Across, points: &[[f64; 2]]) -> Instrument {
    let scaling = Scaling::new(to, across, Operation::Times);
    instrument
        .scalings
        .push(with(scaling, |it| it.points = points.into()));
    instrument
}

fn modulated(kind: ModulatorKind, to: &str, change: impl FnOnce(&mut Modulator)) -> Instrument {
    // Only the fundamental rings on.
    let pure = with(string(440.0), |it| {
        (it.damping, it.treble_decay) = (Damping::Decay(60.0), Some(0.1))
    });
    let mut instrument = keyed(plucked(pure), |it| (it.lowest, it.highest) = (69, 72));
    instrument
        .modulators
        .push(with(Modulator::new("mover", kind, to), change));
    instrument
}

fn played(instrument: &Instrument, events: &[Event], seconds: f64) -> Vec<f64> {
    let mut engine = Engine::new(instrument, &raw()).unwrap();
    events.iter().for_each(|&event| engine.send(event));
    listen(&mut engine, seconds)
}

fn control(control: Control, value: f32) -> Event {
    Event::Control {
        channel: 0,
        control,
        value,
    }
}

/// The cents from A4 in each 25 ms.
fn track(sound: &[f64]) -> Vec<f64> {
    sound
        .chunks_exact(1200)
        .map(|part| Spectrum::of(part).cents_from(440.0))
        .collect()
}

#[test]
fn a_parameter_follows_its_curves_and_its_own_knob() {
    let instrument = keyed(plucked(string(220.0)), |_| {});
    let instrument = scaled(
        instrument,
        "string.decay",
        Across::Keys,
        &[[48.0, 2.0], [72.0, 0.5]],
    );
    let instrument = scaled(
        instrument,
        "string.decay",
        Across::Velocity,
        &[[0.0, 0.25], [1.0, 1.0]],
    );
    for (key, velocity, knob, expected) in [
        (40, 1.0, 3.0, 6.0),
        (54, 1.0, 3.0, 4.243),
        (90, 0.5, 3.0, 0.75),
        (60, 1.0, 1.0, 1.0),
    ] {
        let sound = played(
            &instrument,
            &[set("string.decay", knob), press(key, velocity)],
            0.6,
        );
        let decay = decay_time(&sound, pitch::to_hz(key.into()));
        assert!((decay / expected - 1.0).abs() < 0.02, "key {key}: {decay}");
    }
}

/// B, from the fundamental and one partial near where it should be.
fn inharmonicity(sound: &[f64], hz: f64, n: f64, about: f64) -> f64 {
    let spectrum = Spectrum::of(sound);
    let guess = n * hz * ((1.0 + about * n * n) / (1.0 + about)).sqrt();
    let squared = (spectrum.partial(guess, 0.02).0 / spectrum.partial(hz, 0.02).0 / n).powi(2);
    (squared - 1.0) / (n * n - squared)
}

#[test]
fn structure_follows_key_and_velocity_and_stays_in_tune() {
    let mut instrument = keyed(
        plucked(with(string(220.0), |it| it.inharmonicity = 3e-4)),
        |_| {},
    );
    instrument.mics[0] = speed_mic("mic", Point::at("string", &[0.95]));
    instrument.exciters[0].point = Point::at("string", &[0.07]);
    let instrument = scaled(
        instrument,
        "string.inharmonicity",
        Across::Keys,
        &[[33.0, 1.0 / 3.0], [84.0, 10.0]],
    );
    let instrument = scaled(
        instrument,
        "string.inharmonicity",
        Across::Velocity,
        &[[0.0, 3.0], [1.0, 1.0]],
    );
    let instrument = scaled(
        instrument,
        "string.mass",
        Across::Keys,
        &[[33.0, 5.0], [84.0, 0.5]],
    );
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    for (key, velocity) in (33..=84).map(|key| (key, 1.0)).chain([(50, 0.01)]) {
        engine.send(Event::Silence);
        listen(&mut engine, 0.03);
        engine.send(press(key, velocity));
        let hz = pitch::to_hz(key.into());
        let sound = listen(&mut engine, 40.0 / hz);
        let expected = 1e-4
            * 30.0_f64.powf(f64::from(key - 33) / 51.0)
            * if velocity < 1.0 { 3.0 } else { 1.0 };
        let heard = inharmonicity(&sound, hz, 6.0, expected);
        assert!(
            (heard / expected - 1.0).abs() < 0.15,
            "key {key}: {heard}, not {expected}"
        );
        assert!(Spectrum::of(&sound).cents_from(hz).abs() < 1.0, "key {key}");
    }
}

#[test]
fn a_vibrato_waits_for_its_delay_but_the_wheel_does_not() {
    let instrument = modulated(ModulatorKind::Vibrato, "keyboard.detune", |it| {
        (it.depth, it.wheel, it.rate, it.delay) = (30.0, 20.0, 2.5, 0.4);
    });
    for wheel in [0.0, 1.0] {
        let cents = track(&played(
            &instrument,
            &[control(Control::Wheel, wheel), press(69, 1.0)],
            1.2,
        ));
        for (index, cents) in cents.iter().enumerate().skip(4) {
            let time = (index as f64 + 0.5) * 0.025;
            let depth = 20.0 * f64::from(wheel) + if time > 0.4 { 30.0 } else { 0.0 };
            let expected = depth * (std::f64::consts::TAU * 2.5 * time).sin();
            assert!(
                (cents - expected).abs() < 1.5,
                "{time} s: {cents}, not {expected}"
            );
        }
    }
}

#[test]
fn a_vibrato_with_beats_follows_the_tempo() {
    let instrument = modulated(ModulatorKind::Vibrato, "keyboard.detune", |it| {
        (it.depth, it.beats) = (30.0, 0.75);
    });
    for (told, tempo) in [(90.0, 90.0), (f64::NAN, 120.0)] {
        let sound = played(&instrument, &[Event::Tempo(told), press(69, 1.0)], 1.2);
        for (index, cents) in track(&sound).iter().enumerate().skip(4) {
            let beat = (index as f64 + 0.5) * 0.025 * tempo / 60.0;
            let expected = 30.0 * (std::f64::consts::TAU * beat / 0.75).sin();
            assert!((cents - expected).abs() < 1.5, "beat {beat}: {cents}");
        }
    }
}

#[test]
fn an_envelope_rises_settles_and_lets_go() {
    let mut instrument = modulated(ModulatorKind::Envelope, "keyboard.detune", |it| {
        (it.depth, it.attack, it.decay, it.sustain, it.release) = (60.0, 0.4, 0.2, 0.5, 0.1);
    });
    instrument
        .apply(Edit::Set {
            address: "keyboard.release".into(),
            value: 100.0,
        })
        .unwrap();
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    engine.play(Score::from_iter([
        (0.0, press(69, 1.0)),
        (0.8, Event::NoteOff { note: note(69) }),
    ]));
    let cents = track(&listen(&mut engine, 1.1));
    for (index, expected) in [(7, 28.1), (14, 54.4), (30, 30.0), (42, 0.0)] {
        assert!((cents[index] - expected).abs() < 1.0, "{cents:?}");
    }
}

#[test]
fn notes_vary_and_drift_within_their_depth_and_alike_for_one_seed() {
    for kind in [ModulatorKind::Variation, ModulatorKind::Drift] {
        let instrument = modulated(kind, "keyboard.detune", |it| it.depth = 20.0);
        let notes = || {
            let mut engine = Engine::new(&instrument, &raw()).unwrap();
            let score = (0..12).flat_map(|n| {
                [(0.0, press(69, 1.0)), (0.45, Event::Silence)]
                    .map(|(time, event)| (time + 0.5 * f64::from(n), event))
            });
            engine.play(score.collect());
            Vec::from_iter((0..12).map(|_| track(&listen(&mut engine, 0.5)[4800..19_200])))
        };
        let range = |cents: &[f64]| {
            cents.iter().fold(f64::MIN, |a, &b| a.max(b))
                - cents.iter().fold(f64::MAX, |a, &b| a.min(b))
        };
        let all = notes();
        assert!(all == notes() && peak(&all.concat()) < 20.5 && range(&all.concat()) > 20.0);
        assert_eq!(
            all.iter().any(|note| range(note) > 2.0),
            kind == ModulatorKind::Drift
        );
    }
}

#[test]
fn each_control_adds_its_depth_for_its_own_channel_alone() {
    let instrument = modulated(ModulatorKind::Steady, "mic.gain", |it| {
        (it.wheel, it.pressure, it.timbre, it.pedal, it.soft_pedal) = (1.0, 2.0, 4.0, 8.0, -16.0);
    });
    let level = |event| decibels(rms(&played(&instrument, &[press(69, 1.0), event], 0.2)));
    let plain = level(Event::Control {
        channel: 1,
        control: Control::Wheel,
        value: 1.0,
    });
    for (event, expected) in [
        (control(Control::Wheel, 1.0), 1.0),
        (
            Event::Pressure {
                note: note(69),
                amount: 0.5,
            },
            1.0,
        ),
        (control(Control::Timbre, -1.0), -4.0),
        (control(Control::Pedal, 1.0), 8.0),
        (control(Control::SoftPedal, 0.5), -8.0),
    ] {
        assert!((level(event) - plain - expected).abs() < 0.01, "{event:?}");
    }
}

#[test]
fn a_vibrato_goes_on_unbroken_through_an_edit_and_in_any_block_size() {
    let instrument = modulated(ModulatorKind::Vibrato, "keyboard.detune", |it| {
        it.depth = 40.0
    });
    let whole = played(&instrument, &[press(69, 1.0)], 0.6);
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    let mut editor = engine.connect().editor;
    engine.send(press(69, 1.0));
    let before = Vec::from_iter((0..400).flat_map(|_| frames(&mut engine, 37).swap_remove(0)));
    assert!(before == whole[..before.len()]);
    editor
        .update(&with(instrument, |it| it.name = "Edited".into()))
        .unwrap();
    let after = listen(&mut engine, 0.25);
    assert!(error(&after, &whole[before.len()..][..after.len()]) < -50.0);
}

#[test]
fn what_is_the_same_for_every_note_cannot_be_shaped() {
    let mut instrument = keyed(plucked(string(220.0)), |_| {});
    instrument.bodies.push(with(
        Body::new("board", &[9, 7], Tension::Pitch(200.0)),
        |it| it.shared = true,
    ));
    let cause = |part| instrument.clone().apply(Edit::Add(part)).unwrap_err().cause;
    let scaling = |to| Scaling::new(to, Across::Keys, Operation::Times);
    assert!(cause(Part::Scaling(scaling("board.decay"))).contains("shared body"));
    assert!(cause(Part::Scaling(scaling("string.decoy"))).contains("no parameter"));
    assert!(
        cause(Part::Scaling(with(scaling("string.decay"), |it| it
            .points
            .reverse())))
        .contains("must rise")
    );
    assert!(
        cause(Part::Modulator(Modulator::new(
            "m",
            ModulatorKind::Drift,
            "string.stiffness"
        )))
        .contains("while playing")
    );

    let mut instrument = scaled(
        modulated(ModulatorKind::Drift, "pluck.force", |_| {}),
        "mover.rate",
        Across::Keys,
        &[[60.0, 2.0]],
    );
    let bare = with(instrument.clone(), |it| {
        (it.exciters, it.keyboard) = (Vec::new(), None)
    });
    let remarks = Engine::new(&bare, &raw()).unwrap().report().remarks.clone();
    assert!(
        remarks.iter().any(|it| it.contains("does nothing")) && bare.check_expression().is_err(),
        "{remarks:?}"
    );
    let renamed = with(instrument.exciters[0].clone(), |it| it.name = "nail".into());
    instrument
        .apply(Edit::Replace(Place::Exciter(0), Part::Exciter(renamed)))
        .unwrap();
    assert_eq!(instrument.modulators[0].to, "nail.force");
    instrument.apply(Edit::Remove(Place::Exciter(0))).unwrap();
    assert!(instrument.modulators.is_empty() && instrument.scalings.is_empty());
}

fn phrased() -> Engine {
    let mut instrument = keyed(bowed_string(0.1), |it| {
        (it.mode, it.lowest, it.highest) = (KeyboardMode::Mono, 43, 88);
        (it.even, it.phrasing, it.intonation) = (true, true, 0.06);
    });
    instrument.mics.remove(0);
    instrument.exciters[0].set_number("steadiness", 1.0);
    Engine::new(&instrument, &Options::default()).unwrap()
}

/// The last third of a second after an event.
fn settled(engine: &mut Engine, event: Event) -> Vec<f64> {
    engine.send(event);
    listen(engine, 0.9).split_off(28_800)
}

#[test]
fn slurs_of_any_width_are_in_tune_and_take_their_velocity_and_bends_keep_their_loudness() {
    let engine = &mut phrased();
    let loud = decibels(rms(&settled(engine, press(60, 1.0))));
    for semitones in [-7.0, 7.0, 0.0] {
        let bent = decibels(rms(&settled(
            engine,
            Event::Bend {
                note: note(60),
                semitones,
            },
        )));
        assert!((bent - loud).abs() < 1.5, "{semitones}: {}", bent - loud);
    }
    for (key, velocity) in [(62, 0.3), (50, 1.0), (72, 0.3), (88, 1.0), (43, 0.3)] {
        let sound = settled(engine, press(key, velocity));
        assert!(
            Spectrum::of(&sound)
                .cents_from(pitch::to_hz(key.into()))
                .abs()
                < 2.0,
            "key {key}"
        );
        let softer = if velocity < 1.0 { -11.3 } else { 0.0 };
        assert!(
            (decibels(rms(&sound)) - loud - softer).abs() < 4.0,
            "key {key}: {}",
            decibels(rms(&sound)) - loud
        );
    }
    let back = settled(engine, Event::NoteOff { note: note(43) });
    assert!(Spectrum::of(&back).cents_from(pitch::to_hz(88.0)).abs() < 2.0);
}

#[test]
fn breath_runs_from_silence_to_full() {
    let engine = &mut phrased();
    engine.send(control(Control::Breath, 0.0));
    assert!(peak(&settled(engine, press(60, 0.5))) < 1e-5);
    let levels = [0.1, 0.5, 1.0]
        .map(|breath| decibels(rms(&settled(engine, control(Control::Breath, breath)))));
    let full = decibels(rms(&settled(&mut phrased(), press(60, 1.0))));
    assert!(
        levels[0] < full - 24.0 && levels[1] < full - 6.0 && (levels[2] - full).abs() < 1.0,
        "{levels:?}, {full}"
    );
}

#[test]
fn a_pitch_that_is_shaken_hard_still_dies_away() {
    let shakes = [
        ("keyboard.detune", 100.0, 30.0),
        ("keyboard.detune", 200.0, 12.0),
        ("keyboard.detune", 600.0, 8.0),
        ("keyboard.detune", 30.0, 40.0),
        ("string.mass", 1.0, 6.0),
    ];
    let kinds = |it| [(it, 3.0, false), (it, 30.0, false), (it, 30.0, true)];
    for ((to, depth, rate), decay, is_joined) in shakes.into_iter().flat_map(kinds) {
        let body = with(string(220.0), |it| it.damping = Damping::Decay(decay));
        let mut instrument = keyed(plucked(body.clone()), |it| {
            (it.lowest, it.highest) = (57, 64)
        });
        if is_joined {
            instrument.bodies.push(with(body, |it| {
                (it.name, it.tension) = ("other".into(), Tension::Pitch(277.0))
            }));
            let [from, to] = ["string", "other"].map(|on| Point::at(on, &[0.4]));
            instrument.joins.push(Join::new(from, to, 500.0));
        }
        let shake = Modulator::new("shake", ModulatorKind::Vibrato, to);
        instrument
            .modulators
            .push(with(shake, |it| (it.depth, it.rate) = (depth, rate)));
        for key in [57, 60, 64] {
            let sound = played(&instrument, &[press(key, 1.0)], 8.0);
            let power = |part: &[f64]| part.iter().map(|x| x * x).sum::<f64>();
            let left = power(&sound[336_000..]) / power(&sound[..48_000]);
            assert!(
                left < 0.1,
                "{to} by {depth} at {rate} Hz, {decay} s, key {key}, joined {is_joined}: {left}"
            );
        }
    }
}
