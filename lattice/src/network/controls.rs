//! The live value of every parameter.

use std::ops::Index;

use super::TICK;
use crate::description::Travel;
use crate::parameter::{self, Declaration};
use crate::{Id, Instrument, Keyboard, Place};

/// One parameter's place among the [`Controls`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knob(usize);

#[derive(Clone)]
pub(crate) struct Controls {
    /// In order of id.
    slots: Vec<Slot>,
    /// Each macro, one of its targets, and that target's path.
    macros: Vec<(Knob, Knob, Travel)>,
    ticks_a_second: f64,
    unsettled: bool,
    /// Whether any value changed at the last tick.
    pub(crate) moved: bool,
}

#[derive(Clone)]
struct Slot {
    id: Id,
    declaration: &'static Declaration,
    place: Place,
    written: f64,
    value: f64,
    target: f64,
    /// The share of the way to its target that it moves in a tick.
    pace: f64,
    /// Where a ramp ends, and in how many ticks.
    ramp: Option<(f64, u64)>,
}

impl Index<Knob> for Controls {
    type Output = f64;

    fn index(&self, knob: Knob) -> &f64 {
        &self.slots[knob.0].value
    }
}

/// The share of the way that something with this time constant moves in a tick.
pub(crate) fn pace(seconds: f64, rate: f64) -> f64 {
    1.0 - (-(TICK as f64) / (rate * seconds.max(1e-9))).exp()
}

impl Controls {
    pub(crate) fn new(instrument: &Instrument) -> Self {
        let rate = f64::from(instrument.rate);
        let slot = |address: &str, declaration: &'static Declaration, place, value| {
            let pace = pace(declaration.smoothing?, rate);
            Some(Slot {
                id: Id::of(address),
                declaration,
                place,
                written: value,
                value,
                target: value,
                pace,
                ramp: None,
            })
        };
        let parameters = instrument.parameters();
        let mut slots: Vec<_> = parameters
            .iter()
            .filter_map(|it| slot(&it.address, it.declaration, it.place, it.value))
            .collect();
        if instrument.keyboard.is_none() {
            let keyboard = Keyboard::default();
            slots.extend(slot(
                "keyboard.release",
                &parameter::RELEASE,
                Place::Keyboard,
                keyboard.release,
            ));
            slots.extend(slot(
                "keyboard.glide",
                &parameter::GLIDE,
                Place::Keyboard,
                keyboard.glide,
            ));
        }
        slots.sort_by_key(|slot| slot.id);
        let mut controls = Self {
            slots,
            macros: Vec::new(),
            ticks_a_second: rate / TICK as f64,
            unsettled: false,
            moved: false,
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
        for slot in &mut placed.slots {
            (slot.written, slot.value) = (slot.target, slot.target);
        }
        placed
    }

    pub(crate) fn find(&self, id: Id) -> Option<Knob> {
        self.slots
            .binary_search_by_key(&id, |slot| slot.id)
            .ok()
            .map(Knob)
    }

    /// The knob of a parameter that the instrument is known to have.
    pub(crate) fn knob(&self, name: &str, key: &str) -> Knob {
        self.find(Id::of(&format!("{name}.{key}")))
            .expect("every live parameter has a knob")
    }

