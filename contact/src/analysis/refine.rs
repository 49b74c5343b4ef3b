//! Levenberg-Marquardt refinement of a few neighbouring partials, on the bins around their peaks.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;

use super::{Partial, Spectrum};

/// Hz of the lowest mode.
pub(super) const LOWEST: f64 = 20.0;

/// 1/s: the least and the most damping.
const DAMPING: [f64; 2] = [0.02, 2000.0];

/// The most damping for each radian a second. Anything deader is a thud with no pitch.
pub(super) const DEADEST: f64 = 0.2;

/// The most partials that are refined together.
const GROUP: usize = 4;

/// Half-widths around a peak that are fitted, and that are kept up to date.
const FITTED: f64 = 5.0;
const UPDATED: f64 = 20.0;

/// Adds a partial, unless it would only cancel or copy another. Says whether it did.
pub(super) fn add(
    partials: &mut Vec<Partial>,
    new: Partial,
    spectrum: &mut Spectrum,
    rate: f64,
) -> bool {
    let bins = spectrum.around(&new, UPDATED);
    spectrum.add(&new, -1.0, bins.clone());
    partials.push(new);
    let last = partials.len() - 1;
    let added = improve(partials, last, spectrum, rate, 25);
    if !added {
        partials.pop();
        spectrum.add(&new, 1.0, bins);
    }
    added
}

/// Refines each partial a little, now that its neighbours are better known.
pub(super) fn all(partials: &mut [Partial], spectrum: &mut Spectrum, rate: f64) {
    for index in 0..partials.len() {
        improve(partials, index, spectrum, rate, 3);
    }
}

/// Refines one partial with those most like it. Changes nothing if the result is not plausible.
fn improve(
    partials: &mut [Partial],
    index: usize,
    spectrum: &mut Spectrum,
    rate: f64,
    steps: usize,
) -> bool {
    let length = spectrum.length;
    let likeness = |other: usize| partials[index].likeness(&partials[other], length);
    let mut members = Vec::from_iter((0..partials.len()).filter(|&other| likeness(other) > 0.005));
    members.sort_by(|&a, &b| likeness(b).total_cmp(&likeness(a)));
    members.truncate(GROUP);

    let before = Vec::from_iter(members.iter().map(|&member| partials[member]));
    let after = Fit::new(&before, spectrum, rate).solve(before.clone(), steps);
    let mut others = (0..partials.len()).filter(|other| !members.contains(other));
    let copies = others.any(|other| {
        after
            .iter()
            .any(|new| new.likeness(&partials[other], length) > SAME)
    });
    if copies || !is_plausible(&after, length) {
        return false;
    }
    // Only the bins near the old peaks were fitted, so the gain must be checked further out.
    let reach = before
        .iter()
        .chain(&after)
        .map(|partial| spectrum.around(partial, UPDATED));
    let bins = reach
        .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        .unwrap_or_default();
    let was = spectrum.bins[bins.clone()].to_vec();
    for (old, new) in before.iter().zip(&after) {
        spectrum.add(old, 1.0, bins.clone());
        spectrum.add(new, -1.0, bins.clone());
    }
    let energy = |bins: &[Complex64]| bins.iter().map(Complex64::norm_sqr).sum::<f64>();
    let better = energy(&spectrum.bins[bins.clone()]) <= energy(&was);
    if better {
        members
            .iter()
            .zip(after)
            .for_each(|(&member, new)| partials[member] = new);
    } else {
        spectrum.bins[bins].copy_from_slice(&was);
    }
    better
}

/// The likeness above which two partials are one mode.
const SAME: f64 = 0.85;

/// A table keeps no phases, so large partials that mostly cancel would ring far too loud in it.
fn is_plausible(group: &[Partial], length: usize) -> bool {
    group.iter().enumerate().all(|(i, a)| {
        group[..i].iter().all(|b| {
            let apart = a.energy(length) + b.energy(length);
            let in_phase =
                2.0 * (a.energy(length) * b.energy(length)).sqrt() * a.likeness(b, length).sqrt();
            let together = apart + 2.0 * a.shared_energy(b, length);
            a.likeness(b, length) < SAME && apart + in_phase < 6.0 * together
        })
    })
}

