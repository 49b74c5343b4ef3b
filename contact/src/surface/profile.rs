//! The shapes that a contact can travel over.

use std::sync::Arc;

use crate::error::{Error, within};

/// A mono recording. Clones share its samples.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    pub(crate) samples: Arc<[f32]>,
    pub(crate) rate: f32,
}

impl Clip {
    /// A recording made at `rate` samples a second. It must hold at least two finite samples.
    pub fn new(samples: &[f32], rate: u32) -> Result<Self, Error> {
        within("a clip's length", samples.len() as f32, 2.0..=1e8)?;
        within("a clip's rate", rate as f32, 1.0..=1e6)?;
        samples
            .iter()
            .try_for_each(|&sample| within("a clip's sample", sample, -1e3..=1e3))?;
        Ok(Self {
            samples: samples.into(),
            rate: rate as f32,
        })
    }

    /// The value between two samples of the loop. A step larger than `jump` is not smoothed.
    pub(crate) fn read(&self, position: f64, jump: f32) -> f32 {
        let whole = position.floor();
        let index = (whole as i64).rem_euclid(self.samples.len() as i64) as usize;
        let here = self.samples[index];
        let step = self.samples.get(index + 1).unwrap_or(&self.samples[0]) - here;
        if step.abs() > jump {
            here
        } else {
            here + step * (position - whole) as f32
        }
    }
}

/// The fine shape of a surface. Lengths are in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Profile {
    /// Silent under a moving contact.
    Smooth,
    /// A recording laid along the surface, whose pitch follows the speed.
    Loop {
        /// The heights.
        clip: Clip,
        /// m/s at which it plays at its own pitch.
        speed: f32,
        /// Steps between samples larger than this stay sharp, however slowly they are crossed.
        jump: f32,
    },
    /// A recording at its own pitch, in more layers as the contact gets faster.
    Layers {
        /// The sound of a slow contact.
        clip: Clip,
        /// m/s for each layer, of which there are up to eight.
        speed: f32,
    },
    /// Random heights that are fixed to the surface, so that rolling back repeats them.
    Noise {
        /// The distance between independent heights.
        grain: f32,
    },
    /// Evenly spaced ridges.
    Grid {
        /// From one ridge to the next.
        spacing: f32,
        /// The share of that distance that is ridge.
        duty: f32,
    },
    /// Bumps of random place and height.
    Bumps {
        /// The mean distance between them.
        spacing: f32,
        /// The width of each, at most `spacing`.
        width: f32,
    },
    /// Loose pieces that each crackle when disturbed: gravel, sand, leaves, foil.
    Particles {
        /// The mean distance between crackles.
        spacing: f32,
        /// The time constant of each, in seconds.
        duration: f32,
        /// Hz: each rings at a random pitch between these.
        pitch: [f32; 2],
        /// The Q of that ring: about 1 for a rustle, 10 for a clink.
        resonance: f32,
        /// 0 makes all equally loud; more makes the loud ones rare.
        unevenness: f32,
    },
    /// Friction that grips and lets go: a creak when slow, a squeal when fast.
    StickSlip {
        /// The slip that breaks the grip under 1 N. It grows as the square root of the load.
        stretch: f32,
        /// How much that varies, from 0 to 1.
        jitter: f32,
    },
    /// Water: whatever stirs it traps bubbles, which each ring and rise in pitch.
    Bubbles {
        /// The mean distance between them.
        spacing: f32,
        /// Hz: each starts at a random pitch between these.
        pitch: [f32; 2],
        /// The share by which its pitch rises while it decays by a factor of e: about 0.1.
        rise: f32,
    },
}

impl Profile {
    pub(super) fn check(&self) -> Result<(), Error> {
        let length = |name, metres| within(name, metres, 1e-7..=1e3);
        match *self {
            Self::Smooth => Ok(()),
            Self::Loop { speed, jump, .. } => {
                within("a loop's speed", speed, 1e-3..=1e3)?;
                within("a loop's jump", jump, 0.0..=f32::INFINITY)
            }
            Self::Layers { speed, .. } => within("a layer's speed", speed, 1e-3..=1e3),
            Self::Noise { grain } => length("the grain", grain),
            Self::Grid { spacing, duty } => {
                length("the spacing", spacing)?;
                within("the duty", duty, 0.0..=1.0)
            }
            Self::Bumps { spacing, width } => {
                length("the spacing", spacing)?;
                within("the width of a bump", width, 1e-7..=spacing)
            }
            Self::Particles {
                spacing,
                duration,
                pitch,
                resonance,
                unevenness,
            } => {
                length("the spacing", spacing)?;
                within("a particle's duration", duration, 1e-5..=1.0)?;
                within("the lowest particle pitch", pitch[0], 20.0..=1e5)?;
                within("the highest particle pitch", pitch[1], pitch[0]..=1e5)?;
                within("a particle's resonance", resonance, 0.5..=1e3)?;
                within("unevenness", unevenness, 0.0..=20.0)
            }
            Self::Bubbles {
                spacing,
                pitch,
                rise,
            } => {
                length("the spacing", spacing)?;
                within("the lowest bubble pitch", pitch[0], 20.0..=1e5)?;
                within("the highest bubble pitch", pitch[1], pitch[0]..=1e5)?;
                within("a bubble's rise", rise, 0.0..=1.0)
            }
            Self::StickSlip { stretch, jitter } => {
                length("the stretch", stretch)?;
                within("the jitter", jitter, 0.0..=1.0)
            }
        }
    }
}
