//! One person's hardware: which device plays which role, its calibration and force limits, and
//! the mappings that work on every instrument.

mod file;
pub(crate) mod midi;
pub(crate) mod target;
#[cfg(test)]
mod tests;

use cymatic_lattice::{Id, Mapping};

use self::midi::MidiChoice;
use crate::force::{Limits, STRONG_CAP, may_be_strong};
use crate::{Hardware, Kind, Permission};

/// What a rig file holds. With the default, devices take roles in the order they are found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rig {
    pub(crate) entries: Vec<Entry>,
    pub(crate) shakers: Vec<Shaker>,
    pub(crate) mappings: Vec<Mapping>,
    pub(crate) midi: MidiChoice,
}

/// Settings for a device that matches. An empty text matches anything.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Entry {
    /// Empty if the device may take any role.
    pub(crate) role: String,
    /// Any part of the device's name.
    pub(crate) name: String,
    pub(crate) id: String,
    pub(crate) serial: String,
    pub(crate) port: String,
    pub(crate) force: Option<bool>,
    pub(crate) force_cap: Option<f32>,
    pub(crate) force_slew: Option<f32>,
    pub(crate) force_bandwidth: Option<f32>,
    pub(crate) force_rate: Option<f32>,
    pub(crate) force_delay: Option<f32>,
    pub(crate) force_reversed: Option<bool>,
    pub(crate) controls: Vec<Adjustment>,
}

/// What a rig changes about one control.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Adjustment {
    /// The control's own name.
    pub(crate) name: String,
    /// Another control to stand for: `twist`, or with another role `pedals.left`.
    pub(crate) plays: Option<String>,
    pub(crate) calibration: Option<Calibration>,
}

/// The readings that stand for 0, one half and 1. They may run downwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Calibration {
    pub(crate) min: f64,
    pub(crate) centre: Option<f64>,
    pub(crate) max: f64,
}

/// Sound-card channels that carry a role's mic at the full audio rate.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shaker {
    pub(crate) role: Id,
    /// Counted from 1.
    pub(crate) channels: Vec<usize>,
    pub(crate) cap: f32,
}

impl Rig {
    /// How many output channels its shakers need; 0 if it has none.
    pub fn outputs(&self) -> usize {
        let channels = self.shakers.iter().flat_map(|shaker| &shaker.channels);
        channels.copied().max().unwrap_or(0)
    }

    /// Takes the calibration of each entry, in the place of any for the same device.
    pub(crate) fn calibrate(&mut self, entries: Vec<Entry>) {
        for entry in entries {
            match self.entries.iter_mut().find(|old| old.is_for_same(&entry)) {
                Some(old) => old.controls = entry.controls,
                None => self.entries.push(Entry {
                    role: String::new(),
                    ..entry
                }),
            }
        }
    }
}

impl Entry {
    pub(crate) fn matches(&self, hardware: &Hardware) -> bool {
        let same = |own: &str, other: &str| own.is_empty() || own.eq_ignore_ascii_case(other);
        (hardware.name.to_lowercase()).contains(&self.name.to_lowercase())
            && same(&self.id, &hardware.id)
            && same(&self.serial, &hardware.serial)
            && same(&self.port, &hardware.port)
    }

    fn identity(&self) -> [&str; 4] {
        [&self.name, &self.id, &self.serial, &self.port]
    }

    fn is_for_same(&self, other: &Self) -> bool {
        self.identity() == other.identity() && (self.role.is_empty() || self.role == other.role)
    }

    /// Makes it match one device, unless it came from a file and so already does.
    pub(crate) fn single_out(&mut self, hardware: &Hardware, has_twin: bool) {
        if self.identity() == [""; 4] {
            self.name.clone_from(&hardware.name);
            self.id.clone_from(&hardware.id);
            self.serial.clone_from(&hardware.serial);
            if has_twin {
                self.port.clone_from(&hardware.port);
            }
        }
    }

    /// The adjustment of a control, added if there is none.
    pub(crate) fn adjustment(&mut self, name: &str) -> &mut Adjustment {
        let known = self
            .controls
            .iter()
            .position(|control| control.name == name);
        let index = known.unwrap_or(self.controls.len());
        if known.is_none() {
            self.controls.push(Adjustment {
                name: name.into(),
                ..Adjustment::default()
            });
        }
        &mut self.controls[index]
    }

    /// Takes the force settings that it lacks from another entry for the same device.
    pub(crate) fn inherit_force(&mut self, other: &Self) {
        self.force = self.force.or(other.force);
        self.force_cap = self.force_cap.or(other.force_cap);
        self.force_slew = self.force_slew.or(other.force_slew);
        self.force_bandwidth = self.force_bandwidth.or(other.force_bandwidth);
        self.force_rate = self.force_rate.or(other.force_rate);
        self.force_delay = self.force_delay.or(other.force_delay);
        self.force_reversed = self.force_reversed.or(other.force_reversed);
    }

    pub(crate) fn permission(&self, hardware: &Hardware) -> Permission {
        match (self.force, self.force_cap) {
            (Some(false), _) | (_, Some(0.0)) => Permission::TurnedOff,
            _ if !may_be_strong(hardware) => Permission::Weak,
            (Some(true), _) => Permission::TurnedOn,
            // A wheel's cap only limits the instruments that ask.
            (None, Some(_)) if hardware.kind != Kind::Wheel => Permission::TurnedOn,
            (None, _) => Permission::WhenAsked,
        }
    }

    pub(crate) fn limits(&self, hardware: &Hardware) -> Limits {
        let usual = Limits::default();
        let cap = if may_be_strong(hardware) {
            STRONG_CAP
        } else {
            usual.cap
        };
        Limits {
            cap: self.force_cap.unwrap_or(cap),
            slew: self.force_slew.unwrap_or(usual.slew),
            bandwidth: self.force_bandwidth.unwrap_or(usual.bandwidth),
            rate: self.force_rate,
            delay: self.force_delay.unwrap_or(usual.delay),
        }
    }
}

impl Calibration {
    pub(crate) const REVERSED: Self = Self {
        min: 1.0,
        centre: None,
        max: 0.0,
    };

    pub(crate) fn apply(&self, reading: f64) -> f64 {
        let Self { min, max, .. } = *self;
        let centre = self.centre.unwrap_or((min + max) / 2.0);
        let half = if (reading < centre) == (min < max) {
            centre - min
        } else {
            max - centre
        };
        (0.5 + 0.5 * (reading - centre) / half).clamp(0.0, 1.0)
    }
}
