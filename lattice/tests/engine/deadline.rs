//! Keeping time. Other work is said to take all of it or none, so that no test depends on the machine.

use cymatic_lattice::*;

use crate::support::measure::*;
use crate::support::*;

const NO_TIME: Option<f64> = Some(1.0);

fn strings(lowest: u8, highest: u8) -> Instrument {
    with(plucked(string(220.0)), |it| {
        it.bodies[0].damping = Damping::Decay(20.0);
        it.keyboard = Some(with(Keyboard::default(), |keys| {
            (keys.lowest, keys.highest) = (lowest, highest)
        }));
    })
}

fn keyboard() -> (Engine, Monitor) {
    let mut engine = Engine::new(&strings(55, 70), &Options::default()).unwrap();
    let monitor = engine.connect().monitor;
    (engine, monitor)
}

fn bend(key: u8, semitones: f32) -> Event {
    let note = note(key);
    Event::Bend { note, semitones }
}

fn cents_from_key(engine: &mut Engine, key: u8) -> f64 {
    Spectrum::of(&listen(engine, 0.5)).cents_from(pitch::to_hz(key.into()))
}

#[test]
fn with_time_to_spare_no_sample_changes() {
    let [offline, live] = [None, Some(0.0)].map(|others| {
        let (mut engine, _) = keyboard();
        engine.keep_time(others);
        engine.play(Score::from_iter([
            (0.0, press(62, 0.8)),
            (0.01, press(69, 0.5)),
            (0.02, bend(69, 7.0)),
            (0.06, bend(69, -2.0)),
        ]));
        listen(&mut engine, 0.1)
    });
    assert!(peak(&offline) > 0.01 && live == offline);
}

#[test]
fn a_chord_that_there_is_no_time_for_is_thinned_before_it_sounds() {
    let ((mut engine, mut monitor), (mut alone, _)) = (keyboard(), keyboard());
    engine.keep_time(NO_TIME);
    for (key, velocity) in [(57, 0.3), (60, 0.9), (64, 0.5), (67, 0.6)] {
        engine.send(press(key, velocity));
    }
    alone.send(press(60, 0.9));
    let loudest = listen(&mut alone, 0.1);
    assert!(peak(&loudest) > 0.01 && listen(&mut engine, 0.1) == loudest);
    let status = monitor.status();
    assert_eq!((status.voices, status.shed, status.limited), (1, 3, 0));
}

#[test]
fn a_released_note_goes_first_and_the_next_waits_only_for_its_fade() {
    let (mut engine, mut monitor) = keyboard();
    engine.keep_time(NO_TIME);
    engine.send(press(57, 1.0));
    listen(&mut engine, 0.1);
    engine.send(Event::NoteOff { note: note(57) });
    engine.send(press(64, 0.4));
    listen(&mut engine, 0.015);
    let status = monitor.status();
    assert_eq!((status.voices, status.shed), (1, 1));
    assert!(rms(&listen(&mut engine, 0.005)) > 1e-3);
    assert!(cents_from_key(&mut engine, 64).abs() < 1.0);
}

#[test]
fn a_bend_that_there_is_no_time_for_stops_short_until_there_is() {
    let (mut engine, mut monitor) = keyboard();
    engine.keep_time(NO_TIME);
    engine.send(press(57, 1.0));
    listen(&mut engine, 0.05);
    engine.send(bend(57, 24.0));
    listen(&mut engine, 0.1);
    let held = Spectrum::of(&listen(&mut engine, 0.5)).partial(230.0, 0.2);
    assert!((220.0..250.0).contains(&held.0), "{held:?}");
    assert_eq!((monitor.status().limited, monitor.status().shed), (1, 0));

    engine.keep_time(None);
    listen(&mut engine, 0.05);
    assert!(cents_from_key(&mut engine, 81).abs() < 1.0);
}

#[test]
fn every_key_is_in_tune_however_short_the_time() {
    let engine = Engine::new(&strings(84, 108), &raw()).unwrap();
    for key in (84..=108).step_by(3) {
        let mut engine = engine.twin().unwrap();
        engine.keep_time(NO_TIME);
        engine.send(press(key, 1.0));
        assert!(cents_from_key(&mut engine, key).abs() < 1.0, "{key}");
    }
}

#[test]
fn the_load_is_foreseen_as_soon_as_notes_and_bends_are_sent() {
    let (mut engine, _) = keyboard();
    let idle = engine.keep_time(Some(0.0));
    engine.send(press(57, 1.0));
    let one = engine.keep_time(Some(0.0)) - idle;
    engine.send(bend(57, 36.0));
    let bent = engine.keep_time(Some(0.0)) - idle;
    // Three octaves take eight steps for each one.
    assert!(
        one > 0.0 && (4.0..9.0).contains(&(bent / one)),
        "{one}, {bent}"
    );
    assert_eq!(engine.keep_time(None), 0.0);
}

#[test]
fn a_key_that_no_machine_has_time_for_is_left_out_and_takes_no_others_voice() {
    let instrument = with(
        plucked(Body::new("sheet", &[75, 75], Tension::Pitch(100.0))),
        |it| {
            it.bodies[0].stiffness = 0.02;
            it.keyboard = Some(with(Keyboard::default(), |keyboard| {
                (keyboard.lowest, keyboard.highest, keyboard.voices) = (24, 127, 1)
            }));
        },
    );
    let mut engine = Engine::new(&instrument, &raw()).unwrap();
    let top = *engine.report().keys.as_ref().unwrap().end();
    let ([mut low, mut high], mut monitor) = (
        [(); 2].map(|()| engine.twin().unwrap()),
        engine.connect().monitor,
    );
    engine.keep_time(Some(0.0));
    for (engine, keys) in [
        (&mut engine, &[24, top][..]),
        (&mut low, &[24]),
        (&mut high, &[top]),
    ] {
        keys.iter().for_each(|&key| engine.send(press(key, 1.0)));
    }
    let [live, low, high] = [&mut engine, &mut low, &mut high].map(|engine| listen(engine, 0.001));
    assert!(live == low && peak(&high) > 0.0);
    let status = monitor.status();
    assert_eq!((status.voices, status.refused, status.shed), (1, 1, 0));
}

#[test]
fn a_note_rings_on_unchanged_through_a_hurried_edit() {
    let [edited, plain] = [true, false].map(|is_edited| {
        let mut engine = Engine::new(&strings(55, 70), &Options::default()).unwrap();
        let mut editor = engine.connect().editor;
        engine.keep_time(NO_TIME);
        engine.send(press(60, 1.0));
        listen(&mut engine, 0.05);
        if is_edited {
            editor
                .update(&with(strings(55, 70), |it| it.name = "Other".into()))
                .unwrap();
        }
        listen(&mut engine, 0.05)
    });
    assert!(peak(&plain) > 0.01 && error(&edited, &plain) < -90.0);
}
