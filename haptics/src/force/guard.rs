//! Keeps force safe: capped, never sudden, ramped in, and gone whenever anything goes wrong.

use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use super::{Force, Limits};

/// Seconds from no force to all of it.
pub(super) const RAMP_IN: f32 = 0.3;
const RAMP_OUT: f32 = 0.02;

/// Anything weaker is silence, and is sent as exactly zero.
const SILENCE: f32 = 1e-3;

/// A late update may step no further than this many of the usual periods allow.
const LONGEST_STEP: f32 = 3.0;

#[derive(Default)]
pub(super) struct Guard {
    ramp: f32,
    last: Force,
}

impl Guard {
    /// What may be sent, `seconds` after the last time, where `period` is usual.
    pub(super) fn pass(
        &mut self,
        wanted: Force,
        is_flowing: bool,
        limits: Limits,
        seconds: f32,
        period: f32,
    ) -> Force {
        let change = match is_flowing {
            true => seconds.min(0.05) / RAMP_IN,
            false => -seconds / RAMP_OUT,
        };
        self.ramp = (self.ramp + change).clamp(0.0, 1.0);
        let step = limits.slew * seconds.min(LONGEST_STEP * period);
        let limit = |wanted: f32, last: f32, cap: f32| {
            let wanted = self.ramp * wanted.clamp(-cap, cap);
            let wanted = if wanted.abs() >= SILENCE { wanted } else { 0.0 };
            wanted.clamp(last - step, last + step).clamp(-cap, cap)
        };
        let push = limit(wanted.push, self.last.push, limits.cap);
        let room = limits.cap - push.abs();
        let vibration = limit(wanted.vibration, self.last.vibration, room);
        self.last = Force { push, vibration };
        self.last
    }
}

static HALTED: AtomicBool = AtomicBool::new(false);
static ENGAGED: AtomicUsize = AtomicUsize::new(0);

/// Whether any thread has panicked. There is no more force after that.
pub(super) fn is_halted() -> bool {
    HALTED.load(SeqCst)
}

/// Waits until no motor is in use, but not for long: one may be stuck, or be this thread's.
pub(crate) fn await_release() {
    let deadline = Instant::now() + Duration::from_secs(2);
    while ENGAGED.load(SeqCst) > 0 && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Stands for a motor in use.
pub(super) struct Engaged(());

impl Engaged {
    pub(super) fn new() -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                HALTED.store(true, SeqCst);
                await_release();
                report(panic);
            }));
        });
        ENGAGED.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Engaged {
    fn drop(&mut self) {
        ENGAGED.fetch_sub(1, SeqCst);
    }
}
