//! A body's cells one by one, with its outline, edges, regions and maps applied.

use super::map::{Layer, Map};
use super::{Body, Edges, Region, Shape};

/// One cell of a body.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// It is gone, or lies outside the outline.
    pub cut: bool,
    /// It stays at 0.
    pub locked: bool,
    /// Its multiple of the body's mass.
    pub mass_scale: f32,
    /// Its multiple of the body's tension.
    pub tension_scale: f32,
    /// Its multiple of the body's damping.
    pub damping_scale: f32,
}

/// Every cell of a body. The first axis counts fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Cells {
    size: Vec<usize>,
    strides: Vec<usize>,
    wrap: Vec<bool>,
    flags: Vec<u8>,
    /// Each of these is empty while every cell has 1.
    pub(crate) mass: Vec<f32>,
    pub(crate) tension: Vec<f32>,
    pub(crate) damping: Vec<f32>,
}

const CUT: u8 = 1;
const LOCKED: u8 = 2;

impl Cells {
    /// The cells of a body from a [checked](crate::Instrument::check) instrument that runs at `rate`.
    pub fn new(body: &Body, rate: u32) -> Self {
        let size = body.size_at(rate);
        let strides = (0..size.len())
            .map(|axis| size[..axis].iter().product())
            .collect();
        let wrap = (0..size.len())
            .map(|axis| body.wrap.get(axis) == Some(&true))
            .collect();
        let flags = vec![0; size.iter().product()];
        let mut cells = Self {
            size,
            strides,
            wrap,
            flags,
            mass: vec![],
            tension: vec![],
            damping: vec![],
        };
        if body.shape != Shape::Box {
            for index in 0..cells.count() {
                cells.flags[index] = if cells.is_within(body.shape, index) {
                    0
                } else {
                    CUT
                };
            }
        }
        if let Some(outline) = body.map(Layer::Outline) {
            let beyond = cells.sample(outline).into_iter().map(|it| it == 0.0);
            for (flags, _) in cells.flags.iter_mut().zip(beyond).filter(|it| it.1) {
                *flags = CUT;
            }
        }
        if body.edges == Edges::Locked {
            for index in 0..cells.count() {
                if !cells.is_cut(index) && cells.is_outermost(index) {
                    cells.flags[index] = LOCKED;
                }
            }
        }
        for region in &body.regions {
            cells.paint(region);
        }
        for map in &body.maps {
            cells.scale_by(map, body.bending());
        }
        // In a bore, the air's inertia and its spring both go with the cross-section (Webster).
        let count = cells.count();
        for scales in [&mut cells.mass, &mut cells.tension, &mut cells.damping] {
            if !body.profile.is_empty() {
                scales.resize(count, 1.0);
                for (index, scale) in scales.iter_mut().enumerate() {
                    *scale *= body.area_at(index as f64 / (count - 1).max(1) as f64) as f32;
                }
            }
        }
        cells
    }

    /// Cells along each axis.
    pub fn size(&self) -> &[usize] {
        &self.size
    }

    /// How many there are, cut ones included.
    pub fn count(&self) -> usize {
        self.flags.len()
    }

    /// The index of the cell at these coordinates.
    pub fn index(&self, coordinates: &[usize]) -> usize {
        coordinates
            .iter()
            .zip(&self.strides)
            .map(|(at, stride)| at * stride)
            .sum()
    }

    /// The coordinates of the cell with this index.
    pub fn coordinates(&self, index: usize) -> Vec<usize> {
        (0..self.size.len())
            .map(|axis| self.along(index, axis))
            .collect()
    }

    /// The cell with this index.
    pub fn get(&self, index: usize) -> Cell {
        let scale = |scales: &[f32]| scales.get(index).copied().unwrap_or(1.0);
        Cell {
            cut: self.is_cut(index),
            locked: self.flags[index] & LOCKED != 0,
            mass_scale: scale(&self.mass),
            tension_scale: scale(&self.tension),
            damping_scale: scale(&self.damping),
        }
    }

    /// The cell that a spring leads to along an axis, forwards or back, unless that cell is cut.
    pub fn neighbour(&self, index: usize, axis: usize, forwards: bool) -> Option<usize> {
        let (at, last, stride) = (
            self.along(index, axis),
            self.size[axis] - 1,
            self.strides[axis],
        );
        let next = match forwards {
            true if at < last => index + stride,
            false if at > 0 => index - stride,
            _ if !self.wrap[axis] => return None,
            true => index - last * stride,
            false => index + last * stride,
        };
        (!self.is_cut(next)).then_some(next)
    }

    /// The cell that moves and lies nearest to this one, which may be itself.
    pub fn nearest_moving(&self, index: usize) -> Option<usize> {
        let distance = |&other: &usize| -> usize {
            let gap = |axis| self.along(index, axis).abs_diff(self.along(other, axis));
            self.axes().map(|axis| gap(axis).pow(2)).sum()
        };
        let all = (0..self.count()).filter(|&other| self.moves(other));
        Some(index)
            .filter(|&own| self.moves(own))
            .or_else(|| all.min_by_key(distance))
    }

