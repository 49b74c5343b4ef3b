//! Which of an object's axes a resonator's own lie along.

use rapier3d::math::Vector;

use crate::world::{Body, Touch};

/// Sides that are within this ratio count as equal.
const EQUAL: f32 = 1.15;

pub(super) enum Face {
    /// The object's axis for each of the resonator's.
    Along([usize; 3]),
    /// A lattice with so many cells along each axis lies on the object's broadest face.
    Broadest(Vec<usize>),
}

impl Default for Face {
    fn default() -> Self {
        Self::Along([0, 1, 2])
    }
}

impl Face {
    /// Where a touch lands on the resonator, from 0 to 1 along each of its axes.
    pub(super) fn place(&self, body: &Body, touch: &Touch) -> [f32; 3] {
        let axes = match self {
            Self::Along(axes) => *axes,
            Self::Broadest(cells) => broadest(
                cells,
                body.extent(),
                body.frame.rotation.inverse() * touch.normal,
            ),
        };
        let shares = body.share(touch.point);
        axes.map(|axis| shares[axis])
    }
}

fn broadest(cells: &[usize], extent: Vector, normal: Vector) -> [usize; 3] {
    // Of equal sides, as on a cube, those of the face that is touched come first.
    let breadth = extent * (Vector::ONE + (1.0 - EQUAL) / EQUAL * normal.abs().round());
    let mut axes = [0, 1, 2];
    axes.sort_by(|&a, &b| breadth[b].total_cmp(&breadth[a]));
    axes[..cells.len().min(3)].sort_unstable();
    if let [across, down] = *cells {
        let (lattice, object) = (
            across as f32 / down as f32,
            extent[axes[0]] / extent[axes[1]],
        );
        if lattice.max(object) > EQUAL && lattice.min(object) < 1.0 / EQUAL {
            axes.swap(0, 1);
        }
    }
    axes
}
