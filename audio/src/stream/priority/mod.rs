//! Real-time priority for the threads that make sound.
//!
//! A keeper thread asks the kernel for it, and failing that asks rtkit. The audio threads
//! themselves never wait for either.

mod rtkit;
mod threads;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use self::rtkit::Rtkit;
use self::threads::Thread;
pub(super) use self::threads::enlist_callback;
use super::{Meter, Notice, spawn};

/// Workers come and go with instruments.
const LOOK_INTERVAL: Duration = Duration::from_millis(500);
/// After an overload, priority is asked for again once the load has been this light for so long.
const LIGHT_LOAD: f32 = 0.7;
const CALM: Duration = Duration::from_secs(3);
/// rtkit takes only so many requests in 20 s, so one that has said yes before is asked again.
const RETRY_INTERVAL: Duration = Duration::from_secs(21);

/// Whether the process's limits and signals are ours to change.
static IS_PROCESS_OURS: AtomicBool = AtomicBool::new(false);

pub(super) fn claim_process() {
    IS_PROCESS_OURS.store(true, Relaxed);
}

/// Looks after priorities for as long as it lives.
pub(super) struct Keeper(Sender<()>);

impl Keeper {
    pub(super) fn start(meter: Meter, notices: Sender<Notice>) -> Self {
        let (keeper, calls) = mpsc::channel();
        let mut watch = Watch {
            meter,
            notices,
            rtkit: None,
            has_granted: false,
            refused: None,
            overloaded: None,
        };
        spawn("sound priority", move || {
            while calls.recv_timeout(LOOK_INTERVAL) != Err(RecvTimeoutError::Disconnected) {
                watch.look();
            }
        });
        Self(keeper)
    }

    /// For a device that has just opened.
    pub(super) fn look_now(&self) {
        let _ = self.0.send(());
    }
}

struct Watch {
    meter: Meter,
    notices: Sender<Notice>,
    rtkit: Option<Rtkit>,
    has_granted: bool,
    /// When rtkit last refused.
    refused: Option<Instant>,
    /// When the load was last heavy, while priority is given up.
    overloaded: Option<Instant>,
}

impl Watch {
    fn look(&mut self) {
        static HAS_TOLD: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];
        let is_ours = IS_PROCESS_OURS.load(Relaxed);
        // Workers are raised only where an overload can lower them again.
        let threads = threads::enlisted(is_ours);
        if is_ours {
            // PipeWire's library asks rtkit too, and sets a limit that would kill without warning.
            threads::guard_against_overload();
        }
        if threads::take_overload() {
            self.overloaded = Some(Instant::now());
            self.tell_once(&HAS_TOLD[0], Notice::PriorityDropped);
        }
        if let Some(since) = &mut self.overloaded {
            if self.meter.read().load > LIGHT_LOAD {
                *since = Instant::now();
            }
            if since.elapsed() < CALM {
                return;
            }
            self.overloaded = None;
        }
        for thread in threads.into_iter().filter(Thread::is_ordinary) {
            let is_due = |refused: Instant| self.has_granted && refused.elapsed() > RETRY_INTERVAL;
            if thread.raise() || !is_ours || !self.refused.is_none_or(is_due) {
                continue;
            }
            // A thread that has ended meanwhile is no refusal.
            if let Some(cause) = self
                .ask_rtkit(thread)
                .err()
                .filter(|_| thread.is_ordinary())
            {
                self.refused = Some(Instant::now());
                self.tell_once(&HAS_TOLD[1], Notice::NoPriority(cause));
            }
        }
    }

    fn ask_rtkit(&mut self, thread: Thread) -> Result<(), String> {
        let rtkit = *self.rtkit.insert(self.rtkit.map_or_else(Rtkit::reach, Ok)?);
        threads::limit_time(rtkit.most_microseconds)?;
        rtkit.raise(thread)?;
        self.has_granted = true;
        Ok(())
    }

    fn tell_once(&self, has_told: &AtomicBool, notice: Notice) {
        if !has_told.swap(true, Relaxed) {
            let _ = self.notices.send(notice);
        }
    }
}
