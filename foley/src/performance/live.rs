//! Live play. Physics allocates, so it runs on a thread of its own, a few ticks ahead of the sound.
//!
//! Each tick's cues cross to the audio thread in a ring, and are sounded exactly one tick apart.
//! They come back through another, to be freed.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use cymatic_audio::{Format, Renderer};
use rtrb::{Consumer, Producer, RingBuffer};

use super::{Command, Performance, View};
use crate::clock::TICKS_A_SECOND;
use crate::sound::{Output, TickCues};

/// Ticks by which physics leads the sound. The lead grows whenever it proves too short, and
/// shrinks by a tick each second.
const LEAD: std::ops::RangeInclusive<usize> = 4..=120;
/// A device asks for its first blocks in a rush.
const FIRST_LEAD: usize = 12;
/// The most frames that a renderer is asked for.
const BLOCK: usize = 1024;
const VIEW_PERIOD: Duration = Duration::from_millis(4);

struct Shared {
    view: Mutex<View>,
    /// Ticks for which the sound had no cues.
    missed: AtomicUsize,
    /// Commands that have been sent, and how many of them the view shows the edits of.
    sent: AtomicUsize,
    shown: AtomicUsize,
}

/// Locks what stays usable after a panic elsewhere.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The part of a stage that other threads can hold.
#[derive(Clone)]
pub(crate) struct Remote {
    /// `None` stops the physics.
    commands: Sender<Option<Command>>,
    shared: Arc<Shared>,
}

impl Remote {
    pub(crate) fn send(&self, command: Command) {
        self.shared.sent.fetch_add(1, SeqCst);
        let _ = self.commands.send(Some(command));
    }

    pub(crate) fn view(&self) -> View {
        lock(&self.shared.view).clone()
    }
}

/// The handle to a performance that is playing. Dropping it stops the physics.
pub struct Stage {
    remote: Remote,
    notices: Receiver<String>,
    thread: Option<JoinHandle<()>>,
}

/// A stage's sound, for the audio thread. It never allocates, frees, locks or waits, and the
/// stage moves only as fast as this is rendered.
pub struct Speaker {
    output: Output,
    frames: Consumer<TickCues>,
    spent: Producer<TickCues>,
    felt: Vec<f32>,
    shared: Arc<Shared>,
}

struct Physics {
    performance: Performance,
    frames: Producer<TickCues>,
    spent: Consumer<TickCues>,
    shared: Arc<Shared>,
    lead: usize,
    ticks: u64,
}

impl Performance {
    /// Starts playing live, with the channels that the scene has now.
    pub fn live(self) -> (Stage, Speaker) {
        self.live_with(0)
    }

    /// The same, with at least this many channels.
    pub(crate) fn live_with(self, channels: usize) -> (Stage, Speaker) {
        let (to_sound, frames) = RingBuffer::new(*LEAD.end());
        let (spent, from_sound) = RingBuffer::new(LEAD.end() + 2);
        let shared = Arc::new(Shared {
            view: Mutex::new(self.view()),
            missed: AtomicUsize::new(0),
            sent: AtomicUsize::new(0),
            shown: AtomicUsize::new(0),
        });
        let output = Output::new(self.scene().channels().max(channels), 0);
        let speaker = Speaker {
            output,
            frames,
            spent,
            felt: Vec::with_capacity(BLOCK),
            shared: shared.clone(),
        };
        let physics = Physics {
            performance: self,
            frames: to_sound,
            spent: from_sound,
            shared: shared.clone(),
            lead: FIRST_LEAD,
            ticks: 0,
        };
        let ((commands, inbox), (outbox, notices)) = (mpsc::channel(), mpsc::channel());
        let thread = Some(std::thread::spawn(move || physics.run(&inbox, &outbox)));
        (
            Stage {
                remote: Remote { commands, shared },
                notices,
                thread,
            },
            speaker,
        )
    }
}

impl Stage {
    /// Asks for something to be done at the next tick.
    pub fn send(&self, command: Command) {
        self.remote.send(command);
    }

