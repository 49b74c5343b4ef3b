//! The menus, the instrument's name and the transport.

use egui::{Align, Layout, RichText, Ui};

use super::mappings::Learning;
use crate::filing::Work;
use crate::luthiery::bench::Bench;
use crate::luthiery::command::Command;
use crate::theme;
use crate::widgets::{self, Icon};

/// `recorded` is the length in seconds of a recording that is under way.
pub(in crate::luthiery) fn show(
    ui: &mut Ui,
    bench: &mut Bench,
    learning: &mut Learning,
    is_unsaved: bool,
    recorded: Option<f64>,
    commands: &mut Vec<Command>,
) {
    use Command::*;
    ui.horizontal_centered(|ui| {
        widgets::wordmark(ui);
        ui.add_space(14.0);
        ui.scope(|ui| menus(ui, bench, commands));
        let [can_undo, can_redo] = bench.can_travel();
        ui.add_enabled_ui(can_undo, |ui| Undo.icon(ui, Icon::UNDO, false, commands));
        ui.add_enabled_ui(can_redo, |ui| Redo.icon(ui, Icon::REDO, false, commands));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui
                .add(egui::Button::new("Perform").selected(true))
                .on_hover_text(Perform.tip())
                .clicked()
            {
                commands.push(Perform);
            }
            ui.add_space(8.0);
            super::levels::volume(ui, bench, learning);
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
                let title = RichText::new(bench.title() + mark).size(15.0);
                ui.add(egui::Label::new(title).truncate());
            });
        });
    });
}

fn menus(ui: &mut Ui, bench: &Bench, commands: &mut Vec<Command>) {
    use Command::*;
    let menus: [(_, &[&[Command]]); 3] = [
        (
            "File",
            &[
                &[New, NewSetlist, Open, OpenRecent(0), Save, SaveAs],
                &[OpenScore, OpenSound, OpenTuning, EqualTuning],
                &[Record, Stage, Quit],
            ],
        ),
        (
            "Edit",
            &[&[
                Undo,
                Redo,
                Duplicate,
                Delete,
                SelectAll,
                FitRecording,
                OpenPicture,
                Vary,
                AddInstrument,
                Earlier,
                Later,
            ]],
        ),
        (
            "View",
            &[&[
                FrameAll,
                Shallower,
                Deeper,
                NextPreset,
                PreviousPreset,
                Perform,
                Help,
            ]],
        ),
    ];
    ui.visuals_mut().widgets.inactive.weak_bg_fill = theme::PANEL;
    for (title, groups) in menus {
        ui.menu_button(title, |ui| {
            for (index, group) in groups.iter().enumerate() {
                if index > 0 {
                    ui.separator();
                }
                for item in group.iter().filter(|item| item.suits(bench)) {
                    match item {
                        OpenRecent(_) => recent(ui, &bench.memory.known().recent, commands),
                        _ => item.menu_item(ui, commands),
                    }
                }
            }
        });
    }
}

fn recent(ui: &mut Ui, paths: &[String], commands: &mut Vec<Command>) {
    ui.add_enabled_ui(!paths.is_empty(), |ui| {
        ui.menu_button("Recent", |ui| {
            for (index, path) in paths.iter().map(std::path::Path::new).enumerate() {
                let [name, folder] = [Some(path), path.parent()]
                    .map(|path| path.and_then(|it| it.file_name()).unwrap_or_default());
                let item = egui::Button::new(name.to_string_lossy());
                let item = ui.add(item.shortcut_text(folder.to_string_lossy()));
                if item.on_hover_text(path.to_string_lossy()).clicked() {
                    commands.push(Command::OpenRecent(index));
                }
            }
        });
    });
}

/// Says if the sound is being recorded, cannot be heard, or has a tuning.
pub(super) fn status(ui: &mut Ui, bench: &Bench, recorded: Option<f64>) {
    ui.spacing_mut().item_spacing.x = 14.0;
    if let Some(seconds) = recorded {
        ui.colored_label(theme::RED, format!("Rec {}", widgets::clock(seconds)));
    }
    if let Some(name) = bench.scale.name() {
        let short = String::from_iter(name.chars().take(14));
        let tip = format!("The keys are tuned to {name}. The File menu changes it.");
        ui.colored_label(theme::CYAN, short).on_hover_text(tip);
    }
    if (bench.live.device()).is_some_and(|live| live.stream().connected().is_none()) {
        ui.colored_label(theme::AMBER, "No sound card")
            .on_hover_text("The instrument runs unheard until one appears. See Devices.");
    }
    if bench.live.gig().is_some_and(|gig| gig.is_building()) {
        ui.colored_label(theme::DIM, "Loading…");
    }
    if bench.is_muted {
        ui.colored_label(theme::AMBER, "Muted");
    }
}
