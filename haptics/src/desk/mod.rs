//! Where every device meets the instrument. It knows no hardware and no clock, so tests step it.

mod binding;
mod defaults;
mod midi;
mod plan;
mod port;
mod seat;
mod speed;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id, Instrument};

use self::binding::Binding;
pub(crate) use self::port::{Port, SharedDesk};
pub(crate) use self::seat::Seat;
use self::seat::{Habit, Link};
use crate::force::Lanes;
use crate::rig::Entry;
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

pub(crate) struct Desk {
    pub(crate) rig: Rig,
    pub(crate) seats: Vec<Seat>,
    /// What each device that has left was like, for when it comes back.
    habits: HashMap<Hardware, Habit>,
    bindings: Vec<Binding>,
    /// Every address and name in the instrument.
    known: HashSet<Id>,
    /// The roles that the instrument itself sends a mic to.
    invited: HashSet<Id>,
    /// The roles that have been reported missing.
    missed: HashSet<String>,
    lanes: Arc<Lanes>,
    has_force: bool,
    learning: Learning,
    notices: Vec<String>,
    watcher: Option<SyncSender<Change>>,
    pub(crate) tuning: Tuning,
    pub(crate) send: Outlet,
}

impl Desk {
    pub(crate) fn new(rig: Rig, has_force: bool) -> Self {
        Self {
            rig,
            seats: Vec::new(),
            habits: HashMap::new(),
            bindings: Vec::new(),
            known: HashSet::new(),
            invited: HashSet::new(),
            missed: HashSet::new(),
            lanes: Arc::new(Lanes::new()),
            has_force,
            learning: Learning::Off,
            notices: Vec::new(),
            watcher: None,
            tuning: Tuning::default(),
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

    fn seat(&mut self, link: &Arc<Link>) -> Option<&mut Seat> {
        let mut seats = self.seats.iter_mut();
        seats.find(|seat| Arc::ptr_eq(&seat.link, link))
    }

    fn plug(&mut self, hardware: Hardware, is_usable: bool, problem: Option<String>) -> Arc<Link> {
        let habit = self.habits.remove(&hardware).unwrap_or_default();
        let entry = is_usable.then(|| self.entry_for(&hardware, &habit.role));
        let seat = Seat::new(hardware, entry, habit, problem);
        let name = &seat.hardware.name;
        match (seat.role(), &seat.problem) {
            (Some(role), None) if !matches!(seat.hardware.kind, Kind::Keys | Kind::Mouse) => {
                self.notice(format!("{name} plays as `{role}`"));
            }
            (Some(role), Some(problem)) => {
                self.notice(format!("{name} plays as `{role}`, with {problem}"));
            }
            // Most computers have a mouse that is closed to us, and many have no MIDI.
            (None, Some(problem)) if !seat.hardware.kind.shares_role() => {
                self.notice(format!("{name} cannot be used: {problem}"));
            }
            _ => {}
        }
        let link = seat.link.clone();
        self.seats.push(seat);
        self.aim_force();
        link
    }

    /// The rig's entry for a device. If that gives no role, the device takes the one that it had
    /// before, or else the first of its kind that is free and that the rig keeps for no other.
    fn entry_for(&self, hardware: &Hardware, former: &str) -> Entry {
        let is_shared = hardware.kind.shares_role();
        let is_free =
            |role: &str| is_shared || self.seats.iter().all(|seat| seat.role() != Some(role));
        let entries = self.rig.entries.iter();
        let fitting = entries
            .clone()
            .filter(|entry| entry.matches(hardware) && is_free(&entry.role));
        let closest = fitting.min_by_key(|entry| {
            let is_loose = entry.serial.is_empty() && entry.port.is_empty();
            (is_loose, entry.role != former)
        });
        let mut entry = closest.cloned().unwrap_or_default();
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
        let calibrate = |seat: &Seat| {
            let (own, mut entry) = (&seat.hardware, seat.calibrated()?);
            let all = self.seats.iter().map(|seat| &seat.hardware);
            let alike =
                all.filter(|other| (&other.name, &other.serial) == (&own.name, &own.serial));
            entry.single_out(own, alike.count() > 1);
            Some(entry)
        };
        self.seats.iter().filter_map(calibrate).collect()
    }

    /// Lets go of everything that the device was driving or holding.
    fn unplug(&mut self, link: &Arc<Link>) {
        let Some(index) = self
            .seats
            .iter()
            .position(|seat| Arc::ptr_eq(&seat.link, link))
        else {
            return;
        };
        let mut seat = self.seats.remove(index);
        seat.midi.release(&mut self.send);
        for binding in &mut self.bindings {
            let owns = |id| seat.controls.iter().any(|control| control.id == id);
            binding.lose(owns, &mut self.send);
        }
        if let Some(role) = seat.role() {
            self.notice(format!("{} (`{role}`) was unplugged", seat.hardware.name));
            self.habits.insert(seat.hardware.clone(), seat.habit());
        }
    }

    /// Takes one reading at a time in seconds. Returns whether a mapping of the instrument's own
    /// uses that control.
    fn read(
        &mut self,
        link: &Arc<Link>,
        name: &str,
        travel: Travel,
        reading: f64,
        now: f64,
    ) -> bool {
        let mut seats = self.seats.iter_mut();
        let seat = seats.find(|seat| Arc::ptr_eq(&seat.link, link));
        let Some((control, is_initial)) = seat.and_then(|seat| seat.read(name, travel, reading))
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
            is_mapped |= binding.hear(control, is_initial, now, &mut self.send);
        }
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
        for control in self.seats.iter().flat_map(|seat| &seat.controls) {
            let _ = watcher.try_send(control.change());
        }
        self.watcher = Some(watcher);
    }

    pub(crate) fn start_learning(&mut self) {
        let controls = self.seats.iter().flat_map(|seat| &seat.controls);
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
            let mut controls = self.seats.iter().flat_map(|seat| &seat.controls);
            let control = controls.find(|control| control.id == binding.control());
            binding.state(control.map(|control| control.value))
        };
        self.bindings.iter().map(state).collect()
    }

    /// Whether the instrument's own mappings use this control.
    pub(crate) fn maps(&self, address: &str) -> bool {
        let id = Id::of(address);
        self.bindings.iter().any(|binding| binding.uses(id))
    }

    fn remember_names(&mut self, instrument: &Instrument) {
        let names = instrument.names().into_iter().map(|(_, name)| Id::of(name));
        let parameters = instrument.parameters().into_iter();
        let addresses = parameters.map(|parameter| Id::of(&parameter.address));
        self.known = names.chain(addresses).collect();
    }
}
