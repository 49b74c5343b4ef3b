//! A lasting contact: sliding, rolling or resting.

use fastrand::Rng;

use crate::block::{Block, glide};
use crate::error::tame;
use crate::surface::{Gains, Rub, Surface, Texture, Tone, in_series};

/// m/s past which speeds are held.
pub(crate) const FASTEST: f32 = 1e3;

/// A body is driven in proportion to these powers of its own smallness, and of the other's.
const BALANCE: [f32; 2] = [1.75, -0.75];

/// The most smallness that counts.
const SMALLEST: f32 = 10.0;

/// The state of a lasting contact. Pairs are in the order of its bodies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// m/s at which the point of contact travels over each body. Negative retraces the path.
    pub speeds: [f32; 2],
    /// m/s at which the surfaces slide past each other: 0 when rolling.
    pub slip: f32,
    /// N, pressing the bodies together.
    pub force: f32,
    /// Where it is on each body, from 0 to 1 along each axis. A lattice or a shaped timbre hears this.
    pub at: [[f32; 3]; 2],
    /// Replaces each surface's own gains.
    pub gains: [Option<Gains>; 2],
    /// How many times smaller each body is than one that fits in the hand, if it is hard: from 1
    /// (the default) to 10. It follows that much finer detail, and rings above what it rolls on.
    pub smallness: [f32; 2],
}

/// Off the centre, where a lattice has few nodes.
pub(crate) const USUAL_PLACE: [[f32; 3]; 2] = [[0.31, 0.43, 0.37]; 2];

impl Contact {
    /// A contact with the surfaces' own gains.
    pub fn new(speeds: [f32; 2], slip: f32, force: f32) -> Self {
        Self {
            speeds,
            slip,
            force,
            at: USUAL_PLACE,
            gains: [None; 2],
            smallness: [1.0; 2],
        }
    }
}

/// A contact that is sounding.
pub(crate) struct ContactVoice {
    pub(crate) target: Contact,
    pub(crate) released: bool,
    /// Left out to keep within the budget.
    pub(crate) dropped: bool,
    smoothed: [Rub; 2],
    textures: [Texture; 2],
}

impl ContactVoice {
    pub(crate) fn new(target: Contact, random: &mut Rng) -> Self {
        let mut voice = Self {
            target,
            released: false,
            dropped: false,
            smoothed: Default::default(),
            textures: [Texture::new(random.fork()), Texture::new(random.fork())],
        };
        voice.smoothed = [0, 1].map(|side| Rub {
            force: 0.0,
            ..voice.aim(side)
        });
        voice
    }

    fn aim(&self, side: usize) -> Rub {
        Rub {
            speed: tame(self.target.speeds[side], -FASTEST, FASTEST),
            slip: tame(self.target.slip.abs(), 0.0, FASTEST),
            force: if self.released {
                0.0
            } else {
                tame(self.target.force, 0.0, 1e6)
            },
        }
    }

    /// Writes one block of one surface's force, and says whether it did.
    /// Values go `smoothing` of the way to their targets.
    pub(crate) fn process(
        &mut self,
        side: usize,
        surfaces: [&Surface; 2],
        pitch: f32,
        smoothing: f32,
        rate: f32,
        force: &mut Block,
    ) -> bool {
        let (mut aim, rub) = (self.aim(side), &mut self.smoothed[side]);
        if self.released && surfaces[side].settling > 0.0 {
            // Loose material thins out as well as fading.
            aim = Rub::default();
        }
        rub.speed = glide(rub.speed, aim.speed, smoothing);
        rub.slip = glide(rub.slip, aim.slip, smoothing);
        rub.force = glide(rub.force, aim.force, smoothing);
        let rub = if self.dropped { Rub::default() } else { *rub };
        let smallness = self.target.smallness.map(|it| tame(it, 1.0, SMALLEST));
        let tone = Tone {
            hardness: in_series([surfaces[0].hardness, surfaces[1].hardness]),
            sharpness: smallness[0].max(smallness[1]),
            pitch,
        };
        self.textures[side].process(surfaces[side], rub, tone, rate, force)
    }

    /// A surface's gains. The same force shakes a small body far more than a large one.
    pub(crate) fn gains(&self, side: usize, surface: &Surface) -> Gains {
        let mut gains = self.target.gains[side].unwrap_or(surface.gains);
        if self.target.smallness != [1.0; 2] {
            let [own, other] =
                [side, 1 - side].map(|it| tame(self.target.smallness[it], 1.0, SMALLEST));
            let balance =
                |driven: f32, other: f32| driven.powf(BALANCE[0]) * other.powf(BALANCE[1]);
            gains.own *= balance(own, other);
            gains.other *= balance(other, own);
        }
        gains
    }

    /// Newtons of vibration that it makes, or would if it were not dropped.
    pub(crate) fn strength(&self, surfaces: [&Surface; 2]) -> f32 {
        self.smoothed[0].strength(surfaces[0]) + self.smoothed[1].strength(surfaces[1])
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.textures.iter().all(Texture::is_silent)
    }
}
