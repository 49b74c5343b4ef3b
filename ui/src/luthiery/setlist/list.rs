//! The list of presets, where they are chosen, added and put in order.

use cymatic_instruments::setlist::Preset;
use egui::{Sense, Ui};

use crate::luthiery::bench::Bench;
use crate::luthiery::command::Command;
use crate::theme;
use crate::widgets::{self, Icon};

const ROW: f32 = 24.0;

pub(in crate::luthiery) fn show(ui: &mut Ui, bench: &mut Bench, commands: &mut Vec<Command>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let add = widgets::icon_button(ui, Icon::ADD, "Add a preset", 30.0, false);
        if add.on_hover_text("Add a preset").clicked() {
            bench.add_preset(Preset::new(""));
        }
        Command::Duplicate.icon(ui, Icon::COPY, false, commands);
        Command::Earlier.icon(ui, Icon::UP, false, commands);
        Command::Later.icon(ui, Icon::DOWN, false, commands);
        Command::Delete.icon(ui, Icon::BIN, false, commands);
    });
    let area = egui::ScrollArea::vertical().id_salt("presets");
    area.auto_shrink(false).show(ui, |ui| rows(ui, bench));
}

fn rows(ui: &mut Ui, bench: &mut Bench) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let (top, faulty) = (ui.cursor().top(), super::billboard::faulty(bench));
    let on = bench.preset().map(|(index, _)| index);
    let (mut chosen, mut moved) = (None, None);
    for (index, preset) in bench.presets().iter().enumerate() {
        let dot = match faulty.contains(&index) {
            true => theme::RED,
            false => theme::GREEN,
        };
        let (name, number) = (super::title(index, preset), (index + 1).to_string());
        let row = widgets::row(ui, dot, &name, &number, on == Some(index));
        let row = row.interact(Sense::drag());
        if on == Some(index) {
            widgets::keep_in_view(ui, &row, index);
        }
        if row.clicked() {
            chosen = Some(index);
        } else if let Some(at) = row.interact_pointer_pos()
            && (row.dragged() || row.drag_stopped())
        {
            let to = (((at.y - top) / ROW).max(0.0) as usize).min(bench.presets().len() - 1);
            let gap = top + ROW * (to + usize::from(to > index)) as f32;
            (ui.painter()).hline(row.rect.x_range(), gap, (2.0, theme::AMBER));
            moved = row.drag_stopped().then_some((index, to));
        }
    }
    if let Some(index) = chosen {
        bench.select_preset(index);
    }
    if let Some((from, to)) = moved {
        bench.move_preset(from, to);
    }
}
