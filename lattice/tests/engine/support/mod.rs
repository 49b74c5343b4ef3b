//! Instruments to test, and ways to render them.

pub(crate) mod abuse;
pub(crate) mod measure;
pub(crate) mod random;
pub(crate) mod reference;

pub(crate) use abuse::with;
use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use cymatic_lattice::*;

/// Aborts the test run if the audio thread's code allocates or frees.
#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

pub(crate) const RATE: f64 = 48_000.0;

pub(crate) fn raw() -> Options {
    with(Options::default(), |options| options.raw = true)
}

pub(crate) fn pluck(point: Point) -> Exciter {
    Exciter::new(
        "pluck",
        point,
        ExciterKind::Pluck {
            force: 1.0,
            duration: 0.0002,
        },
    )
}

pub(crate) fn speed_mic(name: &str, point: Point) -> Mic {
    with(Mic::new(name, point), |mic| mic.senses = Senses::Velocity)
}

pub(crate) fn region(from: &[usize], to: &[usize], change: impl FnOnce(&mut Paint)) -> Region {
    Region {
        from: from.into(),
        to: to.into(),
        paint: with(Paint::default(), change),
    }
}

/// One body, plucked and heard at points that are on no low mode's node.
pub(crate) fn plucked(body: Body) -> Instrument {
    let axes = body.size.len().max(1);
    let at = |places: [f64; 6]| Point::at(&body.name, &places[..axes]);
    let mut instrument = Instrument::default();
    instrument
        .exciters
        .push(pluck(at([0.29, 0.37, 0.31, 0.43, 0.39, 0.41])));
    instrument
        .mics
        .push(Mic::new("mic", at([0.73, 0.69, 0.61, 0.57, 0.63, 0.59])));
    instrument.bodies.push(body);
    instrument
}

pub(crate) fn string(hz: f64) -> Body {
    Body::new("string", &[], Tension::Pitch(hz))
}

pub(crate) fn bowed_string(velocity: f64) -> Instrument {
    let mut instrument = Instrument::default();
    instrument.bodies.push(with(
        Body::new("string", &[107], Tension::Pitch(220.0)),
        |body| body.treble_decay = Some(0.05),
    ));
    let under_bow = Point::cell("string", &[12]);
    instrument.exciters.push(Exciter::new(
        "bow",
        under_bow.clone(),
        ExciterKind::Bow {
            force: 0.6,
            velocity,
        },
    ));
    instrument.mics = vec![
        speed_mic("speed", under_bow.clone()),
        Mic::new("place", under_bow),
    ];
    instrument
}

pub(crate) fn reed_pipe(pressure: f64) -> Instrument {
    let mut bore = Body::new("bore", &[79], Tension::Pitch(147.0));
    (bore.edges, bore.damping, bore.treble_decay) = (Edges::Free, Damping::Decay(1.0), Some(0.05));
    bore.regions
        .push(region(&[78], &[78], |paint| paint.locked = Some(true)));
    let mut instrument = Instrument::default();
    instrument.bodies.push(bore);
    instrument.exciters.push(Exciter::new(
        "reed",
        Point::cell("bore", &[0]),
        ExciterKind::Reed { pressure },
    ));
    instrument
        .mics
        .push(speed_mic("mouth", Point::cell("bore", &[0])));
    instrument
}

/// An engine that has begun its opening, with its latency already passed.
pub(crate) fn opened(instrument: &Instrument, options: &Options) -> Engine {
    let mut engine = Engine::new(instrument, options).unwrap();
    engine.play(Score::opening());
    frames(&mut engine, Engine::LATENCY);
    engine
}

/// The next frames, channel by channel, rendered under the allocation guard.
pub(crate) fn frames(engine: &mut Engine, frames: usize) -> Vec<Vec<f64>> {
    let channels = engine.outputs();
    let mut output = vec![0.0; frames * channels];
    assert_no_alloc(|| engine.process(&[], &mut output));
    (0..channels)
        .map(|channel| {
            output
                .iter()
                .skip(channel)
                .step_by(channels)
                .map(|&sample| f64::from(sample))
                .collect()
        })
        .collect()
}

/// The first channel's next seconds.
pub(crate) fn listen(engine: &mut Engine, seconds: f64) -> Vec<f64> {
    frames(
        engine,
        (seconds * f64::from(engine.rate())).round() as usize,
    )
    .swap_remove(0)
}

/// The first mic's raw reading as an instrument opens.
pub(crate) fn render(instrument: &Instrument, seconds: f64) -> Vec<f64> {
    listen(&mut opened(instrument, &raw()), seconds)
}

pub(crate) fn set(address: &str, value: f64) -> Event {
    Event::Set {
        parameter: Id::of(address),
        value,
    }
}

pub(crate) fn note(key: u8) -> Note {
    Note { channel: 0, key }
}

pub(crate) fn press(key: u8, velocity: f32) -> Event {
    Event::NoteOn {
        note: note(key),
        pitch: f64::from(key),
        velocity,
    }
}
