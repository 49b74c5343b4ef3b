//! The 3D view: it hands the pointer to the tools, and draws the instrument with their marks.

use std::sync::Arc;

use cymatic_lattice::{Mode, Place};
use egui::{Align2, Color32, Event, FontId, PointerButton, Pos2, Rect, Response, Sense, Ui, vec2};
use egui::{WidgetInfo, accesskit::Role};
use glam::Vec3;

use super::bench::Bench;
use super::layout::{CellAt, Layout};
use super::parts;
use super::picture::{Picture, marker_at};
use super::tools::{Gesture, Pointer, Tool, Tools, resize_handle};
use crate::theme;
use crate::view::{Camera, Lens, Scene};
use crate::widgets::{self, quantity};

#[derive(Default)]
pub(super) struct Viewport {
    pub(super) picture: Picture,
    /// As of the last frame.
    pub(super) lens: Option<Lens>,
    camera: Camera,
    /// The camera as it was framed. Until it is moved, it is framed again if the view is resized.
    framed: Option<Camera>,
    gesture: Option<(Tool, Gesture)>,
    is_held: bool,
    /// The layout that the gesture knows.
    layout: Arc<Layout>,
}

impl Viewport {
    /// Brings the whole instrument into view at the next frame.
    pub(super) fn frame_all(&mut self) {
        self.framed = None;
    }

    /// Whether a tool is in use, during which nothing else may change the instrument.
    pub(super) fn is_held(&self) -> bool {
        self.is_held
    }

    /// Drops a gesture that is under way, and says whether there was one.
    pub(super) fn cancel(&mut self, bench: &mut Bench) -> bool {
        self.is_held = false;
        let gesture = self.gesture.take();
        gesture.map(|(_, gesture)| gesture.cancel(bench)).is_some()
    }

    /// Fills the rest of `ui`. `is_bare` leaves out every mark and word.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        bench: &mut Bench,
        tools: &Tools,
        mode: Option<&Mode>,
        is_bare: bool,
    ) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(ui.available_size(), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "3D view"));
        self.camera.steer(&response);
        let is_resized = self.lens.is_some_and(|lens| lens.rect != rect);
        if self
            .framed
            .is_none_or(|framed| is_resized && framed == self.camera)
        {
            self.camera.fit(&bench.layout.corners(), rect);
            self.framed = Some(self.camera);
        }
        self.follow_pointer(ui, rect, bench, tools);
        self.layout = bench.layout.clone();

        let lens = *self.lens.insert(self.camera.lens(rect));
        let (painter, time) = (ui.painter_at(rect), ui.input(|input| input.time));
        let mut scene = self
            .picture
            .scene(bench, &lens, mode, tools.tool == Tool::Restore, time);
        let pointer = response.hover_pos().or(response.interact_pointer_pos());
        let hovered =
            pointer.and_then(|at| bench.layout.pick(&lens, at, tools.tool == Tool::Restore));
        if !is_bare {
            mark(&mut scene, bench, tools, hovered);
        }
        scene.paint(&painter, &lens);
        if let Some(at) = pointer {
            self.draw_gesture(&painter, &lens, bench, at);
        }
        if !is_bare {
            let part = pointer
                .and_then(|at| marker_at(bench, &lens, at))
                .map(|hit| hit.0);
            caption(&painter, &lens, bench, tools, part, hovered);
        }
        response
    }

    /// Takes the pointer's events one by one, so that a slow frame loses no click.
    fn follow_pointer(&mut self, ui: &Ui, rect: Rect, bench: &mut Bench, tools: &Tools) {
        let (events, modifiers) = ui.input(|input| (input.events.clone(), input.modifiers));
        let is_stale = !Arc::ptr_eq(&self.layout, &bench.layout);
        if self
            .gesture
            .as_ref()
            .is_some_and(|(tool, _)| is_stale || *tool != tools.tool)
        {
            self.cancel(bench);
        }
        let is_free = |at: Pos2| {
            rect.contains(at)
                && ui
                    .ctx()
                    .layer_id_at(at)
                    .is_none_or(|layer| layer == ui.layer_id())
                && !egui::Popup::is_any_open(ui.ctx())
        };
        for (number, event) in events.iter().enumerate() {
            let lens = &self.camera.lens(rect);
            match *event {
                // Of a run of moves only the last matters, except to a brush.
                Event::PointerMoved(_)
                    if tools.brush().is_none()
                        && matches!(events.get(number + 1), Some(Event::PointerMoved(_))) => {}
                Event::PointerMoved(at) if self.is_held => {
                    if let Some((_, gesture)) = &mut self.gesture {
                        gesture.drag(
                            tools,
                            bench,
                            &mut self.camera,
                            Pointer {
                                at,
                                lens,
                                modifiers,
                            },
                        );
                    }
                }
                Event::PointerButton {
                    pos: at,
                    button: PointerButton::Primary,
                    pressed,
                    modifiers,
                } => {
                    let pointer = Pointer {
                        at,
                        lens,
                        modifiers,
                    };
                    let gesture = match self.gesture.take().map(|(_, gesture)| gesture) {
                        None if pressed && is_free(at) => {
                            bench.end_gesture();
                            Gesture::press(tools, bench, pointer)
                        }
                        Some(gesture) if !pressed => gesture.release(tools, bench, pointer),
                        waiting => waiting.filter(|_| is_free(at)),
                    };
                    self.is_held = pressed && gesture.is_some();
                    self.gesture = gesture.map(|gesture| (tools.tool, gesture));
                }
                Event::WindowFocused(false) => _ = self.cancel(bench),
                _ => {}
            }
        }
    }

    fn draw_gesture(&self, painter: &egui::Painter, lens: &Lens, bench: &Bench, at: Pos2) {
        match self.gesture.as_ref().map(|(_, gesture)| gesture) {
            Some(&Gesture::Lasso { from }) => {
                let (rect, fill) = (Rect::from_two_pos(from, at), Color32::from_white_alpha(10));
                painter.rect(rect, 2, fill, (1.0, theme::TEXT), egui::StrokeKind::Inside);
            }
            Some(&Gesture::Touch {
                from,
                is_bowing: true,
                ..
            }) => {
                painter.line_segment([from, at], (2.5, theme::GREEN));
                painter.circle_filled(from, 4.0, theme::GREEN);
            }
            Some(&Gesture::Join { from }) => {
                if let Some(from) = lens.project(bench.layout.position(from)) {
                    painter.line_segment([from, at], (2.0, theme::VIOLET));
                    painter.circle_filled(from, 4.5, theme::VIOLET);
                }
            }
            _ => {}
        }
    }
}

