//! The instrument as written: what triggers, bound keys and the hand play. On a keyboard, it holds
//! the shared bodies.

use std::sync::Arc;

use super::prepared::Prepared;
use crate::controls::{Consoles, Controls, EVERY_KEY, Expression, KeySet, Knob, Values};
use crate::network::{Buses, Chunk, Handovers, Makings, Network, Which};
use crate::plan::Plan;
use crate::voices::{effort, strength};
use crate::{KeyboardMode, Note};

pub(super) struct Resident {
    pub(super) plan: Arc<Plan>,
    pub(super) network: Network,
    /// The shared bodies again, for the sides of notes. It sleeps until one has a side.
    twin: Option<Network>,
    expression: Expression,
    /// Where keys are bound to exciters: the strength of each that is down.
    bound: Option<[Option<f64>; 128]>,
    sensitivity: Knob,
    running: bool,
    pressure: f32,
    /// Seeds the modulators, and moves on each time.
    seed: u64,
}

impl Resident {
    pub(super) fn new(prepared: &Prepared, makings: Makings, seed: u64) -> Self {
        let Prepared {
            instrument, plan, ..
        } = prepared;
        let mut network = Network::new(makings, &[plan]);
        network.reset(plan, seed);
        let is_bound = instrument
            .keyboard
            .as_ref()
            .is_some_and(|it| it.mode == KeyboardMode::Keys);
        Self {
            plan: plan.clone(),
            network,
            twin: plan.has_feeds().then(|| {
                Network::new(
                    Makings {
                        sounds: None,
                        ..makings
                    },
                    &[plan],
                )
            }),
            expression: Expression::new(&prepared.shaping, makings.controls),
            bound: is_bound.then_some([None; 128]),
            sensitivity: makings.controls.knob("keyboard", "sensitivity"),
            running: false,
            pressure: 0.0,
            seed,
        }
    }

    /// The share of its loudest energy below which it sleeps.
    pub(super) fn sleep_below(&mut self, quiet: f32) {
        self.networks().for_each(|network| network.quiet = quiet);
    }

    /// What a frame costs, in rows of a sheet. Shared bodies that are asleep count if they `will_be_fed`.
    pub(super) fn work(&self, will_be_fed: bool) -> usize {
        let own = match self.network.work(&self.plan) {
            0 if will_be_fed && self.plan.has_feeds() => {
                self.network.cost(&self.plan).at(self.plan.substeps)
            }
            work => work,
        };
        own + self.twin.as_ref().map_or(0, |twin| twin.work(&self.plan))
    }

    fn networks(&mut self) -> impl Iterator<Item = &mut Network> {
        [&mut self.network].into_iter().chain(&mut self.twin)
    }

    fn begin(&mut self, keys: KeySet, controls: &Values) {
        self.seed = self.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        self.expression.begin(keys, self.seed);
        self.expression.refresh(controls);
    }

    pub(super) fn trigger(&mut self, controls: &Values, which: Which, strength: f64) {
        self.begin(EVERY_KEY, controls);
        self.network.fire(
            &self.plan,
            self.expression.values(controls),
            which,
            strength,
        );
    }

    /// Starts or stops the exciters that no key holds.
    pub(super) fn run(&mut self, controls: &Values, running: bool, at_once: bool) {
        match running {
            true if !self.running => self.begin(EVERY_KEY, controls),
            true => {}
            false => self.expression.release(EVERY_KEY),
        }
        self.network
            .sustain(Which::Unbound, f64::from(running), at_once);
        self.running = running;
    }

    /// Stops its exciters, as a voice has begun.
    pub(super) fn make_way(&mut self) {
        self.network.sustain(Which::All, 0.0, false);
        self.running = false;
    }

    pub(super) fn silence(&mut self) {
        self.networks().for_each(Network::silence);
        self.bound.iter_mut().for_each(|keys| keys.fill(None));
        self.running = false;
    }

    /// Plays the exciters that are bound to a key. Returns whether there are any, or `None` if keys
    /// are not bound.
    pub(super) fn press(
        &mut self,
        controls: &Values,
        consoles: &Consoles,
        note: Note,
        velocity: f32,
    ) -> Option<bool> {
        self.bound?;
        if note.key > 127 || !self.network.has_key(note.key) {
            return Some(false);
        }
        self.expression
            .scale(1 << note.key, note.key.into(), velocity.into());
        self.begin(1 << note.key, controls);
        let (values, which) = (self.expression.values(controls), Which::OnKey(note.key));
        let strength = strength(velocity.into(), values[self.sensitivity]);
        self.bound.as_mut()?[usize::from(note.key)] = Some(strength);
        self.network.fire(&self.plan, values, which, strength);
        self.network.sustain(which, effort(strength, 0.0), false);
        self.network
            .assign_under(&self.plan, values, consoles, note);
        Some(true)
    }

    pub(super) fn lean(&mut self, key: u8, pressure: f32) {
        self.pressure = pressure;
        if let Some(strength) = self
            .bound
            .as_ref()
            .and_then(|keys| *keys.get(usize::from(key))?)
        {
            self.network
                .sustain(Which::OnKey(key), effort(strength, pressure), false);
        }
    }

    /// Lets go of a key that is bound to exciters.
    pub(super) fn lift(&mut self, key: u8) {
        let Some(keys) = &mut self.bound else { return };
        if keys
            .get_mut(usize::from(key))
            .and_then(Option::take)
            .is_some()
        {
            self.network.sustain(Which::OnKey(key), 0.0, false);
            self.network.damp_under(key, |other| {
                keys.get(usize::from(other)).is_some_and(Option::is_some)
            });
            self.expression.release(1 << key);
        }
    }

    /// Steps through a chunk, driven by what the voices have put on the buses, and adds to them.
    pub(super) fn render(
        &mut self,
        controls: &Values,
        consoles: &Consoles,
        chunk: &Chunk,
        buses: &mut Buses,
    ) {
        let console = &consoles[consoles.latest];
        let moved =
            (chunk.phase == 0).then(|| self.expression.tick(controls, console, self.pressure));
        let values = self.expression.values(controls);
        let advance = |network: &mut Network, buses: &mut Buses| {
            if let Some(moved) = moved {
                network.follow(consoles);
                network.tick(&self.plan, values, moved);
            }
            network.render(
                &self.plan,
                values,
                &Chunk {
                    buses: &buses.middle,
                    ..*chunk
                },
            );
            network.drain(buses, chunk.phase, chunk.frames);
        };
        advance(&mut self.network, buses);
        if let Some(twin) = self.twin.as_mut().filter(|_| buses.is_panned) {
            std::mem::swap(&mut buses.middle, &mut buses.side);
            advance(twin, buses);
            std::mem::swap(&mut buses.middle, &mut buses.side);
        }
    }

    /// Takes over from the instrument before an edit.
    pub(super) fn adopt(&mut self, old: &Self, controls: &Controls, handovers: &Handovers) {
        // A new bow or noise joins in if the others are running.
        self.network
            .sustain(Which::Unbound, f64::from(old.running), false);
        self.network
            .adopt(&self.plan, (&old.network, &old.plan), handovers);
        if let Some((twin, was)) = self.twin.as_mut().zip(old.twin.as_ref()) {
            twin.adopt(&self.plan, (was, &old.plan), handovers);
        }
        self.expression.adopt(&old.expression);
        self.expression.refresh(controls);
        self.bound = self.bound.and(old.bound).or(self.bound);
        (self.running, self.pressure, self.seed) = (old.running, old.pressure, old.seed);
    }
}
