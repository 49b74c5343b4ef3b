//! Where each cell is in the 3D view, and which one is under the pointer.
//!
//! The first axis runs along X, the second along Z and the third upwards. A body with more axes is
//! a level grid of slices: its third axis counts columns, its fourth rows, its fifth columns of
//! grids, and so on.

use std::collections::HashMap;

use cymatic_lattice::{Body, Cells, Id, Instrument, Point};
use egui::Pos2;
use glam::Vec3;

use crate::view::{Lens, corners};

/// Cells that picking looks at together.
const BUNCH: usize = 32;
/// Room between bodies that have no position of their own.
const GAP: f32 = 5.0;
/// Half the room that an empty bench shows.
const EMPTY_BENCH: Vec3 = Vec3::new(28.0, 2.0, 18.0);
/// Level directions, from the front left.
#[rustfmt::skip]
const COMPASS: [[f32; 2]; 8] = [[-1., 1.], [0., 1.], [1., 1.], [1., 0.], [1., -1.], [0., -1.], [-1., -1.], [-1., 0.]];
/// How near, in points, the pointer must come to a cell that is small on the screen.
const REACH: f32 = 9.0;

/// A body's index, and the index of one of its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CellAt {
    pub(super) body: usize,
    pub(super) index: usize,
}

/// Hides the layers of a block that lie beyond one along an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slice {
    pub(super) axis: usize,
    pub(super) last: usize,
}

/// One body, laid out.
#[derive(Debug)]
pub(super) struct Placed {
    pub(super) id: Id,
    pub(super) cells: Cells,
    /// The middle of its base, which is what a body's `position` gives.
    pub(super) centre: Vec3,
    /// Its first cell and its last, which are opposite corners.
    pub(super) low: Vec3,
    pub(super) high: Vec3,
    /// The way to the next cell along each axis.
    pub(super) steps: Vec<Vec3>,
    /// The index of its first cell among the whole instrument's.
    pub(super) first: usize,
    /// The index and position of each cell that no slice hides, cut ones included.
    pub(super) shown: Vec<(u32, Vec3)>,
    /// A centre and a radius around each [`BUNCH`] of those, so that picking can pass most by.
    bunches: Vec<(Vec3, f32)>,
    pub(super) slice: Option<Slice>,
    /// Its outermost cells that are not cut: the furthest in each of the [`COMPASS`] directions.
    pub(super) rim: [Vec3; 8],
}

impl Placed {
    /// Where a place between cells is.
    pub(super) fn position(&self, coordinates: impl IntoIterator<Item = f32>) -> Vec3 {
        let steps = coordinates.into_iter().zip(&self.steps);
        steps.fold(self.low, |sum, (along, step)| sum + *step * along)
    }

    pub(super) fn cell_position(&self, index: usize) -> Vec3 {
        self.position(
            self.cells
                .coordinates(index)
                .into_iter()
                .map(|at| at as f32),
        )
    }

    pub(super) fn is_block(&self) -> bool {
        matches!(self.cells.size(), [_, _, layers] if *layers > 1)
    }

    /// How far its cells are drawn from rest at the most.
    pub(super) fn lift(&self) -> f32 {
        match *self.cells.size() {
            _ if self.is_block() => 0.7,
            [a, b, ..] if a.min(b) > 1 => (a as f32 * b as f32).sqrt() * 0.09 + 0.3,
            _ => self.low.distance(self.high) * 0.06 + 0.5,
        }
    }
}

/// Every body, laid out.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub(super) bodies: Vec<Placed>,
}

impl Layout {
    pub(super) fn new(instrument: &Instrument, slices: &HashMap<Id, Slice>) -> Self {
        let (mut rows, mut first) = (Rows::default(), 0);
        let place = |body: &Body| {
            let (id, cells) = (Id::of(&body.name), Cells::new(body, instrument.rate));
            let (steps, extent) = steps(cells.size());
            // A body that has been moved keeps its room, so that the others stay where they are.
            let own = body
                .position
                .map(|at| Vec3::from(at.map(|x| x.clamp(-1e5, 1e5) as f32)));
            let centre = own.unwrap_or(rows.room_for(extent));
            let low = centre - extent.with_y(0.0) / 2.0;
            let slice = slices.get(&id).copied().filter(|_| steps.len() == 3);
            let shown = shown(&cells, low, &steps, slice);
            let placed = Placed {
                rim: rim(&cells, &shown, centre),
                bunches: shown.chunks(BUNCH).map(sphere_around).collect(),
                id,
                centre,
                low,
                high: low + extent,
                first,
                shown,
                steps,
                slice,
                cells,
            };
            first += placed.cells.count();
            placed
        };
        Self {
            bodies: instrument.bodies.iter().map(place).collect(),
        }
    }

