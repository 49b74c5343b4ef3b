//! Seeded random instruments.

use cymatic_lattice::*;
use fastrand::Rng;

use super::abuse::{between, cell_of};
use super::{pluck, region, speed_mic, with};

fn body(random: &mut Rng, name: &str, axes: usize) -> Body {
    let lengths = [20..90, 7..24, 5..9, 4..6, 4..5, 4..5][axes - 1].clone();
    let size: Vec<_> = (0..axes)
        .map(|axis| {
            if axis < 4 {
                random.usize(lengths.clone())
            } else {
                3
            }
        })
        .collect();
    let mass = between(random, 1e-5, 1e-4);
    let mut body = Body::new(
        name,
        &size,
        Tension::Spring(mass * between(random, 1e8, 6e8) / axes as f64),
    );
    (body.mass, body.damping) = (mass, Damping::Drag(mass * between(random, 1.0, 20.0)));
    body.edges = if random.bool() {
        Edges::Free
    } else {
        Edges::Locked
    };
    body.treble_decay = random.bool().then(|| between(random, 0.1, 0.5));
    for _ in 0..random.usize(..4) {
        let from = cell_of(random, &size);
        let to: Vec<_> = from
            .iter()
            .zip(&size)
            .map(|(&at, &length)| (at + random.usize(..=length / 3)).min(length - 1))
            .collect();
        body.regions
            .push(region(&from, &to, |paint| match random.u8(..6) {
                0 | 1 => paint.cut = Some(true),
                2 => paint.locked = Some(true),
                3 => paint.mass_scale = Some(between(random, 0.7, 4.0)),
                4 => paint.tension_scale = Some(between(random, 0.3, 1.4)),
                _ => paint.damping_scale = Some(between(random, 0.2, 20.0)),
            }));
    }
    body
}

fn moving_cell(random: &mut Rng, body: &Body) -> Option<Point> {
    let cells = Cells::new(body, 48_000);
    let moves = |cell: &Vec<usize>| {
        !cells.get(cells.index(cell)).cut && !cells.get(cells.index(cell)).locked
    };
    (0..200)
        .map(|_| cell_of(random, &body.size))
        .find(moves)
        .map(|cell| Point::cell(&body.name, &cell))
}

/// Up to three cut, painted and joined bodies, the first with this many axes. Each mic is on a
/// cell that is plucked or joined, so that it hears something. No piece floats.
pub(crate) fn instrument(random: &mut Rng, axes: usize) -> Instrument {
    let mut attempt = || {
        let mut instrument = Instrument::default();
        instrument.bodies.push(body(random, "body0", axes));
        let plucked = moving_cell(random, &instrument.bodies[0])?;
        instrument
            .exciters
            .push(with(pluck(plucked.clone()), |pluck| {
                pluck.kind = ExciterKind::Pluck {
                    force: 0.5,
                    duration: 0.003,
                }
            }));
        instrument.mics.push(Mic::new("mic0", plucked.clone()));
        for index in 1..random.usize(1..=3) {
            let axes = random.usize(1..=3);
            instrument
                .bodies
                .push(body(random, &format!("body{index}"), axes));
            let joined = moving_cell(random, &instrument.bodies[index])?;
            instrument.joins.push(Join::new(
                plucked.clone(),
                joined.clone(),
                between(random, 100.0, 1500.0),
            ));
            instrument
                .mics
                .push(speed_mic(&format!("mic{index}"), joined));
        }
        let report = Engine::new(&instrument, &super::raw())
            .unwrap()
            .report()
            .clone();
        (report.substeps == 1 && report.bodies.iter().all(|body| !body.tied)).then_some(instrument)
    };
    std::iter::repeat_with(&mut attempt)
        .flatten()
        .next()
        .unwrap()
}
