//! One device that is plugged in: its role, and where its controls are.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use cymatic_lattice::Id;

use crate::force::{Hand, Limits};
use crate::rig::{Adjustment, Calibration, Entry};
use crate::{Change, Control, Device, Hardware, Kind, Permission, Travel};

/// The most controls that one device can have; OSC could otherwise invent them without end.
const MOST_CONTROLS: usize = 512;

/// A pedal that first reads above this rests at the top of its range.
const RESTS_HIGH: f64 = 0.75;

/// The least travel that counts as having been calibrated.
const LEAST_SWEEP: f64 = 0.2;

/// What a device's threads can see without locking the router.
#[derive(Default)]
pub(super) struct Presence {
    pub(super) is_closed: AtomicBool,
    /// The role whose mic it feels.
    pub(super) feeling: Mutex<Option<(Id, Limits)>>,
    pub(super) hand: Mutex<Hand>,
}

/// What is kept of a device while it is unplugged.
#[derive(Default)]
pub(super) struct Remembered {
    pub(super) role: String,
    /// Which way each pedal runs, since a foot may be on it when it comes back.
    pedals: HashMap<String, Option<Calibration>>,
}

pub(crate) struct Plugged {
    pub(crate) hardware: Hardware,
    /// Its role and settings; none if it cannot be used.
    pub(super) entry: Option<Entry>,
    pub(super) problem: Option<String>,
    pub(super) controls: Vec<Position>,
    pub(super) dropped: u64,
    /// Whether the player has been told that it is kept still.
    pub(super) is_explained: bool,
    pub(super) presence: Arc<Presence>,
    pub(super) midi: super::midi::MidiStream,
    remembered: Remembered,
}

/// Where one control is.
pub(super) struct Position {
    name: String,
    pub(super) address: String,
    pub(super) id: Id,
    pub(super) travel: Travel,
    /// From 0 to 1, calibrated.
    pub(super) value: f64,
    /// The same, except that a mouse goes on past both ends.
    pub(super) covered: f64,
    calibration: Option<Calibration>,
    /// The latest reading, the lowest and the highest.
    readings: [f64; 3],
}

impl Position {
    pub(super) fn change(&self) -> Change {
        Change {
            control: self.address.clone(),
            value: self.value,
        }
    }
}

impl Plugged {
    pub(super) fn new(
        hardware: Hardware,
        entry: Option<Entry>,
        remembered: Remembered,
        problem: Option<String>,
    ) -> Self {
        Self {
            hardware,
            entry,
            problem,
            controls: Vec::new(),
            dropped: 0,
            is_explained: false,
            presence: Arc::default(),
            midi: Default::default(),
            remembered,
        }
    }

    pub(super) fn role(&self) -> Option<&str> {
        Some(&self.entry.as_ref()?.role)
    }

    /// The control that its motor pushes along, and -1 if a push to the right lowers that, or else 1.
    pub(super) fn motor_axis(&self) -> Option<(&Position, f32)> {
        let axis = self
            .controls
            .iter()
            .find(|it| it.name == "x" && it.travel == Travel::Centred)?;
        let runs_back = axis.calibration.is_some_and(|ends| ends.min > ends.max);
        let is_reversed = self.entry.as_ref()?.force_reversed == Some(true);
        Some((axis, if runs_back == is_reversed { 1.0 } else { -1.0 }))
    }

    pub(super) fn remembered(&self) -> Remembered {
        Remembered {
            role: self.role().unwrap_or_default().into(),
            pedals: self.remembered.pedals.clone(),
        }
    }

    /// The control's position after a reading, and whether that only tells how it was found.
    pub(super) fn read(
        &mut self,
        name: &str,
        travel: Travel,
        reading: f64,
    ) -> Option<(&Position, bool)> {
        let known = self
            .controls
            .iter()
            .position(|control| control.name == name);
        // Keys, MIDI and OSC say nothing of a control until someone uses it.
        let is_initial = known.is_none() && !self.hardware.kind.shares_role();
        let index = known.or_else(|| self.add(name, travel, reading))?;
        let control = &mut self.controls[index];
        if travel == Travel::Endless {
            control.covered += reading;
            control.value = (control.value + reading).clamp(0.0, 1.0);
        } else {
            let [_, lowest, highest] = control.readings;
            control.readings = [reading, lowest.min(reading), highest.max(reading)];
            let calibrated = control.calibration.map(|known| known.apply(reading));
            control.value = calibrated.unwrap_or(reading).clamp(0.0, 1.0);
            control.covered = control.value;
        }
        Some((control, is_initial))
    }

