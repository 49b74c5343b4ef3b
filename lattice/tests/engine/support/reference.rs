//! The lattice's equations written plainly in `f64`, sharing no code with the engine.
//!
//! It knows boxes with a tension and a damping, regions, joins, plucks and mics on cells.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use cymatic_lattice::*;

#[derive(Clone, Copy)]
struct Mass {
    index: usize,
    locked: bool,
    mass: f64,
    tension: f64,
    damping: f64,
    inner: f64,
}

pub(crate) fn every_cell(size: &[usize]) -> Vec<Vec<usize>> {
    size.iter().fold(vec![vec![]], |cells, &length| {
        cells
            .iter()
            .flat_map(|cell| (0..length).map(move |at| [&cell[..], &[at]].concat()))
            .collect()
    })
}

/// Every cell that is not cut, by its body's name and its indices.
fn masses(instrument: &Instrument, dt: f64) -> BTreeMap<(String, Vec<usize>), Mass> {
    let mut cells = BTreeMap::new();
    for body in &instrument.bodies {
        let (Tension::Spring(tension), Damping::Drag(damping)) = (body.tension, body.damping)
        else {
            panic!("not a plain body")
        };
        let treble = (2.0 * (PI * 4000.0 * dt).sin() / dt).powi(2);
        let inner = body.treble_decay.map_or(0.0, |seconds| {
            2.0 * (1000.0_f64.ln() / seconds - damping / (2.0 * body.mass)) / treble
        });
        for cell in every_cell(&body.size) {
            let outermost = cell
                .iter()
                .zip(&body.size)
                .any(|(&at, &length)| at == 0 || at == length - 1);
            let (mut cut, mut locked, mut scales) =
                (false, outermost && body.edges == Edges::Locked, [1.0; 3]);
            let covers = |region: &&Region| {
                (0..cell.len())
                    .all(|axis| (region.from[axis]..=region.to[axis]).contains(&cell[axis]))
            };
            for Region { paint, .. } in body.regions.iter().filter(covers) {
                (cut, locked) = (paint.cut.unwrap_or(cut), paint.locked.unwrap_or(locked));
                scales = [
                    paint.mass_scale.unwrap_or(scales[0]),
                    paint.tension_scale.unwrap_or(scales[1]),
                    paint.damping_scale.unwrap_or(scales[2]),
                ];
            }
            if !cut {
                let (mass, tension, damping) = (
                    body.mass * scales[0],
                    tension * scales[1],
                    damping * scales[2],
                );
                cells.insert(
                    (body.name.clone(), cell),
                    Mass {
                        index: cells.len(),
                        locked,
                        mass,
                        tension,
                        damping,
                        inner,
                    },
                );
            }
        }
    }
    cells
}

/// Each mic's reading after each step.
pub(crate) fn render(instrument: &Instrument, steps: usize) -> Vec<Vec<f64>> {
    let dt = 1.0 / f64::from(instrument.rate);
    let cells = masses(instrument, dt);
    let find = |point: &Point| match &point.spot {
        Spot::Cell(cell) => cells[&(point.on.clone(), cell.clone())],
        Spot::At(_) => panic!("not on a cell"),
    };

    let mut springs = Vec::new();
    for ((name, cell), a) in &cells {
        for axis in 0..cell.len() {
            let next = super::with(cell.clone(), |cell| cell[axis] += 1);
            if let Some(b) = cells.get(&(name.clone(), next)) {
                springs.push((
                    a.index,
                    b.index,
                    2.0 * a.tension * b.tension / (a.tension + b.tension),
                    a.inner,
                ));
            }
        }
    }
    for join in &instrument.joins {
        let (a, b) = (find(&join.from), find(&join.to));
        springs.push((a.index, b.index, join.tension, a.inner.min(b.inner)));
    }

    let moving: Vec<Mass> = cells
        .values()
        .filter(|cell| !cell.locked)
        .copied()
        .collect();
    let plucks: Vec<_> = instrument
        .exciters
        .iter()
        .map(|exciter| (find(&exciter.point).index, exciter.kind.clone()))
        .collect();
    let mics: Vec<_> = instrument
        .mics
        .iter()
        .map(|mic| (find(&mic.point).index, mic.senses))
        .collect();
    let (mut x, mut v) = (vec![0.0; cells.len()], vec![0.0; cells.len()]);
    let mut heard = vec![Vec::new(); mics.len()];
    for step in 0..steps {
        let mut forces = vec![0.0; cells.len()];
        for &(a, b, tension, inner) in &springs {
            let force = tension * ((x[b] + inner * v[b]) - (x[a] + inner * v[a]));
            forces[a] += force;
            forces[b] -= force;
        }
        for (cell, kind) in &plucks {
            let ExciterKind::Pluck { force, duration } = kind else {
                panic!("not a pluck")
            };
            let length = (duration / dt).round();
            forces[*cell] += if (step as f64) < length {
                force * (step + 1) as f64 / length
            } else {
                0.0
            };
        }
        for &Mass {
            index,
            mass,
            damping,
            ..
        } in &moving
        {
            let g = damping * dt / (2.0 * mass);
            v[index] = ((1.0 - g) * v[index] + dt * forces[index] / mass) / (1.0 + g);
            x[index] += dt * v[index];
        }
        for (heard, &(cell, senses)) in heard.iter_mut().zip(&mics) {
            heard.push(if senses == Senses::Velocity {
                v[cell]
            } else {
                x[cell]
            });
        }
    }
    heard
}
