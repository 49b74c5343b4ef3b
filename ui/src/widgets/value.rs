//! Sliders and knobs for numbers with units.

use std::f32::consts::PI;

use egui::{Align2, FontId, Rect, Response, Sense, Ui, UiBuilder, Vec2, WidgetInfo, pos2, vec2};

use super::typing;
use crate::theme;

/// How a control spreads a number over its travel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale<'a> {
    /// The values at the two ends. A typed value may lie beyond them.
    pub(crate) span: [f64; 2],
    /// Whether it moves by ratios.
    pub(crate) logarithmic: bool,
    /// May be empty.
    pub(crate) unit: &'a str,
}

impl<'a> Scale<'a> {
    /// Equal steps.
    pub(crate) const fn linear(from: f64, to: f64, unit: &'a str) -> Self {
        Self {
            span: [from, to],
            logarithmic: false,
            unit,
        }
    }

    /// Equal ratios.
    pub(crate) const fn ratios(from: f64, to: f64, unit: &'a str) -> Self {
        Self {
            logarithmic: true,
            ..Self::linear(from, to, unit)
        }
    }

    pub(super) fn share(&self, value: f64) -> f64 {
        let [from, to] = self.span;
        match self.logarithmic {
            true if value <= 0.0 => 0.0,
            true => (value / from).ln() / (to / from).ln(),
            false => (value - from) / (to - from),
        }
    }

    /// Rounded, so that a saved file stays readable.
    pub(super) fn value(&self, share: f64) -> f64 {
        let [from, to] = self.span;
        let value = match self.logarithmic {
            true => from * (to / from).powf(share),
            false => from + (to - from) * (share * 1e4).round() / 1e4,
        };
        format!("{value:.3e}").parse().unwrap_or(value)
    }
}

/// A number to about three figures, with its unit.
pub(crate) fn quantity(value: f64, unit: &str) -> String {
    let number = match value.abs() {
        0.0 => "0".into(),
        size if !(1e-3..1e6).contains(&size) => format!("{value:.2e}").replace(".00e", "e"),
        size => {
            let decimals = (2.0 - size.log10().floor()).max(1.0) as usize;
            let text = format!("{value:.decimals$}");
            text.trim_end_matches('0').trim_end_matches('.').into()
        }
    };
    format!("{number} {unit}").trim_end().into()
}

/// A full-width bar with its label and value. Drag it (finely with Shift), or click it and type.
pub(crate) fn slider(ui: &mut Ui, label: &str, value: &mut f64, scale: Scale) -> Response {
    let size = vec2(ui.available_width(), 25.0);
    let (rect, mut response) = allocate(ui, label, size);
    // Made whether or not anything is typed in it, so that later controls keep their ids.
    let mut inside = ui.new_child(UiBuilder::new().max_rect(rect));
    drag(&mut response, label, value, scale, |moved| {
        moved.x / rect.width()
    });
    let share = scale.share(*value).clamp(0.0, 1.0) as f32;
    let is_lit = response.hovered() || response.dragged() || response.has_focus();
    let (painter, font) = (ui.painter(), FontId::proportional(13.0));
    painter.rect_filled(
        rect,
        5,
        if is_lit {
            theme::HOVERED
        } else {
            theme::RAISED
        },
    );
    let track = rect.shrink2(vec2(4.0, 0.0));
    let x = |share: f32| track.left() + track.width() * share;
    let rest = if scale.span[0] == -scale.span[1] {
        0.5
    } else {
        0.0
    };
    let filled = x(share.min(rest))..=x(share.max(rest));
    painter.hline(
        filled,
        rect.bottom() - 2.0,
        (2.0, theme::AMBER.gamma_multiply(0.75)),
    );
    painter.circle_filled(pos2(x(share), rect.bottom() - 2.0), 2.2, theme::AMBER);
    let inner = rect.shrink2(vec2(8.0, 0.0)).translate(vec2(0.0, -1.0));
    painter.text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        label,
        font.clone(),
        theme::DIM,
    );

    let (id, shown) = (response.id.with("typed"), quantity(*value, scale.unit));
    if typing::draft(ui, id).is_none() {
        let at = inner.right_center();
        painter.text(at, Align2::RIGHT_CENTER, shown, font, theme::TEXT);
        if response.clicked() {
            typing::begin(ui, id);
        }
        return response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
    }
    let typed = typing::line(&mut inside, id, "", |ui, edit| {
        let place = rect.with_min_x(rect.center().x).shrink(2.0);
        let field = ui.place(place, edit.hint_text(shown));
        field.accessible_name(format!("New {label}"))
    });
    if let Some(text) = typed.filter(|text| !text.trim().is_empty()) {
        if let Some(new) = parse(&text, scale.unit) {
            *value = new;
            response.mark_changed();
        } else {
            let complaint = format!("`{text}` is not a number, so {label} stays as it was.");
            typing::complain(ui.ctx(), complaint);
        }
    }
    response
}

