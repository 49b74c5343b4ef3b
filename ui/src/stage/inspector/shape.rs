//! The chosen object's shape, the parts of a compound, and where it starts.

use cymatic_foley::{Object, Part, Shape};
use egui::Ui;

use super::{button, sliders};
use crate::stage::objects::NEW;
use crate::stage::slider;
use crate::widgets::{self, Scale};

const DEGREES: Scale = Scale::linear(-180.0, 180.0, "°");

pub(super) fn show(ui: &mut Ui, object: &mut Object) {
    widgets::section(ui, "Shape and start");
    sliders(
        ui,
        ["Right", "Up", "Front"],
        &mut object.position,
        Scale::linear(-1.5, 1.5, "m"),
    );
    sliders(ui, ["Tip", "Turn", "Lean"], &mut object.rotation, DEGREES);
    let has_mesh = match &mut object.shape {
        Shape::Compound(parts) => {
            part(ui, parts);
            parts
                .iter()
                .any(|part| matches!(part.shape, Shape::Mesh(_)))
        }
        shape => {
            lengths(ui, shape);
            matches!(shape, Shape::Mesh(_))
        }
    };
    if has_mesh {
        widgets::steady(ui, "smooth", |ui| ui.checkbox(&mut object.smooth, "Smooth"));
    }
    let mut added = None;
    let shapes = NEW.map(|(_, shape, _)| (format!("A {}", shape.name()), Some(shape)));
    widgets::menu(ui, "Add a part", &mut added, &shapes);
    if let Some(shape) = added {
        let on_top = object.shape.bounds()[1][1] - shape.bounds()[0][1];
        let mut parts = match object.shape.clone() {
            Shape::Compound(parts) => parts,
            whole => vec![Part::new(whole, [0.0; 3])],
        };
        parts.push(Part::new(shape, [0.0, on_top, 0.0]));
        object.shape = Shape::Compound(parts);
    }
}

/// One part of a compound: the last, until another is chosen.
fn part(ui: &mut Ui, parts: &mut Vec<Part>) {
    let id = ui.scope_id().with(("part", parts.len()));
    let mut chosen = ui.data(|data| data.get_temp(id)).unwrap_or(parts.len() - 1);
    let names = parts
        .iter()
        .enumerate()
        .map(|(index, part)| (format!("{}, a {}", index + 1, part.shape.name()), index));
    if widgets::menu(ui, "Part", &mut chosen, &Vec::from_iter(names)) {
        ui.data_mut(|data| data.insert_temp(id, chosen));
    }
    let part = &mut parts[chosen];
    lengths(ui, &mut part.shape);
    sliders(
        ui,
        ["Part right", "Part up", "Part front"],
        &mut part.position,
        Scale::linear(-0.5, 0.5, "m"),
    );
    sliders(
        ui,
        ["Part tip", "Part turn", "Part lean"],
        &mut part.rotation,
        DEGREES,
    );
    if parts.len() > 1 && button(ui, "Remove the part") {
        parts.remove(chosen);
    }
}

fn lengths(ui: &mut Ui, shape: &mut Shape) {
    let scale = Scale::ratios(0.005, 3.0, "m");
    match shape {
        Shape::Box { size } => sliders(ui, ["Width", "Tall", "Depth"], size, scale),
        Shape::Sphere { radius } => _ = slider(ui, "Radius", radius, scale),
        Shape::Cylinder { radius, height } | Shape::Capsule { radius, height } => {
            _ = slider(ui, "Radius", radius, scale) | slider(ui, "Length", height, scale);
        }
        Shape::Shell { radius, wall } | Shape::Bowl { radius, wall } => {
            let is_resized = slider(ui, "Radius", radius, scale);
            *wall = if is_resized {
                Shape::usual_wall(*radius)
            } else {
                *wall
            };
        }
        _ => {}
    }
}
