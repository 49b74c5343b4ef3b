//! One note's own values: the instrument's, moved by its scalings and modulators.

use std::collections::HashMap;
use std::sync::Arc;

use super::modulation::{Hands, Knobs, Modulation};
use super::{Controls, Knob, Values};
use crate::event::Console;
use crate::parameter::Parameter;
use crate::tick::{TICK, approach, pace};
use crate::{Control, Declaration, Id, Instrument, KeyboardMode, Place, Scaling};

/// The time constant, in seconds, that hides the steps of a wheel or pedal.
const HANDS: f64 = 0.015;

/// A set of keys, one bit each.
pub(crate) type KeySet = u128;
pub(crate) const EVERY_KEY: KeySet = KeySet::MAX;

/// An instrument's scalings and modulators, by the parameter that they move.
pub(crate) struct Shaping {
    targets: Vec<(Knob, &'static Declaration)>,
    /// Each with its target, and the keys that start it.
    scalings: Vec<(Scaling, usize, KeySet)>,
    modulators: Vec<(Knobs, usize, KeySet, Id)>,
    rate: f64,
}

impl Shaping {
    /// For one voice of an instrument, or else for the instrument as written.
    pub(crate) fn new(instrument: &Instrument, controls: &Controls, is_voice: bool) -> Arc<Self> {
        let is_bound = instrument
            .keyboard
            .as_ref()
            .is_some_and(|it| it.mode == KeyboardMode::Keys);
        let known: HashMap<Id, Parameter> =
            match instrument.scalings.len() + instrument.modulators.len() {
                0 => HashMap::new(),
                _ => instrument
                    .parameters()
                    .into_iter()
                    .map(|it| (Id::of(&it.address), it))
                    .collect(),
            };
        let mut targets = Vec::new();
        let mut target = |address: &str| {
            let (knob, parameter) = (
                controls.find(Id::of(address))?,
                known.get(&Id::of(address))?,
            );
            // Each voice sees to its own tuning, and to how hard it drives a shared body.
            let is_voices = instrument.has_voices()
                && matches!(parameter.place, Place::Keyboard | Place::Join(_));
            if is_voices && !is_voice {
                return None;
            }
            let index = targets
                .iter()
                .position(|&(other, _)| other == knob)
                .unwrap_or_else(|| {
                    targets.push((knob, parameter.declaration));
                    targets.len() - 1
                });
            Some((
                index,
                if is_bound {
                    keys_over(instrument, parameter.place)
                } else {
                    EVERY_KEY
                },
            ))
        };
        let scalings = instrument
            .scalings
            .iter()
            .filter(|_| is_voice || is_bound)
            .filter_map(|part| {
                let (target, keys) = target(&part.to)?;
                Some((part.clone(), target, keys))
            })
            .collect();
        let modulators = instrument
            .modulators
            .iter()
            .filter_map(|part| {
                let (target, keys) = target(&part.to)?;
                Some((Knobs::new(part, controls), target, keys, Id::of(&part.name)))
            })
            .collect();
        Arc::new(Self {
            targets,
            scalings,
            modulators,
            rate: f64::from(instrument.rate),
        })
    }
}

/// The bound keys that play a part: an exciter's own, or those of the exciters on its body.
fn keys_over(instrument: &Instrument, place: Place) -> KeySet {
    let Some(body) = instrument.body_under(place) else {
        return EVERY_KEY;
    };
    let plays = |index: &usize| match place {
        Place::Exciter(own) => own == *index,
        _ => instrument.body_under(Place::Exciter(*index)) == Some(body),
    };
    let keys = (0..instrument.exciters.len())
        .filter(plays)
        .filter_map(|index| instrument.exciters[index].key);
    keys.fold(0, |set, key| set | 1 << (key & 127))
}

pub(crate) struct Expression {
    shaping: Arc<Shaping>,
    /// Empty if nothing is shaped.
    values: Values,
    /// For each scaling: the key and velocity that it follows, and its amount there.
    scaled: Vec<Option<([f64; 2], f64)>>,
    /// Whether any of those has moved since the values were last worked out.
    is_rescaled: bool,
    modulations: Vec<Modulation>,
    /// For each target, how far its modulators move it, and how far they did then.
    shifts: Vec<[f64; 2]>,
    hands: Hands,
}

impl Expression {
    pub(crate) fn new(shaping: &Arc<Shaping>, controls: &Values) -> Self {
        let mut values = controls.clone();
        if shaping.targets.is_empty() {
            values.all = Vec::new();
        }
        Self {
            values,
            scaled: vec![None; shaping.scalings.len()],
            modulations: vec![Modulation::idle(); shaping.modulators.len()],
            is_rescaled: true,
            shifts: vec![[0.0; 2]; shaping.targets.len()],
            hands: Hands::default(),
            shaping: shaping.clone(),
        }
    }

    /// The note's values, as of the last [`tick`](Self::tick) or [`refresh`](Self::refresh).
    pub(crate) fn values<'a>(&'a self, controls: &'a Values) -> &'a Values {
        if self.values.all.is_empty() {
            controls
        } else {
            &self.values
        }
    }

