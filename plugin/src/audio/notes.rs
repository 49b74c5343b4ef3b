//! A host's notes and MIDI, as the engine's events.
//!
//! All go through one MIDI interpreter, so pedals and zones act on both. The engine keeps volume,
//! pan and timbre for each channel, so a note that is not plain MIDI gets a channel to itself.

use cymatic_lattice::midi::{Interpreter, Tuning};
use cymatic_lattice::{Control, Event, Note};

use super::message::{Address, Expression};

/// The engine's channels from here up are the fingers'.
const FIRST_FINGER: u8 = 16;
const MOST_FINGERS: usize = 128;

type Send<'a> = &'a mut dyn FnMut(Event);

pub(super) struct Notes {
    interpreter: Interpreter,
    tuning: Tuning,
    has_mpe: bool,
    hands: Hands,
}

/// The notes that a host may shape one by one, and the channels that they came on.
struct Hands {
    /// Each control that has been moved, in the order of [`Control::WORDS`].
    consoles: [[Option<f32>; Control::WORDS.len()]; 16],
    fingers: Vec<Finger>,
    presses: u64,
}

#[derive(Clone, Copy)]
struct Finger {
    /// As the host knows it.
    note: Note,
    id: Option<i32>,
    /// When it began, by the count of presses.
    began: u64,
    /// Overlapping presses of its key that the host has yet to end.
    held: u8,
    /// Whether the engine has yet to let it go, which a pedal may put off.
    is_sounding: bool,
    /// In semitones, by its channel's wheel and by itself.
    bends: [f32; 2],
    volume: f32,
    swell: f32,
    pan: f32,
    timbre: f32,
    vibrato: f32,
}

impl Notes {
    pub(super) fn new() -> Self {
        Self {
            interpreter: Interpreter::default(),
            tuning: Tuning::default(),
            has_mpe: false,
            hands: Hands {
                consoles: Default::default(),
                fingers: Vec::with_capacity(MOST_FINGERS),
                presses: 0,
            },
        }
    }

    /// Lets every note go, and puts every control back.
    pub(super) fn reset(&mut self, send: Send) {
        self.interpreter.reset(|event| self.hands.pass(event, send));
        self.hands.fingers.clear();
        (self.hands.consoles, self.has_mpe) = Default::default();
    }

    /// Tells a new engine where the pedals and faders are.
    pub(super) fn restate(&self, send: Send) {
        for (channel, console) in (0..).zip(&self.hands.consoles) {
            for (&(_, control), value) in Control::WORDS.iter().zip(*console) {
                value.into_iter().for_each(|value| {
                    send(Event::Control {
                        channel,
                        control,
                        value,
                    })
                });
            }
        }
    }

    pub(super) fn tune(&mut self, tuning: &Tuning) {
        if self.tuning != *tuning {
            self.tuning.clone_from(tuning);
            self.interpreter.set_tuning(tuning.clone());
        }
    }

    /// Sets up a lower zone of 15 channels, or takes it away, as a controller would.
    pub(super) fn set_mpe(&mut self, is_on: bool, send: Send) {
        if std::mem::replace(&mut self.has_mpe, is_on) != is_on {
            let members = if is_on { 15 } else { 0 };
            for [number, value] in [[101, 0], [100, 6], [6, members], [101, 127], [100, 127]] {
                self.midi(&[0xb0, number, value], send);
            }
        }
    }

    /// Some hosts leave out its first byte. None that is understood is longer than a tuning dump.
    pub(super) fn system_exclusive(&mut self, bytes: &[u8], send: Send) {
        let (data, mut whole) = (bytes.strip_prefix(&[0xf0]).unwrap_or(bytes), [0xf0; 1024]);
        if let Some(room) = whole.get_mut(1..=data.len()) {
            room.copy_from_slice(data);
            self.midi(&whole[..=data.len()], send);
        }
    }

    pub(super) fn midi(&mut self, message: &[u8], send: Send) {
        self.interpreter.receive(message, |event| {
            if let Event::NoteOn { note, .. } = event
                && self.hands.find(note).is_some()
            {
                self.hands.begin(note, None, send);
            }
            self.hands.pass(event, send);
        });
    }

    pub(super) fn press(&mut self, address: Address, velocity: f32, detune: f64, send: Send) {
        let (channel @ ..16, Some(key @ ..128)) = (address.channel.unwrap_or(0), address.key)
        else {
            return;
        };
        // A finger that is about to be taken lets its key go, since its id will be forgotten.
        if self.hands.fingers.len() == MOST_FINGERS
            && self.hands.find(Note { channel, key }).is_none()
        {
            self.lift_finger(self.hands.idlest(), send);
        }
        let hands = &mut self.hands;
        self.interpreter
            .receive(&[0x90 | channel, key, 127], |mut event| {
                if let Event::NoteOn { note, pitch, .. } = event {
                    hands.begin(note, address.id, send);
                    let pitch = pitch + detune;
                    event = Event::NoteOn {
                        note,
                        pitch,
                        velocity,
                    };
                }
                hands.pass(event, send);
            });
    }

    pub(super) fn lift(&mut self, address: Address, send: Send) {
        // Of overlapping presses only the last keeps its id, so a key counts for more.
        if let (Some(channel @ ..16), Some(key)) = (address.channel, address.key) {
            if let Some(index) = self.hands.find(Note { channel, key }) {
                let held = &mut self.hands.fingers[index].held;
                *held = held.saturating_sub(1);
            }
            return self.midi(&[0x80 | channel, key, 0], send);
        }
        for index in 0..self.hands.fingers.len() {
            if self.hands.fingers[index].is_at(address) {
                self.lift_finger(index, send);
            }
        }
    }

