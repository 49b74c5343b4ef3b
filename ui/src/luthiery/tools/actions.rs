//! What gestures do to the instrument and its sound.

use std::sync::Arc;

use cymatic_lattice::{Contact, Event, Id, Instrument, Join, Part, Place, Point};
use egui::Modifiers;
use glam::Vec3;

use super::{Gesture, Pointer, Tools, presets};
use crate::luthiery::bench::Bench;
use crate::luthiery::layout::{CellAt, string_length};
use crate::luthiery::parts;

/// The most cells along an axis that a drag can ask for.
const WIDEST: f32 = 512.0;
/// From a body's near corner to its resize handle.
pub(super) const HANDLE: Vec3 = Vec3::new(1.5, 0.0, 1.5);

/// The chosen body, and where its resize handle is. A grid of slices has none.
pub(in crate::luthiery) fn resize_handle(bench: &Bench) -> Option<(usize, Vec3)> {
    let Place::Body(body) = bench.chosen else {
        return None;
    };
    let placed = &bench.layout.bodies[body];
    (placed.steps.len() <= 3).then(|| (body, placed.high.with_y(placed.low.y) + HANDLE))
}

/// Stretches a body from its far corner. It starts afresh each time, so that rounding never
/// moves the cuts and parts on it.
pub(super) fn resize(
    bench: &mut Bench,
    mut start: Instrument,
    body: usize,
    corner: Vec3,
    wanted: Vec3,
) {
    let mut size = start.bodies[body].size_at(start.rate);
    let mut extent = wanted
        .round()
        .clamp(Vec3::splat(2.0), Vec3::splat(WIDEST))
        .with_y(0.0);
    if size.len() == 1 {
        size[0] = (3..4096)
            .find(|&cells| string_length(cells) >= wanted.x)
            .unwrap_or(4096);
        extent = Vec3::X * string_length(size[0]);
    } else {
        (size[0], size[1]) = (extent.x as usize + 1, extent.z as usize + 1);
    }
    start.bodies[body].position = Some(snapped(corner + extent / 2.0));
    bench.change(|instrument| {
        *instrument = start;
        presets::resized(instrument, body, size)
    });
}

pub(super) fn on_level(pointer: Pointer, height: f32) -> Option<Vec3> {
    pointer
        .lens
        .ray(pointer.at)
        .meet_plane(Vec3::Y * height, Vec3::Y)
}

/// To the nearest half cell.
pub(super) fn snapped(position: Vec3) -> [f64; 3] {
    ((position * 2.0).round() / 2.0 + 0.0).as_dvec3().into()
}

/// Where a part lands when it is put on a cell.
pub(super) fn point_at(bench: &Bench, cell: CellAt, by_fractions: bool) -> Point {
    let (body, cells) = (
        &bench.instrument().bodies[cell.body],
        &bench.layout.bodies[cell.body].cells,
    );
    parts::landing(&body.name, cells, cell.index, by_fractions)
}

pub(super) fn select(
    bench: &mut Bench,
    cells: impl IntoIterator<Item = CellAt>,
    modifiers: Modifiers,
) {
    let mut selected = (*bench.cells).clone();
    for cell in cells {
        match modifiers.command {
            true => selected.remove(&cell),
            false => selected.insert(cell),
        };
    }
    if let Some(first) = selected.first() {
        bench.chosen = Place::Body(first.body);
    }
    bench.cells = Arc::new(selected);
}

pub(super) fn join(tools: &Tools, bench: &mut Bench, from: CellAt, to: CellAt) {
    // Firm enough to carry sound across, and weak enough to leave both bodies their own pitch.
    let tensions = [from, to].map(|end| bench.report(end.body).map_or(1e3, |body| body.tension));
    let tension = format!("{:.1e}", tensions[0].min(tensions[1]) / 4.0)
        .parse()
        .unwrap_or(1e3);
    let (from, to) = (point_at(bench, from, false), point_at(bench, to, false));
    if tools.joins_by_spring {
        let mut join = Join::new(from, to, tension);
        join.name = bench.instrument().free_name("join");
        bench.add(Part::Join(join));
    } else {
        let mut contact = Contact::new(from);
        (contact.name, contact.to) = (bench.instrument().free_name("contact"), Some(to));
        bench.add(Part::Contact(contact));
    }
}

/// Fires an exciter, or runs it for as long as the button is held.
pub(super) fn sound(bench: &mut Bench, index: usize) -> Option<Gesture> {
    let exciter = &bench.instrument().exciters[index];
    if exciter.kind.is_triggered() {
        let exciter = Some(Id::of(&exciter.name));
        bench.send(Event::Trigger {
            exciter,
            strength: 1.0,
        });
        return None;
    }
    bench.send(Event::Run(true));
    Some(Gesture::Run)
}

pub(super) fn pluck(bench: &mut Bench, at: CellAt) {
    let placed = &bench.layout.bodies[at.body];
    let (body, cell) = (placed.id, at.index as u32);
    if placed.cells.get(at.index).locked {
        bench
            .notices
            .tell("That cell is locked. Try one further in.");
    } else if !parts::is_heard(bench.instrument(), at.body) {
        let name = &bench.instrument().bodies[at.body].name;
        let news =
            format!("To hear `{name}`, place a mic on it or join it to a body that has one.");
        bench.notices.tell(news);
    }
    bench.send(Event::Touch {
        body,
        cell,
        strength: 1.0,
    });
}

pub(super) fn bow(bench: &mut Bench, at: CellAt, speed: f32) {
    if let Some(placed) = bench.layout.bodies.get(at.body) {
        let (body, cell) = (placed.id, at.index as u32);
        bench.send(Event::Stroke { body, cell, speed });
    }
}
