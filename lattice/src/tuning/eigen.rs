//! Eigenpairs of K x = λ M x, by Davidson's method with a multigrid preconditioner.

use super::multigrid::Multigrid;
use crate::sparse::{Sparse, add_scaled, dot};

/// The relative error in an eigenvalue that is aimed for: about a thousandth of a cent.
const TOLERANCE: f64 = 1e-6;
/// The most rounds spent on one pair, after which the best so far is taken.
const PATIENCE: usize = 300;

pub(crate) struct Problem {
    pub(crate) stiffness: Sparse,
    pub(crate) masses: Vec<f64>,
    /// The most axes of any body in it.
    pub(crate) axes: usize,
    /// Whether any body bends. Multigrid suits that less well, so more is spent on factoring.
    pub(crate) bends: bool,
    /// For each row, its piece if that piece floats. The rigid motion of those is left out.
    pub(crate) floating: Vec<Option<u32>>,
}

pub(crate) struct Pair {
    pub(crate) value: f64,
    /// Normalised so that xᵀ M x = 1.
    pub(crate) vector: Vec<f64>,
}

/// Yields pairs one at a time: the lowest first, or the one most like a given shape.
pub(crate) struct Search<'a> {
    problem: &'a Problem,
    inverse: Multigrid,
    /// About the size of the eigenvalues sought.
    scale: f64,
    like: Option<Vec<f64>>,
    /// How many pairs are refined together.
    window: usize,
    found: Vec<Vec<f64>>,
    basis: Vec<Vec<f64>>,
    /// The lower triangle of K in that basis.
    projected: Vec<Vec<f64>>,
    random: fastrand::Rng,
}

impl Problem {
    /// The pairs from the lowest up, leaving out the `ignored` eigenvectors.
    pub(crate) fn lowest(&self, scale: f64, window: usize, ignored: Vec<Vec<f64>>) -> Search<'_> {
        let mut search = self.search(
            scale,
            -0.05 * scale,
            if self.bends { 4e8 } else { 3e6 },
            window,
        );
        for shape in ignored {
            if search.add(shape) {
                search.found.append(&mut search.basis);
                search.projected.clear();
            }
        }
        (0..window).for_each(|_| search.add_random());
        search
    }

    /// The pair with the most of its motion in `shape`, whose eigenvalue is near `value`.
    pub(crate) fn most_like(&self, shape: &[f64], value: f64) -> Option<Pair> {
        // Multigrid copes poorly with a shift into the spectrum, so more is spent on factoring.
        let mut search = self.search(value, value * 1.001, if self.bends { 4e8 } else { 1e8 }, 1);
        search.like = Some(self.weighted(shape));
        search.add(shape.to_vec());
        search.next()
    }

    fn search(&self, scale: f64, shift: f64, budget: f64, window: usize) -> Search<'_> {
        let inverse = Multigrid::new(
            self.stiffness.shifted(|row| -shift * self.masses[row]),
            self.axes,
            budget,
        );
        let random = fastrand::Rng::with_seed(1);
        Search {
            problem: self,
            inverse,
            scale,
            like: None,
            window,
            found: vec![],
            basis: vec![],
            projected: vec![],
            random,
        }
    }

    fn weighted(&self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .zip(&self.masses)
            .map(|(x, mass)| x * mass)
            .collect()
    }

    fn remove_rigid_motion(&self, x: &mut [f64]) {
        let Some(last) = self.floating.iter().flatten().max() else {
            return;
        };
        let mut sums = vec![(0.0, 0.0); *last as usize + 1];
        let rows = || {
            self.floating
                .iter()
                .enumerate()
                .filter_map(|(row, piece)| Some((row, (*piece)? as usize)))
        };
        for (row, piece) in rows() {
            sums[piece] = (
                sums[piece].0 + self.masses[row] * x[row],
                sums[piece].1 + self.masses[row],
            );
        }
        rows().for_each(|(row, piece)| x[row] -= sums[piece].0 / sums[piece].1);
    }
}

