//! How much of its time rendering takes, and when that is too much.

use std::time::Duration;

use super::Meter;

/// The load is smoothed over this long.
const LOAD_SECONDS: f32 = 0.2;
/// Above this load the renderer is asked to lighten, at most once in the time below.
const OVERLOAD: f32 = 0.9;
const LIGHTEN_SECONDS: f32 = 0.05;

/// Follows the load of an audio thread.
#[derive(Default)]
pub struct Load {
    smoothed: f32,
    since_lightened: f32,
}

impl Load {
    /// Takes the share of a block's `seconds` that it took to render, and shows the load on a
    /// meter. Returns whether the renderer should [lighten](crate::Renderer::lighten).
    pub fn weigh(&mut self, share: f32, seconds: f32, meter: &Meter) -> bool {
        // One stalled block is no overload, so no block counts for much more than all its time.
        self.smoothed += (share.min(1.5) - self.smoothed) * (seconds / LOAD_SECONDS).min(0.5);
        meter.set_load(self.smoothed);
        self.since_lightened += seconds;
        let is_over =
            self.smoothed.min(share) > OVERLOAD && self.since_lightened >= LIGHTEN_SECONDS;
        if is_over {
            self.since_lightened = 0.0;
        }
        is_over
    }
}

/// Times this thread's own work. On Linux, it leaves out the time that other programs are given.
pub(super) struct Stopwatch(Duration);

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self(Self::now())
    }

    pub(super) fn seconds(&self) -> f32 {
        Self::now().saturating_sub(self.0).as_secs_f32()
    }

    #[cfg(target_os = "linux")]
    fn now() -> Duration {
        // SAFETY: zeros are a valid time, and the call only writes to it.
        let time = unsafe {
            let mut time: libc::timespec = std::mem::zeroed();
            libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time);
            time
        };
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    }

    /// Windows counts a thread's time only in steps longer than a block.
    #[cfg(not(target_os = "linux"))]
    fn now() -> Duration {
        std::time::UNIX_EPOCH.elapsed().unwrap_or_default()
    }
}
