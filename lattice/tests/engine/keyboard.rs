//! Notes: tuning, voices, legato and bound keys.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

fn with_notes(options: Options) -> Options {
    with(options, |options| options.notes = true)
}

fn keyboard(instrument: Instrument, change: impl FnOnce(&mut Keyboard)) -> Instrument {
    with(instrument, |instrument| {
        instrument.keyboard = Some(with(Keyboard::default(), change))
    })
}

/// One note alone.
fn sound_key(engine: &mut Engine, key: u8, seconds: f64) -> Vec<f64> {
    engine.send(Event::Silence);
    listen(engine, 0.05);
    engine.send(press(key, 1.0));
    listen(engine, seconds)
}

/// Long enough to tell a cent at this key.
fn tuning_time(key: u8) -> f64 {
    (30.0 / pitch::to_hz(f64::from(key))).max(0.1)
}

fn joined() -> Instrument {
    let mut instrument = plucked(Body::new("string", &[60], Tension::Spring(9000.0)));
    let mut sheet = with(
        Body::new("sheet", &[20, 14], Tension::Spring(6000.0)),
        |body| body.mass = 4e-5,
    );
    sheet
        .regions
        .push(region(&[6, 4], &[9, 7], |paint| paint.cut = Some(true)));
    instrument.bodies.push(sheet);
    instrument.joins.push(Join::new(
        Point::cell("string", &[52]),
        Point::cell("sheet", &[3, 9]),
        800.0,
    ));
    instrument
}

#[test]
fn any_shape_sounds_within_a_cent_of_its_note() {
    let shaped = |size: &[usize], change: fn(&mut Body)| {
        plucked(with(Body::new("body", size, Tension::Pitch(150.0)), change))
    };
    let instruments = [
        plucked(with(string(220.0), |body| body.treble_decay = Some(0.15))),
        shaped(&[24, 17], |body| {
            body.regions
                .push(region(&[10, 0], &[12, 8], |paint| paint.cut = Some(true)))
        }),
        shaped(&[20, 20], |body| {
            (body.shape, body.tension) = (Shape::Ellipse, Tension::Spring(700.0))
        }),
        shaped(&[24], |body| {
            (body.stiffness, body.edges) = (1.0, Edges::Free)
        }),
        shaped(&[6, 5, 5, 4], |_| {}),
        joined(),
        with(joined(), |it| {
            it.bodies
                .iter_mut()
                .for_each(|body| body.treble_decay = Some(0.3))
        }),
        with(joined(), |it| {
            it.bodies.reverse();
            (it.exciters[0].point, it.mics[0].point) = (
                Point::cell("sheet", &[14, 6]),
                Point::cell("sheet", &[13, 8]),
            );
        }),
    ];
    for (index, instrument) in instruments.iter().enumerate() {
        let mut engine = Engine::new(instrument, &with_notes(raw())).unwrap();
        for key in (28..=96).step_by(if index == 0 { 1 } else { 17 }) {
            let off = Spectrum::of(&sound_key(&mut engine, key, tuning_time(key)))
                .cents_from(pitch::to_hz(f64::from(key)));
            assert!(
                off.abs() < 1.0,
                "instrument {index}, key {key}: {off} cents"
            );
        }
    }
}

#[test]
fn a_string_is_harmonic_at_every_key() {
    for size in [&[][..], &[30]] {
        let mut instrument = plucked(Body::new("string", size, Tension::Pitch(220.0)));
        (instrument.exciters[0].point, instrument.mics[0]) = (
            Point::at("string", &[0.07]),
            speed_mic("mic", Point::at("string", &[0.94])),
        );
        instrument.exciters[0].kind = ExciterKind::Pluck {
            force: 1.0,
            duration: 0.0,
        };
        let mut engine = Engine::new(&instrument, &with_notes(raw())).unwrap();
        for key in (28..=96).step_by(2) {
            let (hz, spectrum) = (
                pitch::to_hz(f64::from(key)),
                Spectrum::of(&sound_key(&mut engine, key, tuning_time(key))),
            );
            for partial in (1..=10)
                .map(|n| f64::from(n) * hz)
                .filter(|&partial| partial < 4000.0)
            {
                assert!(
                    spectrum.cents_from(partial).abs() < 10.0,
                    "key {key} at {partial} Hz: {}",
                    spectrum.cents_from(partial)
                );
            }
        }
    }
}