/// Outlines the chosen body, and rings the cell under the pointer.
fn mark(scene: &mut Scene, bench: &Bench, tools: &Tools, hovered: Option<CellAt>) {
    if let Place::Body(body) = bench.chosen {
        let placed = &bench.layout.bodies[body];
        let margin = Vec3::new(1.5, if placed.is_block() { 0.8 } else { 0.0 }, 1.5);
        scene.outline(
            placed.low - margin,
            placed.high + margin,
            1.0,
            theme::AMBER.gamma_multiply(0.3),
        );
    }
    if let Some(cell) = hovered {
        let step = bench.layout.bodies[cell.body].steps[0].length();
        let radius = (tools.brush().unwrap_or(1.0) * step / 2.0).max(0.6);
        scene.ring(
            bench.layout.position(cell) + Vec3::Y * 0.2,
            radius,
            1.6,
            theme::TEXT,
        );
    }
}

/// The words over the view: each body's name, what is under the pointer, and the tool's hint.
fn caption(
    painter: &egui::Painter,
    lens: &Lens,
    bench: &Bench,
    tools: &Tools,
    part: Option<Place>,
    cell: Option<CellAt>,
) {
    let (instrument, small) = (bench.instrument(), FontId::proportional(12.0));
    let mut taken: Vec<Rect> = Vec::new();
    for (body, placed) in instrument.bodies.iter().zip(&bench.layout.bodies).take(64) {
        let Some(at) = lens.project(placed.rim[0]) else {
            continue;
        };
        let text = painter.layout_no_wrap(body.name.clone(), small.clone(), theme::DIM);
        let rect = Align2::CENTER_TOP.anchor_size(at + vec2(-14.0, 12.0), text.size());
        if lens.rect.contains_rect(rect) && !taken.iter().any(|other| other.intersects(rect)) {
            painter.galley(rect.min, text, theme::DIM);
            taken.push(rect);
        }
    }
    if let Some((_, handle)) = resize_handle(bench).filter(|_| tools.tool == Tool::Move)
        && let Some(at) = lens.project(handle)
    {
        painter.circle(at, 6.0, theme::AMBER, (2.0, theme::BACKDROP));
    }
    let (inner, idle) = (lens.rect.shrink(14.0), bench.idle());
    for fault in &idle {
        warn(painter, lens, bench, fault.place);
    }
    let under = match (part, cell) {
        (Some(place), _) => match idle.iter().find(|fault| fault.place == place) {
            Some(fault) => fault.to_string(),
            None => parts::describe(instrument, place).0,
        },
        (_, Some(cell)) => describe(bench, cell),
        _ => String::new(),
    };
    painter.text(
        inner.left_top(),
        Align2::LEFT_TOP,
        under,
        small,
        theme::TEXT,
    );
    let hint = match &bench.audition {
        Some(name) => &format!("Hearing `{name}`. Esc goes back to your instrument."),
        None if instrument.bodies.is_empty() && tools.tool != Tool::Body => {
            "An empty bench. Press 4 and click to add a body."
        }
        None => tools.hint(),
    };
    widgets::hint(painter, lens.rect, hint);
}

/// Puts a badge beside a part that can do nothing.
fn warn(painter: &egui::Painter, lens: &Lens, bench: &Bench, place: Place) {
    let points = parts::points(bench.instrument(), place).into_iter();
    let mut spots = Vec::from_iter(points.filter_map(|point| Some(bench.layout.locate(point)?.1)));
    if let Place::Body(body) = place {
        spots.push(bench.layout.bodies[body].centre);
    }
    for at in spots.into_iter().filter_map(|spot| lens.project(spot)) {
        let (at, font) = (at + vec2(15.0, -15.0), FontId::proportional(13.0));
        painter.circle(at, 8.0, theme::RED, (1.5, theme::BACKDROP));
        painter.text(at, Align2::CENTER_CENTER, "!", font, Color32::WHITE);
    }
}

fn describe(bench: &Bench, at: CellAt) -> String {
    let (name, cells) = (
        &bench.instrument().bodies[at.body].name,
        &bench.layout.bodies[at.body].cells,
    );
    let cell = cells.get(at.index);
    let mut words = vec![format!("{name} {:?}", cells.coordinates(at.index))];
    words.extend(cell.cut.then(|| "cut".into()));
    words.extend(cell.locked.then(|| "locked".into()));
    let scales = [
        ("mass", cell.mass_scale),
        ("tension", cell.tension_scale),
        ("damping", cell.damping_scale),
    ];
    for (key, scale) in scales.into_iter().filter(|(_, scale)| *scale != 1.0) {
        words.push(format!("{key} × {}", quantity(scale.into(), "")));
    }
    words.join("  ·  ")
}