    /// Whether two descriptions are laid out and coloured alike, whatever their live values.
    pub(super) fn suits_both(a: &Instrument, b: &Instrument) -> bool {
        let alike = |(x, y): (&Body, &Body)| {
            (&x.name, x.shape, &x.wrap, x.edges) == (&y.name, y.shape, &y.wrap, y.edges)
                && (x.position, &x.regions, &x.maps) == (y.position, &y.regions, &y.maps)
                && x.size_at(a.rate) == y.size_at(b.rate)
        };
        a.bodies.len() == b.bodies.len() && a.bodies.iter().zip(&b.bodies).all(alike)
    }

    pub(super) fn cell_count(&self) -> usize {
        self.bodies.iter().map(|body| body.cells.count()).sum()
    }

    /// The corners of a prism around each body as it moves, or around an empty bench.
    pub(super) fn corners(&self) -> Vec<Vec3> {
        if self.bodies.is_empty() {
            return corners(-EMPTY_BENCH, EMPTY_BENCH).into();
        }
        let around = |body: &Placed| {
            let levels = [body.low.y - body.lift(), body.high.y + body.lift()];
            body.rim
                .into_iter()
                .flat_map(move |point| levels.map(|y| point.with_y(y)))
        };
        self.bodies.iter().flat_map(around).collect()
    }

    /// The lowest and highest corners of a box around everything.
    pub(super) fn bounds(&self) -> (Vec3, Vec3) {
        let widen = |(low, high): (Vec3, Vec3), corner| (low.min(corner), high.max(corner));
        self.corners()
            .into_iter()
            .fold((Vec3::MAX, Vec3::MIN), widen)
    }

    pub(super) fn position(&self, cell: CellAt) -> Vec3 {
        self.bodies[cell.body].cell_position(cell.index)
    }

    /// The cell nearest to a point on a body, and where the point itself is.
    pub(super) fn locate(&self, point: &Point) -> Option<(CellAt, Vec3)> {
        let id = Id::of(&point.on);
        let body = self.bodies.iter().position(|body| body.id == id)?;
        let placed = &self.bodies[body];
        let mut along = point.spot.position(placed.cells.size());
        let nearest = Vec::from_iter(along.iter().map(|at| at.round() as usize));
        if along.len() > 3 {
            // There is nothing between two slices.
            along[2..].iter_mut().for_each(|at| *at = at.round());
        }
        let index = placed.cells.index(&nearest);
        let position = placed.position(along.into_iter().map(|at| at as f32));
        Some((CellAt { body, index }, position))
    }

    /// The cell under a point of the screen: of those on the first surface that the line of sight
    /// meets, the nearest to that line.
    pub(super) fn pick(&self, lens: &Lens, at: Pos2, takes_cut: bool) -> Option<CellAt> {
        let (ray, spread) = (lens.ray(at), lens.spread() * REACH);
        let mut near = Vec::new();
        for (body, placed) in self.bodies.iter().enumerate() {
            let is_near = |&(centre, radius): &(Vec3, f32)| {
                let offset = centre - ray.origin;
                let reach = ((offset.dot(ray.direction) + radius) * spread).max(0.75);
                offset.cross(ray.direction).length() <= radius + reach
            };
            let bunches = placed.shown.chunks(BUNCH).zip(&placed.bunches);
            for &(index, position) in bunches
                .filter(|(_, sphere)| is_near(sphere))
                .flat_map(|(cells, _)| cells)
            {
                let (offset, index) = (position - ray.origin, index as usize);
                let depth = offset.dot(ray.direction);
                let miss = offset.cross(ray.direction).length_squared();
                if depth > 0.0
                    && miss < (depth * spread).max(0.75).powi(2)
                    && (takes_cut || !placed.cells.get(index).cut)
                {
                    near.push((CellAt { body, index }, depth, miss));
                }
            }
        }
        let &(front, depth, _) = near.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let thickness = match self.bodies[front.body].is_block() {
            true => 1.5,
            false => 8.0 * (depth * spread).max(0.75),
        };
        near.retain(|(_, other, _)| *other < depth + thickness);
        near.iter()
            .min_by(|a, b| a.2.total_cmp(&b.2))
            .map(|hit| hit.0)
    }

