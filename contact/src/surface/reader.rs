//! Reads a profile's heights along the path of a contact.

use std::array::from_fn;
use std::iter::zip;

use fastrand::Rng;
use fearless_simd::{Level, Simd, dispatch, f32x8, i32x8, prelude::*, u32x8};

use super::bubbles::Bubbles;
use super::particles::Particles;
use super::{Clip, Profile, Rub, Tone};
use crate::block::{BLOCK, Block, PROGRESS, SILENCE, eight, scatter};

const MOST_LAYERS: usize = 8;

/// Where one contact is on one surface.
pub(super) struct Reader {
    /// Metres along the profile.
    position: f64,
    /// Frames played of a recording at constant speed.
    clock: f64,
    /// How near the grip is to breaking, and where it will.
    strain: f32,
    grip: f32,
    particles: Particles,
    bubbles: Bubbles,
    random: Rng,
}

/// The path of one block, in units of a profile's own length.
struct Path {
    /// The whole units before the block.
    origin: i64,
    start: f32,
    /// How far the block would go at its first speed, and how much further it does go.
    stride: f32,
    gain: f32,
}

impl Path {
    /// Units from the origin at `progress` through the block.
    fn at(&self, progress: f32) -> f32 {
        self.start + (self.stride + self.gain * progress) * progress
    }

    /// Writes each height from the cell that its sample ends in, and how far into it.
    #[inline(always)]
    fn trace<S: Simd>(
        &self,
        simd: S,
        heights: &mut Block,
        height: impl Fn(u32x8<S>, f32x8<S>) -> f32x8<S>,
    ) {
        // Two short loops overlap their turns better than one long one.
        let mut places = [(u32x8::splat(simd, 0), f32x8::splat(simd, 0.0)); BLOCK / 8];
        for (i, (cell, into)) in places.iter_mut().enumerate() {
            let progress = eight(simd, &PROGRESS, i);
            let place = progress
                .mul_add(self.gain, self.stride)
                .mul_add(progress, self.start);
            let whole = place.floor();
            *cell = whole.to_int::<i32x8<S>>().bitcast::<u32x8<S>>() + self.origin as u32;
            *into = place - whole;
        }
        for (heights, &(cell, into)) in zip(heights.as_chunks_mut().0, &places) {
            *heights = height(cell, into).to_array();
        }
    }
}

impl Reader {
    pub(super) fn new(mut random: Rng) -> Self {
        Self {
            position: random.f64() * 100.0,
            clock: random.f64() * 1e7,
            strain: 0.0,
            grip: 1.0,
            particles: Particles::default(),
            bubbles: Bubbles::default(),
            random,
        }
    }

    /// Writes heights, from about -1 to 1, while the contact changes from one state to another.
    pub(super) fn read(
        &mut self,
        profile: &Profile,
        [from, to]: [Rub; 2],
        Tone {
            pitch, sharpness, ..
        }: Tone,
        rate: f32,
        heights: &mut Block,
    ) {
        // A higher pitch is the same sound played faster. Loose pieces still come as often.
        let (rate, speed) = (rate / pitch, to.speed.abs() / pitch);
        let seconds = BLOCK as f32 / rate;
        let position = self.position;
        self.position += f64::from(0.5 * (from.speed + to.speed) * seconds);
        let path = |unit: f32| {
            let start = position / f64::from(unit);
            let origin = start.floor();
            Path {
                origin: origin as i64,
                start: (start - origin) as f32,
                stride: from.speed * seconds / unit,
                gain: 0.5 * (to.speed - from.speed) * seconds / unit,
            }
        };
        match *profile {
            Profile::Smooth => *heights = SILENCE,
            Profile::Loop {
                ref clip,
                speed,
                jump,
            } => {
                let path = path(speed / clip.rate);
                let height = |at| clip.read(path.origin as f64 + f64::from(path.at(at)), jump);
                *heights = PROGRESS.map(height);
            }
            Profile::Layers { ref clip, speed } => {
                *heights = self.layers(clip, [from, to].map(|rub| rub.speed.abs() / speed), rate);
            }
            Profile::Noise { grain } => {
                let path = path(grain / sharpness);
                dispatch!(Level::new(), simd => noise(simd, &path, heights));
            }
            Profile::Grid { spacing, duty } => *heights = grid(&path(spacing), duty),
            Profile::Bumps { spacing, width } => {
                let path = path(spacing);
                dispatch!(Level::new(), simd => bumps(simd, &path, width / spacing, heights));
            }
            Profile::Particles { .. } => {
                *heights = self
                    .particles
                    .crackle(profile, speed, rate, &mut self.random);
            }
            Profile::Bubbles {
                spacing,
                pitch,
                rise,
            } => {
                let often = speed / spacing;
                *heights = self
                    .bubbles
                    .sound(often, pitch, rise, rate, &mut self.random);
            }
            Profile::StickSlip { stretch, jitter } => {
                let reach = stretch * to.force.max(from.force).max(1e-6).sqrt() * rate;
                *heights = self.stick_slip([from.slip / reach, to.slip / reach], jitter);
            }
        }
    }

