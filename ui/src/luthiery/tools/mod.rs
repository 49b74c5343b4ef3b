//! The tools, and the settings that each has.

mod actions;
mod gesture;
mod presets;

use cymatic_lattice::{ExciterKind, Paint, Place, Senses, ToolKind};
use egui::{Key, Ui};

pub(super) use actions::resize_handle;
pub(super) use gesture::{Gesture, Pointer};
pub(super) use presets::resized;

use super::bench::Bench;
use crate::widgets::{self, Icon, Scale};

/// What the left button does in the view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Play,
    Select,
    Move,
    Body,
    Scissors,
    Restore,
    Lock,
    Join,
    Paint,
    Exciter,
    Mic,
    Held,
    Finger,
}

/// Each tool with its name, icon, key and use.
#[rustfmt::skip]
pub(super) const TOOLS: [(Tool, &str, Icon, Key, &str); 13] = [
    (Tool::Play, "Play", Icon::WAVE, Key::Num1, "Click to pluck, drag to bow. The keys from A to L play notes."),
    (Tool::Select, "Select", Icon::POINTER, Key::Num2, "Click a cell or a part, or drag over cells. Shift adds, Ctrl takes away."),
    (Tool::Move, "Move", Icon::MOVE, Key::Num3, "Drag a body, an exciter, a mic or a join. A body's corner resizes it."),
    (Tool::Body, "Add a body", Icon::ADD, Key::Num4, "Click where the new body should go."),
    (Tool::Scissors, "Scissors", Icon::SCISSORS, Key::Num5, "Drag over cells to cut them out."),
    (Tool::Restore, "Restore", Icon::RESTORE, Key::Num6, "Drag over cut cells to bring them back."),
    (Tool::Lock, "Lock", Icon::LOCK, Key::Num7, "Drag over cells to hold them still, or to free them."),
    (Tool::Join, "Join", Icon::JOIN, Key::Num8, "Drag from one cell to another, or click both, to link them."),
    (Tool::Paint, "Paint", Icon::BRUSH, Key::Num9, "Drag over cells to change their mass, tension or damping."),
    (Tool::Exciter, "Place an exciter", Icon::RING, Key::Num0, "Click a cell to place it, or drag one that is there. Space plays them."),
    (Tool::Mic, "Place a mic", Icon::MIC, Key::Minus, "Click a cell to listen there, or drag a mic that is there."),
    (Tool::Held, "Place a pick, bow or mallet", Icon::PICK, Key::Equals, "Click a cell to place it. Shift adds a cell to the chosen one. Drag it with Play."),
    (Tool::Finger, "Place a finger", Icon::FINGER, Key::OpenBracket, "Click a cell to damp or stop the body there, or drag a finger that is there."),
];

/// What a mic can pick up.
pub(super) const SENSES: [(&str, Senses); 4] = [
    ("Displacement", Senses::Displacement),
    ("Velocity", Senses::Velocity),
    ("Air", Senses::Air),
    ("Magnet", Senses::Magnet),
];

/// What the paint tool changes.
#[derive(Clone, Copy, PartialEq)]
enum Property {
    Mass,
    Tension,
    Damping,
}

/// The tool in hand, and every tool's settings.
pub(super) struct Tools {
    pub(super) tool: Tool,
    /// Cells across the brush.
    width: f64,
    selects_by_brush: bool,
    preset: usize,
    locks: bool,
    joins_by_spring: bool,
    property: Property,
    multiple: f64,
    exciter: ExciterKind,
    senses: Senses,
    held: ToolKind,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            tool: Tool::Play,
            width: 3.0,
            selects_by_brush: false,
            preset: 0,
            locks: true,
            joins_by_spring: true,
            property: Property::Mass,
            multiple: 3.0,
            exciter: ExciterKind::DEFAULTS[0].clone(),
            senses: Senses::default(),
            held: ToolKind::Pick,
        }
    }
}

impl Tools {
    /// Takes up a tool by its key. If it is already in hand, it moves on to its next choice.
    pub(super) fn take(&mut self, tool: Tool) {
        match std::mem::replace(&mut self.tool, tool) {
            before if before != tool => {}
            Tool::Select => self.selects_by_brush ^= true,
            Tool::Body => self.preset = (self.preset + 1) % presets::NAMES.len(),
            Tool::Lock => self.locks ^= true,
            Tool::Mic => {
                let now = SENSES.iter().position(|it| it.1 == self.senses);
                self.senses = SENSES[now.map_or(0, |now| (now + 1) % SENSES.len())].1;
            }
            Tool::Held => {
                self.held = ToolKind::WORDS[(self.held as usize + 1) % ToolKind::WORDS.len()].1
            }
            Tool::Join => self.joins_by_spring ^= true,
            Tool::Paint => {
                use Property::{Damping, Mass, Tension};
                self.property = [Tension, Damping, Mass][self.property as usize];
            }
            Tool::Exciter => {
                let kinds = ExciterKind::DEFAULTS;
                let now = kinds.iter().position(|kind| *kind == self.exciter);
                self.exciter = kinds[now.map_or(0, |now| (now + 1) % kinds.len())].clone();
            }
            _ => {}
        }
    }

