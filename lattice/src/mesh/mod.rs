//! A body's springs as a matrix, for a tension and a mass of 1.

mod bending;
mod pieces;

use std::f64::consts::PI;

use crate::sparse::Sparse;
use crate::{Body, Cells};
use bending::Bending;
pub(crate) use pieces::{Pieces, floating};

/// What stays the same about a body while it is played.
pub(crate) struct Mesh {
    pub(crate) cells: Cells,
    pub(crate) pieces: Pieces,
    /// The share of the restoring force that comes from bending.
    pub(crate) stiffness: f64,
    /// How many cells are neither cut nor locked.
    pub(crate) moving: usize,
    /// Whether any cell that moves lacks a neighbour.
    pub(crate) has_free_edge: bool,
    /// An upper bound on the largest eigenvalue.
    pub(crate) highest: f64,
    bending: Option<Bending>,
}

/// The springs from one cell: the cell at the other end, and the tension. Bending shows as
/// further springs, some of them negative.
pub(crate) type Springs = Vec<(usize, f64)>;

impl Mesh {
    pub(crate) fn new(body: &Body, rate: u32) -> Self {
        let cells = Cells::new(body, rate);
        let moving = || (0..cells.count()).filter(|&cell| cells.moves(cell));
        let has_free_edge = moving().any(|cell| cells.is_outermost(cell));
        let mut mesh = Self {
            pieces: Pieces::new(&cells),
            stiffness: body.bending(),
            moving: moving().count(),
            has_free_edge,
            highest: 0.0,
            bending: None,
            cells,
        };
        if mesh.stiffness > 0.0 {
            mesh.bending = Some(Bending::new(mesh.bending_weight(), has_free_edge));
        }
        mesh.highest = mesh.bound_highest();
        mesh
    }

    /// The lowest eigenvalue of a locked box of this size: the scale of the body's low modes.
    pub(crate) fn box_eigenvalue(&self) -> f64 {
        let along =
            |axis: usize| (2.0 * (PI / 2.0 / (self.cells.size()[axis] - 1) as f64).sin()).powi(2);
        self.cells.axes().map(along).sum::<f64>().max(1e-15)
    }

    /// Scaled so that `stiffness` means the same at any size.
    pub(crate) fn bending_weight(&self) -> f64 {
        self.stiffness / self.box_eigenvalue()
    }

    /// Whether it is a whole box, locked at its edges and nowhere else.
    pub(crate) fn is_locked_box(&self) -> bool {
        let inner = self
            .cells
            .axes()
            .map(|axis| self.cells.size()[axis] - 2)
            .product();
        !self.has_free_edge
            && self.moving == inner
            && !self.cells.axes().any(|axis| self.cells.wraps(axis))
    }

    pub(crate) fn moving_cells(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.cells.count()).filter(|&cell| self.cells.moves(cell))
    }

    /// Lists the springs from a cell, those to locked cells included.
    pub(crate) fn springs(&self, cell: usize, springs: &mut Springs) {
        springs.clear();
        let tension = |cell| f64::from(self.cells.get(cell).tension_scale);
        for other in self.cells.neighbours(cell) {
            // Both cells share one spring; with one each, joined bodies could gain energy.
            let (a, b) = (tension(cell), tension(other));
            let shared = if a == b { a } else { 2.0 * a * b / (a + b) };
            springs.push((other, (1.0 - self.stiffness) * shared));
        }
        if let Some(bending) = &self.bending {
            bending.add(&self.cells, cell, springs);
        }
    }

    /// Visits each square in its stored energy once: the weight, the power by which the tensions of
    /// some cells are averaged to multiply that, those cells, and the terms.
    pub(crate) fn squares(&self, mut visit: impl FnMut(f64, i32, &[usize], &[(usize, f64)])) {
        let (cells, bending_weight) = (&self.cells, self.bending_weight());
        for cell in (0..cells.count()).filter(|&cell| !cells.is_cut(cell)) {
            for next in cells
                .axes()
                .filter_map(|axis| cells.neighbour(cell, axis, true))
            {
                visit(
                    1.0 - self.stiffness,
                    -1,
                    &[cell, next],
                    &[(cell, 1.0), (next, -1.0)],
                );
            }
            let Some(bending) = &self.bending else {
                continue;
            };
            bending.squares(cells, cell, |weight, owners, terms| {
                if owners.iter().min() == Some(&cell) {
                    visit(bending_weight * weight, 1, owners, terms);
                }
            });
        }
    }

    /// The stiffness matrix over the moving cells, in order.
    pub(crate) fn matrix(&self) -> Sparse {
        let mut row_of = vec![0; self.cells.count()];
        for (row, cell) in self.moving_cells().enumerate() {
            row_of[cell] = row;
        }
        let (mut matrix, mut springs) = (Sparse::default(), Springs::new());
        for cell in self.moving_cells() {
            self.springs(cell, &mut springs);
            let diagonal = (row_of[cell], springs.iter().map(|spring| spring.1).sum());
            let others = springs.iter().filter(|spring| self.cells.moves(spring.0));
            matrix.push_row(
                others
                    .map(|&(other, tension)| (row_of[other], -tension))
                    .chain([diagonal]),
            );
        }
        matrix
    }

    pub(crate) fn masses(&self) -> Vec<f64> {
        self.moving_cells()
            .map(|cell| f64::from(self.cells.get(cell).mass_scale))
            .collect()
    }

    /// For any positive p, no eigenvalue of A exceeds the largest ratio of |A|p to p. Equal cells
    /// are bounded tightly by p = 1; for painted ones, p is improved by power iteration.
    fn bound_highest(&self) -> f64 {
        if self.cells.mass.is_empty()
            && self.cells.tension.is_empty()
            && (self.bending.is_none() || !self.has_free_edge)
        {
            let plain = 4.0 * self.cells.axes().count() as f64;
            return (1.0 - self.stiffness) * plain + self.bending_weight() * plain * plain;
        }
        let (matrix, masses) = (self.matrix(), self.masses());
        let (mut p, mut bound) = (vec![1.0; masses.len()], f64::INFINITY);
        for _ in 0..8 {
            let pull = |row: usize| {
                matrix
                    .row(row)
                    .map(|(column, value)| value.abs() * p[column])
                    .sum::<f64>()
            };
            let next: Vec<f64> = (0..p.len())
                .map(|row| (pull(row) / masses[row]).max(1e-200))
                .collect();
            bound = bound.min(
                next.iter()
                    .zip(&p)
                    .map(|(next, p)| next / p)
                    .fold(0.0, f64::max),
            );
            p = next;
        }
        bound
    }
}
