//! Modes of several bodies together with their joins.

use std::f64::consts::TAU;

use super::{BodyPlan, MeshCache, Plan};
use crate::controls::{Controls, Values};
use crate::sparse::Sparse;
use crate::tuning::{LN_1000, Material, Problem, TIE, lowest_pair, sounded};
use crate::{Error, Instrument};

/// One way in which an instrument rings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// Its frequency.
    pub hz: f64,
    /// Seconds to fall 60 dB.
    pub decay: f64,
    /// For each body, each cell's displacement by its [index](crate::Cells::index), scaled so
    /// that mass × displacement² sums to 1.
    pub shape: Vec<Vec<f32>>,
}

/// The lowest modes of a whole instrument at rest, without the drift of floating pieces.
///
/// Contacts, fingers and stiffening are left out, as they act only once it moves.
pub fn modes(instrument: &Instrument, count: usize) -> Result<Vec<Mode>, Error> {
    instrument.check()?;
    let controls = Controls::new(instrument);
    let plan = Plan::whole(instrument, &controls, &mut MeshCache::default())?;
    let dt = plan.step(plan.substeps);
    let materials: Vec<_> = plan
        .bodies
        .iter()
        .map(|body| body.values(&controls).material(dt, None, None))
        .collect();
    let problem = assemble(&plan, &controls, &materials);
    let scales = plan
        .bodies
        .iter()
        .zip(&materials)
        .map(|(body, it)| body.mesh.box_eigenvalue() * it.tension / it.mass);
    let scale = scales
        .filter(|&scale| scale > 1.0)
        .reduce(f64::min)
        .unwrap_or(TIE);

    let pairs = problem
        .lowest(scale, count.clamp(1, 6), Vec::new())
        .take(count + 256)
        .filter(|pair| pair.value > 4.0 * TIE);
    let mut modes = Vec::new();
    for pair in pairs.take(count) {
        // Nepers a second lost to the medium, and inside the springs.
        let (mut medium, mut inner) = (0.0, 0.0);
        let (mut motion, mut shapes) = (pair.vector.iter(), Vec::new());
        for (body, material) in plan.bodies.iter().zip(&materials) {
            let mut shape = vec![0.0; body.mesh.cells.count()];
            for (index, &x) in body.mesh.moving_cells().zip(&mut motion) {
                let cell = body.mesh.cells.get(index);
                medium += material.drag * f64::from(cell.damping_scale) * x * x / 2.0;
                inner += material.inner
                    * pair.value
                    * material.mass
                    * f64::from(cell.mass_scale)
                    * x
                    * x
                    / 2.0;
                shape[index] = x as f32;
            }
            shapes.push(shape);
        }
        modes.push(Mode {
            hz: sounded(pair.value, [medium, inner], dt),
            decay: LN_1000 / (medium + inner),
            shape: shapes,
        });
    }
    modes.sort_by(|a, b| a.hz.total_cmp(&b.hz));
    Ok(modes)
}

/// Hz, in continuous time, of the joined mode that is most like the first body's fundamental.
pub(crate) fn joined_pitch(plan: &Plan, controls: &Values) -> Option<f64> {
    let ideal = |body: &BodyPlan| {
        let now = body.values(controls);
        Material {
            mass: now.mass / now.refinement,
            tension: now.ideal_tension() * now.refinement,
            ..Material::default()
        }
    };
    let materials: Vec<_> = plan.bodies.iter().map(ideal).collect();
    let problem = assemble(plan, controls, &materials);
    let mesh = &plan.bodies[0].mesh;
    let alone = plan.bodies[0].fundamental?.eigenvalue;
    let mut shape = match &plan.bodies[0].shape {
        Some(shape) => shape.iter().map(|&x| f64::from(x)).collect(),
        None => lowest_pair(mesh)?.vector,
    };
    shape.resize(problem.masses.len(), 0.0);
    let value = problem
        .most_like(&shape, alone * materials[0].tension / materials[0].mass)?
        .value;
    // The tie does not follow the note, so it is allowed for when each note is tuned.
    Some(
        (value
            - if plan.bodies[0].values(controls).tied {
                TIE
            } else {
                0.0
            })
        .max(0.0)
        .sqrt()
            / TAU,
    )
}

fn assemble(plan: &Plan, controls: &Values, materials: &[Material]) -> Problem {
    let mut rows = 0;
    let number = |moves: bool| {
        rows += usize::from(moves);
        moves.then(|| rows - 1)
    };
    let cells = plan
        .bodies
        .iter()
        .flat_map(|body| (0..body.mesh.cells.count()).map(|cell| body.mesh.cells.moves(cell)));
    let row_of: Vec<Option<usize>> = cells.map(number).collect();
    let first_cell = |body: usize| {
        plan.bodies[..body]
            .iter()
            .map(|body| body.mesh.cells.count())
            .sum::<usize>()
    };

    let mut joined = std::collections::HashMap::<usize, Vec<(usize, f64)>>::new();
    for join in plan.joins.iter().filter(|join| !join.one_way) {
        let mut stretch = Vec::new();
        for (end, sign) in [(&join.from, 1.0), (&join.to, -1.0)] {
            let first = first_cell(end.body);
            end.spread(plan.cells(end.body), controls, |cell, share| {
                stretch.extend(row_of[first + cell].map(|row| (row, sign * share)))
            });
        }
        for &(row, a) in &stretch {
            joined.entry(row).or_default().extend(
                stretch
                    .iter()
                    .map(|&(column, b)| (column, controls[join.tension] * a * b)),
            );
        }
    }

    let (mut stiffness, mut masses) = (Sparse::default(), Vec::new());
    for (body, material) in plan.bodies.iter().zip(materials) {
        let (matrix, first) = (body.mesh.matrix(), masses.len());
        for (row, cell) in body.mesh.moving_cells().enumerate() {
            let mass = material.mass * f64::from(body.mesh.cells.get(cell).mass_scale);
            let tie = if body.floating[body.mesh.pieces.of(cell)] {
                TIE * mass
            } else {
                0.0
            };
            let own = matrix.row(row).map(|(column, value)| {
                (
                    first + column,
                    value * material.tension + if column == row { tie } else { 0.0 },
                )
            });
            stiffness.push_row(own.chain(joined.remove(&(first + row)).unwrap_or_default()));
            masses.push(mass);
        }
    }
    let axes = plan
        .bodies
        .iter()
        .map(|body| body.mesh.cells.axes().count())
        .max()
        .unwrap_or(1);
    Problem {
        stiffness,
        masses,
        axes,
        bends: plan.bodies.iter().any(|body| body.mesh.stiffness > 0.0),
        floating: Vec::new(),
    }
}
