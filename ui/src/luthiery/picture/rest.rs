//! The cells, springs and skin of every body, at rest.

use std::collections::BTreeSet;

use cymatic_lattice::Cell;
use egui::Color32;
use glam::Vec3;

use crate::luthiery::layout::{CellAt, Layout, Placed};
use crate::theme;
use crate::view::{Net, Node, Patch, Spring};

/// With more cells than this, springs and skin would be smaller than a pixel.
const MOST_WITH_SPRINGS: usize = 400_000;
const PLAIN: Color32 = Color32::from_rgb(132, 148, 190);
const LOCKED: Color32 = Color32::from_rgb(176, 140, 92);

pub(super) fn net(layout: &Layout, selection: &BTreeSet<CellAt>, shows_cut: bool) -> Net {
    let (mut net, has_springs) = (Net::default(), layout.cell_count() <= MOST_WITH_SPRINGS);
    for (body, placed) in layout.bodies.iter().enumerate() {
        let lift = placed.lift();
        let size = if placed.steps.len() == 1 { 1.3 } else { 1.0 };
        for &(index, position) in &placed.shown {
            let (height, index) = (placed.first as u32 + index, index as usize);
            let cell = placed.cells.get(index);
            if cell.cut && !shows_cut {
                continue;
            }
            let (colour, radius) = look(cell, selection.contains(&CellAt { body, index }));
            net.nodes.push(Node {
                position,
                lift,
                height,
                colour,
                radius: radius * size,
            });
            if has_springs && !cell.cut {
                connect(&mut net, placed, index, position, lift);
            }
        }
    }
    net
}

/// A cell's colour and radius. Heavier is larger, tenser is more violet and more damped is greener.
fn look(cell: Cell, is_selected: bool) -> ([u8; 4], f32) {
    let depth = |scale: f32| (scale.max(1e-3).log2().abs() * 0.6).min(0.9);
    let (colour, kept, radius) = match cell {
        Cell { cut: true, .. } => (theme::RED.gamma_multiply(0.55), 1.0, 0.11),
        Cell { locked: true, .. } => (LOCKED, 1.0, -0.24),
        _ if [cell.mass_scale, cell.tension_scale, cell.damping_scale] == [1.0; 3] => {
            (PLAIN, 0.0, 0.18)
        }
        _ => {
            let (tension, damping) = (depth(cell.tension_scale), depth(cell.damping_scale));
            let colour = PLAIN
                .lerp_to_gamma(theme::VIOLET, tension)
                .lerp_to_gamma(theme::GREEN, damping * (1.0 - tension / 2.0));
            let radius = (0.18 * cell.mass_scale.powf(0.4)).clamp(0.07, 0.48);
            (colour, 0.7 * tension.max(damping), radius)
        }
    };
    match is_selected {
        true => ([255; 4], radius + 0.09f32.copysign(radius)),
        false => (
            [colour.r(), colour.g(), colour.b(), (kept * 255.0) as u8],
            radius,
        ),
    }
}

/// Adds the springs that lead on from a cell, and the skin between them.
fn connect(net: &mut Net, placed: &Placed, index: usize, position: Vec3, lift: f32) {
    let (cells, height) = (&placed.cells, |index: usize| (placed.first + index) as u32);
    // Springs between slices would hide the slices.
    let axes = if placed.steps.len() > 3 {
        2
    } else {
        placed.steps.len()
    };
    let mut stride = 1;
    for (axis, &step) in placed.steps[..axes].iter().enumerate() {
        let along = index / stride % cells.size()[axis];
        stride *= cells.size()[axis];
        let is_last_shown = placed
            .slice
            .is_some_and(|at| (at.axis, at.last) == (axis, along));
        let mut add = |ends, other| {
            let heights = [index, other].map(height);
            net.springs.push(Spring {
                ends,
                lift,
                heights,
            });
        };
        match cells.neighbour(index, axis, true) {
            Some(next) if next > index && !is_last_shown => add([position, position + step], next),
            // A spring that wraps round is drawn as a stub at each end.
            Some(next) if next < index => add([position, position + step * 0.8], next),
            _ => {}
        }
        if let Some(last) = cells
            .neighbour(index, axis, false)
            .filter(|&last| last > index)
        {
            add([position, position - step * 0.8], last);
        }
    }
    if let Some(corners) = square(placed, index).filter(|_| !placed.is_block()) {
        net.patches.push(Patch {
            corner: position,
            lift,
            heights: corners.map(height),
        });
    }
}

/// A cell, its neighbours along the first two axes and the cell across from it, if none is cut.
pub(super) fn square(placed: &Placed, index: usize) -> Option<[usize; 4]> {
    if placed.steps.len() < 2 {
        return None;
    }
    let next = |from, axis| (placed.cells.neighbour(from, axis, true)).filter(|&to| to > from);
    let (across, along) = (next(index, 0)?, next(index, 1)?);
    Some([index, across, along, next(along, 0)?])
}
