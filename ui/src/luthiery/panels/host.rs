//! The settings of a plug-in: its level, its joysticks and the slots that a host automates.

use egui::Ui;

use super::parameters;
use crate::luthiery::bench::Bench;
use crate::luthiery::host::Desk;
use crate::widgets::{self, Scale};

pub(in crate::luthiery) fn show(ui: &mut Ui, bench: &mut Bench) {
    let addresses = Vec::from_iter(
        parameters::live(bench.instrument())
            .into_iter()
            .map(|it| it.address),
    );
    let Some(host) = bench.live.host() else {
        return;
    };
    let before = host.desk();
    let mut desk = before.clone();
    widgets::section(ui, "Output");
    widgets::slider(ui, "Gain", &mut desk.gain, Scale::linear(-60.0, 12.0, "dB"));
    if let Some(mix) = &mut desk.mix {
        widgets::slider(ui, "Mix", mix, Scale::linear(0.0, 1.0, ""));
    }
    ui.checkbox(&mut desk.is_bypassed, "Bypass");
    widgets::section(ui, "Playing");
    ui.checkbox(&mut desk.has_mpe, "MPE")
        .on_hover_text("MIDI channels 2 to 16 each hold one note, which bends by 48 semitones.");
    ui.checkbox(&mut desk.has_joysticks, "Joysticks and force")
        .on_hover_text("Turning them on here turns them off in every other instance.");
    slots(ui, &mut desk, addresses);
    if desk != before {
        host.change_desk(&before, &desk);
    }
}

/// A menu for each slot up to the first of the free ones at the end.
fn slots(ui: &mut Ui, desk: &mut Desk, addresses: Vec<String>) {
    widgets::section(ui, "Automation");
    widgets::note(
        ui,
        "The host can automate the macros, and any parameter that is given a slot.",
    );
    let used = desk.slots.iter().rposition(|slot| !slot.is_empty());
    let before = desk.slots.clone();
    let shown = desk.slots.iter_mut().take(used.map_or(1, |last| last + 2));
    for (index, slot) in shown.enumerate() {
        let mut options = vec![("Free".to_owned(), String::new())];
        if !slot.is_empty() && !addresses.contains(slot) {
            options.push((format!("{slot} (gone)"), slot.clone()));
        }
        let free = (addresses.iter()).filter(|it| *it == slot || !before.contains(it));
        options.extend(free.map(|address| (address.clone(), address.clone())));
        widgets::menu(ui, &format!("Slot {}", index + 1), slot, &options);
    }
}
