//! An effect's input, and the master volume.

use cymatic_haptics::Rig;
use egui::{Button, Response, Ui, vec2};

use super::devices::Devices;
use super::mappings::Learning;
use crate::luthiery::bench::Bench;
use crate::luthiery::venue::Venue;
use crate::widgets::{self, Scale};

/// In dB. The foot of the volume is silence.
const VOLUMES: [f64; 2] = [-60.0, 0.0];
const INPUT_GAINS: [f64; 2] = [-24.0, 24.0];

/// What belongs to the rig, and stays as instruments come and go.
#[derive(Default)]
pub(in crate::luthiery) struct Levels {
    input_gain: f64,
    is_bypassed: bool,
}

pub(in crate::luthiery) fn input(ui: &mut Ui, bench: &mut Bench, devices: &mut Devices) {
    ui.horizontal_centered(|ui| {
        let is_on = devices.has_input(bench);
        let label = if is_on {
            "Turn input off"
        } else {
            "Turn input on"
        };
        let switch = Button::new(label)
            .selected(is_on)
            .min_size(vec2(104.0, 0.0));
        let tip = "Use headphones with a microphone, or the sound may howl.";
        if ui.add(switch).on_hover_text(tip).clicked() {
            devices.switch_input(bench, !is_on);
        }
        let Some(live) = bench.live.device() else {
            return;
        };
        let (levels, stream) = (&mut bench.levels, live.stream());
        if ui
            .add(Button::new("Bypass").selected(levels.is_bypassed))
            .clicked()
        {
            levels.is_bypassed = !levels.is_bypassed;
        }
        live.set_bypassed(levels.is_bypassed);
        fader(ui, "Input gain", &mut levels.input_gain, INPUT_GAINS);
        stream.set_input_gain(amplitude(levels.input_gain));
        let size = vec2(ui.available_width().clamp(0.0, 260.0), 6.0);
        widgets::level(ui, "Input level", stream.meter().read().input_peak, size);
    });
}

/// A controller may move it too, so the stream is what knows where it stands.
pub(super) fn volume(ui: &mut Ui, bench: &mut Bench, learning: &mut Learning) {
    let Some(mut volume) = decibels(&bench.live) else {
        return;
    };
    let slider = fader(ui, "Volume", &mut volume, VOLUMES);
    slider.context_menu(|ui| learning.offer_for_rig(ui, bench, Rig::VOLUME));
    if slider.changed() {
        set_volume(&bench.live, volume);
    }
    if volume != bench.memory.known().volume && !slider.dragged() {
        bench.memory.change(move |known| known.volume = volume);
    }
}

/// The master volume in dB, unless nothing can be heard.
pub(in crate::luthiery) fn heard_volume(bench: &Bench) -> Option<f64> {
    decibels(&bench.live).filter(|&volume| volume > VOLUMES[0] && !bench.is_muted)
}

fn decibels(venue: &Venue) -> Option<f64> {
    let exact = 20.0 * f64::from(venue.device()?.stream().volume()).log10();
    Some(((exact * 100.0).round() / 100.0).max(VOLUMES[0]))
}

pub(in crate::luthiery) fn set_volume(venue: &Venue, decibels: f64) {
    if let Some(live) = venue.device() {
        let is_heard = decibels > VOLUMES[0];
        (live.stream()).set_volume(if is_heard { amplitude(decibels) } else { 0.0 });
    }
}

fn fader(ui: &mut Ui, label: &str, decibels: &mut f64, [least, most]: [f64; 2]) -> Response {
    let slider = ui.allocate_ui(vec2(140.0, 25.0), |ui| {
        widgets::steady(ui, label, |ui| {
            widgets::slider(ui, label, decibels, Scale::linear(least, most, "dB"))
        })
    });
    *decibels = decibels.clamp(least, most);
    slider.inner
}

fn amplitude(decibels: f64) -> f32 {
    10f32.powf(decibels as f32 / 20.0)
}
