//! The energy that the leapfrog scheme conserves.

use super::Network;
use crate::mesh::Springs;
use crate::plan::Plan;
use crate::tuning::TIE;

impl Network {
    /// Joules in the cells and their springs, joins included. A spring's share is half its tension
    /// times its stretch now and its stretch a step ago.
    pub(crate) fn energy(&self, plan: &Plan) -> f64 {
        let (dt, mut springs, mut twice) = (plan.step(self.substeps), Springs::new(), 0.0);
        for ((grid, body), state) in self.grids.iter().zip(&plan.bodies).zip(&self.bodies) {
            let mesh = &body.mesh;
            let place = |cell: usize| {
                mesh.cells
                    .moves(cell)
                    .then(|| body.layout.offset(mesh, cell))
            };
            let now = |cell: usize| {
                place(cell).map_or(0.0, |offset| f64::from(grid.displacement(offset)))
            };
            for cell in mesh.moving_cells() {
                let (x, v) = (
                    now(cell),
                    f64::from(grid.velocity(body.layout.offset(mesh, cell))),
                );
                let mass = state.material.mass * f64::from(mesh.cells.get(cell).mass_scale);
                mesh.springs(cell, &mut springs);
                let pull: f64 = springs
                    .iter()
                    .map(|&(other, tension)| tension * (x - now(other)))
                    .sum();
                let tie = if body.floating[mesh.pieces.of(cell)] {
                    TIE * mass * x
                } else {
                    0.0
                };
                twice += mass * (v / dt).powi(2) + (state.material.tension * pull + tie) * (x - v);
            }
        }
        for spring in self.parts.springs.iter().filter(|spring| !spring.one_way) {
            let [from, to] = &spring.ends;
            let stretch = f64::from(from.displacement(&self.grids) - to.displacement(&self.grids));
            let growth = f64::from(from.velocity(&self.grids) - to.velocity(&self.grids));
            twice += f64::from(spring.tension) * stretch * (stretch - growth);
        }
        twice / 2.0
    }
}