    /// How to use the tool in hand.
    pub(super) fn hint(&self) -> &'static str {
        TOOLS[self.tool as usize].4
    }

    /// What a stroke of the tool in hand gives to cells.
    fn paint(&self) -> Option<Paint> {
        let mut paint = Paint::default();
        match (self.tool, self.property) {
            (Tool::Scissors, _) => paint.cut = Some(true),
            (Tool::Restore, _) => paint.cut = Some(false),
            (Tool::Lock, _) => paint.locked = Some(self.locks),
            (Tool::Paint, Property::Mass) => paint.mass_scale = Some(self.multiple),
            (Tool::Paint, Property::Tension) => paint.tension_scale = Some(self.multiple),
            (Tool::Paint, Property::Damping) => paint.damping_scale = Some(self.multiple),
            _ => return None,
        }
        Some(paint)
    }

    /// Cells across the brush, if the tool in hand has one.
    pub(super) fn brush(&self) -> Option<f32> {
        let selects = self.tool == Tool::Select && self.selects_by_brush;
        (selects || self.paint().is_some()).then_some(self.width as f32)
    }

    /// The column of tool buttons.
    pub(super) fn show_rail(&mut self, ui: &mut Ui) {
        let size = ((ui.available_height() - 24.0) / TOOLS.len() as f32 - 1.0)
            .floor()
            .min(36.0);
        for (tool, name, icon, key, hint) in TOOLS {
            if matches!(tool, Tool::Select | Tool::Scissors | Tool::Exciter) {
                ui.separator();
            }
            let button = widgets::icon_button(ui, icon, name, size, self.tool == tool);
            let tip = format!("{name}  ({})\n{hint}", key.name());
            if button.on_hover_text(tip).clicked() {
                self.tool = tool;
            }
        }
    }

    /// The row of settings for the tool in hand.
    pub(super) fn show_settings(&mut self, ui: &mut Ui, bench: &mut Bench) {
        if ui.available_width() > 640.0 {
            ui.label(TOOLS[self.tool as usize].1);
            ui.add_space(8.0);
        }
        match self.tool {
            Tool::Finger => widgets::note(
                ui,
                "Its press, from a touch to a stop, is in the inspector.",
            ),
            Tool::Move => widgets::note(ui, "Shift moves a body up and down."),
            Tool::Mic => SENSES
                .chunks(2)
                .for_each(|row| choice(ui, &mut self.senses, row)),
            Tool::Select => {
                choice(
                    ui,
                    &mut self.selects_by_brush,
                    &[("Box", false), ("Brush", true)],
                );
            }
            Tool::Body => {
                let names = Vec::from_iter(presets::NAMES.into_iter().zip(0..));
                choice(ui, &mut self.preset, &names);
            }
            Tool::Held => choice(ui, &mut self.held, ToolKind::WORDS),
            Tool::Lock => choice(ui, &mut self.locks, &[("Hold", true), ("Let go", false)]),
            Tool::Join => {
                choice(
                    ui,
                    &mut self.joins_by_spring,
                    &[("Spring", true), ("Rattle", false)],
                );
            }
            Tool::Paint => {
                use Property::{Damping, Mass, Tension};
                let options = [("Mass", Mass), ("Tension", Tension), ("Damping", Damping)];
                choice(ui, &mut self.property, &options);
                slider(
                    ui,
                    "Times",
                    &mut self.multiple,
                    Scale::ratios(0.1, 10.0, "×"),
                );
            }
            Tool::Exciter => {
                let kinds = ExciterKind::DEFAULTS
                    .iter()
                    .map(|kind| (kind.word(), kind.clone()));
                let kinds = Vec::from_iter(kinds);
                kinds
                    .chunks(6)
                    .for_each(|row| choice(ui, &mut self.exciter, row));
            }
            _ => {}
        }
        if self.brush().is_some() {
            slider(
                ui,
                "Brush size",
                &mut self.width,
                Scale::linear(1.0, 15.0, "cells"),
            );
            self.width = self.width.round().clamp(1.0, 1000.0);
        }
        if matches!(self.tool, Tool::Scissors | Tool::Restore | Tool::Lock) {
            match bench.chosen {
                Place::Body(body) => keep_pitch(ui, bench, body),
                _ if bench.instrument().bodies.len() == 1 => keep_pitch(ui, bench, 0),
                _ => {}
            }
        }
    }
}

/// The switch between holding a body's pitch and holding its tension.
pub(super) fn keep_pitch(ui: &mut Ui, bench: &mut Bench, body: usize) {
    let mut keeps = bench.keeps_pitch(body);
    let name = &bench.instrument().bodies[body].name;
    let tip = format!("Retune `{name}` after each cut or lock. Off, its tension stays as it is.");
    if ui
        .checkbox(&mut keeps, "Keep pitch")
        .on_hover_text(tip)
        .changed()
    {
        bench.describe_by(body, if keeps { "pitch" } else { "tension" });
    }
}

fn choice<T: PartialEq + Clone>(ui: &mut Ui, chosen: &mut T, options: &[(&str, T)]) {
    let letters = options
        .iter()
        .map(|option| option.0.len())
        .fold(6, usize::max);
    let width = (22 + 7 * letters) * options.len();
    let size = egui::vec2(ui.available_width().min(width as f32), 26.0);
    ui.allocate_ui(size, |ui| widgets::choice(ui, chosen, options));
}

fn slider(ui: &mut Ui, label: &str, value: &mut f64, scale: Scale) {
    let size = egui::vec2(ui.available_width().min(140.0), 26.0);
    ui.allocate_ui(size, |ui| widgets::slider(ui, label, value, scale));
}
