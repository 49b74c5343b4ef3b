//! Makes a network's parts from a description.

use std::ops::RangeFrom;

use super::carry::Carry;
use super::fader::Fader;
use super::feed::Feed;
use super::gate::{Gate, Role};
use super::holder::Holder;
use super::parts::{Driver, Parts, Solver, Spring};
use super::probe::{Aim, Probe};
use super::slide::Slide;
use super::tap::Tap;
use super::tone::Tone;
use crate::controls::Controls;
use crate::exciters::{
    Barrier, Finger, Force, HAND, Motion, OpenEnd, Playing, Seat, Sounds, Stiffening,
};
use crate::parameter::name_or_number;
use crate::plan::Plan;
use crate::tick::TICK;
use crate::{Exciter, Id, Instrument, KeyboardMode, Senses, ToolSignal};

/// What a network is made from, beside its plans.
#[derive(Clone, Copy)]
pub(crate) struct Makings<'a> {
    pub(crate) instrument: &'a Instrument,
    pub(crate) controls: &'a Controls,
    /// With none, the network has no exciters and no tools.
    pub(crate) sounds: Option<&'a Sounds>,
    /// The names of the buses: the mics, and the joins to shared bodies.
    pub(crate) buses: &'a [Id],
    pub(crate) threads: usize,
    /// Whether the player listens at the first bow or wind, or else the first exciter, to keep in tune.
    pub(crate) has_ear: bool,
    /// Whether it is one of several alike, which are stepped together and never touched by hand.
    pub(crate) is_voice: bool,
}

struct Assembly<'a> {
    makings: Makings<'a>,
    plan: &'a Plan,
    /// Sites come in the order of `Instrument::points`, and are taken in that order here.
    sites: RangeFrom<usize>,
    parts: Parts,
}

pub(super) fn assemble(makings: Makings, plan: &Plan) -> Parts {
    let mut assembly = Assembly {
        makings,
        plan,
        sites: 0..,
        parts: Parts::default(),
    };
    assembly.joins();
    assembly.obstacles();
    assembly.exciters();
    assembly.mics();
    assembly.tools();
    for (kind, name) in HAND
        .into_iter()
        .zip(["#touch", "#stroke"])
        .filter(|_| !plan.bodies.is_empty() && !makings.is_voice)
    {
        let force = (kind.make)(&crate::ExciterKind::Declared(kind), &Sounds::default());
        assembly.add(
            Gate::new(name, Role::Hand, []),
            Probe::new(plan, Aim::Hand),
            None,
            force,
        );
    }
    assembly.parts
}

