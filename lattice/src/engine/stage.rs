//! One version of an instrument, ready to sound. An edit builds another, which takes over from it.

use std::sync::Arc;

use super::level::Levels;
use super::mixer::Mixer;
use super::view::Publisher;
use super::{Options, Report};
use crate::network::{
    Bus, Chunk, Controls, Handovers, Network, Plan, Sounds, TICK, Which, Workshop,
};
use crate::parameter::link_name;
use crate::voices::{Keys, Voices, effort, strength};
use crate::{Error, Event, Id, Instrument, KeyboardMode};

/// Everything about an instrument that takes time to work out.
#[derive(Clone)]
pub(super) struct Blueprint {
    pub(super) instrument: Instrument,
    pub(super) controls: Controls,
    pub(super) plan: Arc<Plan>,
    pub(super) keys: Option<Arc<Keys>>,
    pub(super) sounds: Sounds,
    /// The mics, then the joins to shared bodies.
    pub(super) buses: Vec<Id>,
}

impl Blueprint {
    /// It has no voices until [`add_keys`](Self::add_keys).
    pub(super) fn new(
        instrument: &Instrument,
        sounds: &mut Sounds,
        workshop: &mut Workshop,
    ) -> Result<Self, Error> {
        instrument.check()?;
        sounds.prepare(instrument)?;
        let controls = Controls::new(instrument);
        let plan = workshop.whole(instrument, &controls)?;
        let feeds = instrument
            .joins
            .iter()
            .zip(&plan.joins)
            .enumerate()
            .filter(|(_, (_, planned))| planned.one_way);
        let feeds = feeds.map(|(index, (join, _))| Id::of(&link_name(&join.name, "join", index)));
        let buses = instrument
            .mics
            .iter()
            .map(|mic| Id::of(&mic.name))
            .chain(feeds)
            .collect();
        Ok(Self {
            instrument: instrument.clone(),
            controls,
            plan: Arc::new(plan),
            keys: None,
            sounds: sounds.clone(),
            buses,
        })
    }

    /// Plans the voices, if the instrument has a keyboard for them or `notes` may come regardless.
    pub(super) fn add_keys(&mut self, notes: bool, workshop: &mut Workshop) {
        if self.keys.is_none()
            && self
                .instrument
                .keyboard
                .as_ref()
                .map_or(notes, |keyboard| keyboard.mode != KeyboardMode::Keys)
        {
            self.keys = Keys::new(&self.instrument, &self.controls, workshop).map(Arc::new);
        }
    }

    /// How to carry every body's motion over from an earlier version.
    pub(super) fn handovers(&self, old: &Self) -> Handovers {
        let mut handovers = Handovers::default();
        handovers.add(&old.plan, &self.plan);
        if let Some((old, new)) = old.keys.as_ref().zip(self.keys.as_ref()) {
            new.iter()
                .filter_map(|(key, new)| Some((old.get(key)?, new)))
                .for_each(|(old, new)| handovers.add(&old.plan, &new.plan));
        }
        handovers
    }
}

pub(super) struct Stage {
    pub(super) controls: Controls,
    pub(super) plan: Arc<Plan>,
    /// The instrument as written. On a keyboard, it holds the shared bodies.
    pub(super) resident: Network,
    pub(super) voices: Option<Voices>,
    /// `None` for raw output.
    mixer: Option<Mixer>,
    buses: Vec<Bus>,
    mics: Vec<Id>,
    /// For each body, the energy that the hand gives it.
    energies: Vec<f64>,
    /// Where keys are bound to exciters: the velocity of each that is down.
    bound: Option<[Option<f32>; 128]>,
    running: bool,
    /// Whether a note came more recently than anything done to the resident.
    pub(super) shows_voice: bool,
    /// Present if it carries on from the stage before it.
    pub(super) handovers: Option<Handovers>,
    pub(super) publisher: Option<Publisher>,
    pub(super) report: Report,
}

/// What became of an event, where that is worth counting.
pub(super) enum Outcome {
    Done,
    Skipped,
    Shed,
}

