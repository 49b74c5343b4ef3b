//! Messages that float over the view.

use egui::{Align2, Rect, RichText, vec2};

use super::{Icon, icon_button};
use crate::theme;

/// Seconds for which news stays, from the frame that first shows it.
const SHOWN_FOR: f64 = 5.0;
/// The same, once the user has gone on to something else.
const GLIMPSED_FOR: f64 = 1.0;
const MOST: usize = 3;

/// The latest few messages. News fades by itself; an error stays until it is closed.
#[derive(Debug, Default)]
pub(crate) struct Notices(Vec<Notice>);

#[derive(Debug)]
struct Notice {
    text: String,
    is_error: bool,
    shown_at: Option<f64>,
    seconds: f64,
}

impl Notices {
    /// Shows news for a few seconds.
    pub(crate) fn tell(&mut self, text: impl ToString) {
        self.push(text.to_string(), false);
    }

    /// Shows an error.
    pub(crate) fn error(&mut self, text: impl ToString) {
        self.push(text.to_string(), true);
    }

    /// Takes down the errors, once they no longer hold.
    pub(crate) fn clear_errors(&mut self) {
        self.0.retain(|notice| !notice.is_error);
    }

    /// The same, and cuts short the news that has been shown, which was about how things were.
    pub(crate) fn move_on(&mut self) {
        self.clear_errors();
        for notice in self.0.iter_mut().filter(|it| it.shown_at.is_some()) {
            notice.seconds = GLIMPSED_FOR;
        }
    }

    /// Takes down a request, once it has been met or dropped.
    pub(crate) fn withdraw(&mut self, ending: &str) {
        self.0.retain(|notice| !notice.text.ends_with(ending));
    }

    /// Whether any has yet to be drawn.
    pub(crate) fn has_news(&self) -> bool {
        self.0.iter().any(|notice| notice.shown_at.is_none())
    }

    fn push(&mut self, text: String, is_error: bool) {
        self.0.retain(|old| old.text != text);
        if self.0.len() >= MOST {
            let news = self.0.iter().position(|notice| !notice.is_error);
            self.0.remove(news.unwrap_or(0));
        }
        self.0.push(Notice {
            text,
            is_error,
            shown_at: None,
            seconds: SHOWN_FOR,
        });
    }

    /// Draws them at the foot of a view.
    pub(crate) fn show(&mut self, context: &egui::Context, view: Rect) {
        if let Some(complaint) = super::typing::take_complaint(context) {
            self.tell(complaint);
        }
        let now = context.time();
        self.0.retain_mut(|notice| {
            let left = *notice.shown_at.get_or_insert(now) + notice.seconds - now;
            if left > 0.0 && !notice.is_error {
                context.request_repaint_after_secs(left as f32);
            }
            notice.is_error || left > 0.0
        });
        if self.0.is_empty() {
            return;
        }
        let area = egui::Area::new(egui::Id::unique("notices"))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(view.center_bottom() - vec2(0.0, 40.0))
            .interactable(self.0.iter().any(|notice| notice.is_error));
        area.show(context, |ui| {
            ui.set_width((view.width() - 160.0).clamp(200.0, 560.0));
            self.0
                .retain(|notice| !super::steady(ui, &notice.text, |ui| notice.show(ui)));
        });
    }
}

impl Notice {
    /// Returns whether it was dismissed.
    fn show(&self, ui: &mut egui::Ui) -> bool {
        let edge = if self.is_error {
            theme::RED
        } else {
            theme::HOVERED
        };
        let card = theme::card().stroke((1.0, edge)).show(ui, |ui| {
            ui.set_min_width(ui.available_width());
            ui.horizontal(|ui| {
                let is_closed =
                    self.is_error && icon_button(ui, Icon::CLOSE, "Dismiss", 22.0, false).clicked();
                // A file's error points at a column, which needs letters of one width.
                let text = match self.text.contains('\n') {
                    true => RichText::new(&self.text).monospace(),
                    false => RichText::new(&self.text),
                };
                ui.add(egui::Label::new(text).wrap());
                is_closed
            })
        });
        card.inner.inner
    }
}
