//! The ways in which free bodies can move without bending or stretching anything.
//!
//! A mallet can set a bar swinging on its tie thousands of times further than it rings, and `f32`
//! then rounds the ringing into hiss. Such motion moves nothing else, so it can be taken out.

use super::{Plan, Site};
use crate::sparse::{add_scaled, dot};

/// A group with more cells or more loose motions than these is too heavy to be set drifting.
const MOST_CELLS: usize = 16_384;
const MOST_MOTIONS: usize = 24;

pub(crate) struct Drift {
    pub(crate) group: usize,
    /// The cells of the group's floating pieces: each one's body, its offset there, and its mass.
    pub(crate) cells: Vec<(usize, usize, f64)>,
    /// Over those cells. Weighted by mass, they are orthonormal.
    pub(crate) motions: Vec<Vec<f64>>,
}

/// One piece moving straight, or turning along an axis.
#[derive(Clone, Copy)]
struct Loose {
    body: usize,
    piece: usize,
    axis: Option<usize>,
}

impl Loose {
    /// How far it moves the place of a cell, taken as part of a piece.
    fn at(self, plan: &Plan, (body, piece): (usize, usize), cell: usize) -> f64 {
        let along = |axis| plan.cells(body).along(cell, axis) as f64;
        match (self.body, self.piece) == (body, piece) {
            true => self.axis.map_or(1.0, along),
            false => 0.0,
        }
    }
}

impl Drift {
    /// `couplings` are the ends of the joins and contacts, which must not feel the motion.
    pub(super) fn all(plan: &Plan, couplings: &[Vec<Site>]) -> Vec<Self> {
        let mut groups = vec![Vec::new(); plan.groups];
        for (body, planned) in plan.bodies.iter().enumerate() {
            let cells = plan.cells(body);
            let turns = cells
                .axes()
                .filter(|&axis| planned.mesh.stiffness == 1.0 && !cells.wraps(axis));
            for piece in (0..planned.floating.len()).filter(|&piece| planned.floating[piece]) {
                let axes = [None].into_iter().chain(turns.clone().map(Some));
                groups[planned.group].extend(axes.map(|axis| Loose { body, piece, axis }));
            }
        }
        let of_group =
            |(group, loose): (usize, Vec<Loose>)| Self::new(plan, group, &loose, couplings);
        groups
            .into_iter()
            .enumerate()
            .filter_map(of_group)
            .collect()
    }

    fn new(plan: &Plan, group: usize, loose: &[Loose], couplings: &[Vec<Site>]) -> Option<Self> {
        let mut bodies = Vec::from_iter(loose.iter().map(|it| it.body));
        bodies.dedup();
        let count: usize = bodies
            .iter()
            .map(|&body| plan.bodies[body].mesh.moving)
            .sum();
        if loose.is_empty() || loose.len() > MOST_MOTIONS || count > MOST_CELLS {
            return None;
        }
        let piece = |body: usize, cell: usize| (body, plan.bodies[body].mesh.pieces.of(cell));
        let moving = |&body: &usize| {
            plan.bodies[body]
                .mesh
                .moving_cells()
                .map(move |cell| (body, cell))
        };
        let mut cells = Vec::from_iter(bodies.iter().flat_map(moving));
        cells.retain(|&(body, cell)| plan.bodies[body].floating[piece(body, cell).1]);
        let row = |piece, cell| Vec::from_iter(loose.iter().map(|it| it.at(plan, piece, cell)));

        // Each locked cell and each coupling rules out one mixture of the loose motions.
        let (mut basis, plain) = (Vec::new(), vec![1.0; loose.len()]);
        for &(body, cell) in &cells {
            for locked in plan
                .cells(body)
                .neighbours(cell)
                .filter(|&it| !plan.cells(body).moves(it))
            {
                extend(&mut basis, row(piece(body, cell), locked), &plain);
            }
        }
        for ends in couplings {
            let mut stretch = vec![0.0; loose.len()];
            for (end, sign) in ends.iter().zip([1.0, -1.0]) {
                plan.cells(end.body).spread(&end.position, |cell, share| {
                    let share = share * f64::from(plan.cells(end.body).moves(cell));
                    add_scaled(
                        &mut stretch,
                        sign * share,
                        &row(piece(end.body, cell), cell),
                    );
                });
            }
            extend(&mut basis, stretch, &plain);
        }
        let ruled_out = basis.len();
        for one in 0..loose.len() {
            extend(
                &mut basis,
                (0..loose.len()).map(|it| f64::from(it == one)).collect(),
                &plain,
            );
        }

        let mass = |&(body, cell): &(usize, usize)| plan.bodies[body].cell_mass(cell);
        let (masses, mut motions) = (Vec::from_iter(cells.iter().map(mass)), Vec::new());
        for mixture in &basis[ruled_out..] {
            let moved =
                |&(body, cell): &(usize, usize)| dot(mixture, &row(piece(body, cell), cell));
            extend(&mut motions, cells.iter().map(moved).collect(), &masses);
        }
        let place = |((body, cell), mass): ((usize, usize), f64)| {
            let planned = &plan.bodies[body];
            (body, planned.layout.offset(&planned.mesh, cell), mass)
        };
        let cells = Vec::from_iter(cells.into_iter().zip(masses).map(place));
        // Where nothing rings, there is nothing for the drift to spoil.
        (1..cells.len()).contains(&motions.len()).then_some(Self {
            group,
            cells,
            motions,
        })
    }
}

/// Adds to an orthonormal basis whatever of a vector it lacks (Gram and Schmidt).
fn extend(basis: &mut Vec<Vec<f64>>, mut vector: Vec<f64>, weights: &[f64]) {
    let product = |a: &[f64], b: &[f64]| -> f64 {
        a.iter()
            .zip(b)
            .zip(weights)
            .map(|((a, b), weight)| a * b * weight)
            .sum()
    };
    let whole = product(&vector, &vector);
    for known in basis.iter() {
        let share = product(&vector, known);
        add_scaled(&mut vector, -share, known);
    }
    let left = product(&vector, &vector);
    if left > 1e-12 * whole {
        basis.push(vector.iter().map(|x| x / left.sqrt()).collect());
    }
}
