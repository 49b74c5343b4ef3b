//! How an instrument meets a keyboard.

use std::ops::RangeInclusive;

/// Keyboard settings. An instrument with none plays notes by the default ones.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Keyboard {
    /// What a key does.
    pub mode: KeyboardMode,
    /// The most notes that sound at once. Default 32.
    pub voices: usize,
    /// Seconds for a released note to fall 60 dB. Default 0.25.
    pub release: f64,
    /// Seconds that a legato note takes to reach its pitch. Default 0.05.
    pub glide: f64,
    /// The lowest key that sounds. Default 12, C0.
    pub lowest: u8,
    /// The highest key that sounds. Default 108, C8.
    pub highest: u8,
}

/// What a key does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyboardMode {
    /// Each note has its own copy of the instrument, tuned to it.
    #[default]
    Poly,
    /// One voice, which glides between overlapping notes.
    Mono,
    /// Each key plays the exciters that are bound to it, on one fixed instrument.
    Keys,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self {
            mode: KeyboardMode::Poly,
            voices: 32,
            release: 0.25,
            glide: 0.05,
            lowest: 12,
            highest: 108,
        }
    }
}

impl Keyboard {
    pub(crate) fn keys(&self) -> RangeInclusive<u8> {
        self.lowest..=self.highest
    }
}
