//! Picks, bows and mallets, each drawn where the player now holds it.

use cymatic_lattice::{HeldTool, Id, Numbers, ToolKind};
use egui::{Color32, Pos2, Vec2};
use glam::{Mat4, Vec3};

use super::markers::point_size;
use crate::luthiery::bench::Bench;
use crate::view::{Lens, Mesh, Scene};

/// Sizes in points: the whole travel of a tool that has one point, and how near a press must be.
const TRAVEL: f32 = 140.0;
const REACH: f32 = 16.0;

/// The way that a tool's handle goes.
pub(in crate::luthiery) struct Course {
    /// Evenly spaced in position, from 0 to 1.
    stations: Vec<Vec3>,
    /// The size of a point of the screen.
    point: f32,
    /// Where the tool is.
    pub(in crate::luthiery) position: f64,
}

impl Course {
    pub(in crate::luthiery) fn of(tool: &HeldTool, bench: &Bench, lens: &Lens) -> Option<Self> {
        let ends = tool
            .points
            .iter()
            .filter_map(|point| bench.layout.locate(point));
        let ends = Vec::from_iter(ends.map(|end| end.1));
        let (first, last) = (*ends.first()?, *ends.last()?);
        let point = point_size(lens, first);
        let travel = TRAVEL * point;
        let stations = match (tool.kind(), tool.kind().meets(0, 1)) {
            (ToolKind::Pick, _) => {
                let gap = match first == last {
                    true => Vec3::Z * travel / 2.0,
                    false => (last - first) / (ends.len() - 1) as f32,
                };
                [first - gap]
                    .into_iter()
                    .chain(ends)
                    .chain([last + gap])
                    .collect()
            }
            (_, Some(skin)) => [0.0, 1.0]
                .map(|end| first + Vec3::Y * travel * (skin as f32 + 0.06 - end))
                .into(),
            (_, None) => [0.0, 1.0]
                .map(|end| first - Vec3::Z * travel * (0.1 + end))
                .into(),
        };
        let live = bench.live.value(Id::of(&tool.position_address()));
        let position = live.or(tool.number("position"))?;
        Some(Self {
            stations,
            point,
            position,
        })
    }

    fn handle(&self) -> Vec3 {
        let along = self.position as f32 * (self.stations.len() - 1) as f32;
        let before = (along as usize).min(self.stations.len() - 2);
        self.stations[before].lerp(self.stations[before + 1], along - before as f32)
    }

    pub(in crate::luthiery) fn has_handle_at(&self, lens: &Lens, pointer: Pos2) -> bool {
        lens.project(self.handle())
            .is_some_and(|handle| handle.distance(pointer) < REACH)
    }

    /// The drag that moves the tool from 0 to 1. Seen end on, the course counts as going right.
    pub(in crate::luthiery) fn on_screen(&self, lens: &Lens) -> Vec2 {
        let ends = lens
            .project(self.stations[0])
            .zip(lens.project(self.stations[self.stations.len() - 1]));
        let chord = ends
            .map(|(from, to)| to - from)
            .filter(|chord| chord.length() > REACH);
        chord.unwrap_or(Vec2::X * TRAVEL)
    }

    pub(super) fn draw(&self, scene: &mut Scene, kind: ToolKind, colour: Color32) {
        for pair in self.stations.windows(2) {
            scene.line(pair[0], pair[1], 1.2, colour.gamma_multiply(0.45));
        }
        let (at, point) = (self.handle(), self.point);
        let (radii, shaft) = match kind {
            ToolKind::Pick => (Vec3::new(9.0, 14.0, 3.0), Vec3::ZERO),
            ToolKind::Bow => (Vec3::new(5.0, 7.0, 10.0), Vec3::Z * 1.25 * TRAVEL),
            _ => (Vec3::splat(9.0), Vec3::new(55.0, 30.0, 0.0)),
        };
        let transform = Mat4::from_translation(at) * Mat4::from_scale(radii * point);
        scene.solid(Mesh::sphere(), transform, colour, 0.45);
        if shaft != Vec3::ZERO {
            scene.line(at, at + shaft * point, 3.0, colour);
        }
    }
}
