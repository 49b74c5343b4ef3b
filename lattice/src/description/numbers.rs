//! A part's numbers as a list, so that files, addresses and the inspector need not know the part.

use crate::declaration::Declaration;

/// One number that a part has, or could be given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Number {
    /// What it means.
    pub declaration: &'static Declaration,
    /// `None` if the part does without it, as a body with a `pitch` does without a `tension`.
    pub value: Option<f64>,
    /// The value at which a saved file leaves it out.
    pub implied: Option<f64>,
}

/// A part whose numbers are declared.
pub trait Numbers {
    /// Each of them, in order.
    fn numbers(&self) -> Vec<Number>;

    /// Gives one a value, unchecked. A key that is not listed changes nothing.
    fn set_number(&mut self, key: &str, value: f64);

    /// The value of one.
    fn number(&self, key: &str) -> Option<f64> {
        let mut all = self.numbers().into_iter();
        all.find(|number| number.declaration.key == key)?.value
    }
}

/// Where a part keeps one number.
pub(super) struct Field<T> {
    pub(super) declaration: &'static Declaration,
    pub(super) implied: Option<f64>,
    pub(super) get: fn(&T) -> Option<f64>,
    pub(super) set: fn(&mut T, f64),
}

/// A [`Field`] that is a member of its part, or what one variant of a member holds. After `=` comes
/// the value that a file implies, and after `if` the parts that have it.
macro_rules! field {
    ($declaration:ident, $member:ident as $variant:path $(, = $implied:expr)?) => {
        Field {
            declaration: &$declaration,
            implied: None $(.or(Some($implied)))?,
            get: |part| if let $variant(value) = part.$member { Some(value) } else { None },
            set: |part, value| part.$member = $variant(value),
        }
    };
    ($declaration:ident, $member:ident $(= $implied:expr)? $(, if $has:expr)?) => {
        Field {
            declaration: &$declaration,
            implied: None $(.or(Some($implied)))?,
            get: |part| Some(part.$member) $(.filter(|_| $has(part)))?,
            set: |part, value| part.$member = value,
        }
    };
}

/// Implements [`Numbers`] from a list of fields.
macro_rules! numbers {
    ($part:ty: $($field:expr),* $(,)?) => {
        impl $part {
            fn fields() -> impl Iterator<Item = Field<Self>> {
                let fields: [Field<Self>; _] = [$($field),*];
                fields.into_iter()
            }
        }

        impl super::Numbers for $part {
            fn numbers(&self) -> Vec<super::Number> {
                let number = |field: Field<Self>| super::Number {
                    declaration: field.declaration,
                    value: (field.get)(self),
                    implied: field.implied,
                };
                Self::fields().map(number).collect()
            }

            fn set_number(&mut self, key: &str, value: f64) {
                if let Some(field) = Self::fields().find(|field| field.declaration.key == key) {
                    (field.set)(self, value);
                }
            }
        }
    };
}
pub(super) use {field, numbers};
