//! The power of a signal over time, in any range of frequencies.

use std::f64::consts::PI;
use std::ops::Range;

use super::Spectrum;

pub(super) struct Envelopes {
    /// For each frame, the energy in each bin. The first frame is centred on the first sample.
    frames: Vec<Vec<f32>>,
    /// Hz between bins, and seconds between frames.
    spacing: f64,
    pub(super) hop: f64,
}

impl Envelopes {
    /// With frames of about `seconds`, which overlap by half. Energies are amplitude² × seconds.
    pub(super) fn of(signal: &[f64], rate: f64, seconds: f64) -> Self {
        let length = ((seconds * rate) as usize).next_power_of_two().max(16);
        let (spectrum, hop) = (Spectrum::new(length), length / 2);
        let window = Vec::from_iter((0..length).map(|i| (PI * i as f64 / length as f64).sin()));
        let frame = |index: usize| {
            let sample = |i: usize| signal.get((index * hop + i).checked_sub(hop)?);
            let windowed = (0..length).map(|i| window[i] * sample(i).unwrap_or(&0.0));
            let bins = spectrum.transform(windowed.collect()).into_iter();
            Vec::from_iter(bins.map(|bin| (2.0 * bin.norm_sqr() / (length as f64 * rate)) as f32))
        };
        Self {
            frames: (0..(signal.len() / hop).max(1)).map(frame).collect(),
            spacing: rate / length as f64,
            hop: hop as f64 / rate,
        }
    }

    /// Each frame's energy between two frequencies.
    pub(super) fn within(&self, hz: Range<f64>) -> Vec<f64> {
        let [from, to] = [hz.start, hz.end].map(|hz| (hz / self.spacing).ceil() as usize);
        let energy = |bins: &Vec<f32>| f64::from(bins.iter().take(to).skip(from).sum::<f32>());
        self.frames.iter().map(energy).collect()
    }
}

/// The mean of the part of an envelope between two shares of its length.
pub(super) fn mean(envelope: &[f64], from: f64, to: f64) -> f64 {
    let [from, to] = [from, to].map(|share| (share * envelope.len() as f64) as usize);
    envelope[from..to].iter().sum::<f64>() / (to - from).max(1) as f64
}
