//! Seeded abuse: nothing may give NaN, allocate on the audio thread or leave the engine silent.

use cymatic_lattice::*;
use fastrand::Rng;

use crate::support::measure::*;
use crate::support::random::{between, cell_of};
use crate::support::*;
use assert_no_alloc::assert_no_alloc;

fn random_point(random: &mut Rng, instrument: &Instrument) -> Point {
    let body = &instrument.bodies[random.usize(..instrument.bodies.len())];
    let size = body.size_at(instrument.rate);
    let at: Vec<f64> = size.iter().map(|_| random.f64()).collect();
    if random.bool() {
        Point::at(&body.name, &at)
    } else {
        Point::cell(&body.name, &cell_of(random, &size))
    }
}

fn random_edit(random: &mut Rng, instrument: &Instrument) -> Edit {
    let (name, point) = (
        instrument.free_name("part"),
        random_point(random, instrument),
    );
    let body = random.usize(..instrument.bodies.len());
    let size = instrument.bodies[body].size_at(instrument.rate);
    let reshaped = |change: &mut dyn FnMut(&mut Body)| {
        Edit::Replace(
            Place::Body(body),
            Part::Body(with(instrument.bodies[body].clone(), change)),
        )
    };
    match random.u8(..14) {
        0 | 1 => Edit::Add(Part::Exciter(Exciter::new(
            &name,
            point,
            random.choice(ExciterKind::DEFAULTS).unwrap().clone(),
        ))),
        2 => Edit::Add(Part::Join(with(
            Join::new(
                point,
                random_point(random, instrument),
                between(random, 1.0, 1e5),
            ),
            |join| join.stiffen = 1e3,
        ))),
        3 => Edit::Add(Part::Contact(with(Contact::new(point), |it| {
            it.to = random.bool().then(|| random_point(random, instrument))
        }))),
        4 => Edit::Add(Part::Finger(Finger::new(&name, point))),
        5 => Edit::Add(Part::Mic(speed_mic(&name, point))),
        6 => Edit::Add(Part::Body(Body::new(
            &name,
            &cell_of(random, &[12, 7]),
            Tension::Spring(1000.0),
        ))),
        7 => Edit::Remove(
            [Place::Join, Place::Contact, Place::Finger, Place::Exciter][random.usize(..4)](0)
        ),
        8 => reshaped(&mut |body| {
            body.size = size
                .iter()
                .map(|&cells| (cells + random.usize(..5)).saturating_sub(2))
                .collect()
        }),
        9 => reshaped(&mut |body| {
            (body.stiffness, body.wrap) = (
                [0.0, 0.01, 1.0][random.usize(..3)],
                size.iter().map(|_| random.u8(..4) == 0).collect(),
            )
        }),
        _ => {
            let cells = (0..random.usize(1..20))
                .map(|_| cell_of(random, &size))
                .collect();
            let paint = with(Paint::default(), |paint| match random.u8(..4) {
                0 => paint.cut = Some(random.bool()),
                1 => paint.locked = Some(random.bool()),
                2 => paint.mass_scale = Some(between(random, 0.05, 100.0)),
                _ => paint.tension_scale = Some(between(random, 0.01, 10.0)),
            });
            Edit::Paint { body, cells, paint }
        }
    }
}

fn random_event(random: &mut Rng, instrument: &Instrument) -> Event {
    let parameter = random.choice(instrument.parameters()).unwrap();
    let [min, max] = parameter.declaration.limits;
    let value = [
        min,
        max,
        f64::NAN,
        f64::INFINITY,
        -1e30,
        between(random, 1e-9, 1e9),
        parameter.value,
    ][random.usize(..7)];
    let (key, body) = (
        random.u8(30..70),
        Id::of(&random.choice(&instrument.bodies).unwrap().name),
    );
    match random.u8(..12) {
        0 => Event::Trigger {
            exciter: None,
            strength: value as f32,
        },
        1 => Event::Run(random.bool()),
        2 => press(key, random.f32()),
        3 => Event::NoteOn {
            note: note(key),
            pitch: value,
            velocity: value as f32,
        },
        4 => Event::Bend {
            note: note(key),
            semitones: value as f32,
        },
        5 => Event::Touch {
            body,
            cell: random.u32(..300),
            strength: 1.0,
        },
        6 => Event::Stroke {
            body,
            cell: random.u32(..300),
            speed: value as f32,
        },
        7 => Event::Ramp {
            parameter: Id::of(&parameter.address),
            value,
            seconds: [0.01, -1.0, f64::NAN][random.usize(..3)],
        },
        _ => set(&parameter.address, value),
    }
}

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
