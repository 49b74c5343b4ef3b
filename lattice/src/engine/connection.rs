//! How other threads reach an engine that is on the audio thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rtrb::{Consumer, Producer, RingBuffer};

use super::Report;
use super::builder::Builder;
use super::stage::Stage;
use super::view::View;
use crate::{Error, Event, Id, Instrument, Score, Sound};

/// Events that can wait for the audio thread, and those that it can report before they are read.
const EVENTS: usize = 4096;
const PERFORMED: usize = 16_384;
/// Stages and scores that can be on their way at once, there or back.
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
pub(super) struct Link {
    pub(super) messages: Consumer<Message>,
    pub(super) stages: Consumer<Box<Stage>>,
    /// What the audio thread has finished with, on its way back to be freed.
    pub(super) spent: Producer<Spent>,
    pub(super) performed: Producer<(u64, Event)>,
    pub(super) gauges: Arc<Gauges>,
}

pub(super) enum Message {
    Event(Event),
    Score(Score),
}

#[expect(dead_code, reason = "it is carried only to be dropped elsewhere")]
pub(super) enum Spent {
    Stage(Box<Stage>),
    Score(Score),
}

#[derive(Default)]
pub(super) struct Gauges {
    pub(super) frame: AtomicU64,
    pub(super) voices: AtomicU64,
    pub(super) shed: AtomicU64,
    pub(super) skipped_notes: AtomicU64,
    /// A body's id, or 0.
    pub(super) held_back: AtomicU64,
    pub(super) silent: AtomicBool,
    pub(super) wants_pictures: AtomicBool,
}

/// What the handles share. The audio thread never touches these locks.
struct Shared {
    messages: Mutex<Producer<Message>>,
    spent: Mutex<Consumer<Spent>>,
    view: Mutex<View>,
    gauges: Arc<Gauges>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    fn free_spent(&self) {
        let mut spent = lock(&self.spent);
        while spent.pop().is_ok() {}
    }
}

pub(super) fn connect(builder: Builder, stage: &mut Stage, outputs: usize) -> (Link, Connection) {
    let (messages_in, messages) = RingBuffer::new(EVENTS);
    let (stages_in, stages) = RingBuffer::new(PARCELS);
    let (spent, spent_out) = RingBuffer::new(2 * PARCELS);
    let (performed, performed_out) = RingBuffer::new(PERFORMED);
    let gauges = Arc::new(Gauges::default());
    let shared = Arc::new(Shared {
        messages: messages_in.into(),
        spent: spent_out.into(),
        view: View::of(stage).into(),
        gauges: gauges.clone(),
    });
    let connection = Connection {
        sender: Sender(shared.clone()),
        editor: Editor {
            builder,
            stages: stages_in,
            outputs,
            shared: shared.clone(),
        },
        monitor: Monitor {
            performed: performed_out,
            shared,
        },
    };
    (
        Link {
            messages,
            stages,
            spent,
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
        self.0.free_spent();
        lock(&self.0.messages).push(Message::Score(score)).is_ok()
    }
}

/// Changes an engine's instrument while it sounds. Its calls block while they build.
pub struct Editor {
    builder: Builder,
    stages: Producer<Box<Stage>>,
    outputs: usize,
    shared: Arc<Shared>,
}

impl Editor {
    /// Whether the engine has the instrument's rate and enough outputs for it.
    pub fn fits(&self, instrument: &Instrument) -> bool {
        instrument.rate == self.builder.blueprint.instrument.rate
            && self.builder.options.outputs_for(instrument) <= self.outputs
    }

    /// Swaps in an edited instrument, whose surviving cells keep their motion. On an error, the
    /// old one plays on.
    pub fn update(&mut self, instrument: &Instrument) -> Result<Report, Error> {
        self.check_fit(instrument)?;
        let notes_sound = self.shared.gauges.voices.load(Relaxed) > 0;
        // The edit is heard first, and the slower trial of its levels follows.
        let (stage, needs_finishing) = self.builder.edit(instrument, notes_sound)?;
        let report = self.deliver(stage);
        if !needs_finishing {
            return Ok(report);
        }
        let stage = self.builder.finish();
        Ok(self.deliver(stage))
    }

    /// Swaps in another instrument, which starts at rest. Sounds that it does not name are freed.
    pub fn replace(&mut self, instrument: &Instrument) -> Result<Report, Error> {
        self.check_fit(instrument)?;
        let stage = self.builder.replace(instrument)?;
        Ok(self.deliver(stage))
    }

    /// Supplies a sound file that an instrument is about to name.
    pub fn add_sound(&mut self, file: &str, sound: Arc<Sound>) {
        self.builder.sounds.add(file, sound);
    }

    fn check_fit(&self, instrument: &Instrument) -> Result<(), Error> {
        self.shared.free_spent();
        let cause = if !self.fits(instrument) {
            "its rate or its channels differ from those of the engine that is running"
        } else if self.stages.slots() < 2 {
            "the sound has stopped, so edits cannot be heard"
        } else {
            return Ok(());
        };
        Err(Error::new(instrument, crate::Place::Top, cause))
    }

    fn deliver(&mut self, mut stage: Box<Stage>) -> Report {
        let report = stage.report.clone();
        *lock(&self.shared.view) = View::of(&mut stage);
        // `check_fit` saw room, and nothing else adds to this queue.
        self.stages.push(stage).ok();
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
    /// Voices faded out by [`Event::Shed`].
    pub shed: u64,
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
