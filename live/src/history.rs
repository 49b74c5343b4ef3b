//! Undo and redo, as whole values from before.

use std::collections::VecDeque;

/// The most steps that can be undone.
const DEPTH: usize = 1000;

/// The values that something has had.
#[derive(Debug)]
pub(crate) struct History<T> {
    past: VecDeque<T>,
    future: Vec<T>,
    is_in_step: bool,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self {
            past: VecDeque::new(),
            future: Vec::new(),
            is_in_step: false,
        }
    }
}

impl<T> History<T> {
    /// Notes the value from before a change. Changes join one step until [`Self::end_step`].
    pub(crate) fn record(&mut self, before: T) {
        self.future.clear();
        if !std::mem::replace(&mut self.is_in_step, true) {
            self.past.push_back(before);
            if self.past.len() > DEPTH {
                self.past.pop_front();
            }
        }
    }

    /// Makes the next change a step of its own.
    pub(crate) fn end_step(&mut self) {
        self.is_in_step = false;
    }

    /// Whether there is a step to undo.
    pub(crate) fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    /// Whether there is a step to redo.
    pub(crate) fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Takes `value` one step back, and says whether there was one.
    pub(crate) fn undo(&mut self, value: &mut T) -> bool {
        self.end_step();
        let before = self.past.pop_back();
        before
            .map(|before| self.future.push(std::mem::replace(value, before)))
            .is_some()
    }

    /// Takes `value` one step forward, and says whether there was one.
    pub(crate) fn redo(&mut self, value: &mut T) -> bool {
        self.end_step();
        let after = self.future.pop();
        after
            .map(|after| self.past.push_back(std::mem::replace(value, after)))
            .is_some()
    }
}
