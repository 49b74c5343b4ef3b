//! The buttons and hats of a HID device for which evdev has no codes. It has room for 80 buttons
//! and four hats, and flight controls have up to 128. The rest are read from the raw reports.

use std::fs::File;
use std::io::{self, Read};

use super::input::{FIRST_REPORT, is_readable};
use crate::Travel;
use crate::drivers::hid::Inputs;
use crate::drivers::{PATIENCE, names};
use crate::router::Inlet;

const MOST_BUTTONS: usize = 80;
const MOST_HATS: usize = 4;

pub(super) struct Overflow {
    inputs: Inputs,
    /// Each control that evdev lacks: its name in `inputs`, its name to the player, and its travel.
    controls: Vec<(String, String, Travel)>,
}

impl Overflow {
    /// None if evdev has every control. The buttons' numbers are raised by `shift`.
    pub(super) fn find(descriptor: &[u8], shift: usize) -> Option<Self> {
        let inputs = Inputs::of_stick(descriptor)?;
        let buttons = inputs.buttons().filter(|&index| index >= MOST_BUTTONS);
        let buttons = buttons.map(|index| {
            (
                names::button(index),
                names::button(index + shift),
                Travel::Button,
            )
        });
        let hats = inputs.hats().filter(|&index| index >= MOST_HATS);
        let hats = hats.flat_map(|index| ['x', 'y'].map(|axis| names::hat(index, axis)));
        let hats = hats.map(|name| (name.clone(), name, Travel::Centred));
        let controls: Vec<_> = buttons.chain(hats).collect();
        (!controls.is_empty()).then_some(Self { inputs, controls })
    }

    /// Reads until the inlet closes or the device goes.
    pub(super) fn read(mut self, mut hidraw: File, inlet: &Inlet) -> io::Result<()> {
        // A device that reports only changes is taken to be at rest, so its first press counts.
        if !is_readable(&hidraw, FIRST_REPORT) {
            for (_, name, travel) in &self.controls {
                inlet.read(
                    name,
                    *travel,
                    if *travel == Travel::Button { 0.0 } else { 0.5 },
                );
            }
        }
        let mut report = [0; 1024];
        while inlet.is_open() {
            if is_readable(&hidraw, PATIENCE) {
                let length = hidraw.read(&mut report)?;
                self.inputs.decode(&report[..length], |raw, travel, value| {
                    if let Some((_, name, _)) = self.controls.iter().find(|(own, ..)| own == raw) {
                        inlet.read(name, travel, value);
                    }
                });
            }
        }
        Ok(())
    }
}
