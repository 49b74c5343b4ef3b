//! A point of the description, resolved to its body's cells.

use crate::controls::{Controls, Knob, Values};
use crate::parameter::at_key;
use crate::{Cells, Spot, limits};

#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) body: usize,
    /// In cells.
    pub(super) position: Vec<f64>,
    /// For each axis, if the point can move.
    pub(crate) knobs: Vec<Knob>,
}

impl Site {
    /// `owner` names the part whose knobs move it, if any do.
    pub(super) fn new(
        body: usize,
        cells: &Cells,
        spot: &Spot,
        owner: Option<&str>,
        controls: &Controls,
    ) -> Self {
        let position = spot.position(cells.size());
        let (axes, owner) = (
            position.len(),
            owner.filter(|_| matches!(spot, Spot::At(_))),
        );
        let knob = |axis| controls.knob_if_any(owner?, &at_key(axis, axes));
        Self {
            body,
            knobs: (0..axes).filter_map(knob).collect(),
            position,
        }
    }

    /// Where it is now, in cells along each axis.
    pub(crate) fn position(&self, cells: &Cells, values: &Values) -> [f64; limits::AXES] {
        let mut position = [0.0; limits::AXES];
        for (axis, &fixed) in self.position.iter().enumerate() {
            let slid = |&knob: &Knob| values[knob] * (cells.size()[axis] - 1) as f64;
            position[axis] = self.knobs.get(axis).map_or(fixed, slid);
        }
        position
    }

    /// Calls `visit` with each cell that it touches now, and that cell's share.
    pub(crate) fn spread(&self, cells: &Cells, values: &Values, visit: impl FnMut(usize, f64)) {
        cells.spread(&self.position(cells, values)[..self.position.len()], visit);
    }
}
