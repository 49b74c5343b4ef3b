//! How an instrument meets a keyboard.

use std::ops::RangeInclusive;

use super::numbers::{Field, field, numbers};
use crate::declaration::{GLIDE, RELEASE, declare};

declare! {
    DETUNE = "detune", "cents", [-4800.0, 4800.0], [-100.0, 100.0], LINEAR, SMOOTH, "Added to the pitch of each note.";
    SENSITIVITY = "sensitivity", "", [0.0, 4.0], [0.0, 2.0], LINEAR, SMOOTH, "How much velocity counts. At 0 every touch is alike.";
    INTONATION = "intonation", "s", [0.0, 10.0], [0.0, 0.5], LINEAR, FIXED, "Time in which the player corrects a note by ear. 0 is never.";
}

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
    /// Cents added to each note. Default 0.
    pub detune: f64,
    /// How much velocity counts: 0 for an organ, and 1 (the default) for a piano.
    pub sensitivity: f64,
    /// Seconds in which the player pulls a note into tune. Default 0, for never.
    pub intonation: f64,
    /// Every key is levelled as the ear hears it, soft and loud, and bends keep their loudness.
    pub even: bool,
    /// A slur takes its new velocity, and a breath controller takes velocity's place.
    pub phrasing: bool,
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
            detune: 0.0,
            sensitivity: 1.0,
            intonation: 0.0,
            even: false,
            phrasing: false,
        }
    }
}

impl Keyboard {
    pub(crate) fn keys(&self) -> RangeInclusive<u8> {
        self.lowest..=self.highest
    }
}

numbers! { Keyboard:
    field!(RELEASE, release = 0.25),
    field!(GLIDE, glide = 0.05),
    field!(DETUNE, detune = 0.0),
    field!(SENSITIVITY, sensitivity = 1.0),
    field!(INTONATION, intonation = 0.0),
}
