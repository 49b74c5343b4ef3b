//! Modes too dense to tell apart, as decaying noise in a few bands.
//!
//! In each band the input's energy feeds a store E, which decays as exp(-2 d t), and the output
//! is that band's noise times √E.

use std::f32::consts::TAU;

use fastrand::Rng;
use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::Tuning;
use crate::Mode;
use crate::block::{BLOCK, Block, SILENCE, noise};

/// A band of a diffuse resonator, about an octave wide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// Hz at its centre.
    pub frequency: f32,
    /// d in the envelope exp(-d t), in 1/s.
    pub damping: f32,
    /// It has the power of a mode of this amplitude.
    pub amplitude: f32,
}

impl Band {
    /// The most bands in one resonator.
    pub const MOST: usize = 8;

    pub(crate) fn like_mode(&self) -> Mode {
        Mode {
            frequency: self.frequency,
            damping: self.damping,
            amplitude: self.amplitude,
        }
    }
}

impl From<Mode> for Band {
    fn from(mode: Mode) -> Self {
        Self {
            frequency: mode.frequency,
            damping: mode.damping,
            amplitude: mode.amplitude,
        }
    }
}

/// Adds the sound of a unit impulse on some bands to `sound`.
pub(crate) fn strike_bands(bands: &[Band], rate: f32, sound: &mut [f32]) {
    let mut diffuse = Diffuse::new(&bands[..bands.len().min(Band::MOST)]);
    let tuning = Tuning {
        frequency: 1.0,
        damping: 1.0,
        contact_damping: 0.0,
        most_modes: 0,
    };
    diffuse.tune(&tuning, rate);
    let mut input = SILENCE;
    input[0] = 1.0;
    for samples in sound.chunks_mut(BLOCK) {
        let mut output = SILENCE;
        diffuse.process(&std::mem::replace(&mut input, SILENCE), &mut output);
        std::iter::zip(samples, output).for_each(|(sample, more)| *sample += more);
    }
}

const Q: f32 = 1.4;
type Lanes = [f32; Band::MOST];

pub(super) struct Diffuse {
    bands: Vec<Band>,
    /// The band-pass: b0, -a1, -a2.
    filter: [Lanes; 3],
    keep: Lanes,
    gain: Lanes,
    /// The state of the input's filter, and of the two that the noise passes through.
    states: [[Lanes; 2]; 3],
    energy: Lanes,
    random: Rng,
}

impl Diffuse {
    pub(super) fn new(bands: &[Band]) -> Self {
        Self {
            bands: bands.to_vec(),
            filter: Default::default(),
            keep: Lanes::default(),
            gain: Lanes::default(),
            states: Default::default(),
            energy: Lanes::default(),
            random: Rng::with_seed(0),
        }
    }

    pub(super) fn seed(&mut self, seed: u64) {
        self.random.seed(seed);
    }

    pub(super) fn tune(&mut self, tuning: &Tuning, rate: f32) {
        for (lane, band) in self.bands.iter().enumerate() {
            let cycles = band.frequency * tuning.frequency / rate;
            let (sine, cosine) = (TAU * cycles.clamp(4e-4, 0.42)).sin_cos();
            let half_width = sine / (2.0 * Q);
            let b0 = half_width / (1.0 + half_width);
            self.filter[0][lane] = b0;
            self.filter[1][lane] = 2.0 * cosine / (1.0 + half_width);
            self.filter[2][lane] = (half_width - 1.0) / (1.0 + half_width);
            self.keep[lane] = (-2.0 * (tuning.decay_rate(band.damping) / rate).max(2e-7)).exp();
            // One filter passes b0 of an impulse's energy; two pass b0 / 2 of the noise's power of ⅓.
            let heard = ((0.5 - cycles) / 0.08).clamp(0.0, 1.0);
            self.gain[lane] = heard * band.amplitude * 3f32.sqrt() / b0;
        }
    }

    /// Adds one block to `output`, and returns the sum of the squared envelopes.
    pub(super) fn process(&mut self, input: &Block, output: &mut Block) -> f32 {
        let white = noise(&mut self.random);
        dispatch!(Level::new(), simd => self.ring(simd, input, &white, output));
        (0..self.bands.len())
            .map(|lane| self.energy[lane] * self.gain[lane].powi(2) * self.filter[0][lane] / 3.0)
            .sum()
    }

    #[inline(always)]
    fn ring<S: Simd>(&mut self, simd: S, input: &Block, white: &Block, output: &mut Block) {
        let filter = [
            f32x8::load_array(simd, self.filter[0]),
            f32x8::load_array(simd, self.filter[1]),
            f32x8::load_array(simd, self.filter[2]),
        ];
        let (keep, gain) = (
            f32x8::load_array(simd, self.keep),
            f32x8::load_array(simd, self.gain),
        );
        let (mut states, mut energy) = (self.states, f32x8::load_array(simd, self.energy));
        for ((output, &input), &white) in output.iter_mut().zip(input).zip(white) {
            let heard = band_pass(simd, &filter, &mut states[0], f32x8::splat(simd, input));
            energy = energy.mul_add(keep, heard * heard);
            let hiss = band_pass(simd, &filter, &mut states[1], f32x8::splat(simd, white));
            let hiss = band_pass(simd, &filter, &mut states[2], hiss);
            *output += (hiss * gain * energy.sqrt()).reduce_sum();
        }
        (self.states, self.energy) = (states, energy.to_array());
    }

    pub(super) fn clear(&mut self) {
        (self.states, self.energy) = Default::default();
    }
}

#[inline(always)]
fn band_pass<S: Simd>(
    simd: S,
    [b0, a1, a2]: &[f32x8<S>; 3],
    state: &mut [Lanes; 2],
    input: f32x8<S>,
) -> f32x8<S> {
    let scaled = input * *b0;
    let output = scaled + f32x8::load_array(simd, state[0]);
    state[0] = output
        .mul_add(*a1, f32x8::load_array(simd, state[1]))
        .to_array();
    state[1] = output.mul_sub(*a2, scaled).to_array();
    output
}
