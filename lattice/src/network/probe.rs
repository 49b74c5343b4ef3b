//! Reads and pushes the cells at one point.

use super::{BodyPlan, Controls, Plan};
use crate::kernel::Grid;
use crate::tuning::Material;

pub(crate) struct Probe {
    /// Its site in the plan; the player's hand has none.
    pub(crate) site: Option<usize>,
    pub(crate) body: usize,
    touches: Vec<Touch>,
}

#[derive(Clone, Copy)]
struct Touch {
    cell: u32,
    offset: u32,
    share: f32,
    /// The velocity that this cell gains from one newton on the probe.
    give: f32,
}

impl Probe {
    /// It touches nothing until it is [placed](Self::place).
    pub(crate) fn new(plan: &Plan, site: Option<usize>) -> Self {
        let body = site.map_or(0, |site| plan.sites[site].body);
        let corners = site.map_or(1, |_| 1 << plan.bodies[body].mesh.cells.size().len());
        Self {
            site,
            body,
            touches: Vec::with_capacity(corners),
        }
    }

    /// Moves it to one cell. It must be placed again before it is pushed.
    pub(crate) fn move_to(&mut self, plan: &Plan, body: usize, cell: usize) {
        self.body = body;
        self.touches.clear();
        if cell < plan.bodies[body].mesh.cells.count() {
            touch(&mut self.touches, &plan.bodies[body], cell, 1.0);
        }
    }

    /// Follows its site and its body's material.
    pub(crate) fn place(&mut self, plan: &Plan, controls: &Controls, material: &Material, dt: f64) {
        let body = &plan.bodies[self.body];
        if let Some(site) = self.site {
            self.touches.clear();
            plan.sites[site].spread(&plan.bodies, controls, |cell, share| {
                touch(&mut self.touches, body, cell, share)
            });
        }
        for touch in &mut self.touches {
            let cell = body.mesh.cells.get(touch.cell as usize);
            let inertia = material.mass * f64::from(cell.mass_scale)
                + material.drag * f64::from(cell.damping_scale) * dt / 2.0;
            touch.give = touch.share * (dt * dt / inertia) as f32;
        }
    }

    /// How far one newton, pushing it away from `other` or the ground, moves them apart in a step.
    pub(crate) fn compliance_against(&self, other: Option<&Self>) -> f64 {
        let between = |a: &Self, b: &Self| -> f64 {
            let pairs = a
                .touches
                .iter()
                .filter(|_| a.body == b.body)
                .flat_map(|a| b.touches.iter().map(move |b| (a, b)));
            pairs
                .filter(|(a, b)| a.cell == b.cell)
                .map(|(a, b)| f64::from(a.share) * f64::from(b.give))
                .sum()
        };
        between(self, self)
            + other.map_or(0.0, |other| {
                between(other, other) - 2.0 * between(self, other)
            })
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.body == other.body
            && self
                .touches
                .iter()
                .any(|a| other.touches.iter().any(|b| a.cell == b.cell))
    }

    /// The most cells that it can touch.
    pub(super) fn room(&self) -> usize {
        self.touches.capacity()
    }

    /// For each cell that it touches: its offset, its share, and its velocity from one newton.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, f32, f32)> {
        self.touches
            .iter()
            .map(|touch| (touch.offset as usize, touch.share, touch.give))
    }

    /// The first cell that it touches.
    pub(crate) fn cell(&self) -> Option<usize> {
        self.touches.first().map(|touch| touch.cell as usize)
    }

    /// Metres.
    #[inline(always)]
    pub(crate) fn displacement(&self, grids: &[Grid]) -> f32 {
        let grid = &grids[self.body];
        self.touches.iter().fold(-0.0, |sum, touch| {
            sum + touch.share * grid.displacement(touch.offset as usize)
        })
    }

    /// Metres a step.
    #[inline(always)]
    pub(crate) fn velocity(&self, grids: &[Grid]) -> f32 {
        let grid = &grids[self.body];
        self.touches.iter().fold(-0.0, |sum, touch| {
            sum + touch.share * grid.velocity(touch.offset as usize)
        })
    }

    /// Applies a force, in newtons, as part of the step just taken.
    #[inline(always)]
    pub(crate) fn push(&self, grids: &mut [Grid], force: f32) {
        let grid = &mut grids[self.body];
        self.touches
            .iter()
            .for_each(|touch| grid.kick(touch.offset as usize, touch.give * force));
    }
}

fn touch(touches: &mut Vec<Touch>, body: &BodyPlan, cell: usize, share: f64) {
    if body.mesh.cells.moves(cell) {
        let offset = body.layout.offset(&body.mesh, cell) as u32;
        touches.push(Touch {
            cell: cell as u32,
            offset,
            share: share as f32,
            give: 0.0,
        });
    }
}
