//! How the threads of drivers share the router.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use cymatic_lattice::Id;

use super::Router;
use super::plugged::Presence;
use crate::force::{Hand, Lanes, Limits};
use crate::{Hardware, Travel, lock};

/// The router behind a lock, with the clock that it lacks.
#[derive(Clone)]
pub(crate) struct SharedRouter(Arc<Shared>);

struct Shared {
    router: Mutex<Router>,
    has_work: Condvar,
    lanes: Arc<Lanes>,
    start: Instant,
}

impl SharedRouter {
    pub(crate) fn new(router: Router) -> Self {
        Self(Arc::new(Shared {
            lanes: router.lanes.clone(),
            router: Mutex::new(router),
            has_work: Condvar::new(),
            start: Instant::now(),
        }))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Router> {
        lock(&self.0.router)
    }

    pub(crate) fn lanes(&self) -> &Arc<Lanes> {
        &self.0.lanes
    }

    /// Changes the router at the present time, and wakes [`tick`](Self::tick) if that leaves work.
    pub(crate) fn change<T>(&self, change: impl FnOnce(&mut Router, f64) -> T) -> T {
        let mut router = self.lock();
        let was_busy = router.is_busy();
        let result = change(&mut router, self.0.start.elapsed().as_secs_f64());
        if !was_busy && router.is_busy() {
            self.0.has_work.notify_one();
        }
        result
    }

    /// Moves smoothing and speeds on, then waits: 1 ms while they move, and longer while they rest.
    pub(crate) fn tick(&self) {
        let mut router = self.lock();
        let is_busy = router.tick(self.0.start.elapsed().as_secs_f64());
        let wait = Duration::from_millis(if is_busy { 1 } else { 100 });
        drop(self.0.has_work.wait_timeout(router, wait));
    }

    /// Adds a device. One that is not usable is only listed, with its problem.
    pub(crate) fn plug(
        &self,
        hardware: Hardware,
        is_usable: bool,
        problem: Option<String>,
    ) -> Inlet {
        Inlet {
            presence: self.lock().plug(hardware, is_usable, problem),
            router: self.clone(),
        }
    }
}

/// One device's way to the router.
#[derive(Clone)]
pub(crate) struct Inlet {
    router: SharedRouter,
    pub(super) presence: Arc<Presence>,
}

impl Inlet {
    pub(crate) fn is_open(&self) -> bool {
        !self.presence.is_closed.load(SeqCst)
    }

    /// Unplugs the device.
    pub(crate) fn close(&self) {
        if !self.presence.is_closed.swap(true, SeqCst) {
            self.router
                .change(|router, _| router.unplug(&self.presence));
        }
    }

    pub(crate) fn read(&self, control: &str, travel: Travel, reading: f64) {
        (self.router)
            .change(|router, now| router.read(&self.presence, control, travel, reading, now));
    }

    pub(crate) fn midi(&self, message: &[u8]) {
        (self.router).change(|router, now| router.midi(&self.presence, message, now));
    }

    /// None if the message makes no sense.
    pub(crate) fn osc(&self, address: &str, numbers: &[f64]) -> Option<()> {
        (self.router).change(|router, now| router.osc(&self.presence, address, numbers, now))
    }

    pub(crate) fn drop_malformed(&self) {
        if let Some(device) = self.router.lock().device(&self.presence) {
            device.dropped += 1;
        }
    }

    /// Says what is wrong with the device's force, or that nothing is.
    pub(crate) fn complain(&self, problem: Option<String>) {
        let mut router = self.router.lock();
        let Some(device) = router
            .device(&self.presence)
            .filter(|device| device.problem != problem)
        else {
            return;
        };
        device.problem.clone_from(&problem);
        if let Some(problem) = problem {
            let notice = format!("{} has {problem}", device.hardware.name);
            router.notice(notice);
        }
    }

    /// The role whose mic the device feels, while it is plugged in.
    pub(crate) fn feeling(&self) -> Option<(Id, Limits)> {
        lock(&self.presence.feeling).filter(|_| self.is_open())
    }

    pub(crate) fn hand(&self) -> Hand {
        *lock(&self.presence.hand)
    }

    pub(crate) fn lanes(&self) -> &Lanes {
        self.router.lanes()
    }
}
