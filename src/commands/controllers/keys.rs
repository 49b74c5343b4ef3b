//! The computer's keys in a terminal: mapped controls first, then a piano.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use cymatic_haptics::Controllers;
use cymatic_lattice::{Event, Note};
use cymatic_live::Gig;

/// From C upwards, with the black keys on the row above.
const PIANO: &str = "awsedftgyhujkolp";

/// Past the sixteen of MIDI.
const CHANNEL: u8 = 16;

/// Most terminals report no releases, only repeats. These are slower than any repeat, and longer
/// than the wait for the first.
const REPEAT: Duration = Duration::from_millis(90);
const FIRST_REPEAT: Duration = Duration::from_millis(700);

struct Held {
    note: Option<Note>,
    heard: Instant,
    is_repeating: bool,
}

pub(super) struct Keys<Send> {
    controllers: Controllers,
    send: Send,
    /// The MIDI key of `a`.
    lowest: u8,
    held: HashMap<String, Held>,
}

impl<Send: FnMut(Event)> Keys<Send> {
    pub(super) fn new(controllers: Controllers, send: Send) -> Self {
        Self {
            controllers,
            send,
            lowest: 60,
            held: HashMap::new(),
        }
    }

    pub(super) fn press(&mut self, name: &str, now: Instant, has_releases: bool) {
        let is_repeat = |held: &&mut Held| has_releases || now - held.heard < REPEAT;
        if let Some(held) = self.held.get_mut(name).filter(is_repeat) {
            (held.heard, held.is_repeating) = (now, true);
            return;
        }
        self.release(name);
        let is_mapped = self.controllers.key(name, true);
        let held = Held {
            note: if is_mapped { None } else { self.play(name) },
            heard: now,
            is_repeating: false,
        };
        self.held.insert(name.into(), held);
    }

    fn play(&mut self, name: &str) -> Option<Note> {
        match name {
            "z" => self.lowest = self.lowest.saturating_sub(12),
            "x" => self.lowest = (self.lowest + 12).min(108),
            "space" => (self.send)(Event::Trigger {
                exciter: None,
                strength: 1.0,
            }),
            "right" | "pagedown" => (self.send)(Gig::step(true)),
            "left" | "pageup" => (self.send)(Gig::step(false)),
            "escape" => [Event::AllNotesOff, Event::Silence]
                .into_iter()
                .for_each(&mut self.send),
            _ => {}
        }
        let key = self.lowest + PIANO.find(name).filter(|_| name.len() == 1)? as u8;
        let note = Note {
            channel: CHANNEL,
            key,
        };
        (self.send)(Event::NoteOn {
            note,
            pitch: key.into(),
            velocity: 0.75,
        });
        Some(note)
    }

    pub(super) fn release(&mut self, name: &str) {
        if let Some(held) = self.held.remove(name) {
            self.controllers.key(name, false);
            if let Some(note) = held.note {
                (self.send)(Event::NoteOff { note });
            }
        }
    }

    /// Releases the keys that have stopped repeating.
    pub(super) fn release_stale(&mut self, now: Instant) {
        let is_stale = |held: &Held| {
            now - held.heard
                > if held.is_repeating {
                    REPEAT
                } else {
                    FIRST_REPEAT
                }
        };
        let stale = self.held.iter().filter(|(_, held)| is_stale(held));
        for name in Vec::from_iter(stale.map(|(name, _)| name.clone())) {
            self.release(&name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeating_key_is_one_note_that_ends_when_the_repeats_do() {
        let mut options = cymatic_haptics::Options::default();
        options.hardware = false;
        let mut events = Vec::new();
        let mut keys = Keys::new(Controllers::start(options), |event| events.push(event));
        let start = Instant::now();
        keys.press("z", start, false);
        for repeat in 0..40 {
            let now = start + repeat * Duration::from_millis(30);
            if repeat < 30 {
                keys.press("h", now, false);
            }
            keys.release_stale(now);
        }
        assert!(matches!(
            events[..],
            [Event::NoteOn { pitch: 57.0, .. }, Event::NoteOff { .. }]
        ));
    }
}
