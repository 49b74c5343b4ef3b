//! An object's shape as a lattice: a rod or a plate that bends, or a block that does not.

use std::collections::HashMap;
use std::f32::consts::TAU;

use cymatic_contact::ModeShapes;
use cymatic_lattice::{Body, Edges, Paint, Region, Tension};
use rapier3d::parry::query::intersection_test;
use rapier3d::prelude::{Cuboid, Pose, Vector};

use crate::world::solid;
use crate::{Shape, limits};

/// A side that is this many times shorter than another is a thickness.
const THIN: f32 = 3.0;
/// For a rod, a plate and a block: the cells along the longest side, and the modes.
const GRIDS: [(f32, usize); 3] = [(48.0, 12), (17.0, 28), (6.0, 20)];
/// Hz between which a pitch is as physics has it. Beyond, it follows this power of that, or a
/// small solid would be too high to hear and a large sheet too low.
const TRUE: [f32; 2] = [80.0, 2000.0];
const SQUEEZE: f32 = 0.35;

/// Cells along each axis, and the indices of those that are cut.
type Grid = (Vec<usize>, Vec<usize>);

pub(super) struct Outline {
    /// The object's axes, longest first.
    pub(super) axes: [usize; 3],
    /// Hz of the lowest mode.
    pub(super) pitch: f32,
    grid: Grid,
}

impl Outline {
    /// `sound_speed` is in m/s.
    pub(super) fn of(shape: &Shape, sound_speed: f32) -> Self {
        let [low, high] = shape.bounds().map(Vector::from);
        let (extent, mut axes) = ((high - low).max(Vector::splat(1e-3)), [0, 1, 2]);
        axes.sort_by(|&a, &b| extent[b].total_cmp(&extent[a]));
        let [long, wide, thick] = axes.map(|axis| extent[axis]);
        // ω over the speed of sound, for the lowest mode with every edge free (Leissa, 1969).
        let (gyration, is_round) = (
            thick / 12f32.sqrt(),
            matches!(shape, Shape::Cylinder { .. } | Shape::Capsule { .. }),
        );
        let (dimensions, wavenumber) = match *shape {
            Shape::Bowl { radius, wall } => (2, 2.1 * wall / 12f32.sqrt() / (radius * radius)),
            Shape::Shell { radius, .. } => (3, 0.73 / radius),
            Shape::Sphere { radius } => (3, 1.55 / radius),
            _ if wide * THIN < long && is_round => (1, 22.37 * thick / 4.0 / (long * long)),
            _ if wide * THIN < long && (thick * THIN > wide || wide * 6.0 < long) => {
                (1, 22.37 * gyration / (long * long))
            }
            _ if thick * THIN < wide && is_round => (2, 22.5 * gyration / (long * wide)),
            _ if thick * THIN < wide => (2, (22.4 / long).min(14.1 / wide) * gyration / long),
            _ => (3, 1.8 / long),
        };
        let hz = wavenumber * sound_speed / TAU;
        let nearest = hz.clamp(TRUE[0], TRUE[1]);

        let cells = |&axis: &usize| {
            (GRIDS[dimensions - 1].0 * extent[axis] / long)
                .round()
                .max(3.0) as usize
        };
        let size = Vec::from_iter(axes[..dimensions].iter().map(cells));
        let cut = cut_cells(shape, axes, &size);
        Self {
            axes,
            pitch: nearest * (hz / nearest).powf(SQUEEZE),
            grid: (size, cut),
        }
    }
}

fn coordinates(mut index: usize, size: &[usize]) -> Vec<usize> {
    let next = |&cells: &usize| {
        let along = index % cells;
        index /= cells;
        along
    };
    size.iter().map(next).collect()
}

/// The cells that the shape does not reach into.
fn cut_cells(shape: &Shape, axes: [usize; 3], size: &[usize]) -> Vec<usize> {
    let solids = Vec::from_iter(
        shape
            .pieces()
            .filter_map(|(piece, frame)| Some((solid(piece)?, frame))),
    );
    // A solid has the cells whose middles it holds. A wall or a part may be thinner than a cell.
    let reach = if matches!(&solids[..], [(only, _)] if only.is_convex()) {
        0.05
    } else {
        0.5
    };
    let [low, high] = shape.bounds().map(Vector::from);
    let is_cut = |&index: &usize| {
        let (mut centre, mut half) = (low.midpoint(high), high - low + 1e-4);
        for ((&axis, &cells), along) in axes.iter().zip(size).zip(coordinates(index, size)) {
            let side = (high[axis] - low[axis]) / cells as f32;
            (centre[axis], half[axis]) = (low[axis] + (along as f32 + 0.5) * side, reach * side);
        }
        let (place, cell) = (Pose::from_translation(centre), Cuboid::new(half));
        solids.iter().all(|(solid, frame)| {
            intersection_test(&place, &cell, frame, &**solid).is_ok_and(|it| !it.intersecting)
        })
    };
    (0..size.iter().product()).filter(is_cut).collect()
}

/// Modes that have been worked out. Shapes of the same proportions share theirs.
#[derive(Default)]
pub(super) struct Solved(HashMap<Grid, ModeShapes>);

impl Solved {
    pub(super) fn modes(
        &mut self,
        outline: &Outline,
    ) -> Result<ModeShapes, cymatic_contact::Error> {
        if let Some(known) = self.0.get(&outline.grid) {
            return Ok(known.clone());
        }
        let (size, cut) = &outline.grid;
        let mut body = Body::new("shape", size, Tension::Spring(10.0));
        (body.edges, body.stiffness) = (Edges::Free, f64::from(size.len() < 3));
        let mut paint = Paint::default();
        paint.cut = Some(true);
        let cut = cut.iter().map(|&index| coordinates(index, size));
        body.regions.extend(cut.map(|cell| Region {
            from: cell.clone(),
            to: cell,
            paint,
        }));
        let modes = ModeShapes::of(&body, GRIDS[size.len() - 1].1)?;
        if self.0.len() > 4 * limits::RINGING_SHAPES {
            self.0.clear();
        }
        self.0.insert(outline.grid.clone(), modes.clone());
        Ok(modes)
    }
}