impl Stage {
    pub(super) fn new(blueprint: &Blueprint, levels: &Levels, options: &Options) -> Self {
        let Blueprint {
            instrument,
            controls,
            plan,
            keys,
            sounds,
            buses,
        } = blueprint;
        let mut resident = Network::new(
            instrument,
            &[plan],
            controls,
            sounds,
            buses,
            options.threads,
        );
        resident.reset(plan, options.seed);
        resident.quiet = if options.raw { 1e-16 } else { 1e-10 };
        let keyboard = instrument.keyboard.as_ref();
        Self {
            controls: controls.with_macros_placed(instrument),
            plan: plan.clone(),
            resident,
            voices: keys
                .clone()
                .map(|keys| Voices::new(keys, levels.keys, controls, sounds, buses, options.seed)),
            mixer: (!options.raw).then(|| Mixer::new(blueprint, levels)),
            buses: vec![[0.0; TICK]; buses.len()],
            mics: buses[..instrument.mics.len()].into(),
            energies: plan
                .bodies
                .iter()
                .map(|body| levels.energy(body.id))
                .collect(),
            bound: keyboard
                .filter(|keyboard| keyboard.mode == KeyboardMode::Keys)
                .map(|_| [None; 128]),
            running: false,
            shows_voice: false,
            handovers: None,
            publisher: None,
            report: Report::new(blueprint),
        }
    }

    /// Takes over the motion and the live values of the stage before it, if it was made to.
    pub(super) fn adopt(&mut self, old: &Self) {
        let Some(handovers) = &self.handovers else {
            return;
        };
        self.controls.adopt(&old.controls);
        // A new bow or noise joins in if the others are running.
        self.resident
            .sustain(Which::Unbound, f64::from(old.running), false);
        self.resident
            .adopt(&self.plan, (&old.resident, &old.plan), handovers);
        (self.running, self.shows_voice, self.bound) = (
            old.running,
            old.shows_voice,
            self.bound.and(old.bound).or(self.bound),
        );
        if let Some((voices, old)) = self.voices.as_mut().zip(old.voices.as_ref()) {
            voices.adopt(old, handovers);
        }
        if let Some((mixer, old)) = self.mixer.as_mut().zip(old.mixer.as_ref()) {
            mixer.adopt(old);
        }
    }

    /// Acts on an event. Before the first frame, `at_once` lets values start where they are set.
    pub(super) fn act(&mut self, event: Event, at_once: bool) -> Outcome {
        let Self {
            controls,
            plan,
            resident,
            ..
        } = self;
        let within = |value: f32, low: f32, high: f32| {
            if value.is_nan() {
                0.0
            } else {
                value.clamp(low, high)
            }
        };
        let find = |id: Id| plan.bodies.iter().position(|body| body.id == id);
        match event {
            Event::Set { parameter, value } => {
                controls.set(parameter, value, 0.0);
                if at_once {
                    controls.settle();
                }
            }
            Event::Ramp {
                parameter,
                value,
                seconds,
            } => controls.set(parameter, value, seconds),
            Event::Trigger { exciter, strength } => {
                resident.fire(
                    plan,
                    controls,
                    exciter.map_or(Which::All, Which::Named),
                    f64::from(within(strength, -100.0, 100.0)),
                );
                self.shows_voice = false;
            }
            Event::Run(running) => {
                resident.sustain(Which::Unbound, f64::from(running), at_once);
                self.running = running;
            }
            Event::Touch {
                body,
                cell,
                strength,
            } => {
                let Some(body) = find(body) else {
                    return Outcome::Done;
                };
                let force = touch_force(plan, controls, body, self.energies[body])
                    * f64::from(within(strength, -100.0, 100.0));
                resident.touch(plan, controls, (body, cell as usize), force);
                self.shows_voice = false;
            }
            Event::Stroke { body, cell, speed } => {
                let Some(body) = find(body) else {
                    return Outcome::Done;
                };
                let mass = plan.bodies[body].recipe(controls).mass
                    * plan.bodies[body].mesh.moving.max(1) as f64;
                let fastest = (2.0 * self.energies[body] / mass).sqrt().clamp(0.01, 1.0) * 0.7;
                resident.stroke(
                    plan,
                    (body, cell as usize),
                    fastest * f64::from(within(speed, -1.0, 1.0)),
                );
                self.shows_voice = false;
            }
            Event::Silence => {
                resident.silence();
                self.voices.iter_mut().for_each(Voices::silence);
                self.bound.iter_mut().for_each(|keys| keys.fill(None));
                self.running = false;
            }
            Event::Shed if self.voices.as_mut().is_some_and(Voices::shed) => return Outcome::Shed,
            Event::Shed => {}
            Event::NoteOn {
                note,
                pitch,
                velocity,
            } => {
                let velocity = within(velocity, 0.0, 1.0);
                if !self.press(note, pitch, velocity) {
                    return Outcome::Skipped;
                }
            }
            Event::NoteOff { note } => {
                self.voices
                    .iter_mut()
                    .for_each(|voices| voices.release(controls, note));
                self.lift(note.key);
            }
            Event::AllNotesOff => {
                self.voices.iter_mut().for_each(Voices::release_all);
                (0..128).for_each(|key| self.lift(key));
            }
            Event::Bend { note, semitones } => self
                .voices
                .iter_mut()
                .for_each(|voices| voices.bend(note, f64::from(within(semitones, -128.0, 128.0)))),
            Event::Pressure { note, amount } => {
                let amount = within(amount, 0.0, 1.0);
                self.voices
                    .iter_mut()
                    .for_each(|voices| voices.lean(note, amount));
                if let Some(velocity) = self
                    .bound
                    .and_then(|keys| *keys.get(usize::from(note.key))?)
                {
                    resident.sustain(Which::OnKey(note.key), effort(velocity, amount), false);
                }
            }
        }
        Outcome::Done
    }

