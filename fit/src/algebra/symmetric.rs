//! Positive definite matrices, dense or banded, and their Cholesky factors.

use std::ops::Range;

use super::{add, dot};

/// Each row is kept from its first entry to the diagonal.
#[derive(Clone)]
pub(crate) struct Symmetric {
    starts: Vec<usize>,
    lower: Vec<f64>,
}

/// L, for which the matrix is L Lᵀ, with its diagonal inverted.
pub(crate) struct Factors(Symmetric);

impl Symmetric {
    /// Zeros, with room in each row from this column on.
    pub(crate) fn new(firsts: &[usize]) -> Self {
        let mut starts = vec![0];
        for (row, first) in firsts.iter().enumerate() {
            starts.push(starts[row] + row + 1 - first);
        }
        Self {
            lower: vec![0.0; starts[firsts.len()]],
            starts,
        }
    }

    fn span(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    /// An entry on or below the diagonal.
    #[inline]
    pub(crate) fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.lower[self.starts[row + 1] + column - row - 1]
    }

    /// Adds `weight` × v vᵀ, for the vector with these entries.
    #[inline]
    pub(crate) fn add_square(&mut self, weight: f64, entries: &[(usize, f64)]) {
        for &(row, a) in entries {
            for &(column, b) in entries.iter().filter(|entry| entry.0 <= row) {
                *self.at(row, column) += weight * a * b;
            }
        }
    }

    pub(crate) fn factor(mut self) -> Factors {
        for row in 0..self.starts.len() - 1 {
            let span = self.span(row);
            let (above, below) = self.lower.split_at_mut(span.start);
            let (pivot, line) = (below[..span.len()].split_last_mut()).expect("it has a diagonal");
            for index in 0..line.len() {
                let column = row - line.len() + index;
                let other = &above[self.starts[column]..self.starts[column + 1]];
                let (last, shared) = (other.len() - 1, index.min(other.len() - 1));
                let known = dot(&line[index - shared..index], &other[last - shared..last]);
                line[index] = (line[index] - known) * other[last];
            }
            *pivot = 1.0 / (*pivot - dot(line, line)).max(1e-14 * *pivot).sqrt();
        }
        Factors(self)
    }
}

impl Factors {
    /// The vector that the matrix turns into `x`.
    pub(crate) fn solve(&self, mut x: Vec<f64>) -> Vec<f64> {
        let split = |row| (self.0.lower[self.0.span(row)].split_last()).expect("it has a diagonal");
        for row in 0..x.len() {
            let (pivot, line) = split(row);
            x[row] = (x[row] - dot(line, &x[row - line.len()..row])) * pivot;
        }
        for row in (0..x.len()).rev() {
            let (pivot, line) = split(row);
            x[row] *= pivot;
            let solved = x[row];
            add(&mut x[row - line.len()..row], -solved, line);
        }
        x
    }
}
