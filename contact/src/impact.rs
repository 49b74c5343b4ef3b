//! A hit: a mass m that meets a spring k at speed v.
//!
//! The spring is squeezed through half a sine wave, which lasts π √(m/k) and has the amplitude
//! v √(m/k). The force is k times that. Each surface gives half of it, through its own curve.

use std::f32::consts::PI;

use fastrand::Rng;

use crate::block::{BLOCK, Block, LowPass, SILENCE};
use crate::contact::{FASTEST, USUAL_PLACE};
use crate::error::tame;
use crate::surface::{Gains, Rebounds, Rub, SkidLength, Surface, Texture, Tone, in_series};

/// Seconds that a pulse, or a skid through a layer, can last.
const LONGEST: f32 = 0.5;

/// One collision. Pairs are in the order of its bodies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    /// m/s at which the bodies close.
    pub normal_speed: f32,
    /// m/s at which they graze.
    pub tangent_speed: f32,
    /// N·s, or 0 if it is not known. Less than mass × normal speed means that only part of the
    /// mass is behind the hit, as on a corner.
    pub impulse: f32,
    /// Seconds until it happens, up to 10: for a time within a physics step.
    pub delay: f32,
    /// Where it lands on each body, from 0 to 1 along each axis. A lattice or a shaped timbre hears this.
    pub at: [[f32; 3]; 2],
    /// Replaces each surface's own gains.
    pub gains: [Option<Gains>; 2],
}

impl Impact {
    /// A hit that happens now, with the surfaces' own gains.
    pub fn new(normal_speed: f32, tangent_speed: f32, impulse: f32) -> Self {
        Self {
            normal_speed,
            tangent_speed,
            impulse,
            delay: 0.0,
            at: USUAL_PLACE,
            gains: [None; 2],
        }
    }
}

/// A hit that is sounding. Times are in frames from its start.
pub(crate) struct ImpactVoice {
    pub(crate) impact: Impact,
    /// N·s in its first pulse.
    pub(crate) impulse: f32,
    /// The time at which the next block begins.
    now: i64,
    pulse_length: f32,
    hardness: f32,
    pitches: [f32; 2],
    sides: [Side; 2],
}

/// What one surface adds to a hit.
struct Side {
    /// The start of each pulse, and its area in newton frames.
    pulses: [(f32, f32); 1 + Rebounds::MOST],
    /// When the last pulse, the skid and the sample are all over.
    end: f32,
    skid: Rub,
    skid_length: f32,
    texture: Texture,
    sample: Option<Playing>,
}

struct Playing {
    index: usize,
    gain: f32,
    cutoff: f32,
    filter: LowPass,
}

impl ImpactVoice {
    /// `mass` is that of both bodies together. The hit starts `offset` frames into the next block.
    pub(crate) fn new(
        impact: Impact,
        surfaces: [&Surface; 2],
        pitches: [f32; 2],
        mass: f32,
        offset: usize,
        rate: f32,
        random: &mut Rng,
    ) -> Self {
        let speed = tame(impact.normal_speed.abs(), 1e-6, FASTEST);
        let tangent = tame(impact.tangent_speed.abs(), 0.0, FASTEST);
        let given = tame(impact.impulse.abs(), 0.0, 1e6);
        let mass = if given > 0.0 {
            mass.min(given / speed).max(1e-9)
        } else {
            mass
        };
        let impulse = if given > 0.0 {
            given
        } else {
            2.0 * mass * speed
        };
        let hardness =
            in_series(surfaces.map(|surface| surface.hardness * speed.powf(surface.stiffening)));
        let root = (mass / hardness).sqrt();
        let pulse_length = (PI * root).clamp(1e-7, LONGEST) * rate;

        let sides = [0, 1].map(|index| {
            let (surface, pitch) = (surfaces[index], pitches[index]);
            // Half of the area under the force, which is 2 m v below the curve's knee.
            let share = hardness * surface.curve.apply(speed * root) * root;
            let mut side = Side::new(share * rate, surface.rebounds, rate, random);
            side.end += pulse_length;
            if let Some(skid) = surface.skid {
                let (seconds, speed) = match skid.length {
                    SkidLength::Seconds(seconds) => (seconds, tangent),
                    SkidLength::Layer(depth) => {
                        ((depth / speed).min(LONGEST), tangent.hypot(speed))
                    }
                };
                side.skid_length = (seconds * rate).max(BLOCK as f32);
                side.skid = Rub {
                    speed,
                    slip: speed,
                    force: skid.gain * impulse * rate / side.skid_length,
                };
                side.end = side.end.max(side.skid_length);
            }
            if let Some(samples) = &surface.samples {
                let index = random.u32(..samples.pool.len() as u32) as usize;
                let clip = &samples.pool[index];
                side.end = side
                    .end
                    .max(clip.samples.len() as f32 * rate / (clip.rate * pitch));
                side.sample = Some(Playing {
                    index,
                    gain: 2.0 * share * samples.gain,
                    cutoff: samples.cutoff * speed * pitch / rate,
                    filter: LowPass::default(),
                });
            }
            side
        });
        let delay = (tame(impact.delay, 0.0, 10.0) * rate).round() as i64;
        Self {
            impact,
            impulse: 2.0 * mass * speed,
            now: -(offset as i64) - delay,
            pulse_length,
            hardness,
            pitches,
            sides,
        }
    }

