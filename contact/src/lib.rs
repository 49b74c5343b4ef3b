//! Impacts, scraping and rolling on resonators, for any physics engine.
//!
//! A [`Scene`] holds bodies. Each has a [`Surface`], which turns collisions into force, and a
//! [`Resonator`], which turns force into sound. The engine reports an [`Impact`] once, and a
//! lasting [`Contact`] until it is released; a [`Tracker`] does both for engines that only list
//! what touches in each frame. The design follows Dylan Menzies' Phya.
//!
//! ```
//! use cymatic_contact::{Impact, Material, Scene, Settings};
//!
//! let mut scene = Scene::new(Settings::default())?;
//! let cup = scene.add_object(&Material::named("ceramic")?.sized(0.1), 0.25)?;
//! let table = scene.add_object(&Material::named("wood")?.sized(1.0), f32::INFINITY)?;
//! scene.impact([cup, table], Impact::new(1.5, 0.0, 0.5));
//!
//! let mut stereo = vec![0.0; 2 * 4800];
//! scene.render(&mut stereo);
//! assert!(stereo.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), cymatic_contact::Error>(())
//! ```

mod analysis;
mod block;
mod contact;
mod error;
mod impact;
mod materials;
mod physics;
mod resonator;
mod scene;
mod surface;
mod table;

pub use analysis::Analysis;
pub use contact::Contact;
pub use error::Error;
pub use impact::Impact;
pub use materials::Material;
pub use physics::{Facet, Motion, Speeds, Touch, Tracker};
pub use resonator::{Band, Link, ModeShapes, Resonator, Scales, Timbre};
pub use scene::{
    Activity, Body, BodyId, ContactId, ResonatorId, Retired, Scene, Settings, SurfaceId,
};
pub use surface::{Clip, Curve, Gains, Profile, Rebounds, Samples, Skid, SkidLength, Surface};
pub use table::{ModalTable, Mode};
