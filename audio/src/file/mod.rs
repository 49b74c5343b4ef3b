//! Sound files and pipes: any common kind in, WAV and FLAC out.

mod pipe;
mod read;
mod sound;
mod write;

pub use pipe::is_pipe;
pub use read::SoundReader;
pub use sound::Sound;
pub use write::{Bits, check_output};
pub(crate) use write::{Coding, WholeFile};
#[cfg(feature = "devices")]
pub(crate) use {pipe::open_output, write::SoundWriter};
