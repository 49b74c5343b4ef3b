//! First guesses at modes: peaks under windows that decay at several rates.

use std::f64::consts::{LN_2, TAU};

use realfft::num_complex::Complex64;

use super::refine::{DEADEST, LOWEST};
use super::{Partial, Spectrum};

/// 1/s, for each window. The one nearest to a mode's own decay shows it best.
const DAMPINGS: [f64; 6] = [0.3, 1.5, 6.0, 24.0, 96.0, 384.0];

/// How far a peak must stand above the noise, in power. Noise alone does so once in e²⁵ bins.
const SIGNIFICANT: f64 = 25.0;

/// A round takes peaks down to this share of its strongest, whose skirts hide the rest.
const ROUND_DEPTH: f64 = 0.01;

/// Hz, of the bands in which noise is measured.
const NOISE_BAND: f64 = 150.0;

/// The least energy that a mode must have, in each band.
pub(super) struct Floor {
    energies: Vec<f64>,
    /// Bins in a band, and samples in the signal.
    band: usize,
    length: usize,
}

impl Floor {
    /// Well above the noise, which is judged by each band's median bin, and at least `least`.
    pub(super) fn new(spectrum: &Spectrum, rate: f64, least: f64) -> Self {
        let length = spectrum.length;
        let band = ((NOISE_BAND * length as f64 / rate) as usize).max(32);
        let noise = |bins: &[Complex64]| {
            let mut powers = Vec::from_iter(bins.iter().map(Complex64::norm_sqr));
            *powers
                .select_nth_unstable_by(bins.len() / 2, f64::total_cmp)
                .1
                / (LN_2 * length as f64)
        };
        let noises = Vec::from_iter(spectrum.bins.chunks(band).map(noise));
        // Noise leaks through a short window's skirts, so a band's neighbours count too.
        let energy = |band: usize| {
            let near = &noises[band.saturating_sub(1)..noises.len().min(band + 2)];
            near.iter()
                .fold(least, |floor, noise| floor.max(2.0 * SIGNIFICANT * noise))
        };
        Self {
            energies: (0..noises.len()).map(energy).collect(),
            band,
            length,
        }
    }

    /// Whether one of the partials has enough energy that the others could not take over.
    pub(super) fn admits(&self, partials: &[Partial], index: usize) -> bool {
        let partial = &partials[index];
        let others = partials[..index].iter().chain(&partials[index + 1..]);
        let likeness = others
            .map(|other| partial.likeness(other, self.length))
            .fold(0.0, f64::max);
        let bin = (partial.pole.im / TAU * self.length as f64) as usize;
        partial.energy(self.length) * (1.0 - likeness).powi(2) > self.energies[bin / self.band]
    }
}

/// Peaks above the floor, strongest first, apart from each other and from `refused`.
pub(super) fn find(
    residual: &[f64],
    spectrum: &Spectrum,
    rate: f64,
    floor: &Floor,
    refused: &[Partial],
) -> Vec<Partial> {
    let length = residual.len();

    let mut peaks = Vec::new();
    for damping in DAMPINGS.map(|damping| damping / rate) {
        let window = std::iter::successors(Some(1.0), |weight| Some(weight * (-damping).exp()));
        let mut windowed = vec![0.0; length];
        let mut norm = 0.0;
        for ((to, from), weight) in windowed
            .iter_mut()
            .zip(residual)
            .zip(window.take_while(|&weight| weight > 1e-9))
        {
            *to = from * weight;
            norm += weight * weight;
        }
        let bins = spectrum.transform(windowed);
        let lowest = ((LOWEST / rate).max(damping / DEADEST / TAU) * length as f64) as usize;
        for (bin, three) in (1..).zip(bins.windows(3)).skip(lowest) {
            let power = three[1].norm_sqr();
            let is_peak = power > three[0].norm_sqr() && power >= three[2].norm_sqr();
            if is_peak && 2.0 * power / norm > floor.energies[bin / floor.band] {
                let pole = Complex64::new(-damping, TAU * bin as f64 / length as f64);
                peaks.push((
                    power / norm,
                    Partial {
                        pole,
                        weight: three[1] / norm,
                    },
                ));
            }
        }
    }
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut chosen = Vec::new();
    let mut strongest = 0.0;
    for (power, peak) in peaks {
        let unlike = |others: &[Partial], limit: f64| {
            others
                .iter()
                .all(|other| peak.likeness(other, length) < limit)
        };
        if power < ROUND_DEPTH * strongest || chosen.len() == super::Analysis::MOST_MODES {
            break;
        }
        if unlike(&chosen, 0.01) && unlike(refused, 0.4) {
            strongest = power.max(strongest);
            chosen.push(peak);
        }
    }
    chosen
}
