//! Follows the instrument as it is loaded and edited, and from one preset to the next.

use std::collections::HashSet;

use cymatic_lattice::{Id, Instrument, Mapping};

use super::binding::{Binding, Origin};
use super::osc::Addresses;
use super::{Router, defaults};

/// How an instrument follows on from the one before.
#[derive(Clone, Copy, PartialEq)]
enum Sequel {
    /// Its engine has heard nothing yet.
    Loaded,
    Edited,
    Preset,
}

impl Router {
    /// Mappings that are unchanged carry on undisturbed.
    pub(crate) fn follow(&mut self, instrument: &Instrument, now: f64) {
        let sequel = match self.instrument {
            Some(_) => Sequel::Edited,
            None => Sequel::Loaded,
        };
        self.take_up(instrument, sequel, now);
    }

    /// Each control leaves the preset's values alone until it moves.
    pub(crate) fn change_preset(&mut self, instrument: &Instrument, now: f64) {
        self.take_up(instrument, Sequel::Preset, now);
    }

    fn take_up(&mut self, instrument: &Instrument, sequel: Sequel, now: f64) {
        self.bind(instrument, sequel, now);
        self.route_force(instrument);
        self.report_missing(instrument);
        self.instrument = Some(instrument.clone());
        self.show_hands();
    }

    pub(crate) fn set_rig_mappings(&mut self, mappings: Vec<Mapping>, now: f64) {
        self.rig.mappings = mappings;
        if let Some(instrument) = self.instrument.clone() {
            self.bind(&instrument, Sequel::Edited, now);
            self.route_force(&instrument);
            self.show_hands();
        }
    }

    /// Forgets what the mappings have sent, for an engine that has heard none of it.
    pub(crate) fn start_over(&mut self) {
        self.bindings.retain(Binding::is_lasting);
        self.instrument = None;
    }

    /// The instrument's own, then the defaults, then the rig's, which take their controls from both.
    fn bindings_for(&self, instrument: &Instrument) -> Vec<Binding> {
        let bind = |mapping: &Mapping, origin| Binding::new(mapping.clone(), origin, instrument);
        let rig = self.rig.mappings.iter();
        let rig = Vec::from_iter(rig.filter_map(|mapping| bind(mapping, Origin::Rig)));
        let is_taken = |mapping: &Mapping| rig.iter().any(|rig| rig.uses(Id::of(&mapping.from)));
        let own = instrument.mappings.iter().map(|own| match is_taken(own) {
            true => bind(own, Origin::Overridden),
            false => bind(own, Origin::Instrument),
        });
        let defaults = defaults::mappings(instrument);
        let defaults = defaults.iter().filter(|default| !is_taken(default));
        let defaults = defaults.map(|default| bind(default, Origin::Default));
        let mut all = Vec::from_iter(own.chain(defaults).flatten());
        all.extend(rig);
        all
    }

    fn bind(&mut self, instrument: &Instrument, sequel: Sequel, now: f64) {
        let mut bindings = self.bindings_for(instrument);
        let is_preset = sequel == Sequel::Preset;
        let (mut kept, mut fresh) = (Vec::new(), Vec::new());
        for binding in &mut bindings {
            match self
                .bindings
                .iter_mut()
                .position(|old| binding.succeed(old))
            {
                Some(same) => {
                    self.bindings.swap_remove(same);
                    kept.push(binding);
                }
                None => fresh.push(binding),
            }
        }
        for old in &mut self.bindings {
            old.retire((!is_preset).then_some(instrument), &mut self.send);
        }
        for binding in kept.into_iter().filter(|_| is_preset) {
            binding.pause(&mut self.send);
        }
        for binding in fresh {
            let is_at_once = matches!(
                (binding.origin(), sequel),
                (Origin::Instrument, Sequel::Loaded | Sequel::Edited)
                    | (Origin::Rig, Sequel::Edited)
            );
            let mut controls = Vec::from_iter(self.plugged.iter().flat_map(|one| &one.controls));
            // A hold button that is down must be known before its axis.
            controls.sort_by_key(|control| control.id == binding.control());
            for control in controls {
                binding.find(control, !is_at_once, now, &mut self.send);
            }
        }
        self.addresses = Addresses::of(instrument, &bindings);
        self.bindings = bindings;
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
