//! MIDI messages as [`Event`]s, for files and for live input.

mod channel;
mod channel_set;
mod settings;
#[cfg(test)]
mod tests;
mod tuning;

pub use channel_set::ChannelSet;
pub use tuning::Tuning;

use std::ops::Range;

use crate::event::Console;
use crate::{Control, Event, Note};
use channel::{Channel, Detune, NO_PARAMETER, Sounded, bipolar, centred, each};

const ALL: Range<usize> = 0..16;

/// Follows one MIDI stream: notes, pedals, wheels, faders, pressure, programs, tunings and MPE zones.
///
/// Other messages are ignored. It never allocates.
#[derive(Clone, Debug, Default)]
pub struct Interpreter {
    tuning: Tuning,
    /// Keys that a tuning message has moved.
    retuned: Option<Tuning>,
    master: Detune,
    channels: [Channel; 16],
    /// How many member channels the lower and upper MPE zones have.
    zones: [usize; 2],
}

impl Interpreter {
    /// An interpreter whose keys play this tuning.
    pub fn new(tuning: Tuning) -> Self {
        Self {
            tuning,
            ..Self::default()
        }
    }

    /// Has the keys play another tuning from the next message, in place of any that was sent.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        (self.tuning, self.retuned) = (tuning, None);
    }

    /// Acts on one whole message, status byte first.
    pub fn receive(&mut self, message: &[u8], mut send: impl FnMut(Event)) {
        let Some((&status, data)) = message.split_first() else {
            return;
        };
        let data = data.strip_suffix(&[0xf7]).unwrap_or(data);
        if !data.is_ascii() {
            return;
        }
        let (index, send) = (usize::from(status & 15), &mut send);
        match (status, data) {
            (0x90..0xa0, &[key, velocity @ 1..=127]) => self.press(index, key, velocity, send),
            (0x80..0xa0, &[key, _]) => self.lift(index, key),
            (0xa0..0xb0, &[key, amount]) if self.channels[index].held & (1 << key) != 0 => {
                send(Event::Pressure {
                    note: note(index, key),
                    amount: share(amount),
                });
            }
            (0xb0..0xc0, &[number, value]) => self.control(index, number, value, send),
            (0xc0..0xd0, &[program]) => send(Event::Program {
                channel: status & 15,
                program,
            }),
            (0xd0..0xe0, &[amount]) => self.lean(index, share(amount), send),
            (0xe0..0xf0, &[low, high]) => self.channels[index].wheel = centred(high, low),
            (0xf0, _) => self.system_exclusive(data, send),
            (0xff, []) => self.reset(&mut *send),
            _ => return,
        }
        for index in if status < 0xf0 {
            self.reach(index)
        } else {
            ALL
        } {
            self.report_controls(index, send);
            self.release(index, send);
            self.follow(index, send);
        }
    }

    /// Lets every note go and returns to the first state, as when a keyboard is unplugged.
    pub fn reset(&mut self, mut send: impl FnMut(Event)) {
        for (index, channel) in self.channels.iter().enumerate() {
            each(channel.sounding).for_each(|key| {
                send(Event::NoteOff {
                    note: note(index, key),
                })
            });
        }
        let sent = self.channels.each_ref().map(|channel| channel.sent);
        *self = Self::new(self.tuning.clone());
        for (index, sent) in sent.into_iter().enumerate() {
            self.channels[index].sent = sent;
            self.report_controls(index, &mut send);
        }
    }

    fn press(&mut self, index: usize, key: u8, velocity: u8, send: &mut impl FnMut(Event)) {
        let wheel = self.channels[index].bend();
        let Some(pitch) = self.pitch(index, key, wheel) else {
            return;
        };
        let (note, amount) = (note(index, key), self.pressure(index));
        let channel = &mut self.channels[index];
        channel.presses[usize::from(key)] = channel.presses[usize::from(key)].saturating_add(1);
        channel.held |= 1 << key;
        channel.sounding |= 1 << key;
        channel.fading = 0;
        channel.notes[usize::from(key)] = Sounded {
            began: pitch,
            wheel,
            bend: 0.0,
        };
        send(Event::NoteOn {
            note,
            pitch,
            velocity: share(velocity),
        });
        if amount > 0.0 {
            send(Event::Pressure { note, amount });
        }
    }

    /// Of overlapping notes on one key, only the last to end lets it go.
    fn lift(&mut self, index: usize, key: u8) {
        let channel = &mut self.channels[index];
        let presses = &mut channel.presses[usize::from(key)];
        *presses = presses.saturating_sub(1);
        if *presses == 0 {
            channel.held &= !(1 << key);
        }
    }

    fn control(&mut self, index: usize, number: u8, value: u8, send: &mut impl FnMut(Event)) {
        let (reach, is_down) = (self.reach(index), value >= 64);
        let channel = &mut self.channels[index];
        match number {
            1 => channel.console[Control::Wheel] = share(value),
            2 => {
                channel.console[Control::Breath] = share(value);
                self.lean(index, share(value), send);
            }
            7 => channel.volume = value,
            10 => channel.pan = value,
            11 => channel.expression = value,
            67 => channel.console[Control::SoftPedal] = share(value),
            74 => channel.console[Control::Timbre] = bipolar(value),
            6 => self.enter(index, value, 0),
            38 => self.enter(index, self.channels[index].entry, value),
            64 => channel.sustain = value,
            66 => self.channels[reach].iter_mut().for_each(|channel| {
                channel.sostenuto = is_down.then(|| channel.sostenuto.unwrap_or(channel.held));
            }),
            98 | 99 => channel.parameter = NO_PARAMETER,
            100 => channel.parameter[1] = value,
            101 => channel.parameter[0] = value,
            120 => {
                for index in reach {
                    self.channels[index].lift_every_key();
                    self.end(index, self.channels[index].sounding, send);
                }
                // One channel cannot be silenced alone, so the others must have nothing to lose.
                if self.channels.iter().all(|channel| channel.sounding == 0) {
                    send(Event::Silence);
                }
            }
            121 => {
                (channel.wheel, channel.parameter) = (0.0, NO_PARAMETER);
                (channel.sustain, channel.sostenuto) = (0, None);
                (channel.expression, channel.console) = (127, Console::default());
                self.lean(index, 0.0, send);
            }
            123.. => self.channels[reach]
                .iter_mut()
                .for_each(Channel::lift_every_key),
            _ => {}
        }
    }

    /// Sends each control that has moved. In a zone, the manager's act on every member.
    fn report_controls(&mut self, index: usize, send: &mut impl FnMut(Event)) {
        let (own, zone) = (
            self.channels[index].controls(),
            self.manager(index).map(Channel::controls),
        );
        for &(_, control) in Control::WORDS {
            let value = zone.map_or(own[control], |zone| match control {
                Control::Volume => own[control] * zone[control],
                Control::Pan | Control::Timbre => (own[control] + zone[control]).clamp(-1.0, 1.0),
                _ => own[control].max(zone[control]),
            });
            if std::mem::replace(&mut self.channels[index].sent[control], value) != value {
                send(Event::Control {
                    channel: index as u8,
                    control,
                    value,
                });
            }
        }
    }

    /// Sends the note-off of each key that no finger or pedal holds.
    fn release(&mut self, index: usize, send: &mut impl FnMut(Event)) {
        if self.channels[index].is_pedalled()
            || self.manager(index).is_some_and(Channel::is_pedalled)
        {
            return;
        }
        let channel = &self.channels[index];
        self.end(
            index,
            channel.sounding & !channel.held & !channel.sostenuto.unwrap_or(0),
            send,
        );
    }

    fn end(&mut self, index: usize, keys: channel::Keys, send: &mut impl FnMut(Event)) {
        self.channels[index].sounding &= !keys;
        self.channels[index].fading |= keys;
        each(keys).for_each(|key| {
            send(Event::NoteOff {
                note: note(index, key),
            })
        });
    }

    /// Bends each note whose pitch has moved.
    fn follow(&mut self, index: usize, send: &mut impl FnMut(Event)) {
        let is_member = self.manager(index).is_some();
        for key in each(self.channels[index].sounding | self.channels[index].fading) {
            let channel = &self.channels[index];
            let mut sounded = channel.notes[usize::from(key)];
            // In a zone, a key that is up leaves its channel's wheel to the next note.
            if !is_member || channel.held & (1 << key) != 0 {
                sounded.wheel = channel.bend();
            }
            let pitch = self
                .pitch(index, key, sounded.wheel)
                .unwrap_or(sounded.began);
            let semitones = (pitch - sounded.began) as f32;
            if std::mem::replace(&mut sounded.bend, semitones) != semitones {
                send(Event::Bend {
                    note: note(index, key),
                    semitones,
                });
            }
            self.channels[index].notes[usize::from(key)] = sounded;
        }
    }

    fn lean(&mut self, index: usize, amount: f32, send: &mut impl FnMut(Event)) {
        self.channels[index].pressure = amount;
        for index in self.reach(index) {
            let amount = self.pressure(index);
            for key in each(self.channels[index].held) {
                send(Event::Pressure {
                    note: note(index, key),
                    amount,
                });
            }
        }
    }

    fn pressure(&self, index: usize) -> f32 {
        let zone = self.manager(index).map_or(0.0, |zone| zone.pressure);
        self.channels[index].pressure.max(zone)
    }

    fn pitch(&self, index: usize, key: u8, wheel: f64) -> Option<f64> {
        let sum = |detune: Detune| detune.coarse + detune.fine;
        let channel = &self.channels[index];
        let own = sum(channel.detune) + channel.octave[usize::from(key % 12)] + wheel;
        let zone = self
            .manager(index)
            .map_or(0.0, |zone| sum(zone.detune) + zone.bend());
        let tuning = self.retuned.as_ref().unwrap_or(&self.tuning);
        Some(tuning.pitch(key)? + sum(self.master) + zone + own)
    }

    /// The member channels of the lower and upper zone.
    fn members(&self) -> [Range<usize>; 2] {
        [1..1 + self.zones[0], 15 - self.zones[1]..15]
    }

    /// The channel that manages the zone of which this one is a member.
    fn manager(&self, index: usize) -> Option<&Channel> {
        let zone = self
            .members()
            .iter()
            .position(|members| members.contains(&index))?;
        Some(&self.channels[15 * zone])
    }

    /// The channels that a message on this one acts on.
    fn reach(&self, index: usize) -> Range<usize> {
        match index {
            0 => 0..1 + self.zones[0],
            15 => 15 - self.zones[1]..16,
            _ => index..index + 1,
        }
    }
}

fn note(index: usize, key: u8) -> Note {
    Note {
        channel: index as u8,
        key,
    }
}

fn share(value: u8) -> f32 {
    f32::from(value) / 127.0
}
