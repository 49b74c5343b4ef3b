//! Water, after Kees van den Doel's "Physically based models for liquid sounds" (2005).
//!
//! Bubbles arrive as a Poisson process. One that starts at f Hz decays at d = 0.043 f + 0.0014 f^1.5
//! a second, and its pitch follows f (1 + rise × d t) as it nears the surface.

use std::f32::consts::TAU;

use fastrand::Rng;

use crate::block::{Block, SILENCE};

/// Bubbles that can overlap.
const VOICES: usize = 8;
/// The envelope at which one is over.
const QUIET: f32 = 1e-4;
/// Cycles a sample past which none is heard.
const HIGHEST: f32 = 0.45;

#[derive(Clone, Copy, Default)]
struct Bubble {
    envelope: f32,
    /// What a sample multiplies that by.
    fade: f32,
    /// In cycles, cycles a sample, and the growth of that in a sample.
    phase: f32,
    step: f32,
    rise: f32,
}

#[derive(Default)]
pub(super) struct Bubbles {
    /// Mean intervals left before the next one.
    wait: f32,
    voices: [Bubble; VOICES],
}

impl Bubbles {
    /// One block, in which they come `often` times a second.
    pub(super) fn sound(
        &mut self,
        often: f32,
        [low, high]: [f32; 2],
        rise: f32,
        rate: f32,
        random: &mut Rng,
    ) -> Block {
        let mut block = SILENCE;
        for sample in &mut block {
            self.wait -= (often / rate).min(0.02);
            if self.wait < 0.0 {
                self.wait -= (1.0 - random.f32()).ln();
                let hz = low * (high / low).powf(random.f32());
                let decay = (0.043 + 0.0014 * hz.sqrt()) * hz / rate;
                // Large bubbles are louder, and most lie too deep to be heard well.
                let envelope = (low / hz).sqrt() * random.f32().powi(3);
                let voices = self.voices.iter_mut();
                if let Some(faintest) = voices.min_by(|a, b| a.envelope.total_cmp(&b.envelope))
                    && faintest.envelope < envelope
                {
                    *faintest = Bubble {
                        envelope,
                        fade: (-decay).exp(),
                        phase: 0.0,
                        step: hz / rate,
                        rise: rise * decay * hz / rate,
                    };
                }
            }
            for bubble in self.voices.iter_mut().filter(|it| it.envelope > QUIET) {
                if bubble.step < HIGHEST {
                    *sample += bubble.envelope * (TAU * bubble.phase).sin();
                }
                bubble.phase = (bubble.phase + bubble.step).fract();
                bubble.step += bubble.rise;
                bubble.envelope *= bubble.fade;
            }
        }
        block
    }
}
