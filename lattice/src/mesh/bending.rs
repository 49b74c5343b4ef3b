//! Bending stiffness, from the energy of a thin plate (Kirchhoff):
//!
//! ν (Σ w_aa)² + (1 - ν) (Σ w_aa² + 2 Σ w_ab²)
//!
//! Each square is counted only where all its cells exist. That alone makes a cut edge free, one
//! row of locked cells a hinge and two rows a clamp, and no shape can have negative energy.

use super::Springs;
use crate::Cells;

pub(super) struct Bending {
    weight: f64,
    poisson: f64,
}

impl Bending {
    pub(super) fn new(weight: f64, has_free_edge: bool) -> Self {
        // Poisson's ratio matters only at a free edge, and 1 keeps a stepped rim a true hinge.
        Self {
            weight,
            poisson: if has_free_edge { 0.3 } else { 1.0 },
        }
    }

    /// Adds the springs from `cell` that this energy amounts to.
    pub(super) fn add(&self, cells: &Cells, cell: usize, springs: &mut Springs) {
        let scale = |&cell: &usize| f64::from(cells.get(cell).tension_scale);
        self.squares(cells, cell, |weight, owners, terms| {
            let weight = weight * (owners.iter().map(scale).sum::<f64>() / owners.len() as f64);
            let own: f64 = terms
                .iter()
                .filter(|term| term.0 == cell)
                .map(|term| term.1)
                .sum();
            if own * weight == 0.0 {
                return;
            }
            for &(other, coefficient) in terms.iter().filter(|term| term.0 != cell) {
                let tension = -self.weight * weight * own * coefficient;
                match springs.iter_mut().find(|spring| spring.0 == other) {
                    Some(spring) => spring.1 += tension,
                    None => springs.push((other, tension)),
                }
            }
        });
    }

    /// Visits the squares in and around a cell: the weight of each, the cells whose mean tension
    /// multiplies that, and its terms.
    pub(super) fn squares(
        &self,
        cells: &Cells,
        cell: usize,
        mut square: impl FnMut(f64, &[usize], &[(usize, f64)]),
    ) {
        let axes = cells.axes().count();
        let mut curvature = [(0, 0.0); 3 * crate::limits::AXES];
        for centre in cells.neighbours(cell).chain([cell]) {
            let mut length = 0;
            for axis in cells.axes() {
                if let Some((a, b)) = cells
                    .neighbour(centre, axis, false)
                    .zip(cells.neighbour(centre, axis, true))
                {
                    let along = [(a, 1.0), (centre, -2.0), (b, 1.0)];
                    square(1.0 - self.poisson, &[centre], &along);
                    curvature[length..length + 3].copy_from_slice(&along);
                    length += 3;
                }
            }
            if length == 3 * axes {
                square(self.poisson, &[centre], &curvature[..length]);
            }
        }

        for first in cells.axes().filter(|_| self.poisson < 1.0) {
            for second in cells.axes().filter(|&second| second > first) {
                for (up, across) in [(false, false), (false, true), (true, false), (true, true)] {
                    let (Some(a), Some(b)) = (
                        cells.neighbour(cell, first, up),
                        cells.neighbour(cell, second, across),
                    ) else {
                        continue;
                    };
                    if let Some(far) = cells.neighbour(a, second, across) {
                        square(
                            2.0 * (1.0 - self.poisson),
                            &[cell, a, b, far],
                            &[(cell, 1.0), (a, -1.0), (b, -1.0), (far, 1.0)],
                        );
                    }
                }
            }
        }
    }
}
