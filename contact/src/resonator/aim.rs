//! Where on a lattice a touch lands: as near to where it was asked as the body can be driven.

use cymatic_lattice::Cells;

use crate::error::tame;

/// The share of each axis that is kept from a rim, where a lattice barely moves.
const MARGIN: f32 = 0.08;
/// The most places that are tried for a touch that misses the body.
const REFUGES: usize = 400;

/// From 0 to 1 along each of the first three axes.
type Place = [f32; 3];

pub(super) struct Aim {
    cells: Cells,
    /// Places that can be driven, spread over the body.
    refuges: Vec<Place>,
}

impl Aim {
    pub(super) fn new(cells: Cells) -> Self {
        let mut aim = Self {
            cells,
            refuges: Vec::new(),
        };
        let places = (0..aim.cells.count()).map(|index| {
            let cell = aim.cells.coordinates(index);
            let share = |axis: usize| {
                let along = cell.get(axis).zip(aim.cells.size().get(axis));
                along.map_or(0.5, |(&at, &cells)| at as f32 / (cells - 1).max(1) as f32)
            };
            aim.inset([0, 1, 2].map(share))
        });
        let places = Vec::from_iter(places.filter(|&place| aim.can_drive(place)));
        let stride = places.len().div_ceil(REFUGES).max(1);
        aim.refuges = places.into_iter().step_by(stride).collect();
        aim
    }

    pub(super) fn nearest_to(&self, asked: Place) -> Place {
        let asked = self.inset(asked);
        if self.can_drive(asked) {
            return asked;
        }
        let axes = self.cells.size().len().min(3);
        let distance = |to: &Place| -> f32 { (0..axes).map(|i| (to[i] - asked[i]).powi(2)).sum() };
        let nearest = self
            .refuges
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.copied().unwrap_or(asked)
    }

    fn inset(&self, mut place: Place) -> Place {
        for (share, &cells) in place.iter_mut().zip(self.cells.size()) {
            let margin = (1.0 / (cells as f32 - 1.0)).clamp(MARGIN, 0.5);
            *share = tame(*share, margin, 1.0 - margin);
        }
        place
    }

    /// Whether the cell there moves, and is clear of the outline and of holes.
    fn can_drive(&self, place: Place) -> bool {
        let cell = |place: Place| {
            let (mut index, mut stride) = (0, 1);
            for (axis, &cells) in self.cells.size().iter().enumerate() {
                let share = place.get(axis).map_or(0.5, |share| share.clamp(0.0, 1.0));
                index += stride * (share * (cells - 1) as f32).round() as usize;
                stride *= cells;
            }
            self.cells.get(index)
        };
        let is_clear = |axis: usize| {
            [-MARGIN, 0.0, MARGIN].into_iter().all(|step| {
                let mut beside = place;
                beside[axis] += step;
                !cell(beside).cut
            })
        };
        !cell(place).locked && (0..3).all(is_clear)
    }
}
