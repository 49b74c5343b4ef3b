//! Everything that pushes on a body.
//!
//! A kind of exciter is one file, which holds its [`Kind`] and its law, and one line of
//! [`ExciterKind::DEFAULTS`]. The barrier, finger, stiffening and tools are laws of other parts.

mod audio;
mod barrier;
mod bow;
mod breath;
mod burst;
mod cycle;
mod finger;
mod guide;
mod hammer;
mod jet;
mod kind;
mod law;
mod lips;
mod noise;
mod pluck;
mod reed;
mod sounds;
mod stiffening;
mod tools;
mod variants;
mod wave;

pub(crate) use barrier::Barrier;
pub(crate) use finger::{Finger, OpenEnd};
pub use kind::{Effort, Kind};
pub(crate) use kind::{MOST_VALUES, Playing};
pub(crate) use law::{Drive, Force, Law, Motion, Pusher, Setting, Signals, Strike};
pub use sounds::Sound;
pub(crate) use sounds::{Sounds, tame};
pub(crate) use stiffening::Stiffening;
pub use tools::ToolKind;
pub(crate) use tools::{POSITION, Seat, Touch, unheard_lag};
pub use variants::{ExciterKind, Waveform};

impl ExciterKind {
    /// One of each kind, with default settings.
    pub const DEFAULTS: &[Self] = &[
        pluck::DEFAULT,
        hammer::DEFAULT,
        wave::DEFAULT,
        noise::DEFAULT,
        audio::DEFAULT,
        bow::DEFAULT,
        reed::DEFAULT,
        Self::Declared(&jet::KIND),
        Self::Declared(&lips::KIND),
        Self::Declared(&burst::KIND),
    ];
}

/// The kinds with which the player's hand plucks and bows.
pub(crate) static HAND: [&Kind; 2] = [&pluck::KIND, &bow::KIND];
