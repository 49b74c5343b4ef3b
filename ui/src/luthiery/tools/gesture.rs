//! What a press, a drag and a release of the left button do with each tool.

use std::collections::BTreeSet;
use std::sync::Arc;

use cymatic_lattice::{
    Contact, Edit, Event, Exciter, Finger, Id, Instrument, Join, Mic, Part, Place, Point, Spot,
};
use egui::{Modifiers, Pos2, Rect};
use glam::Vec3;

use super::{Tool, Tools, presets};
use crate::luthiery::bench::Bench;
use crate::luthiery::layout::{CellAt, Layout, string_length};
use crate::luthiery::parts;
use crate::luthiery::picture::marker_at;
use crate::view::{Camera, Lens};

/// A press that moves fewer points than this is a click.
const CLICK: f32 = 5.0;
/// Points of drag for the fastest bow.
const FULL_BOW: f32 = 160.0;
/// The most cells along an axis that a drag can ask for.
const WIDEST: f32 = 512.0;

/// The pointer in the view.
#[derive(Clone, Copy)]
pub(in crate::luthiery) struct Pointer<'a> {
    pub(in crate::luthiery) at: Pos2,
    pub(in crate::luthiery) lens: &'a Lens,
    pub(in crate::luthiery) modifiers: Modifiers,
}

/// A use of a tool, from the press to the release.
pub(in crate::luthiery) enum Gesture {
    Orbit {
        last: Pos2,
    },
    Touch {
        cell: CellAt,
        from: Pos2,
        is_bowing: bool,
    },
    /// Holds the bows, reeds, waves and noises on.
    Run,
    Frame {
        from: Pos2,
    },
    Stroke(Box<Stroke>),
    Carry {
        body: usize,
        grip: Vec3,
        offset: Vec3,
        from: Pos2,
    },
    Resize {
        body: usize,
        start: Box<Instrument>,
        corner: Vec3,
    },
    Slide {
        place: Place,
        end: usize,
        offset: egui::Vec2,
        from: Option<Pos2>,
    },
    Link {
        from: CellAt,
    },
}

/// A stroke of a brush. It keeps to the cells that it could see when it began, so that the
/// scissors do not drill through a block.
pub(in crate::luthiery) struct Stroke {
    start: Instrument,
    layout: Arc<Layout>,
    cells: BTreeSet<CellAt>,
    last: Pos2,
}

impl Gesture {
    /// Begins with the tool in hand.
    pub(in crate::luthiery) fn press(
        tools: &Tools,
        bench: &mut Bench,
        pointer: Pointer,
    ) -> Option<Self> {
        let Pointer {
            at,
            lens,
            modifiers,
        } = pointer;
        let (cell, marker) = (
            bench.layout.pick(lens, at, false),
            marker_at(bench, lens, at),
        );
        let slide = |bench: &mut Bench, (place, end, offset)| {
            bench.choose(place);
            Self::Slide {
                place,
                end,
                offset,
                from: Some(at),
            }
        };
        if tools.tool == Tool::Select && !modifiers.shift && !modifiers.command {
            bench.choose(marker.map_or(Place::Top, |marker| marker.0));
        }
        if tools.tool == Tool::Move
            && let Some((body, handle)) = resize_handle(bench)
            && lens
                .project(handle)
                .is_some_and(|handle| handle.distance(at) < 12.0)
        {
            let (start, corner) = (
                bench.instrument().clone().into(),
                bench.layout.bodies[body].low,
            );
            return Some(Self::Resize {
                body,
                start,
                corner,
            });
        }
        Some(match (tools.tool, marker, cell) {
            (Tool::Play, Some((Place::Exciter(index), ..)), _) => return sound(bench, index),
            (Tool::Play, _, Some(cell)) => Self::Touch {
                cell,
                from: at,
                is_bowing: false,
            },
            (Tool::Select, Some(marker @ (place, ..)), _) if bench.chosen == place => {
                slide(bench, marker)
            }
            (Tool::Move, Some(marker), _)
            | (Tool::Exciter, Some(marker @ (Place::Exciter(_) | Place::Finger(_), ..)), _)
            | (Tool::Mic, Some(marker @ (Place::Mic(_), ..)), _) => slide(bench, marker),
            _ if tools.brush().is_some() => {
                let mut stroke = Stroke {
                    start: bench.instrument().clone(),
                    layout: bench.layout.clone(),
                    cells: BTreeSet::new(),
                    last: at,
                };
                stroke.extend(tools, bench, pointer);
                Self::Stroke(stroke.into())
            }
            (Tool::Select, ..) => Self::Frame { from: at },
            (Tool::Move, _, Some(cell)) => {
                bench.choose(Place::Body(cell.body));
                let grip = on_level(pointer, bench.layout.position(cell).y)?;
                let offset = bench.layout.bodies[cell.body].centre - grip;
                Self::Carry {
                    body: cell.body,
                    grip,
                    offset,
                    from: at,
                }
            }
            (Tool::Body, ..) => {
                let (mut body, grip) = (
                    presets::body(tools.preset, bench.instrument()),
                    on_level(pointer, 0.0)?,
                );
                body.position = Some(snapped(grip));
                let index = bench.instrument().bodies.len();
                bench.add(Part::Body(body));
                Self::Carry {
                    body: index,
                    grip,
                    offset: Vec3::ZERO,
                    from: at,
                }
            }
            (Tool::Join, _, Some(from)) => Self::Link { from },
            (Tool::Exciter | Tool::Mic, _, Some(cell)) => {
                let (instrument, point) = (bench.instrument(), point_at(bench, cell, true));
                let name = |stem| instrument.free_name(stem);
                bench.add(match (tools.tool, &tools.exciter) {
                    (Tool::Mic, _) => Part::Mic(Mic::new(&name("mic"), point)),
                    (_, None) => Part::Finger(Finger::new(&name("finger"), point)),
                    (_, Some(kind)) => {
                        Part::Exciter(Exciter::new(&name(kind.word()), point, kind.clone()))
                    }
                });
                slide(bench, (bench.chosen, 0, egui::Vec2::ZERO))
            }
            _ => Self::Orbit { last: at },
        })
    }

