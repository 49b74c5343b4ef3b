//! The plan of a voice for each key, made ahead of time so that a note starts at once.

use std::collections::HashMap;
use std::sync::Arc;

use crate::description::MOST_CELLS;
use crate::network::{BodyPlan, Controls, Plan, Transposition, Workshop};
use crate::parameter::link_name;
use crate::{Body, Instrument, Keyboard, KeyboardMode, Mic, pitch, tuning};

/// A joined voice needs its own eigenvalue for each size of its strings. This is the most cells
/// that are solved for in all; past it, neighbouring keys share a size.
const SOLVED_CELLS: usize = 20_000;

pub(crate) struct Keys {
    /// One voice, as an instrument of its own. Its joins to shared bodies have become mics.
    pub(crate) voice: Instrument,
    pub(crate) keyboard: Keyboard,
    /// For each MIDI key, if it can sound.
    keys: Vec<Option<Arc<Key>>>,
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
            joined: (!self.plan.joins.is_empty()).then_some(hz),
        }
    }
}

impl Keys {
    /// `None` if the instrument has nothing that a note could tune.
    pub(crate) fn new(
        instrument: &Instrument,
        controls: &Controls,
        workshop: &mut Workshop,
    ) -> Option<Self> {
        let keyboard = instrument.keyboard.clone().unwrap_or_default();
        let voice = one_voice(instrument);
        let written = workshop.plan(&voice, controls);
        let written_pitch =
            Some(written.bodies.first()?.recipe(controls).ideal_pitch()).filter(|&hz| hz > 0.0)?;
        let cells: usize = written.bodies.iter().map(|body| body.mesh.moving).sum();
        let sizes = if written.joins.is_empty() {
            128
        } else {
            (SOLVED_CELLS / cells).max(1)
        };
        let group = keyboard.keys().len().div_ceil(sizes) as u8;

        let mut made = HashMap::<Vec<Option<usize>>, Option<Arc<Key>>>::new();
        let mut key_for = |key: u8| {
            // A legato voice keeps its string as it glides, so it is cut fine enough to go down an octave.
            let below = if keyboard.mode == KeyboardMode::Mono {
                12.0
            } else {
                0.0
            };
            let ratio = pitch::to_hz(f64::from(key - (key - keyboard.lowest) % group) - below)
                / written_pitch;
            let size = |(body, planned): (&Body, &BodyPlan)| {
                (sizes > 1).then(|| size_for(body, planned, controls, ratio, written.rate))?
            };
            let sizes: Vec<_> = voice.bodies.iter().zip(&written.bodies).map(size).collect();
            let made = made.entry(sizes.clone()).or_insert_with(|| {
                let mut recut = voice.clone();
                for (index, size) in sizes
                    .iter()
                    .enumerate()
                    .filter_map(|(index, size)| Some((index, (*size)?)))
                {
                    recut.replace_body(
                        index,
                        Body {
                            size: vec![size],
                            ..recut.bodies[index].clone()
                        },
                    );
                }
                let mut plan = workshop.plan(&recut, controls);
                plan.bodies
                    .iter_mut()
                    .zip(&written.bodies)
                    .for_each(|(body, written)| body.stand_in_for(written.mesh.fundamental()));
                let pitch = if plan.joins.is_empty() {
                    written_pitch
                } else {
                    tuning::joined_pitch(&plan, controls)?
                };
                (pitch > 0.0).then(|| Arc::new(Key { plan, pitch }))
            });
            made.clone().filter(|made| {
                made.transposition(f64::from(key))
                    .substeps(&made.plan, controls, 1.0)
                    .is_some()
            })
        };
        let keys: Vec<_> = (0..128)
            .map(|key| keyboard.keys().contains(&key).then(|| key_for(key))?)
            .collect();
        keys.iter().any(Option::is_some).then_some(Self {
            voice,
            keyboard,
            keys,
        })
    }

    pub(crate) fn get(&self, key: u8) -> Option<&Key> {
        self.keys.get(usize::from(key))?.as_deref()
    }

    /// The keys that can sound, in order.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (u8, &Key)> + Clone {
        (0..128).filter_map(|key| Some((key, self.get(key)?)))
    }

    pub(crate) fn plans(&self) -> Vec<&Plan> {
        self.iter().map(|(_, key)| &key.plan).collect()
    }
}

/// The part of an instrument that each note has a copy of.
fn one_voice(instrument: &Instrument) -> Instrument {
    let mut voice = Instrument {
        macros: Vec::new(),
        mappings: Vec::new(),
        ..instrument.clone()
    };
    let shared = |name: &str| {
        instrument.keyboard.is_some()
            && instrument
                .body_index(name)
                .is_some_and(|body| instrument.bodies[body].shared)
    };
    // Names keep the parts' knobs the same when others are removed from before them.
    voice
        .contacts
        .iter_mut()
        .enumerate()
        .for_each(|(index, part)| part.name = link_name(&part.name, "contact", index));
    for (index, join) in voice.joins.iter_mut().enumerate() {
        join.name = link_name(&join.name, "join", index);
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

/// The cells that a string should have when transposed by `ratio`, or `None` if it keeps its own.
///
/// A string is harmonic only near its stability limit. So it is cut anew for each note, unless its
/// file gives a size and also makes it stiff or marks cells other than its ends.
fn size_for(
    body: &Body,
    planned: &BodyPlan,
    controls: &Controls,
    ratio: f64,
    rate: f64,
) -> Option<usize> {
    let &[cells] = planned.mesh.cells.size() else {
        return None;
    };
    let at_an_end = |region: &crate::Region| {
        region.from == region.to && [0, cells - 1].contains(&region.from[0])
    };
    let plain = body.stiffness == 0.0 && cells > 3 && body.regions.iter().all(at_an_end);
    let recipe = planned.recipe(controls);
    let fundamental = recipe
        .fundamental
        .filter(|_| (plain || body.size.is_empty()) && recipe.ideal_pitch() > 0.0)?;
    // The pitch that it would have if it were locked at both ends.
    let hz = recipe.ideal_pitch()
        * ratio
        * (planned.mesh.box_eigenvalue() / fundamental.eigenvalue).sqrt();
    let size = |substeps: usize| {
        let dt = 1.0 / (rate * substeps as f64);
        let inner = recipe.material(dt, Some(ratio), None).inner;
        body.springs_for(hz * dt * (1.0 + 2.0 * inner / dt).sqrt()) as usize + 1
    };
    let fewest = body.fewest_cells();
    Some(
        (1..=16)
            .map(size)
            .find(|&size| size >= fewest)
            .unwrap_or(fewest)
            .min(MOST_CELLS),
    )
}