    fn layers(&mut self, clip: &Clip, [from, to]: [f32; 2], rate: f32) -> Block {
        let step = f64::from(clip.rate / rate);
        let mut heights = SILENCE;
        for layer in 0..(from.max(to).ceil() as usize).min(MOST_LAYERS) {
            // The golden ratio spreads any number of layers evenly round the loop.
            let start = self.clock + layer as f64 * 0.618_034 * clip.samples.len() as f64;
            for (i, height) in heights.iter_mut().enumerate() {
                let share = (from + (to - from) * PROGRESS[i] - layer as f32).clamp(0.0, 1.0);
                *height += share.sqrt() * clip.read(start + i as f64 * step, f32::INFINITY);
            }
        }
        self.clock += BLOCK as f64 * step;
        heights
    }

    /// The force in a spring that is dragged until its grip breaks: a sawtooth.
    fn stick_slip(&mut self, [from, to]: [f32; 2], jitter: f32) -> Block {
        PROGRESS.map(|progress| {
            let step = (from + (to - from) * progress).min(0.25);
            self.strain += step;
            if self.strain < self.grip {
                return 2.0 * (self.strain - 0.5 * step) - 1.0;
            }
            // The release falls between samples: share this one between before and after.
            let (broke_at, over) = (self.grip, self.strain - self.grip);
            let after = (over / step.max(1e-12)).min(1.0);
            self.strain = over;
            self.grip = 1.0 + jitter * (self.random.f32() - 0.5);
            (1.0 - after) * (2.0 * broke_at - (step - over)) + after * over - 1.0
        })
    }
}

/// A straight line from each cell's random height to the next's.
#[inline(always)]
fn noise<S: Simd>(simd: S, path: &Path, heights: &mut Block) {
    path.trace(
        simd,
        heights,
        #[inline(always)]
        |cell, into| {
            let (here, next) = (scatter(cell), scatter(cell + 1));
            (next - here).mul_add(into, here)
        },
    )
}

/// Each sample is the mean height over the ground it covers, which keeps aliasing low.
fn grid(path: &Path, duty: f32) -> Block {
    let area = |place: f32| {
        let into = place - place.floor();
        into.min(duty) - duty * into
    };
    from_fn(|i| {
        let from = path.at(PROGRESS[i] - PROGRESS[0]);
        let to = path.at(PROGRESS[i]);
        let height = if (to - from).abs() > 1e-3 {
            (area(to) - area(from)) / (to - from)
        } else {
            f32::from(to - to.floor() < duty) - duty
        };
        2.0 * height
    })
}

/// One parabolic bump somewhere in each cell. `width` is a share of the cell.
#[inline(always)]
fn bumps<S: Simd>(simd: S, path: &Path, width: f32, heights: &mut Block) {
    path.trace(
        simd,
        heights,
        #[inline(always)]
        |cell, into| {
            let centre = scatter(cell) * (0.5 * (1.0 - width)) + 0.5;
            let across = (into - centre) * (2.0 / width);
            scatter(!cell) * (1.0 - across * across).max(0.0)
        },
    )
}
