//! Lattices of masses and springs, with their exciters, mics, tuning and voices.
//!
//! An [`Instrument`] is plain data. An [`Engine`] built from it turns [`Event`]s into sound.
//! Nothing here touches a file or a device.
//!
//! ```
//! use cymatic_lattice::*;
//!
//! let mut instrument = Instrument::default();
//! instrument.bodies.push(Body::new("string", &[], Tension::Pitch(220.0)));
//! let pluck = ExciterKind::Pluck { force: 1.0, duration: 0.002 };
//! instrument.exciters.push(Exciter::new("pluck", Point::at("string", &[0.2]), pluck));
//! instrument.mics.push(Mic::new("mic", Point::at("string", &[0.9])));
//!
//! let mut engine = Engine::new(&instrument, &Options::default())?;
//! engine.play(Score::opening());
//! let mut second = vec![0.0; 48_000 * engine.outputs()];
//! engine.process(&[], &mut second);
//! assert!(second.iter().any(|sample| sample.abs() > 0.1));
//! # Ok::<(), Error>(())
//! ```

mod controls;
mod crew;
mod declaration;
mod description;
mod engine;
mod error;
mod event;
mod exciters;
mod filter;
mod kernel;
pub mod limits;
mod mesh;
pub mod midi;
mod network;
pub mod pitch;
mod plan;
mod sparse;
mod tick;
mod tuning;
mod voices;

pub use description::map::{Layer, Map};
pub use description::parameter::{self, Declaration, Parameter};
pub use description::{
    Across, Body, Cell, Cells, Contact, Curve, Damping, Edges, Edit, Exciter, Feedback, Finger,
    HeldTool, Instrument, Join, Keyboard, KeyboardMode, Macro, MacroTarget, Mapping, Mic,
    Modulator, ModulatorKind, Number, Numbers, Operation, Paint, Part, Place, Point, Reads, Region,
    Route, Scaling, Senses, Shape, Spot, Tension, ToolSignal, is_role,
};
pub use engine::{
    BodyReport, Connection, Editor, Engine, Monitor, Options, Report, Sender, Status, expected_load,
};
pub use error::Error;
pub use event::{Control, Event, Id, Note, Score};
pub use exciters::{Effort, ExciterKind, Kind, Sound, ToolKind, Waveform};
pub use kernel::Simd;
pub use plan::{Mass, Mode, Skeleton, Spring, modes};
