//! The materials with which a plan sounds another pitch.

use crate::controls::Values;
use crate::plan::{MOST_STIFFENING, Plan};
use crate::tuning::Material;

/// How a voice's pitch differs from the instrument's as written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Transposition {
    pub(crate) ratio: f64,
    /// Hz, if its bodies are joined. They then keep their proportions exactly, so that the mode
    /// they share is in tune; otherwise each is tuned by itself.
    pub(crate) joined: Option<f64>,
}

/// The materials of a plan's bodies, and the multiple of its joins' tensions.
pub(super) struct Materials<'a> {
    plan: &'a Plan,
    values: &'a Values,
    ratio: Option<f64>,
    warp: Option<f64>,
    dt: f64,
}

impl<'a> Materials<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        values: &'a Values,
        transposition: Option<Transposition>,
        dt: f64,
    ) -> Self {
        let warp = transposition
            .and_then(|it| it.joined)
            .map(|hz| plan.bodies[0].values(values).warp(hz, dt));
        Self {
            plan,
            values,
            ratio: transposition.map(|it| it.ratio),
            warp,
            dt,
        }
    }

    pub(super) fn join_scale(&self) -> f64 {
        self.ratio.unwrap_or(1.0) * self.warp.unwrap_or(1.0)
    }

    pub(super) fn material(&self, body: usize) -> Material {
        let values = self.plan.bodies[body].values(self.values);
        values.material(self.dt, self.ratio, self.warp)
    }

    /// A body's material with its tension raised by `stiffening`, and the strain on it.
    pub(super) fn stiffened(
        &self,
        body: usize,
        mut material: Material,
        stiffening: f64,
    ) -> (Material, f64) {
        material.tension *= 1.0 + stiffening;
        let strain =
            self.plan.bodies[body].strain(&material, self.values, self.join_scale(), self.dt);
        (material, strain)
    }

    /// The strain on a body when it has stiffened as far as it can.
    pub(super) fn worst_strain(&self, body: usize, material: Material) -> f64 {
        let planned = &self.plan.bodies[body];
        let can_stiffen = self.values[planned.stiffen] > 0.0;
        // A tension worked out for a pitch above half the stepping rate would pass for stable.
        match planned.values(self.values).ideal_pitch() * self.ratio.unwrap_or(1.0) * self.dt > 0.4
        {
            true => f64::INFINITY,
            false => {
                self.stiffened(
                    body,
                    material,
                    f64::from(can_stiffen) * (MOST_STIFFENING - 1.0),
                )
                .1
            }
        }
    }
}

impl Transposition {
    /// The substeps that a voice needs, leaving `headroom` as a multiple of its strain.
    pub(crate) fn substeps(self, plan: &Plan, values: &Values, headroom: f64) -> Option<usize> {
        let strain = |body: usize, dt| {
            let materials = Materials::new(plan, values, Some(self), dt);
            headroom * materials.worst_strain(body, materials.material(body))
        };
        plan.fewest_substeps(strain).ok()
    }
}
