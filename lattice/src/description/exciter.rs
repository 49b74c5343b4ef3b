//! What sets an instrument moving.

use super::Point;

/// A source of force at one point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exciter {
    /// Unique in the instrument.
    pub name: String,
    /// Where it acts.
    pub point: Point,
    /// What it does.
    pub kind: ExciterKind,
    /// The MIDI key that plays it, when the keyboard's mode is [`Keys`](crate::KeyboardMode::Keys).
    pub key: Option<u8>,
}

impl Exciter {
    /// An exciter that is bound to no key.
    pub fn new(name: &str, point: Point, kind: ExciterKind) -> Self {
        Self {
            name: name.into(),
            point,
            kind,
            key: None,
        }
    }
}

/// The kinds of exciter, with their settings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ExciterKind {
    /// A force that rises steadily and lets go. Short and strong is a strike.
    Pluck {
        /// N, as it lets go.
        force: f64,
        /// Seconds.
        duration: f64,
    },
    /// A felt hammer, which gets harder as it is squeezed.
    Hammer {
        /// kg.
        mass: f64,
        /// m/s, as it lands.
        speed: f64,
        /// N with the felt squeezed by 1 mm.
        hardness: f64,
    },
    /// A band-limited periodic force.
    Wave {
        /// N at the peak.
        force: f64,
        /// Hz.
        frequency: f64,
        /// One cycle.
        shape: Waveform,
    },
    /// White noise.
    Noise {
        /// N at the peak.
        force: f64,
    },
    /// The engine's input, or a sound file.
    Audio {
        /// N for a full-scale sample.
        force: f64,
        /// Counted from 1; with none, all are mixed.
        channel: Option<usize>,
        /// Played once from the start, in place of the input.
        file: Option<String>,
    },
    /// Stick-slip friction.
    Bow {
        /// N, pressing down.
        force: f64,
        /// m/s, of either sign.
        velocity: f64,
    },
    /// A single reed, for which the body is the bore.
    Reed {
        /// As a fraction of the pressure that closes the reed.
        pressure: f64,
    },
}

impl ExciterKind {
    /// One of each kind, with default settings.
    pub const DEFAULTS: &[Self] = &[
        Self::Pluck {
            force: 1.0,
            duration: 0.002,
        },
        Self::Hammer {
            mass: 2e-4,
            speed: 2.0,
            hardness: 100.0,
        },
        Self::Wave {
            force: 0.1,
            frequency: 220.0,
            shape: Waveform::Sine,
        },
        Self::Noise { force: 0.1 },
        Self::Audio {
            force: 1.0,
            channel: None,
            file: None,
        },
        Self::Bow {
            force: 0.6,
            velocity: 0.1,
        },
        Self::Reed { pressure: 0.45 },
    ];

    /// Its `kind` in a file.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Pluck { .. } => "pluck",
            Self::Hammer { .. } => "hammer",
            Self::Wave { .. } => "wave",
            Self::Noise { .. } => "noise",
            Self::Audio { .. } => "audio",
            Self::Bow { .. } => "bow",
            Self::Reed { .. } => "reed",
        }
    }

    /// The sound file that it names, and whether that is one cycle.
    pub(crate) fn file(&self) -> Option<(&str, bool)> {
        match self {
            Self::Wave {
                shape: Waveform::File(file),
                ..
            } => Some((file, true)),
            Self::Audio {
                file: Some(file), ..
            } => Some((file, false)),
            _ => None,
        }
    }

    /// Whether it acts once when triggered, where the others go on.
    pub fn is_triggered(&self) -> bool {
        matches!(self, Self::Pluck { .. } | Self::Hammer { .. })
    }
}

/// One cycle of a wave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Waveform {
    /// One partial.
    Sine,
    /// Odd partials, falling as 1/n.
    Square,
    /// Odd partials, falling as 1/n².
    Triangle,
    /// Every partial, falling as 1/n.
    Sawtooth,
    /// A sound file that holds one cycle.
    File(String),
}