    pub(crate) fn remote(&self) -> Remote {
        self.remote.clone()
    }

    /// What it looks like now.
    pub fn view(&self) -> View {
        self.remote.view()
    }

    /// Like [`view`](Self::view), once every edit that was sent has reached the scene. Edits land
    /// only while the sound runs, so it waits for at most `patience`.
    pub fn settled_view(&self, patience: Duration) -> View {
        let (shared, start) = (&self.remote.shared, Instant::now());
        let sent = shared.sent.load(SeqCst);
        while shared.shown.load(SeqCst) < sent && start.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(1));
        }
        self.view()
    }

    /// What the user should be told, since the last call.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        self.notices.try_iter()
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        let _ = self.remote.commands.send(None);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Physics {
    fn run(mut self, commands: &Receiver<Option<Command>>, notices: &Sender<String>) {
        let (mut shown, mut taken) = (Instant::now(), 0);
        loop {
            let has_moved = self.advance();
            let pause = Duration::from_millis(if has_moved { 0 } else { 1 });
            for command in commands
                .recv_timeout(pause)
                .into_iter()
                .chain(commands.try_iter())
            {
                let Some(command) = command else { return };
                taken += 1;
                let fault = self.performance.command(command).err();
                self.performance.report(Vec::from_iter(fault));
            }
            for notice in self.performance.notices.drain(..) {
                let _ = notices.send(notice);
            }
            if shown.elapsed() >= VIEW_PERIOD {
                *lock(&self.shared.view) = self.performance.view();
                shown = Instant::now();
                if self.performance.edits_due == 0 {
                    self.shared.shown.store(taken, SeqCst);
                }
            }
        }
    }

    /// Runs a tick if one is wanted.
    fn advance(&mut self) -> bool {
        let performance = &mut self.performance;
        // A longer lead is no cure for waiting on the network.
        let missed = self.shared.missed.swap(0, Relaxed);
        if !performance.is_waiting {
            self.lead = (self.lead + missed).min(*LEAD.end());
        }
        let is_skipping = match &performance.peers {
            Some(peers) => peers.is_behind(),
            None => performance
                .playback
                .as_ref()
                .is_some_and(|playback| playback.is_early()),
        };
        if is_skipping {
            return performance.step(false);
        }
        let queued = LEAD.end() - self.frames.slots();
        if queued >= self.lead || !performance.step(true) {
            return false;
        }
        // Every spent frame is taken, so that the audio thread always has room to return one.
        let spare = std::iter::from_fn(|| self.spent.pop().ok()).last();
        let _ = self
            .frames
            .push(performance.hand_over(spare.unwrap_or_else(TickCues::new)));
        self.ticks += 1;
        if self.ticks.is_multiple_of(TICKS_A_SECOND) {
            self.lead = (self.lead - 1).max(*LEAD.start());
        }
        true
    }
}

impl Speaker {
    /// What the performer's hand felt in the last block, from -1 to 1: the sideways drag of the
    /// object that it holds, with that object's own vibration on top.
    pub fn felt(&self) -> &[f32] {
        &self.felt
    }

    /// Whether the physics has the next tick ready. If not, rendering goes on without it.
    pub fn is_ready(&self) -> bool {
        !self.frames.is_empty()
    }
}

impl Renderer for Speaker {
    fn format(&self) -> Format {
        self.output.format()
    }

    fn render(&mut self, _: &[f32], output: &mut [f32]) {
        self.felt
            .resize((output.len() / self.format().outputs).min(BLOCK), 0.0);
        self.output
            .fill(output, &mut self.felt, |output| match self.frames.pop() {
                Ok(mut frame) => {
                    output.tick(Some(&mut frame));
                    let _ = self.spent.push(frame);
                }
                Err(_) => {
                    self.shared.missed.fetch_add(1, Relaxed);
                    output.tick(None);
                }
            });
    }

    fn lighten(&mut self) {
        self.output.lighten();
    }
}