    /// One block of one surface's force, in newtons.
    pub(crate) fn force(&mut self, side: usize, surface: &Surface, rate: f32) -> Option<Block> {
        let tone = Tone {
            hardness: self.hardness,
            sharpness: 1.0,
            pitch: self.pitches[side],
        };
        let (now, length, side) = (self.now as f32, self.pulse_length, &mut self.sides[side]);
        let next = now + BLOCK as f32;
        if next <= 0.0 {
            return None;
        }
        let skid = if now + 0.5 * (BLOCK as f32) < side.skid_length {
            side.skid
        } else {
            Rub::default()
        };
        let mut force = SILENCE;
        let mut sounds = side.texture.process(surface, skid, tone, rate, &mut force);
        force[..(-now).max(0.0) as usize].fill(0.0);
        for &(start, area) in &side.pulses {
            if area == 0.0 || start >= next || start + length <= now {
                continue;
            }
            // Each sample takes the area that falls in it, so a pulse may be shorter than one.
            let left =
                |i: usize| 0.5 * (PI * ((now + i as f32 - start) / length).clamp(0.0, 1.0)).cos();
            let first = (start - now).max(0.0) as usize;
            let last = ((start + length - now) as usize).min(BLOCK - 1);
            sounds = true;
            (first..=last).for_each(|i| force[i] += area * (left(i) - left(i + 1)));
        }
        sounds.then_some(force)
    }

    /// One block of one surface's recording, scaled by the hit's impulse.
    pub(crate) fn sample(&mut self, side: usize, surface: &Surface, rate: f32) -> Option<Block> {
        let playing = self.sides[side].sample.as_mut()?;
        let clip = surface.samples.as_ref()?.pool.get(playing.index)?;
        let mut recording = std::array::from_fn(|i| {
            let position =
                (self.now + i as i64) as f64 * f64::from(clip.rate * self.pitches[side] / rate);
            let inside = (0.0..=(clip.samples.len() - 1) as f64).contains(&position);
            if inside {
                clip.read(position, f32::INFINITY)
            } else {
                0.0
            }
        });
        playing
            .filter
            .process(&mut recording, playing.cutoff, [playing.gain; 2]);
        Some(recording)
    }

    /// Moves on by a block, and says whether there is more to come.
    pub(crate) fn advance(&mut self) -> bool {
        self.now += BLOCK as i64;
        self.sides
            .iter()
            .any(|side| (self.now as f32) < side.end || !side.texture.is_silent())
    }
}

impl Side {
    fn new(area: f32, rebounds: Option<Rebounds>, rate: f32, random: &mut Rng) -> Self {
        let mut pulses = [(0.0, 0.0); 1 + Rebounds::MOST];
        pulses[0] = (0.0, area);
        // A rebound belongs to this surface alone, so it starts from the whole force.
        let (mut start, mut area) = (0.0, 2.0 * area);
        if let Some(rebounds) = rebounds {
            for pulse in &mut pulses[1..=random.u32(1..=rebounds.count as u32) as usize] {
                start += rebounds.interval * rate * (0.25 + 1.5 * random.f32());
                area *= rebounds.strength * (0.5 + 0.5 * random.f32());
                *pulse = (start, area);
            }
        }
        Self {
            pulses,
            end: start,
            skid: Rub::default(),
            skid_length: f32::MIN,
            texture: Texture::new(random.fork()),
            sample: None,
        }
    }
}