    /// Where a knob is heading, which is what a pluck fired now should use.
    pub(crate) fn target(&self, knob: Knob) -> f64 {
        self.slots[knob.0].target
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = (Id, f64)> {
        self.slots.iter().map(|slot| (slot.id, slot.value))
    }

    /// Starts a smooth change, or a straight ramp that lasts `seconds`.
    pub(crate) fn set(&mut self, id: Id, value: f64, seconds: f64) {
        let Some(knob) = self.find(id).filter(|_| !value.is_nan()) else {
            return;
        };
        let [min, max] = self.slots[knob.0].declaration.limits;
        let (value, ticks) = (
            value.clamp(min, max),
            (seconds * self.ticks_a_second).round() as u64,
        );
        self.slots[knob.0].ramp = (ticks > 0).then_some((value, ticks));
        if ticks == 0 {
            self.aim(knob, value);
        }
        self.unsettled = true;
    }

    fn aim(&mut self, knob: Knob, value: f64) {
        self.slots[knob.0].target = value;
        for &(_, target, travel) in self.macros.iter().filter(|link| link.0 == knob) {
            let slot = &mut self.slots[target.0];
            (slot.target, slot.ramp) = (travel.at(value, slot.declaration), None);
        }
    }

    /// Puts every value at its target at once.
    pub(crate) fn settle(&mut self) {
        self.slots
            .iter_mut()
            .for_each(|slot| slot.value = slot.target);
    }

    pub(crate) fn tick(&mut self) {
        self.moved = std::mem::take(&mut self.unsettled);
        for index in 0..if self.moved { self.slots.len() } else { 0 } {
            let Slot { ramp, target, .. } = self.slots[index];
            if let Some((end, ticks)) = ramp {
                self.slots[index].ramp = (ticks > 1).then_some((end, ticks - 1));
                self.aim(Knob(index), target + (end - target) / ticks as f64);
                // A ramp is smooth already, so it need not lag.
                self.slots[index].value += self.slots[index].target - target;
                self.unsettled = true;
            }
            let slot = &mut self.slots[index];
            let [min, max] = slot.declaration.limits;
            let near = 1e-6 * slot.target.abs().max(1e-3 * slot.declaration.usual[1]);
            if (slot.target - slot.value).abs() <= near {
                slot.value = slot.target;
            } else {
                slot.value =
                    slot.declaration
                        .between(slot.value.clamp(min, max), slot.target, slot.pace);
                self.unsettled = true;
            }
        }
    }

    /// Carries on from the controls of the instrument before an edit. What the edit changed
    /// moves smoothly to its new value, and the rest stays as it was performed.
    pub(crate) fn adopt(&mut self, old: &Self) {
        for slot in &mut self.slots {
            match old.find(slot.id).map(|knob| &old.slots[knob.0]) {
                Some(old) if old.written == slot.written => {
                    (slot.value, slot.target, slot.ramp) = (old.value, old.target, old.ramp)
                }
                // A body with a pitch is retuned to its new mass, so a glide would be heard as a bend.
                Some(_) if slot.declaration == &parameter::MASS => {}
                Some(old) => slot.value = old.value,
                // A new join takes up its slack gently.
                None if matches!(slot.place, Place::Join(_)) => slot.value = 0.0,
                None => {}
            }
        }
        self.unsettled = true;
    }
}

/// A value that runs in a straight line through each tick.
#[derive(Clone, Copy, Default)]
pub(crate) struct Line {
    from: f32,
    to: f32,
}

impl Line {
    /// Heads for a value by the end of the tick, or goes straight there.
    pub(crate) fn head_for(&mut self, value: f64, at_once: bool) {
        self.from = if at_once { value as f32 } else { self.to };
        self.to = value as f32;
    }

    /// Its value at this frame of the tick.
    #[inline(always)]
    pub(crate) fn at(&self, frame: usize) -> f32 {
        self.from + (self.to - self.from) * ((frame as i32 + 1) as f32 / TICK as f32)
    }

    /// Multiplies a signal that begins at this frame of the tick.
    pub(crate) fn apply(&self, signal: &mut [f32], phase: usize) {
        match self.steady() {
            Some(value) => signal.iter_mut().for_each(|sample| *sample *= value),
            None => signal
                .iter_mut()
                .zip(phase..)
                .for_each(|(sample, frame)| *sample *= self.at(frame)),
        }
    }

    /// Its value, unless it is moving.
    pub(crate) fn steady(&self) -> Option<f32> {
        (self.from == self.to).then_some(self.to)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.from == 0.0 && self.to == 0.0
    }
}
