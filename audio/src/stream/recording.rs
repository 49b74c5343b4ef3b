//! Records a stream from a thread of its own, such that the file is playable at every moment.

use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rtrb::{Consumer, Producer, RingBuffer};

use super::spawn;
use crate::file::{Coding, SoundWriter, open_output};
use crate::signal::{BLOCK, Layout, peak};
use crate::{Bits, Error, Summary, is_pipe};

/// How long the disk may stall.
const RING_SECONDS: usize = 20;
/// A kill loses about this much.
const WRITE_INTERVAL: Duration = Duration::from_millis(50);
/// A power cut loses about this much.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

/// A recording in progress. Dropping it finishes it.
///
/// A file that is already there stays until the recording is finished. Meanwhile the sound goes
/// to `NAME.partial.wav` or `NAME.partial.flac` beside it.
pub struct Recording {
    path: PathBuf,
    rate: u32,
    shared: Arc<Shared>,
    writer: Option<JoinHandle<Result<Summary, Error>>>,
}

#[derive(Default)]
struct Shared {
    stop: AtomicBool,
    frames: AtomicU64,
    /// Why the audio thread gave up.
    fault: OnceLock<&'static str>,
}

/// The audio thread's end of a [`Recording`].
pub(super) struct Tap {
    ring: Producer<f32>,
    layout: Layout,
    shared: Arc<Shared>,
}

impl Recording {
    pub(super) fn start(
        path: &Path,
        layout: Layout,
        bits: Option<Bits>,
        seconds: Option<f64>,
    ) -> Result<(Self, Tap), Error> {
        let take = Take::create(path, Coding::of(path, bits)?, layout)
            .map_err(|cause| Error::output(path, cause))?;
        let (producer, ring) =
            RingBuffer::new(RING_SECONDS * layout.rate as usize * layout.channels);
        let limit = seconds.map_or(u64::MAX, |seconds| layout.frames_in(seconds));
        let shared = Arc::<Shared>::default();
        let tap = Tap {
            ring: producer,
            layout,
            shared: shared.clone(),
        };
        let watched = shared.clone();
        let writer = Some(spawn("sound recorder", move || {
            take.run(ring, limit, &watched)
        }));
        Ok((
            Self {
                path: path.into(),
                rate: layout.rate,
                shared,
                writer,
            },
            tap,
        ))
    }

    /// The file that was asked for.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How much is on disk.
    pub fn seconds(&self) -> f64 {
        self.shared.frames.load(Relaxed) as f64 / f64::from(self.rate)
    }

