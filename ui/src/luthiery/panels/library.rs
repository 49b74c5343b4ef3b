//! The library: search it, hear an instrument, or open one.

use cymatic_instruments::InstrumentFile;
use cymatic_instruments::library::{self, Entry};
use cymatic_live::Document;
use egui::{Ui, vec2};

use crate::luthiery::bench::Bench;
use crate::theme;
use crate::widgets::{self, Icon};

pub(in crate::luthiery) struct Library {
    entries: Vec<Entry>,
    search: String,
}

impl Default for Library {
    fn default() -> Self {
        Self {
            entries: by_family(),
            search: String::new(),
        }
    }
}

impl Library {
    pub(in crate::luthiery) fn refresh(&mut self) {
        self.entries = by_family();
    }

    /// What the library calls the built-in instrument with this title.
    pub(in crate::luthiery) fn name_of(&self, title: &str) -> Option<&str> {
        let is_it =
            |file: &InstrumentFile| file.path().is_none() && file.instrument().name == title;
        let mut entries = self.entries.iter();
        let entry = entries.find(|entry| entry.file.as_ref().is_ok_and(is_it))?;
        Some(&entry.name)
    }

    /// Returns the instrument that was chosen to be opened.
    pub(in crate::luthiery) fn show(
        &mut self,
        ui: &mut Ui,
        bench: &mut Bench,
    ) -> Option<InstrumentFile> {
        let search = egui::TextEdit::singleline(&mut self.search).hint_text("Search");
        let search = ui.add(search.margin(vec2(8.0, 5.0)).desired_width(f32::INFINITY));
        if search.accessible_name("Search the library").gained_focus() {
            self.refresh();
        }
        let search = self.search.to_lowercase();
        let found = Vec::from_iter(self.entries.iter().filter(|entry| matches(entry, &search)));
        if found.is_empty() {
            widgets::note(ui, "Nothing matches.");
        }
        let favourites = &bench.memory.known().favourites;
        let is_liked = |entry: &&Entry| favourites.contains(&entry.name);
        let (liked, others): (Vec<_>, Vec<_>) = found.into_iter().partition(is_liked);
        let families = others.chunk_by(|a, b| a.family == b.family);
        let groups = [("favourites", &liked[..])].into_iter();
        let groups = groups.chain(families.map(|family| (family[0].family, family)));
        // Each has a row for its heading.
        let found = groups.filter(|(_, entries)| !entries.is_empty());
        let found = Vec::from_iter(found.flat_map(|(heading, entries)| {
            let entries = entries.iter().map(|&entry| Ok(entry));
            [Err(heading)].into_iter().chain(entries)
        }));
        let mut chosen = None;
        ui.spacing_mut().item_spacing = vec2(2.0, 1.0);
        let area = egui::ScrollArea::vertical()
            .id_salt("library")
            .auto_shrink(false);
        area.show_rows(ui, 24.0, found.len(), |ui, rows| {
            for &line in &found[rows] {
                if let Err(heading) = line {
                    let heading = egui::RichText::new(heading).size(12.0).color(theme::CYAN);
                    ui.horizontal(|ui| ui.label(heading));
                } else if let Ok(entry) = line
                    && ui.horizontal(|ui| row(ui, bench, entry)).inner
                {
                    // The user's own file may have changed since it was listed.
                    let file = entry
                        .path
                        .as_ref()
                        .map_or_else(|| entry.file.clone(), InstrumentFile::open);
                    chosen = file.map_err(|error| bench.notices.error(error)).ok();
                }
            }
        });
        chosen
    }
}

/// The user's own come first.
fn by_family() -> Vec<Entry> {
    let mut entries = library::list();
    entries.sort_by_key(|entry| (entry.path.is_none(), entry.family));
    entries
}

/// Whether every word is in the entry's name, its family, its description or the kinds of its exciters.
fn matches(entry: &Entry, search: &str) -> bool {
    let mut text = format!("{} {}", entry.name, entry.family);
    if let Ok(instrument) = entry.file.as_ref().map(InstrumentFile::instrument) {
        text.extend([" ", &instrument.name, " ", &instrument.about]);
        text.extend(
            instrument
                .exciters
                .iter()
                .flat_map(|part| [" ", part.kind.word()]),
        );
    }
    let text = text.to_lowercase();
    search.split_whitespace().all(|word| text.contains(word))
}

/// Returns whether its name was clicked.
fn row(ui: &mut Ui, bench: &mut Bench, entry: &Entry) -> bool {
    let is_heard = bench.audition.as_ref() == Some(&entry.name);
    let icon = if is_heard { Icon::STOP } else { Icon::PLAY };
    let hear = widgets::icon_button(
        ui,
        icon,
        &format!("Audition {}", entry.name),
        24.0,
        is_heard,
    );
    if hear
        .on_hover_text("Hear it, and keep your own instrument open")
        .clicked()
    {
        match &entry.file {
            _ if is_heard => bench.end_audition(),
            Ok(file) => bench.start_audition(&entry.name, Document::new(file.clone())),
            Err(error) => bench.notices.error(error),
        }
    }
    let (detail, about, is_open) = match entry.file.as_ref().map(InstrumentFile::instrument) {
        Ok(instrument) => (
            instrument
                .exciters
                .first()
                .map_or("", |part| part.kind.word()),
            instrument.about.as_str(),
            !instrument.name.is_empty() && instrument.name == bench.instrument().name,
        ),
        Err(error) => ("faulty", error.cause(), false),
    };
    // In a narrow panel the name matters more.
    let detail = if ui.available_width() < 174.0 && entry.file.is_ok() {
        ""
    } else {
        detail
    };
    let room = vec2(ui.available_width() - 24.0, 24.0);
    let row =
        |ui: &mut Ui| widgets::row(ui, egui::Color32::TRANSPARENT, &entry.name, detail, is_open);
    let row = ui.allocate_ui(room, row).inner;
    star(ui, bench, &entry.name);
    row.on_hover_text(format!("{about}\nClick to open.").trim())
        .clicked()
}

fn star(ui: &mut Ui, bench: &mut Bench, name: &str) {
    if bench.live.device().is_some() {
        let is_liked = bench.memory.known().favourites.iter().any(|it| it == name);
        let star =
            widgets::icon_button(ui, Icon::STAR, &format!("Favourite {name}"), 22.0, is_liked);
        if star.on_hover_text("Keep it at the top").clicked() {
            bench.memory.set_favourite(name, !is_liked);
        }
    }
}
