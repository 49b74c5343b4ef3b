//! Controls that are built from the parameters' declarations.

use cymatic_instruments::setlist::controls::MORPH;
use cymatic_lattice::{Declaration, Edit, Event, Id, Instrument, Parameter, Place};
use cymatic_live::Session;
use egui::{Response, Ui};

use super::expression;
use super::mappings::Learning;
use crate::luthiery::bench::Bench;
use crate::widgets::{self, Scale};

/// A slider for a declared number. Returns the response, which is changed if the value is.
pub(in crate::luthiery) fn declared(
    ui: &mut Ui,
    label: &str,
    declaration: &Declaration,
    value: &mut f64,
) -> Response {
    let scale = Scale {
        span: declaration.usual,
        logarithmic: declaration.logarithmic,
        unit: declaration.unit,
    };
    widgets::slider(ui, label, value, scale)
}

/// A key as a label: `treble_decay` is "Treble decay", and `at1` is "Position 2".
pub(super) fn label(key: &str) -> String {
    match key.strip_prefix("at").map(str::parse::<usize>) {
        Some(Ok(axis)) => format!("Position {}", axis + 1),
        _ if key == "at" => "Position".into(),
        _ => key[..1].to_uppercase() + &key[1..].replace('_', " "),
    }
}

/// A slider for each parameter of a part.
pub(super) fn sliders(ui: &mut Ui, bench: &mut Bench, learning: &mut Learning, place: Place) {
    let parameters = bench.instrument().parameters();
    for parameter in parameters.into_iter().filter(|known| known.place == place) {
        slider(ui, bench, learning, &parameter);
    }
}

fn slider(ui: &mut Ui, bench: &mut Bench, learning: &mut Learning, parameter: &Parameter) {
    let (address, declaration) = (parameter.address.clone(), parameter.declaration);
    let key = address.rsplit('.').next().unwrap_or_default();
    let (id, moves_a_tool) = (
        Id::of(&address),
        bench.instrument().tool_moved_by(&address).is_some(),
    );
    let mut value = (bench.live.automated(id))
        .or_else(|| bench.live.value(id).filter(|_| moves_a_tool))
        .unwrap_or(parameter.value);
    let label = match parameter.place {
        // Its position is how far it has been moved.
        Place::Tool(_) if key.starts_with("at") => label(key).replace("Position", "Place"),
        _ => label(key),
    };
    let response = match expression::depth_scale(bench.instrument(), parameter) {
        Some(scale) => widgets::slider(ui, &label, &mut value, scale),
        None => declared(ui, &label, declaration, &mut value),
    };
    let (is_live, can_shape) = (can_move(parameter), expression::can_shape(parameter));
    if is_live || can_shape {
        response.context_menu(|ui| {
            if is_live {
                offer_to_learn(ui, bench, learning, &address);
            }
            if can_shape {
                expression::offer(ui, bench, parameter);
            }
        });
    }
    let learn = match (is_live, can_shape) {
        (true, true) => " Right-click to learn a control, or to add a scaling or a modulator.",
        (true, false) => " Right-click to learn a control.",
        (false, true) => " Right-click to add a scaling.",
        (false, false) => "",
    };
    let tip = format!(
        "{}\n{address}\nDrag, or click to type.{learn}",
        declaration.about
    );
    if response.on_hover_text(tip).changed() {
        // The tool may have been moved since this very value was written.
        if moves_a_tool {
            bench.send(Event::Set {
                parameter: id,
                value,
            });
        }
        bench.edit(Edit::Set { address, value });
    }
}

fn offer_to_learn(ui: &mut Ui, bench: &mut Bench, learning: &mut Learning, address: &str) {
    if ui.button("Learn a control").clicked() {
        learning.start(bench, address);
    }
}

fn can_move(parameter: &Parameter) -> bool {
    parameter.declaration.smoothing.is_some() && !parameter.address.starts_with('#')
}

/// The parameters that can move while the instrument plays.
pub(in crate::luthiery) fn live(instrument: &Instrument) -> Vec<Parameter> {
    let mut all = instrument.parameters();
    all.retain(can_move);
    all
}

/// A knob for each macro. It is heard as it turns, and where it is left is an edit.
pub(in crate::luthiery) fn macro_knobs(
    ui: &mut Ui,
    bench: &mut Bench,
    learning: &mut Learning,
    size: f32,
) {
    for (number, part) in (1..).zip(bench.face().macros.clone()) {
        let address = format!("{}.value", part.name);
        let parameter = Id::of(&address);
        let mut value = (bench.live.automated(parameter))
            .or_else(|| bench.live.value(parameter))
            .unwrap_or(part.position.unwrap_or(part.value));
        let knob = widgets::knob(ui, &part.name, &mut value, size);
        knob.context_menu(|ui| {
            if bench.setlist.is_none() {
                offer_to_learn(ui, bench, learning, &address);
            }
            let is_numbered = part.name != MORPH && number <= 8;
            let target = is_numbered.then(|| format!("macro{number}"));
            learning.offer_for_rig(ui, bench, target.as_ref().unwrap_or(&part.name));
        });
        let tip = format!(
            "{}\nDouble-click to rest. Right-click to learn a control.",
            part.about
        );
        let knob = knob.on_hover_text(tip.trim());
        if knob.double_clicked() {
            value = part.value;
        }
        if knob.changed() || knob.double_clicked() {
            bench.send(Event::Set { parameter, value });
        }
        if knob.drag_stopped() || knob.double_clicked() {
            bench.with_session(Session::keep_macros);
        }
    }
}
