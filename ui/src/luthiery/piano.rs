//! Notes from the computer's keys, and a picture of them that can be clicked.

use std::collections::HashMap;

use cymatic_lattice::{Event, Instrument, KeyboardMode, Note, pitch};
use egui::{Align2, FontId, Key, Rect, Sense, Ui, WidgetInfo, accesskit::Role, vec2};

use super::bench::Bench;
use crate::theme;

/// The keys by their places on a US keyboard, a semitone apart from C.
#[rustfmt::skip]
const KEYS: [Key; 17] = [
    Key::A, Key::W, Key::S, Key::E, Key::D, Key::F, Key::T, Key::G, Key::Y, Key::H, Key::U, Key::J,
    Key::K, Key::O, Key::L, Key::P, Key::Semicolon,
];
const C3: u8 = 48;
/// Apart from MIDI's sixteen.
const CHANNEL: u8 = 16;

pub(super) struct Piano {
    /// The MIDI key of the first C.
    lowest: u8,
    /// Each key that is down with its note, which a change of octave leaves as it is.
    held: HashMap<Key, Note>,
    clicked: Option<Key>,
    is_running: bool,
}

impl Default for Piano {
    fn default() -> Self {
        Self {
            lowest: C3,
            held: HashMap::new(),
            clicked: None,
            is_running: false,
        }
    }
}

impl Piano {
    /// Starts at the octave of a kit's lowest key, or else as near to C3 as the keyboard reaches.
    pub(super) fn suit(&mut self, instrument: &Instrument) {
        let bound = instrument.exciters.iter().filter_map(|part| part.key).min();
        let within = instrument.keyboard.as_ref().map_or(C3, |keyboard| {
            let first = C3.min(keyboard.highest.saturating_sub(12));
            first
                .max(keyboard.lowest.next_multiple_of(12))
                .min(keyboard.highest)
        });
        self.lowest = (bound.unwrap_or(within) / 12 * 12).clamp(12, 96);
    }

    /// Takes a key by its place on the keyboard. Returns whether it is one of the piano's.
    pub(super) fn press(&mut self, bench: &mut Bench, key: Key) -> bool {
        match (key, KEYS.iter().position(|&known| known == key)) {
            (_, Some(semitone)) => {
                let note = Note {
                    channel: CHANNEL,
                    key: self.lowest + semitone as u8,
                };
                self.release(bench, key);
                self.held.insert(key, note);
                if bench.setlist.is_none()
                    && let Some(reason) = why_silent(bench.instrument(), note.key)
                {
                    bench.notices.tell(reason);
                }
                if let Some(pitch) = bench.scale.tuning.pitch(note.key) {
                    bench.send(Event::NoteOn {
                        note,
                        pitch,
                        velocity: 0.8,
                    });
                }
            }
            (Key::Z | Key::X, _) => {
                let moved = if key == Key::Z {
                    self.lowest - 12
                } else {
                    self.lowest + 12
                };
                self.lowest = moved.clamp(12, 96);
            }
            (Key::Space, _) => {
                bench.send(Event::Trigger {
                    exciter: None,
                    strength: 1.0,
                });
                bench.send(Event::Run(true));
                self.is_running = true;
            }
            _ => return false,
        }
        true
    }

    pub(super) fn caption(&self) -> String {
        format!(
            "From {}. Z and X shift the octave; Space plays the exciters.",
            pitch::name(self.lowest)
        )
    }

    pub(super) fn release(&mut self, bench: &Bench, key: Key) {
        if let Some(note) = self.held.remove(&key) {
            bench.live.send(Event::NoteOff { note });
        } else if key == Key::Space && std::mem::take(&mut self.is_running) {
            bench.live.send(Event::Run(false));
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, bench: &mut Bench, size: egui::Vec2) {
        let (whole, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Piano"));
        let (width, mut whites) = (whole.width() / 10.0, 0.0);
        let mut keys = Vec::from_iter(KEYS.into_iter().enumerate().map(|(semitone, key)| {
            let is_black = [1, 3, 6, 8, 10].contains(&(semitone % 12));
            let (left, size) = match is_black {
                true => (whites - 0.34, vec2(0.68, 0.58)),
                false => (whites, vec2(1.0, 1.0)),
            };
            whites += f32::from(!is_black);
            let size = size * vec2(width, whole.height());
            (
                is_black,
                key,
                Rect::from_min_size(whole.min + vec2(left * width, 0.0), size),
            )
        }));
        keys.sort_by_key(|&(is_black, ..)| is_black);

        let pointer = response.interact_pointer_pos();
        let under = keys
            .iter()
            .rfind(|key| pointer.is_some_and(|at| key.2.contains(at)));
        let under = under.map(|key| key.1);
        if under != self.clicked {
            if let Some(key) = std::mem::replace(&mut self.clicked, under) {
                self.release(bench, key);
            }
            if let Some(key) = under {
                self.press(bench, key);
            }
        }
        for (is_black, key, rect) in keys {
            let (fill, ink) = match (self.held.contains_key(&key), is_black) {
                (true, _) => (theme::AMBER, theme::BACKDROP),
                (false, true) => (theme::BACKDROP, theme::DIM),
                (false, false) => (theme::HOVERED, theme::DIM),
            };
            let (painter, font) = (ui.painter(), FontId::proportional(11.0));
            painter.rect_filled(rect.shrink2(vec2(1.0, 0.0)), 3, fill);
            let at = rect.center_bottom() - vec2(0.0, 4.0);
            painter.text(at, Align2::CENTER_BOTTOM, key.symbol_or_name(), font, ink);
        }
    }
}

fn why_silent(instrument: &Instrument, key: u8) -> Option<String> {
    if instrument.exciters.is_empty() {
        return Some("Notes need an exciter. Press 0 and click a cell to place one.".into());
    }
    let keyboard = instrument.keyboard.as_ref()?;
    let is_outside = !(keyboard.lowest..=keyboard.highest).contains(&key);
    (is_outside && keyboard.mode != KeyboardMode::Keys).then(|| {
        let [lowest, highest] = [keyboard.lowest, keyboard.highest].map(pitch::name);
        format!("This instrument plays from {lowest} to {highest}. Z and X shift the octave.")
    })
}
