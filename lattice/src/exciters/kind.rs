//! What a kind of exciter declares about itself. Files, levelling, default mappings and the
//! inspector all read this.

use std::fmt;

use super::{ExciterKind, Force, Sounds};
use crate::declaration::Declaration;

/// The most parameters that one kind may have.
pub(crate) const MOST_VALUES: usize = 8;

/// The declaration of a kind of exciter. [`ExciterKind::DEFAULTS`] lists them.
pub struct Kind {
    pub(crate) word: &'static str,
    pub(crate) about: &'static str,
    /// Each with its default, in the order in which its law is given their values.
    pub(crate) parameters: &'static [(&'static Declaration, f64)],
    pub(crate) playing: Playing,
    pub(crate) effort: Effort,
    pub(crate) trial: Trial,
    pub(crate) make: fn(&ExciterKind, &Sounds) -> Force,
}

/// What sets an exciter going.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Playing {
    /// A trigger or a key fires it once.
    Fired,
    /// It goes on while the instrument runs, or while a key is held.
    Sustained,
    /// It is always on, unless a key holds it.
    Listening,
}

/// The parameter by which a player drives an exciter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effort {
    /// Its key, such as `pressure`.
    pub key: &'static str,
    /// How far a controller should take it, if it is written as 0.
    pub usual: f64,
    /// Whether it is a speed of either sign, which the movement of a stick suits.
    pub is_stroke: bool,
}

impl Effort {
    pub(super) const fn of(declaration: &Declaration, usual: f64) -> Self {
        Self {
            key: declaration.key,
            usual,
            is_stroke: declaration.limits[0] < 0.0,
        }
    }
}

/// How an exciter is played to find an instrument's level.
pub(crate) struct Trial {
    /// Seconds for it to get going, given its values.
    pub(crate) seconds: fn(&[f64]) -> f64,
    pub(crate) needs: &'static [Need],
    /// Whether the motion goes on growing until the body's losses stop it.
    pub(crate) swells: bool,
}

/// A parameter without which an exciter is silent.
pub(crate) struct Need {
    pub(crate) declaration: &'static Declaration,
    /// What it is tried at, if nothing says how far it goes.
    pub(crate) usual: f64,
    /// The values at which it speaks well.
    pub(crate) within: [f64; 2],
}

impl Need {
    pub(super) const fn of(declaration: &'static Declaration, usual: f64) -> Self {
        Self {
            declaration,
            usual,
            within: [0.0, f64::INFINITY],
        }
    }
}

impl Kind {
    /// The default of the parameter at this place.
    pub(super) const fn default(&self, index: usize) -> f64 {
        self.parameters[index].1
    }
}

impl fmt::Debug for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.word)
    }
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word
    }
}
