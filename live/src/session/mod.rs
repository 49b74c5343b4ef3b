//! What sounds, apart from where it is heard.

mod editing;
mod hosting;
mod job;
mod output;
mod sender;
mod timed;
mod updater;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, mpsc};

use cymatic_lattice::{Event, Instrument, Monitor, Report, Score};
#[cfg(feature = "devices")]
pub(crate) use hosting::Host;
pub use output::Output;
pub use sender::Sender;

use self::hosting::Outlet;
use self::job::Job;
use self::updater::Updater;
use crate::history::History;
use crate::thread::Thread;
use crate::watcher::Watcher;
use crate::{Document, Error, Notice, lock};

/// How a [`Session`] builds its engines.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SessionOptions {
    /// Whether notes may come, even for an instrument with no keyboard section.
    pub notes: bool,
    /// For noise.
    pub seed: u64,
    /// Threads that render; 0 chooses by each instrument's load. An [`Output`] that is called in
    /// real time needs 1, since with more it waits for them.
    pub threads: usize,
    /// One output for each mic, in metres or m/s.
    pub raw: bool,
    /// The channels of what is fed in, if there may be more than two.
    pub source_channels: Option<usize>,
    /// The fewest output channels.
    pub outputs: usize,
}

/// An open instrument: its document, its undo, and an engine that follows every edit.
///
/// It opens no device, and takes edits whether or not anything is calling for its sound. Dropping
/// it joins its threads.
///
/// ```
/// use cymatic_lattice::{Edit, Score};
/// use cymatic_live::{Document, Session, SessionOptions};
///
/// let mut session = Session::new(Document::find("string")?, SessionOptions::default())?;
/// let mut output = session.output(44_100, 0, 2)?;
/// session.edit(Edit::Set { address: "string.pitch".into(), value: 330.0 })?;
/// session.wait()?;
/// session.play(Score::opening());
///
/// // On the audio thread:
/// let mut block = [0.0; 2 * 1024];
/// output.process(&[], &mut block);
/// assert!(block.iter().any(|&sample| sample != 0.0));
/// # Ok::<(), cymatic_live::Error>(())
/// ```
pub struct Session {
    document: Document,
    history: History<Instrument>,
    /// Where the engine's sound files are looked for, or none while another instrument is heard.
    sound_folder: Option<PathBuf>,
    shared: Arc<Shared>,
    updater: Thread<Job>,
    _watcher: Thread<()>,
}

/// What a session shares with its threads.
struct Shared {
    sender: Sender,
    monitor: Mutex<Monitor>,
    report: Mutex<Arc<Report>>,
    longest_sound: Mutex<f64>,
    /// Lock it before the monitor.
    watcher: Mutex<Watcher>,
    outlet: Mutex<Outlet>,
    jobs_waiting: AtomicUsize,
}

impl Session {
    /// Builds a document's instrument, at rest and at time 0.
    pub fn new(document: Document, options: SessionOptions) -> Result<Self, Error> {
        let (updater, shared) = Updater::new(&document.instrument, document.folder(), &options)?;
        let watched = shared.clone();
        Ok(Self {
            sound_folder: Some(document.folder().into()),
            document,
            history: History::default(),
            shared,
            updater: Thread::spawn("session updater", move |jobs| updater.run(jobs)),
            _watcher: Thread::spawn("session watcher", move |stop| {
                Watcher::run(stop, || {
                    let mut watcher = lock(&watched.watcher);
                    watcher.look(&mut *lock(&watched.monitor));
                    watcher.save();
                    watcher.is_idle(&mut lock(&watched.monitor))
                })
            }),
        })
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

    /// Whether an edit has yet to reach the engine.
    pub fn is_building(&self) -> bool {
        self.shared.jobs_waiting.load(Ordering::Acquire) > 0
    }

    /// Waits until every edit has reached the engine, whether or not blocks are running. Fails if
    /// the instrument that should be sounding cannot be built.
    pub fn wait(&mut self) -> Result<(), Error> {
        self.build_now(Job::default())
    }

    /// Goes back to time 0, and waits until it has. From the next block the samples are those of a
    /// new session of the document as it is now: nothing that was played or sent is left.
    pub fn reset(&mut self) -> Result<(), Error> {
        self.shared.sender.forget();
        self.renew_engine(Some(Score::default()))
    }

    /// Facts about the instrument that sounds now.
    pub fn report(&self) -> Arc<Report> {
        lock(&self.shared.report).clone()
    }

    /// The seconds of the longest sound file that it names; 0 with none.
    pub fn longest_sound(&self) -> f64 {
        *lock(&self.shared.longest_sound)
    }

    /// The engine's voices, parameters and motion. Hold it briefly.
    pub fn monitor(&self) -> MutexGuard<'_, Monitor> {
        lock(&self.shared.monitor)
    }

    /// Starts writing every note, trigger and knob movement to a text score.
    ///
    /// One that is begun before the first block replays to the same samples.
    pub fn record_performance(&self, path: &Path) -> Result<(), Error> {
        lock(&self.shared.watcher).record(path, &mut *self.monitor())
    }

    /// Closes that score.
    pub fn finish_performance(&self) -> Result<(), Error> {
        lock(&self.shared.watcher).finish(&mut *self.monitor())
    }

    /// What the user should be told since the last call.
    pub fn notices(&self) -> Vec<Notice> {
        lock(&self.shared.watcher).take_notices()
    }

    /// Has the sound follow a description until the next edit, whatever the document says.
    pub fn update_sound(&self, instrument: Instrument) {
        self.build(Job::update(instrument));
    }

    /// The same for another instrument, which starts at rest and plays a score.
    pub(crate) fn replace_sound(&self, instrument: Instrument, folder: &Path, then: Score) {
        self.shared.sender.forget();
        self.build(Job::replace(instrument, folder, then));
    }

    /// Follows a change of input. See [`SessionOptions::source_channels`].
    pub(crate) fn set_source_channels(&self, channels: Option<usize>) {
        self.build(Job {
            source_channels: Some(channels),
            ..Job::default()
        });
    }

    /// Builds the document's instrument anew. With an `opening`, no score that was sent is played.
    fn renew_engine(&mut self, opening: Option<Score>) -> Result<(), Error> {
        let folder = self.document.folder();
        let job = Job {
            is_reset: true,
            opening,
            ..Job::replace(self.instrument().clone(), folder, Score::default())
        };
        self.sound_folder = Some(folder.into());
        self.build_now(job)
    }

    fn build(&self, job: Job) {
        self.shared.jobs_waiting.fetch_add(1, Ordering::AcqRel);
        self.updater.send(job);
    }

    fn build_now(&mut self, mut job: Job) -> Result<(), Error> {
        let (failure, answer) = mpsc::channel();
        job.failure = Some(failure);
        self.build(job);
        answer.iter().last().map_or(Ok(()), Err)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.finish_performance();
    }
}
