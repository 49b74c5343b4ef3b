//! The live value of every parameter, as one network sees them.

use std::ops::Index;

/// One parameter's place among the [`Values`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Knob(pub(super) usize);

#[derive(Clone)]
pub(crate) struct Values {
    pub(super) all: Vec<Value>,
    /// Whether any has changed since the last tick.
    pub(crate) moved: bool,
    /// Beats a minute.
    pub(super) tempo: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Value {
    pub(super) now: f64,
    pub(super) target: f64,
    /// What the note's scalings and modulators have added to it.
    pub(super) offset: f64,
    /// What its scalings alone have multiplied it by.
    pub(super) scale: f64,
}

impl Value {
    pub(super) fn new(value: f64) -> Self {
        Self {
            now: value,
            target: value,
            offset: 0.0,
            scale: 1.0,
        }
    }
}

impl Index<Knob> for Values {
    type Output = f64;

    fn index(&self, knob: Knob) -> &f64 {
        &self.all[knob.0].now
    }
}

impl Values {
    /// Where a knob is heading, which is what a pluck fired now should use.
    pub(crate) fn target(&self, knob: Knob) -> f64 {
        self.all[knob.0].target
    }

    /// How far the note's value is from the instrument's.
    pub(crate) fn offset(&self, knob: Knob) -> f64 {
        self.all[knob.0].offset
    }

    /// What the note's scalings have multiplied the value by.
    pub(crate) fn scale(&self, knob: Knob) -> f64 {
        self.all[knob.0].scale
    }
}
