//! What can go wrong.

/// Why something was refused, worded for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read or saved, or says something wrong.
    #[error(transparent)]
    File(#[from] cymatic_files::Error),
    /// Sound cannot be played or written.
    #[error(transparent)]
    Audio(#[from] cymatic_audio::Error),
    /// A scene, an edit or a request makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// A stage cannot be served or joined.
    #[error("{0}")]
    Network(String),
}
