//! Why something cannot be fitted.

/// Why something cannot be fitted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The recording, the pitches or the body are not of a kind that can be.
    #[error("{0}")]
    Unsuitable(String),
    /// The instrument cannot be built.
    #[error(transparent)]
    Lattice(#[from] cymatic_lattice::Error),
    /// The caller asked to stop.
    #[error("the fit was stopped")]
    Stopped,
}

impl Error {
    pub(crate) fn unless(is_suitable: bool, cause: impl Into<String>) -> Result<(), Self> {
        match is_suitable {
            true => Ok(()),
            false => Err(Self::Unsuitable(cause.into())),
        }
    }
}
