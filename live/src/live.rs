//! The handle on a sounding instrument.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, mpsc};

use cymatic_audio::{Stream, StreamOptions};
use cymatic_haptics::Controllers;
use cymatic_lattice::{Event, Id, Instrument, Monitor, Report, Score};

use crate::builder::{Builder, Job};
use crate::watcher::{Notice, Watcher};
use crate::{Error, lock};

/// How to play live.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The device, block size and input.
    pub stream: StreamOptions,
    /// Whether notes may come, even for an instrument with no keyboard section.
    pub notes: bool,
    /// For noise.
    pub seed: u64,
    /// Threads that render; 0 chooses by each instrument's load.
    pub threads: usize,
    /// What plays the instrument's mappings and feels its feedback.
    pub controllers: Option<Controllers>,
}

/// Sends events to whichever engine is sounding, from any thread but the audio thread.
#[derive(Clone)]
pub struct Sender(
    pub(crate) Arc<Mutex<cymatic_lattice::Sender>>,
    pub(crate) Arc<Mutex<HashMap<Id, f64>>>,
);

impl Sender {
    /// Acts on an event in the next block. Returns `false` if the queue is full.
    pub fn send(&self, event: Event) -> bool {
        if let Event::Set { parameter, value }
        | Event::Ramp {
            parameter, value, ..
        } = event
            && value.is_finite()
        {
            lock(&self.1).insert(parameter, value);
        }
        lock(&self.0).send(event)
    }

    /// Where each parameter has been sent since the last call. A score's movements are left out.
    #[doc(hidden)]
    pub fn take_moved(&self) -> HashMap<Id, f64> {
        std::mem::take(&mut lock(&self.1))
    }

    /// Plays a score from the next block, in place of any other. Returns `false` if the queue is full.
    pub fn play(&self, score: Score) -> bool {
        lock(&self.0).play(score)
    }
}

/// What the handle shares with its threads.
pub(crate) struct Shared {
    pub(crate) sender: Sender,
    pub(crate) monitor: Mutex<Monitor>,
    pub(crate) report: Mutex<Arc<Report>>,
    /// Lock it before the monitor.
    pub(crate) watcher: Mutex<Watcher>,
    pub(crate) jobs_waiting: AtomicUsize,
}

/// An instrument that sounds while it is played and edited. Dropping it stops the sound.
pub struct Live {
    shared: Arc<Shared>,
    stream: Arc<Stream>,
    jobs: mpsc::Sender<Job>,
    controllers: Option<Controllers>,
}

impl Live {
    /// Builds an instrument, whose sound files are in `folder`, and opens a device for it.
    ///
    /// It waits at time 0 until [`start`](Self::start), so that scores and recordings begin together.
    pub fn open(instrument: &Instrument, folder: &Path, settings: Settings) -> Result<Self, Error> {
        let (options, controllers) = (settings.stream.clone(), settings.controllers.clone());
        let (builder, player, shared) = Builder::new(instrument, folder, settings)?;
        let stream = Arc::new(Stream::open(player, options)?);
        let jobs = builder.spawn(Arc::downgrade(&stream));
        Watcher::spawn(Arc::downgrade(&shared));
        Ok(Self {
            shared,
            stream,
            jobs,
            controllers,
        })
    }

    /// Lets time run.
    pub fn start(&self) {
        self.stream.play();
    }

    /// See [`Sender::send`].
    pub fn send(&self, event: Event) -> bool {
        self.shared.sender.send(event)
    }

    /// See [`Sender::play`].
    pub fn play(&self, score: Score) -> bool {
        self.shared.sender.play(score)
    }

    /// A way to send events from other threads.
    pub fn sender(&self) -> Sender {
        self.shared.sender.clone()
    }

    /// Makes the sound follow an edited description, with its motion carried over.
    ///
    /// It returns at once; of several that wait, the last is built. One that cannot be built
    /// gives [`Notice::Refused`], and the old one plays on.
    pub fn update(&self, instrument: Instrument) {
        self.build(Job::update(instrument));
    }

    /// Changes to another instrument in the same way, and then plays a score on it.
    pub fn replace(&self, instrument: Instrument, folder: &Path, then: Score) {
        self.shared.sender.take_moved();
        self.build(Job::replace(instrument, folder, then));
    }

    /// Whether an update or a replacement has yet to take effect.
    pub fn is_building(&self) -> bool {
        self.shared.jobs_waiting.load(Ordering::Acquire) > 0
    }

    /// Facts about the instrument that sounds now.
    pub fn report(&self) -> Arc<Report> {
        lock(&self.shared.report).clone()
    }

    /// The engine's voices, parameters and motion. Hold it briefly.
    pub fn monitor(&self) -> MutexGuard<'_, Monitor> {
        lock(&self.shared.monitor)
    }

    /// For meters, the scope, muting and recording.
    pub fn stream(&self) -> &Stream {
        &self.stream
    }

    /// The controllers that it was opened with.
    pub fn controllers(&self) -> Option<&Controllers> {
        self.controllers.as_ref()
    }

    /// Moves to another device, block size or input. On failure the old ones go on.
    pub fn configure(&self, options: StreamOptions) -> Result<(), Error> {
        let input = options.input.clone();
        self.stream.configure(options)?;
        self.build(Job::input(input));
        Ok(())
    }

    /// Starts writing every note, trigger and knob movement to a text score.
    ///
    /// One that is begun before [`start`](Self::start) replays to the same samples.
    pub fn record_performance(&self, path: &Path) -> Result<(), Error> {
        lock(&self.shared.watcher).record(path, &mut self.monitor())
    }

    /// Closes that score.
    pub fn finish_performance(&self) -> Result<(), Error> {
        lock(&self.shared.watcher).finish(&mut self.monitor())
    }

    /// What the user should be told since the last call. Controllers keep notices of their own.
    pub fn notices(&self) -> Vec<Notice> {
        let from_stream = self.stream.notices().into_iter().map(Notice::Stream);
        from_stream
            .chain(lock(&self.shared.watcher).take_notices())
            .collect()
    }

    fn build(&self, job: Job) {
        self.shared.jobs_waiting.fetch_add(1, Ordering::AcqRel);
        // The builder outlives this handle.
        let _ = self.jobs.send(job);
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        // Other threads may hold the controllers until after the program has ended.
        self.controllers.iter().for_each(Controllers::rest);
        let _ = self.finish_performance();
    }
}
