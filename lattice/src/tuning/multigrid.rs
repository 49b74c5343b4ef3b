//! An approximate inverse that costs time in line with the cells: multigrid by smoothed
//! aggregation (Vaněk, Mandel and Brezina, 1996), down to a matrix that is cheap to factor.

use super::skyline::Skyline;
use crate::sparse::{Sparse, add_scaled};

pub(super) struct Multigrid {
    levels: Vec<Level>,
    coarsest: Option<Skyline>,
}

struct Level {
    matrix: Sparse,
    inverse_diagonal: Vec<f64>,
    prolong: Sparse,
    restrict: Sparse,
}

impl Multigrid {
    /// `budget` is the multiplications that factoring may take. Past three `axes`, smoothed
    /// aggregates would fill the coarse matrices, and such bodies are too few cells across to need them.
    pub(super) fn new(mut matrix: Sparse, axes: usize, budget: f64) -> Self {
        let mut levels = Vec::new();
        while Skyline::cost(&matrix) > budget.max(20.0 * matrix.entries() as f64) {
            let (groups, count) = aggregate(&matrix);
            let inverse_diagonal: Vec<f64> = matrix
                .diagonal()
                .iter()
                .map(|d| 1.0 / d.abs().max(1e-100))
                .collect();
            let prolong = Sparse::gathered(matrix.rows(), count, |row, gather| {
                let Some(group) = groups[row] else { return };
                gather.add(group as usize, 1.0);
                if axes <= 3 {
                    let damping =
                        4.0 / 3.0 / matrix.row(row).map(|entry| entry.1.abs()).sum::<f64>();
                    for (column, value) in matrix.row(row) {
                        groups[column]
                            .inspect(|&group| gather.add(group as usize, -damping * value));
                    }
                }
            });
            let restrict = prolong.transposed(count);
            let coarse = restrict.product(&matrix.product(&prolong, count), count);
            levels.push(Level {
                matrix,
                inverse_diagonal,
                prolong,
                restrict,
            });
            matrix = coarse;
        }
        Self {
            levels,
            coarsest: (matrix.rows() > 0).then(|| Skyline::new(&matrix)),
        }
    }

    pub(super) fn solve(&self, right: &[f64]) -> Vec<f64> {
        self.cycle(0, right)
    }

    fn cycle(&self, depth: usize, right: &[f64]) -> Vec<f64> {
        let Some(level) = self.levels.get(depth) else {
            return self
                .coarsest
                .as_ref()
                .map_or(Vec::new(), |factors| factors.solve(right));
        };
        let mut x = vec![0.0; right.len()];
        let relax = |x: &mut [f64], row: usize| {
            x[row] += (right[row] - level.matrix.row_times(row, x)) * level.inverse_diagonal[row]
        };
        (0..right.len()).for_each(|row| relax(&mut x, row));
        // Coarse levels are cheap, and going round them twice keeps deep hierarchies accurate.
        for _ in 0..if depth == 0 || depth + 1 == self.levels.len() {
            1
        } else {
            2
        } {
            let residual: Vec<f64> = (0..right.len())
                .map(|row| right[row] - level.matrix.row_times(row, &x))
                .collect();
            let coarse = self.cycle(depth + 1, &level.restrict.times(&residual));
            add_scaled(&mut x, 1.0, &level.prolong.times(&coarse));
        }
        (0..right.len()).rev().for_each(|row| relax(&mut x, row));
        x
    }
}

/// Groups each row with its strongly coupled neighbours. A row with none joins no group.
fn aggregate(matrix: &Sparse) -> (Vec<Option<u32>>, usize) {
    let strong = |row: usize| {
        let others = matrix.row(row).filter(move |entry| entry.0 != row);
        let threshold = 0.2
            * others
                .clone()
                .map(|entry| entry.1.abs())
                .fold(0.0, f64::max);
        others
            .filter(move |entry| entry.1.abs() > threshold)
            .map(|entry| entry.0)
    };
    let (mut groups, mut count) = (vec![None; matrix.rows()], 0);
    for row in 0..matrix.rows() {
        if groups[row].is_none()
            && strong(row).next().is_some()
            && strong(row).all(|other| groups[other].is_none())
        {
            strong(row)
                .chain([row])
                .for_each(|member| groups[member] = Some(count));
            count += 1;
        }
    }
    let joined = (0..matrix.rows())
        .map(|row| groups[row].or_else(|| strong(row).find_map(|other| groups[other])));
    (joined.collect(), count as usize)
}
