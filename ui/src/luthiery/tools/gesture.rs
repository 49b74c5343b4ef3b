//! What a press, a drag and a release of the left button do with each tool.

use std::collections::BTreeSet;
use std::sync::Arc;

use cymatic_lattice::{
    Edit, Event, Exciter, Finger, HeldTool, Id, Instrument, Mic, Part, Place, Spot,
};
use egui::{Modifiers, Pos2, Rect};
use glam::Vec3;

use super::actions::{
    HANDLE, bow, join, on_level, pluck, point_at, resize, resize_handle, select, snapped, sound,
};
use super::{Tool, Tools, presets};
use crate::luthiery::bench::Bench;
use crate::luthiery::layout::{CellAt, Layout};
use crate::luthiery::parts;
use crate::luthiery::picture::{Course, marker_at};
use crate::view::{Camera, Lens};

/// A press that moves fewer points than this is a click.
const CLICK: f32 = 5.0;
/// Points of drag for the fastest bow.
const FULL_BOW: f32 = 160.0;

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
    /// Moves a pick, bow or mallet.
    Hold {
        parameter: Id,
        /// Its position at the press, where that was, and the drag for its whole travel.
        start: f64,
        from: Pos2,
        travel: egui::Vec2,
    },
    Lasso {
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
    Join {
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
            && let Some(resize) = Self::take_handle(bench, pointer)
        {
            return Some(resize);
        }
        if tools.tool == Tool::Play
            && let Some(hold) = Self::take_up(bench, pointer)
        {
            return Some(hold);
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
            | (Tool::Exciter, Some(marker @ (Place::Exciter(_), ..)), _)
            | (Tool::Finger, Some(marker @ (Place::Finger(_), ..)), _)
            | (Tool::Held, Some(marker @ (Place::Tool(_), ..)), _)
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
            (Tool::Select, ..) => Self::Lasso { from: at },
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
            (Tool::Join, _, Some(from)) => Self::Join { from },
            (Tool::Exciter | Tool::Mic | Tool::Held | Tool::Finger, _, Some(cell)) => {
                let end = put(tools, bench, cell, modifiers.shift);
                slide(bench, (bench.chosen, end, egui::Vec2::ZERO))
            }
            _ => Self::Orbit { last: at },
        })
    }

    /// Begins to resize the chosen body, if the pointer is on its handle.
    fn take_handle(bench: &Bench, pointer: Pointer) -> Option<Self> {
        let (body, handle) = resize_handle(bench)?;
        (pointer.lens.project(handle)?.distance(pointer.at) < 12.0).then(|| Self::Resize {
            body,
            start: bench.instrument().clone().into(),
            corner: bench.layout.bodies[body].low,
        })
    }

    /// Begins to move the pick, bow or mallet that has its handle or a point under the pointer.
    fn take_up(bench: &Bench, Pointer { at, lens, .. }: Pointer) -> Option<Self> {
        let marked = marker_at(bench, lens, at).map(|marker| marker.0);
        (0..)
            .zip(&bench.instrument().tools)
            .find_map(|(index, held)| {
                let course = Course::of(held, bench, lens).filter(|it| {
                    marked == Some(Place::Tool(index)) || it.has_handle_at(lens, at)
                })?;
                Some(Self::Hold {
                    parameter: Id::of(&held.position_address()),
                    start: course.position,
                    from: at,
                    travel: course.on_screen(lens),
                })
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
            &mut Self::Hold {
                parameter,
                start,
                from,
                travel,
            } => {
                let value = (start + f64::from((at - from).dot(travel) / travel.length_sq()))
                    .clamp(0.0, 1.0);
                if bench.live.value(parameter) != Some(value) {
                    bench.send(Event::Set { parameter, value });
                }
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

    /// Ends it, unless it is a join that waits for its second click.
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
            Self::Lasso { from } if from.distance(at) > CLICK => {
                select(
                    bench,
                    bench.layout.within(lens, Rect::from_two_pos(from, at)),
                    modifiers,
                );
            }
            Self::Lasso { .. } => select(bench, bench.layout.pick(lens, at, false), modifiers),
            Self::Join { from } => match bench.layout.pick(lens, at, false) {
                Some(to) if to == from => return Some(self),
                Some(to) => join(tools, bench, from, to),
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

/// Puts a new part on a cell, or `adds` the cell to the chosen pick, bow or mallet. Returns which of
/// the part's points that is.
fn put(tools: &Tools, bench: &mut Bench, cell: CellAt, adds: bool) -> usize {
    let (instrument, point) = (bench.instrument(), point_at(bench, cell, true));
    if let Some(Part::Tool(mut held)) = parts::get(instrument, bench.chosen)
        && adds
        && tools.tool == Tool::Held
    {
        let end = held.points.len();
        held.points.push(point);
        bench.edit(Edit::Replace(bench.chosen, Part::Tool(held)));
        return end;
    }
    let name = |stem| instrument.free_name(stem);
    let part = match (tools.tool, &tools.exciter) {
        (Tool::Mic, _) => {
            let mut mic = Mic::new(&name("mic"), point);
            mic.senses = tools.senses;
            Part::Mic(mic)
        }
        (Tool::Held, _) => Part::Tool(HeldTool::new(
            &name(tools.held.word()),
            tools.held,
            vec![point],
        )),
        (Tool::Finger, _) => Part::Finger(Finger::new(&name("finger"), point)),
        (_, kind) => Part::Exciter(Exciter::new(&name(kind.word()), point, kind.clone())),
    };
    bench.add(part);
    0
}
