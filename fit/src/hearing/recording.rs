//! A recorded hit, and whether it is one.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use cymatic_contact::Analysis;

use super::Partial;
use crate::Error;

/// Seconds that are searched for modes, and through which each is then followed.
const SEARCHED: usize = 2;
const FOLLOWED: usize = 4;
/// Hz.
const AUDIBLE: RangeInclusive<f64> = 25.0..=18_000.0;
/// 1/s: what dies faster than this is the click of the blow, unless the strongest partial is short too.
const CLICK: f64 = 100.0;
/// The least share of a recording's energy that must be in steady partials.
const LEAST_TONAL: f64 = 0.4;
/// The least share of it in the first half, which is that of a fall of 3 dB.
const LEAST_EARLY: f64 = 0.585;

const ADVICE: &str = "Use one struck or plucked note that is left to ring";

/// The first hit in a recording, and its partials.
#[derive(Clone, Debug)]
pub struct Recording {
    /// Samples a second.
    pub rate: u32,
    /// One channel, from the start of the hit to the next.
    pub samples: Vec<f32>,
    /// The share of its energy that is in steady partials, from 0 to 1. The rest cannot be fitted.
    pub tonal: f64,
    pub(crate) partials: Vec<Partial>,
}

impl Recording {
    /// Listens to the loudest of so many interleaved channels, since their sum can cancel a partial.
    ///
    /// Silence, noise, speech and held notes are refused.
    pub fn new(samples: &[f32], channels: usize, rate: u32) -> Result<Self, Error> {
        let channel = |index| Vec::from_iter(samples.iter().copied().skip(index).step_by(channels));
        let loudest = (0..channels)
            .map(channel)
            .max_by(|a, b| energy(a).total_cmp(&energy(b)));
        let (sound, second) = (loudest.unwrap_or_default(), rate as usize);
        let refuse = |error| match error {
            cymatic_contact::Error::Recording(cause) => {
                Error::Unsuitable(format!("{cause}. {ADVICE}"))
            }
            other => Error::Unsuitable(other.to_string()),
        };
        Error::unless(rate >= 1000, "its rate is under 1000 samples a second")?;
        let frames = Analysis::first_hit(&sound, rate).map_err(refuse)?;
        let hit = &sound[frames.start..frames.end.min(frames.start + FOLLOWED * second)];
        let analysis =
            Analysis::of(&hit[..hit.len().min(SEARCHED * second)], rate, 64).map_err(refuse)?;
        let modes = analysis.table.modes.iter().map(|mode| Partial {
            hz: mode.frequency.into(),
            damping: f64::from(mode.damping).max(0.01),
            amplitude: mode.amplitude.abs().into(),
        });
        let seconds = hit.len() as f64 / f64::from(rate);
        let partials = distinct(
            measured(&distinct(modes.collect(), seconds), hit, rate.into()),
            seconds,
        );
        let steady = partials
            .iter()
            .map(|partial| partial.energy_in(hit, rate.into()));
        let tonal = (steady.sum::<f64>() / energy(hit)).clamp(0.0, 1.0);
        let (explained, early) = (analysis.explained, early_share(hit, second));
        let refuse = |cause| Err(Error::Unsuitable(format!("{cause}. {ADVICE}")));
        // A drum's pitch may glide, but it is all in modes and falls from the first moment.
        let is_drum = explained > 0.9 && early > 0.75 && !partials.is_empty();
        if explained < 0.3 {
            return refuse("it is mostly noise or speech, with no partials that ring");
        } else if early < LEAST_EARLY {
            return refuse("it does not die away, so it may be speech or a bowed or blown note");
        } else if tonal < LEAST_TONAL && !is_drum {
            return refuse("its pitches do not hold still, so it may be speech or noise");
        }
        Ok(Self {
            rate,
            samples: hit.into(),
            tonal,
            partials,
        })
    }

    /// The length of the hit.
    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }
}

fn energy(sound: &[f32]) -> f64 {
    sound.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The share of a sound's energy in its first half, up to where it has fallen 15 dB for good.
fn early_share(hit: &[f32], second: usize) -> f64 {
    let energies = Vec::from_iter(hit.chunks(second / 50).map(energy));
    let loudest = energies.iter().copied().fold(0.0, f64::max);
    let spans = energies
        .iter()
        .rposition(|&it| it > 0.03 * loudest)
        .map_or(1, |last| last + 1);
    let sounding = &hit[..hit.len().min(spans * (second / 50))];
    energy(&sounding[..sounding.len() / 2]) / energy(sounding)
}

/// The modes that make peaks of their own. Others only shape the attack or the skirt of a stronger one.
fn distinct(mut modes: Vec<Partial>, seconds: f64) -> Vec<Partial> {
    let seconds = seconds.min(SEARCHED as f64);
    modes.retain(|mode| AUDIBLE.contains(&mode.hz) && mode.damping < 0.2 * mode.hz);
    modes.sort_by(|a, b| b.peak(seconds).total_cmp(&a.peak(seconds)));
    let click = modes.first().map_or(0.0, |it| CLICK.max(8.0 * it.damping));
    modes.retain(|mode| mode.damping < click);
    let mut kept = Vec::<Partial>::new();
    for mode in modes {
        let hides = |other: &Partial| {
            let gap = (mode.hz - other.hz).abs();
            TAU * gap < 2.0 * (mode.damping + other.damping) + 4.0 / seconds
                || mode.peak(seconds) < 2.5 * other.amplitude / (TAU * gap)
                || (gap < 0.012 * mode.hz && mode.peak(seconds) < 0.2 * other.peak(seconds))
        };
        if !kept.iter().any(hides) {
            kept.push(mode);
        }
    }
    kept
}

/// What is heard at each mode, with all that it hid. A hum, or a neighbour's skirt, is left out.
fn measured(modes: &[Partial], hit: &[f32], rate: f64) -> Vec<Partial> {
    let seconds = hit.len() as f64 / rate;
    let measure = |mode: &Partial| {
        let window = mode.window(modes);
        Partial::follow(hit, rate, mode.hz, window).filter(|heard| {
            (heard.hz - mode.hz).abs() * window < 0.5
                && heard.damping * seconds > 0.06
                && heard.damping * window < 6.0
                && heard.damping > mode.damping / 6.0
        })
    };
    modes.iter().filter_map(measure).collect()
}
