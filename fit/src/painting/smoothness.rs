//! What paint costs: the squares of its values, and of the differences between neighbours.

use cymatic_lattice::Layer;

use super::Canvas;
use super::canvas::{INNER, OVERALL};
use crate::algebra::{Factors, Symmetric, gather};

/// The weight of a value beside that of a difference.
const PLAIN: f64 = 0.1;
/// Damping costs little, as a short partial beside a long one needs a small, strong damper.
const DAMPING: f64 = 0.01;

/// A quadratic form, Q.
pub(super) struct Smoothness {
    squares: Vec<(f64, Vec<(usize, f64)>)>,
    pub(super) inverse: Factors,
}

impl Smoothness {
    pub(super) fn new(canvas: &Canvas) -> Self {
        let overall = |at| (if at == INNER { 0.1 } else { 0.01 }, vec![(at, 1.0)]);
        let mut squares = Vec::from_iter((0..OVERALL).map(overall));
        let mut firsts = Vec::from_iter(0..OVERALL);
        for layer in Layer::SCALES {
            let (span, weight) = (
                canvas.span(layer),
                if layer == Layer::Damping {
                    DAMPING
                } else {
                    1.0
                },
            );
            for (node, at) in span.clone().enumerate() {
                let before = || canvas.grid.before(node).map(|other| span.start + other);
                squares.push((PLAIN * weight, vec![(at, 1.0)]));
                squares.extend(before().map(|other| (weight, vec![(at, 1.0), (other, -1.0)])));
                firsts.push(before().min().unwrap_or(at));
            }
        }
        let mut matrix = Symmetric::new(&firsts);
        for (weight, entries) in &squares {
            matrix.add_square(*weight, entries);
        }
        Self {
            squares,
            inverse: matrix.factor(),
        }
    }

    pub(super) fn cost(&self, paint: &[f64]) -> f64 {
        let cost = |(weight, entries): &(f64, Vec<_>)| weight * gather(entries, paint).powi(2);
        self.squares.iter().map(cost).sum()
    }
}
