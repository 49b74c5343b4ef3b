//! Carries a body's motion into an edited body.

use std::collections::VecDeque;

use super::{Grid, LANES, Layout};
use crate::mesh::Mesh;

/// For each place in the new array, a place in the old one and how much of its motion to take.
pub(crate) struct Handover(Vec<(u32, f32)>);

impl Handover {
    /// Locking or restoring a cell would leave a step in the body, which sounds like a blow. So the
    /// motion is faded out towards such cells, over a quarter of the body.
    pub(crate) fn new(old: (&Mesh, &Layout), new: (&Mesh, &Layout)) -> Option<Self> {
        let (was, now) = (&old.0.cells, &new.0.cells);
        if was.size().len() != now.size().len() {
            return None;
        }
        let source = |cell: usize| {
            if was.size() == now.size() {
                return cell;
            }
            let mut coordinates = now.coordinates(cell);
            crate::description::rescale(&mut coordinates, now.size(), was.size());
            was.index(&coordinates)
        };
        let is_step = |cell: usize| match (was.get(source(cell)), now.get(cell)) {
            (_, now) if now.cut => false,
            (was, now) => was.cut || (now.locked && !was.locked),
        };

        let width = (now.size().iter().max()? / 4).clamp(2, 250) as u8;
        let mut distances = vec![width; now.count()];
        let mut queue: VecDeque<usize> = (0..now.count()).filter(|&cell| is_step(cell)).collect();
        queue.iter().for_each(|&cell| distances[cell] = 0);
        while let Some(cell) = queue.pop_front() {
            for other in now.neighbours(cell) {
                if distances[other] > distances[cell] + 1 {
                    distances[other] = distances[cell] + 1;
                    queue.push_back(other);
                }
            }
        }

        let mut places = vec![(0, 0.0); new.1.rows * LANES];
        for cell in new.0.moving_cells().filter(|&cell| was.moves(source(cell))) {
            let t = f32::from(distances[cell]) / f32::from(width);
            places[new.1.offset(new.0, cell)] = (
                old.1.offset(old.0, source(cell)) as u32,
                t * t * (3.0 - 2.0 * t),
            );
        }
        (old.1.rows > 0).then_some(Self(places))
    }

    pub(crate) fn carry(&self, old: &Grid, new: &mut Grid) {
        for (old, new) in old.state().into_iter().zip(new.state_mut()) {
            new.iter_mut()
                .zip(&self.0)
                .for_each(|(new, &(place, share))| *new = old[place as usize] * share);
        }
    }
}
