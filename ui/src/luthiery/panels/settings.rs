//! The settings of parts that are not plain numbers.

use std::ops::RangeInclusive;

use cymatic_lattice::{
    Exciter, ExciterKind, HeldTool, Instrument, Keyboard, KeyboardMode, Macro, MacroTarget,
    Mapping, Mic, Place, Route, ToolKind, Waveform, pitch,
};
use egui::Ui;

use super::parameters;
use crate::luthiery::bench::Bench;
use crate::luthiery::tools::SENSES;
use crate::widgets::{self, Icon, Scale};

/// A slider for a whole number. A typed one may pass the range's end.
pub(super) fn count(ui: &mut Ui, label: &str, value: &mut usize, range: RangeInclusive<usize>) {
    let mut number = *value as f64;
    let scale = Scale::linear(*range.start() as f64, *range.end() as f64, "");
    if widgets::slider(ui, label, &mut number, scale).changed() {
        *value = (number.round() as usize).max(*range.start());
    }
}

pub(super) fn held(ui: &mut Ui, held: &mut HeldTool) {
    let mut kind = held.kind();
    if widgets::menu(ui, "Kind", &mut kind, ToolKind::WORDS) && kind != held.kind() {
        *held = HeldTool::new(&held.name, kind, held.points.clone());
    }
    widgets::note(ui, "Drag it with Play, or move it with a stick.");
    if held.points.len() > 1 {
        widgets::section(ui, "Crosses");
        let mut number = 0;
        held.points.retain(|point| {
            number += 1;
            let row = |ui: &mut Ui| {
                let remove = widgets::icon_button(
                    ui,
                    Icon::BIN,
                    &format!("Remove point {number}"),
                    20.0,
                    false,
                );
                ui.label(&point.on);
                remove.clicked()
            };
            !ui.horizontal(row).inner
        });
    }
}

pub(super) fn exciter(ui: &mut Ui, exciter: &mut Exciter, instrument: &Instrument) {
    let keep = |kind: &ExciterKind| match kind.word() == exciter.kind.word() {
        true => (kind.word(), exciter.kind.clone()),
        false => (kind.word(), kind.clone()),
    };
    let kinds = Vec::from_iter(ExciterKind::DEFAULTS.iter().map(keep));
    widgets::menu(ui, "Kind", &mut exciter.kind, &kinds);
    widgets::note(ui, exciter.kind.about());
    match &mut exciter.kind {
        ExciterKind::Wave { shape, .. } => {
            use Waveform::{File, Sawtooth, Sine, Square, Triangle};
            let shapes = [
                ("Sine", Sine),
                ("Square", Square),
                ("Triangle", Triangle),
                ("Saw", Sawtooth),
            ];
            widgets::choice(ui, shape, &shapes);
            let file = if let File(file) = shape { file } else { "" };
            if let Some(file) = widgets::field(ui, "Table file", file) {
                *shape = if file.is_empty() { Sine } else { File(file) };
            }
        }
        ExciterKind::Audio { channel, file, .. } => {
            widgets::menu(ui, "Input", channel, &channels("All, mixed", *channel));
            if let Some(new) = widgets::field(ui, "Sound file", file.as_deref().unwrap_or("")) {
                *file = Some(new).filter(|file| !file.is_empty());
            }
        }
        _ => {}
    }
    if (instrument.keyboard.as_ref()).is_some_and(|keyboard| keyboard.mode == KeyboardMode::Keys) {
        let keys = (0..128).map(|key| (pitch::name(key), Some(key)));
        let keys = Vec::from_iter([("None".into(), None)].into_iter().chain(keys));
        widgets::menu(ui, "Key", &mut exciter.key, &keys);
    }
}

/// An end that passes the other takes it along.
pub(super) fn key_range(ui: &mut Ui, keyboard: &mut Keyboard) {
    let keys = Vec::from_iter((0..128).map(|key| (pitch::name(key), key)));
    if widgets::menu(ui, "Lowest", &mut keyboard.lowest, &keys) {
        keyboard.highest = keyboard.highest.max(keyboard.lowest);
    }
    if widgets::menu(ui, "Highest", &mut keyboard.highest, &keys) {
        keyboard.lowest = keyboard.lowest.min(keyboard.highest);
    }
}

pub(super) fn mic(ui: &mut Ui, mic: &mut Mic) {
    for row in SENSES.chunks(2) {
        widgets::choice(ui, &mut mic.senses, row);
    }
    let mut channel = match mic.route {
        Route::Channel(channel) => Some(channel),
        _ => None,
    };
    let options = channels("Panned in stereo", channel);
    if widgets::menu(ui, "Output", &mut channel, &options) {
        mic.route = channel.map_or(Route::Pan(0.0), Route::Channel);
    }
}

fn channels(none: &str, chosen: Option<usize>) -> Vec<(String, Option<usize>)> {
    let numbered = (1..=chosen.unwrap_or(0).max(16)).map(|n| (format!("Channel {n}"), Some(n)));
    [(none.into(), None)].into_iter().chain(numbered).collect()
}

/// What a macro moves.
pub(super) fn targets(ui: &mut Ui, part: &mut Macro, bench: &Bench) {
    let mut known = parameters::live(bench.instrument());
    known.retain(|known| !matches!(known.place, Place::Macro(_)));
    if let Some(new) = widgets::paragraph(ui, "About", &part.about, false) {
        part.about = new;
    }
    widgets::section(ui, "Moves");
    part.targets.retain_mut(|target| {
        let found = known
            .iter()
            .find(|known| known.address.eq_ignore_ascii_case(&target.parameter));
        let rows = ui.push_id(target.parameter.clone(), |ui| {
            let title = ui.horizontal(|ui| {
                let remove = widgets::icon_button(ui, Icon::CLOSE, "Remove target", 22.0, false);
                ui.label(&target.parameter);
                !remove.clicked()
            });
            if let Some(found) = found {
                parameters::declared(ui, "At 0", found.declaration, &mut target.min);
                parameters::declared(ui, "At 1", found.declaration, &mut target.max);
            }
            title.inner
        });
        rows.inner
    });
    known.retain(|known| {
        part.targets
            .iter()
            .all(|target| target.parameter != known.address)
    });
    let options = known
        .iter()
        .map(|known| (known.address.as_str(), Some(known)));
    let options = Vec::from_iter([("Choose a parameter", None)].into_iter().chain(options));
    let mut added = None;
    widgets::menu(ui, "Add", &mut added, &options);
    if let Some(added) = added {
        let [min, max] = Mapping::around("", added)
            .range
            .unwrap_or(added.declaration.usual);
        let parameter = added.address.clone();
        part.targets.push(MacroTarget {
            parameter,
            min,
            max,
        });
    }
}
