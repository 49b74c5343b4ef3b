//! A dialog that chooses a file to open or to save: the desktop's where there is one, and
//! otherwise our own.

mod system;

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::{Key, TextEdit, Ui, vec2};

use self::system::{Answer, SystemDialog};
use crate::theme;

/// The extensions of sound files.
pub(crate) const SOUNDS: &[&str] = &[
    "wav", "rf64", "aif", "aiff", "aifc", "flac", "ogg", "oga", "opus", "mp3", "m4a", "mp4", "aac",
    "webm", "mka", "caf", "w64", "bwf",
];

/// Whether a path has one of these extensions, in any letter case.
pub(crate) fn is_among(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    extensions.iter().any(|known| extension == *known)
}

/// A file name for something with this title, with no extension.
pub(crate) fn file_stem(title: &str) -> String {
    let title = title.to_lowercase();
    let words = title.split(|letter: char| !letter.is_alphanumeric());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()).take(8));
    if words.is_empty() {
        "untitled".into()
    } else {
        words.join("-")
    }
}

/// What has come of a [`Browser`] so far.
#[derive(Debug, PartialEq)]
pub(crate) enum Browsed {
    /// It is still open.
    Waiting,
    /// It was closed with no choice.
    Cancelled,
    /// This file was chosen. If it is to be saved over, that was agreed to.
    Chosen(PathBuf),
}

/// Lists a folder, and takes a typed name or path.
#[derive(Debug)]
pub(crate) struct Browser {
    title: &'static str,
    is_saving: bool,
    has_begun: bool,
    system: Option<SystemDialog>,
    extensions: &'static [&'static str],
    folder: PathBuf,
    /// Each name with whether it is a file, so that folders sort first.
    entries: Vec<(bool, String)>,
    name: String,
    warning: Option<String>,
    replacing: Option<PathBuf>,
    wants_focus: bool,
}

