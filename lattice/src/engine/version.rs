//! One version of an instrument, ready to sound. An edit builds another, which takes over from it.

use std::sync::Arc;

use super::hand::{stroke_speed, touch_force};
use super::level::Levels;
use super::mixer::Mixer;
use super::options::Options;
use super::prepared::Prepared;
use super::report::Report;
use super::resident::Resident;
use super::view::{Publisher, View};
use crate::controls::{Consoles, Controls};
use crate::network::{Buses, Chunk, Handovers, Makings, Which};
use crate::plan::Plan;
use crate::voices::{Allowance, Context, Keys, Press, Rationed, Regulation, Voices};
use crate::{Control, Event, Id};

pub(super) struct Version {
    controls: Controls,
    pub(super) consoles: Consoles,
    pub(super) resident: Resident,
    voices: Option<(Voices, Arc<Keys>)>,
    regulation: Regulation,
    /// `None` for raw output.
    mixer: Option<Mixer>,
    buses: Buses,
    mics: Vec<Id>,
    /// For each body, the energy that the hand gives it.
    energies: Vec<f64>,
    /// Whether a note came more recently than anything done to the resident.
    shows_voice: bool,
    /// Whether notes are all that it sounds by itself, so that its buses may lean to their pan.
    can_lean: bool,
    /// Present if it carries on from the version before it.
    pub(super) handovers: Option<Handovers>,
    publisher: Option<Publisher>,
    pub(super) report: Report,
}

/// What became of an event, where that is worth counting.
pub(super) enum Outcome {
    Done,
    Skipped,
    Shed,
    Refused,
}

impl Version {
    pub(super) fn new(prepared: &Prepared, levels: &Levels, options: &Options) -> Self {
        let makings = Makings {
            threads: options.threads,
            ..prepared.makings()
        };
        let instrument = &prepared.instrument;
        let mut resident = Resident::new(prepared, makings, options.seed);
        resident.sleep_below(if options.raw { 1e-16 } else { 1e-10 });
        Self {
            controls: prepared.controls.with_macros_placed(&prepared.instrument),
            consoles: Consoles::default(),
            resident,
            voices: prepared
                .keys
                .clone()
                .map(|keys| (Voices::new(&keys, makings, options.seed), keys)),
            regulation: levels.keys.clone(),
            mixer: (!options.raw).then(|| Mixer::new(prepared, levels)),
            buses: Buses::new(prepared.buses.len()),
            mics: prepared.buses[..prepared.instrument.mics.len()].into(),
            energies: prepared
                .plan
                .bodies
                .iter()
                .map(|body| levels.energy(body.id))
                .collect(),
            shows_voice: false,
            can_lean: instrument.has_voices()
                && !instrument.takes_input()
                && instrument.tools.is_empty(),
            handovers: None,
            publisher: None,
            report: Report::new(prepared),
        }
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.resident.plan
    }

    fn with_voices<T>(
        &mut self,
        act: impl FnOnce(&mut Voices, Context, &mut Buses) -> T,
    ) -> Option<T> {
        let (voices, keys) = self.voices.as_mut()?;
        let context = Context {
            keys,
            regulation: &self.regulation,
            controls: &self.controls,
            consoles: &self.consoles,
            lean: self.buses.lean,
        };
        Some(act(voices, context, &mut self.buses))
    }

    /// Takes over the pedals and faders from the version before it, and the motion and the live
    /// values too if it was made to.
    pub(super) fn adopt(&mut self, old: &Self) {
        self.consoles.clone_from(&old.consoles);
        let Some(handovers) = self.handovers.take() else {
            return;
        };
        self.controls.adopt(&old.controls);
        self.resident
            .adopt(&old.resident, &self.controls, &handovers);
        (self.shows_voice, self.buses.is_panned) = (old.shows_voice, old.buses.is_panned);
        self.buses.lean = if self.can_lean { old.buses.lean } else { 0.0 };
        if let Some((was, keys)) = &old.voices {
            self.with_voices(|voices, context, _| voices.adopt(context, (was, keys), &handovers));
        }
        if let Some((mixer, old)) = self.mixer.as_mut().zip(old.mixer.as_ref()) {
            mixer.adopt(old);
        }
        self.handovers = Some(handovers);
    }

