//! What playing does not change about one body.

use std::sync::Arc;

use super::cache::Solved;
use crate::controls::{Controls, Knob, Values};
use crate::kernel::Layout;
use crate::mesh::Mesh;
use crate::tuning::{BodyValues, Fundamental, Material};
use crate::{Body, Damping, Id, Tension};

/// A step is stable while e (dt² + 2 b dt) < 4 for every eigenvalue e. This leaves room for rounding.
const STABLE: f64 = 3.996;
/// The most patches of a body's surface that a mic in the air hears.
pub(crate) const PATCHES: usize = 32;

pub(crate) struct BodyPlan {
    pub(crate) id: Id,
    pub(crate) mesh: Arc<Mesh>,
    pub(crate) layout: Arc<Layout>,
    /// Which of its pieces are tied to ground.
    pub(crate) floating: Vec<bool>,
    /// Bodies that push each other have the same number.
    pub(crate) group: usize,
    pub(crate) stiffen: Knob,
    /// If it is a bore that has one.
    pub(crate) open_end: Option<Knob>,
    /// Cells spread over its whole surface, if a mic in the air hears it.
    pub(crate) patches: Vec<usize>,
    /// Of the body alone, with its shape if that was solved for.
    pub(crate) fundamental: Option<Fundamental>,
    pub(super) shape: Option<Arc<[f32]>>,
    /// For each cell that has joins, their tensions and what each adds to the highest eigenvalue.
    pub(super) joined: Vec<Vec<(Knob, f64)>>,
    written: BodyValues,
    /// Mass, then tension or pitch, then damping or decay.
    knobs: [Knob; 3],
    treble_decay: Option<Knob>,
}

impl BodyPlan {
    /// It is in group 0, with no joins and no patches.
    pub(super) fn new(
        body: &Body,
        solved: Solved,
        layout: Arc<Layout>,
        floating: Vec<bool>,
        controls: &Controls,
    ) -> Self {
        let knob = |key| controls.knob_if_any(&body.name, key);
        let either = |one, other| knob(one).unwrap_or_else(|| controls.knob(&body.name, other));
        let Solved {
            mesh,
            fundamental,
            shape,
        } = solved;
        Self {
            id: Id::of(&body.name),
            group: 0,
            stiffen: controls.knob(&body.name, "stiffen"),
            open_end: knob("open_end").filter(|_| body.open_end > 0.0),
            patches: Vec::new(),
            joined: Vec::new(),
            written: BodyValues {
                mass: body.mass,
                tuned_mass: body.mass,
                tension: body.tension,
                damping: body.damping,
                treble_decay: body.treble_decay,
                fundamental,
                tied: fundamental.is_some_and(|mode| floating[mode.piece]),
                refinement: 1.0,
            },
            knobs: [
                controls.knob(&body.name, "mass"),
                either("pitch", "tension"),
                either("decay", "damping"),
            ],
            treble_decay: knob("treble_decay"),
            mesh,
            layout,
            floating,
            fundamental,
            shape,
        }
    }

    /// Picks one cell from each equal share of those that move, off any regular pattern.
    pub(super) fn choose_patches(&mut self) {
        let (moving, count) = (self.mesh.moving, self.mesh.moving.min(PATCHES));
        let nth = |patch: usize| {
            let [start, end] = [patch, patch + 1].map(|patch| patch * moving / count);
            start + ((patch as f64 * 0.618_034).fract() * (end - start) as f64) as usize
        };
        let mut wanted = (0..count).map(nth).peekable();
        let cells = self.mesh.moving_cells().enumerate();
        self.patches = cells
            .filter(|(n, _)| wanted.next_if_eq(n).is_some())
            .map(|(_, cell)| cell)
            .collect();
    }

    /// kg, about: a string that is cut anew for a note differs, but only its proportions count.
    pub(super) fn cell_mass(&self, cell: usize) -> f64 {
        self.written.mass * f64::from(self.mesh.cells.get(cell).mass_scale)
    }

    /// Its values now.
    pub(crate) fn values(&self, values: &Values) -> BodyValues {
        let [mass, tension, damping] = self.knobs.map(|knob| values[knob]);
        BodyValues {
            mass,
            // A key that is given a heavier string is still in tune.
            tuned_mass: self.written.mass * values.scale(self.knobs[0]),
            tension: if matches!(self.written.tension, Tension::Pitch(_)) {
                Tension::Pitch(tension)
            } else {
                Tension::Spring(tension)
            },
            damping: if matches!(self.written.damping, Damping::Decay(_)) {
                Damping::Decay(damping)
            } else {
                Damping::Drag(damping)
            },
            treble_decay: self.treble_decay.map(|knob| values[knob]),
            ..self.written
        }
    }

    /// How near a material is to blowing up with steps of `dt`: it must stay below 1.
    /// The joins' tensions are multiplied by `join_scale`.
    pub(crate) fn strain(
        &self,
        material: &Material,
        values: &Values,
        join_scale: f64,
        dt: f64,
    ) -> f64 {
        let joins = self.joined.iter().map(|cell| {
            cell.iter()
                .map(|&(knob, weight)| values[knob] * weight)
                .sum::<f64>()
        });
        let highest = (material.tension * self.mesh.highest
            + join_scale * joins.fold(0.0, f64::max))
            / material.mass;
        if self.mesh.moving == 0 {
            0.0
        } else {
            highest * dt * (dt + 2.0 * material.inner) / STABLE
        }
    }

    /// Marks it as a string cut anew for a note, whose values are meant for the string as written.
    pub(crate) fn stand_in_for(&mut self, written: Option<Fundamental>) {
        if let Some((written, own)) = written.zip(self.written.fundamental) {
            self.written.refinement = (written.eigenvalue / own.eigenvalue).sqrt();
            self.written.fundamental = Some(Fundamental {
                eigenvalue: written.eigenvalue,
                ..own
            });
        }
    }
}
