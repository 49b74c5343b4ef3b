//! Reads and pushes the cells at one point.

use std::f64::consts::TAU;

use super::state::BodyState;
use crate::controls::{Knob, Values};
use crate::kernel::Grid;
use crate::plan::{BodyPlan, PATCHES, Plan};
use crate::tuning::Material;

/// An open end keeps in all that is below this multiple of the note, so that high notes speak.
const LOWEST_OPENING: f64 = 3.3;

pub(super) struct Probe {
    pub(super) aim: Aim,
    pub(super) body: usize,
    /// Where it is along the first axis, from 0 to 1.
    pub(super) place: f64,
    /// What the impedance of its body is multiplied by here, if it is the open end of a bore.
    pub(super) flare: f64,
    pub(super) touches: Vec<Touch>,
}

/// What decides where a probe is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// One of the plan's sites.
    Site(usize),
    /// The player, who [moves](Probe::move_to) it.
    Hand,
    /// The open end of a body, with its frequency.
    OpenEnd(usize, Knob),
    /// The whole surface under a mic that is above a site, with the body's width and the mic's distance.
    Air(usize, [Knob; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub(super) cell: u32,
    pub(super) offset: u32,
    pub(super) share: f32,
    /// The velocity that this cell gains from one newton on the probe.
    pub(super) give: f32,
}

impl Probe {
    /// It touches nothing until it is [settled](Self::settle).
    pub(super) fn new(plan: &Plan, aim: Aim) -> Self {
        let (body, room) = match aim {
            Aim::Site(site) => (
                plan.sites[site].body,
                1 << plan.cells(plan.sites[site].body).size().len(),
            ),
            Aim::Hand => (0, 1),
            Aim::OpenEnd(body, _) => (body, 2),
            Aim::Air(site, _) => (plan.sites[site].body, PATCHES),
        };
        Self {
            aim,
            body,
            place: 0.0,
            flare: 1.0,
            touches: Vec::with_capacity(room),
        }
    }

    /// Moves it to one cell. It must be settled again before it is pushed.
    pub(super) fn move_to(&mut self, plan: &Plan, body: usize, cell: usize) {
        self.body = body;
        self.touches.clear();
        if cell < plan.bodies[body].mesh.cells.count() {
            touch(&mut self.touches, &plan.bodies[body], cell, 1.0);
        }
    }

    /// Follows its aim and its body's material.
    pub(super) fn settle(&mut self, plan: &Plan, values: &Values, state: &BodyState, dt: f64) {
        let (body, cells, material) = (
            &plan.bodies[self.body],
            plan.cells(self.body),
            &state.material,
        );
        if self.aim != Aim::Hand {
            self.touches.clear();
        }
        let mut visit = |cell, share| touch(&mut self.touches, body, cell, share);
        match self.aim {
            Aim::Site(site) => plan.sites[site].spread(cells, values, visit),
            Aim::Hand => {}
            Aim::OpenEnd(_, knob) if values[knob] > 0.0 => {
                // The last stretch of the bore stands for the air that moves with it outside.
                let (hz, last) = (
                    values[knob].max(LOWEST_OPENING * state.pitch),
                    (cells.count() - 1) as f64,
                );
                let stretch = (material.tension / material.mass).sqrt() / (2.0 * TAU * hz);
                cells.spread(&[last - stretch.min(last / 2.0)], visit);
            }
            Aim::OpenEnd(..) => {}
            Aim::Air(site, knobs) => {
                let ([width, height], under) = (
                    knobs.map(|knob| values[knob]),
                    plan.sites[site].position(cells, values),
                );
                let spacing =
                    width / cells.size().iter().fold(1, |most, &size| size.max(most)) as f64;
                for &cell in &body.patches {
                    let across =
                        |axis| ((cells.along(cell, axis) as f64 - under[axis]) * spacing).powi(2);
                    let distance = (cells.axes().map(across).sum::<f64>() + height * height).sqrt();
                    visit(cell, height / distance / body.patches.len() as f64);
                }
            }
        }
        let (mut along, mut flare) = (0.0, 0.0);
        for touch in &mut self.touches {
            let cell = body.mesh.cells.get(touch.cell as usize);
            touch.give = touch.share * mobility(body, material, touch.cell, dt) as f32;
            along += touch.share * cells.along(touch.cell as usize, 0) as f32;
            flare += touch.share * (cell.mass_scale * cell.tension_scale).sqrt();
        }
        self.place = f64::from(along) / (cells.size()[0] - 1).max(1) as f64;
        self.flare = if matches!(self.aim, Aim::OpenEnd(..)) {
            flare.into()
        } else {
            1.0
        };
    }

    /// How far one newton, pushing it away from `other` or the ground, moves them apart in a step.
    pub(super) fn compliance_against(&self, other: Option<&Self>) -> f64 {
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

    pub(super) fn meets(&self, other: &Self) -> bool {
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
    pub(super) fn cell(&self) -> Option<usize> {
        self.touches.first().map(|touch| touch.cell as usize)
    }

    /// Metres.
    #[inline(always)]
    pub(super) fn displacement(&self, grids: &[Grid]) -> f32 {
        let grid = &grids[self.body];
        self.touches.iter().fold(-0.0, |sum, touch| {
            sum + touch.share * grid.displacement(touch.offset as usize)
        })
    }

    /// Metres a step.
    #[inline(always)]
    pub(super) fn velocity(&self, grids: &[Grid]) -> f32 {
        let grid = &grids[self.body];
        self.touches.iter().fold(-0.0, |sum, touch| {
            sum + touch.share * grid.velocity(touch.offset as usize)
        })
    }

    /// Applies a force, in newtons, as part of the step just taken.
    #[inline(always)]
    pub(super) fn push(&self, grids: &mut [Grid], force: f32) {
        let grid = &mut grids[self.body];
        self.touches
            .iter()
            .for_each(|touch| grid.kick(touch.offset as usize, touch.give * force));
    }
}

/// The metres a step that a cell gains from one newton.
pub(super) fn mobility(body: &BodyPlan, material: &Material, cell: u32, dt: f64) -> f64 {
    let cell = body.mesh.cells.get(cell as usize);
    let inertia = material.mass * f64::from(cell.mass_scale)
        + material.drag * f64::from(cell.damping_scale) * dt / 2.0;
    dt * dt / inertia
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
