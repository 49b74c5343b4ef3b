//! MIDI as notes, and as the controls `cc74`, `bend`, `pressure` and `note36`.

use std::collections::HashSet;
use std::sync::Arc;

use cymatic_lattice::midi::{Interpreter, Tuning};

use super::fine::Pairs;
use super::plugged::Presence;
use super::{Outlet, Router};
use crate::Travel;

/// What one port has said so far.
#[derive(Default)]
pub(super) struct MidiStream {
    pairs: Pairs,
    interpreter: Option<Box<Interpreter>>,
    /// The pedals, wheels and faders that the interpreter has heard, each as its message at rest.
    heard: HashSet<Vec<u8>>,
}

/// What puts back the control that a message moves, if the interpreter remembers where that is.
fn at_rest(message: &[u8]) -> Option<Vec<u8>> {
    Some(match *message {
        [status @ 0xb0..0xc0, number @ (1 | 64 | 66 | 67), _] => vec![status, number, 0],
        // No breath would be silence. Only a reset hands the notes back to their velocity.
        [status @ 0xb0..0xc0, 2, _] => vec![status, 121, 0],
        [status @ 0xb0..0xc0, 7, _] => vec![status, 7, 100],
        [status @ 0xb0..0xc0, number @ (10 | 74), _] => vec![status, number, 64],
        [status @ 0xb0..0xc0, 11, _] => vec![status, 11, 127],
        [status @ 0xd0..0xe0, _] => vec![status, 0],
        [status @ 0xe0..0xf0, _, _] => vec![status, 0, 64],
        _ => return None,
    })
}

impl MidiStream {
    /// Lets go of every note that it holds.
    pub(super) fn release(&mut self, send: &mut Outlet) {
        if let Some(interpreter) = &mut self.interpreter {
            interpreter.reset(|event| _ = send(event));
        }
    }
}

impl Router {
    pub(crate) fn set_tuning(&mut self, tuning: Tuning) {
        let streams = self.plugged.iter_mut().map(|device| &mut device.midi);
        for interpreter in streams.filter_map(|stream| stream.interpreter.as_mut()) {
            interpreter.set_tuning(tuning.clone());
        }
        self.tuning = tuning;
    }

    /// A message that is mapped does nothing else. But what its control did before it was mapped
    /// is undone, or a pedal that was down would sustain for ever.
    pub(super) fn midi(&mut self, presence: &Arc<Presence>, message: &[u8], now: f64) {
        if !self.channels.admits(message) {
            return;
        }
        let control = self.midi_control(presence, message, now);
        let is_mapped = control.is_some_and(|(name, travel, value)| {
            // A key may have gone down before it was mapped, so its release always goes on.
            self.read(presence, &name, travel, value, now)
                && (travel != Travel::Button || value > 0.0)
        });
        let mut usable = self.plugged.iter_mut().filter(|one| one.entry.is_some());
        let Some(device) = usable.find(|device| Arc::ptr_eq(&device.presence, presence)) else {
            return;
        };
        let (stream, rest) = (&mut device.midi, at_rest(message));
        let is_pedal_down = matches!(message, [0xb0..0xc0, 64..=67, 64..=127]);
        let message = match &rest {
            _ if !is_mapped => {
                stream.heard.extend(rest.clone());
                message
            }
            Some(rest) if !is_pedal_down && stream.heard.remove(rest) => rest,
            _ => return,
        };
        let fresh = || Box::new(Interpreter::new(self.tuning.clone()));
        let interpreter = stream.interpreter.get_or_insert_with(fresh);
        interpreter.receive(message, |event| _ = (self.send)(event));
        if let [status @ 0x90..0xa0, _, 1..=127] = *message
            && !interpreter.has_zones()
        {
            self.channels_played = self.channels_played.with(status & 15);
        }
    }

    /// The control that a message moves: its name, travel and value.
    fn midi_control(
        &mut self,
        presence: &Arc<Presence>,
        message: &[u8],
        now: f64,
    ) -> Option<(String, Travel, f64)> {
        let wide = |high: u8, low: u8| f64::from(u16::from(high) << 7 | u16::from(low));
        let narrow = |value: u8| f64::from(value) / 127.0;
        Some(match *message {
            [status @ 0x80..0xa0, key, velocity] => {
                let is_down = status >= 0x90 && velocity > 0;
                (format!("note{key}"), Travel::Button, is_down.into())
            }
            [status @ 0xb0..0xc0, number @ ..120, value] => {
                let name = format!("cc{number}");
                let address = self.device(presence)?.address(&name)?;
                let is_mapped = self.maps(&address);
                let pairs = &mut self.device(presence)?.midi.pairs;
                match number {
                    ..32 => pairs.coarse(status & 15, number, value, now),
                    32..64 if !is_mapped => {
                        if let Some(high) = pairs.fine(status & 15, number - 32, value, now) {
                            let value = wide(high, value) / wide(127, 0);
                            return Some((format!("cc{}", number - 32), Travel::OneSided, value));
                        }
                    }
                    _ => {}
                }
                (name, Travel::OneSided, narrow(value))
            }
            [0xd0..0xe0, amount] => ("pressure".into(), Travel::OneSided, narrow(amount)),
            [0xe0..0xf0, low, high] => ("bend".into(), Travel::Centred, wide(high, low) / 16384.0),
            _ => return None,
        })
    }
}
