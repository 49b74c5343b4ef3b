//! Rigid-body scenes that sound: takes, glTF and network play.
//!
//! A [`Scene`] is data, kept in a [`Document`]. A [`Performance`] sets it in motion, and becomes
//! either a [`Render`] for files or a live [`Stage`] with its [`Speaker`]. A [`Player`] joins
//! those to a sound device and to controllers.
//!
//! ```
//! use cymatic_audio::Renderer;
//! use cymatic_foley::{Document, Performance};
//!
//! let document = Document::open("rattle".as_ref())?;
//! let mut performance = Performance::new(document.scene().clone(), document.folder())?;
//! performance.cue("demo")?;
//!
//! let mut stereo = vec![0.0; 2 * 48_000];
//! performance.render().render(&[], &mut stereo);
//! assert!(stereo.iter().any(|sample| sample.abs() > 0.01));
//! # Ok::<(), cymatic_foley::Error>(())
//! ```

mod clock;
mod error;
mod files;
mod limits;
mod net;
mod performance;
mod player;
mod scene;
mod sound;
mod world;

pub use clock::RATE;
pub use error::Error;
pub use files::{Document, SCENES, render_mix_and_stems, render_stems};
pub use net::{Form, Network, PORT};
pub use performance::{Command, Grip, Performance, Render, Speaker, Stage, Transport, View};
pub use player::Player;
pub use scene::{
    Bend, Blend, Edit, Event, Gesture, Joint, JointKind, Link, Listener, Material, Mesh, Mic,
    Object, Part, Scene, Setting, Shape, Sound, Source, Take, Texture,
};
pub use world::Pose;

/// The built-in materials.
pub const MATERIALS: &[&str] = cymatic_contact::Material::NAMES;
