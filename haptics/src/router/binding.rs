//! One mapping at work: from a control's position to events.

use cymatic_lattice::{Declaration, Event, Id, Instrument, Mapping, Place, Reads};

use super::plugged::Position;
use super::speed::Speedometer;
use super::{MappingState, Outlet};
use crate::Travel;

/// The speed that reaches the end of the range, in full travels a second.
const FULL_SPEED: f64 = 2.0;

/// How far a control must move before a default mapping takes over from the instrument.
const WAKING_MOVE: f64 = 0.03;

/// Smoothing has arrived when it is this close.
const ARRIVED: f64 = 1e-5;

/// A control fires above the first, and can fire again once below the second.
const FIRING: [f64; 2] = [0.6, 0.4];

/// The parameter that a mapping moves.
#[derive(Clone, Copy)]
struct Moved {
    declaration: &'static Declaration,
    /// Its value in the description.
    written: f64,
    /// Whether it powers a bow, reed, wave or noise.
    drives: bool,
    is_macro: bool,
}

pub(super) struct Binding {
    mapping: Mapping,
    is_default: bool,
    from: Id,
    hold: Option<Id>,
    to: Id,
    /// None if it fires an exciter.
    moved: Option<Moved>,
    state: State,
}

#[derive(Default)]
struct State {
    /// The control's value, and whether it rests in the middle.
    position: Option<(f64, bool)>,
    /// Where a default mapping's control was found, until it moves.
    asleep_at: Option<f64>,
    speedometer: Speedometer,
    is_held: bool,
    is_down: bool,
    /// The share of the range, smoothed, and when that was worked out.
    share: Option<(f64, f64)>,
    is_settling: bool,
    /// A value that the engine has yet to take, and the last that it took.
    owed: Option<f64>,
    sent: Option<f64>,
    is_driving: bool,
}

impl Binding {
    /// None if the instrument lacks the target.
    pub(super) fn new(mapping: Mapping, is_default: bool, instrument: &Instrument) -> Option<Self> {
        let to = Id::of(&mapping.to);
        let moved = instrument.parameter(&mapping.to).map(|parameter| Moved {
            declaration: parameter.declaration,
            written: match parameter.place {
                Place::Macro(index) => instrument.macros[index].position.unwrap_or(parameter.value),
                _ => parameter.value,
            },
            drives: matches!(parameter.place, Place::Exciter(index)
                if !instrument.exciters[index].kind.is_triggered())
                && matches!(parameter.declaration.key, "force" | "velocity" | "pressure"),
            is_macro: matches!(parameter.place, Place::Macro(_)),
        });
        let mut exciters = instrument.exciters.iter();
        (moved.is_some() || exciters.any(|exciter| Id::of(&exciter.name) == to)).then(|| Self {
            from: Id::of(&mapping.from),
            hold: mapping.hold.as_deref().map(Id::of),
            to,
            moved,
            mapping,
            is_default,
            state: State::default(),
        })
    }

    pub(super) fn control(&self) -> Id {
        self.from
    }

    /// Whether this is one of the instrument's own, and listens to the control.
    pub(super) fn uses(&self, control: Id) -> bool {
        !self.is_default && (self.from == control || self.hold == Some(control))
    }

    /// Takes over from the same mapping as it was before an edit. Returns whether it was the same.
    pub(super) fn succeed(&mut self, old: &mut Self) -> bool {
        let is_same = self.mapping == old.mapping && self.is_default == old.is_default;
        if is_same {
            self.state = std::mem::take(&mut old.state);
        }
        is_same
    }

    /// Hands the parameter back to the description.
    pub(super) fn retire(&mut self, instrument: &Instrument, send: &mut Outlet) {
        if self.state.is_driving {
            send(Event::Run(false));
        }
        if let (Some(parameter), Some(_)) =
            (instrument.parameter(&self.mapping.to), self.state.sent)
        {
            send(self.set(parameter.value));
        }
    }

    /// Returns whether this [`uses`](Self::uses) the control.
    pub(super) fn hear(
        &mut self,
        control: &Position,
        is_initial: bool,
        now: f64,
        send: &mut Outlet,
    ) -> bool {
        let state = &mut self.state;
        if self.hold == Some(control.id) {
            let was_held = std::mem::replace(&mut state.is_held, control.value > 0.5);
            if was_held && !state.is_held {
                // With nothing to smooth from, the value jumps.
                state.share = None;
            }
        } else if self.from == control.id {
            let is_centred = matches!(control.travel, Travel::Centred | Travel::Endless);
            state.position = Some((control.value, is_centred));
            state.speedometer.record(now, control.covered);
            let has_moved = |start: f64| (control.value - start).abs() >= WAKING_MOVE;
            state.asleep_at = match is_initial && self.is_default {
                true => Some(control.value),
                false => state.asleep_at.filter(|&start| !has_moved(start)),
            };
            if self.moved.is_none() {
                self.fire(control.value, is_initial, send);
            }
        } else {
            return false;
        }
        self.follow(now);
        self.deliver(send);
        !self.is_default
    }

    fn fire(&mut self, value: f64, is_initial: bool, send: &mut Outlet) {
        let value = if self.mapping.invert {
            1.0 - value
        } else {
            value
        };
        let was_down = self.state.is_down;
        self.state.is_down = value > FIRING[usize::from(was_down)];
        if self.state.is_down && !was_down && !is_initial && !self.state.is_held {
            let exciter = Some(self.to);
            let strength = 1.0;
            send(Event::Trigger { exciter, strength });
        }
    }

