//! Which pitch each key plays.

/// A pitch for each MIDI key, in semitones. The default is equal temperament with A4 at 440 Hz.
#[derive(Clone, Debug, PartialEq)]
pub struct Tuning(pub(super) [Option<f64>; 128]);

impl Tuning {
    /// Asks for each key's pitch. A key with none is silent.
    pub fn from_fn(mut pitch: impl FnMut(u8) -> Option<f64>) -> Self {
        Self(std::array::from_fn(|key| pitch(key as u8)))
    }

    /// The pitch of a key, unless it is silent.
    pub fn pitch(&self, key: u8) -> Option<f64> {
        *self.0.get(usize::from(key))?
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self::from_fn(|key| Some(key.into()))
    }
}
