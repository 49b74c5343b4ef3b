//! The Foley stage: a scene to handle, its objects' settings, and its takes.

mod files;
mod inspector;
mod objects;
mod pointer;
mod scenery;
mod takes;

use std::path::Path;

use cymatic_audio::StreamOptions;
use cymatic_foley::{Command, Document, Edit, Gesture, Player, Transport, View};
use cymatic_haptics::Controllers;
use egui::{
    Align, Key, KeyboardShortcut, Layout, Modifiers, Panel, Pos2, RichText, Sense, Ui, vec2,
};
use files::Files;
use pointer::Pointer;
use scenery::Scenery;
use takes::Takes;

use crate::view::{Camera, Lens};
use crate::widgets::{self, Icon, Notices, icon_button};
use crate::{shell, theme};

const HINT: &str = "Drag to pull, with Shift to slide  ·  Q, E, W and S turn  ·  T tosses  ·  Right drag looks around";

/// What the Foley stage is wired to.
#[non_exhaustive]
pub struct StageOptions {
    /// The sound device for any other scene that is opened.
    pub stream: StreamOptions,
    /// What else can handle that scene's objects.
    pub controllers: Option<Controllers>,
    /// Closes the window once it is true, as after a signal. Unsaved work is kept for the next start.
    pub is_stopped: Box<dyn Fn() -> bool>,
}

impl StageOptions {
    /// With what the first scene's player was given.
    pub fn new(stream: StreamOptions, controllers: Option<Controllers>) -> Self {
        Self {
            stream,
            controllers,
            is_stopped: Box::new(|| false),
        }
    }
}

/// Shows and starts `player`, which plays `document`, and waits until the window closes.
pub fn open_stage(
    document: Document,
    player: Player,
    options: StageOptions,
) -> Result<(), shell::Error> {
    let data = cymatic_files::folders::data();
    shell::run("Cymatic Foley", || {
        Stage::new(document, player, options, &data)
    })
}

/// The screen.
pub struct Stage {
    desk: Desk,
    files: Files,
    takes: Takes,
    scenery: Scenery,
    pointer: Pointer,
    camera: Camera,
    /// How the last frame was seen. With none, the camera has yet to find the scene.
    lens: Option<Lens>,
}

/// What every panel works with.
struct Desk {
    player: Player,
    view: View,
    notices: Notices,
    /// Whether the drag in progress has already made its step to undo.
    is_adjusting: bool,
}

impl Desk {
    fn send(&self, command: Command) {
        self.player.stage().send(command);
    }

    /// All the edits made during one press of the pointer are undone together.
    fn edit(&mut self, edit: Edit) {
        let is_more = std::mem::replace(&mut self.is_adjusting, true);
        self.send(if is_more {
            Command::Adjust(edit)
        } else {
            Command::Edit(edit)
        });
    }

    /// The index of the chosen object.
    fn chosen(&self) -> Option<usize> {
        self.view.scene.index_of(&self.player.chosen()?)
    }
}

impl Stage {
    /// `data` is the folder for unsaved work.
    pub fn new(document: Document, player: Player, options: StageOptions, data: &Path) -> Self {
        player.start();
        let mut desk = Desk {
            view: player.stage().view(),
            player,
            notices: Notices::default(),
            is_adjusting: false,
        };
        Self {
            files: Files::new(document, options, data, &mut desk),
            desk,
            takes: Takes::default(),
            scenery: Scenery::default(),
            pointer: Pointer::default(),
            camera: Camera {
                yaw: 0.2,
                ..Camera::default()
            },
            lens: None,
        }
    }

    /// What was last shown.
    pub fn view(&self) -> &View {
        &self.desk.view
    }

    /// Where an object is on the screen.
    pub fn locate(&self, name: &str) -> Option<Pos2> {
        self.lens?.project(
            self.view().poses[self.view().scene.index_of(name)?]
                .position
                .into(),
        )
    }

