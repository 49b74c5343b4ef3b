//! What is wrong with an instrument, and where.

use crate::{Instrument, Place};

/// A reason why an instrument cannot be built or edited.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{part}: {cause}")]
#[non_exhaustive]
pub struct Error {
    /// The part at fault.
    pub place: Place,
    /// That part's key in a file, such as `mass`, when one key is at fault.
    pub key: Option<&'static str>,
    /// The part in words, such as ``body `string` ``.
    pub part: String,
    /// What is wrong.
    pub cause: String,
}

impl Error {
    pub(crate) fn new(instrument: &Instrument, place: Place, cause: impl Into<String>) -> Self {
        Self {
            place,
            key: None,
            part: instrument.label(place),
            cause: cause.into(),
        }
    }

    pub(crate) fn at(self, key: &'static str) -> Self {
        Self {
            key: Some(key),
            ..self
        }
    }
}