    /// Whether it has reached its length or failed. [`finish`](Self::finish) says which.
    pub fn is_over(&self) -> bool {
        self.writer.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Stops and closes the file. After a failure, what was recorded until then is kept.
    pub fn finish(mut self) -> Result<Summary, Error> {
        self.stop()
            .unwrap_or_else(|| Err(Error::write(&self.path, "the recorder crashed")))
    }

    fn stop(&mut self) -> Option<Result<Summary, Error>> {
        self.shared.stop.store(true, Relaxed);
        self.writer.take()?.join().ok()
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Tap {
    pub(super) fn write(&mut self, samples: &[f32], layout: Layout) {
        if self.ring.is_abandoned() || self.shared.fault.get().is_some() {
            return;
        }
        let channels = self.layout.channels;
        let fault =
            match self
                .ring
                .write_chunk_uninit(samples.len() / layout.channels * channels)
            {
                _ if layout.rate != self.layout.rate => "the device's rate changed",
                Err(_) => "the disk is too slow",
                Ok(chunk) => {
                    let frames = samples.chunks_exact(layout.channels);
                    chunk.fill_from_iter(frames.flat_map(|frame| {
                        (0..channels).map(|i| frame.get(i).copied().unwrap_or(0.0))
                    }));
                    return;
                }
            };
        // Only this thread sets it, so this never waits.
        let _ = self.shared.fault.set(fault);
    }
}

/// The sound being written.
struct Take {
    writer: SoundWriter<File>,
    summary: Summary,
    destination: PathBuf,
    /// A pipe has none.
    draft: Option<Draft>,
}

/// Where a take is until it is finished.
struct Draft {
    path: PathBuf,
    /// Shares its position with the writer's.
    file: File,
}

impl Draft {
    fn create(destination: &Path, extension: &str) -> io::Result<Self> {
        match destination.metadata() {
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a plain file")),
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ => {}
        }
        let partial = |number| destination.with_extension(format!("partial{number}.{extension}"));
        let spares = std::iter::once(String::new())
            .chain((2..1000).map(|number| format!("-{number}")))
            .map(partial);
        let path = std::iter::once(destination.to_owned())
            .chain(spares)
            .find(|path| path.symlink_metadata().is_err());
        let path = path.ok_or(io::ErrorKind::AlreadyExists)?;
        let file = File::create_new(&path)?;
        Ok(Self { path, file })
    }

    /// Cuts off any frames that were half written.
    fn close(&mut self) -> io::Result<()> {
        let end = self.file.stream_position()?;
        self.file.set_len(end)?;
        self.file.sync_all()
    }
}

impl Take {
    fn create(path: &Path, coding: Coding, layout: Layout) -> io::Result<Self> {
        let (mut destination, mut draft) = (path.to_owned(), None);
        let writer = if is_pipe(path) {
            SoundWriter::new(open_output(path)?, coding, layout, None)?
        } else {
            destination = cymatic_files::whole_path(path).unwrap_or(destination);
            let Draft { path, file } =
                draft.insert(Draft::create(&destination, coding.extension())?);
            SoundWriter::new((file.try_clone()?, true), coding, layout, Some(0))
                .inspect_err(|_| drop(std::fs::remove_file(path)))?
        };
        Ok(Self {
            writer,
            summary: Summary::empty(layout, coding.bits()),
            destination,
            draft,
        })
    }

    fn run(mut self, ring: Consumer<f32>, limit: u64, shared: &Shared) -> Result<Summary, Error> {
        let written = (self.write_all(ring, limit, shared)).and_then(|()| self.writer.finish());
        let Some(mut draft) = self.draft else {
            let failed = |cause| Error::output(&self.destination, cause);
            return written.map(|()| self.summary).map_err(failed);
        };
        let closed = self.writer.update_header().and_then(|()| draft.close());
        let renamed = |()| std::fs::rename(&draft.path, &self.destination);
        written
            .and(closed)
            .and_then(renamed)
            .map(|()| self.summary)
            .map_err(|cause| {
                let (seconds, path) = (self.summary.seconds(), draft.path.display());
                Error::write(
                    &self.destination,
                    format!("{cause}; the first {seconds:.1} s are kept in {path}"),
                )
            })
    }

    fn write_all(
        &mut self,
        mut ring: Consumer<f32>,
        limit: u64,
        shared: &Shared,
    ) -> io::Result<()> {
        let channels = self.summary.channels;
        let mut buffer = vec![0.0; BLOCK * channels];
        let mut synced = Instant::now();
        loop {
            let (stopping, fault) = (
                shared.stop.load(Relaxed) || ring.is_abandoned(),
                shared.fault.get(),
            );
            let waiting = (ring.slots() / channels) as u64;
            let end = limit.min(self.summary.frames + waiting);
            while self.summary.frames < end {
                let frames = (end - self.summary.frames).min(BLOCK as u64) as usize;
                let (samples, _) = ring.pop_partial_slice(&mut buffer[..frames * channels]);
                self.writer.write(samples)?;
                self.summary.frames += frames as u64;
                self.summary.peak = self.summary.peak.max(peak(samples));
            }
            self.writer.update_header()?;
            shared.frames.store(end, Relaxed);
            match fault {
                Some(&fault) if end < limit => return Err(io::Error::other(fault)),
                _ if stopping || end == limit => return Ok(()),
                _ => std::thread::sleep(WRITE_INTERVAL),
            }
            if synced.elapsed() > SYNC_INTERVAL {
                synced = Instant::now();
                self.draft
                    .as_ref()
                    .map_or(Ok(()), |draft| draft.file.sync_data())?;
            }
        }
    }
}