#[test]
fn notes_pluck_bow_and_blow_evenly_and_release_damps() {
    for (name, instrument) in [
        ("pluck", plucked(string(220.0))),
        ("bow", bowed_string(0.1)),
        ("reed", reed_pipe(0.45)),
        ("joined", joined()),
    ] {
        let mut engine = Engine::new(&instrument, &with_notes(Options::default())).unwrap();
        let mut levels = Vec::new();
        for key in (36..=90).step_by(6) {
            let sound = sound_key(&mut engine, key, 0.8);
            levels.push(decibels(rms(&sound[..19_200])));
            let off = Spectrum::of(&sound[19_200..]).cents_from(pitch::to_hz(f64::from(key)));
            assert!(off.abs() < 10.0, "{name} at key {key}: {off} cents");
            engine.send(Event::NoteOff { note: note(key) });
            assert!(
                peak(&listen(&mut engine, 0.45)[19_200..]) < 0.01 * peak(&sound),
                "{name} at key {key} rings on"
            );
            listen(&mut engine, 0.6);
            assert!(engine.is_silent(), "{name} at key {key} does not sleep");
        }
        let (low, high) = (
            levels.iter().copied().fold(f64::MAX, f64::min),
            levels.iter().copied().fold(f64::MIN, f64::max),
        );
        assert!(high - low < 4.0 && low > -36.0, "{name}: {levels:?}");
    }
}

#[test]
fn velocity_and_pressure_make_notes_louder() {
    let mut engine = Engine::new(&bowed_string(0.1), &with_notes(Options::default())).unwrap();
    let mut settled = |event| {
        engine.send(event);
        rms(&listen(&mut engine, 1.2)[48_000..])
    };
    let (soft, leaned) = (
        settled(press(57, 0.3)),
        settled(Event::Pressure {
            note: note(57),
            amount: 0.5,
        }),
    );
    assert!(leaned > 1.5 * soft && settled(press(57, 1.0)) > 1.3 * leaned);
}

/// A string that sounds little but its fundamental, so that any click stands out.
fn mellow() -> Instrument {
    let mut instrument = plucked(with(string(110.0), |body| {
        (body.damping, body.treble_decay) = (Damping::Decay(20.0), Some(0.012))
    }));
    instrument.exciters[0].kind = ExciterKind::Pluck {
        force: 1.0,
        duration: 0.003,
    };
    instrument
}

#[test]
fn a_bend_is_smooth_and_in_tune_over_any_range() {
    for semitones in [2.0, -2.0, 24.0, -12.0] {
        let mut engine = Engine::new(&mellow(), &with_notes(Options::default())).unwrap();
        let before = sound_key(&mut engine, 40, 1.5).split_off(70_000);
        engine.send(Event::Bend {
            note: note(40),
            semitones,
        });
        let after = listen(&mut engine, 0.8);
        assert!(
            Spectrum::of(&after[4800..])
                .cents_from(pitch::to_hz(40.0 + f64::from(semitones)))
                .abs()
                < 1.0
        );
        let rough = roughness(&[&before[..], &after].concat()) / peak(&before);
        assert!(rough < 0.01, "{semitones} semitones: {rough}");
    }
}

#[test]
fn a_stolen_voice_fades_without_a_click() {
    let mut engine = Engine::new(
        &keyboard(mellow(), |keyboard| keyboard.voices = 2),
        &Options::default(),
    )
    .unwrap();
    let mut monitor = engine.connect().monitor;
    engine.send(press(40, 0.6));
    engine.send(press(47, 1.0));
    let before = listen(&mut engine, 1.5).split_off(48_000);
    // The thief is silent, so that only the theft can be heard.
    engine.send(press(60, 1e-6));
    let after = listen(&mut engine, 0.5);
    assert_eq!(monitor.status().voices, 2);
    assert!(roughness(&[&before[..], &after].concat()) < 0.002 * peak(&before));
    let [was, is] = [&before, &after[2400..]]
        .map(|part| [40.0, 47.0].map(|key| Spectrum::of(part).partial(pitch::to_hz(key), 0.01).1));
    assert!(
        is[0] < 0.001 * was[0] && is[1] > 0.5 * was[1],
        "the quieter voice is the one taken"
    );
}

#[test]
fn thirty_two_notes_sound_at_once_and_others_are_skipped() {
    let mut engine = Engine::new(&plucked(string(220.0)), &with_notes(raw())).unwrap();
    let mut monitor = engine.connect().monitor;
    (40..80)
        .chain([3, 120])
        .for_each(|key| engine.send(press(key, 1.0)));
    listen(&mut engine, 0.05);
    assert_eq!(
        (monitor.status().voices, monitor.status().skipped_notes),
        (32, 2)
    );
    engine.send(Event::Shed);
    listen(&mut engine, 0.05);
    assert_eq!((monitor.status().voices, monitor.status().shed), (31, 1));
}

