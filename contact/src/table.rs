//! Modal tables.

use crate::error::{Error, within};

/// One way of ringing: a unit impulse gives amplitude × exp(-damping t) × sin(2π frequency t).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// Hz.
    pub frequency: f32,
    /// 1/s. The mode falls 60 dB in 6.91 / damping seconds.
    pub damping: f32,
    /// Of either sign.
    pub amplitude: f32,
}

impl Mode {
    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the frequency", self.frequency, 0.001..=1e7)?;
        within("the damping", self.damping, 0.0..=1e7)?;
        within("the amplitude", self.amplitude, -1e6..=1e6)
    }
}

/// The modes of an object.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModalTable {
    /// In any order.
    pub modes: Vec<Mode>,
}

impl FromIterator<Mode> for ModalTable {
    fn from_iter<I: IntoIterator<Item = Mode>>(modes: I) -> Self {
        Self {
            modes: modes.into_iter().collect(),
        }
    }
}
