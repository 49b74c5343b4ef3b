//! Finds the part of a recording that holds one hit.

use std::ops::Range;

use super::Analysis;
use crate::Error;

/// The share of the recording's peak that marks a hit.
const STRONG: f32 = 0.3;

/// 100 dB below full scale.
const SILENT: f32 = 1e-5;

const FEWEST_FRAMES: usize = 256;

impl Analysis {
    /// The [`frames`](Self::frames) that would be fitted, which are far quicker to find than the modes.
    pub fn first_hit(samples: &[f32], rate: u32) -> Result<Range<usize>, Error> {
        Ok(first_hit(samples, rate.max(1000) as usize)?.0)
    }
}

/// The frames of the first strong hit, and their samples without any constant offset.
pub(super) fn first_hit(samples: &[f32], rate: usize) -> Result<(Range<usize>, Vec<f64>), Error> {
    if samples.iter().any(|sample| !sample.is_finite()) {
        return Err(Error::Recording("some of its samples are not numbers"));
    }
    let mean =
        samples.iter().map(|&sample| f64::from(sample)).sum::<f64>() / samples.len().max(1) as f64;
    let size = |sample: &f32| (sample - mean as f32).abs();
    let peak_of = |samples: &[f32]| samples.iter().map(size).fold(0.0, f32::max);
    let peak = peak_of(samples);
    let start = samples
        .iter()
        .position(|sample| size(sample) > STRONG * peak)
        .filter(|_| peak > SILENT);
    let start = start.ok_or(Error::Recording("it is silent"))?;

    let hit = &samples[start..samples.len().min(start + Analysis::LONGEST * rate)];
    let hit = &hit[..hit
        .iter()
        .rposition(|&sample| sample != 0.0)
        .map_or(0, |last| last + 1)];
    // Beating swells slowly; another hit leaps above the whole of the last tenth of a second.
    let step = rate / 100;
    let envelope = Vec::from_iter(hit.chunks(step).map(peak_of));
    let leaps = |span: &[f32]| {
        span[11] > 0.1 * peak && span[..10].iter().all(|&before| span[11] > 2.5 * before)
    };
    let length = envelope
        .windows(12)
        .position(leaps)
        .map_or(hit.len(), |at| (at + 10) * step);
    if length < FEWEST_FRAMES {
        return Err(Error::Recording(
            "the sound in it is too short, at under 256 samples",
        ));
    }
    // A length with only small factors transforms quickly.
    let spare_bits = length.ilog2() - 4;
    let length = length >> spare_bits << spare_bits;
    Ok((
        start..start + length,
        hit[..length]
            .iter()
            .map(|&sample| f64::from(sample) - mean)
            .collect(),
    ))
}
