//! One mapping at work: from a control's position to events.

mod tool;

use cymatic_lattice::{Event, Id, Instrument, Mapping, Reads};

use super::aim::{Aim, Moved};
use super::plugged::Position;
use super::speed::Speedometer;
use super::{MappingState, Outlet};
use crate::Travel;

/// The speed that reaches the end of the range, in full travels a second.
const FULL_SPEED: f64 = 2.0;

/// How far a control must move before a waiting mapping takes over from the instrument.
const WAKING_MOVE: f64 = 0.03;

/// Smoothing has arrived when it is this close.
const ARRIVED: f64 = 1e-5;

/// A control fires above the first, and can fire again once below the second.
const FIRING: [f64; 2] = [0.6, 0.4];

/// The same for a step of the setlist, which a foot switch may ask for with as little as CC 64.
const STEPPING: [f64; 2] = [0.5, 0.4];

/// Whose a mapping is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Instrument,
    /// The instrument's, on a control that the rig has taken. It does nothing.
    Overridden,
    Default,
    Rig,
}

pub(super) struct Binding {
    mapping: Mapping,
    origin: Origin,
    from: Id,
    hold: Option<Id>,
    aim: Aim,
    state: State,
}

#[derive(Default)]
struct State {
    /// The control's value, and whether it rests in the middle.
    position: Option<(f64, bool)>,
    /// The same value, except that a mouse goes on past both ends.
    covered: f64,
    /// Where a waiting mapping's control was found, until it moves.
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
    /// When it set its tool down, unless it has let go of that since; and when it last moved it.
    placed_at: Option<f64>,
    moved_at: f64,
    /// Where the engine has yet to set the tool down.
    placing: Option<f64>,
}

impl Binding {
    /// None if the instrument lacks the target.
    pub(super) fn new(mapping: Mapping, origin: Origin, instrument: &Instrument) -> Option<Self> {
        Some(Self {
            from: Id::of(&mapping.from),
            hold: mapping.hold.as_deref().map(Id::of),
            aim: match origin {
                Origin::Rig => Aim::of_rig(&mapping.to, instrument)?,
                _ => Aim::at(Id::of(&mapping.to), instrument)?,
            },
            mapping,
            origin,
            state: State::default(),
        })
    }

    pub(super) fn control(&self) -> Id {
        self.from
    }

    pub(super) fn origin(&self) -> Origin {
        self.origin
    }

    pub(super) fn is_lasting(&self) -> bool {
        self.aim.is_lasting
    }

    /// The addresses of its control and its hold button.
    pub(super) fn controls(&self) -> impl Iterator<Item = &String> {
        self.mapping.hold.iter().chain([&self.mapping.from])
    }

    /// Whether this is the instrument's own or the rig's, and listens to the control.
    pub(super) fn uses(&self, control: Id) -> bool {
        matches!(self.origin, Origin::Instrument | Origin::Rig)
            && (self.from == control || self.hold == Some(control))
    }

    /// Takes over from the same mapping as it was before an edit. Returns whether it was the same.
    pub(super) fn succeed(&mut self, old: &mut Self) -> bool {
        let is_same =
            (&self.mapping, self.origin, self.aim.id) == (&old.mapping, old.origin, old.aim.id);
        if is_same {
            self.state = std::mem::take(&mut old.state);
        }
        is_same
    }

    /// Stops what it was powering, and hands the parameter back to the description, if one is given.
    pub(super) fn retire(&mut self, instrument: Option<&Instrument>, send: &mut Outlet) {
        if self.state.is_driving {
            send(Event::Run(false));
        }
        let aim = instrument.and_then(|instrument| Aim::at(self.aim.id, instrument));
        if let (Some(moved), Some(_)) = (aim.and_then(|aim| aim.moved), self.state.sent) {
            // A tool stays where it was left, as moving it back would play it.
            if moved.tool.is_none() {
                send(self.set(moved.written));
            }
        }
    }

    /// Stops what it was powering, and leaves a new preset's value alone until the control moves.
    pub(super) fn pause(&mut self, send: &mut Outlet) {
        self.retire(None, send);
        let state = &mut self.state;
        (state.is_driving, state.sent) = (false, None);
        if !self.aim.is_lasting && self.mapping.reads == Reads::Position {
            state.asleep_at = state.asleep_at.or(state.position.map(|_| state.covered));
            (state.owed, state.share, state.is_settling) = (None, None, false);
        }
    }