    /// Acts on an event. Before the first frame, `at_once` lets values start where they are set.
    pub(super) fn act(&mut self, event: Event, at_once: bool) -> Outcome {
        self.lean_towards(event);
        let Self {
            controls, resident, ..
        } = self;
        match event {
            Event::Set { parameter, value } => {
                controls.set(parameter, value, 0.0);
                if at_once {
                    controls.settle();
                }
            }
            Event::Place { parameter, value } => {
                let was = controls.find(parameter).map(|it| (it, controls.target(it)));
                controls.set(parameter, value, 0.0);
                if let Some((knob, _)) = was.filter(|it| at_once || controls.target(it.0) != it.1) {
                    resident.network.place_tool(knob, controls.target(knob));
                }
                if at_once {
                    controls.settle();
                }
            }
            Event::Ramp {
                parameter,
                value,
                seconds,
            } => {
                // A tool would otherwise start wherever the first tick finds it.
                if let Some(knob) = controls.find(parameter).filter(|_| at_once) {
                    resident.network.place_tool(knob, controls[knob]);
                }
                controls.set(parameter, value, seconds);
            }
            Event::Control {
                channel,
                control,
                value,
            } => self.consoles.set(channel, control, value),
            Event::Trigger { exciter, strength } => {
                let which = exciter.map_or(Which::All, Which::Named);
                resident.trigger(controls, which, within(strength, -100.0, 100.0).into());
                self.shows_voice = false;
            }
            Event::Run(running) => resident.run(controls, running, at_once),
            Event::Touch {
                body,
                cell,
                strength,
            } => self.by_hand(body, cell, Some(strength), 0.0),
            Event::Stroke { body, cell, speed } => self.by_hand(body, cell, None, speed),
            Event::Silence => {
                resident.silence();
                self.with_voices(|voices, _, _| voices.silence());
            }
            Event::Shed => {
                if self.with_voices(|voices, _, _| voices.shed()) == Some(true) {
                    return Outcome::Shed;
                }
            }
            Event::NoteOn {
                note,
                pitch,
                velocity,
            } => {
                let velocity = within(velocity, 0.0, 1.0);
                return self.press(Press {
                    note,
                    pitch,
                    velocity,
                });
            }
            Event::NoteOff { note } => {
                resident.lift(note.key);
                self.with_voices(|voices, context, _| voices.release(context, note));
            }
            Event::AllNotesOff => {
                (0..128).for_each(|key| resident.lift(key));
                self.consoles.lift_pedals();
                self.with_voices(|voices, _, _| voices.release_all());
            }
            Event::Bend { note, semitones } => {
                self.with_voices(|voices, _, _| {
                    voices.bend(note, within(semitones, -128.0, 128.0).into())
                });
            }
            Event::Pressure { note, amount } => {
                let amount = within(amount, 0.0, 1.0);
                resident.lean(note.key, amount);
                self.with_voices(|voices, context, _| voices.lean(context, note, amount));
            }
            Event::Tempo(tempo) => controls.set_tempo(tempo),
            Event::Program { .. } => {}
        }
        Outcome::Done
    }

    /// Shared bodies are stepped a second time for notes that have a side. So the first sound after
    /// a silence takes the buses to its own pan, and a channel that stays there costs no more.
    fn lean_towards(&mut self, event: Event) {
        let pan = match event {
            Event::NoteOn { note, .. } => self.consoles[note.channel][Control::Pan].into(),
            Event::Trigger { .. }
            | Event::Run(true)
            | Event::Touch { .. }
            | Event::Stroke { .. } => 0.0,
            _ => return,
        };
        if self.can_lean && pan != self.buses.lean && self.is_silent() {
            self.buses.lean = pan;
        }
    }

    /// What a frame costs now, in rows of a sheet: but for the voices, and the voices.
    pub(super) fn work(&self) -> [usize; 2] {
        let voices = self
            .voices
            .as_ref()
            .map_or(0, |(voices, keys)| voices.work(keys));
        [
            self.resident.work(self.voices_in_use() > 0) + self.mics.len(),
            voices,
        ]
    }

    /// With no allowance, the voices take all that they want.
    pub(super) fn ration(&mut self, allowance: Option<Allowance>) -> Rationed {
        let ration = |voices: &mut Voices, context: Context, _: &mut Buses| match allowance {
            Some(allowance) => voices.ration(context, allowance),
            None => {
                voices.end_rationing();
                Rationed::default()
            }
        };
        self.with_voices(ration).unwrap_or_default()
    }

