//! The plan of a voice for each key, made ahead of time so that a note starts at once.

use std::borrow::Cow;
use std::sync::Arc;

use super::cut::recut;
use crate::controls::{Controls, EVERY_KEY, Expression, Knob, Shaping, Values};
use crate::network::Transposition;
use crate::parameter::name_or_number;
use crate::plan::{MeshCache, Plan, joined_pitch};
use crate::{Across, Body, Instrument, Keyboard, KeyboardMode, Mic, Parameter, Scaling, pitch};

/// A joined voice needs its own eigenvalue for each size of its strings. This is the most cells
/// that are solved for in all; past it, neighbouring keys share a size.
const SOLVED_CELLS: usize = 20_000;
/// Where a body's structure follows velocity, each key has this many plans.
const LAYERS: usize = 8;
/// The most cells of the bodies that scalings reshape; past it, neighbouring keys share a shape.
const RESHAPED_CELLS: usize = 2_000_000;

pub(crate) struct Keys {
    /// One voice, as an instrument of its own. Its joins to shared bodies have become mics.
    pub(crate) voice: Instrument,
    pub(crate) keyboard: Keyboard,
    pub(crate) shaping: Arc<Shaping>,
    /// Glide, detune and sensitivity.
    pub(super) knobs: [Knob; 3],
    /// For each MIDI key that can sound, its layers from soft to loud.
    /// Each has the substeps that it takes as the instrument is written.
    keys: Vec<Vec<(Arc<Key>, usize)>>,
}

/// Picks out one plan.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Zone {
    pub(crate) key: u8,
    layer: usize,
}

pub(crate) struct Key {
    pub(crate) plan: Plan,
    /// Hz at which the plan sounds untransposed.
    pub(crate) pitch: f64,
}

impl Key {
    pub(crate) fn transposition(&self, semitones: f64) -> Transposition {
        let hz = pitch::to_hz(semitones.clamp(-24.0, 140.0));
        Transposition {
            ratio: hz / self.pitch,
            joined: self.plan.is_joined().then_some(hz),
        }
    }
}

impl Keys {
    /// `None` if the instrument has nothing that a note could tune.
    pub(crate) fn new(
        instrument: &Instrument,
        controls: &Controls,
        cache: &mut MeshCache,
    ) -> Option<Self> {
        let (voice, shaping) = (
            one_voice(instrument),
            Shaping::new(instrument, controls, true),
        );
        let mut cutter = Cutter::new(&voice, controls, &shaping, cache)?;
        let keyboard = cutter.keyboard.clone();
        let layers = |key: u8| {
            let count = if keyboard.keys().contains(&key) {
                cutter.layers
            } else {
                0
            };
            (0..count)
                .map(|layer| cutter.key(key, layer))
                .collect::<Option<_>>()
        };
        let keys: Vec<Vec<_>> = (0..128)
            .map(layers)
            .map(Option::unwrap_or_default)
            .collect();
        keys.iter().any(|layers| !layers.is_empty()).then(|| Self {
            voice,
            keyboard,
            shaping,
            knobs: ["glide", "detune", "sensitivity"].map(|key| controls.knob("keyboard", key)),
            keys,
        })
    }

    /// The zone of a note, if it can sound.
    pub(crate) fn zone(&self, key: u8, velocity: f32) -> Option<Zone> {
        let last = self.keys.get(usize::from(key))?.len().checked_sub(1)?;
        let layer = (velocity * last as f32).round() as usize;
        Some(Zone { key, layer })
    }

    /// A zone from before an edit gets the nearest layer.
    fn layer(&self, zone: Zone) -> Option<&(Arc<Key>, usize)> {
        let layers = self.keys.get(usize::from(zone.key))?;
        layers.get(zone.layer).or(layers.last())
    }

    pub(crate) fn get(&self, zone: Zone) -> Option<&Key> {
        self.layer(zone).map(|layer| &*layer.0)
    }

    /// With no bend, and every knob as written.
    pub(super) fn substeps(&self, zone: Zone) -> usize {
        self.layer(zone).map_or(1, |layer| layer.1)
    }

    /// The keys that can sound, in order.
    pub(crate) fn range(&self) -> impl DoubleEndedIterator<Item = u8> + Clone {
        (0..128).filter(|&key| !self.keys[usize::from(key)].is_empty())
    }

    pub(crate) fn zones(&self) -> impl Iterator<Item = Zone> {
        self.range()
            .flat_map(|key| (0..LAYERS).map(move |layer| Zone { key, layer }))
    }

    pub(crate) fn plans(&self) -> Vec<&Plan> {
        self.keys
            .iter()
            .flatten()
            .map(|layer| &layer.0.plan)
            .collect()
    }
}

/// Plans the keys one by one. Those that come out alike share a plan.
struct Cutter<'a> {
    voice: &'a Instrument,
    keyboard: Keyboard,
    controls: &'a Controls,
    cache: &'a mut MeshCache,
    expression: Expression,
    written: Plan,
    written_pitch: f64,
    /// The scalings of what cannot change while playing.
    structural: Vec<(&'a Scaling, Parameter)>,
    layers: usize,
    /// How many different plans it can afford.
    plans: usize,
    made: Vec<(Cut, Option<Arc<Key>>)>,
}

/// What tells one plan from another: its bodies, unless they are as written, and the key that it
/// was solved for, if that counts.
type Cut = (Option<Vec<Body>>, Option<u8>);

