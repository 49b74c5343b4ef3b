//! A test sound for an effect that is given no input.

use std::f32::consts::TAU;

use cymatic_audio::{Format, Renderer};

/// Feeds an effect a few bright plucked notes, in place of input.
pub(super) struct Audition {
    renderer: Box<dyn Renderer>,
    frame: u64,
}

impl Audition {
    const NOTES_HZ: [f32; 3] = [220.0, 330.0, 554.4];
    const NOTE_SECONDS: f64 = 0.5;
    pub(super) const SECONDS: f64 = Self::NOTE_SECONDS * Self::NOTES_HZ.len() as f64;

    pub(super) fn new(renderer: Box<dyn Renderer>) -> Self {
        Self { renderer, frame: 0 }
    }

    fn sample(seconds: f64, rate: f32) -> f32 {
        let Some(hz) = Self::NOTES_HZ.get((seconds / Self::NOTE_SECONDS) as usize) else {
            return 0.0;
        };
        let time = (seconds % Self::NOTE_SECONDS) as f32;
        let partials = (1..=24)
            .map(|n| n as f32)
            .take_while(|n| n * hz < rate / 2.0);
        partials
            .map(|n| 0.25 / n * (TAU * n * hz * time).sin() * (-time * (16.0 + 2.0 * n)).exp())
            .sum()
    }
}

impl Renderer for Audition {
    fn format(&self) -> Format {
        self.renderer.format()
    }

    fn render(&mut self, silence: &[f32], output: &mut [f32]) {
        let (Format { rate, inputs, .. }, mut input) = (self.format(), silence.to_vec());
        for frame in input.chunks_exact_mut(inputs) {
            frame.fill(Self::sample(
                self.frame as f64 / f64::from(rate),
                rate as f32,
            ));
            self.frame += 1;
        }
        self.renderer.render(&input, output);
    }

    fn is_ringing(&self) -> bool {
        self.renderer.is_ringing()
    }
}
