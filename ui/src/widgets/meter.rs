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
