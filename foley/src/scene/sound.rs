//! How one thing on the stage sounds.

use serde::{Deserialize, Serialize};

/// How an object sounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sound {
    /// One of the scene's materials or of [`MATERIALS`](crate::MATERIALS): its surface, and how it
    /// rings. Default wood.
    pub material: String,
    /// What rings in the material's place: an instrument from the library, an instrument file, or a
    /// modal table (`.md`). A path starts from the scene's folder.
    pub instrument: Option<String>,
    /// Semitones above the pitch that its size gives it.
    pub pitch: f32,
    /// A multiple of its decay rates. Default 1.
    pub damping: f32,
    /// dB.
    pub gain: f32,
    /// How its motion bends its sound.
    pub bends: Vec<Bend>,
    /// Whether its modes are worked out from its shape, and so depend on where it is hit.
    pub by_shape: bool,
    /// The object whose resonator it rings, in place of one of its own.
    pub shares: Option<String>,
    /// The objects that its ringing sets going.
    pub links: Vec<Link>,
}

impl Default for Sound {
    fn default() -> Self {
        Self {
            material: "wood".into(),
            instrument: None,
            pitch: 0.0,
            damping: 1.0,
            gain: 0.0,
            bends: Vec::new(),
            by_shape: false,
            shares: None,
            links: Vec::new(),
        }
    }
}

/// Lets one object's ringing drive another, or itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Link {
    /// The name of the object that is driven.
    pub to: String,
    /// How strongly. At 1, the default, a mode that is in tune gets about as loud as the source.
    pub amount: f32,
    /// With a level, only what exceeds it gets through, and is heard as a buzz. With none, the
    /// other rings in sympathy.
    pub buzz: Option<f32>,
}

impl Link {
    /// Sympathy.
    pub fn new(to: &str) -> Self {
        Self {
            to: to.into(),
            amount: 1.0,
            buzz: None,
        }
    }
}

impl Default for Link {
    fn default() -> Self {
        Self::new("")
    }
}

/// Lets something about an object's motion bend its pitch and damping.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bend {
    /// What it follows.
    pub source: Source,
    /// Semitones for each unit of the source.
    pub pitch: f32,
    /// Doublings of the decay rates for each unit of the source.
    pub damping: f32,
}

impl Bend {
    /// So many semitones, and doublings of the decay rates, for each unit of `source`.
    pub fn new(source: Source, pitch: f32, damping: f32) -> Self {
        Self {
            source,
            pitch,
            damping,
        }
    }
}

/// What a [`Bend`] can follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Source {
    /// Its stretch as a share of its size: negative when it is squashed.
    Deformation,
    /// Metres above y = 0.
    Height,
    /// Its acceleration, in units of 9.81 m/s².
    Acceleration,
}

impl Source {
    /// Each, with its name in files.
    pub(crate) const ALL: [(&str, Self); 3] = [
        ("deformation", Self::Deformation),
        ("height", Self::Height),
        ("acceleration", Self::Acceleration),
    ];
}
