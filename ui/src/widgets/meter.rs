//! Bars that show a value.

use egui::{Color32, Response, Sense, Ui, Vec2, WidgetInfo, accesskit::Role};

use crate::theme;

/// A bar that is filled to a share from 0 to 1.
pub(crate) fn bar(ui: &mut Ui, label: &str, share: f32, size: Vec2, colour: Color32) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: Some(share.into()),
        ..WidgetInfo::labeled(Role::ProgressIndicator, true, label)
    });
    ui.painter().rect_filled(rect, 2, theme::RAISED);
    if share > 0.0 {
        let filled = rect.with_max_x(rect.left() + rect.width() * share.min(1.0));
        ui.painter().rect_filled(filled, 2, colour);
    }
    response
}

/// A bar for a signal's peak, from -60 dB to full scale.
pub(crate) fn level(ui: &mut Ui, label: &str, peak: f32, size: Vec2) -> Response {
    let decibels = cymatic_audio::decibels(peak.max(1e-3));
    let colour = match decibels {
        -1.5.. => theme::RED,
        -6.0.. => theme::AMBER,
        _ => theme::GREEN,
    };
    bar(ui, label, 1.0 + decibels / 60.0, size, colour)
}

/// Seconds as minutes and seconds.
pub(crate) fn clock(seconds: f64) -> String {
    format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60)
}

/// A full-width bar for a place within a length. Returns where it is clicked, or dragged and let go.
pub(crate) fn timeline(ui: &mut Ui, label: &str, position: f64, length: f64) -> Option<f64> {
    let (_, rect) = ui.allocate_space(egui::vec2(ui.available_width().max(16.0), 24.0));
    let response = ui.interact(rect, ui.scope_id().with(label), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, position, label));
    let track = rect.shrink2(egui::vec2(6.0, 10.0));
    let pointed = (response.interact_pointer_pos())
        .map(|at| f64::from((at.x - track.left()) / track.width()).clamp(0.0, 1.0));
    let share = pointed.unwrap_or(position / length.max(1e-9)).min(1.0);
    let played = track.with_max_x(track.left() + track.width() * share as f32);
    ui.painter().rect_filled(track, 2, theme::HOVERED);
    ui.painter().rect_filled(played, 2, theme::AMBER);
    (ui.painter()).circle_filled(played.right_center(), 5.0, theme::AMBER);
    let is_let_go = response.clicked() || response.drag_stopped();
    pointed.filter(|_| is_let_go).map(|share| share * length)
}
