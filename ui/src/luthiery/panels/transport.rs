//! The strips that play a score and a sound file.

use std::path::Path;

use egui::{Align, Layout, RichText, Ui, vec2};

use super::devices::Devices;
use crate::luthiery::bench::Bench;
use crate::luthiery::deck::Deck;
use crate::widgets::{self, Icon};

/// What a strip shows. Times are in seconds.
struct Strip<'a> {
    /// For labels: `score` or `sound`.
    kind: &'a str,
    path: &'a Path,
    position: f64,
    length: Option<f64>,
    is_playing: bool,
    is_looping: bool,
    can_seek: bool,
}

enum Asked {
    Play(bool),
    Loop(bool),
    Seek(f64),
    Close,
}

pub(in crate::luthiery) fn score(ui: &mut Ui, bench: &mut Bench, slot: &mut Option<Deck>) {
    let Some(deck) = slot else { return };
    let strip = Strip {
        kind: "score",
        path: deck.path(),
        position: deck.position(bench),
        length: Some(deck.length()),
        is_playing: deck.is_playing(),
        is_looping: deck.is_looping(),
        can_seek: true,
    };
    match strip.show(ui) {
        Some(Asked::Play(true)) => deck.play(bench),
        Some(Asked::Play(false)) => deck.pause(bench),
        Some(Asked::Loop(is_looping)) => deck.set_looping(bench, is_looping),
        Some(Asked::Seek(seconds)) => deck.seek(bench, seconds),
        Some(Asked::Close) => {
            deck.pause(bench);
            *slot = None;
        }
        None => {}
    }
}

pub(in crate::luthiery) fn sound(ui: &mut Ui, bench: &mut Bench, devices: &mut Devices) {
    let Some((path, tape)) = devices.file().zip(bench.live.tape()) else {
        return;
    };
    let strip = Strip {
        kind: "sound",
        path,
        position: tape.position(),
        length: tape.seconds(),
        is_playing: devices.has_input(bench),
        is_looping: tape.is_looping(),
        can_seek: tape.can_seek(),
    };
    let is_playing = strip.is_playing;
    let asked = strip.show(ui);
    // One that has come to its end waits, like one that was paused.
    if asked.is_some() && !is_playing {
        tape.set_paused(true);
    }
    match asked {
        Some(Asked::Play(is_on)) => devices.switch_input(bench, is_on),
        Some(Asked::Loop(is_looping)) => tape.set_looping(is_looping),
        Some(Asked::Seek(seconds)) => tape.seek(seconds),
        Some(Asked::Close) => devices.close_input(bench),
        None => {}
    }
}

impl Strip<'_> {
    fn show(&self, ui: &mut Ui) -> Option<Asked> {
        let mut asked = None;
        let button = |ui: &mut Ui, icon, verb: &str, is_on| {
            let label = format!("{verb} {}", self.kind);
            let button = widgets::icon_button(ui, icon, &label, 28.0, is_on);
            button.on_hover_text(label).clicked()
        };
        ui.horizontal_centered(|ui| {
            let (icon, verb) = match self.is_playing {
                true => (Icon::PAUSE, "Pause"),
                false => (Icon::PLAY, "Play"),
            };
            if button(ui, icon, verb, false) {
                asked = Some(Asked::Play(!self.is_playing));
            }
            if self.can_seek && button(ui, Icon::RESTART, "Rewind", false) {
                asked = Some(Asked::Seek(0.0));
            }
            if self.can_seek && button(ui, Icon::LOOP, "Loop", self.is_looping) {
                asked = Some(Asked::Loop(!self.is_looping));
            }
            let name = self.path.file_name().unwrap_or_default().to_string_lossy();
            let room = vec2((ui.available_width() * 0.25).max(0.0), 24.0);
            ui.allocate_ui(room, |ui| ui.add(egui::Label::new(name).truncate()));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if button(ui, Icon::CLOSE, "Close", false) {
                    asked = Some(Asked::Close);
                }
                let length = self.length.map_or("?".into(), widgets::clock);
                let time = format!("{} / {length}", widgets::clock(self.position));
                ui.label(RichText::new(time).monospace());
                if let Some(length) = self.length.filter(|_| self.can_seek) {
                    let label = format!("Position in the {}", self.kind);
                    let place = widgets::timeline(ui, &label, self.position, length);
                    asked = place.map(Asked::Seek).or(asked.take());
                }
            });
        });
        asked
    }
}