    fn adjustment(&self, name: &str) -> Option<&Adjustment> {
        let mut all = self.entry.as_ref()?.controls.iter();
        all.find(|control| control.name.eq_ignore_ascii_case(name))
    }

    /// What a mapping calls one of its controls; none if the device cannot be used.
    pub(super) fn address(&self, name: &str) -> Option<String> {
        let plays = self
            .adjustment(name)
            .and_then(|known| known.plays.as_deref());
        Some(match plays {
            Some(other) if other.contains('.') => other.into(),
            other => format!("{}.{}", self.role()?, other.unwrap_or(name)),
        })
    }

    fn add(&mut self, name: &str, travel: Travel, reading: f64) -> Option<usize> {
        let address = self.address(name)?;
        if self.controls.len() == MOST_CONTROLS {
            self.dropped += 1;
            return None;
        }
        let calibration = self.adjustment(name).and_then(|known| known.calibration);
        let is_pedal = travel != Travel::Button
            && (self.hardware.kind == Kind::Pedals || address.starts_with("pedals"))
            && !self.hardware.kind.shares_role();
        let guess = is_pedal.then(|| {
            let guess = (reading > RESTS_HIGH).then_some(Calibration::REVERSED);
            *self.remembered.pedals.entry(name.into()).or_insert(guess)
        });
        self.controls.push(Position {
            name: name.into(),
            id: Id::of(&address),
            address,
            travel: if is_pedal { Travel::OneSided } else { travel },
            value: 0.5,
            covered: 0.5,
            calibration: calibration.or(guess.flatten()),
            readings: [reading; 3],
        });
        Some(self.controls.len() - 1)
    }

    pub(crate) fn describe(&self) -> Device {
        let control = |position: &Position| Control {
            address: position.address.clone(),
            travel: position.travel,
            value: position.value,
        };
        let motor = self.hardware.feel.and(self.entry.as_ref());
        let permission = motor.map(|entry| entry.permission(&self.hardware));
        let driven = motor.filter(|_| permission != Some(Permission::TurnedOff));
        Device {
            permission,
            force_cap: driven.map_or(0.0, |entry| entry.limits(&self.hardware).cap),
            hardware: self.hardware.clone(),
            role: self.role().map(String::from),
            problem: self.problem.clone(),
            is_left_unopened: false,
            controls: self.controls.iter().map(control).collect(),
            dropped: self.dropped,
        }
    }

    /// Its entry for a rig, calibrated from how far each axis has moved and where it is now.
    /// None if no axis has moved far.
    pub(super) fn calibrated(&self) -> Option<Entry> {
        let mut entry = self.entry.clone()?;
        let mut has_moved = false;
        for control in &self.controls {
            let [rest, min, max] = control.readings;
            let is_axis = matches!(control.travel, Travel::Centred | Travel::OneSided);
            if !is_axis || max - min < LEAST_SWEEP || control.name.starts_with("hat") {
                continue;
            }
            let share = (rest - min) / (max - min);
            let is_pedal = self.remembered.pedals.contains_key(&control.name);
            let is_centred = control.travel == Travel::Centred && (0.2..0.8).contains(&share);
            let (min, max) = if is_pedal && share > RESTS_HIGH {
                (max, min)
            } else {
                (min, max)
            };
            let centre = is_centred.then_some(rest);
            let adjustment = entry.adjustment(&control.name);
            adjustment.calibration = Some(Calibration { min, centre, max });
            has_moved = true;
        }
        (has_moved && !self.hardware.kind.shares_role()).then_some(entry)
    }
}
