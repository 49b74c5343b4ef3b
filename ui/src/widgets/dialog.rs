//! Cards that cover the window until they are answered.

use egui::{Button, Context, Id, Modal};

use crate::theme;

/// An empty one.
pub(crate) fn dialog(name: &str) -> Modal {
    Modal::new(Id::unique(name)).frame(theme::card().inner_margin(20))
}

/// The answer, once one is given. Escape gives the last.
pub(crate) fn question<T: Copy>(
    context: &Context,
    title: &str,
    detail: &str,
    answers: &[(&str, T)],
) -> Option<T> {
    let mut given = None;
    let shown = dialog("question").show(context, |ui| {
        ui.set_width(360.0);
        ui.heading(title);
        super::note(ui, detail);
        ui.add_space(10.0);
        ui.horizontal(|ui| {
            for (index, &(label, answer)) in answers.iter().enumerate() {
                if ui.add(Button::new(label).selected(index == 0)).clicked() {
                    given = Some(answer);
                }
            }
        });
    });
    let last = answers.last().map(|&(_, answer)| answer);
    given.or(last.filter(|_| shown.should_close()))
}
