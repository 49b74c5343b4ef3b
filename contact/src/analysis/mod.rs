//! Fits modes to a recording of a hit.
//!
//! From the onset on, the recording is taken to be damped sinusoids in noise. Each round looks for
//! peaks in what is still unexplained, and refines every mode with its neighbours by least squares
//! on the spectrum. That resolves modes whose peaks overlap. What remains becomes diffuse bands.

mod drones;
mod envelopes;
mod onset;
mod partial;
mod peaks;
mod phase;
mod refine;
mod remainder;
mod spectrum;

use std::ops::Range;

use partial::Partial;
use peaks::Floor;
use spectrum::Spectrum;

use crate::error::within;
use crate::resonator::strike_bands;
use crate::{Error, ModalTable};

/// The most rounds of searching.
const ROUNDS: usize = 24;

/// Rounds that find nothing new, and only refine, before the end.
const POLISHING: usize = 2;

/// The weakest mode that is kept, as a share of the hit's energy: 65 dB down.
const WEAKEST: f64 = 3e-7;

/// The modes of a recorded hit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// The mode with most energy first, with amplitudes at the level of the recording.
    pub table: ModalTable,
    /// The frames that were fitted: from the onset to the next hit, or for [`Self::LONGEST`].
    pub frames: Range<usize>,
    /// The share of the energy in those frames that the modes explain, from 0 to 1.
    pub explained: f32,
    /// The further share that the table's bands stand for.
    pub diffuse: f32,
}

impl Analysis {
    /// The most seconds that are fitted.
    pub const LONGEST: usize = 12;

    /// The most modes that can be asked for.
    pub const MOST_MODES: usize = 500;

    /// Fits up to `most_modes` to the first strong hit in a mono recording.
    pub fn of(samples: &[f32], rate: u32, most_modes: usize) -> Result<Self, Error> {
        within("the rate", rate as f32, 1000.0..=768_000.0)?;
        within(
            "the number of modes",
            most_modes as f32,
            1.0..=Self::MOST_MODES as f32,
        )?;
        let (frames, hit) = onset::first_hit(samples, rate as usize)?;
        let rate = f64::from(rate);
        let energy = |signal: &[f64]| signal.iter().map(|sample| sample * sample).sum::<f64>();

        let mut partials = Vec::<Partial>::new();
        let mut refused = Vec::new();
        let mut spectrum = Spectrum::new(hit.len());
        let residual = |partials: &[Partial]| {
            let mut residual = hit.clone();
            partials
                .iter()
                .for_each(|partial| partial.subtract_from(&mut residual));
            residual
        };
        let mut settled = 0;
        for _ in 0..ROUNDS {
            let residual = residual(&partials);
            spectrum.take(&residual);
            let floor = Floor::new(&spectrum, rate, WEAKEST * energy(&hit));
            let peaks = peaks::find(&residual, &spectrum, rate, &floor, &refused);
            let room = most_modes - partials.len();
            for &peak in peaks.iter().take(room) {
                if !refine::add(&mut partials, peak, &mut spectrum, rate) {
                    refused.push(peak);
                }
            }
            refine::all(&mut partials, &mut spectrum, rate);
            // A partial that stood in for the misfit of another withers once that has been refined.
            let found = partials.len();
            for index in (0..found).rev() {
                if !floor.admits(&partials, index) {
                    refused.push(partials.remove(index));
                }
            }
            settled += usize::from(partials.len() == found && (peaks.is_empty() || room == 0));
            if settled == POLISHING {
                break;
            }
        }

        if partials.is_empty() {
            return Err(Error::Recording("nothing in it rings above its noise"));
        }
        let remainder = residual(&partials);
        let explained = (1.0 - energy(&remainder) / energy(&hit)).max(0.0) as f32;
        drones::damp(&mut partials, &hit, rate);
        let mut table = phase::dropped(partials, hit.len(), rate);
        let (bands, diffuse) = remainder::bands(&hit, &remainder, &table.modes, rate);
        table.bands = bands;
        Ok(Self {
            table,
            frames,
            explained,
            diffuse: (diffuse as f32).min(1.0 - explained),
        })
    }
}

impl ModalTable {
    /// The sound of a unit impulse on these modes and bands, without any that lie above half of `rate`.
    pub fn strike(&self, rate: u32, frames: usize) -> Vec<f32> {
        let mut negative = vec![0.0; frames];
        for mode in self
            .modes
            .iter()
            .filter(|mode| mode.frequency < 0.5 * rate as f32)
        {
            Partial::struck(mode, rate.into()).subtract_from(&mut negative);
        }
        let mut sound = Vec::from_iter(negative.iter().map(|&sample| -sample as f32));
        if !self.bands.is_empty() {
            strike_bands(&self.bands, rate as f32, &mut sound);
        }
        sound
    }
}