    /// Follows the pointer.
    pub(in crate::luthiery) fn drag(
        &mut self,
        tools: &Tools,
        bench: &mut Bench,
        camera: &mut Camera,
        pointer: Pointer,
    ) {
        let Pointer {
            at,
            lens,
            modifiers,
        } = pointer;
        match self {
            Self::Orbit { last } => camera.orbit(at - std::mem::replace(last, at)),
            Self::Touch {
                cell,
                from,
                is_bowing,
            } if *is_bowing || from.distance(at) > CLICK => {
                let speed = (from.distance(at) / FULL_BOW).clamp(0.15, 1.0);
                bow(bench, *cell, speed.copysign(at.x - from.x));
                *is_bowing = true;
            }
            Self::Stroke(stroke) => stroke.extend(tools, bench, pointer),
            Self::Carry {
                body,
                grip,
                offset,
                from,
            } if from.distance(at) > CLICK => {
                *from = Pos2::new(f32::INFINITY, 0.0);
                let moved = match modifiers.shift {
                    true => (lens.ray(at).meet_plane(*grip, lens.axes[2].with_y(0.0)))
                        .map(|met| grip.with_y(met.y)),
                    false => on_level(pointer, grip.y),
                };
                *grip = moved.unwrap_or(*grip);
                bench.change(|instrument| {
                    if let Some(body) = instrument.bodies.get_mut(*body) {
                        body.position = Some(snapped(*grip + *offset));
                    }
                    Ok(())
                });
            }
            Self::Resize {
                body,
                start,
                corner,
            } => {
                if let Some(far) = on_level(pointer, corner.y) {
                    resize(
                        bench,
                        (**start).clone(),
                        *body,
                        *corner,
                        far - HANDLE - *corner,
                    );
                }
            }
            Self::Slide {
                place,
                end,
                offset,
                from,
            } if from.is_none_or(|from| from.distance(at) > CLICK) => {
                *from = None;
                if let Some(cell) = bench.layout.pick(lens, at - *offset, false)
                    && let Some(mut part) = parts::get(bench.instrument(), *place)
                    && let Some(point) = parts::point_mut(&mut part, *end)
                {
                    *point = point_at(bench, cell, matches!(point.spot, Spot::At(_)));
                    bench.edit(Edit::Replace(*place, part));
                }
            }
            _ => {}
        }
    }

    /// Ends it, unless it is a link that waits for its second click.
    pub(in crate::luthiery) fn release(
        self,
        tools: &Tools,
        bench: &mut Bench,
        pointer: Pointer,
    ) -> Option<Self> {
        let Pointer {
            at,
            lens,
            modifiers,
        } = pointer;
        match self {
            Self::Touch {
                cell,
                is_bowing: false,
                ..
            } => pluck(bench, cell),
            Self::Frame { from } if from.distance(at) > CLICK => {
                select(
                    bench,
                    bench.layout.within(lens, Rect::from_two_pos(from, at)),
                    modifiers,
                );
            }
            Self::Frame { .. } => select(bench, bench.layout.pick(lens, at, false), modifiers),
            Self::Link { from } => match bench.layout.pick(lens, at, false) {
                Some(to) if to == from => return Some(self),
                Some(to) => link(tools, bench, from, to),
                None => {}
            },
            _ => self.cancel(bench),
        }
        None
    }

