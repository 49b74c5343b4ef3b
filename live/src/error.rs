//! Why an instrument cannot be played.

/// A failure, in words for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instrument cannot be built.
    #[error(transparent)]
    Instrument(#[from] cymatic_lattice::Error),
    /// A sound file or a device cannot be used.
    #[error(transparent)]
    Audio(#[from] cymatic_audio::Error),
    /// An instrument or a performance cannot be read or saved.
    #[error(transparent)]
    File(#[from] cymatic_files::Error),
}
