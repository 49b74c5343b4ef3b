//! Named controls that each move several parameters.

use super::numbers::{Field, field, numbers};
use crate::declaration::{Declaration, VALUE};

/// A control from 0 to 1, addressed as `name.value`.
///
/// At `value` the instrument sounds as written. From there each target moves towards its `min`
/// as the macro nears 0, and towards its `max` as it nears 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Macro {
    /// Unique in the instrument.
    pub name: String,
    /// What it does; may be empty.
    pub about: String,
    /// Where it rests. Default 0.5.
    pub value: f64,
    /// Where it stands when the instrument opens, if not at rest.
    pub position: Option<f64>,
    /// What it moves.
    pub targets: Vec<MacroTarget>,
}

/// One parameter that a macro moves.
#[derive(Clone, Debug, PartialEq)]
pub struct MacroTarget {
    /// The address of a live parameter.
    pub parameter: String,
    /// Its value with the macro at 0.
    pub min: f64,
    /// Its value with the macro at 1; it may be below `min`.
    pub max: f64,
}

impl Macro {
    /// A macro that rests halfway.
    pub fn new(name: &str, targets: Vec<MacroTarget>) -> Self {
        Self {
            name: name.into(),
            about: String::new(),
            value: 0.5,
            position: None,
            targets,
        }
    }
}

numbers! { Macro: field!(VALUE, value = 0.5) }

/// The path of one target as its macro moves.
#[derive(Clone, Copy)]
pub(crate) struct Travel {
    pub(crate) rest: f64,
    /// The target with the macro at 0, at rest and at 1.
    pub(crate) values: [f64; 3],
}

impl Travel {
    pub(crate) fn at(&self, position: f64, declaration: &Declaration) -> f64 {
        let [min, written, max] = self.values;
        if position < self.rest {
            declaration.between(written, min, 1.0 - position / self.rest)
        } else if position > self.rest {
            declaration.between(written, max, (position - self.rest) / (1.0 - self.rest))
        } else {
            written
        }
    }
}
