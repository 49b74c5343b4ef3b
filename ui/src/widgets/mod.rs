//! Controls that the panels share. Each has a label, by which tests and screen readers find it.
//!
//! A click belongs to the id that was under the press. An id that counts the controls before it
//! changes when a row comes or goes, and the click is lost. So ids are made from labels, and
//! egui's own controls stand in a [`steady`] group wherever what is above them can change.

mod browser;
mod curve;
mod dialog;
mod icon;
mod meter;
mod notices;
mod output;
mod typing;
mod value;

pub(crate) use browser::{Browsed, Browser, SOUNDS, file_stem, is_among};
pub(crate) use curve::{Axis, curve};
pub(crate) use dialog::{dialog, question};
pub(crate) use icon::{Icon, icon_button};
pub(crate) use meter::{bar, clock, level, timeline};
pub(crate) use notices::Notices;
pub(crate) use output::{buffer_menu, output_menu};
pub(crate) use typing::finish_typing;
pub(crate) use value::{Scale, knob, quantity, slider};

use egui::{Align2, Color32, FontId, Response, RichText, Sense, Ui, WidgetInfo, accesskit::Role};
use egui::{Rect, pos2, vec2};

use crate::theme;

/// The heading of a group of controls.
pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(7.0);
    let text = RichText::new(title.to_uppercase()).size(10.5);
    ui.label(text.color(theme::DIM).extra_letter_spacing(1.3));
}

/// A quiet line of explanation.
pub(crate) fn note(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).color(theme::DIM)).wrap());
}

/// Controls whose ids do not depend on what comes before them.
pub(crate) fn steady<R>(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let group = egui::UiBuilder::new().scope_id(ui.scope_id().with(("steady", name)));
    ui.scope_builder(group, add).inner
}

/// Like a [`note`], but always one line high, so that nothing moves when its text comes or goes.
pub(crate) fn readout(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).color(theme::DIM)).truncate());
}

/// The product's mark and name.
pub(crate) fn wordmark(ui: &mut Ui) {
    let (mark, _) = ui.allocate_exact_size(vec2(24.0, 24.0), Sense::hover());
    let painter = ui.painter();
    painter.circle_filled(mark.center(), 2.5, theme::AMBER);
    painter.circle_stroke(mark.center(), 6.5, (1.5, theme::RED));
    painter.circle_stroke(mark.center(), 11.0, (1.2, theme::CYAN));
    ui.label(
        RichText::new("CYMATIC")
            .size(15.0)
            .extra_letter_spacing(3.5),
    );
}

/// Buttons of equal width, of which one is chosen. Returns whether the choice changed.
pub(crate) fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    chosen: &mut T,
    options: &[(&str, T)],
) -> bool {
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), 26.0), Sense::hover());
    ui.painter().rect_filled(whole, 6, theme::BACKDROP);
    let (width, before) = (whole.width() / options.len() as f32, chosen.clone());
    let mut buttons = Vec::new();
    for (index, (label, option)) in options.iter().enumerate() {
        let corner = whole.min + vec2(index as f32 * width, 0.0);
        let rect = Rect::from_min_size(corner, vec2(width, whole.height())).shrink(2.0);
        let response = ui.interact(rect, ui.scope_id().with(("choice", label)), Sense::click());
        if response.clicked() {
            *chosen = option.clone();
        }
        buttons.push(response);
    }
    for ((label, option), response) in options.iter().zip(buttons) {
        let (rect, colour) = (
            response.rect,
            highlight(ui, &response, label, chosen == option),
        );
        let font = FontId::proportional(12.5);
        (ui.painter()).text(rect.center(), Align2::CENTER_CENTER, label, font, colour);
    }
    *chosen != before
}

/// A menu that shows the chosen option. Returns whether the choice changed.
pub(crate) fn menu<T: PartialEq + Clone>(
    ui: &mut Ui,
    label: &str,
    chosen: &mut T,
    options: &[(impl AsRef<str>, T)],
) -> bool {
    let before = chosen.clone();
    let shown = options.iter().find(|(_, option)| option == chosen);
    labelled(ui, label, |ui| {
        // An open menu cannot grow, so one whose options have changed is a new one, and closed.
        egui::ComboBox::from_id_salt((label, options.len()))
            .selected_text(shown.map_or("", |(text, _)| text.as_ref()))
            .width(ui.available_width())
            .truncate()
            .show_ui(ui, |ui| {
                for (text, option) in options {
                    ui.selectable_value(chosen, option.clone(), text.as_ref());
                }
            })
            .response
            .accessible_name(label);
    });
    *chosen != before
}

