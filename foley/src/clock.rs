//! The one clock that physics, takes, sound and the network share.

/// Frames a second of a scene's sound.
pub const RATE: u32 = 48_000;
/// Frames in a tick, which is one step of the physics.
pub(crate) const TICK_FRAMES: usize = 120;
pub(crate) const TICKS_A_SECOND: u64 = RATE as u64 / TICK_FRAMES as u64;
pub(crate) const TICK_SECONDS: f64 = 1.0 / TICKS_A_SECOND as f64;

/// The tick that is nearest to a time.
pub(crate) fn ticks(seconds: f64) -> u64 {
    (seconds * TICKS_A_SECOND as f64).round() as u64
}

pub(crate) fn seconds(ticks: u64) -> f64 {
    ticks as f64 / TICKS_A_SECOND as f64
}