    fn keys(&mut self, ui: &Ui) {
        if ui.ctx().egui_wants_keyboard_input() || self.files.is_asking() {
            return;
        }
        let pressed = |modifiers, key| {
            ui.input_mut(|input| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key)))
        };
        let (command, plain) = (Modifiers::COMMAND, Modifiers::NONE);
        if pressed(command | Modifiers::SHIFT, Key::Z) || pressed(command, Key::Y) {
            self.desk.send(Command::Redo);
        } else if pressed(command, Key::Z) {
            self.desk.send(Command::Undo);
        } else if pressed(command, Key::S) {
            self.files.save(&mut self.desk);
        } else if pressed(plain, Key::Space) {
            self.takes.play_or_stop(&self.desk);
        } else if pressed(plain, Key::R) {
            let is_recording = self.desk.view.transport == Transport::Recording;
            self.desk.send(if is_recording {
                Command::Stop
            } else {
                Command::Record
            });
        } else if pressed(plain, Key::Home) {
            self.desk.send(Command::Restart);
        } else if pressed(plain, Key::F) {
            self.lens = None;
        } else if let Some(name) = self.desk.player.chosen() {
            if pressed(plain, Key::T) {
                self.desk.send(Command::Gesture(
                    pointer::HAND,
                    Gesture::toss(&name, [0.0; 3]),
                ));
            } else if pressed(plain, Key::Delete) {
                self.desk.edit(Edit::Remove(name));
            }
        }
    }

    fn header(&mut self, ui: &mut Ui) {
        widgets::wordmark(ui);
        ui.add_space(12.0);
        self.files.buttons(ui, &mut self.desk);
        let desk = &self.desk;
        for (icon, label, is_possible, command) in [
            (Icon::UNDO, "Undo", desk.view.can_undo, Command::Undo),
            (Icon::REDO, "Redo", desk.view.can_redo, Command::Redo),
        ] {
            if ui
                .add_enabled_ui(is_possible, |ui| icon_button(ui, icon, label, 26.0, false))
                .inner
                .on_hover_text(label)
                .clicked()
            {
                desk.send(command);
            }
        }
        ui.add_space(12.0);
        ui.label(self.files.caption(desk));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let reading = desk.player.stream().meter().read();
            widgets::level(
                ui,
                "Level",
                reading.peaks[0].max(reading.peaks[1]),
                vec2(140.0, 8.0),
            );
            let mut status = vec![
                desk.player
                    .stream()
                    .connected()
                    .map_or("No sound card".into(), |device| device.device),
            ];
            status.extend(desk.player.has_stick().then(|| "stick".into()));
            status.extend(desk.view.others.map(|others| {
                match (others, desk.view.delay.as_millis()) {
                    (0, _) => "nobody else is here".into(),
                    (_, 0) => format!("ensemble, {others} connected"),
                    (_, delay) => format!("duet, {delay} ms delay"),
                }
            }));
            ui.add(
                egui::Label::new(
                    RichText::new(status.join("  ·  "))
                        .size(12.0)
                        .color(theme::DIM),
                )
                .truncate(),
            );
        });
    }

    fn floor(&mut self, ui: &mut Ui) {
        let rect = ui.available_rect_before_wrap();
        let response = ui.allocate_rect(rect, Sense::click_and_drag());
        self.scenery.follow(&self.desk.view.scene);
        if self.lens.is_none() {
            // What is in a bowl can be seen only from above.
            let mut shapes = self
                .desk
                .view
                .scene
                .objects
                .iter()
                .map(|object| &object.shape);
            let has_bowl = shapes.any(|shape| matches!(shape, cymatic_foley::Shape::Bowl { .. }));
            self.camera.pitch = if has_bowl { 1.05 } else { 0.45 };
            let [low, high] = self.scenery.extent(&self.desk.view);
            self.camera.frame(low, high, rect);
        }
        self.camera.steer(&response);
        let hovered = self
            .pointer
            .follow(&response, &mut self.camera, &self.scenery, &self.desk);
        let lens = *self.lens.insert(self.camera.lens(rect));
        self.scenery
            .draw(&self.desk.view, self.desk.chosen(), hovered)
            .paint(ui.painter(), &lens);
        widgets::hint(ui.painter(), rect, HINT);
        self.desk.notices.show(ui.ctx(), rect);
    }
}

impl shell::Screen for Stage {
    fn show(&mut self, ui: &mut Ui) {
        let desk = &mut self.desk;
        desk.view = desk.player.stage().view();
        desk.player
            .notices()
            .into_iter()
            .for_each(|notice| desk.notices.tell(notice));
        desk.is_adjusting &= ui.input(|input| input.pointer.any_down());
        self.keys(ui);

        Panel::top("header")
            .frame(theme::panel())
            .show(ui, |ui| ui.horizontal(|ui| self.header(ui)));
        Panel::bottom("takes").frame(theme::panel()).show(ui, |ui| {
            self.takes.show(ui, &mut self.desk, self.files.folder())
        });
        let side = |panel: Panel, width: f32| {
            panel
                .frame(theme::panel())
                .resizable(false)
                .exact_size(width)
        };
        side(Panel::left("objects"), 220.0).show(ui, |ui| objects::show(ui, &mut self.desk));
        side(Panel::right("inspector"), 260.0).show(ui, |ui| inspector::show(ui, &mut self.desk));
        self.floor(ui);

        if self.files.show(ui.ctx(), &mut self.desk) {
            self.lens = None;
        }
        let view = &self.desk.view;
        let is_still =
            view.poses.iter().all(|pose| pose.asleep) && view.transport == Transport::Stopped;
        // What the pointer has just asked for shows in a later frame.
        let is_used = ui.input(|input| !input.events.is_empty());
        shell::pace(ui.ctx(), !is_still || is_used);
    }
}

/// A slider for one of a scene's numbers. Returns whether it changed.
fn slider(ui: &mut Ui, label: &str, value: &mut f32, scale: widgets::Scale) -> bool {
    let mut wide = f64::from(*value);
    let is_changed = widgets::slider(ui, label, &mut wide, scale).changed();
    if is_changed {
        *value = wide as f32;
    }
    is_changed
}
