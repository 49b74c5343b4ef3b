//! From a target to an instrument.

mod forms;
mod pitches;
pub(crate) mod playing;
mod sound;
mod verdict;

use cymatic_lattice::Instrument;
pub use pitches::move_mode;
pub use verdict::{Fit, Match};

use crate::painting::{Goal, Levels};
use crate::{Drawing, Error, Progress, Recording};

/// The sound that a body is to have.
#[derive(Clone, Debug)]
pub struct Target {
    goal: Goal,
    /// The length of the recording, if it is one.
    seconds: Option<f64>,
}

impl Target {
    /// The most pitches that can be asked for.
    const MOST_PITCHES: usize = 24;

    /// A recording's strongest partials, with their levels and decays.
    pub fn recording(recording: &Recording) -> Self {
        Self {
            goal: Goal::of_recording(recording),
            seconds: Some(recording.seconds()),
        }
    }

    /// Modes at so many Hz, in any order.
    pub fn pitches(pitches: &[f64]) -> Result<Self, Error> {
        let (mut rising, most) = (pitches.to_vec(), Self::MOST_PITCHES);
        rising.sort_by(f64::total_cmp);
        rising.dedup();
        let count = rising.len();
        Error::unless(
            (1..=most).contains(&count),
            format!("from 1 to {most} pitches can be fitted, not {count}"),
        )?;
        for hz in &rising {
            let cause = format!("a pitch must be from 20 to 18000 Hz, not {hz:.6}");
            Error::unless(
                (20.0..=18_000.0).contains(hz),
                cause.trim_end_matches('0').trim_end_matches('.'),
            )?;
        }
        Ok(Self {
            goal: Goal::of_pitches(&rising, Levels::Matched),
            seconds: None,
        })
    }

    /// A new instrument, with a body that suits the target, a hammer, a mic and a keyboard.
    pub fn fit(&self, progress: Progress) -> Result<Fit, Error> {
        let mut fit = sound::best(self, forms::suiting(self)?, progress)?;
        playing::add_keyboard(&mut fit.instrument)?;
        Ok(fit)
    }

    /// The same, with a plate of this shape for its body.
    pub fn fit_drawing(&self, drawing: &Drawing, progress: Progress) -> Result<Fit, Error> {
        let mut instrument = Instrument::default();
        instrument.bodies.push(drawing.plate());
        let mut fit = sound::best(self, forms::adapted(self, &instrument, 0)?.0, progress)?;
        playing::add_keyboard(&mut fit.instrument)?;
        Ok(fit)
    }

    /// Repaints the body with this index, and keeps the rest of the instrument.
    ///
    /// For a recording, a hammer and one mic take the place of what struck and heard that body.
    pub fn repaint(
        &self,
        instrument: &Instrument,
        body: usize,
        progress: Progress,
    ) -> Result<Fit, Error> {
        Error::unless(body < instrument.bodies.len(), "there is no body to paint")?;
        instrument.check()?;
        if self.seconds.is_none() {
            return pitches::repaint(instrument, body, &self.goal, progress);
        }
        let (starts, remarks) = forms::adapted(self, instrument, body)?;
        let mut fit = sound::best(self, starts, progress)?;
        fit.remarks.splice(0..0, remarks);
        Ok(fit)
    }
}
