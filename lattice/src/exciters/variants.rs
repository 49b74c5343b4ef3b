//! The public face of a kind of exciter. Seven kinds hold their first values as fields, which
//! programs rely on; a new kind needs nothing here.

use super::{Effort, Kind, Playing, audio, bow, hammer, noise, pluck, reed, wave};

/// The kinds of exciter. Settings that have no field here are among an exciter's
/// [`Numbers`](crate::Numbers).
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
    /// Any other of the [`DEFAULTS`](Self::DEFAULTS), such as the jet or the lips.
    Declared(&'static Kind),
}

/// The declaration of a kind, and its fields in the order of its parameters.
macro_rules! unpack {
    ($kind:expr) => {
        match $kind {
            Self::Pluck { force, duration } => (&pluck::KIND, [Some(force), Some(duration), None]),
            Self::Hammer {
                mass,
                speed,
                hardness,
            } => (&hammer::KIND, [mass, speed, hardness].map(Some)),
            Self::Wave {
                force, frequency, ..
            } => (&wave::KIND, [Some(force), Some(frequency), None]),
            Self::Noise { force } => (&noise::KIND, [Some(force), None, None]),
            Self::Audio { force, .. } => (&audio::KIND, [Some(force), None, None]),
            Self::Bow { force, velocity } => (&bow::KIND, [Some(force), Some(velocity), None]),
            Self::Reed { pressure } => (&reed::KIND, [Some(pressure), None, None]),
            Self::Declared(kind) => (*kind, [None, None, None]),
        }
    };
}

impl ExciterKind {
    /// Its `kind` in a file.
    pub fn word(&self) -> &'static str {
        self.declared().word
    }

    /// What it is, in a sentence.
    pub fn about(&self) -> &'static str {
        self.declared().about
    }

    /// Whether it acts once when triggered, where the others go on.
    pub fn is_triggered(&self) -> bool {
        self.declared().playing == Playing::Fired
    }

    /// Whether it goes on for as long as the instrument runs or a key is held.
    pub fn is_sustained(&self) -> bool {
        self.declared().playing == Playing::Sustained
    }

    /// The parameter by which a player drives it.
    pub fn effort(&self) -> Effort {
        self.declared().effort
    }

    /// Whether it is silent while the parameter with this key is 0.
    pub fn needs(&self, key: &str) -> bool {
        self.declared()
            .trial
            .needs
            .iter()
            .any(|need| need.declaration.key == key)
    }

    pub(crate) fn declared(&self) -> &'static Kind {
        unpack!(self).0
    }

    /// The value of the parameter at this place, if that is a field.
    pub(crate) fn field(&self, index: usize) -> Option<f64> {
        unpack!(self).1.into_iter().nth(index)?.copied()
    }

    pub(crate) fn field_mut(&mut self, index: usize) -> Option<&mut f64> {
        unpack!(self).1.into_iter().nth(index)?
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
