//! Where every device meets the instrument. It knows no hardware and no clock, so tests step it.

mod aim;
mod binding;
mod defaults;
mod feedback;
mod fine;
mod follow;
mod inputs;
mod midi;
mod osc;
mod pattern;
mod plugged;
mod shared;
mod speed;
#[cfg(test)]
mod tests;
mod tools;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use cymatic_lattice::midi::{ChannelSet, Tuning};
use cymatic_lattice::{Event, Id, Instrument};

use self::binding::{Binding, Origin};
pub(crate) use self::plugged::Plugged;
use self::plugged::{Presence, Remembered};
pub(crate) use self::shared::{Inlet, SharedRouter};
use crate::force::Lanes;
use crate::rig::Entry;
use crate::rig::midi::MidiChoice;
use crate::{Hardware, Kind, Rig, Travel};

/// Takes an event to the engine. False means that it could not, for now.
pub(crate) type Outlet = Box<dyn FnMut(Event) -> bool + Send>;

/// How far a control must move to be learned, as a share of its travel.
const LEARNING_MOVE: f64 = 0.15;

/// The most notices that are kept for a reader.
const MOST_NOTICES: usize = 64;

/// A control's new value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The control's address, such as `stick.x`.
    pub control: String,
    /// From 0 to 1, calibrated.
    pub value: f64,
}

/// What one mapping is doing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MappingState {
    /// The control's address.
    pub from: String,
    /// What it moves or fires.
    pub to: String,
    /// Whether it stands in for a role that the instrument does not map.
    pub is_default: bool,
    /// Whether it belongs to the rig.
    pub is_rig: bool,
    /// Whether it does nothing, as the rig has taken its control.
    pub is_overridden: bool,
    /// Where its control is, from 0 to 1, held or not; none if no device has that control.
    pub control: Option<f64>,
    /// The value that it last gave its parameter.
    pub value: Option<f64>,
    /// Whether its hold button is down.
    pub is_held: bool,
}

enum Learning {
    Off,
    /// With where each control was when the wait began.
    Waiting(HashMap<Id, f64>),
    Learned(String),
}

pub(crate) struct Router {
    pub(crate) rig: Rig,
    /// The MIDI inputs for this run, in the place of the rig's choice.
    pub(crate) asked_inputs: Option<MidiChoice>,
    pub(crate) plugged: Vec<Plugged>,
    /// What each device that has left was like, for when it comes back.
    remembered: HashMap<Hardware, Remembered>,
    /// The instrument that is being followed.
    instrument: Option<Instrument>,
    bindings: Vec<Binding>,
    /// What OSC can reach in the instrument.
    addresses: osc::Addresses,
    /// The roles that feel a mic, and whether the instrument asks even a strong motor to.
    felt: HashMap<Id, bool>,
    /// The roles that a tool pushes back at, each with that tool's position.
    pushed: HashMap<Id, Id>,
    /// The roles that have been reported missing.
    missed: HashSet<String>,
    lanes: Arc<Lanes>,
    has_force: bool,
    learning: Learning,
    notices: Vec<String>,
    watcher: Option<SyncSender<Change>>,
    pub(crate) tuning: Tuning,
    pub(crate) channels: ChannelSet,
    pub(crate) channels_played: ChannelSet,
    pub(crate) send: Outlet,
}

impl Router {
    pub(crate) fn new(rig: Rig, has_force: bool) -> Self {
        Self {
            rig,
            asked_inputs: None,
            plugged: Vec::new(),
            remembered: HashMap::new(),
            instrument: None,
            bindings: Vec::new(),
            addresses: osc::Addresses::default(),
            felt: HashMap::new(),
            pushed: HashMap::new(),
            missed: HashSet::new(),
            lanes: Arc::new(Lanes::new()),
            has_force,
            learning: Learning::Off,
            notices: Vec::new(),
            watcher: None,
            tuning: Tuning::default(),
            channels: ChannelSet::ALL,
            channels_played: ChannelSet::NONE,
            send: Box::new(|_| true),
        }
    }

