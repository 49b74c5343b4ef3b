//! Everything about an instrument that takes time to work out.

use std::sync::Arc;

use crate::controls::{Controls, Shaping};
use crate::exciters::Sounds;
use crate::network::{Handovers, Makings};
use crate::parameter::name_or_number;
use crate::plan::{MeshCache, Plan};
use crate::voices::Keys;
use crate::{Error, Id, Instrument, Place};

#[derive(Clone)]
pub(super) struct Prepared {
    pub(super) instrument: Instrument,
    pub(super) controls: Controls,
    pub(super) plan: Arc<Plan>,
    pub(super) shaping: Arc<Shaping>,
    pub(super) keys: Option<Arc<Keys>>,
    sounds: Sounds,
    /// The mics, then the joins to shared bodies.
    pub(super) buses: Vec<Id>,
}

impl Prepared {
    /// It has no voices until [`add_keys`](Self::add_keys).
    pub(super) fn new(
        instrument: &Instrument,
        sounds: &mut Sounds,
        cache: &mut MeshCache,
    ) -> Result<Self, Error> {
        instrument.check()?;
        for (index, exciter) in instrument.exciters.iter().enumerate() {
            if let Some((file, is_cycle)) = exciter.kind.file() {
                let fail = |cause| Error::new(instrument, Place::Exciter(index), cause).at("file");
                sounds.prepare(file, is_cycle).map_err(fail)?;
            }
        }
        let controls = Controls::new(instrument);
        let plan = Plan::whole(instrument, &controls, cache)?;
        let feeds = (0..plan.joins.len()).filter(|&index| plan.joins[index].feeds);
        let feeds = feeds.map(|index| {
            Id::of(&name_or_number(
                &instrument.joins[index].name,
                "join",
                index,
            ))
        });
        Ok(Self {
            instrument: instrument.clone(),
            buses: instrument
                .mics
                .iter()
                .map(|mic| Id::of(&mic.name))
                .chain(feeds)
                .collect(),
            shaping: Shaping::new(instrument, &controls, false),
            controls,
            plan: Arc::new(plan),
            keys: None,
            sounds: sounds.clone(),
        })
    }

    /// Plans the voices, if the instrument has a keyboard for them or `notes` may come regardless.
    pub(super) fn add_keys(&mut self, notes: bool, cache: &mut MeshCache) {
        let is_wanted =
            self.instrument.has_voices() || (notes && self.instrument.keyboard.is_none());
        if self.keys.is_none() && is_wanted {
            self.keys = Keys::new(&self.instrument, &self.controls, cache).map(Arc::new);
        }
    }

    /// For a network of the instrument as written, on one thread.
    pub(super) fn makings(&self) -> Makings<'_> {
        Makings {
            instrument: &self.instrument,
            controls: &self.controls,
            sounds: Some(&self.sounds),
            buses: &self.buses,
            threads: 1,
            has_ear: false,
            is_voice: false,
        }
    }

    /// How to carry every body's motion over from an earlier version.
    pub(super) fn handovers(&self, old: &Self) -> Handovers {
        let mut handovers = Handovers::default();
        handovers.add(&old.plan, &self.plan);
        if let Some((old, new)) = old.keys.as_ref().zip(self.keys.as_ref()) {
            let pairs = new
                .zones()
                .filter_map(|zone| old.get(zone).zip(new.get(zone)));
            pairs.for_each(|(old, new)| handovers.add(&old.plan, &new.plan));
        }
        handovers
    }
}
