//! One resonator driving another, or itself.
//!
//! What arrives over links rings in a second copy of the resonator, which no link listens to.
//! There is thus no loop, and no choice of links or gains can run away.

use crate::block::Block;
use crate::error::{Error, within};

/// How one resonator's output drives another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Link {
    /// The target rings along where the two share a pitch.
    Sympathy {
        /// At 1, a typical mode in tune with a steady source gets as loud as the source.
        gain: f32,
    },
    /// A loose part rattles against the target, which passes the rattle on and rings with it.
    Buzz {
        /// The level that the source must exceed. Only what is clipped off gets through.
        threshold: f32,
        /// A multiple of that.
        gain: f32,
    },
}

impl Link {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let (Self::Sympathy { gain } | Self::Buzz { gain, .. }) = *self;
        if let Self::Buzz { threshold, .. } = *self {
            within("a buzz's threshold", threshold, 0.0..=1e3)?;
        }
        within("a link's gain", gain, 0.0..=100.0)
    }

    /// What crosses the link, and whether it is also heard as it is.
    pub(crate) fn carry(&self, source: &Block) -> (Block, bool) {
        match *self {
            Self::Sympathy { gain } => (source.map(|sample| sample * gain), false),
            Self::Buzz { threshold, gain } => (
                source.map(|sample| (sample - threshold).max(0.0) * gain),
                true,
            ),
        }
    }
}