    fn notice(&mut self, text: String) {
        if self.notices.len() < MOST_NOTICES {
            self.notices.push(text);
        }
    }

    pub(crate) fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    fn device(&mut self, presence: &Arc<Presence>) -> Option<&mut Plugged> {
        let mut plugged = self.plugged.iter_mut();
        plugged.find(|device| Arc::ptr_eq(&device.presence, presence))
    }

    fn plug(
        &mut self,
        hardware: Hardware,
        is_usable: bool,
        problem: Option<String>,
    ) -> Arc<Presence> {
        let remembered = self.remembered.remove(&hardware).unwrap_or_default();
        let entry = is_usable.then(|| self.entry_for(&hardware, &remembered.role));
        let device = Plugged::new(hardware, entry, remembered, problem);
        let name = &device.hardware.name;
        match (device.role(), &device.problem) {
            (Some(role), None) if !matches!(device.hardware.kind, Kind::Keys | Kind::Mouse) => {
                self.notice(format!("{name} plays as `{role}`"));
            }
            (Some(role), Some(problem)) => {
                self.notice(format!("{name} plays as `{role}`, with {problem}"));
            }
            (None, Some(problem)) if problem == inputs::SPARED => {
                self.notice(format!("{name} is left unopened: {problem}"));
            }
            // Most computers have a mouse that is closed to us, and many have no MIDI.
            (None, Some(problem)) if !device.hardware.kind.shares_role() => {
                self.notice(format!("{name} cannot be used: {problem}"));
            }
            _ => {}
        }
        let presence = device.presence.clone();
        self.plugged.push(device);
        self.aim_force();
        presence
    }

    /// The rig's entry for a device. If that gives no role, the device takes the one that it had
    /// before, or else the first of its kind that is free and that the rig keeps for no other.
    fn entry_for(&self, hardware: &Hardware, former: &str) -> Entry {
        let is_shared = hardware.kind.shares_role();
        let is_free = |role: &str| {
            is_shared
                || self
                    .plugged
                    .iter()
                    .all(|device| device.role() != Some(role))
        };
        let entries = self.rig.entries.iter();
        let fitting = entries
            .clone()
            .filter(|entry| entry.matches(hardware) && is_free(&entry.role));
        let closest = fitting.min_by_key(|entry| {
            let is_loose = entry.serial.is_empty() && entry.port.is_empty();
            (is_loose, entry.role != former)
        });
        let mut entry = closest.cloned().unwrap_or_default();
        // The few lines that turn force on work beside an entry that calibration has written.
        let switches = entries
            .clone()
            .filter(|other| other.role.is_empty() && other.force.is_some());
        for other in switches.filter(|other| other.matches(hardware)) {
            entry.inherit_force(other);
        }
        if entry.role.is_empty() {
            let is_kept =
                |role: &str| !is_shared && entries.clone().any(|entry| entry.role == role);
            let stem = hardware.kind.role();
            let numbered = (2..).map(|number| format!("{stem}{number}"));
            let mut roles = [former.into(), stem.into()].into_iter().chain(numbered);
            let role =
                roles.find(|role: &String| !role.is_empty() && is_free(role) && !is_kept(role));
            entry.role = role.unwrap_or_default();
        }
        entry
    }

    /// An entry for each device that has been moved through its travel.
    pub(crate) fn calibrated(&self) -> Vec<Entry> {
        let calibrate = |device: &Plugged| {
            let (own, mut entry) = (&device.hardware, device.calibrated()?);
            let all = self.plugged.iter().map(|device| &device.hardware);
            let alike =
                all.filter(|other| (&other.name, &other.serial) == (&own.name, &own.serial));
            entry.single_out(own, alike.count() > 1);
            Some(entry)
        };
        self.plugged.iter().filter_map(calibrate).collect()
    }