impl Browser {
    /// Asks for a file to open that has one of these extensions.
    pub(crate) fn open(folder: &Path, extensions: &'static [&'static str]) -> Self {
        let mut browser = Self {
            title: "Open a file",
            is_saving: false,
            has_begun: false,
            system: None,
            extensions,
            folder: PathBuf::new(),
            entries: Vec::new(),
            name: String::new(),
            warning: None,
            replacing: None,
            wants_focus: true,
        };
        browser.enter(folder);
        browser
    }

    /// Asks where to save. A name with none of these extensions gets the first.
    pub(crate) fn save(folder: &Path, name: &str, extensions: &'static [&'static str]) -> Self {
        Self {
            title: "Save as",
            is_saving: true,
            name: name.into(),
            ..Self::open(folder, extensions)
        }
    }

    /// With another heading.
    pub(crate) fn titled(self, title: &'static str) -> Self {
        Self { title, ..self }
    }

    /// Draws it over everything else.
    pub(crate) fn show(&mut self, context: &egui::Context) -> Browsed {
        if !std::mem::replace(&mut self.has_begun, true) {
            let name = self.is_saving.then_some(&*self.name);
            self.system =
                SystemDialog::open(context, self.title, &self.folder, name, self.extensions);
        }
        if self.system.is_some() {
            return self.await_system(context);
        }
        let modal = super::dialog("browser").show(context, |ui| self.contents(ui));
        match modal.should_close() {
            true => Browsed::Cancelled,
            false => modal.inner,
        }
    }

    /// Its dialog may be hidden or stuck, so ours is always on offer.
    fn await_system(&mut self, context: &egui::Context) -> Browsed {
        let detail = "Choose the file in your desktop's dialog.";
        let answers = [("Browse here instead", true), ("Cancel", false)];
        let answer = match super::question(context, self.title, detail, &answers) {
            Some(true) => Some(Answer::Missing),
            Some(false) => Some(Answer::Cancelled),
            None => self.system.as_ref().and_then(SystemDialog::answer),
        };
        if answer.is_some() {
            self.system = None;
            context.request_repaint();
        }
        match answer {
            None | Some(Answer::Missing) => Browsed::Waiting,
            Some(Answer::Cancelled) => Browsed::Cancelled,
            // It asked before replacing this name, but not the name with its extension added.
            Some(Answer::Chosen(path)) => {
                (self.name, self.replacing) = (path.to_string_lossy().into(), Some(path.clone()));
                self.accept(path).map_or(Browsed::Waiting, Browsed::Chosen)
            }
        }
    }

    fn contents(&mut self, ui: &mut Ui) -> Browsed {
        ui.set_width(480.0);
        ui.heading(self.title);
        super::note(ui, &self.folder.display().to_string());
        let mut is_asked = self.list(ui);
        let edit = TextEdit::singleline(&mut self.name).hint_text("A name, or a whole path");
        let edit = edit.margin(vec2(8.0, 5.0)).desired_width(f32::INFINITY);
        let field = ui.add(edit).accessible_name("File name");
        is_asked |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if field.changed() {
            (self.warning, self.replacing) = (None, None);
        }
        if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
            field.request_focus();
            // What is typed takes the place of the name that is offered.
            let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
            let [start, end] = [0, self.name.chars().count()].map(CCursor::new);
            state
                .cursor
                .set_char_range(Some(CCursorRange::two(start, end)));
            state.store(ui.ctx(), field.id);
        }
        if let Some(warning) = &self.warning {
            ui.colored_label(theme::AMBER, warning);
        }
        let verb = match (self.is_saving, &self.replacing) {
            (true, Some(_)) => "Replace",
            (true, None) => "Save here",
            (false, _) => "Open this",
        };
        let buttons = ui.horizontal(|ui| {
            is_asked |= ui.add(egui::Button::new(verb).selected(true)).clicked();
            ui.button("Cancel").clicked()
        });
        match (buttons.inner, is_asked) {
            (true, _) => Browsed::Cancelled,
            (_, true) => self.choose().map_or(Browsed::Waiting, Browsed::Chosen),
            _ => Browsed::Waiting,
        }
    }

    /// Returns whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        let area = egui::ScrollArea::vertical()
            .auto_shrink(false)
            .max_height(280.0);
        area.min_scrolled_height(280.0)
            .show_rows(ui, 24.0, self.entries.len(), |ui, rows| {
                for (is_file, name) in &self.entries[rows] {
                    let (dot, detail) = match is_file {
                        true => (theme::AMBER, ""),
                        false => (theme::DIM, "folder"),
                    };
                    let row = super::row(ui, dot, name, detail, *name == self.name);
                    if row.clicked() {
                        clicked = Some((*is_file, name.clone(), row.double_clicked()));
                    }
                }
            });
        match clicked {
            Some((true, name, is_double)) => {
                (self.name, self.warning, self.replacing) = (name, None, None);
                return is_double;
            }
            Some((false, name, _)) => self.enter(&self.folder.join(name)),
            None => {}
        }
        false
    }

    fn choose(&mut self) -> Option<PathBuf> {
        self.wants_focus = true;
        let home = self
            .name
            .trim()
            .strip_prefix("~/")
            .zip(std::env::home_dir());
        let path = match home {
            Some((rest, home)) => home.join(rest),
            None => self.folder.join(self.name.trim()),
        };
        if path.is_dir() {
            self.name.clear();
            self.enter(&path);
            return None;
        }
        self.accept(path)
    }

    fn accept(&mut self, mut path: PathBuf) -> Option<PathBuf> {
        if self.is_saving && !self.suits(&path) {
            path.as_mut_os_string()
                .push(format!(".{}", self.extensions[0]));
        }
        if self.is_saving && path.exists() && self.replacing.as_ref() != Some(&path) {
            self.warning = Some(format!("{} exists. Replace it?", path.display()));
            self.replacing = Some(path);
            return None;
        }
        Some(path)
    }

    fn suits(&self, path: &Path) -> bool {
        let is_known = |found: &std::ffi::OsStr| {
            (self.extensions.iter()).any(|known| found.eq_ignore_ascii_case(known))
        };
        path.extension().is_some_and(is_known)
    }

    fn enter(&mut self, folder: &Path) {
        self.folder = cymatic_files::whole_path(folder).unwrap_or_else(|| folder.into());
        let listing = std::fs::read_dir(&self.folder);
        self.warning = listing.as_ref().err().map(ToString::to_string);
        self.replacing = None;
        self.entries = (listing.into_iter().flatten().flatten())
            .filter(|entry| entry.path().is_dir() || self.suits(&entry.path()))
            .map(|entry| {
                (
                    !entry.path().is_dir(),
                    entry.file_name().to_string_lossy().into(),
                )
            })
            .filter(|(_, name): &(bool, String)| !name.starts_with('.'))
            .chain(self.folder.parent().map(|_| (false, "..".into())))
            .collect();
        (self.entries).sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    }
}
