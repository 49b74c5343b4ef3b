//! Loose pieces, after Perry Cook's stochastic event model (PhISEM).
//!
//! Crackles arrive as a Poisson process in distance. Each is a burst of noise that decays
//! exponentially and passes through a resonance at a pitch of its own.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::Profile;
use crate::block::{Block, noise};

/// Crackles that can overlap.
const VOICES: usize = 4;

#[derive(Default)]
pub(super) struct Particles {
    /// Mean spacings left to travel before the next crackle.
    wait: f32,
    envelope: [f32; VOICES],
    /// Two-pole coefficients, and each voice's last two outputs.
    feedback: [[f32; VOICES]; 2],
    past: [[f32; VOICES]; 2],
    last_noise: [f32; 2],
    next: usize,
}

impl Particles {
    pub(super) fn crackle(
        &mut self,
        profile: &Profile,
        speed: f32,
        rate: f32,
        random: &mut Rng,
    ) -> Block {
        let Profile::Particles {
            spacing,
            duration,
            pitch: [low, high],
            resonance,
            unevenness,
        } = *profile
        else {
            unreachable!("only particles crackle");
        };
        // Past one crackle in eight samples the ear hears only noise.
        let step = (speed / (spacing * rate)).min(0.125);
        let fade = (-1.0 / (duration * rate)).exp();
        noise(random).map(|white| {
            self.wait -= step;
            if self.wait < 0.0 {
                self.wait -= (1.0 - random.f32()).ln();
                let angle = TAU * (low * (high / low).powf(random.f32()) / rate).min(0.45);
                let half_width = angle.sin() / (2.0 * resonance);
                let voice = self.next;
                self.next = (voice + 1) % VOICES;
                self.feedback[0][voice] = 2.0 * angle.cos() / (1.0 + half_width);
                self.feedback[1][voice] = (half_width - 1.0) / (1.0 + half_width);
                // The root gives every pitch the same power.
                let size = random.f32().powf(unevenness) * (half_width / (1.0 + half_width)).sqrt();
                self.envelope[voice] = self.envelope[voice].hypot(size);
                self.past[0][voice] *= 0.5;
                self.past[1][voice] *= 0.5;
            }
            let drive = white - self.last_noise[1];
            self.last_noise = [white, self.last_noise[0]];
            let now: [f32; VOICES] = std::array::from_fn(|voice| {
                self.envelope[voice] *= fade;
                drive * self.envelope[voice]
                    + self.feedback[1][voice] * self.past[1][voice]
                    + self.feedback[0][voice] * self.past[0][voice]
            });
            self.past = [now, self.past[0]];
            now.iter().sum()
        })
    }
}