    /// Takes a control as it is found. One that `waits` does nothing until it moves.
    pub(super) fn find(&mut self, control: &Position, waits: bool, now: f64, send: &mut Outlet) {
        if self.from == control.id {
            self.state.asleep_at = waits.then_some(control.covered);
            self.state.is_down = self.is_pressed(control);
        }
        self.hear(control, now, send);
    }

    pub(super) fn hear(&mut self, control: &Position, now: f64, send: &mut Outlet) {
        let state = &mut self.state;
        if self.origin == Origin::Overridden {
            return;
        } else if self.hold == Some(control.id) {
            let was_held = std::mem::replace(&mut state.is_held, control.value > 0.5);
            if was_held && !state.is_held {
                // With nothing to smooth from, the value jumps.
                (state.share, state.placed_at) = (None, None);
            }
        } else if self.from == control.id {
            let is_centred = matches!(control.travel, Travel::Centred | Travel::Endless);
            (state.position, state.covered) = (Some((control.value, is_centred)), control.covered);
            state.speedometer.record(now, control.covered);
            let has_moved = |start: &mut f64| (control.covered - *start).abs() >= WAKING_MOVE;
            if state.asleep_at.take_if(has_moved).is_some() {
                state.placed_at = None;
            }
            if control.travel == Travel::Button {
                // Its jump is the whole of its stroke.
                (state.placed_at, state.moved_at) = (state.placed_at.or(Some(now)), now);
            }
            if self.aim.moved.is_none() {
                self.fire(control, send);
            }
        } else {
            return;
        }
        self.follow(now);
        self.deliver(send);
    }

    fn is_pressed(&self, control: &Position) -> bool {
        let value = if self.mapping.invert {
            1.0 - control.value
        } else {
            control.value
        };
        let was_down = usize::from(self.state.is_down);
        match (self.aim.is_lasting, control.travel) {
            (false, _) => value > FIRING[was_down],
            // A hat or a stick is pressed from its middle.
            (true, Travel::Centred) => 2.0 * value - 1.0 > STEPPING[was_down],
            (true, _) => value > STEPPING[was_down],
        }
    }

    fn fire(&mut self, control: &Position, send: &mut Outlet) {
        let is_down = self.is_pressed(control);
        let was_down = std::mem::replace(&mut self.state.is_down, is_down);
        if is_down && !was_down && !self.state.is_held {
            let exciter = Some(self.aim.id);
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
            let drives = self.aim.moved.is_some_and(|moved| moved.drives);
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
        let Some(moved) = self.aim.moved else { return };
        let Some((wanted, is_moving)) = self.wanted(moved, now).filter(|_| self.is_following())
        else {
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
        let value = self.value(moved, share);
        self.state.owed = Some(value);
        if moved.tool.is_some() {
            self.carry_tool(value, now);
        }
    }

    pub(super) fn is_following(&self) -> bool {
        !self.state.is_held && self.state.asleep_at.is_none()
    }

    fn value(&self, moved: Moved, share: f64) -> f64 {
        let is_centred = self
            .state
            .position
            .is_some_and(|(_, is_centred)| is_centred);
        if self.origin == Origin::Default && moved.is_macro && is_centred {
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
        let parameter = self.aim.id;
        Event::Set { parameter, value }
    }

    fn deliver(&mut self, send: &mut Outlet) {
        let (Some(moved), Some(value)) = (self.aim.moved, self.state.owed) else {
            return;
        };
        let parameter = self.aim.id;
        self.state
            .placing
            .take_if(|&mut value| send(Event::Place { parameter, value }));
        if self.state.placing.is_some() {
            return;
        }
        let is_driving = moved.drives && value != 0.0;
        let was_driving = self.state.is_driving;
        let is_done = if self.origin == Origin::Default && moved.drives && !is_driving {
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
            is_default: self.origin == Origin::Default,
            is_rig: self.origin == Origin::Rig,
            is_overridden: self.origin == Origin::Overridden,
            control,
            value: self.state.sent,
            is_held: self.state.is_held,
        }
    }
}
