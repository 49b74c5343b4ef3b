//! What sets an instrument moving.

use super::{Number, Numbers, Point};
use crate::declaration::Declaration;
use crate::exciters::ExciterKind;

/// A source of force at one point. Its kind declares its [`Numbers`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exciter {
    /// Unique in the instrument.
    pub name: String,
    /// Where it acts.
    pub point: Point,
    /// What it does.
    pub kind: ExciterKind,
    /// The MIDI key that plays it, when the keyboard's mode is [`Keys`](crate::KeyboardMode::Keys).
    pub key: Option<u8>,
    /// The numbers that it has been given, for which its kind has no field.
    others: Vec<(&'static Declaration, f64)>,
}

impl Exciter {
    /// An exciter that is bound to no key.
    pub fn new(name: &str, point: Point, kind: ExciterKind) -> Self {
        Self {
            name: name.into(),
            point,
            kind,
            key: None,
            others: Vec::new(),
        }
    }
}

impl Numbers for Exciter {
    fn numbers(&self) -> Vec<Number> {
        let number = |(index, &(declaration, default)): (usize, &(&'static Declaration, f64))| {
            let other = self.others.iter().find(|other| other.0 == declaration);
            let field = self.kind.field(index);
            Number {
                declaration,
                value: Some(field.or(other.map(|other| other.1)).unwrap_or(default)),
                implied: (index > 0 && field.is_none()).then_some(default),
            }
        };
        let parameters = self.kind.declared().parameters;
        parameters.iter().enumerate().map(number).collect()
    }

    fn set_number(&mut self, key: &str, value: f64) {
        let parameters = self.kind.declared().parameters;
        let Some(index) = parameters.iter().position(|known| known.0.key == key) else {
            return;
        };
        if let Some(field) = self.kind.field_mut(index) {
            *field = value;
        } else {
            self.others.retain(|other| other.0.key != key);
            self.others.push((parameters[index].0, value));
        }
    }
}

impl PartialEq for Exciter {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.point, &self.kind, self.key)
            == (&other.name, &other.point, &other.kind, other.key)
            && self.numbers() == other.numbers()
    }
}
