//! Turns the instrument into a scene: its cells at rest, their motion, and the parts on them.

mod held;
mod markers;
mod motion;
mod nodal;
mod rest;

use std::collections::BTreeSet;
use std::sync::Arc;

use cymatic_lattice::Mode;
use glam::Vec3;

pub(super) use held::Course;
pub(super) use markers::marker_at;

use super::bench::Bench;
use super::layout::{CellAt, Layout};
use crate::view::{Lens, Net, Scene};

/// What is kept from one frame's scene to the next.
#[derive(Default)]
pub(super) struct Picture {
    net: Arc<Net>,
    /// What the net was made from.
    layout: Arc<Layout>,
    selection: Arc<BTreeSet<CellAt>>,
    shows_cut: bool,
    motion: motion::Motion,
}

impl Picture {
    /// The scene at `time` seconds. With a mode, that moves the cells in place of the sound.
    pub(super) fn scene(
        &mut self,
        bench: &Bench,
        lens: &Lens,
        mode: Option<&Mode>,
        shows_cut: bool,
        time: f64,
    ) -> Scene {
        if !Arc::ptr_eq(&self.layout, &bench.layout)
            || !Arc::ptr_eq(&self.selection, &bench.cells)
            || self.shows_cut != shows_cut
        {
            (self.layout, self.selection) = (bench.layout.clone(), bench.cells.clone());
            self.shows_cut = shows_cut;
            self.net = Arc::new(rest::net(&self.layout, &self.selection, shows_cut));
        }
        let mut scene = Scene::default();
        match mode {
            Some(mode) => {
                self.motion.show_mode(&self.layout, mode, time);
                for [from, to] in nodal::lines(&self.layout, &mode.shape) {
                    scene.line(from, to, 3.0, egui::Color32::WHITE);
                }
            }
            None => self.motion.follow(bench, time),
        }
        scene.net(&self.net, &self.motion.heights);
        let (low, high) = self.layout.bounds();
        let size = low.distance(high);
        let step = (size / 16.0).log2().round().exp2();
        scene.floor(
            low.midpoint(high).with_y(low.y - 0.5),
            size * 0.95 + 10.0,
            step,
        );
        let rise = |cell: CellAt| {
            let body = &self.layout.bodies[cell.body];
            Vec3::Y * self.motion.heights[body.first + cell.index] * body.lift()
        };
        markers::draw(&mut scene, bench, lens, rise);
        scene
    }

    pub(super) fn heights(&self) -> &[f32] {
        &self.motion.heights
    }

    /// Whether any cell is drawn away from rest.
    pub(super) fn is_moving(&self) -> bool {
        self.motion.is_moving
    }
}
