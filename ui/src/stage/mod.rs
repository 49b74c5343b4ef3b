//! The Foley stage: a scene to handle, its objects' settings, and its takes.

mod inspector;
mod intake;
mod objects;
mod pointer;
mod scenery;
mod takes;
mod workspace;

use std::path::{Path, PathBuf};
use std::time::Duration;

use cymatic_audio::StreamOptions;
use cymatic_foley::{Command, Document, Edit, Gesture, Player, SCENES, Transport, View};
use cymatic_haptics::Controllers;
use egui::{
    Align, Key, KeyboardShortcut, Layout, Modifiers, Panel, Pos2, RichText, Sense, Ui, vec2,
};
use inspector::Inspector;
use intake::Intake;
use pointer::Grabber;
use scenery::Scenery;
use takes::Takes;
use workspace::Workspace;

use crate::filing::{Filing, Work};
use crate::view::{Camera, Lens};
use crate::widgets::{self, Icon, icon_button};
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
    shell::run("Cymatic Foley", shell::Shape::default(), || {
        Stage::new(document, player, options, &data)
    })
}

/// The screen.
pub struct Stage {
    workspace: Workspace,
    filing: Filing<Workspace>,
    takes: Takes,
    inspector: Inspector,
    intake: Intake,
    scenery: Scenery,
    pointer: Grabber,
    camera: Camera,
    /// How the last frame was seen. With none, the camera has yet to find the scene.
    lens: Option<Lens>,
}

/// What a button or a shortcut asks of the files.
enum Request {
    Browse,
    Open(PathBuf),
    Save,
    /// With one of these extensions.
    SaveAs(&'static [&'static str]),
    Quit,
}

impl Stage {
    /// `data` is the folder for unsaved work.
    pub fn new(document: Document, player: Player, options: StageOptions, data: &Path) -> Self {
        let workspace = Workspace::new(document, player, options.stream, options.controllers);
        let mut filing = Filing::new(&data.join("unsaved-scenes"), options.is_stopped);
        if !workspace.is_shared() {
            filing.offer_recovery();
        }
        Self {
            workspace,
            filing,
            takes: Takes::default(),
            inspector: Inspector::default(),
            intake: Intake::default(),
            scenery: Scenery::default(),
            pointer: Grabber::default(),
            camera: Camera {
                yaw: 0.2,
                ..Camera::default()
            },
            lens: None,
        }
    }

    /// What was last shown.
    pub fn view(&self) -> &View {
        &self.workspace.view
    }

    /// Where an object is on the screen.
    pub fn locate(&self, name: &str) -> Option<Pos2> {
        self.lens?.project(
            self.view().poses[self.view().scene.index_of(name)?]
                .position
                .into(),
        )
    }

