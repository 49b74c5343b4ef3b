//! The settings of one layer or effect.

use std::collections::BTreeMap;

use cymatic_instruments::setlist::{Layer, Patch};
use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Instrument, Parameter, Place, pitch};
use egui::Ui;

use crate::luthiery::bench::Bench;
use crate::luthiery::panels::parameters;
use crate::widgets::{self, Icon, Scale};

/// The notes that a layer takes, in a few words.
pub(super) fn describe(layer: &Layer) -> String {
    let [lowest, highest] = [layer.lowest, layer.highest].map(pitch::name);
    let keys = match (layer.lowest, layer.highest) {
        (0, 127) => None,
        (0, _) => Some(format!("to {highest}")),
        (_, 127) => Some(format!("from {lowest}")),
        _ => Some(format!("{lowest} to {highest}")),
    };
    let channels = (layer.channels != ChannelSet::ALL).then(|| format!("ch. {}", layer.channels));
    Vec::from_iter(keys.into_iter().chain(channels)).join(", ")
}

/// Its notes, and its place in the mix.
pub(super) fn layer(ui: &mut Ui, bench: &mut Bench, layer: &mut Layer, has_programs: bool) {
    let channels = layer.channels.to_string();
    let read = |text: &str| match text.to_lowercase().as_str() {
        "" | "all" => Ok(ChannelSet::ALL),
        list => list.parse(),
    };
    typed(ui, bench, "Channels", &channels, &mut layer.channels, read);
    for (label, key) in [
        ("Lowest", &mut layer.lowest),
        ("Highest", &mut layer.highest),
    ] {
        let read = |text: &str| {
            let number = text.parse().ok().filter(|&key: &u8| key < 128);
            (number.or(pitch::parse(text))).ok_or("write a note, such as F#3".into())
        };
        typed(ui, bench, label, &pitch::name(*key), key, read);
    }
    if has_programs {
        let programs = Vec::from_iter(layer.programs.iter().map(u8::to_string)).join(", ");
        let read = |text: &str| {
            let words = text.split([',', ' ']).filter(|word| !word.is_empty());
            let numbers = words.map(str::parse).collect::<Result<_, _>>();
            numbers.or(Err("write numbers from 1 to 128".into()))
        };
        typed(ui, bench, "Programs", &programs, &mut layer.programs, read);
    }
    let voices = layer.voices.map_or(String::new(), |it| it.to_string());
    let read = |text: &str| match text {
        "" => Ok(None),
        _ => (text.parse().map(Some)).or(Err("write a number, or nothing for its own".into())),
    };
    typed(ui, bench, "Voices", &voices, &mut layer.voices, read);
    let mut semitones = layer.transpose.into();
    widgets::slider(
        ui,
        "Transpose",
        &mut semitones,
        Scale::linear(-24.0, 24.0, ""),
    );
    layer.transpose = semitones.round() as i32;
    widgets::slider(
        ui,
        "Gain",
        &mut layer.gain,
        Scale::linear(-36.0, 12.0, "dB"),
    );
    widgets::slider(ui, "Pan", &mut layer.pan, Scale::linear(-1.0, 1.0, ""));
    ui.checkbox(&mut layer.fold, "Fold notes into its range");
}

/// A field for a value that `read` makes of its text.
fn typed<T>(
    ui: &mut Ui,
    bench: &mut Bench,
    label: &str,
    shown: &str,
    value: &mut T,
    read: impl Fn(&str) -> Result<T, String>,
) {
    match widgets::field(ui, label, shown).map(|text| read(&text)) {
        Some(Ok(new)) => *value = new,
        Some(Err(cause)) => (bench.notices).tell(format!("{label} stays as it was: {cause}")),
        None => {}
    }
}

/// Its instrument, and where that has its knobs at each end of the morph.
pub(super) fn show(ui: &mut Ui, bench: &Bench, patch: &mut Patch, library: &[&str]) {
    let mut name = patch.instrument.clone();
    let own = Some(&*patch.instrument).filter(|own| !library.contains(own));
    let names = own.into_iter().chain(library.iter().copied());
    let names = Vec::from_iter(names.map(|name| (name, name.to_owned())));
    if widgets::menu(ui, "Plays", &mut name, &names) {
        // Another instrument has other knobs, but one that stands in for a lost file may not.
        let is_lost = instrument(bench, patch).is_none();
        match is_lost {
            true => patch.instrument = name,
            false => *patch = Patch::new(&name),
        }
    }
    let Some(instrument) = instrument(bench, patch) else {
        return;
    };
    let mut others = vec![("Another parameter…".to_owned(), None)];
    for parameter in parameters::live(instrument) {
        let part = match parameter.place {
            Place::Macro(index) => Some(&instrument.macros[index]),
            _ => None,
        };
        let name = part.map_or(&parameter.address, |part| &part.name);
        let is_set = [&patch.macros, &patch.morph].map(|values| key(values, name).is_some());
        if part.is_some() || is_set.contains(&true) {
            let written = part.and_then(|part| part.position);
            setting(
                ui,
                patch,
                name,
                &parameter,
                written.unwrap_or(parameter.value),
            );
        } else {
            others.push((name.clone(), Some((name.clone(), parameter.value))));
        }
    }
    let mut added = None;
    widgets::menu(ui, "Set", &mut added, &others);
    patch.macros.extend(added);
}

fn instrument<'a>(bench: &'a Bench, patch: &Patch) -> Option<&'a Instrument> {
    let file = bench.setlist.as_ref()?.file(&patch.instrument)?;
    Some(file.instrument())
}

/// How some values spell a macro's name or an address, if they have it.
fn key(values: &BTreeMap<String, f64>, name: &str) -> Option<String> {
    let spellings = [
        name.to_lowercase(),
        format!("{}.value", name.to_lowercase()),
    ];
    let is_it = |key: &&String| spellings.contains(&key.to_lowercase());
    values.keys().find(is_it).cloned()
}

/// One parameter's slider, and that of its morph. `written` is its value in the instrument's file.
fn setting(ui: &mut Ui, patch: &mut Patch, name: &str, parameter: &Parameter, written: f64) {
    let slider = |ui: &mut Ui, label: &str, values: &mut BTreeMap<String, f64>| {
        let key = key(values, name).unwrap_or(name.into());
        let mut value = values.get(&key).copied().unwrap_or(written);
        let slider = parameters::declared(ui, label, parameter.declaration, &mut value);
        if slider.changed() {
            values.insert(key.clone(), value);
        }
        slider.context_menu(|ui| {
            if ui.button("Leave it as the instrument has it").clicked() {
                values.remove(&key);
            }
        });
        value
    };
    let far_end = key(&patch.morph, name);
    widgets::steady(ui, name, |ui| {
        ui.horizontal(|ui| {
            let label = format!("Morph {name}");
            let morph = widgets::icon_button(ui, Icon::MORPH, &label, 24.0, far_end.is_some());
            let value = slider(ui, name, &mut patch.macros);
            let tip = "Give it a second value, which the morph knob moves it to.";
            match (morph.on_hover_text(tip).clicked(), &far_end) {
                (true, Some(key)) => _ = patch.morph.remove(key),
                (true, None) => _ = patch.morph.insert(name.into(), value),
                (false, _) => {}
            }
        });
        if key(&patch.morph, name).is_some() {
            ui.horizontal(|ui| {
                ui.add_space(30.0);
                slider(ui, &format!("{name} morphs to"), &mut patch.morph);
            });
        }
    });
}
