//! The partials that a body is to have.

use crate::Recording;
use crate::hearing::Partial;

/// How many of a recording's strongest partials must fit, and how many more are tried.
const MAIN: usize = 8;
const TRIED: usize = 13;
/// Nepers below the loudest aim at which another is still audible: 20 dB.
const AUDIBLE: f64 = 2.3;
/// The share of their pitch within which two partials beat.
const BEATING: f64 = 0.012;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    pub(crate) partial: Partial,
    /// The others give way to the main ones.
    pub(crate) is_main: bool,
}

/// What is asked beyond the pitches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Levels {
    /// Levels and decays are the aims', and other modes are quiet. The strike and the mic may move.
    Matched,
    /// Each aim can be heard from where they are.
    Audible,
    /// None that can be heard now is lost.
    Kept,
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// From the lowest up.
    pub(crate) aims: Vec<Aim>,
    pub(crate) levels: Levels,
    /// The aims are to be the lowest modes, with no others among them.
    pub(crate) is_consecutive: bool,
}

impl Goal {
    /// The partials that are strongest in energy or in the spectrum, and some more among them.
    pub(crate) fn of_recording(recording: &Recording) -> Self {
        let (partials, seconds) = (&recording.partials, recording.seconds());
        let most = |size: fn(&Partial, f64) -> f64| {
            partials
                .iter()
                .map(|it| size(it, seconds))
                .fold(0.0, f64::max)
        };
        let (energy, peak) = (most(Partial::energy), most(Partial::peak));
        let power =
            |it: &Partial| (it.energy(seconds) / energy).max((it.peak(seconds) / peak).powi(2));
        let rank = |partial: &Partial| {
            let by = |size: fn(&Partial, f64) -> f64| {
                let larger = |than: Partial| {
                    partials
                        .iter()
                        .filter(move |it| size(it, seconds) > size(&than, seconds))
                };
                // Two that beat are heard as one.
                let leads = |own: &&Partial| {
                    larger(**own).all(|other| (other.hz / own.hz - 1.0).abs() > BEATING)
                };
                larger(*partial).filter(leads).count()
            };
            by(Partial::energy).min(by(Partial::peak))
        };
        let aim = |&partial: &Partial| Aim {
            partial,
            is_main: rank(&partial) < MAIN && power(&partial) > 1e-4,
        };
        let tried = partials
            .iter()
            .filter(|it| rank(it) < TRIED && power(it) > 2e-5);
        let mut aims = Vec::from_iter(tried.map(aim));
        aims.sort_by(|a, b| a.partial.hz.total_cmp(&b.partial.hz));
        // Keys tune the lowest mode, so that must not be a faint rumble.
        let main = Vec::from_iter(
            aims.iter()
                .filter(|aim| aim.is_main)
                .map(|aim| aim.partial.hz),
        );
        aims.retain(|aim| (0.7 * main[0]..1.3 * main[main.len() - 1]).contains(&aim.partial.hz));
        Self {
            aims,
            levels: Levels::Matched,
            is_consecutive: false,
        }
    }

    /// Partials at these rising pitches, the higher a little softer and shorter.
    pub(crate) fn of_pitches(pitches: &[f64], levels: Levels) -> Self {
        let aim = |&hz: &f64| Aim {
            partial: Partial {
                hz,
                damping: 1.5 * (hz / pitches[0]).sqrt(),
                amplitude: (pitches[0] / hz).sqrt(),
            },
            is_main: true,
        };
        Self {
            aims: pitches.iter().map(aim).collect(),
            levels,
            is_consecutive: true,
        }
    }

    /// Gives each aim the least level that will do, from the `levels` that their modes have now.
    pub(super) fn ask_to_be_heard(&mut self, levels: &[f64]) {
        let audible = levels.iter().copied().fold(f64::MIN, f64::max) - AUDIBLE;
        for (aim, level) in self.aims.iter_mut().zip(levels) {
            let least = match self.levels {
                Levels::Kept => audible.min(level - 0.35),
                _ => audible,
            };
            aim.partial.amplitude *= (least - aim.partial.level()).exp();
        }
    }

    pub(crate) fn is_whole_sound(&self) -> bool {
        self.levels == Levels::Matched
    }

    pub(crate) fn lowest(&self) -> f64 {
        self.aims[0].partial.hz
    }

    pub(crate) fn highest(&self) -> f64 {
        self.aims[self.aims.len() - 1].partial.hz
    }

    /// The level that other modes should stay under: 9 dB below the weakest main aim, but from 30 to 42 dB below the strongest.
    pub(crate) fn floor(&self) -> f64 {
        let levels = || {
            self.aims
                .iter()
                .filter(|aim| aim.is_main)
                .map(|aim| aim.partial.level())
        };
        let top = levels().fold(f64::MIN, f64::max);
        (levels().fold(f64::MAX, f64::min) - 1.0).clamp(top - 4.85, top - 3.45)
    }
}
