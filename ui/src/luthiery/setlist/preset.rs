//! Everything about the preset that is on.

use std::path::Path;

use cymatic_instruments::setlist::Preset;
use egui::{Align, Layout, Ui};

use super::editing::shift;
use super::patch;
use crate::luthiery::bench::Bench;
use crate::luthiery::command::Command;
use crate::luthiery::panels::mappings::Learning;
use crate::luthiery::panels::parameters;
use crate::theme;
use crate::widgets::{self, Icon};

/// What is done to a layer or an effect as a whole.
#[derive(Clone, Copy)]
enum Act {
    Shift(isize),
    Remove,
}

/// `library` names the instruments that a layer or an effect can be changed to.
pub(in crate::luthiery) fn show(
    ui: &mut Ui,
    bench: &mut Bench,
    learning: &mut Learning,
    library: &[&str],
    commands: &mut Vec<Command>,
) {
    let Some((index, before)) = bench.preset().map(|(index, it)| (index, it.clone())) else {
        return;
    };
    let mut preset = before.clone();
    // What is half typed or dragged when a pedal steps on must not land in the next preset.
    widgets::steady(ui, &format!("preset {index}"), |ui| {
        if let Some(name) = widgets::field(ui, "Name", &preset.name) {
            preset.name = name;
        }
        tuning(ui, &mut preset, commands);
        widgets::steady(ui, "patches", |ui| patches(ui, bench, &mut preset, library));
    });
    if preset != before {
        bench.change_preset(|old| *old = preset);
    }
    widgets::steady(ui, "setlist", |ui| {
        widgets::note(ui, "In the library, + adds a layer or an effect.");
        Command::AddInstrument.menu_item(ui, commands);
        if !bench.face().macros.is_empty() {
            widgets::section(ui, "Knobs, to play");
            ui.horizontal_wrapped(|ui| parameters::macro_knobs(ui, bench, learning, 44.0));
        }
        whole(ui, bench, index);
    });
}

fn tuning(ui: &mut Ui, preset: &mut Preset, commands: &mut Vec<Command>) {
    let stem = |name: &String| Some(Path::new(name).file_stem()?.to_string_lossy().into_owned());
    let names = Vec::from_iter(preset.tuning.iter().chain(&preset.keymap).filter_map(stem));
    widgets::labelled(ui, "Tuning", |ui| {
        if !names.is_empty()
            && widgets::icon_button(ui, Icon::CLOSE, "Remove tuning", 24.0, false).clicked()
        {
            (preset.tuning, preset.keymap) = (None, None);
        }
        let text = match names.is_empty() {
            true => "Choose…".into(),
            false => names.join(", "),
        };
        let choose = ui.add(egui::Button::new(text).truncate());
        commands.extend(choose.clicked().then_some(Command::OpenTuning));
    });
}

fn patches(ui: &mut Ui, bench: &mut Bench, preset: &mut Preset, library: &[&str]) {
    let (layers, has_programs) = (preset.layers.len(), preset.follows_programs());
    let mut asked = None;
    for place in 0..preset.patches().count() {
        if place == 0 || place == layers {
            widgets::section(ui, if place < layers { "Layers" } else { "Effects" });
        }
        let card = |ui: &mut Ui| {
            if !summary(ui, bench, preset, place) {
                return;
            }
            let patch = match place.checked_sub(layers) {
                Some(effect) => &mut preset.effects[effect],
                None => {
                    patch::layer(ui, bench, &mut preset.layers[place], has_programs);
                    &mut preset.layers[place].patch
                }
            };
            patch::show(ui, bench, patch, library);
            asked = buttons(ui).map(|act| (place, act));
        };
        widgets::steady(ui, &place.to_string(), |ui| theme::card().show(ui, card));
    }
    if let Some(((place, act), open)) = asked.zip(bench.setlist.as_mut()) {
        open.patch = match place.checked_sub(layers) {
            Some(effect) => act.on(&mut preset.effects, effect).map(|it| it + layers),
            None => act.on(&mut preset.layers, place),
        };
    }
}

/// A card's first row. Returns whether the rest is shown.
fn summary(ui: &mut Ui, bench: &mut Bench, preset: &Preset, place: usize) -> bool {
    let (Some(open), Some(patch)) = (&mut bench.setlist, preset.patches().nth(place)) else {
        return false;
    };
    let (layer, is_open) = (preset.layers.get(place), open.patch == Some(place));
    let colour = match (open.file(&patch.instrument), layer) {
        (None, _) => theme::RED,
        (_, Some(_)) => theme::GREEN,
        (_, None) => theme::VIOLET,
    };
    let name = Path::new(&patch.instrument).file_name().unwrap_or_default();
    let detail = layer.map(patch::describe).unwrap_or_default();
    if widgets::row(ui, colour, &name.to_string_lossy(), &detail, is_open).clicked() {
        open.patch = (!is_open).then_some(place);
    }
    is_open
}

fn buttons(ui: &mut Ui) -> Option<Act> {
    let acts = [
        (Icon::BIN, "Remove from the preset", Act::Remove),
        (Icon::DOWN, "Move down", Act::Shift(1)),
        (Icon::UP, "Move up", Act::Shift(-1)),
    ];
    let mut asked = None;
    let room = egui::vec2(ui.available_width(), 24.0);
    ui.allocate_ui_with_layout(room, Layout::right_to_left(Align::Center), |ui| {
        for (icon, label, act) in acts {
            let button = widgets::icon_button(ui, icon, label, 24.0, false);
            asked = asked.or(button.on_hover_text(label).clicked().then_some(act));
        }
    });
    asked
}

impl Act {
    /// Returns where the item is afterwards.
    fn on<T>(self, items: &mut Vec<T>, index: usize) -> Option<usize> {
        let Self::Shift(places) = self else {
            items.remove(index);
            return None;
        };
        let to = index.saturating_add_signed(places).min(items.len() - 1);
        shift(items, index, to);
        Some(to)
    }
}

/// What is left out of a preset, and the setlist's own words.
fn whole(ui: &mut Ui, bench: &mut Bench, preset: usize) {
    let Some(gig) = bench.live.gig() else { return };
    for (_, problem) in gig.problems().iter().filter(|(own, _)| *own == preset) {
        ui.colored_label(theme::RED, problem.cause());
    }
    let setlist = gig.file().setlist();
    let (name, about) = widgets::steady(ui, "words", |ui| {
        widgets::section(ui, "Setlist");
        let name = widgets::field(ui, "Title", &setlist.name);
        (name, widgets::field(ui, "About", &setlist.about))
    });
    if let Some(name) = name {
        bench.change_setlist(|setlist| setlist.name = name);
    }
    if let Some(about) = about {
        bench.change_setlist(|setlist| setlist.about = about);
    }
}
