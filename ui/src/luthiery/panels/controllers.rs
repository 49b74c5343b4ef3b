//! MIDI ports and controllers, with their axes.

use cymatic_haptics::{Kind, Travel};
use egui::{Ui, vec2};

use crate::luthiery::bench::Bench;
use crate::{theme, widgets};

/// Controls of one device that get a meter.
const MOST_METERS: usize = 12;

pub(super) fn show(ui: &mut Ui, bench: &mut Bench) {
    let devices = bench.controllers.devices();
    let (midi, others): (Vec<_>, Vec<_>) = devices
        .iter()
        .partition(|device| device.hardware.kind == Kind::Midi);
    for (title, devices) in [("MIDI", midi), ("Controllers", others)] {
        widgets::section(ui, title);
        if devices.is_empty() {
            widgets::note(ui, "None. Plug one in at any time.");
        }
        for device in devices {
            if device.hardware.kind == Kind::Midi {
                let (name, mut is_open) = (&device.hardware.name, !device.is_left_unopened);
                let tip =
                    "An input that is off is left for other programs, now and at later starts.";
                let switch = widgets::steady(ui, name, |ui| ui.checkbox(&mut is_open, name));
                if switch.on_hover_text(tip).changed()
                    && let Err(error) = bench.controllers.switch_midi_input(name, is_open)
                {
                    bench.notices.error(error);
                }
            } else {
                let colour = if device.problem.is_some() {
                    theme::AMBER
                } else {
                    theme::GREEN
                };
                let feel = device.hardware.feel.map(|feel| feel.word());
                let detail =
                    Vec::from_iter(device.role.as_deref().into_iter().chain(feel)).join(", ");
                widgets::row(ui, colour, &device.hardware.name, &detail, false);
            }
            if let Some(problem) = device.problem.as_ref().filter(|_| !device.is_left_unopened) {
                widgets::note(ui, problem);
            }
            if let Some(permission) = device.permission {
                widgets::note(ui, &permission.to_string());
            }
            let moving = (device.controls.iter())
                .filter(|control| control.travel != Travel::Button || control.value > 0.0);
            for control in moving.take(MOST_METERS) {
                let name = control.address.split_once('.').map_or("", |(_, name)| name);
                widgets::labelled(ui, name, |ui| {
                    let size = vec2(ui.available_width(), 5.0);
                    widgets::bar(
                        ui,
                        &control.address,
                        control.value as f32,
                        size,
                        theme::CYAN,
                    );
                });
            }
        }
    }
}
