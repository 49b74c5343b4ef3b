//! The right panel: the chosen object's sound, body and shape.

use cymatic_foley::{Bend, Edit, MATERIALS, Object, Shape, Sound, Source};
use egui::{ScrollArea, Ui};

use super::{Workspace, objects, slider};
use crate::widgets::{self, Icon, Scale, icon_button};

/// Hz, for an object that is made soft so that its deformation can be heard.
const USUAL_WOBBLE: f32 = 5.0;

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let scene = workspace.view.scene.clone();
    let Some(old) = workspace.chosen().map(|index| &scene.objects[index]) else {
        widgets::section(ui, &scene.name);
        widgets::note(ui, &scene.about);
        return widgets::note(ui, "Click an object to change how it sounds and moves.");
    };
    let mut object = old.clone();
    ScrollArea::vertical().show(ui, |ui| {
        ui.horizontal(|ui| {
            if icon_button(ui, Icon::COPY, "Duplicate", 24.0, false)
                .on_hover_text("Duplicate")
                .clicked()
            {
                objects::add(workspace, old.clone());
            }
            if icon_button(ui, Icon::BIN, "Remove", 24.0, false)
                .on_hover_text("Remove")
                .clicked()
            {
                workspace.edit(Edit::Remove(old.name.clone()));
            }
            ui.checkbox(&mut object.fixed, "Fixed in place");
        });
        if let Some(name) = widgets::field(ui, "Name", &old.name) {
            workspace.player.choose(Some(&name));
            object.name = name;
        }
        sound(ui, &mut object.sound);
        bends(ui, &mut object);
        widgets::steady(ui, "body", |ui| body(ui, &mut object));
        shape(ui, &mut object);
    });
    if object != *old {
        workspace.edit(Edit::Change(old.name.clone(), object));
    }
}

fn sound(ui: &mut Ui, sound: &mut Sound) {
    widgets::section(ui, "Sound");
    let materials: Vec<_> = MATERIALS
        .iter()
        .map(|&name| (name, name.to_owned()))
        .collect();
    widgets::menu(ui, "Material", &mut sound.material, &materials);
    if let Some(name) = widgets::field(
        ui,
        "Instrument",
        sound.instrument.as_deref().unwrap_or_default(),
    ) {
        sound.instrument = Some(name).filter(|name| !name.is_empty());
    }
    slider(
        ui,
        "Pitch",
        &mut sound.pitch,
        Scale::linear(-24.0, 24.0, "semitones"),
    );
    slider(
        ui,
        "Damping",
        &mut sound.damping,
        Scale::ratios(0.1, 10.0, ""),
    );
    slider(
        ui,
        "Gain",
        &mut sound.gain,
        Scale::linear(-24.0, 24.0, "dB"),
    );
}

fn bends(ui: &mut Ui, object: &mut Object) {
    widgets::section(ui, "Bend by");
    let id = ui.scope_id().with("bend");
    let first = object
        .sound
        .bends
        .first()
        .map_or(Source::Deformation, |bend| bend.source);
    let mut source = ui.data(|data| data.get_temp(id)).unwrap_or(first);
    if widgets::choice(
        ui,
        &mut source,
        &[
            ("Shape", Source::Deformation),
            ("Height", Source::Height),
            ("Shake", Source::Acceleration),
        ],
    ) {
        ui.data_mut(|data| data.insert_temp(id, source));
    }
    let bends = &mut object.sound.bends;
    let mut bend = bends
        .iter()
        .copied()
        .find(|bend| bend.source == source)
        .unwrap_or(Bend::new(source, 0.0, 0.0));
    let most = if source == Source::Acceleration {
        2.0
    } else {
        24.0
    };
    if slider(
        ui,
        "Bend pitch",
        &mut bend.pitch,
        Scale::linear(-most, most, "semitones"),
    ) | slider(
        ui,
        "Bend damping",
        &mut bend.damping,
        Scale::linear(-most / 4.0, most / 4.0, "doublings"),
    ) {
        bends.retain(|bend| bend.source != source);
        bends.push(bend);
        if source == Source::Deformation && object.wobble == 0.0 {
            object.wobble = USUAL_WOBBLE;
        }
    }
}

fn body(ui: &mut Ui, object: &mut Object) {
    widgets::section(ui, "Body");
    slider(
        ui,
        "Mass",
        &mut object.mass,
        Scale::ratios(0.005, 50.0, "kg"),
    );
    slider(
        ui,
        "Friction",
        &mut object.friction,
        Scale::linear(0.0, 1.5, ""),
    );
    slider(
        ui,
        "Bounce",
        &mut object.bounce,
        Scale::linear(0.0, 1.0, ""),
    );
    slider(
        ui,
        "Rolling drag",
        &mut object.rolling,
        Scale::linear(0.0, 0.1, ""),
    );
    let mut is_soft = object.wobble > 0.0;
    if ui.checkbox(&mut is_soft, "Soft").changed() {
        object.wobble = if is_soft { USUAL_WOBBLE } else { 0.0 };
        object
            .sound
            .bends
            .retain(|bend| is_soft || bend.source != Source::Deformation);
    }
    if is_soft {
        slider(
            ui,
            "Wobble",
            &mut object.wobble,
            Scale::ratios(1.0, 30.0, "Hz"),
        );
    }
}

fn shape(ui: &mut Ui, object: &mut Object) {
    widgets::section(ui, "Shape and start");
    let mut length =
        |label, value: &mut f32| slider(ui, label, value, Scale::ratios(0.005, 3.0, "m"));
    match &mut object.shape {
        Shape::Box { size } => ["Width", "Tall", "Depth"]
            .into_iter()
            .zip(size)
            .for_each(|(label, side)| _ = length(label, side)),
        Shape::Sphere { radius } => _ = length("Radius", radius),
        Shape::Cylinder { radius, height } | Shape::Capsule { radius, height } => {
            _ = length("Radius", radius) | length("Length", height)
        }
        Shape::Shell { radius, wall } | Shape::Bowl { radius, wall } => {
            let is_resized = length("Radius", radius);
            *wall = if is_resized {
                Shape::usual_wall(*radius)
            } else {
                *wall
            };
        }
        _ => {}
    }
    for (label, value) in ["Right", "Up", "Front"]
        .into_iter()
        .zip(&mut object.position)
    {
        slider(ui, label, value, Scale::linear(-1.5, 1.5, "m"));
    }
    for (label, value) in ["Tip", "Turn", "Lean"]
        .into_iter()
        .zip(&mut object.rotation)
    {
        slider(ui, label, value, Scale::linear(-180.0, 180.0, "°"));
    }
}
