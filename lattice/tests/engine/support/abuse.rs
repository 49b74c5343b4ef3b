//! Seeded edits and events that no careful player would make. The soak uses them too.

use cymatic_lattice::*;
use fastrand::Rng;

pub(crate) fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

pub(crate) fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

pub(crate) fn cell_of(random: &mut Rng, size: &[usize]) -> Vec<usize> {
    size.iter().map(|&length| random.usize(..length)).collect()
}

pub(crate) fn random_point(random: &mut Rng, instrument: &Instrument) -> Point {
    let body = &instrument.bodies[random.usize(..instrument.bodies.len())];
    let size = body.size_at(instrument.rate);
    let at: Vec<f64> = size.iter().map(|_| random.f64()).collect();
    if random.bool() {
        Point::at(&body.name, &at)
    } else {
        Point::cell(&body.name, &cell_of(random, &size))
    }
}

pub(crate) fn random_edit(random: &mut Rng, instrument: &Instrument) -> Edit {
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
    let parameter = random.choice(instrument.parameters()).unwrap().address;
    match random.u8(..17) {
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
        5 => Edit::Add(Part::Mic(with(Mic::new(&name, point), |mic| {
            mic.senses = [Senses::Velocity, Senses::Air, Senses::Magnet][random.usize(..3)]
        }))),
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
        10 => {
            let across = [Across::Keys, Across::Velocity][random.usize(..2)];
            let mut scaling = Scaling::new(&parameter, across, Operation::Times);
            scaling
                .points
                .iter_mut()
                .for_each(|point| point[1] = between(random, 0.1, 10.0));
            Edit::Add(Part::Scaling(scaling))
        }
        11 => {
            let kind = random.choice(ModulatorKind::WORDS).unwrap().1;
            let mut modulator = Modulator::new(&name, kind, &parameter);
            (modulator.depth, modulator.wheel) = (between(random, 0.01, 3.0), -1.0);
            Edit::Add(Part::Modulator(modulator))
        }
        12 => reshaped(&mut |body| {
            body.profile = vec![[0.0, 1.0], [random.f64(), between(random, 0.1, 10.0)]];
            body.open_end = between(random, 10.0, 20_000.0);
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

pub(crate) fn random_event(random: &mut Rng, instrument: &Instrument) -> Event {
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
    let (note, parameter) = (Note { channel: 0, key }, Id::of(&parameter.address));
    match random.u8(..13) {
        0 => Event::Trigger {
            exciter: None,
            strength: value as f32,
        },
        1 => Event::Run(random.bool()),
        2 => Event::NoteOn {
            note,
            pitch: key.into(),
            velocity: random.f32(),
        },
        3 => Event::NoteOn {
            note,
            pitch: value,
            velocity: value as f32,
        },
        4 => Event::Bend {
            note,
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
            parameter,
            value,
            seconds: [0.01, -1.0, f64::NAN][random.usize(..3)],
        },
        8 => Event::Control {
            channel: 0,
            control: random.choice(Control::WORDS).unwrap().1,
            value: value as f32,
        },
        _ => Event::Set { parameter, value },
    }
}
