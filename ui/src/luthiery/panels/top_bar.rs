//! The menus, the instrument's name and the transport.

use egui::{Align, Layout, RichText, Ui};

use crate::luthiery::bench::Bench;
use crate::luthiery::command::Command;
use crate::theme;
use crate::widgets::{self, Icon};

/// `recorded` is the length in seconds of a recording that is under way.
pub(in crate::luthiery) fn show(
    ui: &mut Ui,
    bench: &mut Bench,
    is_unsaved: bool,
    recorded: Option<f64>,
    commands: &mut Vec<Command>,
) {
    use Command::*;
    ui.horizontal_centered(|ui| {
        widgets::wordmark(ui);
        ui.add_space(14.0);
        let menus: [(_, &[Command]); 3] = [
            ("File", &[New, Open, Save, SaveAs, Record, Quit]),
            ("Edit", &[Undo, Redo, Duplicate, Delete, SelectAll]),
            ("View", &[FrameAll, Shallower, Deeper, Perform, Help]),
        ];
        ui.scope(|ui| {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = theme::PANEL;
            for (title, items) in menus {
                ui.menu_button(title, |ui| {
                    let items = items.iter().filter(|item| item.suits(bench));
                    items.for_each(|item| item.menu_item(ui, commands))
                });
            }
        });
        ui.add_enabled_ui(bench.live.session().can_undo(), |ui| {
            Undo.icon(ui, Icon::UNDO, false, commands)
        });
        ui.add_enabled_ui(bench.live.session().can_redo(), |ui| {
            Redo.icon(ui, Icon::REDO, false, commands)
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui
                .add(egui::Button::new("Perform").selected(true))
                .on_hover_text(Perform.tip())
                .clicked()
            {
                commands.push(Perform);
            }
            ui.add_space(8.0);
            super::levels::volume(ui, bench);
            if Record.suits(bench) {
                Mute.icon(ui, Icon::MUTE, bench.is_muted, commands);
                Record.icon(ui, Icon::RECORD, recorded.is_some(), commands);
            }
            Stop.icon(ui, Icon::STOP, false, commands);
            Phrase.icon(ui, Icon::PLAY, false, commands);
            ui.add_space(8.0);
            status(ui, bench, recorded);
            ui.centered_and_justified(|ui| {
                let mark = if is_unsaved { "  ·  edited" } else { "" };
                let title = RichText::new(bench.document().title() + mark).size(15.0);
                ui.add(egui::Label::new(title).truncate());
            });
        });
    });
}

/// Says if the sound is being recorded, or cannot be heard.
pub(super) fn status(ui: &mut Ui, bench: &Bench, recorded: Option<f64>) {
    ui.spacing_mut().item_spacing.x = 14.0;
    if let Some(seconds) = recorded.map(|seconds| seconds as u64) {
        ui.colored_label(
            theme::RED,
            format!("Rec {}:{:02}", seconds / 60, seconds % 60),
        );
    }
    if (bench.live.device()).is_some_and(|live| live.stream().connected().is_none()) {
        ui.colored_label(theme::AMBER, "No sound card")
            .on_hover_text("The instrument runs unheard until one appears. See Devices.");
    }
    if bench.is_muted {
        ui.colored_label(theme::AMBER, "Muted");
    }
}
