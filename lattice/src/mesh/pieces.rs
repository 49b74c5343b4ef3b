//! The connected pieces of a body, and which of them nothing holds in place.

use super::Mesh;
use crate::Cells;

/// Groups of moving cells that springs connect.
pub(crate) struct Pieces {
    /// Each moving cell's piece; empty when there is only one.
    labels: Vec<u32>,
    /// For each piece, whether it has a spring to a locked cell.
    pub(crate) anchored: Vec<bool>,
}

impl Pieces {
    pub(super) fn new(cells: &Cells) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let (mut labels, mut anchored) = (vec![UNSEEN; cells.count()], Vec::new());
        let mut queue = std::collections::VecDeque::new();
        let taut = |cell: usize| cells.get(cell).tension_scale > 0.0;
        for start in (0..cells.count()).filter(|&cell| cells.moves(cell)) {
            if labels[start] != UNSEEN {
                continue;
            }
            let (label, mut held) = (anchored.len() as u32, false);
            labels[start] = label;
            queue.push_back(start);
            while let Some(cell) = queue.pop_front() {
                for other in cells
                    .neighbours(cell)
                    .filter(|&other| taut(cell) && taut(other))
                {
                    if !cells.moves(other) {
                        held = true;
                    } else if labels[other] == UNSEEN {
                        labels[other] = label;
                        queue.push_back(other);
                    }
                }
            }
            anchored.push(held);
        }
        Self {
            labels: if anchored.len() > 1 {
                labels
            } else {
                Vec::new()
            },
            anchored,
        }
    }

    /// The piece that a moving cell belongs to.
    pub(crate) fn of(&self, cell: usize) -> usize {
        self.labels.get(cell).map_or(0, |&label| label as usize)
    }
}

/// For each body, which of its pieces would drift. Each of `joins` lists the (body, cell) pairs
/// that one join ties together.
pub(crate) fn floating(meshes: &[&Mesh], joins: &[Vec<(usize, usize)>]) -> Vec<Vec<bool>> {
    let mut floating: Vec<Vec<bool>> = meshes
        .iter()
        .map(|mesh| mesh.pieces.anchored.iter().map(|held| !held).collect())
        .collect();
    let piece = |&(body, cell): &(usize, usize)| {
        meshes[body]
            .cells
            .moves(cell)
            .then(|| (body, meshes[body].pieces.of(cell)))
    };
    let mut spreading = true;
    while std::mem::take(&mut spreading) {
        for ends in joins {
            if ends
                .iter()
                .any(|end| piece(end).is_none_or(|(body, piece)| !floating[body][piece]))
            {
                for (body, piece) in ends.iter().filter_map(piece) {
                    spreading |= std::mem::take(&mut floating[body][piece]);
                }
            }
        }
    }
    // A bar or plate with no tension can also swing about the points that hold it.
    for (pieces, mesh) in floating.iter_mut().zip(meshes) {
        if mesh.stiffness == 1.0 && mesh.has_free_edge {
            pieces.fill(true);
        }
    }
    floating
}
