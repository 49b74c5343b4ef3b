//! How other threads reach an engine that is on the audio thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rtrb::{Consumer, Producer, RingBuffer};

use super::report::Report;
use super::reviser::Reviser;
use super::version::Version;
use super::view::View;
use crate::{Error, Event, Id, Instrument, Score, Sound};

/// Events that can wait for the audio thread, and those that it can report before they are read.
const EVENTS: usize = 4096;
const PERFORMED: usize = 16_384;
/// Versions that can be on their way at once.
const PARCELS: usize = 16;

/// The three handles on an engine, which may go to different threads.
#[non_exhaustive]
pub struct Connection {
    /// Plays it.
    pub sender: Sender,
    /// Changes it while it sounds.
    pub editor: Editor,
    /// Watches it.
    pub monitor: Monitor,
}

/// The audio thread's end.
pub(super) struct Mailbox {
    pub(super) messages: Consumer<Message>,
    pub(super) versions: Consumer<Box<Version>>,
    /// What the audio thread has finished with, on its way back to be freed.
    pub(super) spent_versions: Producer<Box<Version>>,
    /// It has room for every score that can wait, so that none ever holds up an event.
    pub(super) spent_scores: Producer<Score>,
    pub(super) performed: Producer<(u64, Event)>,
    pub(super) gauges: Arc<Gauges>,
}

pub(super) enum Message {
    Event(Event),
    Score(Score),
}

#[derive(Default)]
pub(super) struct Gauges {
    pub(super) frame: AtomicU64,
    pub(super) voices: AtomicU64,
    pub(super) shed: AtomicU64,
    pub(super) limited: AtomicU64,
    pub(super) refused: AtomicU64,
    pub(super) skipped_notes: AtomicU64,
    /// A body's id, or 0.
    pub(super) held_back: AtomicU64,
    pub(super) silent: AtomicBool,
    pub(super) wants_pictures: AtomicBool,
}

/// What the handles share. The audio thread never touches these locks.
struct Shared {
    messages: Mutex<Producer<Message>>,
    spent: Mutex<(Consumer<Box<Version>>, Consumer<Score>)>,
    view: Mutex<View>,
    gauges: Arc<Gauges>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    fn free_spent(&self) {
        let mut spent = lock(&self.spent);
        while spent.0.pop().is_ok() || spent.1.pop().is_ok() {}
    }
}

pub(super) fn connect(
    reviser: Reviser,
    version: &mut Version,
    outputs: usize,
) -> (Mailbox, Connection) {
    let (messages_in, messages) = RingBuffer::new(EVENTS);
    let (versions_in, versions) = RingBuffer::new(PARCELS);
    let (spent_versions, old_versions) = RingBuffer::new(2 * PARCELS);
    let (spent_scores, old_scores) = RingBuffer::new(EVENTS + 2);
    let (performed, performed_out) = RingBuffer::new(PERFORMED);
    let gauges = Arc::new(Gauges::default());
    let shared = Arc::new(Shared {
        messages: messages_in.into(),
        spent: (old_versions, old_scores).into(),
        view: version.view().into(),
        gauges: gauges.clone(),
    });
    let connection = Connection {
        sender: Sender(shared.clone()),
        editor: Editor {
            reviser,
            versions: versions_in,
            outputs,
            shared: shared.clone(),
        },
        monitor: Monitor {
            performed: performed_out,
            shared,
        },
    };
    (
        Mailbox {
            messages,
            versions,
            spent_versions,
            spent_scores,
            performed,
            gauges,
        },
        connection,
    )
}

/// Sends events to an engine, from any thread but the audio thread.
#[derive(Clone)]
pub struct Sender(Arc<Shared>);

impl Sender {
    /// Acts on an event at the start of the next block. Returns false if too many are waiting.
    pub fn send(&self, event: Event) -> bool {
        lock(&self.0.messages).push(Message::Event(event)).is_ok()
    }

    /// Plays a score from the next block, in place of any other. Returns false if too much is waiting.
    pub fn play(&self, score: Score) -> bool {
        let mut messages = lock(&self.0.messages);
        self.0.free_spent();
        messages.push(Message::Score(score)).is_ok()
    }
}

/// Changes an engine's instrument while it sounds. Its calls block while they build.
pub struct Editor {
    reviser: Reviser,
    versions: Producer<Box<Version>>,
    outputs: usize,
    shared: Arc<Shared>,
}

