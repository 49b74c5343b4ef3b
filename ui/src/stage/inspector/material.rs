//! What the chosen object is made of: a built-in material to start from, or one's own to change.

use cymatic_foley::{Command, Edit, MATERIALS, Material, Setting, Texture};
use egui::Ui;

use super::button;
use crate::stage::intake::Intake;
use crate::stage::{Workspace, slider};
use crate::widgets::{self, Scale};

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace, intake: &mut Intake, object: usize) {
    let scene = workspace.view.scene.clone();
    let name = &scene.objects[object].sound.material;
    widgets::section(ui, name);
    if button(ui, "From a recording…") {
        intake.pick_recording(workspace);
    }
    let Some(index) = scene.materials.iter().position(|it| it.name == *name) else {
        widgets::note(
            ui,
            "This material is built in. Change a copy of it, or drop a recording on the window.",
        );
        if button(ui, "Make it my own") {
            let copy = Material::new(&workspace.free_material(&format!("my {name}")), name);
            workspace.use_material(copy, Some(&scene.objects[object].name));
        }
        return;
    };
    let mut material = scene.materials[index].clone();
    let renamed = widgets::field(ui, "Called", name);
    let is_removed = button(ui, "Remove the material");
    if is_removed || renamed.is_some() {
        let mut changed = cymatic_foley::Scene::clone(&scene);
        let new = match renamed {
            Some(new) => {
                changed.materials[index].name = workspace.free_material(&new);
                changed.materials[index].name.clone()
            }
            None => changed.materials.remove(index).like,
        };
        let users = changed
            .objects
            .iter_mut()
            .filter(|it| it.sound.material == *name);
        users.for_each(|it| it.sound.material.clone_from(&new));
        return workspace.send(Command::Become(changed.into()));
    }
    sources(ui, &mut material);
    numbers(ui, &mut material);
    if material != scene.materials[index] {
        let mut materials = scene.materials.clone();
        materials[index] = material;
        workspace.edit(Edit::Materials(materials));
    }
}

/// What it is like, and what it has from recordings.
fn sources(ui: &mut Ui, material: &mut Material) {
    let built_in = Vec::from_iter(MATERIALS.iter().map(|&name| (name, name.to_owned())));
    widgets::menu(ui, "Like", &mut material.like, &built_in);
    let mut texture = material.texture();
    let textures = Texture::ALL
        .iter()
        .filter(|it| !it.1.is_recorded() || material.recording.is_some());
    if widgets::menu(
        ui,
        "Texture",
        &mut texture,
        &Vec::from_iter(textures.copied()),
    ) {
        material.texture = Some(texture);
    }
    if !material.modes.is_empty() || !material.bands.is_empty() {
        let (modes, bands) = (material.modes.len(), material.bands.len());
        widgets::note(
            ui,
            &format!("It rings with {modes} modes and {bands} bands of its own."),
        );
        for [hz, _, amplitude] in &mut material.bands {
            let mut level = amplitude.abs();
            if slider(
                ui,
                &format!("Band at {hz:.0} Hz"),
                &mut level,
                Scale::linear(0.0, 1.0, ""),
            ) {
                *amplitude = level.copysign(*amplitude);
            }
        }
        if button(ui, "Forget its ring") {
            (material.modes, material.bands) = Default::default();
        }
    }
    if !material.samples.is_empty() {
        widgets::note(ui, &format!("Hits play {}.", material.samples.join(", ")));
        if button(ui, "Forget its samples") {
            material.samples.clear();
        }
    }
}

fn numbers(ui: &mut Ui, material: &mut Material) {
    for &setting in Setting::ALL {
        match setting {
            Setting::Density => widgets::section(ui, "New objects"),
            Setting::Hardness => widgets::section(ui, "Hits"),
            Setting::Roughness => widgets::section(ui, "Rolling and sliding"),
            Setting::Own => widgets::section(ui, "Routing"),
            Setting::Muffling => widgets::section(ui, "Ringing"),
            _ => {}
        }
        if !material.uses(setting) {
            continue;
        }
        let [low, high] = [*setting.range().start(), *setting.range().end()].map(f64::from);
        let scale = match low {
            0.0 if high < 50.0 => Scale::linear(low, high, setting.unit()),
            0.0 => Scale::ratios(high / 1e4, high, setting.unit()),
            _ => Scale::ratios(low, high, setting.unit()),
        };
        let key = setting.key().replace('_', " ");
        let (label, mut value) = (
            key[..1].to_uppercase() + &key[1..],
            f64::from(material.get(setting)),
        );
        if widgets::slider(ui, &label, &mut value, scale)
            .on_hover_text(setting.about())
            .changed()
        {
            material
                .settings
                .insert(setting, value.clamp(low, high) as f32);
        }
    }
}