    /// The shown cells of a body that lie within a brush `width` cells across.
    pub(super) fn around(&self, cell: CellAt, width: f32) -> impl Iterator<Item = CellAt> {
        let (placed, centre) = (&self.bodies[cell.body], self.position(cell));
        let radius = (width / 2.0 * placed.steps[0].length()).powi(2);
        (placed.shown.iter())
            .filter(move |(_, position)| position.distance_squared(centre) <= radius)
            .map(move |&(index, _)| CellAt {
                index: index as usize,
                ..cell
            })
    }

    /// The shown cells that fall within a rectangle of the screen.
    pub(super) fn within(&self, lens: &Lens, rect: egui::Rect) -> Vec<CellAt> {
        let mut found = Vec::new();
        for (body, placed) in self.bodies.iter().enumerate() {
            for &(index, position) in &placed.shown {
                if lens.project(position).is_some_and(|at| rect.contains(at)) {
                    let index = index as usize;
                    found.push(CellAt { body, index });
                }
            }
        }
        found
    }
}

/// Finds room for bodies, from back to front: a row for each string, and up to three others in a
/// row, from the middle outwards. A later body never moves an earlier one.
#[derive(Default)]
struct Rows {
    /// Where the last row begins, and where the next would.
    back: f32,
    front: f32,
    /// The last row's bodies that are not strings, and how far its middle one reaches.
    count: usize,
    reach: f32,
}

impl Rows {
    fn room_for(&mut self, extent: Vec3) -> Vec3 {
        let is_string = extent.z == 0.0;
        if is_string || self.count.is_multiple_of(3) {
            (self.back, self.count, self.reach) = (self.front, 0, extent.x / 2.0);
        }
        let x = [0.0, 1.0, -1.0][self.count] * (self.reach + GAP + extent.x / 2.0);
        self.count += usize::from(!is_string);
        self.front = self.front.max(self.back + extent.z + GAP);
        Vec3::new(x, 0.0, self.back + extent.z / 2.0)
    }
}

/// The length of a string of this many cells. Long strings are drawn closer, to fit beside sheets.
pub(super) fn string_length(cells: usize) -> f32 {
    let springs = (cells - 1) as f32;
    springs.min(4.5 * springs.sqrt())
}

fn rim(cells: &Cells, shown: &[(u32, Vec3)], centre: Vec3) -> [Vec3; 8] {
    let mut rim = [(f32::MIN, centre); 8];
    for &(_, position) in shown.iter().filter(|cell| !cells.get(cell.0 as usize).cut) {
        for (furthest, [x, z]) in rim.iter_mut().zip(COMPASS) {
            let reach = position.x * x + position.z * z;
            if reach > furthest.0 {
                *furthest = (reach, position);
            }
        }
    }
    rim.map(|(_, position)| position)
}

fn sphere_around(cells: &[(u32, Vec3)]) -> (Vec3, f32) {
    let centre = cells[cells.len() / 2].1;
    let distances = cells.iter().map(|cell| cell.1.distance(centre));
    (centre, distances.fold(0.0, f32::max))
}

/// The step along each axis, and the extent of the whole.
fn steps(size: &[usize]) -> (Vec<Vec3>, Vec3) {
    let (mut steps, mut extent) = (Vec::new(), Vec3::ZERO);
    for (axis, &cells) in size.iter().enumerate() {
        let level = [Vec3::X, Vec3::Z][axis % 2];
        let step = match (axis, size.len()) {
            (0, 1) => level * string_length(cells.max(2)) / (cells.max(2) - 1) as f32,
            (0 | 1, _) => level,
            (2, 3) => Vec3::Y,
            _ => level * (extent.dot(level) + 2.5 * (axis / 2) as f32),
        };
        extent += step * (cells - 1) as f32;
        steps.push(step);
    }
    (steps, extent)
}

fn shown(cells: &Cells, low: Vec3, steps: &[Vec3], slice: Option<Slice>) -> Vec<(u32, Vec3)> {
    let (mut shown, mut stride) = (vec![(0, low)], 1);
    for (axis, (&count, &step)) in cells.size().iter().zip(steps).enumerate() {
        let slice = slice.filter(|slice| slice.axis == axis);
        let layer = shown.len();
        for along in 1..slice.map_or(count, |slice| count.min(slice.last + 1)) {
            shown.extend_from_within(..layer);
            for (index, position) in &mut shown[along * layer..] {
                *index += (along * stride) as u32;
                *position += step * along as f32;
            }
        }
        stride *= count;
    }
    shown
}
