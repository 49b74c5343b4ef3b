//! Events on their way to whichever engine is sounding.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use cymatic_lattice::{Event, Id, Instrument, Macro, Score};

use crate::sounds::{file_forces, file_stop};
use crate::{Player, lock};

/// Sends events to whichever engine is sounding, from any thread but the audio thread.
#[derive(Clone)]
pub struct Sender(Arc<Mutex<Queue>>);

struct Queue {
    engine: cymatic_lattice::Sender,
    clock: Arc<AtomicU64>,
    unplayed: Unplayed,
    /// Where each parameter was last sent. A score's movements are not among them.
    moved: HashMap<Id, f64>,
    /// See [`file_forces`].
    files: Vec<(Id, f64)>,
}

/// What has been sent since the last block began, which another engine would have to be sent too.
#[derive(Default)]
struct Unplayed {
    frame: u64,
    events: Vec<Event>,
    score: Option<Score>,
}

impl Queue {
    fn unplayed(&mut self) -> &mut Unplayed {
        let frame = self.clock.load(Ordering::SeqCst);
        if std::mem::replace(&mut self.unplayed.frame, frame) != frame {
            self.unplayed.events.clear();
            self.unplayed.score = None;
        }
        &mut self.unplayed
    }

    fn send(&mut self, event: Event) -> bool {
        let is_sent = self.engine.send(event);
        self.unplayed().events.extend(is_sent.then_some(event));
        is_sent
    }

    fn play(&mut self, score: Score) -> bool {
        let is_sent = self.engine.play(score.clone());
        if is_sent {
            self.unplayed().score = Some(score);
        }
        is_sent
    }
}

impl Sender {
    pub(super) fn new(
        engine: cymatic_lattice::Sender,
        player: &Player,
        instrument: &Instrument,
    ) -> Self {
        Self(Arc::new(Mutex::new(Queue {
            engine,
            clock: player.clock.clone(),
            unplayed: Unplayed::default(),
            moved: HashMap::new(),
            files: file_forces(instrument),
        })))
    }

    /// Acts on an event in the next block. Returns `false` if the queue is full.
    ///
    /// [`Event::Silence`] also takes the force from any sound file that plays with no note.
    pub fn send(&self, event: Event) -> bool {
        let mut queue = self.queue();
        if event == Event::Silence {
            for (parameter, _) in queue.files.clone() {
                queue.send(file_stop(parameter));
            }
        }
        let is_sent = queue.send(event);
        if let Event::Set { parameter, value }
        | Event::Ramp {
            parameter, value, ..
        } = event
            && is_sent
            && value.is_finite()
        {
            queue.moved.insert(parameter, value);
        }
        is_sent
    }

    /// Plays a score from the next block, in place of any other. Returns `false` if the queue is full.
    pub fn play(&self, score: Score) -> bool {
        self.queue().play(score)
    }

    /// Hears of each instrument that has been built.
    pub(super) fn follow(&self, instrument: &Instrument) {
        self.queue().files = file_forces(instrument);
    }

    /// Frames that the present engine has begun to render.
    pub(super) fn frame(&self) -> u64 {
        self.queue().clock.load(Ordering::SeqCst)
    }

    /// Turns to another engine, which gets the moved macros and what the old one has yet to play.
    pub(super) fn change_engine(
        &self,
        engine: cymatic_lattice::Sender,
        player: &Player,
        instrument: &Instrument,
    ) {
        let mut queue = self.queue();
        let Unplayed { events, score, .. } = std::mem::take(queue.unplayed());
        (queue.engine, queue.clock) = (engine, player.clock.clone());
        for parameter in instrument.macros.iter().map(id_of) {
            if let Some(&value) = queue.moved.get(&parameter) {
                queue.engine.send(Event::Set { parameter, value });
            }
        }
        events.into_iter().for_each(|event| _ = queue.send(event));
        score.into_iter().for_each(|score| _ = queue.play(score));
    }

    /// Keeps all that was sent so far from any later engine.
    pub(super) fn forget(&self) {
        let mut queue = self.queue();
        queue.unplayed = Unplayed::default();
        queue.moved.clear();
    }

    /// Where a macro has been sent since the last call.
    pub(super) fn take_position(&self, part: &Macro) -> Option<f64> {
        self.queue().moved.remove(&id_of(part))
    }

    /// Puts a macro at its written position, wherever it has been played to.
    pub(super) fn place(&self, part: &Macro) {
        let (mut queue, parameter) = (self.queue(), id_of(part));
        queue.moved.remove(&parameter);
        let value = part.position.unwrap_or(part.value);
        queue.send(Event::Set { parameter, value });
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        lock(&self.0)
    }
}

fn id_of(part: &Macro) -> Id {
    Id::of(&format!("{}.value", part.name))
}
