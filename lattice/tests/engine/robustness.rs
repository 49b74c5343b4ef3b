//! Seeded abuse: nothing may give NaN, allocate on the audio thread or leave the engine silent.

use cymatic_lattice::*;
use fastrand::Rng;

use crate::support::abuse::{random_edit, random_event, random_point};
use crate::support::measure::*;
use crate::support::*;
use assert_no_alloc::assert_no_alloc;

/// Puts every value back, and checks that a pluck sounds as it would on a new engine.
fn assert_recovers(engine: &mut Engine, instrument: &Instrument, options: &Options, seed: u64) {
    instrument
        .parameters()
        .iter()
        .for_each(|parameter| engine.send(set(&parameter.address, parameter.value)));
    engine.send(Event::Silence);
    listen(engine, 0.5);
    engine.send(Event::Silence);
    listen(engine, 1.5);
    let [heard, expected] =
        [engine, &mut Engine::new(instrument, options).unwrap()].map(|engine| {
            engine.send(Event::Trigger {
                exciter: None,
                strength: 1.0,
            });
            peak(&listen(engine, 0.1))
        });
    assert!(
        (heard / expected - 1.0).abs() < 0.1,
        "seed {seed}: {heard}, not {expected}"
    );
}

#[test]
fn random_edits_and_gestures_never_break_the_sound() {
    for seed in 0..6 {
        let random = &mut Rng::with_seed(seed);
        let original = with(
            random::instrument(random, 1 + seed as usize % 3),
            |instrument| {
                instrument.keyboard = (seed % 2 == 0).then(|| {
                    with(Keyboard::default(), |it| {
                        (it.voices, it.lowest, it.highest) = (2, 40, 43)
                    })
                });
            },
        );
        // Levelling after every edit is slow, so only one seed has it.
        let options = with(Options::default(), |it| {
            (it.inputs, it.outputs, it.raw) = (1, 12, seed != 1)
        });
        let mut engine = opened(&original, &options);
        let (mut connection, mut instrument) = (engine.connect(), original.clone());
        for _ in 0..20 {
            let mut edited = instrument.clone();
            if edited.apply(random_edit(random, &instrument)).is_ok()
                && connection.editor.update(&edited).is_ok()
            {
                instrument = edited;
            }
            connection
                .monitor
                .displacement(Id::of("body0"), &mut Vec::new());
            for _ in 0..8 {
                connection.sender.send(random_event(random, &instrument));
                let (input, mut output) = (
                    [[0.5, f32::NAN, f32::INFINITY][random.usize(..3)]; 150],
                    vec![0.0; 150 * engine.outputs()],
                );
                assert_no_alloc(|| engine.process(&input, &mut output));
                assert!(
                    output.iter().all(|sample| sample.is_finite()),
                    "seed {seed}"
                );
            }
        }
        connection.editor.update(&original).unwrap();
        assert_recovers(&mut engine, &original, &options, seed);
    }
}

#[test]
fn extreme_sweeps_of_every_parameter_never_break_the_sound() {
    for seed in 0..8 {
        let random = &mut Rng::with_seed(seed);
        let mut instrument = plucked(with(
            Body::new(
                "body",
                &[[40].into(), vec![9, 8]][seed as usize % 2],
                Tension::Pitch(200.0),
            ),
            |it| it.treble_decay = Some(0.5),
        ));
        for kind in &ExciterKind::DEFAULTS[1..] {
            instrument.exciters.push(Exciter::new(
                kind.word(),
                random_point(random, &instrument),
                kind.clone(),
            ));
        }
        // Random impacts would differ from one blow to the next.
        let exciters = instrument.exciters.iter_mut();
        exciters.for_each(|exciter| exciter.set_number("regularity", 1.0));
        instrument.joins.push(Join::new(
            random_point(random, &instrument),
            random_point(random, &instrument),
            50.0,
        ));
        instrument.contacts.push(with(
            Contact::new(random_point(random, &instrument)),
            |contact| contact.gap = 1e-4,
        ));
        instrument.fingers.push(with(
            Finger::new("finger", random_point(random, &instrument)),
            |finger| finger.press = 0.1,
        ));
        let mut engine = opened(&instrument, &Options::default());
        for _ in 0..400 {
            let event = random_event(random, &instrument);
            assert_no_alloc(|| engine.send(event));
            peak(&listen(&mut engine, 0.005));
        }
        assert_recovers(&mut engine, &instrument, &Options::default(), seed);
    }
}

#[test]
fn a_tail_dies_away_to_sleep() {
    let mut engine = opened(
        &plucked(with(string(220.0), |body| {
            body.damping = Damping::Decay(0.5)
        })),
        &Options::default(),
    );
    listen(&mut engine, 0.7);
    assert!(!engine.is_silent(), "the tail is heard to below -80 dB");
    listen(&mut engine, 0.5);
    assert!(engine.is_silent() && engine.energy() == 0.0);
}
