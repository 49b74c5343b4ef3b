//! `cymatic info` for a setlist: its presets, and what each one plays.

use cymatic_instruments::setlist::{Layer, Patch, Preset};
use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::pitch;
use cymatic_live::Lineup;
use serde_json::{Value, json};

use crate::channels;

pub(super) fn run(lineup: &Lineup, is_json: bool) -> std::io::Result<()> {
    let (title, setlist) = (lineup.file().title(), lineup.file().setlist());
    let problems = Vec::from_iter(lineup.problems().map(ToString::to_string));
    if is_json {
        let presets = Value::from_iter(setlist.presets.iter().map(preset_json));
        let info = json!({ "name": title, "about": setlist.about, "presets": presets, "remarks": problems });
        return say!("{info:#}");
    }
    say!("{}", format!("{title}\n{}", setlist.about).trim_end())?;
    for (index, preset) in setlist.presets.iter().enumerate() {
        let tuning = preset
            .tuning
            .as_ref()
            .map(|scale| format!(", tuned by {scale}"));
        say!(
            "\n{}  {}{}",
            index + 1,
            preset.title(),
            tuning.unwrap_or_default()
        )?;
        for layer in &preset.layers {
            say!(
                "   {}",
                [patch_words(&layer.patch), layer_words(layer)]
                    .concat()
                    .join(", ")
            )?;
        }
        for effect in &preset.effects {
            say!("   through {}", patch_words(effect).join(", "))?;
        }
    }
    problems
        .iter()
        .try_for_each(|problem| say!("\nNote: {problem}"))
}

fn patch_words(patch: &Patch) -> Vec<String> {
    let set = patch
        .macros
        .iter()
        .map(|(name, value)| format!("{name} {value}"));
    let morphed = patch
        .morph
        .iter()
        .map(|(name, value)| format!("{name} morphs to {value}"));
    [patch.instrument.clone()]
        .into_iter()
        .chain(set)
        .chain(morphed)
        .collect()
}

fn layer_words(layer: &Layer) -> Vec<String> {
    let [lowest, highest] = [layer.lowest, layer.highest].map(pitch::name);
    let programs = Vec::from_iter(layer.programs.iter().map(u8::to_string)).join(" ");
    let words = [
        (layer.channels != ChannelSet::ALL).then(|| channels::name(layer.channels)),
        (!programs.is_empty()).then(|| format!("programs {programs}")),
        ((layer.lowest, layer.highest) != (0, 127)).then(|| format!("{lowest} to {highest}")),
        (layer.transpose != 0).then(|| format!("{:+} semitones", layer.transpose)),
        (layer.gain != 0.0).then(|| format!("{:+} dB", layer.gain)),
        (layer.pan != 0.0).then(|| format!("pan {}", layer.pan)),
    ];
    words.into_iter().flatten().collect()
}

fn preset_json(preset: &Preset) -> Value {
    let patch = |patch: &Patch| json!({ "instrument": patch.instrument, "macros": patch.macros, "morph": patch.morph });
    let layer = |layer: &Layer| {
        let mut all = patch(&layer.patch);
        all["channels"] = layer.channels.to_string().into();
        all["programs"] = json!(layer.programs);
        all["keys"] = json!([layer.lowest, layer.highest]);
        all["transpose"] = layer.transpose.into();
        all["gain"] = layer.gain.into();
        all["pan"] = layer.pan.into();
        all
    };
    json!({
        "name": preset.name,
        "tuning": preset.tuning,
        "layers": Value::from_iter(preset.layers.iter().map(layer)),
        "effects": Value::from_iter(preset.effects.iter().map(patch)),
    })
}
