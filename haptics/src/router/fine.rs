//! Tells the fine half of a 14-bit MIDI controller from a control of its own.
//!
//! MIDI keeps controllers 32 to 63 for the fine halves of 0 to 31, but many surfaces put their
//! buttons and knobs there.

use std::collections::HashMap;

/// The most seconds by which a fine half follows its coarse one.
const TOGETHER: f64 = 0.01;

/// The controllers from 0 to 31 that have been heard, by channel and number.
#[derive(Default)]
pub(super) struct Pairs(HashMap<(u8, u8), Coarse>);

struct Coarse {
    value: u8,
    time: f64,
    /// Whether a fine half has followed this value.
    is_answered: bool,
    /// Whether the controller is known to send fine halves.
    is_paired: bool,
}

impl Pairs {
    pub(super) fn coarse(&mut self, channel: u8, number: u8, value: u8, time: f64) {
        let last = self.0.get(&(channel, number));
        let coarse = Coarse {
            value,
            time,
            is_answered: false,
            is_paired: last.is_some_and(|last| last.is_answered),
        };
        self.0.insert((channel, number), coarse);
    }

    /// The coarse value of controller `number`, if `fine` is its other half.
    pub(super) fn fine(&mut self, channel: u8, number: u8, fine: u8, time: f64) -> Option<u8> {
        let coarse = self.0.get_mut(&(channel, number))?;
        let is_prompt = !coarse.is_answered && time - coarse.time <= TOGETHER;
        // A button that is pressed while the knob turns is prompt too, but sends only the ends.
        coarse.is_paired |= is_prompt && !matches!(fine, 0 | 127);
        coarse.is_answered = coarse.is_paired;
        coarse.is_paired.then_some(coarse.value)
    }
}
