//! Controllers, MIDI and OSC in; force feedback out.
//!
//! [`Controllers`] finds the hardware, gives each device a role, and turns its movements into
//! the events that an instrument's mappings ask for. A [`Tap`] on the audio thread carries the
//! mics' signals the other way, to the hands.

mod controllers;
mod device;
mod drivers;
mod force;
mod rig;
mod router;

pub use controllers::{Controllers, Options};
pub use device::{Control, Device, Feel, Hardware, Kind, Travel};
pub use force::Tap;
pub use rig::Rig;
pub use router::{Change, MappingState};

/// The udev rule that lets whoever sits at a Linux computer open its controllers.
pub const UDEV_RULE: &str = include_str!("../70-cymatic.rules");

/// Locks even after a panic elsewhere, when force must still be taken off.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
}
