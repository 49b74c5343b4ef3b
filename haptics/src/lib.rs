//! Controllers, MIDI and OSC in; force feedback out.
//!
//! [`Controllers`] finds the hardware, gives each device a role, and turns its movements into
//! the events that an instrument's mappings ask for. A [`Tap`] on the audio thread carries the
//! mics' signals the other way, to the hands.
//!
//! Here the space bar plucks a string. A joystick's trigger would be `stick.button1`.
//!
//! ```
//! use cymatic_haptics::{Controllers, Options};
//! use cymatic_lattice::{Body, Event, Exciter, ExciterKind, Instrument, Mapping, Point, Tension};
//!
//! let mut instrument = Instrument::default();
//! instrument.bodies.push(Body::new("string", &[40], Tension::Pitch(220.0)));
//! let pluck = ExciterKind::DEFAULTS.iter().find(|kind| kind.word() == "pluck").unwrap();
//! instrument.exciters.push(Exciter::new("pluck", Point::at("string", &[0.2]), pluck.clone()));
//! instrument.mappings.push(Mapping::new("keys.space", "pluck"));
//!
//! let mut options = Options::default();
//! options.hardware = false; // Leave this out to open whatever is plugged in.
//! let controllers = Controllers::start(options);
//! let (engine, events) = std::sync::mpsc::channel();
//! controllers.play(&instrument, move |event| engine.send(event).is_ok());
//!
//! controllers.key("space", true);
//! assert!(matches!(events.try_recv(), Ok(Event::Trigger { .. })));
//! ```

mod controllers;
mod device;
mod drivers;
mod force;
mod rig;
mod router;

pub use controllers::{Controllers, Options};
pub use device::{Control, Device, Feel, Hardware, Kind, Travel};
pub use force::{Permission, Tap};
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
