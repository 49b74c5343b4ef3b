//! Messages that float over the view.

use std::time::{Duration, Instant};

use egui::{Align2, Rect, RichText, vec2};

use super::{Icon, icon_button};
use crate::theme;

const SHOWN_FOR: Duration = Duration::from_secs(5);
const MOST: usize = 3;

/// The latest few messages. News fades by itself; an error stays until it is closed.
#[derive(Debug, Default)]
pub struct Notices(Vec<(String, Option<Instant>)>);

impl Notices {
    /// Shows news for a few seconds.
    pub fn tell(&mut self, text: impl ToString) {
        self.push(text.to_string(), Some(Instant::now() + SHOWN_FOR));
    }

    /// Shows an error.
    pub fn error(&mut self, text: impl ToString) {
        self.push(text.to_string(), None);
    }

    /// Takes down the errors, once they no longer hold.
    pub fn clear_errors(&mut self) {
        self.0.retain(|(_, until)| until.is_some());
    }

    fn push(&mut self, text: String, until: Option<Instant>) {
        self.0.retain(|(old, _)| *old != text);
        if self.0.len() >= MOST {
            let news = self.0.iter().position(|(_, until)| until.is_some());
            self.0.remove(news.unwrap_or(0));
        }
        self.0.push((text, until));
    }

    /// Draws them at the foot of a view.
    pub fn show(&mut self, context: &egui::Context, view: Rect) {
        self.0
            .retain(|(_, until)| until.is_none_or(|until| until > Instant::now()));
        if self.0.is_empty() {
            return;
        }
        let area = egui::Area::new(egui::Id::unique("notices"))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(view.center_bottom() - vec2(0.0, 40.0))
            .interactable(self.0.iter().any(|(_, until)| until.is_none()));
        area.show(context, |ui| {
            ui.set_width((view.width() - 160.0).clamp(200.0, 560.0));
            self.0.retain(|(text, until)| {
                let edge = until.map_or(theme::RED, |_| theme::HOVERED);
                let card = theme::card().stroke((1.0, edge)).show(ui, |ui| {
                    ui.set_min_width(ui.available_width());
                    ui.horizontal(|ui| {
                        let is_closed = until.is_none()
                            && icon_button(ui, Icon::CLOSE, "Dismiss", 22.0, false).clicked();
                        // A file's error points at a column, which needs letters of one width.
                        let text = match text.contains('\n') {
                            true => RichText::new(text).monospace(),
                            false => RichText::new(text),
                        };
                        ui.add(egui::Label::new(text).wrap());
                        is_closed
                    })
                });
                !card.inner.inner
            });
        });
    }
}
