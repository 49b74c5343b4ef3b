//! Where a mode does not move: lines on a sheet, as Chladni's sand shows them, and points on a
//! string.

use glam::Vec3;

use super::{motion::peak, rest::square};
use crate::luthiery::layout::Layout;

/// `shapes` has a value for each cell of each body.
pub(super) fn lines(layout: &Layout, shapes: &[Vec<f32>]) -> Vec<[Vec3; 2]> {
    let mut lines = Vec::new();
    let largest = shapes.iter().map(|body| peak(body)).fold(0.0, f32::max);
    for (placed, shape) in layout.bodies.iter().zip(shapes) {
        // The signs of a body that takes no part are rounding noise.
        if shape.len() != placed.cells.count() || peak(shape) < 1e-3 * largest {
            continue;
        }
        let moves = |index: usize| !placed.cells.get(index).cut && !placed.cells.get(index).locked;
        // How far from one cell to another the shape passes through zero.
        let crossing = |a: usize, b: usize| {
            (moves(a) && moves(b) && (shape[a] > 0.0) != (shape[b] > 0.0))
                .then(|| shape[a] / (shape[a] - shape[b]))
        };
        for &(index, position) in &placed.shown {
            let index = index as usize;
            if let Some(cells) = square(placed, index) {
                let corners = [Vec3::ZERO, Vec3::X, Vec3::Z, Vec3::X + Vec3::Z];
                let mut points =
                    [(0, 1), (0, 2), (1, 3), (2, 3)]
                        .into_iter()
                        .filter_map(|(a, b)| {
                            let share = crossing(cells[a], cells[b])?;
                            Some(position + corners[a].lerp(corners[b], share))
                        });
                while let Some((from, to)) = points.next().zip(points.next()) {
                    lines.push([from, to]);
                }
            } else if placed.steps.len() == 1
                && index + 1 < shape.len()
                && let Some(share) = crossing(index, index + 1)
            {
                let (at, reach) = (position + placed.steps[0] * share, Vec3::Y * placed.lift());
                lines.push([at - reach / 2.0, at + reach / 2.0]);
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use cymatic_lattice::{Body, Instrument, Tension, modes};

    use super::*;

    #[test]
    fn a_long_sheet_has_no_node_in_its_first_mode_and_one_across_its_middle_in_the_second() {
        let mut instrument = Instrument::default();
        instrument
            .bodies
            .push(Body::new("sheet", &[20, 10], Tension::Pitch(100.0)));
        let (layout, modes) = (
            Layout::new(&instrument, &Default::default()),
            modes(&instrument, 2).unwrap(),
        );
        assert!(lines(&layout, &modes[0].shape).is_empty());
        let across = lines(&layout, &modes[1].shape);
        assert_eq!(across.len(), 7);
        assert!(across.iter().flatten().all(|point| point.x.abs() < 0.01));
    }
}
