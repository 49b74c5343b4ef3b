//! Opens and saves scenes, and never lets unsaved work go without asking or keeping a copy.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use cymatic_foley::{Command, Document, Error, Performance, Player, SCENES, Scene, Transport};
use egui::{Context, Ui, ViewportCommand};

use super::{Desk, Options};
use crate::theme;
use crate::widgets::{Browsed, Browser};

/// How often unsaved work is copied to the recovery folder.
const RECOVERY_PERIOD: Duration = Duration::from_secs(5);

/// What waits for unsaved work to be dealt with.
enum Next {
    Open(PathBuf),
    Close,
}

enum Dialog {
    Open(Browser),
    Save(Browser),
}

pub(super) struct Files {
    document: Document,
    options: Options,
    dialog: Option<Dialog>,
    next: Option<Next>,
    /// The scene that was last compared with the document, and whether it differed.
    seen: Arc<Scene>,
    is_changed: bool,
    /// Where this scene's unsaved work is copied, and since when that copy has been out of date.
    recovery: PathBuf,
    stale: Option<Instant>,
    is_closing: bool,
}

impl Files {
    pub(super) fn new(document: Document, options: Options, desk: &mut Desk) -> Self {
        document
            .warnings()
            .iter()
            .for_each(|warning| desk.notices.tell(warning));
        if options
            .recovery
            .read_dir()
            .is_ok_and(|mut files| files.next().is_some())
        {
            desk.notices.tell(format!(
                "Work that was never saved is in {}.",
                options.recovery.display()
            ));
        }
        let now = std::time::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_millis();
        Self {
            recovery: options
                .recovery
                .join(format!("{}-{now}.toml", file_stem(&document))),
            document,
            options,
            dialog: None,
            next: None,
            seen: desk.view.scene.clone(),
            is_changed: false,
            stale: None,
            is_closing: false,
        }
    }

    pub(super) fn folder(&self) -> &Path {
        Some(self.document.folder())
            .filter(|folder| *folder != "")
            .unwrap_or(Path::new("."))
    }

    pub(super) fn is_asking(&self) -> bool {
        self.dialog.is_some() || self.next.is_some()
    }

    pub(super) fn title(&self, desk: &Desk) -> String {
        let name = self
            .document
            .path()
            .and_then(Path::file_name)
            .map(|name| name.to_string_lossy());
        format!(
            "{}{}",
            name.unwrap_or(desk.view.scene.name.as_str().into()),
            if self.is_changed { " (unsaved)" } else { "" }
        )
    }

    pub(super) fn buttons(&mut self, ui: &mut Ui, desk: &mut Desk) {
        // A shared stage keeps its scene.
        ui.add_enabled_ui(desk.view.others.is_none(), |ui| {
            ui.menu_button("Open", |ui| {
                for name in SCENES {
                    if ui.button(*name).clicked() {
                        self.next = Some(Next::Open(name.into()));
                    }
                }
                ui.separator();
                if ui.button("A scene or glTF file…").clicked() {
                    self.dialog = Some(Dialog::Open(Browser::open(
                        self.folder(),
                        &["toml", "gltf", "glb"],
                    )));
                }
            });
        });
        if ui.button("Save").clicked() {
            self.save(desk);
        }
        for (label, extensions) in [
            ("Save as", &["toml"][..]),
            ("Export glTF", &["glb", "gltf"]),
        ] {
            if ui.button(label).clicked() {
                self.ask_where(extensions);
            }
        }
    }

    pub(super) fn save(&mut self, desk: &mut Desk) {
        match self.document.path().map(Path::to_owned) {
            Some(path) => self.save_as(&path, desk),
            None => self.ask_where(&["toml"]),
        }
    }

