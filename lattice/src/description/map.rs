//! Grids of numbers that are stretched over a body, whatever its size.

use std::sync::Arc;

use super::Body;

/// What a [`Map`] gives the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Layer {
    /// Thickness from 0 to 1, with no cell where it is 0. Each cell takes the nearest value.
    Outline,
    /// Multiples of their mass.
    Mass,
    /// Multiples of their tension.
    Tension,
    /// Multiples of their damping.
    Damping,
}

impl Layer {
    /// The layers that scale one property, and blend by ratios from node to node.
    pub const SCALES: [Self; 3] = [Self::Mass, Self::Tension, Self::Damping];

    /// Its key in a file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Outline => "outline",
            Self::Mass => "mass_map",
            Self::Tension => "tension_map",
            Self::Damping => "damping_map",
        }
    }
}

/// A value at each node of a grid. Its corners lie on the body's, and it is the same all along any
/// axis that it lacks.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    layer: Layer,
    size: Vec<usize>,
    values: Arc<[f64]>,
}

impl Map {
    /// The most axes of a map.
    pub const AXES: usize = 3;

    /// The first axis counts fastest. Says what is wrong with values that do not suit the layer or the size.
    pub fn new(layer: Layer, size: &[usize], values: &[f64]) -> Result<Self, String> {
        let (key, mut size) = (layer.key(), size.to_vec());
        while size.len() > 1 && size.last() == Some(&1) {
            size.pop();
        }
        let nodes = size.iter().try_fold(1, |all, &n| n.checked_mul(all));
        if values.is_empty() || size.is_empty() || nodes != Some(values.len()) {
            return Err(format!("`{key}` needs a value for each place in its grid"));
        }
        if size.len() > Self::AXES {
            return Err(format!("`{key}` may have {} axes at most", Self::AXES));
        }
        let (limits, words) = match layer {
            Layer::Outline => (0.0..=1.0, "0 to 1"),
            _ => (1e-6..=1e6, "1e-6 to 1e6"),
        };
        match values.iter().find(|&value| !limits.contains(value)) {
            Some(value) => Err(format!("`{key}` holds {value}; it must be from {words}")),
            None => Ok(Self {
                layer,
                size,
                values: values.into(),
            }),
        }
    }

    /// What it gives the cells.
    pub fn layer(&self) -> Layer {
        self.layer
    }

    /// Nodes along each axis.
    pub fn size(&self) -> &[usize] {
        &self.size
    }

    /// One for each node. The first axis counts fastest.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Its value for the cell at these coordinates, in a body with so many `cells` along each axis.
    pub fn at(&self, cell: &[usize], cells: &[usize]) -> f64 {
        if self.layer == Layer::Outline {
            let axes = self.size.iter().zip(cell.iter().zip(cells)).rev();
            return self.values[axes.fold(0, |node, (nodes, (at, cells))| {
                node * nodes + (2 * at + 1) * nodes / (2 * cells)
            })];
        }
        let blend = self.blend(cell, cells);
        blend
            .map(|(node, share)| self.values[node].powf(share))
            .product()
    }

    /// The nodes around such a cell, and the share that each has in it.
    pub fn blend(&self, cell: &[usize], cells: &[usize]) -> impl Iterator<Item = (usize, f64)> {
        (0..1 << self.size.len()).filter_map(move |corner: usize| {
            let (mut node, mut share, mut stride) = (0, 1.0, 1);
            for (axis, (nodes, (at, cells))) in
                self.size.iter().zip(cell.iter().zip(cells)).enumerate()
            {
                let (way, span, upper) = (at * (nodes - 1), (cells - 1).max(1), corner >> axis & 1);
                let above = (way % span) as f64 / span as f64;
                share *= if upper == 1 { above } else { 1.0 - above };
                node += (way / span + upper) * stride;
                stride *= nodes;
            }
            (share > 0.0).then_some((node, share))
        })
    }
}

impl Body {
    /// Its map of a layer, if it has one.
    pub fn map(&self, layer: Layer) -> Option<&Map> {
        self.maps.iter().find(|map| map.layer == layer)
    }

    /// Gives it a map, in place of any other of that layer.
    pub fn set_map(&mut self, map: Map) {
        self.maps.retain(|old| old.layer != map.layer);
        self.maps.push(map);
        self.maps.sort_by_key(Map::layer);
    }
}
