//! The parts that sit on bodies. They keep one size on the screen, however large the instrument.

use std::f32::consts::TAU;

use cymatic_lattice::Place;
use egui::{Color32, Pos2};
use glam::{Mat4, Vec3};

use super::Course;
use crate::luthiery::bench::Bench;
use crate::luthiery::layout::CellAt;
use crate::luthiery::parts;
use crate::view::{Lens, Mesh, Scene};

/// Sizes in points.
const RING: f32 = 15.0;
const MAST: f32 = 62.0;

/// Draws each part, raised with the cell that it is on.
pub(super) fn draw(scene: &mut Scene, bench: &Bench, lens: &Lens, rise: impl Fn(CellAt) -> Vec3) {
    let instrument = bench.instrument();
    for place in parts::all(instrument) {
        let located = parts::points(instrument, place).into_iter();
        let located = located.filter_map(|point| bench.layout.locate(point));
        let ends = Vec::from_iter(located.map(|(cell, position)| position + rise(cell)));
        let Some(&at) = ends.first() else { continue };
        let is_chosen = bench.chosen == place;
        let colour = parts::describe(instrument, place).2;
        let colour = colour.lerp_to_gamma(Color32::WHITE, if is_chosen { 0.45 } else { 0.0 });
        let (point, haze) = (point_size(lens, at), colour.gamma_multiply(0.18));
        let mut bead = |mesh, at, radii: Vec3| {
            let transform = Mat4::from_translation(at) * Mat4::from_scale(radii * point);
            scene.solid(mesh, transform, colour, 0.45);
        };
        match place {
            Place::Exciter(_) => {
                bead(Mesh::sphere(), at, Vec3::splat(3.5));
                // Clear of the cells, but never so high that a click on it would miss.
                let at = at + Vec3::Y * (5.0 * point).min(0.3);
                scene.ring(at, RING * point * 1.35, 1.0, colour.gamma_multiply(0.5));
                scene.ring(at, RING * point, 3.0, colour);
            }
            Place::Mic(_) => {
                let top = at + Vec3::Y * MAST * point;
                bead(Mesh::sphere(), top, Vec3::new(5.0, 7.0, 5.0));
                bead(Mesh::sphere(), at, Vec3::splat(3.5));
                scene.line(at, top, 8.0, haze);
                scene.line(at, top, 2.6, colour);
            }
            Place::Finger(_) => {
                bead(
                    Mesh::sphere(),
                    at + Vec3::Y * 13.0 * point,
                    Vec3::new(6.0, 12.0, 6.0),
                );
            }
            Place::Tool(index) => {
                ends.iter()
                    .for_each(|&end| bead(Mesh::sphere(), end, Vec3::splat(3.5)));
                let tool = &instrument.tools[index];
                if let Some(course) = Course::of(tool, bench, lens) {
                    course.draw(scene, tool.kind(), colour);
                }
            }
            Place::Contact(_) => {
                bead(
                    Mesh::cube(),
                    at - Vec3::Y * 6.0 * point,
                    Vec3::new(2.5, 3.0, 9.0),
                );
                scene.line(at, ends[ends.len() - 1], 1.5, colour);
            }
            _ => {
                ends.iter()
                    .for_each(|&end| bead(Mesh::sphere(), end, Vec3::splat(4.5)));
                coil(scene, at, ends[ends.len() - 1], 3.5 * point, colour);
            }
        }
    }
}

/// A spring that arches from one point to another.
fn coil(scene: &mut Scene, from: Vec3, to: Vec3, radius: f32, colour: Color32) {
    let length = from.distance(to);
    let (u, v) = (to - from).normalize_or(Vec3::X).any_orthonormal_pair();
    let turns = (length / radius / 3.0).clamp(3.0, 30.0).round();
    let point = |step: u16| {
        let share = f32::from(step) / (turns * 10.0);
        let ((sin, cos), arch) = ((share * turns * TAU).sin_cos(), 4.0 * share * (1.0 - share));
        let winding = (u * cos + v * sin) * radius * (3.0 * arch).min(1.0);
        from.lerp(to, share) + Vec3::Y * arch * length * 0.16 + winding
    };
    (0..turns as u16 * 10).for_each(|step| scene.line(point(step), point(step + 1), 1.7, colour));
}

pub(super) fn point_size(lens: &Lens, at: Vec3) -> f32 {
    lens.spread() * lens.eye.distance(at)
}

/// The part under a point of the screen, which of its ends, and how far the pointer is from it.
pub(in crate::luthiery) fn marker_at(
    bench: &Bench,
    lens: &Lens,
    pointer: Pos2,
) -> Option<(Place, usize, egui::Vec2)> {
    let instrument = bench.instrument();
    let ends = parts::all(instrument).flat_map(|place| {
        let points = parts::points(instrument, place).into_iter().enumerate();
        points.map(move |(end, point)| (place, end, point))
    });
    let near = ends.filter_map(|(place, end, point)| {
        let at = bench.layout.locate(point)?.1;
        let (height, reach) = match place {
            Place::Mic(_) => (MAST, 8.0),
            Place::Exciter(_) => (0.0, RING),
            _ => (0.0, 9.0),
        };
        let foot = lens.project(at)?;
        let mast = lens.project(at + Vec3::Y * height * point_size(lens, at))? - foot;
        let share = ((pointer - foot).dot(mast) / mast.length_sq().max(1.0)).clamp(0.0, 1.0);
        let miss = pointer.distance(foot + mast * share);
        (miss < reach).then_some((miss, (place, end, pointer - foot)))
    });
    near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|hit| hit.1)
}
