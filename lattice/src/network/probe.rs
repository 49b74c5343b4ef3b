//! The cells at one point.

use std::f64::consts::TAU;

use super::state::BodyState;
use crate::controls::{Knob, Values};
use crate::kernel::{Grid, Surface, Weighted};
use crate::limits;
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
    pub(super) touches: Vec<Weighted>,
    /// The same cells, if it is a mic in the air.
    pub(super) surface: Option<Surface>,
    /// The values that put it on those cells, unless it has been [unsettled](Self::unsettle).
    placed_by: Option<[f64; limits::AXES + 2]>,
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
            surface: matches!(aim, Aim::Air(..)).then(|| Surface::with_room_for(room)),
            placed_by: None,
        }
    }

    /// Moves it to one cell. It must be settled again before it is pushed.
    pub(super) fn move_to(&mut self, plan: &Plan, body: usize, cell: usize) {
        (self.body, self.placed_by) = (body, None);
        self.touches.clear();
        if cell < plan.bodies[body].mesh.cells.count() {
            touch(&mut self.touches, &plan.bodies[body], cell, 1.0);
        }
    }

    /// Makes it look for its cells again, as the plan or its touches have changed.
    pub(super) fn unsettle(&mut self) {
        self.placed_by = None;
    }

    /// Follows its aim and its body's material.
    pub(super) fn settle(&mut self, plan: &Plan, values: &Values, state: &BodyState, dt: f64) {
        if self.has_moved(plan, values) {
            self.find_cells(plan, values, state);
        }
        // Nothing pushes through the air.
        for touch in self.touches.iter_mut().filter(|_| self.surface.is_none()) {
            touch.give = touch.share
                * mobility(&plan.bodies[self.body], &state.material, touch.cell, dt) as f32;
        }
    }

    fn has_moved(&mut self, plan: &Plan, values: &Values) -> bool {
        let (site, own) = match &self.aim {
            Aim::Site(site) => (&plan.sites[*site].knobs[..], &[][..]),
            Aim::Air(site, knobs) => (&plan.sites[*site].knobs[..], &knobs[..]),
            Aim::Hand => (&[][..], &[][..]),
            Aim::OpenEnd(..) => return true,
        };
        let mut has_moved = self.placed_by.is_none();
        for (&knob, was) in site
            .iter()
            .chain(own)
            .zip(self.placed_by.get_or_insert_default())
        {
            has_moved |= std::mem::replace(was, values[knob]) != values[knob];
        }
        has_moved
    }

    fn find_cells(&mut self, plan: &Plan, values: &Values, state: &BodyState) {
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
        if let Some(surface) = &mut self.surface {
            surface.cover(&self.touches);
        }
        for touch in &self.touches {
            let cell = body.mesh.cells.get(touch.cell as usize);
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

    /// The most cells that it can touch.
    pub(super) fn room(&self) -> usize {
        self.touches.capacity()
    }

    /// The first cell that it touches.
    pub(super) fn cell(&self) -> Option<usize> {
        self.touches.first().map(|touch| touch.cell as usize)
    }

    /// Metres.
    pub(super) fn displacement(&self, grids: &[Grid]) -> f32 {
        let grid = &grids[self.body];
        self.touches.iter().fold(-0.0, |sum, touch| {
            sum + touch.share * grid.displacement(touch.offset as usize)
        })
    }

    /// Metres a step.
    pub(super) fn velocity(&self, grids: &[Grid]) -> f32 {
        let grid = &grids[self.body];
        self.touches.iter().fold(-0.0, |sum, touch| {
            sum + touch.share * grid.velocity(touch.offset as usize)
        })
    }
}

/// The metres a step that a cell gains from one newton.
pub(super) fn mobility(body: &BodyPlan, material: &Material, cell: u32, dt: f64) -> f64 {
    let cell = body.mesh.cells.get(cell as usize);
    let inertia = material.mass * f64::from(cell.mass_scale)
        + material.drag * f64::from(cell.damping_scale) * dt / 2.0;
    dt * dt / inertia
}

fn touch(touches: &mut Vec<Weighted>, body: &BodyPlan, cell: usize, share: f64) {
    if body.mesh.cells.moves(cell) {
        let offset = body.layout.offset(&body.mesh, cell) as u32;
        touches.push(Weighted {
            cell: cell as u32,
            offset,
            share: share as f32,
            give: 0.0,
        });
    }
}
