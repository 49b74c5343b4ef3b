//! Loudness as the ear hears it: the power of the stereo mix, K-weighted (ITU-R BS.1770).

use std::f64::consts::FRAC_1_SQRT_2;

use crate::Mic;
use crate::filter::Filter;
use crate::tick::{Bus, TICK};

/// The shelf above 1.7 kHz: 4 dB.
const TREBLE: f64 = 1.585;

pub(super) struct Loudness {
    /// For each mic, its share of the left and of the right.
    sends: Vec<[f32; 2]>,
    /// For each side, the shelf and the high-pass.
    filters: [[Filter; 2]; 2],
    /// Of each tick so far.
    powers: Vec<f64>,
}

impl Loudness {
    pub(super) fn new(mics: &[Mic], weights: &[f64], rate: f64) -> Self {
        let sends = |(mic, weight): (&Mic, &f64)| {
            mic.route.shares().map(|(_, share)| (share * weight) as f32)
        };
        Self {
            sends: mics.iter().zip(weights).map(sends).collect(),
            filters: [[
                Filter::new(1682.0 / rate, FRAC_1_SQRT_2),
                Filter::new(38.0 / rate, 0.5),
            ]; 2],
            powers: Vec::new(),
        }
    }

    pub(super) fn listen(&mut self, buses: &[Bus]) {
        let mut sides = [[0.0; TICK]; 2];
        for (bus, sends) in buses.iter().zip(&self.sends) {
            for (side, send) in sides.iter_mut().zip(sends) {
                side.iter_mut()
                    .zip(bus)
                    .for_each(|(sum, sample)| *sum += sample * send);
            }
        }
        let mut power = 0.0;
        for frame in 0..TICK {
            for (side, [shelf, high_pass]) in sides.iter().zip(&mut self.filters) {
                let bands = shelf.split(side[frame].into());
                let shelved = bands.low + TREBLE.sqrt() * bands.middle + TREBLE * bands.high;
                power += high_pass.split(shelved).high.powi(2);
            }
        }
        self.powers.push(power / TICK as f64);
    }

    /// The RMS level, leaving out this share at the start.
    pub(super) fn level(&self, skipped: f64) -> f64 {
        let powers = &self.powers[(skipped * self.powers.len() as f64) as usize..];
        (powers.iter().sum::<f64>() / powers.len() as f64).sqrt()
    }
}