struct Fit<'a> {
    spectrum: &'a Spectrum,
    /// Each bin, with what the group should add up to there.
    targets: Vec<(usize, Complex64)>,
    rate: f64,
}

impl<'a> Fit<'a> {
    fn new(group: &[Partial], spectrum: &'a Spectrum, rate: f64) -> Self {
        let mut bins = Vec::from_iter(
            group
                .iter()
                .flat_map(|partial| spectrum.around(partial, FITTED)),
        );
        bins.sort_unstable();
        bins.dedup();
        let mut targets = Vec::from_iter(bins.iter().map(|&bin| (bin, spectrum.bins[bin])));
        for partial in group {
            let shape = spectrum.shape(partial.pole);
            targets
                .iter_mut()
                .for_each(|(bin, target)| *target += partial.weight * shape(*bin)[0]);
        }
        Self {
            spectrum,
            targets,
            rate,
        }
    }

    fn solve(&self, mut group: Vec<Partial>, steps: usize) -> Vec<Partial> {
        let mut caution = 1e-3;
        let (mut equations, mut error) = self.linearise(&group);
        for _ in 0..steps {
            let step = solve_damped(equations.clone(), caution);
            let moved = |(partial, step): (&Partial, &[Complex64])| Partial {
                weight: partial.weight + step[0],
                pole: self.confine(partial.pole + step[1]),
            };
            let trial = Vec::from_iter(group.iter().zip(step.chunks(2)).map(moved));
            let (trial_equations, trial_error) = self.linearise(&trial);
            if trial_error < error {
                let settled = trial_error > 0.9999 * error;
                (group, equations, error, caution) =
                    (trial, trial_equations, trial_error, caution / 8.0);
                if settled {
                    break;
                }
            } else {
                caution *= 10.0;
            }
        }
        group
    }

    fn confine(&self, pole: Complex64) -> Complex64 {
        let angle = pole.im.clamp(TAU * LOWEST / self.rate, 0.995 * PI);
        let damping = (-pole.re).clamp(DAMPING[0] / self.rate, DAMPING[1] / self.rate);
        Complex64::new(-damping.min(DEADEST * angle), angle)
    }

    /// The normal equations for each weight and pole, with their right-hand side as a last column,
    /// and the squared error.
    fn linearise(&self, group: &[Partial]) -> (Vec<Vec<Complex64>>, f64) {
        let size = 2 * group.len();
        let shapes = Vec::from_iter(
            group
                .iter()
                .map(|partial| self.spectrum.shape(partial.pole)),
        );
        let mut row = vec![Complex64::ZERO; size + 1];
        let mut products = vec![row.clone(); size + 1];
        for &(bin, target) in &self.targets {
            row[size] = target;
            for (i, (partial, shape)) in group.iter().zip(&shapes).enumerate() {
                let [value, slope] = shape(bin);
                (row[2 * i], row[2 * i + 1]) = (value, partial.weight * slope);
                row[size] -= partial.weight * value;
            }
            for (i, products) in products.iter_mut().enumerate() {
                products[i..]
                    .iter_mut()
                    .zip(&row[i..])
                    .for_each(|(product, value)| *product += row[i].conj() * value);
            }
        }
        let product = |i: usize, j: usize| {
            if i <= j {
                products[i][j]
            } else {
                products[j][i].conj()
            }
        };
        let equations = (0..size)
            .map(|i| (0..=size).map(|j| product(i, j)).collect())
            .collect();
        (equations, products[size][size].re)
    }
}

/// Gauss-Jordan elimination, which needs no pivoting since the matrix is positive definite.
fn solve_damped(mut rows: Vec<Vec<Complex64>>, caution: f64) -> Vec<Complex64> {
    let size = rows.len();
    (0..size).for_each(|i| rows[i][i] *= 1.0 + caution);
    for i in 0..size {
        let pivot = Vec::from_iter(rows[i].iter().map(|value| value / rows[i][i]));
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}