    fn lift_finger(&mut self, index: usize, send: Send) {
        let finger = &mut self.hands.fingers[index];
        let (Note { channel, key }, held) = (finger.note, std::mem::take(&mut finger.held));
        (0..held).for_each(|_| self.midi(&[0x80 | channel, key, 0], send));
    }

    pub(super) fn express(&mut self, address: Address, kind: Expression, value: f32, send: Send) {
        for index in 0..self.hands.fingers.len() {
            let finger = &mut self.hands.fingers[index];
            if !finger.is_at(address) || !value.is_finite() {
                continue;
            }
            let note = own_note(index, finger);
            match kind {
                Expression::Volume => finger.volume = value,
                Expression::Swell => finger.swell = value,
                Expression::Pan => finger.pan = 2.0 * value - 1.0,
                Expression::Brightness => finger.timbre = 2.0 * value - 1.0,
                Expression::Vibrato => finger.vibrato = value,
                Expression::Pressure => send(Event::Pressure {
                    note,
                    amount: value,
                }),
                Expression::Tuning => {
                    finger.bends[1] = value;
                    let semitones = finger.bends.iter().sum();
                    send(Event::Bend { note, semitones });
                }
            }
            if !matches!(kind, Expression::Pressure | Expression::Tuning) {
                self.hands.send_controls(index, |_| true, send);
            }
        }
    }
}

impl Hands {
    /// Finds a finger for a note: the one that its key had, a new one, or else the longest idle.
    fn begin(&mut self, note: Note, id: Option<i32>, send: Send) {
        self.presses += 1;
        let mut finger = Finger {
            note,
            id,
            began: self.presses,
            held: 1,
            is_sounding: true,
            bends: [0.0; 2],
            volume: 1.0,
            swell: 1.0,
            pan: 0.0,
            timbre: 0.0,
            vibrato: 0.0,
        };
        let index = if let Some(index) = self.find(note) {
            finger.held = self.fingers[index].held.saturating_add(1);
            index
        } else if self.fingers.len() < MOST_FINGERS {
            self.fingers.push(finger);
            self.fingers.len() - 1
        } else {
            let index = self.idlest();
            let note = own_note(index, &self.fingers[index]);
            send(Event::NoteOff { note });
            index
        };
        self.fingers[index] = finger;
        self.send_controls(index, |_| true, send);
    }

    fn idlest(&self) -> usize {
        let idleness = |(_, finger): &(_, &Finger)| (finger.is_sounding, finger.began);
        let idlest = self.fingers.iter().enumerate().min_by_key(idleness);
        idlest.map_or(0, |(index, _)| index)
    }

    fn find(&self, note: Note) -> Option<usize> {
        self.fingers.iter().position(|finger| finger.note == note)
    }

    /// Sends on one of the interpreter's events, to the fingers that it is meant for.
    fn pass(&mut self, mut event: Event, send: Send) {
        if let Event::Control {
            channel,
            control,
            value,
        } = event
        {
            let mut controls = Control::WORDS
                .iter()
                .zip(&mut self.consoles[usize::from(channel)]);
            if let Some((_, kept)) = controls.find(|(known, _)| known.1 == control) {
                *kept = Some(value);
            }
            for index in 0..self.fingers.len() {
                if self.fingers[index].note.channel == channel {
                    self.send_controls(index, |it| it == control, send);
                }
            }
        }
        if let Event::NoteOn { note, .. }
        | Event::NoteOff { note }
        | Event::Bend { note, .. }
        | Event::Pressure { note, .. } = &mut event
            && let Some(index) = self.find(*note)
        {
            let finger = &mut self.fingers[index];
            *note = own_note(index, finger);
            match &mut event {
                Event::NoteOff { .. } => (finger.is_sounding, finger.held) = (false, 0),
                Event::Bend { semitones, .. } => {
                    finger.bends[0] = *semitones;
                    *semitones += finger.bends[1];
                }
                _ => {}
            }
        }
        send(event);
    }

    /// Sends a finger's controls, which are its channel's as the host has shaped them.
    fn send_controls(&self, index: usize, is_wanted: impl Fn(Control) -> bool, send: Send) {
        let finger = &self.fingers[index];
        let console = self.consoles[usize::from(finger.note.channel)];
        for (&(_, control), moved) in Control::WORDS.iter().zip(console) {
            let shared = moved.unwrap_or(control.rest());
            let value = match control {
                _ if !is_wanted(control) => continue,
                Control::Volume => shared * finger.volume * finger.swell,
                Control::Pan => shared + finger.pan,
                Control::Timbre => shared + finger.timbre,
                Control::Wheel => shared.max(finger.vibrato),
                _ => shared,
            };
            let channel = own_note(index, finger).channel;
            send(Event::Control {
                channel,
                control,
                value,
            });
        }
    }
}

impl Finger {
    fn is_at(&self, address: Address) -> bool {
        let has_id = address.id.is_none() || self.id == address.id;
        address.channel.is_none_or(|it| it == self.note.channel)
            && address.key.is_none_or(|it| it == self.note.key)
            && (has_id || self.id.is_none() && address.key.is_some())
    }
}

/// A finger's note as the engine knows it.
fn own_note(index: usize, finger: &Finger) -> Note {
    Note {
        channel: FIRST_FINGER + index as u8,
        ..finger.note
    }
}