    /// Moves the scalings that these keys start to a key and a velocity.
    pub(crate) fn scale(&mut self, keys: KeySet, key: f64, velocity: f64) {
        for (scaled, (scaling, _, own)) in self.scaled.iter_mut().zip(&self.shaping.scalings) {
            if own & keys != 0 && scaled.is_none_or(|(place, _)| place != [key, velocity]) {
                *scaled = Some(([key, velocity], scaling.amount(key, velocity)));
                self.is_rescaled = true;
            }
        }
    }

    /// Starts the modulators of these keys afresh.
    pub(crate) fn begin(&mut self, keys: KeySet, seed: u64) {
        for (modulation, (.., own, id)) in self.modulations.iter_mut().zip(&self.shaping.modulators)
        {
            if own & keys != 0 {
                *modulation = Modulation::begin(seed ^ u64::from(*id));
            }
        }
    }

    pub(crate) fn release(&mut self, keys: KeySet) {
        let all = self.modulations.iter_mut().zip(&self.shaping.modulators);
        all.filter(|(_, modulator)| modulator.2 & keys != 0)
            .for_each(|(modulation, _)| modulation.release());
    }

    /// Puts the player's hands where they are, with no smoothing.
    pub(crate) fn place_hands(&mut self, console: &Console, pressure: f32) {
        self.hands = hands(console, pressure);
    }

    /// Works every value out again, between ticks.
    pub(crate) fn refresh(&mut self, controls: &Values) {
        // A modulator's own numbers may be shaped, so it takes a second pass to see them.
        self.shape(controls, true);
        self.shape(controls, false);
    }

    /// Moves on by a tick. Returns whether any value has changed since the last.
    pub(crate) fn tick(&mut self, controls: &Values, console: &Console, pressure: f32) -> bool {
        if self.values.all.is_empty() {
            return controls.moved;
        }
        let (rate, wanted) = (self.shaping.rate, hands(console, pressure));
        if self.hands != wanted {
            let pace = pace(HANDS, rate);
            self.hands
                .iter_mut()
                .zip(wanted)
                .for_each(|(hand, wanted)| approach(hand, wanted, pace));
        }
        for (modulation, (knobs, ..)) in self.modulations.iter_mut().zip(&self.shaping.modulators) {
            modulation.advance(knobs, &self.values, controls.tempo, TICK as f64 / rate);
        }
        self.shape(controls, controls.moved);
        std::mem::take(&mut self.values.moved)
    }

    fn shape(&mut self, controls: &Values, copies_all: bool) {
        if self.values.all.is_empty() {
            return;
        }
        self.shifts
            .iter_mut()
            .for_each(|shift| *shift = [0.0, shift[0]]);
        for (modulation, (knobs, target, ..)) in
            self.modulations.iter().zip(&self.shaping.modulators)
        {
            self.shifts[*target][0] += modulation.amount(knobs, &self.values, &self.hands);
        }
        if copies_all {
            self.values.all.copy_from_slice(&controls.all);
            self.values.moved = true;
        }
        let is_rescaled = std::mem::take(&mut self.is_rescaled);
        for (index, &(knob, declaration)) in self.shaping.targets.iter().enumerate() {
            let [shift, was] = self.shifts[index];
            if shift == was && !copies_all && !is_rescaled {
                continue;
            }
            let plain = controls.all[knob.0];
            let mut value = plain;
            let scalings = self.shaping.scalings.iter().zip(&self.scaled);
            for ((scaling, ..), scaled) in scalings.filter(|(scaling, _)| scaling.1 == index) {
                for number in [&mut value.now, &mut value.target] {
                    *number = scaled.map_or(*number, |(_, amount)| {
                        scaling.operation.apply(*number, amount)
                    });
                }
            }
            value.scale = if plain.now > 0.0 {
                declaration.clamp(value.now) / plain.now
            } else {
                1.0
            };
            for number in [&mut value.now, &mut value.target] {
                *number = declaration.clamp(declaration.shifted(*number, shift));
            }
            value.offset = value.now - plain.now;
            self.values.moved |= std::mem::replace(&mut self.values.all[knob.0], value) != value;
        }
    }

    /// Carries on from the same note before an edit.
    pub(crate) fn adopt(&mut self, old: &Self) {
        (self.hands, self.is_rescaled) = (old.hands, true);
        for (modulation, modulator) in self.modulations.iter_mut().zip(&self.shaping.modulators) {
            let was = old
                .shaping
                .modulators
                .iter()
                .position(|was| was.3 == modulator.3);
            *modulation = was.map_or(Modulation::idle(), |was| old.modulations[was].clone());
        }
        for (scaled, (scaling, _, keys)) in self.scaled.iter_mut().zip(&self.shaping.scalings) {
            let was = old.shaping.scalings.iter().position(|was| was.2 == *keys);
            let place = was.and_then(|was| old.scaled[was]).map(|(place, _)| place);
            *scaled = place.map(|place| (place, scaling.amount(place[0], place[1])));
        }
    }
}

fn hands(console: &Console, pressure: f32) -> Hands {
    let [wheel, timbre, pedal, soft] = [
        Control::Wheel,
        Control::Timbre,
        Control::Pedal,
        Control::SoftPedal,
    ]
    .map(|it| console[it]);
    [wheel, pressure, timbre, pedal, soft].map(f64::from)
}
