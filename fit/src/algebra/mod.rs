//! The linear algebra of a fit.

mod lanczos;
mod symmetric;

pub(crate) use lanczos::{Pair, Spectrum};
pub(crate) use symmetric::{Factors, Symmetric};

/// Summed in eight lanes, which the compiler turns into vectors.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut lanes, whole) = ([0.0; 8], a.len().min(b.len()) / 8 * 8);
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        lanes = std::array::from_fn(|lane| lanes[lane] + a[lane] * b[lane]);
    }
    let rest = a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b);
    lanes.into_iter().chain(rest).sum()
}

/// Adds `times` × `from` to `to`.
#[inline]
pub(crate) fn add(to: &mut [f64], times: f64, from: &[f64]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to += times * from;
    }
}

/// The sum of some entries of `x`, each times its factor.
#[inline]
pub(crate) fn gather(entries: &[(usize, f64)], x: &[f64]) -> f64 {
    entries.iter().map(|&(at, factor)| factor * x[at]).sum()
}

/// Adds to some entries of `x`, each by `times` its factor.
#[inline]
pub(crate) fn scatter(entries: &[(usize, f64)], times: f64, x: &mut [f64]) {
    for &(at, factor) in entries {
        x[at] += times * factor;
    }
}

/// The products of two lists, item by item.
pub(crate) fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}
