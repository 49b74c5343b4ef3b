//! What the inspector shows of scalings and modulators, and how they are added.

use cymatic_lattice::{
    Across, Declaration, Instrument, Modulator, ModulatorKind, Operation, Parameter, Part, Place,
    Scaling,
};
use egui::Ui;

use crate::luthiery::bench::Bench;
use crate::widgets::{self, Axis, Scale};

/// Buttons that give a parameter a scaling or a modulator.
pub(super) fn offer(ui: &mut Ui, bench: &mut Bench, parameter: &Parameter) {
    for (label, across) in [
        ("Scale across the keys", Across::Keys),
        ("Scale with velocity", Across::Velocity),
    ] {
        if ui.button(label).clicked() {
            let operation = if parameter.declaration.logarithmic {
                Operation::Times
            } else {
                Operation::Plus
            };
            bench.add(Part::Scaling(Scaling::new(
                &parameter.address,
                across,
                operation,
            )));
        }
    }
    if parameter.declaration.smoothing.is_some() && ui.button("Add a modulator").clicked() {
        let name = bench.instrument().free_name("modulator");
        bench.add(Part::Modulator(Modulator::new(
            &name,
            ModulatorKind::Vibrato,
            &parameter.address,
        )));
    }
}

/// Whether a parameter can differ from note to note.
pub(super) fn can_shape(parameter: &Parameter) -> bool {
    !matches!(parameter.place, Place::Macro(_) | Place::Effect)
        && !parameter.address.starts_with('#')
}

fn target(
    ui: &mut Ui,
    to: &mut String,
    instrument: &Instrument,
    suits: impl Fn(&Parameter) -> bool,
) {
    let known = instrument
        .parameters()
        .into_iter()
        .filter(|it| can_shape(it) && suits(it));
    // The file may spell the address in another letter case.
    let option = |it: Parameter| match it.address.eq_ignore_ascii_case(to) {
        true => (it.address, to.clone()),
        false => (it.address.clone(), it.address),
    };
    let options = Vec::from_iter(known.map(option));
    widgets::menu(ui, "Moves", to, &options);
}

/// A slider's travel for something that is added to a parameter.
fn offsets(declaration: &Declaration) -> Scale<'static> {
    let half = (declaration.usual[1] - declaration.usual[0]) / 2.0;
    Scale::linear(-half, half, declaration.unit)
}

/// The travel of a modulator's depth, which is in the terms of the parameter that it moves.
pub(super) fn depth_scale(
    instrument: &Instrument,
    parameter: &Parameter,
) -> Option<Scale<'static>> {
    let Place::Modulator(index) = parameter.place else {
        return None;
    };
    let moved = instrument
        .parameter(&instrument.modulators[index].to)?
        .declaration;
    let scale = if moved.logarithmic {
        Scale::linear(-2.0, 2.0, "doublings")
    } else {
        offsets(moved)
    };
    (parameter.declaration.limits[0] < 0.0).then_some(scale)
}

pub(super) fn modulator(ui: &mut Ui, part: &mut Modulator, instrument: &Instrument) {
    widgets::menu(ui, "Kind", &mut part.kind, ModulatorKind::WORDS);
    target(ui, &mut part.to, instrument, |it| {
        it.declaration.smoothing.is_some()
    });
}

pub(super) fn scaling(ui: &mut Ui, part: &mut Scaling, instrument: &Instrument) {
    target(ui, &mut part.to, instrument, |_| true);
    let (mut across, mut operation) = (part.across, part.operation);
    if widgets::choice(
        ui,
        &mut across,
        &[
            ("Across the keys", Across::Keys),
            ("With velocity", Across::Velocity),
        ],
    ) | widgets::choice(
        ui,
        &mut operation,
        &[("Multiply", Operation::Times), ("Add", Operation::Plus)],
    ) {
        *part = Scaling::new(&part.to, across, operation);
    }
    let (label, scale, step) = match across {
        Across::Velocity => ("Vel.", Scale::linear(0.0, 1.0, ""), 0.01),
        _ => ("Key", Scale::linear(12.0, 120.0, ""), 1.0),
    };
    let amounts = match instrument.parameter(&part.to) {
        Some(moved) if operation == Operation::Plus => ("Plus", offsets(moved.declaration)),
        _ => ("Times", Scale::ratios(1.0 / 16.0, 16.0, "")),
    };
    let axes = [
        Axis { label, scale, step },
        Axis {
            label: amounts.0,
            scale: amounts.1,
            step: 0.0,
        },
    ];
    let drawn = part.clone();
    widgets::section(ui, "Curve");
    widgets::curve(ui, &mut part.points, axes, |place| drawn.amount_at(place));
    if across == Across::Keys {
        widgets::note(ui, "Middle C is key 60.");
    }
}
