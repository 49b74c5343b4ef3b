//! The mappings that belong to the rig, and so work on every instrument and preset.

use cymatic_haptics::{MappingState, Rig};
use cymatic_instruments::setlist::controls::{MORPH, NEXT, PREVIOUS, is_step};
use cymatic_lattice::Mapping;
use egui::Ui;

use super::mappings::{remove, summary};
use crate::luthiery::bench::Bench;
use crate::{theme, widgets};

const NAMES: [(&str, &str); 4] = [
    (NEXT, "Next preset"),
    (PREVIOUS, "Previous preset"),
    (Rig::VOLUME, "Master volume"),
    (MORPH, "Morph"),
];

/// Those that need no particular instrument.
pub(super) fn targets() -> impl Iterator<Item = String> {
    Rig::targets().chain([MORPH]).map(String::from)
}

/// A target in words.
pub(super) fn name(target: &str) -> String {
    let known = NAMES.iter().find(|(address, _)| *address == target);
    known.map_or(target, |(_, name)| name).into()
}

/// Saves a control that has just been moved.
pub(super) fn add(bench: &mut Bench, control: &str, target: &str) {
    let mut mapping = match bench.face().parameter(target) {
        Some(parameter) => Mapping::around(control, &parameter),
        None => Mapping::new(control, target),
    };
    mapping.invert = is_step(target) && bench.controllers.is_pushed_back(control);
    let news = format!("{control} now plays {} on every preset.", name(target));
    match bench.controllers.add_rig_mapping(mapping) {
        Ok(()) => bench.notices.tell(news),
        Err(error) => bench.notices.error(error),
    }
}

pub(super) fn show(ui: &mut Ui, bench: &mut Bench, states: &[MappingState]) {
    let mappings = bench.controllers.rig_mappings();
    if !mappings.is_empty() {
        widgets::section(ui, "For every preset");
    }
    for (index, before) in mappings.iter().enumerate() {
        let is_it = |state: &&MappingState| state.is_rig && state.from == before.from;
        let mut mapping = before.clone();
        let card = |ui: &mut Ui| {
            summary(
                ui,
                &before.from,
                &before.to,
                states.iter().find(is_it),
                false,
            );
            let buttons = ui.horizontal(|ui| {
                ui.checkbox(&mut mapping.invert, "Invert");
                remove(ui, "Remove from the rig")
            });
            buttons.inner
        };
        let is_removed = ui.push_id(index, |ui| theme::card().show(ui, card).inner);
        let saved = match is_removed.inner {
            true => bench.controllers.remove_rig_mapping(before),
            false if mapping != *before => bench.controllers.replace_rig_mapping(before, mapping),
            false => Ok(()),
        };
        if let Err(error) = saved {
            bench.notices.error(error);
        }
    }
}