    /// Lets go of everything that the device was driving or holding.
    fn unplug(&mut self, presence: &Arc<Presence>) {
        let Some(index) = self
            .plugged
            .iter()
            .position(|device| Arc::ptr_eq(&device.presence, presence))
        else {
            return;
        };
        let mut device = self.plugged.remove(index);
        device.midi.release(&mut self.send);
        for binding in &mut self.bindings {
            let owns = |id| device.controls.iter().any(|control| control.id == id);
            binding.lose(owns, &mut self.send);
        }
        if let Some(role) = device.role() {
            let name = &device.hardware.name;
            let is_switched_off = device.hardware.kind == Kind::Midi
                && self.midi_refusal(name, &self.midi_inputs()).is_some();
            self.notice(match is_switched_off {
                true => format!("{name} was closed"),
                false => format!("{name} (`{role}`) was unplugged"),
            });
            self.remembered
                .insert(device.hardware.clone(), device.remembered());
        }
    }

    /// Takes one reading at a time in seconds. Returns whether the instrument or the rig maps that
    /// control.
    fn read(
        &mut self,
        presence: &Arc<Presence>,
        name: &str,
        travel: Travel,
        reading: f64,
        now: f64,
    ) -> bool {
        let mut plugged = self.plugged.iter_mut();
        let device = plugged.find(|device| Arc::ptr_eq(&device.presence, presence));
        let Some((control, is_initial)) =
            device.and_then(|device| device.read(name, travel, reading))
        else {
            return false;
        };
        if let Some(watcher) = &self.watcher {
            let _ = watcher.try_send(control.change());
        }
        if let Learning::Waiting(starts) = &mut self.learning {
            let start = *starts.entry(control.id).or_insert(control.covered);
            let is_meant = match travel {
                Travel::Button => control.value > 0.5 && !is_initial,
                _ => (control.covered - start).abs() >= LEARNING_MOVE,
            };
            if is_meant {
                self.learning = Learning::Learned(control.address.clone());
            }
        }
        let mut is_mapped = false;
        for binding in &mut self.bindings {
            is_mapped |= binding.uses(control.id);
            if is_initial {
                let waits = binding.origin() != Origin::Instrument;
                binding.find(control, waits, now, &mut self.send);
            } else {
                binding.hear(control, now, &mut self.send);
            }
        }
        let control = control.id;
        self.pass_tools_to(control);
        is_mapped
    }

    /// Moves smoothing and speeds on. Returns whether any needs another tick soon.
    pub(crate) fn tick(&mut self, now: f64) -> bool {
        for binding in &mut self.bindings {
            binding.tick(now, &mut self.send);
        }
        self.is_busy()
    }

    fn is_busy(&self) -> bool {
        self.bindings.iter().any(Binding::is_busy)
    }

    /// Sends a watcher every control as it is, and then each change.
    pub(crate) fn watch(&mut self, watcher: SyncSender<Change>) {
        for control in self.plugged.iter().flat_map(|device| &device.controls) {
            let _ = watcher.try_send(control.change());
        }
        self.watcher = Some(watcher);
    }

    pub(crate) fn start_learning(&mut self) {
        let controls = self.plugged.iter().flat_map(|device| &device.controls);
        let starts = controls.map(|control| (control.id, control.covered));
        self.learning = Learning::Waiting(starts.collect());
    }

    pub(crate) fn stop_learning(&mut self) {
        self.learning = Learning::Off;
    }

    pub(crate) fn learned(&mut self) -> Option<String> {
        let Learning::Learned(address) = &self.learning else {
            return None;
        };
        let address = address.clone();
        self.stop_learning();
        Some(address)
    }

    pub(crate) fn mappings(&self) -> Vec<MappingState> {
        let state = |binding: &Binding| {
            let mut controls = self.plugged.iter().flat_map(|device| &device.controls);
            let control = controls.find(|control| control.id == binding.control());
            binding.state(control.map(|control| control.value))
        };
        self.bindings.iter().map(state).collect()
    }

    /// Whether the instrument's own mappings, or the rig's, use this control.
    pub(crate) fn maps(&self, address: &str) -> bool {
        let id = Id::of(address);
        self.bindings.iter().any(|binding| binding.uses(id))
    }
}
