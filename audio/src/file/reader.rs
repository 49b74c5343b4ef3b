//! Reads a sound file piece by piece, whatever its kind.

use std::fs::File;
use std::io::{self, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use super::compressed::Compressed;
use super::pcm::Pcm;
use crate::Error;
use crate::signal::Layout;

const MOST_CHANNELS: usize = 256;
const HIGHEST_RATE: u32 = 1_536_000;

/// One kind of file.
pub(super) trait Decoder: Send {
    fn layout(&self) -> Layout;
    /// The length that the file declares.
    fn frames(&self) -> Option<u64>;
    /// Replaces `samples` with the next few frames; with none at the end.
    fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<()>;
}

/// An open WAV, AIFF, FLAC, Ogg Vorbis or MP3 file. Its contents decide which, not its name.
pub struct SoundReader {
    path: PathBuf,
    decoder: Box<dyn Decoder>,
    decoded: Vec<f32>,
    taken: usize,
}

impl SoundReader {
    /// Opens a file and reads its header.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let decoder = contained(|| open_decoder(path)).map_err(|cause| Error::read(path, cause))?;
        let Layout { rate, channels } = decoder.layout();
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(Error::read(
                path,
                format!("it has {channels} channels; 1 to {MOST_CHANNELS} can be read"),
            ));
        }
        if !(1..=HIGHEST_RATE).contains(&rate) {
            return Err(Error::read(
                path,
                format!("its rate is {rate} Hz; 1 to {HIGHEST_RATE} can be read"),
            ));
        }
        Ok(Self {
            path: path.into(),
            decoder,
            decoded: Vec::new(),
            taken: 0,
        })
    }

    /// Frames a second.
    pub fn rate(&self) -> u32 {
        self.layout().rate
    }

    /// Samples in a frame.
    pub fn channels(&self) -> usize {
        self.layout().channels
    }

    /// Its length in frames, if the file declares one.
    pub fn frames(&self) -> Option<u64> {
        self.decoder.frames()
    }

    /// Its length in seconds, if the file declares one.
    pub fn seconds(&self) -> Option<f64> {
        Some(self.frames()? as f64 / f64::from(self.rate()))
    }

    /// Fills `samples` with whole frames, and with silence past the end of the file.
    ///
    /// Returns how many frames came from the file.
    pub fn read(&mut self, samples: &mut [f32]) -> Result<usize, Error> {
        let mut filled = 0;
        while filled < samples.len() {
            if self.taken == self.decoded.len() {
                self.taken = 0;
                self.decoded.clear();
                contained(|| self.decoder.decode(&mut self.decoded))
                    .map_err(|cause| Error::read(&self.path, cause))?;
                if self.decoded.is_empty() {
                    break;
                }
            }
            let count = (samples.len() - filled).min(self.decoded.len() - self.taken);
            samples[filled..][..count].copy_from_slice(&self.decoded[self.taken..][..count]);
            filled += count;
            self.taken += count;
        }
        samples[filled..].fill(0.0);
        Ok(filled / self.channels())
    }

    pub(crate) fn layout(&self) -> Layout {
        self.decoder.layout()
    }
}

/// Some damage makes a decoder panic, which must not end a performance.
fn contained<T>(decode: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(io::Error::other("it is damaged")))
}

fn open_decoder(path: &Path) -> io::Result<Box<dyn Decoder>> {
    let mut file = File::open(path)?;
    match file.metadata()? {
        metadata if metadata.is_dir() => return Err(io::Error::other("it is a folder")),
        metadata if !metadata.is_file() => return Err(io::Error::other("it is not a plain file")),
        metadata if metadata.len() == 0 => return Err(io::Error::other("it is empty")),
        _ => {}
    }
    if let Some(pcm) = Pcm::open(file.try_clone()?)? {
        return Ok(Box::new(pcm));
    }
    file.rewind()?;
    Ok(Box::new(Compressed::open(file)?))
}
