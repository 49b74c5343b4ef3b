//! The LDLᵀ factors of a symmetric matrix, each row kept from its first entry to the diagonal.

use fearless_simd::{Level, dispatch};

use crate::sparse::{Sparse, add_scaled, dot};

pub(super) struct Skyline {
    starts: Vec<usize>,
    lower: Vec<f64>,
    pivots: Vec<f64>,
}

fn width(matrix: &Sparse, row: usize) -> usize {
    row - matrix
        .row(row)
        .map(|entry| entry.0)
        .min()
        .map_or(row, |first| first.min(row))
}

impl Skyline {
    /// About how many multiplications factoring takes.
    pub(super) fn cost(matrix: &Sparse) -> f64 {
        let total: f64 = (0..matrix.rows())
            .map(|row| width(matrix, row) as f64)
            .sum();
        total * total / matrix.rows().max(1) as f64 / 2.0
    }

    pub(super) fn new(matrix: &Sparse) -> Self {
        // Wider vectors do the same sums in the same order, so every machine gets the same factors.
        dispatch!(Level::new(), _ => Self::factor(matrix))
    }

    #[inline(always)]
    fn factor(matrix: &Sparse) -> Self {
        let mut factors = Self {
            starts: vec![0],
            lower: Vec::with_capacity((0..matrix.rows()).map(|row| width(matrix, row)).sum()),
            pivots: matrix.diagonal(),
        };
        let mut line = Vec::new();
        for row in 0..matrix.rows() {
            let first = row - width(matrix, row);
            line.clear();
            line.resize(row - first, 0.0);
            matrix
                .row(row)
                .filter(|entry| entry.0 < row)
                .for_each(|(column, value)| line[column - first] += value);
            for column in first..row {
                let other = factors.row(column);
                let overlap = other.len().min(column - first);
                line[column - first] -= dot(
                    &line[column - first - overlap..column - first],
                    &other[other.len() - overlap..],
                );
            }
            let tiny = (factors.pivots[row].abs() * 1e-15).max(1e-100);
            let divided = line
                .iter()
                .zip(&factors.pivots[first..])
                .map(|(scaled, earlier)| scaled / earlier);
            factors.lower.extend(divided);
            factors.starts.push(factors.lower.len());
            let pivot = factors.pivots[row] - dot(&line, factors.row(row));
            factors.pivots[row] = if pivot.abs() < tiny { tiny } else { pivot };
        }
        factors
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.lower[self.starts[row]..self.starts[row + 1]]
    }

    pub(super) fn solve(&self, right: &[f64]) -> Vec<f64> {
        dispatch!(Level::new(), _ => self.substitute(right))
    }

    #[inline(always)]
    fn substitute(&self, right: &[f64]) -> Vec<f64> {
        let mut x = right.to_vec();
        for row in 0..x.len() {
            x[row] -= dot(self.row(row), &x[row - self.row(row).len()..row]);
        }
        x.iter_mut()
            .zip(&self.pivots)
            .for_each(|(x, pivot)| *x /= pivot);
        for row in (0..x.len()).rev() {
            let solved = x[row];
            add_scaled(
                &mut x[row - self.row(row).len()..row],
                -solved,
                self.row(row),
            );
        }
        x
    }
}
