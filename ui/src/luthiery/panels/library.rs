//! The library: search it, hear an instrument, open one, or add it to a preset.

use cymatic_instruments::library::{self, Entry, Playable};
use cymatic_live::Document;
use egui::{Color32, Ui, vec2};

use crate::filing::Work;
use crate::luthiery::bench::Bench;
use crate::theme;
use crate::widgets::{self, Icon};

pub(in crate::luthiery) struct Library {
    items: Vec<Item>,
    search: String,
}

/// An instrument or a setlist.
struct Item {
    name: String,
    family: &'static str,
    /// None if it is built in.
    path: Option<std::path::PathBuf>,
    file: cymatic_files::Result<Playable>,
    title: String,
    about: String,
    /// The kinds of its exciters.
    kinds: Vec<&'static str>,
}

impl Item {
    fn new<File>(entry: Entry<File>, kind: fn(File) -> Playable) -> Self {
        let file = entry.file.map(kind);
        let (title, about, kinds) = match &file {
            Ok(Playable::Instrument(file)) => {
                let it = file.instrument();
                let kinds = it.exciters.iter().map(|part| part.kind.word());
                (it.name.clone(), it.about.clone(), kinds.collect())
            }
            Ok(Playable::Setlist(file)) => {
                (file.title(), file.setlist().about.clone(), vec!["setlist"])
            }
            Err(error) => (String::new(), error.cause().into(), vec!["faulty"]),
        };
        Self {
            name: entry.name,
            family: entry.family,
            path: entry.path,
            file,
            title,
            about,
            kinds,
        }
    }

    fn is_setlist(&self) -> bool {
        matches!(self.file, Ok(Playable::Setlist(_)))
    }

    fn is_open(&self, bench: &Bench) -> bool {
        self.title == bench.title() && self.is_setlist() == bench.setlist.is_some()
    }

    /// Whether every word is in its name, its family, its description or its kinds.
    fn matches(&self, search: &str) -> bool {
        let words = [&self.name, self.family, &self.title, &self.about];
        let text = [&words[..], &self.kinds].concat().join(" ").to_lowercase();
        search.split_whitespace().all(|word| text.contains(word))
    }
}

impl Default for Library {
    fn default() -> Self {
        Self {
            items: by_family(),
            search: String::new(),
        }
    }
}

impl Library {
    pub(in crate::luthiery) fn refresh(&mut self) {
        self.items = by_family();
    }

    /// What the library calls the open work, if that is built in.
    pub(in crate::luthiery) fn name_of(&self, bench: &Bench) -> Option<&str> {
        let item = self
            .items
            .iter()
            .find(|it| it.path.is_none() && it.is_open(bench));
        Some(&item?.name)
    }

    /// The names of its instruments.
    pub(in crate::luthiery) fn instruments(&self) -> Vec<&str> {
        let items = self.items.iter().filter(|item| !item.is_setlist());
        items.map(|item| &*item.name).collect()
    }

    /// Returns what was chosen to be opened.
    pub(in crate::luthiery) fn show(&mut self, ui: &mut Ui, bench: &mut Bench) -> Option<Playable> {
        let search = egui::TextEdit::singleline(&mut self.search).hint_text("Search");
        let search = ui.add(search.margin(vec2(8.0, 5.0)).desired_width(f32::INFINITY));
        if search.accessible_name("Search the library").gained_focus() {
            self.refresh();
        }
        let lines = self.lines(bench);
        if lines.is_empty() {
            widgets::note(ui, "Nothing matches.");
        }
        let mut chosen = None;
        ui.spacing_mut().item_spacing = vec2(2.0, 1.0);
        let area = egui::ScrollArea::vertical()
            .id_salt("library")
            .auto_shrink(false);
        area.show_rows(ui, 24.0, lines.len(), |ui, rows| {
            for line in &lines[rows] {
                ui.horizontal(|ui| match *line {
                    Line::Heading(text) => {
                        ui.label(egui::RichText::new(text).size(12.0).color(theme::CYAN));
                    }
                    Line::Item(item) => chosen = row(ui, bench, item).then_some(item).or(chosen),
                });
            }
        });
        // The user's own file may have changed since it was listed.
        let item = chosen?;
        let file = match &item.path {
            Some(path) => library::find_playable(path),
            None => item.file.clone(),
        };
        file.map_err(|error| bench.notices.error(error)).ok()
    }

