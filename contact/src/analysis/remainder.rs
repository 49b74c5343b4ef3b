//! Fits diffuse bands to what the modes leave unexplained.
//!
//! Each octave's band gets the remainder's energy above the steady noise, and its mean time.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::envelopes::{Envelopes, mean};
use super::{Spectrum, WEAKEST};
use crate::{Band, Mode};

/// Hz of the lowest band, and seconds in a frame.
const LOWEST: f64 = 125.0;
const FRAME: f64 = 0.02;
/// The least share of an octave's energy that is worth a band: 25 dB down.
const LEAST: f64 = 0.003;

/// Neighbouring bands filter one noise, and would cancel between them if their signs were the same.
/// With opposite signs they add, which this allows for.
const OVERLAP: f64 = 0.88;

/// The bands, and the share of the hit's energy that they hold.
pub(super) fn bands(hit: &[f64], remainder: &[f64], modes: &[Mode], rate: f64) -> (Vec<Band>, f64) {
    let [whole, left] = [hit, remainder].map(|signal| Envelopes::of(signal, rate, FRAME));
    let mut spectrum = Spectrum::new(remainder.len());
    spectrum.take(remainder);
    let energy_within = |hz| whole.within(hz).iter().sum::<f64>();
    let total = energy_within(0.0..rate);

    let (mut bands, mut held) = (Vec::new(), 0.0);
    let centres = (0..Band::MOST).map(|octave| LOWEST * f64::from(1 << octave));
    let centres = centres.filter(|&centre| centre < 0.42 * rate);
    for (centre, sign) in centres.zip([OVERLAP, -OVERLAP].into_iter().cycle()) {
        let octave = centre / SQRT_2..centre * SQRT_2;
        let envelope = above_noise(left.within(octave.clone()));
        let all: f64 = envelope.iter().sum();
        let energy = all * diffuse_share(&spectrum, octave.clone(), modes, rate);
        if energy <= (LEAST * energy_within(octave.clone())).max(WEAKEST * total)
            || is_sparse(&spectrum, octave, rate)
        {
            continue;
        }
        let moment: f64 = (0..).zip(&envelope).map(|(i, it)| f64::from(i) * it).sum();
        let seconds = envelope.len() as f64 * left.hop;
        let loss = loss_rate((moment / all).max(0.1) * left.hop, seconds);
        bands.push(Band {
            frequency: centre as f32,
            damping: (loss / 2.0) as f32,
            amplitude: (sign * (2.0 * energy * loss / (1.0 - (-loss * seconds).exp())).sqrt())
                as f32,
        });
        held += energy / total;
    }
    (bands, held)
}

/// An envelope less any steady noise, up to where it sinks into that.
fn above_noise(mut envelope: Vec<f64>) -> Vec<f64> {
    const RUN: usize = 8;
    let noise = mean(&envelope, 0.75, 1.0);
    if mean(&envelope, 0.5, 0.75) < 1.5 * noise {
        let is_clear = |run: &[f64]| run.iter().sum::<f64>() > 3.0 * noise * RUN as f64;
        let runs = envelope.chunks(RUN).rposition(is_clear);
        envelope.truncate(runs.map_or(0, |last| (last + 1) * RUN));
        envelope.iter_mut().for_each(|energy| *energy -= noise);
    }
    envelope
}

/// The share of an octave's remainder that is spread out, and is no misfit around the modes.
/// That misfit would turn a note that beats into a rumble.
fn diffuse_share(spectrum: &Spectrum, hz: Range<f64>, modes: &[Mode], rate: f64) -> f64 {
    let spacing = rate / spectrum.length as f64;
    let (mut all, mut apart) = ((0.0, 0.0), (0.0, 0.0));
    let bins = spectrum.bins.iter().enumerate();
    for (here, bin) in bins.map(|(index, bin)| (index as f64 * spacing, bin)) {
        if hz.contains(&here) {
            let reach = (0.005 * here).max(4.0).max(2.0 * spacing);
            all = (all.0 + bin.norm_sqr(), all.1 + 1.0);
            if modes
                .iter()
                .all(|it| (f64::from(it.frequency) - here).abs() > reach)
            {
                apart = (apart.0 + bin.norm_sqr(), apart.1 + 1.0);
            }
        }
    }
    // With no bin apart this is NaN, for which `min` gives 1.
    (apart.0 / apart.1 / (all.0 / all.1)).min(1.0)
}

/// Whether an octave's remainder is a few more partials, which noise would be a poor likeness of.
fn is_sparse(spectrum: &Spectrum, hz: Range<f64>, rate: f64) -> bool {
    const SLICE: f64 = 20.0;
    let [from, to, slice] =
        [hz.start, hz.end, SLICE].map(|hz| (hz * spectrum.length as f64 / rate) as usize);
    let slices = spectrum.bins[from..to.min(spectrum.bins.len())].chunks(slice.max(1));
    let mut powers =
        Vec::from_iter(slices.map(|bins| bins.iter().map(|bin| bin.norm_sqr()).sum::<f64>()));
    // Each stretch has a median of its own, since a steep slope is not sparse.
    let (all, mut typical) = (powers.iter().sum::<f64>(), 0.0);
    for stretch in powers.chunks_mut(25) {
        stretch.sort_by(f64::total_cmp);
        typical += stretch[stretch.len() / 2] * stretch.len() as f64;
    }
    typical < 0.05 * all
}

/// The k for which exp(-k t), cut off after `seconds`, has this mean time. It falls by at least
/// 9 dB in that time, so that a swell does not become a drone.
fn loss_rate(mean_time: f64, seconds: f64) -> f64 {
    let least = 2.0 / seconds;
    (0..20).fold(least.max(1.0 / mean_time), |loss, _| {
        least.max(1.0 / (mean_time + seconds / (loss * seconds).exp_m1()))
    })
}
