//! Follows the instrument as it is loaded and edited.

use std::collections::HashSet;

use cymatic_lattice::{Id, Instrument};

use super::binding::Binding;
use super::osc::Addresses;
use super::{Router, defaults};

impl Router {
    /// Mappings that are unchanged carry on undisturbed.
    pub(crate) fn follow(&mut self, instrument: &Instrument, now: f64) {
        let own = instrument
            .mappings
            .iter()
            .map(|mapping| (mapping.clone(), false));
        let defaults = defaults::mappings(instrument).into_iter();
        let all = own.chain(defaults.map(|mapping| (mapping, true)));
        let bind = |(mapping, is_default)| Binding::new(mapping, is_default, instrument);
        let mut old = std::mem::replace(&mut self.bindings, all.filter_map(bind).collect());
        let mut fresh = Vec::new();
        for (index, binding) in self.bindings.iter_mut().enumerate() {
            match old.iter_mut().position(|old| binding.succeed(old)) {
                Some(same) => drop(old.swap_remove(same)),
                None => fresh.push(index),
            }
        }
        for mut binding in old {
            binding.retire(instrument, &mut self.send);
        }
        for index in fresh {
            let binding = &mut self.bindings[index];
            let mut controls: Vec<_> = self
                .plugged
                .iter()
                .flat_map(|device| &device.controls)
                .collect();
            // A hold button that is down must be known before its axis.
            controls.sort_by_key(|control| control.id == binding.control());
            for control in controls {
                binding.hear(control, true, now, &mut self.send);
            }
        }
        self.addresses = Addresses::of(instrument);
        self.route_force(instrument);
        self.report_missing(instrument);
    }

    /// Forgets what the mappings have sent, for an engine that has heard none of it.
    pub(crate) fn start_over(&mut self) {
        self.bindings.clear();
    }

    fn report_missing(&mut self, instrument: &Instrument) {
        let played = instrument.mappings.iter().map(|mapping| &mapping.from);
        let felt = instrument.feedback.iter().map(|feedback| &feedback.to);
        let roles: HashSet<_> = played
            .chain(felt)
            .map(|text| defaults::role_of(text))
            .collect();
        let is_there = |role: &String| {
            let mut controls = self.plugged.iter().flat_map(|device| &device.controls);
            matches!(role.as_str(), "keys" | "mouse")
                || self
                    .plugged
                    .iter()
                    .any(|device| device.role() == Some(role))
                || self
                    .rig
                    .shakers
                    .iter()
                    .any(|shaker| shaker.role == Id::of(role))
                || controls.any(|control| defaults::role_of(&control.address) == *role)
        };
        let missing: HashSet<_> = roles.into_iter().filter(|role| !is_there(role)).collect();
        let mut news: Vec<_> = missing.difference(&self.missed).cloned().collect();
        news.sort();
        self.missed = missing;
        for role in news {
            self.notice(match role.as_str() {
                "osc" => {
                    "the instrument uses OSC, and no port is open; `--osc PORT` opens one".into()
                }
                _ => format!("no device plays as `{role}`; one can be plugged in at any time"),
            });
        }
    }
}