impl<'a> Cutter<'a> {
    fn new(
        voice: &'a Instrument,
        controls: &'a Controls,
        shaping: &Arc<Shaping>,
        cache: &'a mut MeshCache,
    ) -> Option<Self> {
        let written = Plan::new(voice, controls, cache);
        let written_pitch =
            Some(written.bodies.first()?.values(controls).ideal_pitch()).filter(|&hz| hz > 0.0)?;
        let fixed = |part: &'a Scaling| {
            Some((
                part,
                voice
                    .parameter(&part.to)
                    .filter(|it| it.declaration.smoothing.is_none())?,
            ))
        };
        let structural: Vec<_> = voice.scalings.iter().filter_map(fixed).collect();
        let by_velocity = structural
            .iter()
            .any(|(part, _)| part.across == Across::Velocity);
        let layers = if by_velocity { LAYERS } else { 1 };
        let cells = layers
            * written
                .bodies
                .iter()
                .map(|body| body.mesh.moving)
                .sum::<usize>();
        let plans = match (written.is_joined(), structural.is_empty()) {
            (true, _) => (SOLVED_CELLS / cells).max(1),
            (false, false) => (RESHAPED_CELLS / cells).max(2),
            (false, true) => 128,
        };
        Some(Self {
            voice,
            keyboard: voice.keyboard.clone().unwrap_or_default(),
            controls,
            cache,
            expression: Expression::new(shaping, controls),
            written,
            written_pitch,
            structural,
            layers,
            plans,
            made: Vec::new(),
        })
    }

    /// The live values of a note, before its modulators move.
    fn values(&mut self, key: u8, velocity: f64) -> Values {
        self.expression.scale(EVERY_KEY, key.into(), velocity);
        self.expression.refresh(self.controls);
        self.expression.values(self.controls).clone()
    }

    fn key(&mut self, key: u8, layer: usize) -> Option<(Arc<Key>, usize)> {
        let sharing = self.keyboard.keys().len().div_ceil(self.plans) as u8;
        let first = key - (key - self.keyboard.lowest) % sharing;
        let velocity = if self.layers > 1 {
            layer as f64 / (self.layers - 1) as f64
        } else {
            1.0
        };
        let values = [1.0, 0.0].map(|velocity| self.values(first, velocity));
        let shaped = self.shaped(first, velocity, &values);
        // The pitch of joined bodies depends on every value, so scaled ones are solved for each key.
        let solved_for =
            (self.written.is_joined() && !self.voice.scalings.is_empty()).then_some(first);
        let bodies = matches!(shaped, Cow::Owned(_)).then(|| shaped.bodies.clone());
        let cut = (bodies, solved_for);
        let known = self.made.iter().find(|made| made.0 == cut);
        let made = known.map(|made| made.1.clone()).unwrap_or_else(|| {
            let made = self.plan(&shaped, &values[0]);
            self.made.push((cut, made.clone()));
            made
        });
        let made = made?;
        let substeps = (made.transposition(key.into())).substeps(&made.plan, &values[0], 1.0)?;
        Some((made, substeps))
    }

    /// The voice, with its bodies shaped and cut for a note.
    fn shaped(&self, key: u8, velocity: f64, values: &[Values]) -> Cow<'a, Instrument> {
        let mut shaped = Cow::Borrowed(self.voice);
        for (scaling, parameter) in &self.structural {
            let now = shaped
                .parameter(&parameter.address)
                .map_or(parameter.value, |it| it.value);
            shaped.to_mut().store(
                parameter,
                scaling.scaled(now, parameter.declaration, key.into(), velocity),
            );
        }
        // A legato voice keeps its string as it glides, so it is cut fine enough to go down an octave.
        let below = if self.keyboard.mode == KeyboardMode::Mono {
            12.0
        } else {
            0.0
        };
        let ratio = pitch::to_hz(f64::from(key) - below) / self.written_pitch;
        for (index, planned) in self
            .written
            .bodies
            .iter()
            .enumerate()
            .filter(|_| self.plans > 1)
        {
            if let Some(cut) = recut(
                &shaped.bodies[index],
                planned,
                values,
                ratio,
                self.written.rate,
            ) {
                shaped.to_mut().replace_body(index, cut);
            }
        }
        shaped
    }

    fn plan(&mut self, shaped: &Instrument, values: &Values) -> Option<Arc<Key>> {
        let mut plan = Plan::new(shaped, self.controls, self.cache);
        for (body, written) in plan.bodies.iter_mut().zip(&self.written.bodies) {
            body.stand_in_for(written.fundamental);
        }
        let pitch = if plan.is_joined() {
            joined_pitch(&plan, values)?
        } else {
            self.written_pitch
        };
        (pitch > 0.0).then(|| Arc::new(Key { plan, pitch }))
    }
}

/// The part of an instrument that each note has a copy of.
fn one_voice(instrument: &Instrument) -> Instrument {
    let mut voice = Instrument {
        macros: Vec::new(),
        mappings: Vec::new(),
        tools: Vec::new(),
        ..instrument.clone()
    };
    let body_named = instrument.body_finder();
    let shared = |name: &str| {
        instrument.keyboard.is_some()
            && body_named(name).is_some_and(|body| instrument.bodies[body].shared)
    };
    // Names keep the parts' knobs the same when others are removed from before them.
    voice
        .contacts
        .iter_mut()
        .enumerate()
        .for_each(|(index, part)| part.name = name_or_number(&part.name, "contact", index));
    for (index, join) in voice.joins.iter_mut().enumerate() {
        join.name = name_or_number(&join.name, "join", index);
        match (shared(&join.from.on), shared(&join.to.on)) {
            (false, true) => voice.mics.push(Mic::new(&join.name, join.from.clone())),
            (true, false) => voice.mics.push(Mic::new(&join.name, join.to.clone())),
            _ => {}
        }
    }
    for body in instrument.bodies.iter().filter(|body| shared(&body.name)) {
        voice.remove_parts_on(&body.name);
    }
    voice.bodies.retain(|body| !shared(&body.name));
    voice
}
