//! Sound files: any common kind in, 32-bit float WAV out.

mod compressed;
mod pcm;
mod reader;
mod sound;
mod writer;

pub use reader::SoundReader;
pub use sound::Sound;
pub(crate) use writer::WavWriter;
