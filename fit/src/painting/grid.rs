//! The grid on which a body's maps are painted.

use cymatic_lattice::{Body, Layer, Map};

/// The most nodes along a string, and in all, which keep a file short and the paint smooth.
const LINE: usize = 48;
const NODES: usize = 170;
/// A finer map that the body has already is kept, up to this many nodes.
const FINEST: usize = 1024;

/// Nodes along each axis.
pub(crate) struct Grid(Vec<usize>);

impl Grid {
    pub(super) fn for_body(body: &Body) -> Self {
        let mut size = Vec::from_iter(
            body.size
                .iter()
                .take(Map::AXES)
                .map(|&cells| cells.min(LINE)),
        );
        while size.iter().product::<usize>() > NODES {
            let density = |axis: &usize| (size[*axis] - 1) * 10_000 / body.size[*axis];
            let finest = (0..size.len()).max_by_key(density).unwrap_or(0);
            size[finest] -= 1;
        }
        Self::covering(body, size, &Layer::SCALES)
    }

    /// Of this size, or finer where one of these layers of the body is.
    pub(crate) fn covering(body: &Body, mut size: Vec<usize>, layers: &[Layer]) -> Self {
        for map in layers.iter().filter_map(|&layer| body.map(layer)) {
            let mut finer = size.clone();
            finer
                .iter_mut()
                .zip(map.size())
                .for_each(|(nodes, &own)| *nodes = own.max(*nodes));
            if finer.iter().product::<usize>() <= FINEST {
                size = finer;
            }
        }
        Self(size)
    }

    pub(super) fn nodes(&self) -> usize {
        self.0.iter().product()
    }

    fn stride(&self, axis: usize) -> usize {
        self.0[..axis].iter().product()
    }

    fn coordinates(&self, node: usize) -> Vec<usize> {
        Vec::from_iter((0..self.0.len()).map(|axis| node / self.stride(axis) % self.0[axis]))
    }

    /// The nodes that come just before one, along each axis.
    pub(super) fn before(&self, node: usize) -> impl Iterator<Item = usize> {
        let inner = self
            .coordinates(node)
            .into_iter()
            .enumerate()
            .filter(|it| it.1 > 0);
        inner.map(move |(axis, _)| node - self.stride(axis))
    }

    /// A map's value at a node.
    pub(crate) fn sample(&self, map: &Map, node: usize) -> f64 {
        map.at(&self.coordinates(node), &self.0)
    }

    /// A body's map of a layer on this grid, with each node's value passed through `change`.
    pub(crate) fn redrawn(
        &self,
        body: &Body,
        layer: Layer,
        change: impl Fn(usize, f64) -> f64,
    ) -> Map {
        let old = |node| body.map(layer).map_or(1.0, |map| self.sample(map, node));
        let values =
            Vec::from_iter((0..self.nodes()).map(|node| change(node, old(node)).clamp(1e-6, 1e6)));
        Map::new(layer, &self.0, &values).expect("the values suit the grid")
    }
}
