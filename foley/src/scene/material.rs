//! A scene's own materials: each is a built-in one, with whatever differs from it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// What objects can be made of, beside the [built-in materials](crate::MATERIALS).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Material {
    /// What objects call it. It hides a built-in material of the same name.
    pub name: String,
    /// The built-in material that gives whatever this one does not.
    pub like: String,
    /// The numbers that differ from that one's.
    pub settings: BTreeMap<Setting, f32>,
    /// What a contact travels over, if that differs.
    pub texture: Option<Texture>,
    /// The sound file of a recorded texture. Paths start from the scene's folder.
    pub recording: Option<String>,
    /// Sound files, of which each hit plays one.
    pub samples: Vec<String>,
    /// Hz, decay rate in 1/s and amplitude of each mode. With any modes or bands, it rings as
    /// those alone.
    pub modes: Vec<[f32; 3]>,
    /// The same for up to eight diffuse bands.
    pub bands: Vec<[f32; 3]>,
}

impl Material {
    /// One that does not yet differ from the built-in material `like`.
    pub fn new(name: &str, like: &str) -> Self {
        Self {
            name: name.into(),
            like: like.into(),
            settings: BTreeMap::new(),
            texture: None,
            recording: None,
            samples: Vec::new(),
            modes: Vec::new(),
            bands: Vec::new(),
        }
    }

    /// The sound files that it names.
    pub(crate) fn files(&self) -> impl Iterator<Item = &String> {
        self.recording.iter().chain(&self.samples)
    }
}

impl Default for Material {
    fn default() -> Self {
        Self::new("material", "wood")
    }
}

/// The fine shape of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Texture {
    /// Silent under a moving contact.
    Smooth,
    /// Random heights.
    Noise,
    /// Evenly spaced ridges.
    Grid,
    /// Bumps of random place and height.
    Bumps,
    /// Loose pieces that crackle.
    Grains,
    /// Friction that grips and lets go.
    StickSlip,
    /// Water.
    Bubbles,
    /// A recording laid along the surface, whose pitch follows the speed.
    Loop,
    /// A recording at its own pitch, in more layers as the contact gets faster.
    Layers,
}

impl Texture {
    /// Each, with its name in files.
    pub const ALL: &[(&str, Self)] = &[
        ("smooth", Self::Smooth),
        ("noise", Self::Noise),
        ("grid", Self::Grid),
        ("bumps", Self::Bumps),
        ("grains", Self::Grains),
        ("stick-slip", Self::StickSlip),
        ("bubbles", Self::Bubbles),
        ("loop", Self::Loop),
        ("layers", Self::Layers),
    ];

    /// Whether it plays the material's `recording`.
    pub fn is_recorded(self) -> bool {
        matches!(self, Self::Loop | Self::Layers)
    }
}

macro_rules! settings {
    ($($name:ident = $key:literal, $unit:literal, $range:expr, $about:literal;)*) => {
        /// One of a material's numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = $about] #[serde(rename = $key)] $name,)*
        }

        impl Setting {
            /// All of them.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its name in files.
            pub fn key(self) -> &'static str {
                match self { $(Self::$name => $key,)* }
            }

            /// Its unit, if it has one.
            pub fn unit(self) -> &'static str {
                match self { $(Self::$name => $unit,)* }
            }

            /// What it may be.
            pub fn range(self) -> RangeInclusive<f32> {
                match self { $(Self::$name => $range,)* }
            }

            /// A sentence about it.
            pub fn about(self) -> &'static str {
                match self { $(Self::$name => $about,)* }
            }
        }
    };
}

settings! {
    Density = "density", "kg/m³", 10.0..=25_000.0, "Gives a new object its mass.";
    Friction = "friction", "", 0.0..=10.0, "A new object's friction.";
    Bounce = "bounce", "", 0.0..=1.0, "A new object's bounce.";
    Hardness = "hardness", "N/m", 1e2..=1e12, "Harder surfaces give shorter, brighter hits.";
    Stiffening = "stiffening", "", 0.0..=2.0, "Hardness grows as the speed of a hit to this power.";
    Skid = "skid", "", 0.0..=10.0, "The level of the scrape in a grazing hit.";
    SkidTime = "skid_time", "s", 0.001..=0.5, "How long that scrape lasts.";
    SkidDepth = "skid_depth", "m", 0.0..=1.0, "A loose layer that a hit sinks through instead.";
    Rebounds = "rebounds", "", 0.0..=7.0, "The most lesser hits that clatter after each.";
    ReboundTime = "rebound_time", "s", 0.0005..=1.0, "The mean time between those.";
    ReboundStrength = "rebound_strength", "", 0.0..=1.0, "What each keeps of the one before.";
    SampleGain = "sample_gain", "", 0.0..=100.0, "The level of the samples.";
    SampleCutoff = "sample_cutoff", "Hz", 20.0..=1e5, "Their low-pass in a hit at 1 m/s.";
    Roughness = "roughness", "", 0.0..=1e4, "The level of rolling and sliding.";
    RollingCutoff = "rolling_cutoff", "Hz", 20.0..=1e5, "How bright rolling is.";
    SlidingCutoff = "sliding_cutoff", "Hz", 20.0..=1e5, "How bright fast sliding is.";
    Settling = "settling", "s", 0.0..=10.0, "How long loose material takes to come to rest.";
    Spacing = "spacing", "m", 1e-6..=1.0, "From one ridge, bump, grain, slip or bubble to the next.";
    Width = "width", "", 0.01..=1.0, "The share of that spacing that is ridge or bump.";
    GrainTime = "grain_time", "s", 1e-5..=1.0, "How long each grain crackles.";
    LowPitch = "low_pitch", "Hz", 20.0..=2e4, "The lowest grain or bubble.";
    HighPitch = "high_pitch", "Hz", 20.0..=2e4, "The highest.";
    Resonance = "resonance", "", 0.5..=1e3, "About 1 for grains that rustle, and 10 to clink.";
    Unevenness = "unevenness", "", 0.0..=20.0, "More makes loud grains rarer.";
    Jitter = "jitter", "", 0.0..=1.0, "How much the slips of a creak vary.";
    Rise = "rise", "", 0.0..=1.0, "How far a bubble's pitch rises.";
    Speed = "speed", "m/s", 0.001..=100.0, "The speed at which a recording plays as it was made.";
    Own = "own", "", 0.0..=100.0, "How much the surface rings its own object.";
    Other = "other", "", 0.0..=100.0, "How much it rings whatever touches it.";
    Direct = "direct", "", 0.0..=100.0, "How much it is heard as it is.";
    Muffling = "muffling", "1/s", 0.0..=1e4, "Added to the decay rate of what rests on it.";
    Size = "size", "m", 0.001..=1e3, "The size of an object that rings at the given pitches.";
    SoundSpeed = "sound_speed", "m/s", 10.0..=2e4, "Sets the pitch of an object that rings by shape.";
    Spill = "spill", "1/s", 0.0..=1e3, "How fast loud modes pass energy upwards, as in a gong.";
    Buzz = "buzz", "", 0.0..=100.0, "The level of a rattle when it rings loudly.";
    BuzzThreshold = "buzz_threshold", "", 0.0..=1.0, "The level above which it rattles.";
}
