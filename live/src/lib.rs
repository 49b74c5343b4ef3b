//! An instrument that sounds while it is played and edited.
//!
//! This renders a built-in instrument's demo to a WAV file:
//!
//! ```
//! use cymatic_live::{Document, Session, SessionOptions};
//!
//! let document = Document::find("marimba")?;
//! let demo = document.phrase()?;
//! let mut session = Session::new(document, SessionOptions::default())?;
//! session.play(demo);
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("marimba.wav");
//! let summary = session.render_to_file(&path, 2.0)?;
//! assert!(summary.peak > 0.01);
//! # Ok::<(), cymatic_live::Error>(())
//! ```
//!
//! A [`Session`] is what sounds: a [`Document`], its undo, and an engine that follows its edits. It
//! opens no device. A host decides where it is heard:
//!
//! | host | takes |
//! |---|---|
//! | A render | [`Session::render_to_file`], or [`Session::player`] for [`cymatic_audio::render`] |
//! | An audio callback, as a plug-in has | [`Session::output`] |
//! | A sound device, with controllers | `Live` |
//!
//! A [`Gig`] is the same for a setlist, and its [`Rack`] is what a host calls.
//!
//! Only `Live` needs the `devices` feature, which is on by default. With
//! `default-features = false` the crate builds without ALSA, JACK or udev.

#[cfg(feature = "devices")]
mod devices;
mod document;
mod error;
mod gig;
mod history;
mod notice;
mod player;
mod session;
mod sounds;
mod thread;
mod watcher;

#[cfg(feature = "devices")]
pub use devices::{Live, Settings, Tactile, Wiring};
pub use document::Document;
pub use error::Error;
pub use gig::{Gig, Lineup, Rack};
pub use notice::Notice;
pub use player::{Player, cells, input_channels, threads_for};
pub use session::{Output, Sender, Session, SessionOptions};
pub use sounds::Sounds;

/// Locks what stays usable after a panic elsewhere.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}
