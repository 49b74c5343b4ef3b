//! Surfaces, which turn collisions into force.

mod bubbles;
mod particles;
mod profile;
mod reader;
mod texture;

use std::sync::Arc;

pub use profile::{Clip, Profile};
pub(crate) use texture::{Rub, Texture, Tone};

use crate::error::{Error, tame, within};

/// How a body feels to whatever touches it. Cloning one never allocates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// N/m, in a hit at 1 m/s. Harder surfaces give shorter, brighter hits. Default 1e7.
    pub hardness: f32,
    /// Hardness grows as the speed of a hit to this power: 0 (the default) for a plain spring,
    /// 0.4 for Hertz's elastic spheres.
    pub stiffening: f32,
    /// Tames the amplitude of hard hits.
    pub curve: Curve,
    /// Random hits that follow the first.
    pub rebounds: Option<Rebounds>,
    /// The scrape of a grazing hit.
    pub skid: Option<Skid>,
    /// Recordings that a hit plays.
    pub samples: Option<Samples>,
    /// The shape that a contact travels over. Default: smooth.
    pub profile: Profile,
    /// Newtons of vibration for each newton of load, at full profile height. Default 100.
    pub roughness: f32,
    /// Hz: the low-pass on the profile when rolling, at 1 N and 1e7 N/m. Default 300.
    pub rolling_cutoff: f32,
    /// Hz: the same when sliding fast. Default 5000.
    pub sliding_cutoff: f32,
    /// m/s of slip at which the low-pass is half-way open. Default 0.5.
    pub half_open_slip: f32,
    /// The time constant, in seconds, with which loose material comes to rest. Default 0.
    pub settling: f32,
    /// 1/s, added to the decay rate of a much lighter body that touches it. Default 10.
    pub damping: f32,
    /// Where its force goes.
    pub gains: Gains,
}

impl Default for Surface {
    fn default() -> Self {
        Self {
            hardness: 1e7,
            stiffening: 0.0,
            curve: Curve {
                knee: 0.005,
                slope: 0.5,
                limit: 0.03,
            },
            rebounds: None,
            skid: None,
            samples: None,
            profile: Profile::Smooth,
            roughness: 100.0,
            rolling_cutoff: 300.0,
            sliding_cutoff: 5000.0,
            half_open_slip: 0.5,
            settling: 0.0,
            damping: 10.0,
            gains: Gains::default(),
        }
    }
}

/// How much of a surface's force goes to each place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gains {
    /// To its own body's resonator. Default 1.
    pub own: f32,
    /// To the other body's resonator. Default 1.
    pub other: f32,
    /// Straight to its body's output. Default 0.
    pub direct: f32,
}

impl Default for Gains {
    fn default() -> Self {
        Self {
            own: 1.0,
            other: 1.0,
            direct: 0.0,
        }
    }
}

impl Gains {
    pub(crate) fn tamed(self) -> Self {
        let [own, other, direct] =
            [self.own, self.other, self.direct].map(|gain| tame(gain, 0.0, 1e3));
        Self { own, other, direct }
    }
}

/// A breakpoint curve on the amplitude of a hit, which is how far the surfaces are squeezed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    /// Metres, up to which the amplitude is unchanged.
    pub knee: f32,
    /// The slope above the knee.
    pub slope: f32,
    /// Metres that the amplitude never exceeds.
    pub limit: f32,
}

impl Curve {
    pub(crate) fn apply(&self, amplitude: f32) -> f32 {
        (amplitude.min(self.knee) + (amplitude - self.knee).max(0.0) * self.slope).min(self.limit)
    }
}

/// Secondary hits, as when an uneven object clatters down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rebounds {
    /// Each hit is followed by from 1 to this many. At most [`Self::MOST`].
    pub count: usize,
    /// Mean seconds between them.
    pub interval: f32,
    /// The most that each keeps of the strength of the one before, from 0 to 1.
    pub strength: f32,
}

impl Rebounds {
    /// The largest `count`.
    pub const MOST: usize = 7;
}

/// A short scrape over the profile, which spreads a hit's impulse over its length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Skid {
    /// How long it lasts.
    pub length: SkidLength,
    /// A multiple of its force.
    pub gain: f32,
}

/// How long a skid lasts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SkidLength {
    /// Always this many seconds, at the tangent speed.
    Seconds(f32),
    /// Until the body has sunk through a layer this many metres thick: a path of
    /// thickness / sin(angle to the surface). At most half a second.
    Layer(f32),
}

/// A pool of recordings. A hit plays one at random, straight to the body's output.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    /// The recordings.
    pub pool: Arc<[Clip]>,
    /// At 1, a full-scale recording is as loud as a mode of amplitude 1.
    pub gain: f32,
    /// Hz: the low-pass for a hit at 1 m/s. It moves in proportion to the speed.
    pub cutoff: f32,
}

impl Surface {
    /// Refuses settings that could not sound.
    pub fn check(&self) -> Result<(), Error> {
        within("hardness", self.hardness, 1.0..=1e12)?;
        within("stiffening", self.stiffening, 0.0..=2.0)?;
        within("the curve's knee", self.curve.knee, 0.0..=1e3)?;
        within("the curve's slope", self.curve.slope, 0.0..=100.0)?;
        within("the curve's limit", self.curve.limit, 0.0..=1e3)?;
        within("roughness", self.roughness, 0.0..=1e5)?;
        within("the rolling cutoff", self.rolling_cutoff, 1.0..=1e6)?;
        within("the sliding cutoff", self.sliding_cutoff, 1.0..=1e6)?;
        within("the half-open slip", self.half_open_slip, 1e-4..=1e3)?;
        within("settling", self.settling, 0.0..=10.0)?;
        within("contact damping", self.damping, 0.0..=1e4)?;
        for gain in [self.gains.own, self.gains.other, self.gains.direct] {
            within("a surface's gain", gain, 0.0..=1e3)?;
        }
        if let Some(rebounds) = self.rebounds {
            within(
                "the count of rebounds",
                rebounds.count as f32,
                1.0..=Rebounds::MOST as f32,
            )?;
            within("the interval of rebounds", rebounds.interval, 0.0..=1.0)?;
            within("the strength of rebounds", rebounds.strength, 0.0..=1.0)?;
        }
        if let Some(skid) = self.skid {
            let (SkidLength::Seconds(length) | SkidLength::Layer(length)) = skid.length;
            within("a skid's length", length, 1e-5..=10.0)?;
            within("a skid's gain", skid.gain, 0.0..=1e3)?;
        }
        if let Some(samples) = &self.samples {
            within(
                "the number of samples",
                samples.pool.len() as f32,
                1.0..=1e6,
            )?;
            within("the samples' gain", samples.gain, 0.0..=1e3)?;
            within("the samples' cutoff", samples.cutoff, 1.0..=1e6)?;
        }
        self.profile.check()
    }
}

/// Hardnesses in series, or the reduced mass of two bodies: 1 / (1/a + 1/b).
pub(crate) fn in_series([a, b]: [f32; 2]) -> f32 {
    1.0 / (1.0 / a + 1.0 / b)
}
