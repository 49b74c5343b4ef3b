//! Who plays a part, how hard, and with which knobs.

use crate::Id;
use crate::controls::Knob;
use crate::exciters::MOST_VALUES;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is always there.
    Fixed,
    /// A trigger or a key fires it.
    Fired,
    /// It goes on while the instrument runs, or while a key is held.
    Sustained,
    /// The player's hand.
    Hand,
    /// It is always there, and plays when it is moved.
    Tool,
}

pub(super) struct Gate {
    pub(super) id: Id,
    pub(super) role: Role,
    pub(super) key: Option<u8>,
    pub(super) target: f64,
    pub(super) level: f64,
    knobs: Vec<Knob>,
    /// The values that have no knob, as the hand's have not.
    pub(super) held: [f64; MOST_VALUES],
}

impl Gate {
    pub(super) fn new(name: &str, role: Role, knobs: impl IntoIterator<Item = Knob>) -> Self {
        Self {
            id: Id::of(name),
            role,
            key: None,
            target: 0.0,
            level: 0.0,
            knobs: Vec::from_iter(knobs),
            held: [0.0; _],
        }
    }

    pub(super) fn values(&self, read: impl Fn(Knob) -> f64) -> [f64; MOST_VALUES] {
        let mut values = self.held;
        values
            .iter_mut()
            .zip(&self.knobs)
            .for_each(|(value, &knob)| *value = read(knob));
        values
    }

    /// Whether it plays only for as long as something holds it open.
    pub(super) fn is_held(&self) -> bool {
        matches!(self.role, Role::Sustained | Role::Hand)
    }

    /// Carries on from a gate before an edit, if that was the same part's.
    pub(super) fn adopt(&mut self, old: &Self) -> bool {
        let same = (self.id, self.role) == (old.id, old.role);
        if same {
            (self.level, self.target, self.held) = (old.level, old.target, old.held);
        }
        same
    }

    pub(super) fn reset(&mut self) {
        self.target = f64::from(!self.is_held());
        self.level = self.target;
    }
}
