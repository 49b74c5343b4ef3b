//! The scene's listeners and contact mics.

use cymatic_foley::{Edit, Listener, Mic, Scene};
use egui::Ui;

use super::{button, object_menu, sliders};
use crate::stage::{Workspace, slider};
use crate::widgets::{self, Scale};

const GAIN: Scale = Scale::linear(-24.0, 24.0, "dB");
const ROOM: Scale = Scale::linear(-5.0, 5.0, "m");

pub(super) fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let scene = workspace.view.scene.clone();
    // The listener that a scene has by default is shown, and becomes its own once anything changes.
    let before = (scene.heard_by(), scene.mics.clone());
    let (mut listeners, mut mics) = before.clone();
    if button(ui, "Add a listener") {
        listeners.push(Listener::default());
    }
    let chosen = scene.objects.get(workspace.chosen().unwrap_or(0));
    if let Some(object) = chosen.filter(|_| button(ui, "Add a contact mic")) {
        let mut mic = Mic::default();
        (mic.object, mic.channels) = (object.name.clone(), vec![1, 2]);
        mics.push(mic);
    }
    if scene.channels() > workspace.channels() {
        let heard = workspace.channels();
        widgets::note(
            ui,
            &format!("Renders have every channel, but the sound was opened with {heard}."),
        );
        if !workspace.is_shared() && button(ui, "Open it again, and forget the undo") {
            return workspace.reopen();
        }
    }
    each(ui, "Listener", &mut listeners, listener);
    each(ui, "Mic", &mut mics, |ui, it| mic(ui, it, &scene));
    if (&listeners, &mics) != (&before.0, &before.1) {
        workspace.edit(Edit::Pickups(listeners, mics));
    }
}

/// Shows each under a heading, and drops any that is removed.
fn each<T>(ui: &mut Ui, kind: &str, all: &mut Vec<T>, show: impl Fn(&mut Ui, &mut T)) {
    let mut number = 0;
    all.retain_mut(|pickup| {
        number += 1;
        let title = format!("{kind} {number}");
        widgets::section(ui, &title);
        widgets::steady(ui, &title, |ui| {
            show(ui, pickup);
            !button(ui, &format!("Remove {}", title.to_lowercase()))
        })
    });
}

fn listener(ui: &mut Ui, listener: &mut Listener) {
    channels(ui, &mut listener.channels);
    slider(ui, "Gain", &mut listener.gain, GAIN);
    sliders(ui, ["Right", "Up", "Front"], &mut listener.position, ROOM);
    sliders(
        ui,
        ["Facing right", "Facing up", "Facing front"],
        &mut listener.facing,
        ROOM,
    );
}

fn mic(ui: &mut Ui, mic: &mut Mic, scene: &Scene) {
    object_menu(
        ui,
        "Stuck to",
        &mut mic.object,
        scene.objects.iter().map(|it| &it.name),
    );
    channels(ui, &mut mic.channels);
    if !mic.weights.is_empty() {
        mic.weights.resize(mic.channels.len(), 1.0);
    }
    slider(ui, "Gain", &mut mic.gain, GAIN);
    slider(ui, "Reach", &mut mic.reach, Scale::ratios(0.01, 3.0, "m"));
    let size = scene
        .index_of(&mic.object)
        .map_or(1.0, |it| scene.objects[it].shape.size().into());
    sliders(
        ui,
        ["Right", "Up", "Front"],
        &mut mic.at,
        Scale::linear(-size, size, "m"),
    );
}

/// Their numbers, as text. Anything else that is typed counts as 0, which the scene explains.
fn channels(ui: &mut Ui, channels: &mut Vec<u8>) {
    let shown = Vec::from_iter(channels.iter().map(u8::to_string)).join(", ");
    if let Some(typed) = widgets::field(ui, "Channels", &shown) {
        let words = typed.split([',', ' ']).filter(|word| !word.is_empty());
        *channels = words.map(|word| word.parse().unwrap_or(0)).collect();
    }
}
