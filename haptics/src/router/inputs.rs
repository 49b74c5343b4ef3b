//! Which MIDI inputs are left unopened, and why.

use super::Router;
use crate::rig::midi::{MidiChoice, stands_for};
use crate::{Device, Kind};

/// Why an input is unopened on Windows until it is named.
pub(super) const SPARED: &str = "Windows would lock other programs out of it. To play it, tick it \
    in the window's Devices panel, or give `--midi` a part of its name";

impl Router {
    /// The names of the MIDI inputs, open or not.
    pub(crate) fn midi_inputs(&self) -> Vec<String> {
        let all = self.plugged.iter().map(|device| &device.hardware);
        let inputs = all.filter(|hardware| hardware.kind == Kind::Midi);
        inputs.map(|hardware| hardware.name.clone()).collect()
    }

    /// The choice that is in force.
    pub(crate) fn midi_choice(&mut self) -> &mut MidiChoice {
        self.asked_inputs.as_mut().unwrap_or(&mut self.rig.midi)
    }

    /// Why one of the inputs that are present is to be left unopened, if it is.
    pub(crate) fn midi_refusal(&self, input: &str, present: &[String]) -> Option<String> {
        let (choice, cause) = match &self.asked_inputs {
            Some(asked) => (asked, "it is not among the inputs chosen for this run"),
            None if self.rig.midi.spares(input) => (&self.rig.midi, SPARED),
            None => (&self.rig.midi, "the rig's [midi] table leaves it out"),
        };
        (!choice.opens(input, present)).then(|| cause.into())
    }

    pub(crate) fn devices(&self) -> Vec<Device> {
        let present = self.midi_inputs();
        let mut devices = Vec::from_iter(self.plugged.iter().map(|device| device.describe()));
        for device in &mut devices {
            device.is_left_unopened = device.hardware.kind == Kind::Midi
                && device.problem.is_some()
                && device.problem == self.midi_refusal(&device.hardware.name, &present);
        }
        devices
    }

    /// Says which of the inputs that were asked for are not there.
    pub(crate) fn report_missing_inputs(&mut self) {
        let present = self.midi_inputs();
        for name in self.midi_choice().only.clone().unwrap_or_default() {
            if !(present.iter()).any(|input| stands_for(&name, input, &present)) {
                self.notice(format!(
                    "no MIDI input is named `{name}` yet; `cymatic devices` lists them"
                ));
            }
        }
    }
}
