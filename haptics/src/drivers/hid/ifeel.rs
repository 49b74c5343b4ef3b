//! Logitech's iFeel mice, which play trains of taps.

use std::io;

use super::Wire;
use crate::force::{Force, Motor};

pub(super) const IDS: [&str; 1] = ["046d:c030"];

/// Milliseconds between taps, and taps in a train. A train outlasts the time to the next one,
/// and ends by itself if none comes.
const DELAY: u8 = 8;
const TAPS: u8 = 4;

pub(super) struct IFeel<W> {
    wire: W,
    is_tapping: bool,
}

impl<W> IFeel<W> {
    pub(super) fn new(wire: W) -> Self {
        Self {
            wire,
            is_tapping: false,
        }
    }
}

impl<W: Wire> Motor for IFeel<W> {
    fn send(&mut self, force: Force) -> io::Result<u32> {
        let strength = (force.vibration * 255.0) as u8;
        if !std::mem::replace(&mut self.is_tapping, strength > 0) && strength == 0 {
            return Ok(0);
        }
        // The first byte tells hidapi that the report has no id.
        let report = [0, 0x11, 0x0a, strength, DELAY, 0, TAPS, 0];
        self.wire.write(&report).map(|()| 1)
    }
}
