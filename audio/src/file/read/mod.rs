//! Reads a sound file or a pipe piece by piece, whatever its kind.

mod bytes;
mod chunks;
mod compressed;
mod encoding;
mod joins;
mod mp4;
mod opus;
mod packets;
mod pcm;
mod trim;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use bytes::Bytes;
use compressed::Compressed;
use pcm::Pcm;

use super::pipe;
use crate::signal::Layout;
use crate::{Error, lock};

const KINDS: &str = "WAV, AIFF, CAF, FLAC, MP3, AAC, M4A, Ogg, Opus or WebM";
const MOST_CHANNELS: usize = 256;
const HIGHEST_RATE: u32 = 1_536_000;

static PIPES: Mutex<Vec<OpenPipe>> = Mutex::new(Vec::new());

struct OpenPipe {
    path: PathBuf,
    layout: Layout,
    cursor: Weak<Mutex<Cursor>>,
}

/// One kind of file.
trait Decoder: Send {
    fn layout(&self) -> Layout;
    /// The length, if it is known before the end.
    fn frames(&self) -> Option<u64>;
    /// Fills the empty `samples` with the next few frames; with none at the end.
    fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<()>;
}

/// An open sound file or pipe: WAV, Wave64, AIFF, CAF, FLAC, MP3, AAC, M4A, Ogg, Opus or WebM.
/// Its contents decide which, not its name.
pub struct SoundReader {
    path: PathBuf,
    layout: Layout,
    frames: Option<u64>,
    cursor: Arc<Mutex<Cursor>>,
}

/// How far a sound has been read.
struct Cursor {
    decoder: Box<dyn Decoder>,
    decoded: Vec<f32>,
    taken: usize,
    is_over: bool,
}

impl SoundReader {
    /// Opens a file and reads its header. `-` is standard input.
    ///
    /// A [pipe](crate::is_pipe) gives its sound only once, so all the readers that are open on one
    /// share their place in it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_pipe = pipe::is_pipe(path);
        if is_pipe && let Some(reader) = Self::join(path) {
            return Ok(reader);
        }
        let decoder = contained(|| open_decoder(path)).map_err(|cause| Error::read(path, cause))?;
        let (layout, frames) = (decoder.layout(), decoder.frames());
        let cursor = Arc::new(Mutex::new(Cursor {
            decoder,
            decoded: Vec::new(),
            taken: 0,
            is_over: false,
        }));
        if is_pipe {
            lock(&PIPES).push(OpenPipe {
                path: path.into(),
                layout,
                cursor: Arc::downgrade(&cursor),
            });
        }
        Ok(Self {
            path: path.into(),
            layout,
            frames,
            cursor,
        })
    }

    /// Another reader of a pipe that is open.
    fn join(path: &Path) -> Option<Self> {
        let mut pipes = lock(&PIPES);
        pipes.retain(|open| open.cursor.strong_count() > 0);
        let OpenPipe { layout, cursor, .. } = pipes.iter().find(|open| open.path == path)?;
        Some(Self {
            path: path.into(),
            layout: *layout,
            frames: None,
            cursor: cursor.upgrade()?,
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

    /// Its length in frames, if that is known. It is no limit: [`read`](Self::read) gives all there is.
    pub fn frames(&self) -> Option<u64> {
        self.frames
    }

    /// Its length in seconds, if that is known.
    pub fn seconds(&self) -> Option<f64> {
        Some(self.frames()? as f64 / f64::from(self.rate()))
    }

    /// Fills `samples` with whole frames, and with silence past the end of the file.
    ///
    /// Returns how many frames came from the file.
    pub fn read(&mut self, samples: &mut [f32]) -> Result<usize, Error> {
        let filled = contained(|| lock(&self.cursor).fill(samples))
            .map_err(|cause| Error::read(&self.path, cause))?;
        samples[filled..].fill(0.0);
        Ok(filled / self.channels())
    }

    /// A test of whether the sound has been read to its end, for when the reader is given away.
    pub fn watch_end(&self) -> impl Fn() -> bool + Send + use<> {
        let cursor = self.cursor.clone();
        move || cursor.try_lock().is_ok_and(|cursor| cursor.is_over)
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

impl Cursor {
    /// Returns how many samples there were.
    fn fill(&mut self, samples: &mut [f32]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < samples.len() && !self.is_over {
            if self.taken == self.decoded.len() {
                self.taken = 0;
                self.decoded.clear();
                self.decoder.decode(&mut self.decoded)?;
                self.is_over = self.decoded.is_empty();
            }
            let count = (samples.len() - filled).min(self.decoded.len() - self.taken);
            samples[filled..][..count].copy_from_slice(&self.decoded[self.taken..][..count]);
            filled += count;
            self.taken += count;
        }
        Ok(filled)
    }
}

/// Some damage makes a decoder panic, which must not end a performance.
fn contained<T>(decode: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(io::Error::other("it is damaged")))
}

fn open_decoder(path: &Path) -> io::Result<Box<dyn Decoder>> {
    let file = pipe::open_input(path)?;
    let mut bytes = Bytes::new(file.try_clone()?);
    if bytes.peek(0, 1)?.is_empty() {
        return Err(io::Error::other("it is empty"));
    }
    let decoder: Box<dyn Decoder> = match chunks::read_header(&mut bytes)? {
        Some(header) => Box::new(Pcm::new(bytes, header)?),
        None => Box::new(Compressed::open(bytes, file)?),
    };
    check_layout(decoder.layout()).map(|()| decoder)
}

fn check_layout(Layout { rate, channels }: Layout) -> io::Result<()> {
    let refusal = if !(1..=MOST_CHANNELS).contains(&channels) {
        format!("it has {channels} channels; 1 to {MOST_CHANNELS} can be read")
    } else if !(1..=HIGHEST_RATE).contains(&rate) {
        format!("its rate is {rate} Hz; 1 to {HIGHEST_RATE} can be read")
    } else {
        return Ok(());
    };
    Err(io::Error::other(refusal))
}