#[test]
fn one_voice_glides_between_overlapping_notes() {
    let instrument = keyboard(bowed_string(0.1), |keyboard| {
        (keyboard.mode, keyboard.glide) = (KeyboardMode::Mono, 0.4)
    });
    let mut engine = Engine::new(&instrument, &Options::default()).unwrap();
    let mut monitor = engine.connect().monitor;
    sound_key(&mut engine, 57, 0.6);
    engine.send(press(64, 1.0));
    let up = listen(&mut engine, 1.0);
    assert!(
        Spectrum::of(&up[8400..10_800])
            .cents_from(pitch::to_hz(60.5))
            .abs()
            < 20.0,
        "it is halfway at half the time"
    );
    assert!(
        Spectrum::of(&up[24_000..])
            .cents_from(pitch::to_hz(64.0))
            .abs()
            < 5.0
    );
    engine.send(Event::NoteOff { note: note(64) });
    assert!(
        Spectrum::of(&listen(&mut engine, 1.0)[24_000..])
            .cents_from(220.0)
            .abs()
            < 5.0,
        "it returns to the key still held"
    );
    assert_eq!(monitor.status().voices, 1);
}

#[test]
fn bound_keys_play_their_own_exciters() {
    let mut instrument = keyboard(plucked(string(200.0)), |keyboard| {
        keyboard.mode = KeyboardMode::Keys
    });
    instrument
        .bodies
        .push(Body::new("drum", &[14, 12], Tension::Pitch(310.0)));
    instrument
        .exciters
        .push(with(pluck(Point::at("drum", &[0.4, 0.4])), |it| {
            (it.name, it.key) = ("stick".into(), Some(38))
        }));
    instrument.exciters[0].key = Some(36);
    instrument
        .mics
        .push(Mic::new("overhead", Point::at("drum", &[0.6, 0.5])));
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    engine.send(press(38, 1.0));
    let heard = frames(&mut engine, 9600);
    assert!(peak(&heard[0]) == 0.0 && Spectrum::of(&heard[1]).cents_from(310.0).abs() < 1.0);
    engine.send(press(36, 1.0));
    engine.send(Event::NoteOff { note: note(38) });
    let later = frames(&mut engine, 24_000);
    assert!(
        peak(&later[1][19_200..]) < 0.001 * peak(&heard[1])
            && peak(&later[0][19_200..]) > 0.2 * peak(&later[0])
    );
}

#[test]
fn voices_feed_one_shared_body_which_rings_on() {
    let mut instrument = keyboard(plucked(string(220.0)), |_| {});
    instrument.bodies.push(with(
        Body::new("echo", &[], Tension::Pitch(330.0)),
        |body| body.shared = true,
    ));
    instrument.joins.push(Join::new(
        Point::at("echo", &[0.2]),
        Point::at("string", &[0.9]),
        50.0,
    ));
    instrument.mics[0].point = Point::at("echo", &[0.7]);
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    let mut echo_of = |key| {
        sound_key(&mut engine, key, 0.5);
        engine.send(Event::NoteOff { note: note(key) });
        Spectrum::of(&listen(&mut engine, 1.0)[24_000..])
            .partial(330.0, 0.01)
            .1
    };
    assert!(
        echo_of(64) > 10.0 * echo_of(63),
        "it answers the note that it is tuned to"
    );
}

#[test]
fn a_bowed_voice_that_is_shed_stays_silent() {
    let mut engine = Engine::new(&bowed_string(0.1), &with_notes(raw())).unwrap();
    sound_key(&mut engine, 57, 0.2);
    engine.send(Event::Shed);
    assert_eq!(peak(&listen(&mut engine, 0.1)[960..]), 0.0);
    assert!(engine.is_silent());
}

#[test]
fn keys_are_even_through_a_shared_body_with_resonances() {
    let mut instrument = keyboard(plucked(string(220.0)), |it| {
        (it.lowest, it.highest) = (55, 79)
    });
    instrument.bodies.push(with(
        Body::new("belly", &[14, 10], Tension::Pitch(290.0)),
        |it| (it.shared, it.damping) = (true, Damping::Decay(0.15)),
    ));
    instrument.joins.push(Join::new(
        Point::at("string", &[0.9]),
        Point::at("belly", &[0.4, 0.4]),
        500.0,
    ));
    instrument.mics[0].point = Point::at("belly", &[0.7, 0.6]);
    let mut engine = Engine::new(&instrument, &Options::default()).unwrap();
    let levels: Vec<f64> = (55..=79)
        .map(|key| decibels(rms(&sound_key(&mut engine, key, 0.2))))
        .collect();
    assert!(
        levels.iter().all(|level| (level - levels[0]).abs() < 3.0),
        "{levels:?}"
    );
}

#[test]
fn a_string_rings_on_when_its_bow_is_lifted() {
    let mut engine = opened(&bowed_string(0.1), &raw());
    let fundamental =
        |engine: &mut Engine| Spectrum::of(&listen(engine, 0.1)).partial(220.0, 0.02).1;
    listen(&mut engine, 1.0);
    let bowed = fundamental(&mut engine);
    engine.send(Event::Run(false));
    assert!(fundamental(&mut engine) > 0.7 * bowed);
}