impl Editor {
    /// Whether the engine has the instrument's rate and enough outputs for it.
    pub fn fits(&self, instrument: &Instrument) -> bool {
        instrument.rate == self.reviser.prepared.instrument.rate
            && self.reviser.options.outputs_for(instrument) <= self.outputs
    }

    /// Swaps in an edited instrument, whose surviving cells keep their motion. On an error, the
    /// old one plays on.
    pub fn update(&mut self, instrument: &Instrument) -> Result<Report, Error> {
        self.check_fit(instrument)?;
        let notes_sound = self.shared.gauges.voices.load(Relaxed) > 0;
        // The edit is heard first, and the slower trial of its levels follows.
        let (version, needs_finishing) = self.reviser.edit(instrument, notes_sound)?;
        let report = self.deliver(version);
        if !needs_finishing {
            return Ok(report);
        }
        let version = self.reviser.finish();
        Ok(self.deliver(version))
    }

    /// Swaps in another instrument, which starts at rest. Sounds that it does not name are freed.
    pub fn replace(&mut self, instrument: &Instrument) -> Result<Report, Error> {
        self.check_fit(instrument)?;
        let version = self.reviser.replace(instrument)?;
        Ok(self.deliver(version))
    }

    /// Supplies a sound file that an instrument is about to name.
    pub fn add_sound(&mut self, file: &str, sound: Arc<Sound>) {
        self.reviser.sounds.add(file, sound);
    }

    fn check_fit(&self, instrument: &Instrument) -> Result<(), Error> {
        self.shared.free_spent();
        let cause = if !self.fits(instrument) {
            "its rate or its channels differ from those of the engine that is running"
        } else if self.versions.slots() < 2 {
            "the sound has stopped, so edits cannot be heard"
        } else {
            return Ok(());
        };
        Err(Error::new(instrument, crate::Place::Top, cause))
    }

    fn deliver(&mut self, mut version: Box<Version>) -> Report {
        let report = version.report.clone();
        *lock(&self.shared.view) = version.view();
        // `check_fit` saw room, and nothing else adds to this queue.
        self.versions.push(version).ok();
        report
    }
}

/// How an engine is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Frames rendered.
    pub frame: u64,
    /// Voices sounding.
    pub voices: usize,
    /// Voices faded out by [`Event::Shed`], or to [keep time](crate::Engine::keep_time).
    pub shed: u64,
    /// Voices held below their pitch to keep time.
    pub limited: u64,
    /// Notes that were not played, as there is no time for their key even by itself.
    pub refused: u64,
    /// Notes that were out of the instrument's range.
    pub skipped_notes: u64,
    /// A body that a live change has pushed to its stability limit, where it has stopped.
    pub held_back: Option<Id>,
    /// See [`Engine::is_silent`](crate::Engine::is_silent).
    pub silent: bool,
}

/// Watches an engine. It also frees what the audio thread has finished with.
pub struct Monitor {
    performed: Consumer<(u64, Event)>,
    shared: Arc<Shared>,
}

impl Monitor {
    /// As of the last block.
    pub fn status(&mut self) -> Status {
        self.shared.free_spent();
        let gauges = &self.shared.gauges;
        Status {
            frame: gauges.frame.load(Relaxed),
            voices: gauges.voices.load(Relaxed) as usize,
            shed: gauges.shed.load(Relaxed),
            limited: gauges.limited.load(Relaxed),
            refused: gauges.refused.load(Relaxed),
            skipped_notes: gauges.skipped_notes.load(Relaxed),
            held_back: Some(gauges.held_back.load(Relaxed))
                .filter(|&id| id != 0)
                .map(Id),
            silent: gauges.silent.load(Relaxed),
        }
    }

    /// A live parameter's value, as macros, mappings and ramps have left it.
    pub fn value(&mut self, parameter: Id) -> Option<f64> {
        lock(&self.shared.view).value(parameter)
    }

    /// Fills `cells` with a body's latest displacements, in metres and in the order of their
    /// [indices](crate::Cells::index). On a keyboard they are the newest voice's. Returns false if
    /// there is no such body. The audio thread starts making pictures after the first call.
    pub fn displacement(&mut self, body: Id, cells: &mut Vec<f32>) -> bool {
        self.shared.gauges.wants_pictures.store(true, Relaxed);
        lock(&self.shared.view).displacement(body, cells).is_some()
    }

    /// The events acted on since the last call, each with its frame. Played back at those frames,
    /// they give the same samples.
    pub fn performed(&mut self) -> impl Iterator<Item = (u64, Event)> + use<'_> {
        std::iter::from_fn(|| self.performed.pop().ok())
    }
}