    /// The device that `owns` some controls has gone. An exciter that it powered is let go.
    pub(super) fn lose(&mut self, owns: impl Fn(Id) -> bool, send: &mut Outlet) {
        if self.hold.is_some_and(&owns) {
            self.state.is_held = false;
        }
        if owns(self.from) {
            let drives = self.moved.is_some_and(|moved| moved.drives);
            self.state = State {
                owed: self.state.sent.filter(|_| drives).map(|_| 0.0),
                sent: self.state.sent,
                is_held: self.state.is_held,
                is_driving: self.state.is_driving,
                ..State::default()
            };
            self.deliver(send);
        }
    }

    pub(super) fn tick(&mut self, now: f64, send: &mut Outlet) {
        if self.state.is_settling {
            self.follow(now);
        }
        self.deliver(send);
    }

    pub(super) fn is_busy(&self) -> bool {
        self.state.is_settling || self.state.owed.is_some()
    }

    /// The share of the range that the control asks for, and whether it is moving.
    fn wanted(&self, moved: Moved, now: f64) -> Option<(f64, bool)> {
        let (position, is_centred) = self.state.position?;
        let Mapping {
            dead_zone, invert, ..
        } = self.mapping;
        let live = |offset: f64| {
            ((offset.abs() - dead_zone).max(0.0) / (1.0 - dead_zone)).copysign(offset)
        };
        let speed = match self.mapping.reads {
            Reads::Speed => Some(self.state.speedometer.speed(now) / FULL_SPEED),
            _ => None,
        };
        let [low, high] = self.mapping.range.unwrap_or(moved.declaration.usual);
        let share = match speed.map(|speed| live(speed.clamp(-1.0, 1.0))) {
            Some(speed) if low * high < 0.0 => 0.5 + 0.5 * speed,
            Some(speed) => speed.abs(),
            None if is_centred => 0.5 + 0.5 * live(2.0 * position - 1.0),
            None => live(position),
        };
        let share = if invert { 1.0 - share } else { share };
        Some((share, speed.is_some_and(|speed| speed != 0.0)))
    }

    fn follow(&mut self, now: f64) {
        let was_settling = std::mem::take(&mut self.state.is_settling);
        let Some(moved) = self.moved else { return };
        let is_ignored = self.state.is_held || self.state.asleep_at.is_some();
        let Some((wanted, is_moving)) = self.wanted(moved, now).filter(|_| !is_ignored) else {
            return;
        };
        let gap = match self.state.share {
            Some((share, time)) if self.mapping.smoothing > 0.0 => {
                let elapsed = if was_settling { now - time } else { 0.0 };
                (share - wanted) * (-elapsed / self.mapping.smoothing).exp()
            }
            _ => 0.0,
        };
        let share = if gap.abs() < ARRIVED {
            wanted
        } else {
            wanted + gap
        };
        self.state.share = Some((share, now));
        self.state.is_settling = is_moving || share != wanted;
        self.state.owed = Some(self.value(moved, share));
    }

    fn value(&self, moved: Moved, share: f64) -> f64 {
        let is_centred = self
            .state
            .position
            .is_some_and(|(_, is_centred)| is_centred);
        if self.is_default && moved.is_macro && is_centred {
            // A stick that is let go leaves the instrument as it was written.
            let reach = if share < 0.5 {
                moved.written
            } else {
                1.0 - moved.written
            };
            return moved.written + (2.0 * share - 1.0) * reach;
        }
        let [low, high] = self.mapping.range.unwrap_or(moved.declaration.usual);
        if self.mapping.reads == Reads::Speed && low * high < 0.0 {
            // At rest the value is exactly zero, however lopsided the range.
            let ends = [low, high].map(f64::abs);
            let centred = self.mapping.value(share, moved.declaration) - (low + high) / 2.0;
            let end = ends[usize::from(share > 0.5)];
            return if share == 0.5 {
                0.0
            } else {
                centred * 2.0 * end / (ends[0] + ends[1])
            };
        }
        self.mapping.value(share, moved.declaration)
    }

    fn set(&self, value: f64) -> Event {
        let parameter = self.to;
        Event::Set { parameter, value }
    }

    fn deliver(&mut self, send: &mut Outlet) {
        let (Some(moved), Some(value)) = (self.moved, self.state.owed) else {
            return;
        };
        let is_driving = moved.drives && value != 0.0;
        let was_driving = self.state.is_driving;
        let is_done = if self.is_default && moved.drives && !is_driving {
            // Notes share this exciter, and need it as it was written.
            !was_driving || send(Event::Run(false)) && send(self.set(moved.written))
        } else {
            (self.state.sent == Some(value) || send(self.set(value)))
                && (was_driving || !is_driving || send(Event::Run(true)))
        };
        if is_done {
            (self.state.owed, self.state.sent) = (None, Some(value));
            self.state.is_driving = is_driving;
        }
    }

    pub(super) fn state(&self, control: Option<f64>) -> MappingState {
        MappingState {
            from: self.mapping.from.clone(),
            to: self.mapping.to.clone(),
            is_default: self.is_default,
            control,
            value: self.state.sent,
            is_held: self.state.is_held,
        }
    }
}
