//! The live value of every parameter: what the player sets, and what each note makes of that.

mod consoles;
mod expression;
mod modulation;
mod values;

use std::ops::Deref;

pub(crate) use consoles::Consoles;
pub(crate) use expression::{EVERY_KEY, Expression, KeySet, Shaping};
use values::Value;
pub(crate) use values::{Knob, Values};

use crate::declaration::{Declaration, MASS};
use crate::description::Travel;
use crate::tick::{TICK, pace};
use crate::{Id, Instrument, Keyboard, Numbers, Place};

/// The instrument's own values, which move smoothly to where they are set.
#[derive(Clone)]
pub(crate) struct Controls {
    values: Values,
    /// One for each value, in order of id.
    slots: Vec<Slot>,
    /// Each macro, one of its targets, and that target's path.
    macros: Vec<(Knob, Knob, Travel)>,
    ticks_a_second: f64,
    unsettled: bool,
}

#[derive(Clone, Copy)]
struct Slot {
    id: Id,
    declaration: &'static Declaration,
    place: Place,
    written: f64,
    /// The share of the way to its target that it moves in a tick.
    pace: f64,
    /// Where a ramp ends, and in how many ticks.
    ramp: Option<(f64, u64)>,
}

impl Deref for Controls {
    type Target = Values;

    fn deref(&self) -> &Values {
        &self.values
    }
}

impl Controls {
    pub(crate) fn new(instrument: &Instrument) -> Self {
        let rate = f64::from(instrument.rate);
        let slot = |address: &str, declaration: &'static Declaration, place, written| {
            Some(Slot {
                id: Id::of(address),
                declaration,
                place,
                written,
                pace: pace(declaration.smoothing?, rate),
                ramp: None,
            })
        };
        let parameters = instrument.parameters();
        let mut slots: Vec<_> = parameters
            .iter()
            .filter_map(|it| slot(&it.address, it.declaration, it.place, it.value))
            .collect();
        if instrument.keyboard.is_none() {
            slots.extend(Keyboard::default().numbers().into_iter().filter_map(|it| {
                let address = format!("keyboard.{}", it.declaration.key);
                slot(&address, it.declaration, Place::Keyboard, it.value?)
            }));
        }
        slots.sort_by_key(|slot| slot.id);
        let mut controls = Self {
            values: Values {
                all: slots.iter().map(|slot| Value::new(slot.written)).collect(),
                moved: false,
                tempo: 120.0,
            },
            slots,
            macros: Vec::new(),
            ticks_a_second: rate / TICK as f64,
            unsettled: false,
        };
        for part in &instrument.macros {
            for target in &part.targets {
                let Some(knob) = controls.find(Id::of(&target.parameter)) else {
                    continue;
                };
                let travel = Travel {
                    rest: part.value,
                    values: [target.min, controls[knob], target.max],
                };
                controls
                    .macros
                    .push((controls.knob(&part.name, "value"), knob, travel));
            }
        }
        controls
    }

    /// As the instrument opens: with each macro at its position. Tuning and levels do without this.
    pub(crate) fn with_macros_placed(&self, instrument: &Instrument) -> Self {
        let mut placed = self.clone();
        for part in &instrument.macros {
            if let Some(position) = part.position.filter(|&position| position != part.value) {
                placed.aim(placed.knob(&part.name, "value"), position);
                placed.unsettled = true;
            }
        }
        for (slot, value) in placed.slots.iter_mut().zip(&mut placed.values.all) {
            (slot.written, value.now) = (value.target, value.target);
        }
        placed
    }

    pub(crate) fn find(&self, id: Id) -> Option<Knob> {
        self.slots
            .binary_search_by_key(&id, |slot| slot.id)
            .ok()
            .map(Knob)
    }

    /// The knob of a part's parameter, if it has that one.
    pub(crate) fn knob_if_any(&self, name: &str, key: &str) -> Option<Knob> {
        self.find(Id::of(&format!("{name}.{key}")))
    }

    /// The knob of a parameter that the instrument is known to have.
    pub(crate) fn knob(&self, name: &str, key: &str) -> Knob {
        self.knob_if_any(name, key)
            .expect("every live parameter has a knob")
    }

    pub(crate) fn by_id(&self) -> impl Iterator<Item = (Id, f64)> {
        self.slots
            .iter()
            .zip(&self.values.all)
            .map(|(slot, value)| (slot.id, value.now))
    }

    /// Starts a smooth change, or a straight ramp that lasts `seconds`.
    pub(crate) fn set(&mut self, id: Id, value: f64, seconds: f64) {
        let Some(knob) = self.find(id).filter(|_| !value.is_nan()) else {
            return;
        };
        let value = self.slots[knob.0].declaration.clamp(value);
        let ticks = (seconds * self.ticks_a_second).round() as u64;
        self.slots[knob.0].ramp = (ticks > 0).then_some((value, ticks));
        if ticks == 0 {
            self.aim(knob, value);
        }
        self.unsettled = true;
    }

    pub(crate) fn set_tempo(&mut self, tempo: f64) {
        if tempo.is_finite() && tempo > 0.0 {
            self.values.tempo = tempo;
        }
    }

    fn aim(&mut self, knob: Knob, value: f64) {
        self.values.all[knob.0].target = value;
        for &(_, target, travel) in self.macros.iter().filter(|moved| moved.0 == knob) {
            let slot = &mut self.slots[target.0];
            (self.values.all[target.0].target, slot.ramp) =
                (travel.at(value, slot.declaration), None);
        }
    }

    /// Puts every value at its target at once.
    pub(crate) fn settle(&mut self) {
        self.values
            .all
            .iter_mut()
            .for_each(|value| value.now = value.target);
    }

    pub(crate) fn tick(&mut self) {
        self.values.moved = std::mem::take(&mut self.unsettled);
        for index in 0..if self.moved { self.slots.len() } else { 0 } {
            let target = self.values.all[index].target;
            if let Some((end, ticks)) = self.slots[index].ramp {
                self.slots[index].ramp = (ticks > 1).then_some((end, ticks - 1));
                self.aim(Knob(index), target + (end - target) / ticks as f64);
                // A ramp is smooth already, so it need not lag.
                self.values.all[index].now += self.values.all[index].target - target;
                self.unsettled = true;
            }
            let (
                Slot {
                    declaration, pace, ..
                },
                value,
            ) = (self.slots[index], &mut self.values.all[index]);
            let near = 1e-6 * value.target.abs().max(1e-3 * declaration.usual[1]);
            if (value.target - value.now).abs() <= near {
                value.now = value.target;
            } else {
                value.now = declaration.between(declaration.clamp(value.now), value.target, pace);
                self.unsettled = true;
            }
        }
    }

    /// Carries on from the controls of the instrument before an edit. What the edit changed
    /// moves smoothly to its new value, and the rest stays as it was performed.
    pub(crate) fn adopt(&mut self, old: &Self) {
        self.values.tempo = old.tempo;
        for (slot, value) in self.slots.iter_mut().zip(&mut self.values.all) {
            match old
                .find(slot.id)
                .map(|knob| (old.slots[knob.0], old.all[knob.0]))
            {
                Some((old, was)) if old.written == slot.written => {
                    (*value, slot.ramp) = (was, old.ramp)
                }
                // A body with a pitch is retuned to its new mass, so a glide would be heard as a bend.
                Some(_) if slot.declaration == &MASS => {}
                Some((_, was)) => value.now = was.now,
                // A new join takes up its slack gently.
                None if matches!(slot.place, Place::Join(_)) => value.now = 0.0,
                None => {}
            }
        }
        self.unsettled = true;
    }
}
