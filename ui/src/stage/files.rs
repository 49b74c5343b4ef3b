//! Opens and saves scenes, and never lets unsaved work go without asking or keeping a copy.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cymatic_foley::{Command, Document, Error, Performance, Player, SCENES, Scene, Transport};
use egui::{Context, Ui, ViewportCommand};

use super::{Desk, StageOptions};
use crate::recovery::{Offer, Recovery};
use crate::widgets::{self, Browsed, Browser, Unsaved};

/// Seconds from a change until unsaved work is copied. A scene with long takes is slow to write.
const RECOVERY_DELAY: f64 = 5.0;

/// What waits for unsaved work to be dealt with.
enum Next {
    Open(PathBuf),
    Recover(Recovery),
    Close,
}

enum Dialog {
    Open(Browser),
    Save(Browser),
    Recover(Recovery),
}

pub(super) struct Files {
    document: Document,
    options: StageOptions,
    dialog: Option<Dialog>,
    next: Option<Next>,
    /// The scene that was last compared with the document, and whether it differed.
    seen: Arc<Scene>,
    is_changed: bool,
    recovery: Recovery,
    /// Whether the recovery copy is out of date, and when it is to be written.
    is_stale: bool,
    copy_at: Option<f64>,
    is_closing: bool,
}

impl Files {
    pub(super) fn new(
        document: Document,
        options: StageOptions,
        data: &Path,
        desk: &mut Desk,
    ) -> Self {
        warn(&document, desk);
        let unsaved = data.join("unsaved-scenes");
        // A shared stage keeps its scene.
        let left = Recovery::left_behind(&unsaved).filter(|_| desk.view.others.is_none());
        Self {
            document,
            options,
            dialog: left.map(Dialog::Recover),
            next: None,
            seen: desk.view.scene.clone(),
            is_changed: false,
            recovery: Recovery::new(&unsaved),
            is_stale: false,
            copy_at: None,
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

    pub(super) fn caption(&self, desk: &Desk) -> String {
        self.title(desk) + if self.is_changed { "  ·  edited" } else { "" }
    }

    fn title(&self, desk: &Desk) -> String {
        match self.document.path().and_then(Path::file_stem) {
            Some(stem) => stem.to_string_lossy().into(),
            None if desk.view.scene.name.is_empty() => "Untitled".into(),
            None => desk.view.scene.name.clone(),
        }
    }

    pub(super) fn buttons(&mut self, ui: &mut Ui, desk: &mut Desk) {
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
                self.ask_where(extensions, desk);
            }
        }
    }

    pub(super) fn save(&mut self, desk: &mut Desk) {
        match self.document.path().map(Path::to_owned) {
            Some(path) => self.save_as(&path, desk),
            None => self.ask_where(&["toml"], desk),
        }
    }