    /// Ends it with no more done, and lets go of whatever it held.
    pub(in crate::luthiery) fn cancel(self, bench: &mut Bench) {
        match self {
            Self::Touch {
                cell,
                is_bowing: true,
                ..
            } => bow(bench, cell, 0.0),
            Self::Run => bench.send(Event::Run(false)),
            _ => {}
        }
    }
}

impl Stroke {
    fn extend(&mut self, tools: &Tools, bench: &mut Bench, pointer: Pointer) {
        let (from, before) = (
            std::mem::replace(&mut self.last, pointer.at),
            self.cells.len(),
        );
        let steps = (from.distance(pointer.at) / 3.0).ceil().max(1.0);
        let along = (1..=steps as u16).map(|step| from.lerp(pointer.at, f32::from(step) / steps));
        let takes_cut = tools.tool == Tool::Restore;
        let mut touched =
            Vec::from_iter(along.filter_map(|at| self.layout.pick(pointer.lens, at, takes_cut)));
        touched.dedup();
        for &cell in &touched {
            let cells = &self.layout.bodies[cell.body].cells;
            let brushed = self.layout.around(cell, tools.width as f32);
            self.cells
                .extend(brushed.filter(|cell| cells.get(cell.index).cut == takes_cut));
        }
        match tools.paint() {
            _ if self.cells.len() == before => {}
            Some(paint) => {
                bench.choose(Place::Body(touched[0].body));
                bench.paint(self.start.clone(), &self.cells, paint);
            }
            None => select(bench, self.cells.iter().copied(), pointer.modifiers),
        }
    }
}

/// From a body's near corner to its resize handle.
const HANDLE: Vec3 = Vec3::new(1.5, 0.0, 1.5);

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
fn resize(bench: &mut Bench, mut start: Instrument, body: usize, corner: Vec3, wanted: Vec3) {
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

fn on_level(pointer: Pointer, height: f32) -> Option<Vec3> {
    pointer
        .lens
        .ray(pointer.at)
        .meet_plane(Vec3::Y * height, Vec3::Y)
}

/// To the nearest half cell.
fn snapped(position: Vec3) -> [f64; 3] {
    ((position * 2.0).round() / 2.0 + 0.0).as_dvec3().into()
}

/// A cell as a point: by fractions, which can move while playing, or by its coordinates.
fn point_at(bench: &Bench, cell: CellAt, by_fractions: bool) -> Point {
    let (name, cells) = (
        &bench.instrument().bodies[cell.body].name,
        &bench.layout.bodies[cell.body].cells,
    );
    let coordinates = cells.coordinates(cell.index);
    let fraction = |(&at, &cells): (&usize, &usize)| {
        (at as f64 / (cells - 1).max(1) as f64 * 1e4).round() / 1e4
    };
    match by_fractions {
        true => Point::at(
            name,
            &Vec::from_iter(coordinates.iter().zip(cells.size()).map(fraction)),
        ),
        false => Point::cell(name, &coordinates),
    }
}

fn select(bench: &mut Bench, cells: impl IntoIterator<Item = CellAt>, modifiers: Modifiers) {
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

fn link(tools: &Tools, bench: &mut Bench, from: CellAt, to: CellAt) {
    // Firm enough to carry sound across, and weak enough to leave both bodies their own pitch.
    let tensions = [from, to].map(|end| bench.report(end.body).map_or(1e3, |body| body.tension));
    let tension = format!("{:.1e}", tensions[0].min(tensions[1]) / 4.0)
        .parse()
        .unwrap_or(1e3);
    let (from, to) = (point_at(bench, from, false), point_at(bench, to, false));
    if tools.joins_by_spring {
        bench.add(Part::Join(Join::new(from, to, tension)));
    } else {
        let mut contact = Contact::new(from);
        contact.to = Some(to);
        bench.add(Part::Contact(contact));
    }
}

/// Fires an exciter, or runs it for as long as the button is held.
fn sound(bench: &mut Bench, index: usize) -> Option<Gesture> {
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

fn pluck(bench: &mut Bench, at: CellAt) {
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

fn bow(bench: &mut Bench, at: CellAt, speed: f32) {
    if let Some(placed) = bench.layout.bodies.get(at.body) {
        let (body, cell) = (placed.id, at.index as u32);
        bench.send(Event::Stroke { body, cell, speed });
    }
}