    /// What the search finds: the favourites, and then each family.
    fn lines(&self, bench: &Bench) -> Vec<Line<'_>> {
        let (search, favourites) = (self.search.to_lowercase(), &bench.memory.known().favourites);
        let can_open = |item: &&Item| !item.is_setlist() || bench.live.device().is_some();
        let found = self.items.iter().filter(can_open);
        let (liked, others): (Vec<_>, Vec<_>) = found
            .filter(|item| item.matches(&search))
            .partition(|item| favourites.contains(&item.name));
        let families = others.chunk_by(|a, b| a.family == b.family);
        let families = families.map(|family| (family[0].family, family));
        let mut lines = Vec::new();
        for (heading, items) in [("favourites", &liked[..])].into_iter().chain(families) {
            lines.extend((!items.is_empty()).then_some(Line::Heading(heading)));
            lines.extend(items.iter().map(|item| Line::Item(item)));
        }
        lines
    }
}

enum Line<'a> {
    Heading(&'static str),
    Item(&'a Item),
}

/// The user's own come first.
fn by_family() -> Vec<Item> {
    let setlists = library::setlists().into_iter();
    let mut items = Vec::from_iter(setlists.map(|entry| Item::new(entry, Playable::Setlist)));
    let instruments = library::list().into_iter();
    items.extend(instruments.map(|entry| Item::new(entry, Playable::Instrument)));
    items.sort_by_key(|item| (item.path.is_none(), item.family));
    items
}

/// Returns whether its name was clicked.
fn row(ui: &mut Ui, bench: &mut Bench, item: &Item) -> bool {
    first_button(ui, bench, item);
    // In a narrow panel the name matters more.
    let has_room = ui.available_width() >= 174.0 || item.file.is_err();
    let detail = item.kinds.first().filter(|_| has_room).unwrap_or(&"");
    let (room, is_open) = (vec2(ui.available_width() - 24.0, 24.0), item.is_open(bench));
    let row = |ui: &mut Ui| widgets::row(ui, Color32::TRANSPARENT, &item.name, detail, is_open);
    let row = ui.allocate_ui(room, row).inner;
    if bench.live.device().is_some() {
        let is_liked = bench.memory.known().favourites.contains(&item.name);
        let label = format!("Favourite {}", item.name);
        let star = widgets::icon_button(ui, Icon::STAR, &label, 22.0, is_liked);
        if star.on_hover_text("Keep it at the top").clicked() {
            bench.memory.set_favourite(&item.name, !is_liked);
        }
    }
    row.on_hover_text(format!("{}\nClick to open.", item.about).trim())
        .clicked()
}

/// It auditions an instrument or, in a setlist, adds it to the preset.
fn first_button(ui: &mut Ui, bench: &mut Bench, item: &Item) {
    let is_heard = bench.audition.as_ref() == Some(&item.name);
    let mut button = |icon, verb: &str, tip: &str| {
        let label = format!("{verb} {}", item.name);
        let button = widgets::icon_button(ui, icon, &label, 24.0, is_heard);
        button.on_hover_text(tip).clicked()
    };
    let Ok(Playable::Instrument(file)) = &item.file else {
        return ui.add_space(26.0);
    };
    let icon = if is_heard { Icon::STOP } else { Icon::PLAY };
    if bench.setlist.is_some() {
        if button(Icon::ADD, "Add", "Add it to the preset") {
            bench.add_patch(&item.name);
        }
    } else if button(
        icon,
        "Audition",
        "Hear it, and keep your own instrument open",
    ) {
        match is_heard {
            true => bench.end_audition(),
            false => bench.start_audition(&item.name, Document::new(file.clone())),
        }
    }
}