    /// Acts on this frame's keys, but for those of the files, which work even while typing.
    fn keys(&mut self, ui: &Ui) -> Option<Request> {
        let pressed = |modifiers, key| {
            ui.input_mut(|input| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key)))
        };
        let (command, plain) = (Modifiers::COMMAND, Modifiers::NONE);
        if self.filing.is_asking() {
            return None;
        }
        let shortcuts = [
            (
                command | Modifiers::SHIFT,
                Key::S,
                Request::SaveAs(&["toml"]),
            ),
            (command, Key::S, Request::Save),
            (command, Key::O, Request::Browse),
            (command, Key::Q, Request::Quit),
        ];
        let asked = shortcuts.into_iter().find(|it| pressed(it.0, it.1));
        if asked.is_some() || ui.ctx().egui_wants_keyboard_input() {
            return asked.map(|it| it.2);
        }
        if pressed(command | Modifiers::SHIFT, Key::Z) || pressed(command, Key::Y) {
            self.workspace.send(Command::Redo);
        } else if pressed(command, Key::Z) {
            self.workspace.send(Command::Undo);
        } else if pressed(plain, Key::Space) {
            self.takes.play_or_stop(&self.workspace);
        } else if pressed(plain, Key::R) {
            self.workspace.send(if self.workspace.is_recording() {
                Command::Stop
            } else {
                Command::Record
            });
        } else if pressed(plain, Key::Home) {
            self.workspace.send(Command::Restart);
        } else if pressed(plain, Key::F) {
            self.lens = None;
        } else if let Some(name) = self.workspace.player.chosen() {
            if pressed(plain, Key::T) {
                self.workspace.send(Command::Gesture(
                    pointer::HAND,
                    Gesture::toss(&name, [0.0; 3]),
                ));
            } else if pressed(plain, Key::Delete) {
                self.workspace.edit(Edit::Remove(name));
            }
        }
        None
    }

    fn file(&mut self, request: Request) {
        let workspace = &mut self.workspace;
        match request {
            Request::Browse | Request::Open(_) if workspace.is_shared() => {}
            Request::Browse => self.filing.browse(workspace),
            Request::Open(path) => self.filing.open_path(workspace, &path),
            Request::Save => self.filing.save(workspace),
            Request::SaveAs(extensions) => self.filing.save_as(workspace, extensions),
            Request::Quit => self.filing.quit(workspace),
        }
    }

    fn file_buttons(&self, ui: &mut Ui, request: &mut Option<Request>) {
        let mut button = |ui: &mut Ui, label, asked| {
            if ui.button(label).clicked() {
                *request = Some(asked);
            }
        };
        ui.add_enabled_ui(!self.workspace.is_shared(), |ui| {
            ui.menu_button("Open", |ui| {
                for &name in SCENES {
                    button(ui, name, Request::Open(name.into()));
                }
                ui.separator();
                button(ui, "A scene or glTF file…", Request::Browse);
            });
        });
        button(ui, "Save", Request::Save);
        button(ui, "Save as", Request::SaveAs(&["toml"]));
        button(ui, "Export glTF", Request::SaveAs(&["glb", "gltf"]));
    }

    fn header(&mut self, ui: &mut Ui, request: &mut Option<Request>) {
        widgets::wordmark(ui);
        ui.add_space(12.0);
        self.file_buttons(ui, request);
        let workspace = &self.workspace;
        for (icon, label, is_possible, command) in [
            (Icon::UNDO, "Undo", workspace.view.can_undo, Command::Undo),
            (Icon::REDO, "Redo", workspace.view.can_redo, Command::Redo),
        ] {
            if ui
                .add_enabled_ui(is_possible, |ui| icon_button(ui, icon, label, 26.0, false))
                .inner
                .on_hover_text(label)
                .clicked()
            {
                workspace.send(command);
            }
        }
        ui.add_space(12.0);
        let is_unsaved = self.filing.is_unsaved(workspace);
        ui.label(workspace.title() + if is_unsaved { "  ·  edited" } else { "" });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let reading = workspace.player.stream().meter().read();
            widgets::level(
                ui,
                "Level",
                reading.peaks[0].max(reading.peaks[1]),
                vec2(140.0, 8.0),
            );
            let mut status = vec![
                workspace
                    .player
                    .stream()
                    .connected()
                    .map_or("No sound card".into(), |device| device.device),
            ];
            status.extend(workspace.player.has_stick().then(|| "stick".into()));
            status.extend(workspace.view.others.map(|others| {
                match (others, workspace.view.delay.as_millis()) {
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
        self.scenery.follow(&self.workspace.view.scene);
        if self.lens.is_none() {
            // What is in a bowl can be seen only from above.
            let mut shapes = self
                .workspace
                .view
                .scene
                .objects
                .iter()
                .map(|object| &object.shape);
            let has_bowl = shapes.any(|shape| matches!(shape, cymatic_foley::Shape::Bowl { .. }));
            self.camera.pitch = if has_bowl { 1.05 } else { 0.45 };
            let [low, high] = self.scenery.extent(&self.workspace.view);
            self.camera.frame(low, high, rect);
        }
        self.camera.steer(&response);
        let hovered =
            self.pointer
                .follow(&response, &mut self.camera, &self.scenery, &self.workspace);
        let lens = *self.lens.insert(self.camera.lens(rect));
        self.scenery
            .draw(&self.workspace.view, self.workspace.chosen(), hovered)
            .paint(ui.painter(), &lens);
        widgets::hint(ui.painter(), rect, HINT);
        self.workspace.notices.show(ui.ctx(), rect);
    }
}

impl shell::Screen for Stage {
    fn show(&mut self, ui: &mut Ui) {
        self.look();
        let mut request = self.keys(ui);
        self.filing.begin_frame(ui.ctx(), request.is_some());

        Panel::top("header")
            .frame(theme::panel())
            .show(ui, |ui| ui.horizontal(|ui| self.header(ui, &mut request)));
        Panel::bottom("takes")
            .frame(theme::panel())
            .show(ui, |ui| self.takes.show(ui, &mut self.workspace));
        let side = |panel: Panel, width: f32| {
            panel
                .frame(theme::panel())
                .resizable(false)
                .exact_size(width)
        };
        side(Panel::left("objects"), 220.0).show(ui, |ui| objects::show(ui, &mut self.workspace));
        side(Panel::right("inspector"), 260.0).show(ui, |ui| {
            self.inspector
                .show(ui, &mut self.workspace, &mut self.intake)
        });
        self.floor(ui);

        let dropped = self.intake.take_files(ui.ctx(), &mut self.workspace);
        if !ui.input(|input| input.pointer.any_down()) {
            self.workspace.end_gesture();
        }
        if let Some(request) = request.or(dropped.map(Request::Open)) {
            self.file(request);
        }
        let is_busy = self.workspace.is_recording();
        let outcome = self
            .filing
            .end_frame(ui.ctx(), &mut self.workspace, is_busy);
        if outcome.has_opened {
            self.lens = None;
        }
        // What the pointer has just asked for shows in a later frame.
        let is_used = ui.input(|input| !input.events.is_empty());
        shell::pace(ui.ctx(), self.look() || is_used);
    }

    fn look(&mut self) -> bool {
        let workspace = &mut self.workspace;
        let is_moving = |workspace: &Workspace| {
            let view = &workspace.view;
            !view.poses.iter().all(|pose| pose.asleep) || view.transport != Transport::Stopped
        };
        let shown = |workspace: &Workspace| (workspace.revision(), workspace.view.others);
        let (was_moving, before) = (is_moving(workspace), shown(workspace));
        workspace.refresh(Duration::ZERO);
        workspace
            .player
            .notices()
            .into_iter()
            .for_each(|notice| workspace.notices.tell(notice));
        let peaks = workspace.player.stream().meter().read().peaks;
        let is_waiting = self.intake.look(workspace) | self.inspector.output.look();
        (is_waiting || was_moving || is_moving(workspace) || shown(workspace) != before)
            || peaks.iter().any(|&peak| peak > 1e-4)
            || workspace.notices.has_news()
            || self.filing.has_news(workspace, workspace.is_recording())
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
