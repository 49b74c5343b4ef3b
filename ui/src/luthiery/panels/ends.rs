//! Where a part stands: the body and the cell of each of its ends.

use cymatic_lattice::{Cells, Instrument, Part, Point, Spot};
use egui::Ui;

use super::settings::count;
use crate::luthiery::parts;
use crate::widgets::{self, Scale};

/// The ends of a join or a contact, or the one point of another part.
pub(super) fn show(ui: &mut Ui, part: &mut Part, instrument: &Instrument) {
    let titles: &[&str] = match part {
        Part::Join(_) => &["From", "To"],
        Part::Contact(contact) => {
            let mut is_fixed = contact.to.is_none();
            let tip = "The barrier stands still, as a fret does. Off, it rides on a cell.";
            if ui
                .checkbox(&mut is_fixed, "Fixed barrier")
                .on_hover_text(tip)
                .changed()
            {
                let own = instrument.body_index(&contact.from.on).unwrap_or(0);
                let next = (own + 1) % instrument.bodies.len();
                contact.to = (!is_fixed).then(|| middle(instrument, next, false));
            }
            &["From", "To"]
        }
        Part::Exciter(_) | Part::Mic(_) | Part::Finger(_) => &["On"],
        _ => &[],
    };
    for (end, title) in titles.iter().enumerate() {
        if let Some(point) = parts::point_mut(part, end) {
            widgets::steady(ui, title, |ui| place(ui, title, point, instrument));
        }
    }
}

/// The cell that moves nearest to a body's middle.
fn middle(instrument: &Instrument, body: usize, by_fractions: bool) -> Point {
    let body = &instrument.bodies[body];
    let cells = Cells::new(body, instrument.rate);
    let centre = cells.index(&Vec::from_iter(cells.size().iter().map(|size| size / 2)));
    parts::landing(&body.name, &cells, centre, by_fractions)
}

fn place(ui: &mut Ui, title: &str, point: &mut Point, instrument: &Instrument) {
    let Some(mut body) = instrument.body_index(&point.on) else {
        return;
    };
    let names = Vec::from_iter(instrument.bodies.iter().map(|body| &body.name).zip(0..));
    let mut is_between = matches!(point.spot, Spot::At(_));
    if widgets::menu(ui, title, &mut body, &names) {
        *point = middle(instrument, body, is_between);
    }
    let size = instrument.bodies[body].size_at(instrument.rate);
    let label = |word: &str, axis: usize| match size.len() {
        1 => format!("{title} {word}"),
        _ => format!("{title} {word} {}", axis + 1),
    };
    match &mut point.spot {
        Spot::Cell(cell) => {
            for (axis, index) in cell.iter_mut().enumerate() {
                count(ui, &label("cell", axis), index, 0..=(size[axis] - 1).max(1));
                *index = (*index).min(size[axis] - 1);
            }
        }
        // The one point of a part is among its parameters.
        Spot::At(_) if title == "On" => {}
        Spot::At(at) => {
            for (axis, share) in at.iter_mut().enumerate() {
                widgets::slider(
                    ui,
                    &label("position", axis),
                    share,
                    Scale::linear(0.0, 1.0, ""),
                );
            }
        }
    }
    let tip = "Place it by fractions of the body, between cells. An exciter, finger or mic can then move while playing.";
    if ui
        .checkbox(&mut is_between, "By fractions")
        .on_hover_text(tip)
        .changed()
    {
        let cell = Vec::from_iter(
            point
                .spot
                .position(&size)
                .iter()
                .map(|at| at.round() as usize),
        );
        point.spot = if is_between {
            Spot::over(&cell, &size)
        } else {
            Spot::Cell(cell)
        };
    }
}