    /// Plucks a cell with some strength, or else bows it at some speed.
    fn by_hand(&mut self, body: Id, cell: u32, strength: Option<f32>, speed: f32) {
        let (Resident { plan, network, .. }, values) = (&mut self.resident, &self.controls);
        let Some(body) = plan.bodies.iter().position(|known| known.id == body) else {
            return;
        };
        let (planned, energy, place) = (
            &plan.bodies[body],
            self.energies[body],
            (body, cell as usize),
        );
        if let Some(strength) = strength.map(|strength| f64::from(within(strength, -100.0, 100.0)))
        {
            network.touch(
                plan,
                values,
                place,
                touch_force(planned, values, energy) * strength,
            );
        } else {
            network.stroke(
                plan,
                place,
                stroke_speed(planned, values, energy) * f64::from(within(speed, -1.0, 1.0)),
            );
        }
        self.shows_voice = false;
    }

    fn press(&mut self, press: Press) -> Outcome {
        let outcome = |is_played| {
            if is_played {
                Outcome::Done
            } else {
                Outcome::Skipped
            }
        };
        self.consoles.latest = press.note.channel;
        if let Some(is_played) =
            (self.resident).press(&self.controls, &self.consoles, press.note, press.velocity)
        {
            return outcome(is_played);
        }
        if self.with_voices(|voices, context, _| voices.refuses(context, press)) == Some(true) {
            return Outcome::Refused;
        }
        let is_played =
            self.with_voices(|voices, context, _| voices.press(context, press)) == Some(true);
        if is_played {
            self.resident.make_way();
            self.shows_voice = true;
        }
        outcome(is_played)
    }

    /// Writes one chunk of interleaved output.
    pub(super) fn render(
        &mut self,
        chunk: &Chunk,
        output: &mut [f32],
        mut listen: impl FnMut(Id, &[f32]),
    ) {
        if chunk.phase == 0 {
            self.controls.tick();
            self.mixer
                .iter_mut()
                .for_each(|mixer| mixer.tick(&self.controls));
        }
        self.buses.clear(chunk.frames);
        self.with_voices(|voices, context, buses| voices.render(context, chunk, buses));
        self.resident
            .render(&self.controls, &self.consoles, chunk, &mut self.buses);
        let frames = chunk.phase..chunk.phase + chunk.frames;
        self.resident.network.feel(frames, &mut listen);

        if let Some(mixer) = &mut self.mixer {
            return mixer.mix(&mut self.buses, chunk, output, listen);
        }
        output.fill(0.0);
        let channels = output.len() / chunk.frames;
        for (channel, (&id, bus)) in self.mics.iter().zip(&self.buses.middle).enumerate() {
            listen(id, &bus[..chunk.frames]);
            let samples = output[channel..].iter_mut().step_by(channels);
            samples
                .zip(bus)
                .for_each(|(output, sample)| *output = *sample);
        }
    }

    /// Makes the display's end of its pictures and values.
    pub(super) fn view(&mut self) -> View {
        let keys = self.voices.as_ref().map(|(_, keys)| keys.clone());
        let (view, publisher) = View::new(self.resident.plan.clone(), keys, &self.controls);
        self.publisher = Some(publisher);
        view
    }

    pub(super) fn publish(&mut self, with_picture: bool) {
        let Some(publisher) = &mut self.publisher else {
            return;
        };
        if self.controls.moved {
            publisher.values(&self.controls);
        }
        if with_picture {
            let voice =
                self.voices
                    .as_ref()
                    .filter(|_| self.shows_voice)
                    .and_then(|(voices, keys)| {
                        let (zone, network) = voices.newest()?;
                        Some((zone, network, &keys.get(zone)?.plan))
                    });
            publisher.picture((&self.resident.network, &self.resident.plan), voice);
        }
    }

    /// Joules in the cells and springs of the instrument and its voices.
    pub(super) fn energy(&self) -> f64 {
        let voices = self.voices.iter().flat_map(|(voices, keys)| {
            voices
                .in_use()
                .filter_map(|(zone, network)| Some(network.energy(&keys.get(zone)?.plan)))
        });
        self.resident.network.energy(self.plan()) + voices.sum::<f64>()
    }

    pub(super) fn voices_in_use(&self) -> usize {
        self.voices
            .as_ref()
            .map_or(0, |(voices, _)| voices.in_use().count())
    }

    pub(super) fn is_silent(&self) -> bool {
        self.resident.network.is_silent() && self.voices_in_use() == 0
    }
}

fn within(value: f32, low: f32, high: f32) -> f32 {
    if value.is_nan() {
        0.0
    } else {
        value.clamp(low, high)
    }
}
