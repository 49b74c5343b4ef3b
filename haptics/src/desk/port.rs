//! How the threads of drivers share the desk.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use cymatic_lattice::{Event, Id};

use super::Desk;
use super::seat::Link;
use crate::force::{Lanes, Limits};
use crate::{Hardware, Travel, lock};

/// The desk behind a lock, with the clock that it lacks.
#[derive(Clone)]
pub(crate) struct SharedDesk(Arc<Shared>);

struct Shared {
    desk: Mutex<Desk>,
    has_work: Condvar,
    lanes: Arc<Lanes>,
    start: Instant,
}

impl SharedDesk {
    pub(crate) fn new(desk: Desk) -> Self {
        Self(Arc::new(Shared {
            lanes: desk.lanes.clone(),
            desk: Mutex::new(desk),
            has_work: Condvar::new(),
            start: Instant::now(),
        }))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Desk> {
        lock(&self.0.desk)
    }

    pub(crate) fn lanes(&self) -> &Arc<Lanes> {
        &self.0.lanes
    }

    /// Changes the desk at the present time, and wakes [`tick`](Self::tick) if that leaves work.
    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut Desk, f64) -> T) -> T {
        let mut desk = self.lock();
        let was_busy = desk.is_busy();
        let result = change(&mut desk, self.0.start.elapsed().as_secs_f64());
        if !was_busy && desk.is_busy() {
            self.0.has_work.notify_one();
        }
        result
    }

    /// Moves smoothing and speeds on, then waits: 1 ms while they move, and longer while they rest.
    pub(crate) fn tick(&self) {
        let mut desk = self.lock();
        let is_busy = desk.tick(self.0.start.elapsed().as_secs_f64());
        let wait = Duration::from_millis(if is_busy { 1 } else { 100 });
        drop(self.0.has_work.wait_timeout(desk, wait));
    }

    /// Adds a device. One that is not usable is only listed, with its problem.
    pub(crate) fn plug(
        &self,
        hardware: Hardware,
        is_usable: bool,
        problem: Option<String>,
    ) -> Port {
        Port {
            link: self.lock().plug(hardware, is_usable, problem),
            desk: self.clone(),
        }
    }
}

/// One device's way to the desk.
#[derive(Clone)]
pub(crate) struct Port {
    desk: SharedDesk,
    pub(super) link: Arc<Link>,
}

impl Port {
    pub(crate) fn is_open(&self) -> bool {
        !self.link.is_closed.load(SeqCst)
    }

    /// Unplugs the device.
    pub(crate) fn close(&self) {
        if !self.link.is_closed.swap(true, SeqCst) {
            self.desk.change(|desk, _| desk.unplug(&self.link));
        }
    }

    pub(crate) fn read(&self, control: &str, travel: Travel, reading: f64) {
        (self.desk).change(|desk, now| desk.read(&self.link, control, travel, reading, now));
    }

    pub(crate) fn midi(&self, message: &[u8]) {
        (self.desk).change(|desk, now| desk.midi(&self.link, message, now));
    }

    pub(crate) fn send(&self, event: Event) {
        (self.desk.lock().send)(event);
    }

    /// Whether the instrument has this parameter or part.
    pub(crate) fn knows(&self, name: &str) -> bool {
        self.desk.lock().known.contains(&Id::of(name))
    }

    pub(crate) fn drop_malformed(&self) {
        if let Some(seat) = self.desk.lock().seat(&self.link) {
            seat.dropped += 1;
        }
    }

    /// Says what is wrong with the device's force, or that nothing is.
    pub(crate) fn complain(&self, problem: Option<String>) {
        let mut desk = self.desk.lock();
        let Some(seat) = desk.seat(&self.link).filter(|seat| seat.problem != problem) else {
            return;
        };
        seat.problem.clone_from(&problem);
        if let Some(problem) = problem {
            let notice = format!("{} has {problem}", seat.hardware.name);
            desk.notice(notice);
        }
    }

    /// The role whose mic the device feels, while it is plugged in.
    pub(crate) fn feeling(&self) -> Option<(Id, Limits)> {
        lock(&self.link.feeling).filter(|_| self.is_open())
    }

    pub(crate) fn lanes(&self) -> &Lanes {
        self.desk.lanes()
    }
}
