//! To a setlist's text. What is at its default is left out.

use cymatic_files::toml::Record;
use cymatic_lattice::pitch;

use super::file::FORMAT;
use super::{Layer, Patch, Preset, Setlist};

pub(super) fn setlist(setlist: &Setlist) -> Record {
    Record::new()
        .set("format", FORMAT)
        .unless("name", setlist.name.as_str(), "")
        .unless("about", setlist.about.as_str(), "")
        .unless("demo", setlist.demo.as_str(), "")
        // With no presets, only this tells it from an instrument.
        .maybe("preset", setlist.presets.is_empty().then_some([0_u8; 0]))
        .tables("preset", setlist.presets.iter().map(preset))
}

fn preset(preset: &Preset) -> Record {
    Record::new()
        .unless("name", preset.name.as_str(), "")
        .maybe("tuning", preset.tuning.as_ref())
        .maybe("keymap", preset.keymap.as_ref())
        .tables("layer", preset.layers.iter().map(layer))
        .tables("effect", preset.effects.iter().map(patch))
}

fn patch(patch: &Patch) -> Record {
    Record::new()
        .set("instrument", &patch.instrument)
        .unless("macros", &patch.macros, &Default::default())
        .unless("morph", &patch.morph, &Default::default())
}

fn layer(layer: &Layer) -> Record {
    let (usual, key) = (Layer::new(""), pitch::name);
    patch(&layer.patch)
        .unless(
            "channels",
            layer.channels.to_string(),
            usual.channels.to_string(),
        )
        .unless("programs", &layer.programs, &usual.programs)
        .unless("lowest", key(layer.lowest), key(usual.lowest))
        .unless("highest", key(layer.highest), key(usual.highest))
        .unless("transpose", layer.transpose, usual.transpose)
        .unless("fold", layer.fold, usual.fold)
        .maybe("voices", layer.voices)
        .unless("gain", layer.gain, usual.gain)
        .unless("pan", layer.pan, usual.pan)
}