/// A line of text, whose new value is returned once it has been typed.
pub(crate) fn field(ui: &mut Ui, label: &str, value: &str) -> Option<String> {
    labelled(ui, label, |ui| {
        let id = ui.scope_id().with(label);
        let typed = typing::line(ui, id, value, |ui, edit| {
            let edit = edit.margin(vec2(8.0, 4.0)).desired_width(f32::INFINITY);
            ui.add(edit).accessible_name(label)
        });
        typed
            .map(|text| text.trim().into())
            .filter(|text| text != value)
    })
}

/// Like a [`field`], but it grows to show all its text. Enter ends it, unless it `has_lines`.
pub(crate) fn paragraph(ui: &mut Ui, label: &str, value: &str, has_lines: bool) -> Option<String> {
    labelled(ui, label, |ui| {
        let id = ui.scope_id().with(label);
        let typed = typing::text(ui, id, value, |ui, text| {
            let edit = egui::TextEdit::multiline(text).id(id).desired_rows(1);
            let edit = edit
                .margin(vec2(8.0, 4.0))
                .desired_width(ui.available_width());
            let field = ui.add(if has_lines {
                edit
            } else {
                edit.return_key(None)
            });
            if !has_lines && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
                field.surrender_focus();
            }
            field.accessible_name(label)
        });
        typed
            .map(|text| text.trim().into())
            .filter(|text| text != value.trim())
    })
}

/// Controls with a caption to their left.
pub(crate) fn labelled<R>(ui: &mut Ui, caption: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(66.0, 24.0), Sense::hover());
        let (at, font) = (rect.left_center(), FontId::proportional(12.5));
        (ui.painter()).text(at, Align2::LEFT_CENTER, caption, font, theme::DIM);
        add(ui)
    });
    row.inner
}

/// A row of a list: a coloured dot (unless it is transparent), a name, and a detail at the right.
pub(crate) fn row(
    ui: &mut Ui,
    dot: Color32,
    name: &str,
    detail: &str,
    is_chosen: bool,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 24.0), Sense::click());
    let colour = match highlight(ui, &response, name, is_chosen) {
        theme::DIM => theme::TEXT,
        colour => colour,
    };
    if ui.is_rect_visible(rect) {
        let (painter, middle) = (ui.painter(), rect.center().y);
        let left = rect.left()
            + if dot == Color32::TRANSPARENT {
                6.0
            } else {
                22.0
            };
        painter.circle_filled(pos2(rect.left() + 11.0, middle), 3.0, dot);
        let (at, font) = (pos2(rect.right() - 8.0, middle), FontId::proportional(11.5));
        let taken = painter.text(at, Align2::RIGHT_CENTER, detail, font, theme::DIM);
        let mut job = egui::text::LayoutJob::simple_singleline(
            name.into(),
            FontId::proportional(13.5),
            colour,
        );
        job.wrap = egui::text::TextWrapping::truncate_at_width(taken.left() - left - 6.0);
        let text = painter.layout_job(job);
        painter.galley(pos2(left, middle - text.size().y / 2.0), text, colour);
    }
    response
}

/// Scrolls to the chosen row of a list when the choice has changed, and at no other time.
pub(crate) fn keep_in_view(ui: &Ui, row: &Response, index: usize) {
    let id = ui.scope_id().with("chosen row");
    if ui.data(|data| data.get_temp(id)) != Some(index) {
        ui.data_mut(|data| data.insert_temp(id, index));
        row.scroll_to_me_animation(
            Some(egui::Align::Center),
            egui::style::ScrollAnimation::none(),
        );
    }
}

/// Labels a hand-drawn button and fills its background. Returns the colour to draw on it in.
fn highlight(ui: &Ui, response: &Response, label: &str, is_on: bool) -> Color32 {
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on, label));
    let (fill, colour) = match (is_on, response.hovered() || response.has_focus()) {
        (true, _) => (ui.visuals().selection.bg_fill, theme::AMBER),
        (false, true) => (theme::HOVERED, theme::TEXT),
        (false, false) => (Color32::TRANSPARENT, theme::DIM),
    };
    ui.painter().rect_filled(response.rect, 5, fill);
    colour
}

/// A line of help along the bottom of a view, backed so that it reads over whatever is there.
pub(crate) fn hint(painter: &egui::Painter, view: Rect, text: &str) {
    let font = FontId::proportional(13.5);
    let text = painter.layout(text.into(), font, theme::DIM, view.width() - 40.0);
    let bottom = view.shrink(14.0).center_bottom();
    let rect = Align2::CENTER_BOTTOM.anchor_size(bottom, text.size());
    painter.rect_filled(
        rect.expand2(vec2(10.0, 4.0)),
        8.0,
        theme::BACKDROP.gamma_multiply(0.85),
    );
    painter.galley(rect.min, text, theme::DIM);
}
