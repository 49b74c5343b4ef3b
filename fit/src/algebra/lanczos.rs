//! Dozens of the lowest eigenpairs of K x = λ M x at once, by Lanczos's method on (K + shift M)⁻¹ M.

use super::{Factors, Symmetric, add, dot, product};

/// The relative residual below which a pair counts as found.
const TOLERANCE: f64 = 1e-5;

pub(crate) struct Pair {
    pub(crate) value: f64,
    /// Scaled so that xᵀ M x = 1.
    pub(crate) vector: Vec<f64>,
}

pub(crate) struct Spectrum {
    /// From the lowest up.
    pub(crate) pairs: Vec<Pair>,
    inverse: Factors,
    shift: f64,
}

impl Spectrum {
    /// Up to `count` pairs. `shift` is about the lowest eigenvalue that is not 0.
    pub(crate) fn new(mut stiffness: Symmetric, masses: &[f64], shift: f64, count: usize) -> Self {
        for (row, mass) in masses.iter().enumerate() {
            *stiffness.at(row, row) += shift * mass;
        }
        let (inverse, rows) = (stiffness.factor(), masses.len());
        let roots = Vec::from_iter(masses.iter().map(|mass| mass.sqrt()));
        let steps = rows.min(2 * count + 24);
        let apply = |x: &[f64]| product(&inverse.solve(product(x, &roots)), &roots);
        let (basis, diagonal, beside) = tridiagonal(apply, rows, steps);
        let left_over = beside[steps - 1];
        let mut found = diagonalise(diagonal, beside);
        found.retain(|it| {
            it.value > 0.0 && (left_over * it.vector[steps - 1]).abs() < TOLERANCE * it.value
        });
        found.sort_by(|a, b| b.value.total_cmp(&a.value));
        let expand = |pair: &Pair| {
            let mut vector = vec![0.0; rows];
            for (known, &share) in basis.iter().zip(&pair.vector) {
                add(&mut vector, share, known);
            }
            vector
                .iter_mut()
                .zip(&roots)
                .for_each(|(x, root)| *x /= root);
            Pair {
                value: 1.0 / pair.value - shift,
                vector,
            }
        };
        Self {
            pairs: found.iter().take(count).map(expand).collect(),
            inverse,
            shift,
        }
    }

    /// The vector y for which a small change moves `source`ᵀ x by yᵀ (dK - λ dM) x, for one of the
    /// pairs, apart from the change in its scale. Pairs that were not found count as plain springs.
    pub(crate) fn adjoint(&self, index: usize, source: &[f64]) -> Vec<f64> {
        let own = self.pairs[index].value;
        let mut sum = self.inverse.solve(source.iter().map(|x| -x).collect());
        for Pair { value, vector } in &self.pairs {
            // Softened, since two modes with one pitch can mix in any way.
            let near = (own - value) / ((own - value).powi(2) + (1e-4 * own).powi(2));
            add(
                &mut sum,
                dot(vector, source) * (near + 1.0 / (value + self.shift)),
                vector,
            );
        }
        sum
    }
}

/// An orthonormal basis, and the diagonal and off-diagonal of a symmetric operator in it.
fn tridiagonal(
    apply: impl Fn(&[f64]) -> Vec<f64>,
    rows: usize,
    steps: usize,
) -> (Vec<Vec<f64>>, Vec<f64>, Vec<f64>) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut fresh = || Vec::from_iter((0..rows).map(|_| random.f64() - 0.5));
    let (mut basis, mut diagonal, mut beside) = (Vec::<Vec<f64>>::new(), Vec::new(), Vec::new());
    // The last two vectors hold nearly all that must go, so they are taken out first.
    let straighten = |x: &mut Vec<f64>, basis: &[Vec<f64>]| {
        for known in basis.iter().rev().take(2).chain(basis) {
            let share = dot(known, x);
            add(x, -share, known);
        }
        dot(x, x).sqrt()
    };
    let mut next = fresh();
    let mut length = dot(&next, &next).sqrt();
    for step in 0..steps {
        next.iter_mut().for_each(|x| *x /= length);
        let pushed = apply(&next);
        diagonal.push(dot(&pushed, &next));
        basis.push(std::mem::replace(&mut next, pushed));
        length = straighten(&mut next, &basis);
        let is_spent = length < 1e-9 * diagonal[step];
        beside.push(if is_spent { 0.0 } else { length });
        if is_spent {
            next = fresh();
            length = straighten(&mut next, &basis);
        }
    }
    (basis, diagonal, beside)
}

/// Every eigenpair of a symmetric tridiagonal matrix, by QR steps with Wilkinson's shift.
fn diagonalise(mut diagonal: Vec<f64>, mut beside: Vec<f64>) -> Vec<Pair> {
    let size = diagonal.len();
    let unit = |row| Vec::from_iter((0..size).map(|column| f64::from(row == column)));
    let mut vectors = Vec::from_iter((0..size).map(unit));
    let mut last = size - 1;
    for _ in 0..30 * size {
        let is_split =
            |at: usize| beside[at].abs() <= 1e-12 * (diagonal[at].abs() + diagonal[at + 1].abs());
        while last > 0 && is_split(last - 1) {
            last -= 1;
        }
        if last == 0 {
            break;
        }
        let first = (0..last).rfind(|&at| is_split(at)).map_or(0, |at| at + 1);
        let (half, edge) = (
            (diagonal[last - 1] - diagonal[last]) / 2.0,
            beside[last - 1],
        );
        let shift = diagonal[last] - edge * edge / (half + half.hypot(edge).copysign(half));
        let (mut x, mut bulge) = (diagonal[first] - shift, beside[first]);
        for at in first..last {
            let length = (x * x + bulge * bulge).sqrt();
            let (cos, sin) = (x / length, bulge / length);
            if at > first {
                beside[at - 1] = length;
            }
            let turned = sin * (diagonal[at + 1] - diagonal[at]) + 2.0 * cos * beside[at];
            diagonal[at] += sin * turned;
            diagonal[at + 1] -= sin * turned;
            beside[at] = cos * turned - beside[at];
            if at + 1 < last {
                (x, bulge) = (beside[at], sin * beside[at + 1]);
                beside[at + 1] *= cos;
            }
            let (above, below) = vectors.split_at_mut(at + 1);
            for (a, b) in above[at].iter_mut().zip(&mut below[0]) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
    }
    let pair = |(value, vector)| Pair { value, vector };
    diagonal.into_iter().zip(vectors).map(pair).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn a_ring_has_its_rigid_motion_and_every_pair_of_equal_modes() {
        for rows in [24, 200] {
            let firsts =
                Vec::from_iter((0..rows).map(|row: usize| row.saturating_sub(1) % (rows - 2)));
            let mut stiffness = Symmetric::new(&firsts);
            for row in 0..rows {
                stiffness.add_square(3.0, &[(row, 1.0), ((row + 1) % rows, -1.0)]);
            }
            let exact =
                |index: usize| 6.0 * (PI * index.div_ceil(2) as f64 / rows as f64).sin().powi(2);
            let spectrum = Spectrum::new(stiffness, &vec![2.0; rows], exact(1), 20);
            for (index, pair) in spectrum.pairs[..15].iter().enumerate() {
                assert!(
                    (pair.value - exact(index)).abs() < 1e-6 * exact(1),
                    "{rows}: {index}"
                );
                assert!((2.0 * dot(&pair.vector, &pair.vector) - 1.0).abs() < 1e-9);
            }
        }
    }
}
