//! The controls of a HID device that evdev leaves out, read from its raw reports.
//!
//! Linux has codes for 80 buttons, where flight controls have up to 128, and it ignores a second
//! hat or slider because its usage is taken.

use std::fs::File;
use std::io::{self, Read};

use evdev::Device;

use super::input::{self, FIRST_REPORT, is_readable};
use crate::Travel;
use crate::drivers::hid::{Inputs, Meaning};
use crate::drivers::names::Axis;
use crate::drivers::{PATIENCE, names};
use crate::router::Inlet;

const MOST_BUTTONS: usize = 80;

pub(super) struct Overflow {
    inputs: Inputs,
    /// Each control that evdev lacks: its name in `inputs`, its name to the player, and its travel.
    controls: Vec<(String, String, Travel)>,
}

impl Overflow {
    /// None if `device` has every control. The buttons' numbers are raised by `shift`.
    pub(super) fn find(descriptor: &[u8], device: &Device, shift: usize) -> Option<Self> {
        let inputs = Inputs::of_stick(descriptor)?;
        let present = Vec::from_iter(input::axes(device).into_iter().map(|(_, axis)| axis));
        let extras = present
            .iter()
            .filter(|axis| matches!(axis, Axis::Extra(_)))
            .count();
        let mut controls = Vec::new();
        for meaning in inputs.meanings() {
            match meaning {
                Meaning::Button(index @ MOST_BUTTONS..) => {
                    let [raw, name] = [index, index + shift].map(names::button);
                    controls.push((raw, name, Travel::Button));
                }
                Meaning::Hat(index @ 1..) if !present.contains(&Axis::HatX(index)) => {
                    let both = ['x', 'y'].map(|axis| names::hat(index, axis));
                    controls.extend(both.map(|name| (name.clone(), name, Travel::Centred)));
                }
                Meaning::Axis(Axis::Extra(index)) => {
                    let [raw, name] = [index, index + extras].map(names::extra);
                    controls.push((raw, name, Travel::OneSided));
                }
                _ => {}
            }
        }
        (!controls.is_empty()).then_some(Self { inputs, controls })
    }

    /// Reads until the inlet closes or the device goes.
    pub(super) fn read(mut self, mut hidraw: File, inlet: &Inlet) -> io::Result<()> {
        // A device that reports only changes is taken to be at rest, so its first press counts.
        if !is_readable(&hidraw, FIRST_REPORT) {
            for (_, name, travel) in &self.controls {
                match travel {
                    Travel::Button => inlet.read(name, *travel, 0.0),
                    Travel::Centred => inlet.read(name, *travel, 0.5),
                    _ => {}
                }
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
