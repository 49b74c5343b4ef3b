//! The force of one surface under a moving contact.
//!
//! force = roughness × load × motion × low-pass(profile), where motion = √(v / (v + 1 m/s)) lets
//! the sound die as the contact stops. The cutoff moves from its rolling to its sliding value with
//! slip, and is multiplied by (load / 1 N × hardness / 1e7 N/m)^⅛.

use fastrand::Rng;

use super::reader::Reader;
use super::{Profile, Surface};
use crate::block::{Block, LowPass, approach};

/// m/s below which a contact is at rest: physics engines never quite stop.
const STILL: f32 = 0.002;

/// A contact as one of its surfaces meets it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rub {
    /// m/s over this surface, of either sign.
    pub(crate) speed: f32,
    pub(crate) slip: f32,
    pub(crate) force: f32,
}

impl Rub {
    /// Newtons of vibration at full profile height.
    pub(crate) fn strength(&self, surface: &Surface) -> f32 {
        let speed = match surface.profile {
            Profile::Smooth => 0.0,
            Profile::StickSlip { .. } => self.slip,
            _ => self.speed.abs(),
        };
        let speed = (speed - STILL).max(0.0);
        surface.roughness * self.force * (speed / (speed + 1.0)).sqrt()
    }
}

/// What colours a texture, beside its own surface.
#[derive(Clone, Copy)]
pub(crate) struct Tone {
    /// Of both surfaces together.
    pub(crate) hardness: f32,
    /// A multiple of the rolling cutoff, and of the detail in a noisy profile.
    pub(crate) sharpness: f32,
    /// A multiple of its pitch, if it is heard directly.
    pub(crate) pitch: f32,
}

pub(crate) struct Texture {
    reader: Reader,
    filter: LowPass,
    /// The contact, and the strength that it sounded with, at the end of the last block.
    rub: Rub,
    strength: f32,
}

impl Texture {
    pub(crate) fn new(random: Rng) -> Self {
        Self {
            reader: Reader::new(random),
            filter: LowPass::default(),
            rub: Rub::default(),
            strength: 0.0,
        }
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.strength == 0.0
    }

    /// Writes one block of force in newtons, moving smoothly to `rub`, and says whether it did.
    pub(crate) fn process(
        &mut self,
        surface: &Surface,
        mut rub: Rub,
        tone: Tone,
        rate: f32,
        force: &mut Block,
    ) -> bool {
        let last = self.rub;
        if surface.settling > 0.0 && last.strength(surface) > 1e-3 {
            let keep = 1.0 - approach(surface.settling, rate);
            if rub.speed.abs() < last.speed.abs() * keep {
                rub.speed = last.speed * keep;
            }
            rub.slip = rub.slip.max(last.slip * keep);
            rub.force = rub.force.max(last.force * keep);
        }
        let strengths = [self.strength, rub.strength(surface)];
        (self.rub, self.strength) = (rub, strengths[1]);
        if strengths == [0.0; 2] {
            return false;
        }
        // A contact that starts or stops is heard at its moving speed, while its level ramps.
        let from = if strengths[0] == 0.0 { rub } else { last };
        let to = if strengths[1] == 0.0 { last } else { rub };

        let open = to.slip / (to.slip + surface.half_open_slip);
        let rolling = (surface.rolling_cutoff * tone.sharpness)
            .min(surface.sliding_cutoff.max(surface.rolling_cutoff));
        let cutoff = rolling + (surface.sliding_cutoff - rolling) * open;
        let pressing = (to.force * tone.hardness * 1e-7).sqrt().sqrt().sqrt();
        let pitch = if surface.gains.direct > 0.0 {
            tone.pitch
        } else {
            1.0
        };
        self.reader.read(
            &surface.profile,
            [from, to],
            Tone { pitch, ..tone },
            rate,
            force,
        );
        self.filter
            .process(force, cutoff * pressing * pitch / rate, strengths);
        true
    }
}
