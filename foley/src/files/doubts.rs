//! What a scene file may say, but is unlikely to mean. A scene passes through such states while it
//! is edited, and must open again if it is saved in one, so these are warnings.

use std::path::Path;

use cymatic_files::toml::Table;

use crate::{Material, Object, Scene, Setting};

/// A key, and what is doubtful about it.
type Doubt = (&'static str, String);

/// Each doubt, with its line. `top` is what the scene was read from, and `folder` where that lies.
pub(super) fn about(scene: &Scene, top: &Table, folder: &Path) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |steps: &[(&str, usize)], (key, cause): Doubt| {
        warnings.push(top.error_within(steps, key, cause).to_string());
    };
    for (index, material) in scene.materials.iter().enumerate() {
        let doubts = idle_settings(material).chain(crossed_pitches(material));
        for doubt in doubts.chain(missing_files(material, folder)) {
            warn(&[("material", index)], doubt);
        }
    }
    for (index, object) in scene.objects.iter().enumerate() {
        if let Some(doubt) = joint(object, scene) {
            warn(&[("object", index), ("joint", 0)], doubt);
        }
    }
    warnings
}

fn idle_settings(material: &Material) -> impl Iterator<Item = Doubt> {
    let idle = material.settings.keys().filter(|&&it| !material.uses(it));
    idle.map(|setting| {
        let key = setting.key();
        let cause = format!("`{key}` does nothing with this material's texture and other keys");
        (key, cause)
    })
}

fn crossed_pitches(material: &Material) -> Option<Doubt> {
    let ends = [Setting::LowPitch, Setting::HighPitch];
    let [low, high] = ends.map(|it| material.get(it));
    let given = ends.iter().find(|it| material.settings.contains_key(it))?;
    let cause = format!("`low_pitch` ({low}) is above `high_pitch` ({high}), so they are swapped");
    (low > high && material.uses(*given)).then_some((given.key(), cause))
}

fn missing_files(material: &Material, folder: &Path) -> impl Iterator<Item = Doubt> {
    let recording = material.recording.iter().map(|name| ("recording", name));
    recording
        .chain(material.samples.iter().map(|name| ("samples", name)))
        .filter(move |(_, name)| !cymatic_files::resolve(folder, name).is_file())
        .map(|(key, name)| (key, format!("there is no sound file `{name}`")))
}

fn joint(object: &Object, scene: &Scene) -> Option<Doubt> {
    let joint = object.joint.as_ref()?;
    if object.fixed && scene.objects[scene.index_of(&joint.to)?].fixed {
        let cause = format!(
            "the joint does nothing: this object and `{}` are both fixed",
            joint.to
        );
        return Some(("to", cause));
    }
    let [low, high] = joint.limits?;
    let cause =
        "`limits` count from where the object starts, and these leave out 0, so it will jump";
    (low > 0.0 || high < 0.0).then(|| ("limits", cause.into()))
}
