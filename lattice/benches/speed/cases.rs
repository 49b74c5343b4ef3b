//! The instruments that are timed, and the timing.

use cpu_time::ThreadTime;
use cymatic_lattice::*;

use crate::support::with;

const BLOCK: usize = 256;

/// A locked box with this many cells that move, driven by noise and heard by one mic.
pub(crate) fn driven(moving: &[usize]) -> Instrument {
    let size: Vec<_> = moving.iter().map(|cells| cells + 2).collect();
    let cell = |part: usize| {
        Point::cell(
            "body",
            &size.iter().map(|cells| cells / part).collect::<Vec<_>>(),
        )
    };
    let mut instrument = Instrument::default();
    instrument.bodies.push(with(
        Body::new("body", &size, Tension::Spring(4000.0)),
        |body| body.treble_decay = Some(1.0),
    ));
    instrument.exciters.push(Exciter::new(
        "noise",
        cell(3),
        ExciterKind::Noise { force: 0.1 },
    ));
    instrument.mics.push(Mic::new("mic", cell(2)));
    instrument
}

pub(crate) fn plucked(moving: &[usize]) -> Instrument {
    with(driven(moving), |it| {
        it.exciters[0].kind = ExciterKind::Pluck {
            force: 1.0,
            duration: 0.001,
        }
    })
}

/// Cuts a slit and a hole in a sheet or a block.
pub(crate) fn cut(mut instrument: Instrument) -> Instrument {
    let body = &mut instrument.bodies[0];
    let paint = with(Paint::default(), |paint| paint.cut = Some(true));
    let corner = |x: f64, rest: f64| {
        body.size
            .iter()
            .enumerate()
            .map(|(axis, &cells)| (cells as f64 * if axis == 0 { x } else { rest }) as usize)
            .collect()
    };
    body.regions = vec![
        Region {
            from: corner(0.6, 0.0),
            to: corner(0.62, 0.4),
            paint,
        },
        Region {
            from: corner(0.15, 0.6),
            to: corner(0.35, 0.8),
            paint,
        },
    ];
    instrument
}

/// Gives every cell a mass and a damping of its own.
pub(crate) fn speckled(mut instrument: Instrument) -> Instrument {
    let (cells, mut random) = (
        Cells::new(&instrument.bodies[0], 48_000),
        fastrand::Rng::with_seed(1),
    );
    instrument.bodies[0]
        .regions
        .extend((0..cells.count()).map(|cell| {
            let paint = with(Paint::default(), |it| {
                (it.mass_scale, it.damping_scale) =
                    (Some(1.0 + random.f64()), Some(0.5 + random.f64()))
            });
            Region {
                from: cells.coordinates(cell),
                to: cells.coordinates(cell),
                paint,
            }
        }));
    instrument
}

/// An engine that is sounding, and how many cells it steps for each frame.
pub(crate) struct Case {
    pub(crate) engine: Engine,
    pub(crate) cells: f64,
}

impl Case {
    pub(crate) fn new(instrument: &Instrument, options: &Options) -> Self {
        let mut engine = Engine::new(instrument, options).unwrap();
        engine.play(Score::opening());
        Self {
            cells: (engine.report().moving_cells * engine.report().substeps) as f64,
            engine,
        }
    }

    /// 32 plucked strings, one for each key from `lowest`, that ring for as long as they are timed.
    pub(crate) fn voices(lowest: u8, options: &Options) -> Self {
        let mut instrument = plucked(&[98]);
        instrument.bodies[0] = with(Body::new("body", &[], Tension::Pitch(200.0)), |body| {
            body.damping = Damping::Decay(1e5)
        });
        instrument.keyboard = Some(Keyboard::default());
        let (mut engine, mut cells) = (Engine::new(&instrument, options).unwrap(), 0);
        for key in lowest..lowest + 32 {
            engine.send(Event::NoteOn {
                note: Note { channel: 0, key },
                pitch: f64::from(key),
                velocity: 1.0,
            });
            cells += Body::new("", &[], Tension::Pitch(pitch::to_hz(f64::from(key))))
                .size_at(48_000)[0]
                - 2;
        }
        Self {
            engine,
            cells: cells as f64,
        }
    }

    pub(crate) fn run(&mut self, frames: usize) {
        let mut output = [0.0; 2 * BLOCK];
        for start in (0..frames).step_by(BLOCK) {
            self.engine
                .process(&[], &mut output[..2 * BLOCK.min(frames - start)]);
        }
        assert!(output.iter().all(|sample| sample.is_finite()));
    }

    /// Cell steps a second of this thread's CPU time, over about 30 ms.
    pub(crate) fn speed(&mut self) -> f64 {
        let frames = (1.2e8 / self.cells) as usize / BLOCK * BLOCK + BLOCK;
        self.run(BLOCK);
        let start = ThreadTime::now();
        self.run(frames);
        self.cells * frames as f64 / start.elapsed().as_secs_f64()
    }
}
