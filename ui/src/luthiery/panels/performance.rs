//! The strip under the view while performing: its macros and its keys.

use egui::{Align, Layout, RichText, Ui, vec2};

use super::mappings::Learning;
use super::{parameters, top_bar};
use crate::filing::Work;
use crate::luthiery::bench::Bench;
use crate::luthiery::command::Command;
use crate::luthiery::piano::Piano;
use crate::widgets::{self, Icon};

const SIDE: f32 = 250.0;

pub(in crate::luthiery) fn show(
    ui: &mut Ui,
    bench: &mut Bench,
    piano: &mut Piano,
    learning: &mut Learning,
    recorded: Option<f64>,
    commands: &mut Vec<Command>,
) {
    ui.horizontal_centered(|ui| {
        let height = ui.available_height();
        ui.allocate_ui_with_layout(vec2(SIDE, height), Layout::top_down(Align::Min), |ui| {
            ui.set_width(SIDE);
            ui.add(egui::Label::new(RichText::new(bench.title()).size(28.0)).truncate());
            let peaks = bench.live.meter().read().peaks;
            widgets::level(ui, "Left level", peaks[0], vec2(200.0, 5.0));
            widgets::level(ui, "Right level", peaks[1], vec2(200.0, 5.0));
            ui.horizontal(|ui| {
                Command::Perform.icon(ui, Icon::CLOSE, false, commands);
                if bench.setlist.is_none() {
                    Command::Phrase.icon(ui, Icon::PLAY, false, commands);
                }
                Command::Stop.icon(ui, Icon::STOP, false, commands);
                if Command::Record.suits(bench) {
                    Command::Record.icon(ui, Icon::RECORD, recorded.is_some(), commands);
                    Command::Mute.icon(ui, Icon::MUTE, bench.is_muted, commands);
                }
            });
            ui.horizontal(|ui| top_bar::status(ui, bench, recorded));
        });
        let (room, count) = (
            ui.available_width() - SIDE - 30.0,
            bench.face().macros.len() as f32,
        );
        let size = (room / count.max(1.0) - 30.0).clamp(24.0, height - 24.0);
        let spare = (room - count * (size + 30.0)).max(0.0) / 2.0;
        ui.add_space(spare);
        let area = egui::ScrollArea::horizontal().max_width(room.max(0.0));
        area.show(ui, |ui| parameters::macro_knobs(ui, bench, learning, size));
        ui.add_space(spare);
        ui.vertical(|ui| {
            piano.show(ui, bench, vec2(ui.available_width().max(0.0), 84.0));
            super::levels::volume(ui, bench, learning);
        });
    });
}
