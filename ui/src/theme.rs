//! Colours, type and spacing: a dark ground, on which only what sounds is lit.

use egui::{Color32, FontId, Frame, Margin, Stroke, TextStyle, vec2};

/// Behind the 3D view, and inside meters and fields.
pub(crate) const BACKDROP: Color32 = Color32::from_rgb(7, 9, 15);
/// Panels.
pub(crate) const PANEL: Color32 = Color32::from_rgb(15, 18, 27);
/// Buttons and cards.
pub(crate) const RAISED: Color32 = Color32::from_rgb(27, 32, 46);
/// What the pointer is over.
pub(crate) const HOVERED: Color32 = Color32::from_rgb(40, 47, 66);
/// Borders and rules.
pub(crate) const RULE: Color32 = Color32::from_rgb(36, 42, 59);
/// Text.
pub(crate) const TEXT: Color32 = Color32::from_rgb(228, 233, 244);
/// Text of less weight.
pub(crate) const DIM: Color32 = Color32::from_rgb(146, 156, 181);
/// What is chosen or on, and upward displacement.
pub(crate) const AMBER: Color32 = Color32::from_rgb(255, 176, 66);
/// Signals, and downward displacement.
pub(crate) const CYAN: Color32 = Color32::from_rgb(64, 208, 240);
/// Exciters, and all being well.
pub(crate) const GREEN: Color32 = Color32::from_rgb(74, 235, 140);
/// Mics.
pub(crate) const BLUE: Color32 = Color32::from_rgb(84, 142, 255);
/// Joins.
pub(crate) const VIOLET: Color32 = Color32::from_rgb(214, 128, 255);
/// Locks, errors and recording.
pub(crate) const RED: Color32 = Color32::from_rgb(255, 92, 98);
/// What the player holds.
pub(crate) const PINK: Color32 = Color32::from_rgb(255, 140, 200);

/// The frame of a side, top or bottom panel.
pub(crate) fn panel() -> Frame {
    Frame::NONE
        .fill(PANEL)
        .inner_margin(Margin::symmetric(12, 10))
}

/// The frame of a group within a panel, or of something that floats over the view.
pub(crate) fn card() -> Frame {
    Frame::NONE
        .fill(PANEL)
        .stroke(Stroke::new(1.0, RULE))
        .corner_radius(8)
        .inner_margin(8)
}

/// Gives a context this look.
pub fn install(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, FontId::proportional(11.5)),
            (TextStyle::Body, FontId::proportional(13.5)),
            (TextStyle::Button, FontId::proportional(13.5)),
            (TextStyle::Heading, FontId::proportional(19.0)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ]
        .into();
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(9.0, 4.0);
        style.spacing.interact_size = vec2(36.0, 24.0);
        style.spacing.window_margin = Margin::same(16);
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 320.0;
        style.spacing.combo_height = 360.0;

        let visuals = &mut style.visuals;
        *visuals = egui::Visuals::dark();
        (visuals.panel_fill, visuals.window_fill) = (PANEL, PANEL);
        (visuals.extreme_bg_color, visuals.faint_bg_color) = (BACKDROP, RAISED);
        (visuals.warn_fg_color, visuals.error_fg_color) = (AMBER, RED);
        visuals.weak_text_color = Some(DIM);
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.window_corner_radius = 10.into();
        visuals.selection.bg_fill = RAISED.lerp_to_gamma(AMBER, 0.18);
        visuals.selection.stroke = Stroke::new(1.0, AMBER);
        let widgets = &mut visuals.widgets;
        for (widget, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, HOVERED),
            (&mut widgets.active, HOVERED),
            (&mut widgets.open, HOVERED),
        ] {
            (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
            widget.bg_stroke = Stroke::NONE;
            widget.fg_stroke = Stroke::new(1.2, TEXT);
            widget.corner_radius = 5.into();
            widget.expansion = 0.0;
        }
        // Only check boxes use this fill.
        widgets.inactive.bg_fill = HOVERED;
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, RULE);
    });
}