impl Assembly<'_> {
    fn next_site(&mut self) -> usize {
        self.sites.next().unwrap_or_default()
    }

    fn next_probe(&mut self) -> Probe {
        Probe::new(self.plan, Aim::Site(self.next_site()))
    }

    fn bus(&self, name: &str) -> usize {
        let found = self
            .makings
            .buses
            .iter()
            .position(|&bus| bus == Id::of(name));
        found.expect("every mic and feed has a bus")
    }

    fn fixed(&self, name: &str, keys: &[&str]) -> Gate {
        Gate::new(
            name,
            Role::Fixed,
            keys.iter().map(|key| self.makings.controls.knob(name, key)),
        )
    }

    fn add(&mut self, gate: Gate, mut probe: Probe, to: Option<Probe>, force: Force) {
        match force {
            Force::Drive(drive) => self.parts.drivers.push(Driver {
                gate,
                probe,
                drive,
                forces: [0.0; TICK],
            }),
            Force::Law(law) => self.parts.solvers.push(Solver {
                slide: (gate.role == Role::Tool).then(|| Slide::new(&mut probe)),
                gate,
                from: probe,
                to,
                law,
                motion: Motion::default(),
                crowd: None,
            }),
        }
    }

    fn joins(&mut self) {
        let joins = self.makings.instrument.joins.iter().zip(&self.plan.joins);
        for (index, (join, planned)) in joins.enumerate() {
            let name = name_or_number(&join.name, "join", index);
            let mut ends = [self.next_probe(), self.next_probe()];
            if ends[0].body != planned.from.body {
                ends.reverse();
            }
            let [from, to] = ends.each_ref().map(|end| Probe::new(self.plan, end.aim));
            let gate = self.fixed(&name, &["tension", "stiffen"]);
            if planned.feeds {
                self.add(
                    gate,
                    to,
                    None,
                    Force::Drive(Box::new(Feed::new(self.bus(&name)))),
                );
            } else if !planned.one_way {
                self.add(
                    gate,
                    from,
                    Some(to),
                    Force::Law(Box::<Stiffening>::default()),
                );
            }
            self.parts.springs.push(Spring {
                ends,
                knob: planned.tension,
                one_way: planned.one_way,
                tension: 0.0,
                friction: 0.0,
                carry: Carry::default(),
            });
        }
    }

    /// Contacts, fingers and the open ends of bores.
    fn obstacles(&mut self) {
        let instrument = self.makings.instrument;
        for (index, contact) in instrument.contacts.iter().enumerate() {
            let gate = self.fixed(
                &name_or_number(&contact.name, "contact", index),
                &["gap", "hardness"],
            );
            let (from, to) = (
                self.next_probe(),
                contact.to.as_ref().map(|_| self.next_probe()),
            );
            self.add(gate, from, to, Force::Law(Box::<Barrier>::default()));
        }
        for finger in &instrument.fingers {
            let (gate, probe) = (self.fixed(&finger.name, &["press"]), self.next_probe());
            self.add(gate, probe, None, Force::Law(Box::<Finger>::default()));
        }
        for (index, body) in instrument.bodies.iter().enumerate() {
            if let Some(knob) = self.plan.bodies[index].open_end {
                let probe = Probe::new(self.plan, Aim::OpenEnd(index, knob));
                self.add(
                    self.fixed(&body.name, &[]),
                    probe,
                    None,
                    Force::Law(Box::<OpenEnd>::default()),
                );
            }
        }
    }

    fn exciters(&mut self) {
        let Makings {
            instrument,
            controls,
            sounds,
            has_ear,
            ..
        } = self.makings;
        let is_bound = instrument
            .keyboard
            .as_ref()
            .is_some_and(|it| it.mode == KeyboardMode::Keys);
        let sings = |it: &Exciter| it.kind.is_sustained() && !it.kind.declared().trial.swells;
        let heard = has_ear.then(|| instrument.exciters.iter().position(sings).unwrap_or(0));
        for (index, exciter) in instrument.exciters.iter().enumerate() {
            let (probe, kind) = (self.next_probe(), exciter.kind.declared());
            let Some(sounds) = sounds else { continue };
            let key = exciter.key.filter(|_| is_bound);
            let is_in_voice = instrument.has_voices() && !instrument.bodies[probe.body].shared;
            let role = match kind.playing {
                Playing::Fired => Role::Fired,
                Playing::Listening if key.is_none() && !is_in_voice => Role::Fixed,
                Playing::Listening | Playing::Sustained => Role::Sustained,
            };
            let knobs = kind
                .parameters
                .iter()
                .map(|it| controls.knob(&exciter.name, it.0.key));
            let mut gate = Gate::new(&exciter.name, role, knobs);
            gate.key = key;
            let force = (kind.make)(&exciter.kind, sounds);
            if heard == Some(index) {
                self.parts
                    .taps
                    .push(Tap::ear(Probe::new(self.plan, probe.aim)));
            }
            self.add(gate, probe, None, force);
        }
    }

    fn tools(&mut self) {
        let Makings {
            instrument,
            controls,
            sounds,
            ..
        } = self.makings;
        let mut firmness = self.plan.firmness.iter();
        for tool in instrument.tools.iter().filter(|_| sounds.is_some()) {
            let (design, points) = (tool.kind().design(), tool.points.len());
            let knobs = Vec::from_iter(
                design
                    .parameters
                    .iter()
                    .map(|it| controls.knob(&tool.name, it.0.key)),
            );
            let first = self.parts.solvers.len();
            for (point, &firmness) in (0..points).zip(&mut firmness) {
                let name = format!("{} #{point}", tool.name);
                let (gate, probe) = (
                    Gate::new(&name, Role::Tool, knobs.clone()),
                    self.next_probe(),
                );
                let law = (design.make)(Seat {
                    point,
                    points,
                    firmness,
                });
                self.add(gate, probe, None, Force::Law(law));
            }
            self.parts.holders.push(Holder {
                position: knobs[0],
                signals: ToolSignal::ALL.map(|signal| signal.id(&tool.name)),
                solvers: first..first + points,
            });
        }
    }

    fn mics(&mut self) {
        let Makings {
            instrument,
            controls,
            ..
        } = self.makings;
        for mic in &instrument.mics {
            let site = self.next_site();
            let body = self.plan.sites[site].body;
            let aim = match (mic.senses, self.plan.bodies[body].open_end) {
                (Senses::Air, Some(knob)) => Aim::OpenEnd(body, knob),
                (Senses::Air, None) => Aim::Air(
                    site,
                    ["width", "distance"].map(|key| controls.knob(&mic.name, key)),
                ),
                _ => Aim::Site(site),
            };
            let (probe, bus) = (Probe::new(self.plan, aim), self.bus(&mic.name));
            let (tone, fader) = (
                Tone::new(&mic.name, controls),
                Fader::new(&mic.name, controls),
            );
            self.parts.taps.push(Tap::new(mic, bus, probe, tone, fader));
        }
    }
}
