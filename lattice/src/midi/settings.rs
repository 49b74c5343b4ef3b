//! Messages that change how later ones are heard: registered parameters and universal SysEx.

use super::Interpreter;
use super::channel::centred;
use crate::Event;

/// Semitones of bend on a zone's member channels, until a message says otherwise.
const MEMBER_RANGE: f64 = 48.0;

impl Interpreter {
    /// Whether an MPE zone is set up, so that channels stand for fingers and not for parts.
    pub fn has_zones(&self) -> bool {
        self.zones != [0, 0]
    }

    /// Gives the chosen registered parameter a value.
    pub(super) fn enter(&mut self, index: usize, high: u8, low: u8) {
        let zone = self
            .members()
            .into_iter()
            .find(|members| members.contains(&index));
        let channel = &mut self.channels[index];
        channel.entry = high;
        match channel.parameter {
            [0, 0] => {
                for channel in &mut self.channels[zone.unwrap_or(index..index + 1)] {
                    channel.range = f64::from(high) + f64::from(low) / 100.0;
                }
            }
            [0, 1] => (channel.detune.fine, channel.fading) = (centred(high, low), 0),
            [0, 2] => (channel.detune.coarse, channel.fading) = (f64::from(high) - 64.0, 0),
            [0, 6] if index == 0 || index == 15 => self.set_zone(index / 15, high.min(15).into()),
            _ => {}
        }
    }

    fn set_zone(&mut self, zone: usize, members: usize) {
        let was_member: [bool; 16] = std::array::from_fn(|index| self.manager(index).is_some());
        self.zones[zone] = members;
        if members > 0 {
            self.zones[1 - zone] = self.zones[1 - zone].min(14_usize.saturating_sub(members));
        }
        for (index, was_member) in was_member.into_iter().enumerate() {
            if self.members()[zone].contains(&index) {
                self.channels[index].range = MEMBER_RANGE;
            } else if self.manager(index).is_none() && (was_member || index == 15 * zone) {
                self.channels[index].range = 2.0;
            }
        }
    }

    /// `data` lies between 0xf0 and 0xf7.
    pub(super) fn system_exclusive(&mut self, data: &[u8], send: &mut impl FnMut(Event)) {
        let [0x7e | 0x7f, _device, body @ ..] = data else {
            return;
        };
        match *body {
            [4, 3, low, high] => self.master.fine = centred(high, low),
            [4, 4, _, high] => self.master.coarse = f64::from(high) - 64.0,
            // A program number and a name of 16 letters come before a whole table.
            [8, 1, ref dump @ ..] if dump.len() >= 17 => {
                (0..128)
                    .zip(dump[17..].as_chunks().0)
                    .for_each(|(key, &pitch)| self.retune(key, pitch));
            }
            [8, 2, _, _, ref changes @ ..] | [8, 7, _, _, _, ref changes @ ..] => {
                for &[key, semitone, high, low] in changes.as_chunks().0 {
                    self.retune(key, [semitone, high, low]);
                }
            }
            [8, form @ (8 | 9), high, middle, low, ref steps @ ..] => {
                let chosen = u32::from(high) << 14 | u32::from(middle) << 7 | u32::from(low);
                let octave = match (form, steps.len()) {
                    (8, 12) => std::array::from_fn(|i| (f64::from(steps[i]) - 64.0) / 100.0),
                    (9, 24) => std::array::from_fn(|i| centred(steps[2 * i], steps[2 * i + 1])),
                    _ => return,
                };
                for index in (0..16).filter(|index| chosen >> index & 1 == 1) {
                    self.channels[index].octave = octave;
                }
            }
            [9, 1..=3] => self.reset(send),
            _ => return,
        }
        // A note that has been let go keeps the tuning that it had.
        self.channels
            .iter_mut()
            .for_each(|channel| channel.fading = 0);
    }

    fn retune(&mut self, key: u8, pitch: [u8; 3]) {
        const NO_CHANGE: [u8; 3] = [127; 3];
        if pitch != NO_CHANGE {
            let [semitone, high, low] = pitch.map(f64::from);
            let tuning = self.retuned.get_or_insert_with(|| self.tuning.clone());
            tuning.0[usize::from(key)] = Some(semitone + (high * 128.0 + low) / 16384.0);
        }
    }
}
