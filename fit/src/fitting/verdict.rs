//! How near a fit came, as measured on the engine's own sound.

use cymatic_lattice::{Edit, Engine, Event, Id, Instrument, Options, Place};

use super::{Target, playing};
use crate::Error;
use crate::hearing::Partial;
use crate::painting::{Aim, Goal};

/// The most seconds that are listened to.
const LONGEST: f64 = 3.0;

/// A fitted instrument.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// It is painted with [maps](cymatic_lattice::Map).
    pub instrument: Instrument,
    /// One for each partial that was aimed at, from the lowest up.
    pub matches: Vec<Match>,
    /// What else its maker should know, a sentence each.
    pub remarks: Vec<String>,
    /// The worst miss of a main partial, as a share of its tolerance. Above 1, it tells how many missed.
    pub(super) strain: f64,
}

/// How one partial came out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The pitch that was wanted.
    pub hz: f64,
    /// Whether it is among the strongest, to which the others give way.
    pub is_main: bool,
    /// How sharp it is; `None` if nothing was heard there.
    pub cents: Option<f64>,
    /// For a recording: how much too loud it starts, beside the others.
    pub decibels: Option<f64>,
    /// For a recording: the time for which it rings, over the time that was wanted.
    pub decay: Option<f64>,
}

impl Match {
    /// Whether it is within 3 cents, 4 dB and 25% of its decay.
    pub fn fits(&self) -> bool {
        self.strain() <= 1.0
    }

    fn strain(&self) -> f64 {
        let misses = [
            self.decibels.map(|it| it / 4.0),
            self.decay.map(|it| (it - 1.0) / 0.25),
        ];
        let pitch = self.cents.map_or(100.0, |cents| cents.abs() / 3.0);
        misses
            .into_iter()
            .flatten()
            .map(f64::abs)
            .fold(pitch, f64::max)
    }

    pub(super) fn of_pitch(aim: &Aim, hz: Option<f64>) -> Self {
        Self {
            hz: aim.partial.hz,
            is_main: aim.is_main,
            cents: hz.map(|hz| 1200.0 * (hz / aim.partial.hz).log2()),
            decibels: None,
            decay: None,
        }
    }
}

impl Fit {
    /// How it came out, in a sentence.
    pub fn summary(&self) -> String {
        let main = || self.matches.iter().filter(|it| it.is_main);
        let missed = Vec::from_iter(
            main()
                .filter(|it| !it.fits())
                .map(|it| format!("{:.0}", it.hz)),
        );
        let (count, fitted) = (main().count(), main().count() - missed.len());
        let within = match self.matches.iter().any(|it| it.decay.is_some()) {
            true => format!(
                "{fitted} of the {count} strongest partials are within 3 cents, 4 dB and 25% of their decay"
            ),
            false => format!("{fitted} of {count} pitches are within 3 cents"),
        };
        match missed.is_empty() {
            true => format!("{within}."),
            false => format!("{within}; {} Hz did not fit.", missed.join(", ")),
        }
    }

    pub(super) fn new(instrument: Instrument, matches: Vec<Match>) -> Self {
        let main = matches.iter().filter(|it| it.is_main);
        let worse = |so_far: f64, strain: f64| match strain > 1.0 {
            true => so_far.max(1.0) + strain.ln().min(2.0),
            false => so_far.max(strain),
        };
        Self {
            strain: main.map(Match::strain).fold(0.0, worse),
            instrument,
            matches,
            remarks: Vec::new(),
        }
    }
}

/// Strikes the body, and measures the partial `expected` for each of the aims that were `tried`.
/// They come back too, at the level of the target.
pub(super) fn listen(
    target: &Target,
    tried: &Goal,
    instrument: Instrument,
    body: usize,
    expected: &[Partial],
) -> Result<(Fit, Vec<Option<Partial>>), Error> {
    let sound = strike(
        &instrument,
        body,
        target.seconds.unwrap_or(LONGEST).min(LONGEST),
    )?;
    let follow = |partial: &Partial| {
        Partial::follow(
            &sound,
            instrument.rate.into(),
            partial.hz,
            partial.window(expected),
        )
    };
    let mut heard = Vec::from_iter(expected.iter().map(follow));
    let main = tried.aims.iter().zip(&heard).filter(|it| it.0.is_main);
    let mut gains = Vec::from_iter(
        main.filter_map(|(aim, heard)| Some(aim.partial.amplitude / heard.as_ref()?.amplitude)),
    );
    gains.sort_by(f64::total_cmp);
    for partial in heard.iter_mut().flatten() {
        partial.amplitude *= gains.get(gains.len() / 2).unwrap_or(&1.0);
    }
    let judge = |aim: &Aim| {
        let place = tried
            .aims
            .iter()
            .position(|it| it.partial.hz == aim.partial.hz);
        let heard = place.and_then(|place| heard[place]);
        let decibels = heard.map(|it| 20.0 * (it.amplitude / aim.partial.amplitude).log10());
        let is_recording = target.seconds.is_some();
        // A pitch that was asked for need only be heard.
        let heard = heard.filter(|_| is_recording || decibels > Some(-12.0));
        Match {
            decibels: decibels.filter(|_| is_recording),
            decay: heard
                .filter(|_| is_recording)
                .map(|it| aim.partial.damping / it.damping),
            ..Match::of_pitch(aim, heard.map(|it| it.hz))
        }
    };
    let matches = target.goal.aims.iter().map(judge).collect();
    Ok((Fit::new(instrument, matches), heard))
}

/// What the body's mic hears of its strike.
fn strike(instrument: &Instrument, body: usize, seconds: f64) -> Result<Vec<f32>, Error> {
    let (strike, mut alone) = (playing::strikes(instrument, body)[0], instrument.clone());
    // The others may need sound files.
    for other in (0..instrument.exciters.len())
        .rev()
        .filter(|&other| other != strike)
    {
        alone.apply(Edit::Remove(Place::Exciter(other)))?;
    }
    let mut options = Options::default();
    options.raw = true;
    let mut engine = Engine::new(&alone, &options)?;
    let exciter = Some(Id::of(&instrument.exciters[strike].name));
    engine.send(Event::Trigger {
        exciter,
        strength: 1.0,
    });
    let mut frames = vec![0.0; engine.outputs() * (seconds * f64::from(engine.rate())) as usize];
    engine.process(&[], &mut frames);
    let mic = playing::mics(instrument, body)[0];
    Ok(frames
        .into_iter()
        .skip(mic)
        .step_by(engine.outputs())
        .collect())
}
