//! From a setlist's text.

use cymatic_files::toml::{self, Table, TextOrNumber};
use cymatic_files::{Result, Text};
use cymatic_lattice::{limits, pitch};

use super::file::FORMAT;
use super::{Layer, Patch, Preset, Setlist};
use crate::instrument::key;

pub(super) fn setlist(text: &Text) -> Result<Setlist> {
    toml::read(text, FORMAT, |top| {
        let mut setlist = Setlist::default();
        top.fill("name", &mut setlist.name)?;
        top.fill("about", &mut setlist.about)?;
        top.fill("demo", &mut setlist.demo)?;
        let (mut presets, mut patches) = (0, 0);
        setlist.presets = top.tables("preset", |table| {
            let preset = preset(table)?;
            (presets, patches) = (presets + 1, patches + preset.patches().count());
            let (most, what) = match presets > Setlist::MOST_PRESETS {
                true => (Setlist::MOST_PRESETS, "presets"),
                false if patches <= Setlist::MOST_PATCHES => return Ok(preset),
                false => (Setlist::MOST_PATCHES, "layers and effects in all"),
            };
            Err(table.error("", format!("a setlist holds at most {most} {what}")))
        })?;
        Ok(setlist)
    })
}

fn preset(table: &Table) -> Result<Preset> {
    let cause = "a preset's instruments go in layers; put [[preset.layer]] above this line";
    table.forbid("instrument", cause)?;
    let preset = Preset {
        name: table.get("name")?.unwrap_or_default(),
        tuning: table.get("tuning")?,
        keymap: table.get("keymap")?,
        layers: table.tables("layer", layer)?,
        effects: table.tables("effect", patch)?,
    };
    if preset.keymap.is_some() && preset.tuning.is_none() {
        return Err(table.error("keymap", "`keymap` needs a `tuning` to lay on the keys"));
    }
    Ok(preset)
}

fn patch(table: &Table) -> Result<Patch> {
    Ok(Patch {
        instrument: table.need("instrument")?,
        macros: table.numbers("macros")?,
        morph: table.numbers("morph")?,
    })
}

fn layer(table: &Table) -> Result<Layer> {
    let usual = Layer::new("");
    let layer = Layer {
        patch: patch(table)?,
        channels: match channels(table)? {
            Some(list) => list
                .parse()
                .map_err(|cause| table.error("channels", cause))?,
            None => usual.channels,
        },
        programs: table.get("programs")?.unwrap_or_default(),
        lowest: key(table, "lowest")?.unwrap_or(usual.lowest),
        highest: key(table, "highest")?.unwrap_or(usual.highest),
        transpose: (table.within("transpose", Layer::TRANSPOSITIONS)?).unwrap_or(usual.transpose),
        fold: table.get("fold")?.unwrap_or(usual.fold),
        voices: table.within("voices", 1..=limits::VOICES)?,
        gain: table.within("gain", Layer::GAINS)?.unwrap_or(usual.gain),
        pan: table.within("pan", -1.0..=1.0)?.unwrap_or(usual.pan),
    };
    if layer.lowest > layer.highest {
        let [lowest, highest] = [layer.lowest, layer.highest].map(pitch::name);
        let cause = format!("`lowest` is {lowest}, which is above `highest`, {highest}");
        return Err(table.error("lowest", cause));
    }
    if !layer
        .programs
        .iter()
        .all(|program| (1..=128).contains(program))
    {
        return Err(table.error("programs", "`programs` are counted from 1 to 128"));
    }
    Ok(layer)
}

/// `10`, `"1,3-5"` or `[1, "3-5"]`, as the second of those.
fn channels(table: &Table) -> Result<Option<String>> {
    let items = match table.get::<TextOrNumber>("channels") {
        Ok(item) => item.map(|item| vec![item]),
        Err(_) => table.get::<Vec<TextOrNumber>>("channels")?,
    };
    let word = |item| match item {
        TextOrNumber::Text(text) => text,
        TextOrNumber::Number(number) => number.to_string(),
    };
    Ok(items.map(|items| Vec::from_iter(items.into_iter().map(word)).join(",")))
}