    fn ask_where(&mut self, extensions: &'static [&'static str]) {
        let name = format!("{}.{}", file_stem(&self.document), extensions[0]);
        self.dialog = Some(Dialog::Save(Browser::save(
            self.folder(),
            &name,
            extensions,
        )));
    }

    fn save_as(&mut self, path: &Path, desk: &mut Desk) {
        match self.document.save(&desk.view.scene, path) {
            Ok(()) => {
                desk.notices.clear_errors();
                desk.notices.tell(format!("Saved {}.", path.display()));
                self.compare(desk);
            }
            Err(error) => desk.notices.error(error),
        }
    }

    fn compare(&mut self, desk: &Desk) {
        self.seen = desk.view.scene.clone();
        self.is_changed = *self.seen != *self.document.scene();
        if self.is_changed {
            self.stale.get_or_insert_with(Instant::now);
        } else {
            self.forget_changes();
        }
    }

    fn forget_changes(&mut self) {
        (self.is_changed, self.stale) = (false, None);
        let _ = std::fs::remove_file(&self.recovery);
    }

    /// Runs the dialogs, and returns whether another scene has been opened.
    pub(super) fn show(&mut self, context: &Context, desk: &mut Desk, must_close: bool) -> bool {
        if !Arc::ptr_eq(&self.seen, &desk.view.scene) {
            self.compare(desk);
        }
        if self
            .stale
            .take_if(|since| must_close || since.elapsed() > RECOVERY_PERIOD)
            .is_some()
        {
            let _ = std::fs::create_dir_all(&self.options.recovery);
            if let Err(error) = self.document.clone().save(&self.seen, &self.recovery) {
                desk.notices.error(format!(
                    "No spare copy of your changes can be kept: {error}"
                ));
            }
        }
        let is_quit =
            context.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::Q));
        if (is_quit || context.input(|input| input.viewport().close_requested()))
            && !self.is_closing
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.next = Some(Next::Close);
        }
        self.browse(context, desk);
        // A take that is being recorded is work too, once it has reached the scene.
        if desk.view.transport == Transport::Recording && (must_close || self.next.is_some()) {
            desk.send(Command::Stop);
            return false;
        }
        if self.next.is_some() && self.is_changed && self.dialog.is_none() {
            self.confirm(context, desk);
        }
        match self
            .next
            .take_if(|_| !self.is_changed)
            .or(must_close.then_some(Next::Close))
        {
            Some(Next::Open(path)) => {
                return self
                    .open(&path, desk)
                    .map_err(|error| desk.notices.error(error))
                    .is_ok();
            }
            Some(Next::Close) => {
                self.is_closing = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
        false
    }

    fn browse(&mut self, context: &Context, desk: &mut Desk) {
        let Some(Dialog::Open(browser) | Dialog::Save(browser)) = &mut self.dialog else {
            return;
        };
        match browser.show(context) {
            Browsed::Waiting => {}
            Browsed::Cancelled => (self.dialog, self.next) = (None, None),
            Browsed::Chosen(path) => match self.dialog.take() {
                Some(Dialog::Open(_)) => self.next = Some(Next::Open(path)),
                _ => self.save_as(&path, desk),
            },
        }
    }

    fn confirm(&mut self, context: &Context, desk: &mut Desk) {
        egui::Modal::new(egui::Id::unique("unsaved scene"))
            .frame(theme::card().inner_margin(16))
            .show(context, |ui| {
                ui.label("This scene has changes that are not saved.");
                ui.horizontal(|ui| {
                    if ui.button("Save them").clicked() {
                        self.save(desk);
                    }
                    if ui.button("Discard them").clicked() {
                        self.forget_changes();
                    }
                    if ui.button("Cancel").clicked() {
                        self.next = None;
                    }
                });
            });
    }

    fn open(&mut self, path: &Path, desk: &mut Desk) -> Result<(), Error> {
        // If it cannot be opened, what was to be discarded is still here, and unsaved.
        self.compare(desk);
        let document = Document::open(path)?;
        let performance = Performance::new(document.scene().clone(), document.folder())?;
        let mut stream = self.options.stream.clone();
        // A device that only one can use is free again once the old player has gone.
        stream.require_device = false;
        desk.player = Player::open(performance, stream, self.options.controllers.clone())?;
        desk.player.start();
        desk.view = desk.player.stage().view();
        self.forget_changes();
        *self = Self::new(document, self.options.clone(), desk);
        Ok(())
    }
}

fn file_stem(document: &Document) -> String {
    let own = document
        .path()
        .and_then(Path::file_stem)
        .map(|stem| stem.to_string_lossy().into_owned());
    let name = document
        .scene()
        .name
        .to_lowercase()
        .replace(|letter: char| !letter.is_alphanumeric(), "-");
    own.or(Some(name).filter(|name| !name.is_empty()))
        .unwrap_or("scene".into())
}
