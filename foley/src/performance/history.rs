//! Undo and redo of one performer's own edits.

use serde::{Deserialize, Serialize};

use crate::Edit;

/// Steps that can be undone.
const DEPTH: usize = 500;

/// Where an edit's inverse goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Step {
    New,
    /// Part of the step before, as each moment of a slider's drag is.
    Continued,
    Undo,
    Redo,
}

#[derive(Default)]
pub(super) struct History {
    pub(super) undo: Vec<Vec<Edit>>,
    pub(super) redo: Vec<Vec<Edit>>,
}

impl History {
    pub(super) fn note(&mut self, step: Step, mut inverse: Vec<Edit>) {
        if matches!(step, Step::New | Step::Continued) {
            self.redo.clear();
        }
        match (step, self.undo.last_mut()) {
            (Step::Undo, _) => self.redo.push(inverse),
            (Step::Continued, Some(last)) if covers(last, &inverse) => {}
            (Step::Continued, Some(last)) => {
                inverse.append(last);
                *last = inverse;
            }
            _ => self.undo.push(inverse),
        }
        if self.undo.len() > DEPTH {
            self.undo.remove(0);
        }
    }
}

/// Whether doing `earlier` overwrites all that `later` would do.
fn covers(earlier: &[Edit], later: &[Edit]) -> bool {
    match (earlier, later) {
        ([Edit::Change(name, _)], [Edit::Change(other, object)]) => {
            name == other && *name == object.name
        }
        ([Edit::ChangeTake(name, _)], [Edit::ChangeTake(other, take)]) => {
            name == other && *name == take.name
        }
        ([Edit::Physics(..)], [Edit::Physics(..)])
        | ([Edit::Pickups(..)], [Edit::Pickups(..)])
        | ([Edit::Materials(_)], [Edit::Materials(_)]) => true,
        _ => false,
    }
}
