//! What a performer reads from across the stage: the list, this preset, the next, and the volume.

use egui::{Align, Button, Color32, Label, Layout, RichText, Ui, vec2};

use super::title;
use crate::luthiery::bench::Bench;
use crate::luthiery::panels::levels;
use crate::{theme, widgets};

/// The presets from which something is left out.
pub(super) fn faulty(bench: &Bench) -> Vec<usize> {
    let problems = bench.live.gig().into_iter().flat_map(|gig| gig.problems());
    problems.map(|(preset, _)| preset).collect()
}

/// A line of type whose size is a share of the screen's height.
fn large(ui: &Ui, text: String, share: f32, colour: Color32) -> RichText {
    let size = (ui.ctx().viewport_rect().height() * share).round();
    RichText::new(text).size(size).color(colour)
}

pub(in crate::luthiery) fn list(ui: &mut Ui, bench: &mut Bench) {
    let (on, faulty) = (bench.preset().map(|(index, _)| index), faulty(bench));
    let mut chosen = None;
    // From afar, a row under the pointer must not pass for the one that is on.
    ui.visuals_mut().widgets.hovered.weak_bg_fill = theme::PANEL;
    let area = egui::ScrollArea::vertical().id_salt("running order");
    area.auto_shrink(false).show(ui, |ui| {
        ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
            for (index, preset) in bench.presets().iter().enumerate() {
                let is_on = on == Some(index);
                let colour = match index {
                    _ if faulty.contains(&index) => theme::RED,
                    _ if is_on => theme::AMBER,
                    _ if Some(index) < on => theme::DIM,
                    _ => theme::TEXT,
                };
                let text = format!("{}  {}", index + 1, title(index, preset));
                let row = Button::selectable(is_on, large(ui, text, 0.04, colour));
                let row = ui.add(row.truncate());
                if is_on {
                    widgets::keep_in_view(ui, &row, index);
                }
                chosen = chosen.or(row.clicked().then_some(index));
            }
        });
    });
    if let Some(index) = chosen {
        bench.select_preset(index);
    }
}

pub(in crate::luthiery) fn heading(ui: &mut Ui, bench: &Bench) {
    let Some((index, preset)) = bench.preset() else {
        return;
    };
    ui.add(Label::new(large(ui, title(index, preset), 0.11, theme::AMBER)).truncate());
    let next = match bench.presets().get(index + 1) {
        _ if bench.live.is_building() => "Loading…".into(),
        Some(next) => format!("Next: {}", title(index + 1, next)),
        None => "End of the list".into(),
    };
    let volume = match levels::heard_volume(bench) {
        Some(decibels) => large(ui, format!("Volume {decibels:.0} dB"), 0.05, theme::CYAN),
        None => large(ui, "Silent".into(), 0.05, theme::RED),
    };
    let next = Label::new(large(ui, next, 0.06, theme::TEXT)).truncate();
    let height = ui.ctx().viewport_rect().height() * 0.075;
    let room = vec2(ui.available_width(), height);
    ui.allocate_ui_with_layout(room, Layout::right_to_left(Align::Center), |ui| {
        ui.label(volume);
        ui.add_space(24.0);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(next));
    });
}
