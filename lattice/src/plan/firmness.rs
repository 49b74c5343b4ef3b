//! How stiff a body is at one point, under a push too slow to make it ring.

use super::{BodyPlan, Site};
use crate::sparse::{add_scaled, dot};

/// The most entries of a matrix that are multiplied for all of an instrument's points. Past it, a
/// very large body comes out too stiff.
pub(super) const BUDGET: usize = 100_000_000;

/// The force that moves a site of a body alone by 1, for a tension of 1. It solves K x = f by
/// conjugate gradients. A piece that floats resists as its mass does at about its lowest mode.
pub(super) fn firmness(body: &BodyPlan, site: &Site, budget: usize) -> f64 {
    let mesh = &body.mesh;
    let cells = Vec::from_iter(mesh.moving_cells());
    let mut residual = vec![0.0; cells.len()];
    mesh.cells.spread(&site.position, |cell, share| {
        if let Ok(row) = cells.binary_search(&cell) {
            residual[row] += share;
        }
    });
    // A bar with no tension can also swing about one hinge.
    let may_turn = mesh.stiffness == 1.0 && mesh.has_free_edge;
    let is_loose = |row: usize| may_turn || !mesh.pieces.anchored[mesh.pieces.of(cells[row])];
    let inertia = body
        .fundamental
        .map_or(mesh.box_eigenvalue(), |mode| mode.eigenvalue);
    let matrix = mesh
        .matrix()
        .shifted(|row| inertia * f64::from(is_loose(row)));

    let (mut direction, mut left) = (residual.clone(), dot(&residual, &residual));
    let (enough, mut give) = (1e-8 * left, 0.0);
    for _ in 0..(budget / (matrix.entries() + 1)).clamp(1, 10 * cells.len() + 1) {
        let pull = matrix.times(&direction);
        let step = left / dot(&direction, &pull);
        if left <= enough || !step.is_finite() {
            break;
        }
        give += step * left;
        add_scaled(&mut residual, -step, &pull);
        let was = std::mem::replace(&mut left, dot(&residual, &residual));
        for (direction, residual) in direction.iter_mut().zip(&residual) {
            *direction = residual + *direction * left / was;
        }
    }
    // On a locked cell, it is as stiff as any that moves, for the tool may slide there.
    (1.0 / give).min(mesh.highest)
}
