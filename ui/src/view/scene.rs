//! What to draw in one frame.

use std::f32::consts::TAU;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use egui::Color32;
use glam::{Mat4, Vec3, Vec4};

use super::{Lens, Mesh, Net, gpu};

/// A list of things to draw. Make one each frame, fill it, and [`paint`](Self::paint) it.
#[derive(Debug, Default)]
pub(crate) struct Scene {
    pub(super) solids: Vec<(Mesh, Vec<Solid>)>,
    pub(super) glass: Vec<(Mesh, Solid)>,
    pub(super) lines: Vec<Line>,
    /// The middle of the floor, and its radius.
    pub(super) floor: Vec4,
    pub(super) floor_step: f32,
    pub(super) net: Option<Arc<Net>>,
    pub(super) heights: Vec<f32>,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Solid {
    pub(super) transform: [f32; 16],
    colour: [u8; 4],
    glow: f32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Line {
    ends: [Vec3; 2],
    colour: [u8; 4],
    width: f32,
}

impl Scene {
    /// A level grid of lines `step` apart, in a pool of light that fades out at `radius`.
    pub(crate) fn floor(&mut self, centre: Vec3, radius: f32, step: f32) {
        (self.floor, self.floor_step) = (centre.extend(radius), step);
    }

    /// A lit mesh. A colour that is not opaque makes it glass; `glow`, from 0 to 1, lights it
    /// from within.
    pub(crate) fn solid(&mut self, mesh: &Mesh, transform: Mat4, colour: Color32, glow: f32) {
        let solid = Solid {
            transform: transform.to_cols_array(),
            colour: colour.to_srgba_unmultiplied(),
            glow,
        };
        if !colour.is_opaque() {
            self.glass.push((mesh.clone(), solid));
        } else if let Some((_, copies)) = self.solids.iter_mut().find(|(other, _)| other == mesh) {
            copies.push(solid);
        } else {
            self.solids.push((mesh.clone(), vec![solid]));
        }
    }

    /// A line that is `width` points wide on the screen.
    pub(crate) fn line(&mut self, from: Vec3, to: Vec3, width: f32, colour: Color32) {
        self.lines.push(Line {
            ends: [from, to],
            colour: colour.to_array(),
            width,
        });
    }

    /// A level circle.
    pub(crate) fn ring(&mut self, centre: Vec3, radius: f32, width: f32, colour: Color32) {
        const SIDES: u8 = 32;
        let point = |side: u8| {
            let (sin, cos) = (f32::from(side) / f32::from(SIDES) * TAU).sin_cos();
            centre + Vec3::new(cos, 0.0, sin) * radius
        };
        (0..SIDES).for_each(|side| self.line(point(side), point(side + 1), width, colour));
    }

    /// The edges of an upright box.
    pub(crate) fn outline(&mut self, low: Vec3, high: Vec3, width: f32, colour: Color32) {
        let corners = super::corners(low, high);
        for (bits, axis) in (0..8).flat_map(|bits| [1, 2, 4].map(|axis| (bits, axis))) {
            if bits & axis == 0 {
                self.line(corners[bits], corners[bits | axis], width, colour);
            }
        }
    }

    /// A lattice, with a height from about -1 to 1 for each cell.
    pub(crate) fn net(&mut self, net: &Arc<Net>, heights: &[f32]) {
        self.net = Some(net.clone());
        let padded = heights.len().max(1).next_multiple_of(gpu::HEIGHTS_IN_A_ROW);
        self.heights = Vec::with_capacity(padded);
        self.heights.extend(heights);
        self.heights.resize(padded, 0.0);
    }

    /// Draws it in the lens's rectangle. A frame has room for one scene.
    pub(crate) fn paint(mut self, painter: &egui::Painter, lens: &Lens) {
        let distance = |(_, solid): &(Mesh, Solid)| {
            let transform = Mat4::from_cols_array(&solid.transform);
            // Of two shells with one centre, the outer is drawn last.
            transform.w_axis.truncate().distance(lens.eye) - transform.x_axis.length()
        };
        self.glass
            .sort_by(|a, b| distance(b).total_cmp(&distance(a)));
        painter.add(gpu::callback(self, *lens));
    }
}