    fn ask_where(&mut self, extensions: &'static [&'static str], desk: &Desk) {
        let name = format!(
            "{}.{}",
            widgets::file_stem(&self.title(desk)),
            extensions[0]
        );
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
            Err(error) => {
                self.next = None;
                desk.notices.not_saved(error);
            }
        }
    }

    fn compare(&mut self, desk: &Desk) {
        self.seen = desk.view.scene.clone();
        self.is_changed = *self.seen != *self.document.scene();
        self.is_stale = self.is_changed;
        if !self.is_changed {
            self.recovery.discard();
        }
    }

    fn keep_unsaved(&mut self, time: f64, desk: &mut Desk, is_urgent: bool) {
        if !self.is_stale {
            self.copy_at = None;
        } else if is_urgent || time >= *self.copy_at.get_or_insert(time + RECOVERY_DELAY) {
            let save = |copy: &Path| self.document.clone().save(&self.seen, copy);
            let is_kept = self
                .recovery
                .keep(self.document.path(), &mut desk.notices, save);
            (self.is_stale, self.copy_at) = (!is_kept, None);
        }
    }

    /// Runs the dialogs, and returns whether another scene has been opened.
    pub(super) fn show(&mut self, context: &Context, desk: &mut Desk) -> bool {
        let must_close = (self.options.is_stopped)();
        if !self.is_closing && !Arc::ptr_eq(&self.seen, &desk.view.scene) {
            self.compare(desk);
        }
        self.keep_unsaved(context.time(), desk, must_close);
        if let Some(file) = context.input(|input| input.raw.dropped_files.last().cloned())
            && desk.view.others.is_none()
        {
            self.next = Some(Next::Open(file.path().into()));
        }
        let is_quit =
            context.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::Q));
        if (is_quit || context.input(|input| input.viewport().close_requested()))
            && !self.is_closing
        {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.next = Some(Next::Close);
        }
        if let Some(dialog) = self.dialog.take() {
            self.ask(context, desk, dialog);
        }
        // A take that is being recorded is work too, once it has reached the scene.
        if desk.view.transport == Transport::Recording && (must_close || self.next.is_some()) {
            desk.send(Command::Stop);
            return false;
        }
        let mut is_discarded = false;
        if self.next.is_some() && self.is_changed && self.dialog.is_none() {
            match widgets::ask_to_save(context, &self.title(desk)) {
                Some(Unsaved::Save) => self.save(desk),
                Some(Unsaved::Discard) => is_discarded = true,
                Some(Unsaved::Cancel) => self.next = None,
                None => {}
            }
        }
        let opened = match self.next.take_if(|_| is_discarded || !self.is_changed) {
            Some(Next::Open(path)) => self.open(&path, desk),
            Some(Next::Recover(copy)) => self.recover(copy, desk),
            Some(Next::Close) => {
                self.is_stale = false;
                self.recovery.discard();
                self.close(context);
                return false;
            }
            None => {
                if must_close {
                    self.close(context);
                }
                return false;
            }
        };
        opened.map_err(|error| desk.notices.error(error)).is_ok()
    }

    fn close(&mut self, context: &Context) {
        self.is_closing = true;
        context.send_viewport_cmd(ViewportCommand::Close);
    }

    fn ask(&mut self, context: &Context, desk: &mut Desk, dialog: Dialog) {
        match dialog {
            Dialog::Open(mut browser) => match browser.show(context) {
                Browsed::Waiting => self.dialog = Some(Dialog::Open(browser)),
                Browsed::Chosen(path) => self.next = Some(Next::Open(path)),
                Browsed::Cancelled => self.next = None,
            },
            Dialog::Save(mut browser) => match browser.show(context) {
                Browsed::Waiting => self.dialog = Some(Dialog::Save(browser)),
                Browsed::Chosen(path) => self.save_as(&path, desk),
                Browsed::Cancelled => self.next = None,
            },
            Dialog::Recover(copy) => match copy.offer(context) {
                Offer::Waiting(copy) => self.dialog = Some(Dialog::Recover(copy)),
                Offer::Accepted(copy) => self.next = Some(Next::Recover(copy)),
                Offer::Declined => {}
            },
        }
    }

    fn open(&mut self, path: &Path, desk: &mut Desk) -> Result<(), Error> {
        let document = Document::open(path)?;
        self.perform(document.scene().clone(), document, desk)
    }

    /// Takes back work that was never saved, as changes to its own file if that still opens.
    fn recover(&mut self, copy: Recovery, desk: &mut Desk) -> Result<(), Error> {
        let work = Document::open(copy.path())?;
        let origin = copy.origin().and_then(|path| Document::open(path).ok());
        self.perform(work.scene().clone(), origin.unwrap_or_default(), desk)?;
        self.recovery = copy;
        self.compare(desk);
        Ok(())
    }

    /// Puts a scene on the stage. If that fails, the old one stays, with its changes.
    fn perform(&mut self, scene: Scene, document: Document, desk: &mut Desk) -> Result<(), Error> {
        let performance = Performance::new(scene, document.folder())?;
        let mut stream = self.options.stream.clone();
        // A device that only one can use is free again once the old player has gone.
        stream.require_device = false;
        desk.player = Player::open(performance, stream, self.options.controllers.clone())?;
        desk.player.start();
        desk.view = desk.player.stage().view();
        desk.notices.clear_errors();
        warn(&document, desk);
        self.document = document;
        self.recovery.discard();
        self.compare(desk);
        Ok(())
    }
}

/// Says what an import had to leave out.
fn warn(document: &Document, desk: &mut Desk) {
    for warning in document.warnings() {
        desk.notices.tell(warning);
    }
}
