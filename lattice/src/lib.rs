//! Lattices of masses and springs, with their exciters, mics, tuning and voices.
//!
//! An [`Instrument`] is plain data. An [`Engine`] built from it turns [`Event`]s into sound.
//! Nothing here touches a file or a device.

mod description;
mod engine;
mod error;
mod event;
mod exciters;
mod kernel;
pub mod limits;
mod mesh;
pub mod midi;
mod network;
pub mod pitch;
mod tuning;
mod voices;

pub use description::parameter::{self, Declaration, Parameter};
pub use description::{
    Body, Cell, Cells, Contact, Curve, Damping, Edges, Edit, Exciter, ExciterKind, Feedback,
    Finger, Instrument, Join, Keyboard, KeyboardMode, Macro, MacroTarget, Mapping, Mic, Paint,
    Part, Place, Point, Reads, Region, Route, Senses, Shape, Spot, Tension, Waveform, is_role,
};
pub use engine::{
    BodyReport, Connection, Editor, Engine, Monitor, Options, Report, Sender, Status, expected_load,
};
pub use error::Error;
pub use event::{Event, Id, Note, Score};
pub use exciters::Sound;
pub use kernel::Simd;
pub use tuning::{Mode, modes};
