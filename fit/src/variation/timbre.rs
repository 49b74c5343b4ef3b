//! What an instrument sounds like, in few enough numbers to compare.

use std::f64::consts::PI;

use cymatic_lattice::{Engine, ExciterKind, Instrument, Options, Score, Waveform};

use crate::Error;

/// Samples in each stretch that is compared, and how many stretches there are.
const STRETCH: usize = 8192;
const STRETCHES: usize = 3;
/// Bands in each octave, from this bin up.
const BANDS: f64 = 6.0;
const LOWEST_BIN: usize = 5;
/// The share of a mic's strongest band below which nothing is heard: 45 dB.
const FLOOR: f64 = 3e-5;

pub(super) struct Timbre {
    /// For each mic, its energy, and the share that each band of each stretch has of the strongest.
    mics: Vec<(f64, Vec<f64>)>,
    substeps: usize,
    remarks: usize,
}

impl Timbre {
    /// Of the instrument as written, with a burst of noise for any input or sound file.
    pub(super) fn of(instrument: &Instrument) -> Result<Self, Error> {
        let (mut instrument, mut options) = (instrument.clone(), Options::default());
        for exciter in &mut instrument.exciters {
            match &mut exciter.kind {
                ExciterKind::Audio { file, channel, .. } => (*file, *channel) = (None, None),
                ExciterKind::Wave {
                    shape: shape @ Waveform::File(_),
                    ..
                } => *shape = Waveform::Sawtooth,
                _ => {}
            }
        }
        (options.raw, options.inputs) = (true, 1);
        let mut engine = Engine::new(&instrument, &options)?;
        let (mut random, frames, mics) = (
            fastrand::Rng::with_seed(0),
            STRETCH * STRETCHES,
            engine.outputs(),
        );
        let input = Vec::from_iter(
            (0..frames).map(|frame| (random.f32() - 0.5) * f32::from(frame < STRETCH / 4)),
        );
        let mut sound = vec![0.0; frames * mics];
        engine.play(Score::opening());
        engine.process(&input, &mut sound);
        let mic = |mic| {
            bands(&Vec::from_iter(
                sound.iter().skip(mic).step_by(mics).map(|&x| f64::from(x)),
            ))
        };
        Ok(Self {
            mics: (0..mics).map(mic).collect(),
            substeps: engine.report().substeps,
            remarks: engine.report().remarks.len(),
        })
    }

    pub(super) fn sounds(&self) -> bool {
        self.mics.iter().any(|mic| mic.0 > 0.0)
    }

    /// Whether every mic is within 20 dB of what it was, with nothing new to remark on and at most twice the steps.
    pub(super) fn can_stand_in_for(&self, original: &Self) -> bool {
        let mut mics = self.mics.iter().zip(&original.mics);
        mics.all(|(own, old)| (0.01 * old.0..=100.0 * old.0).contains(&own.0))
            && self.substeps <= 2 * original.substeps
            && self.remarks <= original.remarks
    }

    /// The mean difference in dB, over the bands that are heard in either.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let mics = self.mics.iter().zip(&other.mics);
        let bands = mics
            .flat_map(|(a, b)| a.1.iter().zip(&b.1))
            .filter(|(a, b)| a.max(**b) > FLOOR);
        let differences =
            Vec::from_iter(bands.map(|(a, b)| 10.0 * (a.max(FLOOR) / b.max(FLOOR)).log10().abs()));
        differences.iter().sum::<f64>() / differences.len().max(1) as f64
    }
}

fn bands(sound: &[f64]) -> (f64, Vec<f64>) {
    let transform = realfft::RealFftPlanner::new().plan_fft_forward(STRETCH);
    let (mut bins, mut bands) = (transform.make_output_vec(), Vec::new());
    for stretch in sound.chunks(STRETCH) {
        let fade = |(at, x): (usize, &f64)| x * (PI * at as f64 / STRETCH as f64).sin().powi(2);
        let mut faded = Vec::from_iter(stretch.iter().enumerate().map(fade));
        transform
            .process(&mut faded, &mut bins)
            .expect("the lengths suit");
        let first = bands.len();
        for (bin, value) in bins.iter().enumerate().skip(LOWEST_BIN) {
            let band = first + (BANDS * (bin as f64 / LOWEST_BIN as f64).log2()) as usize;
            bands.resize(band + 1, 0.0);
            bands[band] += value.norm_sqr();
        }
    }
    let strongest = bands.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    (
        bands.iter().sum(),
        bands.iter().map(|band| band / strongest).collect(),
    )
}