    pub(crate) fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        let both = move |axis| [false, true].map(|forwards| self.neighbour(index, axis, forwards));
        self.axes().flat_map(both).flatten()
    }

    /// Calls `visit` with each cell around a position, given in cells, and its share of it.
    /// The shares of cut cells go to the others.
    pub(crate) fn spread(&self, position: &[f64], mut visit: impl FnMut(usize, f64)) {
        let corner = |choice: usize| {
            let (mut index, mut share) = (0, 1.0);
            for (axis, &at) in position.iter().enumerate() {
                // Fractions such as 0.3 of 10 must land on their cell.
                let (below, upper) = ((at + 1e-9).floor(), choice >> axis & 1);
                let above = if at - below < 1e-9 { 0.0 } else { at - below };
                share *= if upper == 1 { above } else { 1.0 - above };
                index += (below as usize + upper) * self.strides[axis];
            }
            (share > 0.0 && !self.is_cut(index)).then_some((index, share))
        };
        let corners = || (0..1 << position.len()).filter_map(corner);
        let whole: f64 = corners().map(|corner| corner.1).sum();
        corners().for_each(|(index, share)| visit(index, share / whole));
    }

    pub(crate) fn along(&self, index: usize, axis: usize) -> usize {
        // 32-bit division is several times quicker, and the cell limit keeps indices within it.
        (index as u32 / self.strides[axis] as u32 % self.size[axis] as u32) as usize
    }

    pub(crate) fn wraps(&self, axis: usize) -> bool {
        self.wrap[axis]
    }

    /// Whether every cell has the body's own mass, tension and damping.
    pub(crate) fn is_unpainted(&self) -> bool {
        self.mass.is_empty() && self.tension.is_empty() && self.damping.is_empty()
    }

    pub(crate) fn is_cut(&self, index: usize) -> bool {
        self.flags[index] & CUT != 0
    }

    pub(crate) fn moves(&self, index: usize) -> bool {
        self.flags[index] == 0
    }

    /// The axes that are more than one cell long.
    pub(crate) fn axes(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.size.len()).filter(|&axis| self.size[axis] > 1)
    }

    pub(crate) fn is_outermost(&self, index: usize) -> bool {
        let ends = |axis| {
            self.neighbour(index, axis, true)
                .and(self.neighbour(index, axis, false))
                .is_none()
        };
        self.axes().any(ends)
    }

    fn is_within(&self, shape: Shape, index: usize) -> bool {
        // From -1 to 1 across the box, measured to the cell's centre.
        let across =
            |axis: usize| (2 * self.along(index, axis) + 1) as f64 / self.size[axis] as f64 - 1.0;
        let radius = || {
            self.axes()
                .map(|axis| across(axis).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        match shape {
            Shape::Box => true,
            Shape::Ellipse => radius() <= 1.0,
            Shape::Ring { hole } => (hole..=1.0).contains(&radius()),
            Shape::Triangle => across(0).abs() <= (1.0 - across(1)) / 2.0,
        }
    }

    /// A map's value for each cell.
    fn sample(&self, map: &Map) -> Vec<f32> {
        let at = |index| {
            let along = |axis: usize| self.along(index, axis.min(self.size.len() - 1));
            let cell: [usize; Map::AXES] = std::array::from_fn(along);
            map.at(&cell, &self.size) as f32
        };
        (0..self.count()).map(at).collect()
    }

    /// A skin's tension goes with its thickness, and a plate's with the cube of it.
    fn scale_by(&mut self, map: &Map, bending: f64) {
        let powers = match map.layer() {
            Layer::Outline => [1.0, 1.0 + 2.0 * bending as f32, 1.0],
            layer => Layer::SCALES.map(|scaled| f32::from(scaled == layer)),
        };
        let values = self.sample(map);
        // Cells that are put back beyond an outline have the full thickness.
        let counts = |value: f32| value != 0.0 && value != 1.0;
        let all = [&mut self.mass, &mut self.tension, &mut self.damping];
        for (scales, power) in all.into_iter().zip(powers) {
            if power > 0.0 && values.iter().any(|&value| counts(value)) {
                scales.resize(values.len(), 1.0);
                let pairs = scales.iter_mut().zip(&values).filter(|it| counts(*it.1));
                pairs.for_each(|(scale, value)| *scale *= value.powf(power));
            }
        }
    }

    fn paint(&mut self, region: &Region) {
        let (count, paint) = (self.count(), region.paint);
        let spans: Vec<_> = (0..self.size.len()).map(|axis| region.span(axis)).collect();
        let mut at: Vec<_> = spans.iter().map(|span| span.0).collect();
        loop {
            let start = self.index(&at);
            let row = start..=start + spans[0].1 - spans[0].0;
            for (flag, value) in [(CUT, paint.cut), (LOCKED, paint.locked)] {
                for flags in &mut self.flags[row.clone()] {
                    *flags =
                        value.map_or(*flags, |on| if on { *flags | flag } else { *flags & !flag });
                }
            }
            let scales = [&mut self.mass, &mut self.tension, &mut self.damping];
            for (scales, value) in
                scales
                    .into_iter()
                    .zip([paint.mass_scale, paint.tension_scale, paint.damping_scale])
            {
                if let Some(value) = value.filter(|&value| value != 1.0 || !scales.is_empty()) {
                    scales.resize(count, 1.0);
                    scales[row.clone()].fill(value as f32);
                }
            }
            let Some(axis) = (1..at.len()).find(|&axis| at[axis] < spans[axis].1) else {
                return;
            };
            at[axis] += 1;
            (1..axis).for_each(|lower| at[lower] = spans[lower].0);
        }
    }
}
