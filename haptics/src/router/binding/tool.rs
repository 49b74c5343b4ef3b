//! What is different about a mapping that moves a tool.

use cymatic_lattice::{Id, Reads};

use super::{Binding, Origin};
use crate::force::Grasp;

/// Seconds of stillness after which something else may have moved a tool.
const PAUSE: f64 = 0.25;

impl Binding {
    /// A tool that is taken up is set down where the control is, so that nothing on the way is played.
    pub(super) fn carry_tool(&mut self, position: f64, now: f64) {
        let state = &mut self.state;
        let has_paused = now - std::mem::replace(&mut state.moved_at, now) > PAUSE;
        if state.placed_at.is_none() {
            (state.placed_at, state.placing) = (Some(now), Some(position));
        } else if has_paused {
            state.placing = state.placing.or(state.sent);
        }
    }

    /// The position of the tool that it moves, with the address of its control.
    pub(in crate::router) fn tool(&self) -> Option<(Id, &str)> {
        let tool = self
            .aim
            .moved?
            .tool
            .filter(|_| self.origin != Origin::Overridden);
        tool.and(Some((self.aim.id, &self.mapping.from)))
    }

    pub(in crate::router) fn moves_a_macro(&self) -> bool {
        self.aim.moved.is_some_and(|moved| moved.is_macro)
    }

    /// Leaves its tool to another control, until its own moves again.
    pub(in crate::router) fn hand_over(&mut self) {
        let state = &mut self.state;
        state.asleep_at = state.asleep_at.or(state.position.map(|_| state.covered));
        (state.placed_at, state.is_settling) = (None, false);
    }

    /// Where its control holds a tool this instant, before any smoothing.
    pub(in crate::router) fn grasp(&self) -> Option<Grasp> {
        let is_holding = self.is_following() && self.mapping.reads == Reads::Position;
        let moved = self.aim.moved.filter(|_| is_holding)?;
        let ((kind, points), [low, high]) = (moved.tool?, self.mapping.range.unwrap_or([0.0, 1.0]));
        Some(Grasp {
            kind,
            points,
            position: self.value(moved, self.wanted(moved, 0.0)?.0) as f32,
            rightwards: if (low < high) != self.mapping.invert {
                1.0
            } else {
                -1.0
            },
            placed_at: self.state.placed_at?,
        })
    }
}