/// Takes room for a control that is dragged or clicked.
fn allocate(ui: &mut Ui, label: &str, size: Vec2) -> (Rect, Response) {
    let (_, rect) = ui.allocate_space(size);
    let id = ui.scope_id().with(("value", label));
    (rect, ui.interact(rect, id, Sense::click_and_drag()))
}

/// A number as people type it: with its unit or a decimal comma, or as a note for a frequency.
fn parse(text: &str, unit: &str) -> Option<f64> {
    use cymatic_lattice::pitch;
    let key = pitch::parse(text).filter(|_| unit == "Hz");
    let (text, unit) = (text.trim().to_lowercase(), unit.to_lowercase());
    let number = text.strip_suffix(&unit).unwrap_or(&text).trim();
    key.map(|key| pitch::to_hz(key.into()))
        .or_else(|| number.replace(',', ".").parse().ok())
        .filter(|value| value.is_finite())
}

/// A knob `size` points across, for a value from 0 to 1. Drag it up or to the right.
pub(crate) fn knob(ui: &mut Ui, label: &str, value: &mut f64, size: f32) -> Response {
    let whole = vec2(size + 24.0, size + 20.0);
    let (rect, mut response) = allocate(ui, label, whole);
    let scale = Scale::linear(0.0, 1.0, "");
    drag(&mut response, label, value, scale, |moved| {
        (moved.x - moved.y) / 200.0
    });
    let (centre, radius) = (rect.center_top() + vec2(0.0, size / 2.0), size / 2.0 - 4.0);
    let point = |share: f32, radius: f32| centre + Vec2::angled(PI * (0.75 + 1.5 * share)) * radius;
    let arc = |to: f32| Vec::from_iter((0..=40u8).map(|i| point(to * f32::from(i) / 40.0, radius)));
    let (painter, share) = (ui.painter(), *value as f32);
    let is_lit = response.hovered() || response.dragged() || response.has_focus();
    painter.line(arc(1.0), (size * 0.05, theme::RULE));
    painter.line(arc(share), (size * 0.13, theme::AMBER.gamma_multiply(0.12)));
    painter.line(arc(share), (size * 0.05, theme::AMBER));
    let cap = if is_lit {
        theme::HOVERED
    } else {
        theme::RAISED
    };
    painter.circle(centre, radius * 0.74, cap, (1.0, theme::HOVERED));
    let pointer = [0.35, 0.68].map(|out| point(share, radius * out));
    painter.line_segment(pointer, (2.0, theme::TEXT));
    let font = FontId::proportional((size * 0.18).max(12.0));
    painter.text(
        rect.center_bottom(),
        Align2::CENTER_BOTTOM,
        label,
        font,
        theme::TEXT,
    );
    response
}

/// Moves a value from where a drag began, so that taking hold of a control never makes it jump.
fn drag(
    response: &mut Response,
    label: &str,
    value: &mut f64,
    scale: Scale,
    travel: impl Fn(Vec2) -> f32,
) {
    let (context, id) = (response.ctx.clone(), response.id);
    let held = context.data_mut(|data| data.remove_temp::<f64>(id));
    if response.dragged_by(egui::PointerButton::Primary) {
        let fineness = context.input(|input| if input.modifiers.shift { 0.1 } else { 1.0 });
        let moved = f64::from(travel(response.drag_delta())) * fineness;
        let from = held.unwrap_or_else(|| scale.share(*value));
        let share = (from + moved).clamp(from.min(0.0), from.max(1.0));
        context.data_mut(|data| data.insert_temp(id, share));
        if share != from {
            *value = scale.value(share);
            response.mark_changed();
        }
    }
    response.widget_info(|| WidgetInfo::slider(true, *value, label));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!(quantity(220.04, "Hz"), "220 Hz");
        assert_eq!(quantity(1e-5, "kg"), "1e-5 kg");
        assert_eq!(quantity(-0.0256, ""), "-0.0256");
        assert_eq!(quantity(1200.0, "N/m"), "1200 N/m");
        assert_eq!(parse("a3", "Hz"), Some(220.0));
        assert_eq!(parse(" 1,5 S", "s"), Some(1.5));
        assert_eq!([parse("nan", ""), parse("loud", "dB")], [None; 2]);
    }
}
