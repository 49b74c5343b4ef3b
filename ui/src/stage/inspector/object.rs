//! The chosen object's sound and body.

use cymatic_foley::{Bend, Edit, Object, Scene, Sound, Source};
use egui::Ui;

use super::{button, shape, ties};
use crate::stage::intake::Intake;
use crate::stage::{Workspace, objects, slider};
use crate::widgets::{self, Icon, Scale, icon_button};

/// Hz, for an object that is made soft so that its deformation can be heard.
const USUAL_WOBBLE: f32 = 5.0;

pub(super) fn show(
    ui: &mut Ui,
    workspace: &mut Workspace,
    intake: &mut Intake,
    index: usize,
    instruments: &[String],
) {
    let scene = workspace.view.scene.clone();
    let old = &scene.objects[index];
    let mut object = old.clone();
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
    widgets::section(ui, "Sound");
    let materials = scene
        .material_names()
        .into_iter()
        .map(|name| (name, name.to_owned()));
    widgets::menu(
        ui,
        "Material",
        &mut object.sound.material,
        &Vec::from_iter(materials),
    );
    if ring(ui, &scene, &mut object, instruments) {
        intake.pick_instrument(workspace);
    }
    sound(ui, &mut object.sound);
    bends(ui, &mut object);
    widgets::steady(ui, "body", |ui| body(ui, &scene, &mut object));
    widgets::steady(ui, "shape", |ui| shape::show(ui, &mut object));
    widgets::steady(ui, "ties", |ui| ties::show(ui, &scene, &mut object));
    if object != *old {
        workspace.edit(Edit::Change(old.name.clone(), object));
    }
}

#[derive(Clone, PartialEq)]
enum Ring {
    Material,
    Shape,
    Instrument(String),
    Shared(String),
    /// One that is yet to be picked.
    File,
}

/// Chooses what an object rings as, and returns whether a file is asked for.
fn ring(ui: &mut Ui, scene: &Scene, object: &mut Object, instruments: &[String]) -> bool {
    let sound = &mut object.sound;
    let mut ring = match (&sound.shares, &sound.instrument) {
        (Some(owner), _) => Ring::Shared(owner.clone()),
        (_, Some(name)) => Ring::Instrument(name.clone()),
        _ if sound.by_shape => Ring::Shape,
        _ => Ring::Material,
    };
    let usual = [
        ("Its material", Ring::Material),
        ("Its shape", Ring::Shape),
        ("A file…", Ring::File),
    ];
    let mut rings = Vec::from(usual.map(|(label, ring)| (label.to_owned(), ring)));
    let file = sound
        .instrument
        .iter()
        .filter(|name| !instruments.contains(name));
    rings.extend(
        file.chain(instruments)
            .map(|name| (name.clone(), Ring::Instrument(name.clone()))),
    );
    let owners = scene
        .objects
        .iter()
        .filter(|it| it.name != object.name && it.sound.shares.is_none());
    rings.extend(owners.map(|it| {
        (
            format!("Part of {}", it.name),
            Ring::Shared(it.name.clone()),
        )
    }));
    if widgets::menu(ui, "Rings as", &mut ring, &rings) && ring != Ring::File {
        (sound.by_shape, sound.instrument, sound.shares) = match ring.clone() {
            Ring::Instrument(name) => (false, Some(name), None),
            Ring::Shared(owner) => (false, None, Some(owner)),
            other => (other == Ring::Shape, None, None),
        };
    }
    ring == Ring::File
}

fn sound(ui: &mut Ui, sound: &mut Sound) {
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

fn body(ui: &mut Ui, scene: &Scene, object: &mut Object) {
    widgets::section(ui, "Body");
    slider(
        ui,
        "Mass",
        &mut object.mass,
        Scale::ratios(0.005, 50.0, "kg"),
    );
    if button(ui, "Weigh as its material") {
        let material = scene.material(&object.sound.material);
        object.mass = Object::made_of("", object.shape.clone(), &material).mass;
    }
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