    fn press(&mut self, note: crate::Note, pitch: f64, velocity: f32) -> bool {
        if let Some(held) = self
            .bound
            .as_mut()
            .and_then(|keys| keys.get_mut(usize::from(note.key)))
        {
            if !self.resident.has_key(note.key) {
                return false;
            }
            *held = Some(velocity);
            self.resident.fire(
                &self.plan,
                &self.controls,
                Which::OnKey(note.key),
                strength(velocity),
            );
            self.resident
                .sustain(Which::OnKey(note.key), effort(velocity, 0.0), false);
            return true;
        }
        let pressed = self
            .voices
            .as_mut()
            .is_some_and(|voices| voices.press(&self.controls, note, pitch, velocity));
        if pressed {
            self.resident.sustain(Which::All, 0.0, false);
            (self.running, self.shows_voice) = (false, true);
        }
        pressed
    }

    /// Lets go of a key that is bound to exciters.
    fn lift(&mut self, key: u8) {
        let Some(keys) = &mut self.bound else { return };
        if keys
            .get_mut(usize::from(key))
            .and_then(Option::take)
            .is_some()
        {
            self.resident.sustain(Which::OnKey(key), 0.0, false);
            self.resident.damp_under(key, |other| {
                keys.get(usize::from(other)).is_some_and(Option::is_some)
            });
        }
    }

    /// Writes one chunk of interleaved output. The chunk's controls and buses are filled in here.
    pub(super) fn render(
        &mut self,
        frames: super::Frames,
        output: &mut [f32],
        mut listen: impl FnMut(Id, &[f32]),
    ) {
        let super::Frames {
            phase,
            frames,
            input,
            inputs,
            simd,
            crew,
        } = frames;
        if phase == 0 {
            self.controls.tick();

            self.resident.tick(&self.plan, &self.controls);
            self.mixer
                .iter_mut()
                .for_each(|mixer| mixer.tick(&self.controls));
        }
        let chunk = Chunk {
            phase,
            frames,
            input,
            inputs,
            buses: &[],
            controls: &self.controls,
            simd,
            crew,
        };
        self.buses
            .iter_mut()
            .for_each(|bus| bus[..frames].fill(0.0));
        self.voices
            .iter_mut()
            .for_each(|voices| voices.render(&chunk, &mut self.buses));
        self.resident.render(
            &self.plan,
            &Chunk {
                buses: &self.buses,
                ..chunk
            },
        );
        self.resident.drain(&mut self.buses, frames);

        output.fill(0.0);
        if let Some(mixer) = &mut self.mixer {
            return mixer.mix(&mut self.buses, &chunk, output, listen);
        }
        let channels = output.len() / frames;
        for (channel, (&id, bus)) in self.mics.iter().zip(&self.buses).enumerate() {
            listen(id, &bus[..frames]);
            output[channel..]
                .iter_mut()
                .step_by(channels)
                .zip(bus)
                .for_each(|(output, sample)| *output = *sample);
        }
    }

    pub(super) fn voices_in_use(&self) -> usize {
        self.voices
            .as_ref()
            .map_or(0, |voices| voices.in_use().count())
    }

    pub(super) fn is_silent(&self) -> bool {
        self.resident.is_silent() && self.voices_in_use() == 0
    }
}

/// The newtons with which the hand's pluck gives a body about this much energy.
fn touch_force(plan: &Plan, controls: &Controls, body: usize, energy: f64) -> f64 {
    let body = &plan.bodies[body];
    let recipe = body.recipe(controls);
    // A string gives way as far as its waves run during the pluck; a sheet only around the cell.
    let tension = recipe.ideal_tension().max(recipe.mass * 1e6);
    let give = if body.mesh.cells.axes().count() == 1 {
        (0.001 * (tension / recipe.mass).sqrt() / 3.0).max(0.4)
    } else {
        0.4
    };
    (4.0 * tension * energy / give).sqrt()
}