impl Search<'_> {
    fn add_random(&mut self) {
        let mut x: Vec<f64> = self
            .problem
            .masses
            .iter()
            .map(|_| self.random.f64() - 0.3)
            .collect();
        self.problem.remove_rigid_motion(&mut x);
        let smooth = self.inverse.solve(&self.problem.weighted(&x));
        if !self.add(smooth) {
            self.add(x);
        }
    }

    /// Extends the basis, unless `x` adds nothing to it.
    fn add(&mut self, mut x: Vec<f64>) -> bool {
        let norm = |x: &[f64]| dot(x, &self.problem.weighted(x)).sqrt();
        let before = norm(&x);
        let mut length = before;
        for _ in 0..3 {
            self.problem.remove_rigid_motion(&mut x);
            let weighted = self.problem.weighted(&x);
            for known in self.found.iter().chain(&self.basis) {
                add_scaled(&mut x, -dot(known, &weighted), known);
            }
            let previous = std::mem::replace(&mut length, norm(&x));
            if length > 0.1 * previous {
                break;
            }
        }
        if !length.is_finite() || length <= 1e-11 * before {
            return false;
        }
        x.iter_mut().for_each(|x| *x /= length);
        let pulled = self.problem.stiffness.times(&x);
        self.basis.push(x);
        self.projected
            .push(self.basis.iter().map(|known| dot(known, &pulled)).collect());
        true
    }

    /// The best pairs within the basis, as coordinates in it, the most wanted first.
    fn candidates(&self) -> Vec<Pair> {
        let mut pairs = jacobi(&self.projected);
        match &self.like {
            None => pairs.sort_by(|a, b| a.value.total_cmp(&b.value)),
            Some(like) => {
                let like: Vec<f64> = self.basis.iter().map(|known| dot(known, like)).collect();
                pairs.sort_by(|a, b| {
                    dot(&b.vector, &like)
                        .abs()
                        .total_cmp(&dot(&a.vector, &like).abs())
                });
            }
        }
        pairs
    }

    fn expand(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; self.problem.masses.len()];
        self.basis
            .iter()
            .zip(coordinates)
            .for_each(|(known, &share)| add_scaled(&mut x, share, known));
        x
    }

    fn restart(&mut self, kept: &[Pair]) {
        self.basis = kept.iter().map(|pair| self.expand(&pair.vector)).collect();
        let row = |(index, pair): (usize, &Pair)| [vec![0.0; index], vec![pair.value]].concat();
        self.projected = kept.iter().enumerate().map(row).collect();
    }

    /// The direction in which a candidate should move, and whether it is close enough already.
    fn correction(&self, candidate: &Pair) -> (Vec<f64>, bool) {
        let x = self.expand(&candidate.vector);
        let mut residual = self.problem.stiffness.times(&x);
        add_scaled(&mut residual, -candidate.value, &self.problem.weighted(&x));
        for known in &self.found {
            let share = dot(known, &residual);
            add_scaled(&mut residual, -share, &self.problem.weighted(known));
        }
        let correction = self.inverse.solve(&residual);
        // Term by term, since with a shift the sum could cancel by chance.
        let error = match self.like {
            Some(_) => residual
                .iter()
                .zip(&correction)
                .map(|(r, c)| (r * c).abs())
                .sum(),
            None => dot(&residual, &correction).abs(),
        };
        (
            correction,
            error < 0.1 * TOLERANCE * (candidate.value.abs() + 1e-4 * self.scale),
        )
    }
}

impl Iterator for Search<'_> {
    type Item = Pair;

    fn next(&mut self) -> Option<Pair> {
        let room = if self.like.is_some() {
            30
        } else {
            3 * self.window + 7
        };
        if self.like.is_none() {
            // A fresh direction each time finds every one of several equal eigenvalues.
            self.add_random();
        }
        for round in 1.. {
            let candidates = self.candidates();
            let (first, close) = self.correction(candidates.first()?);
            if !close && round < PATIENCE {
                let others = candidates
                    .iter()
                    .take(self.window)
                    .skip(1)
                    .map(|candidate| self.correction(candidate));
                let corrections: Vec<_> = [first]
                    .into_iter()
                    .chain(others.filter(|other| !other.1).map(|other| other.0))
                    .collect();
                if self.basis.len() + corrections.len() > room {
                    self.restart(&candidates[..candidates.len().min(room / 2)]);
                }
                if corrections
                    .into_iter()
                    .fold(false, |grew, correction| self.add(correction) | grew)
                {
                    continue;
                }
            }
            break;
        }
        let candidates = self.candidates();
        let vector = self.expand(&candidates[0].vector);
        self.restart(&candidates[1..]);
        self.found.push(vector.clone());
        Some(Pair {
            value: candidates[0].value,
            vector,
        })
    }
}

/// Every eigenpair of a small symmetric matrix, given by its lower triangle.
fn jacobi(lower: &[Vec<f64>]) -> Vec<Pair> {
    let size = lower.len();
    let mut a: Vec<Vec<f64>> = (0..size)
        .map(|i| (0..size).map(|j| lower[i.max(j)][i.min(j)]).collect())
        .collect();
    let mut vectors: Vec<Vec<f64>> = (0..size)
        .map(|i| (0..size).map(|j| f64::from(i == j)).collect())
        .collect();
    for _ in 0..40 {
        let mut rotated = false;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            if a[p][q].abs() <= 1e-14 * (a[p][p] * a[q][q]).abs().sqrt() {
                continue;
            }
            rotated = true;
            let cotangent = (a[q][q] - a[p][p]) / (2.0 * a[p][q]);
            let tangent = cotangent.signum() / (cotangent.abs() + cotangent.hypot(1.0));
            let cosine = 1.0 / tangent.hypot(1.0);
            let turn = |x: f64, y: f64| (cosine * (x - tangent * y), cosine * (tangent * x + y));
            a.iter_mut()
                .for_each(|row| (row[p], row[q]) = turn(row[p], row[q]));
            for rows in [&mut a, &mut vectors] {
                let (above, below) = rows.split_at_mut(q);
                above[p]
                    .iter_mut()
                    .zip(&mut below[0])
                    .for_each(|(x, y)| (*x, *y) = turn(*x, *y));
            }
            (a[p][q], a[q][p]) = (0.0, 0.0);
        }
        if !rotated {
            break;
        }
    }
    vectors
        .into_iter()
        .enumerate()
        .map(|(i, vector)| Pair {
            value: a[i][i],
            vector,
        })
        .collect()
}
