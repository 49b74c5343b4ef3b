//! What each kind of design makes of an instrument. These run on another thread.

use std::error::Error;
use std::path::Path;

use cymatic_audio::Sound;
use cymatic_fit::{Drawing, Fit, Progress, Recording, Target, Variation};
use cymatic_lattice::{Edit, Instrument, Part, pitch};

pub(super) enum Outcome {
    /// With what there is to say about it.
    Changed(Box<Instrument>, Vec<String>),
    Varied(Vec<Variation>),
}

pub(super) type Tried = Result<Outcome, Box<dyn Error>>;

impl From<Fit> for Outcome {
    fn from(fit: Fit) -> Self {
        let remarks = [fit.summary()].into_iter().chain(fit.remarks).collect();
        Self::Changed(fit.instrument.into(), remarks)
    }
}

/// Paints a body to sound like a recording. An empty bench gets a new instrument.
pub(super) fn fit(path: &Path, instrument: &Instrument, body: usize, progress: Progress) -> Tried {
    let sound = Sound::load(path)?;
    let recording = Recording::new(&sound.samples, sound.channels, sound.rate)
        .map_err(|cause| format!("{} cannot be fitted: {cause}.", path.display()))?;
    let target = Target::recording(&recording);
    Ok(match instrument.bodies.is_empty() {
        true => target.fit(progress)?,
        false => target.repaint(instrument, body, progress)?,
    }
    .into())
}

/// Cuts a body to a picture's outline. If there is none to cut, it adds a plate.
pub(super) fn cut(path: &Path, mut instrument: Instrument, body: Option<usize>) -> Tried {
    let drawing = Drawing::open(path, Drawing::USUAL_CELLS)?;
    match body {
        Some(body) => drawing.cut(&mut instrument, body)?,
        None if instrument.bodies.is_empty() => {
            instrument = drawing.instrument(pitch::to_hz(60.0))?
        }
        None => {
            let mut plate = drawing.plate();
            plate.name = instrument.free_name(&plate.name);
            instrument.apply(Edit::Add(Part::Body(plate)))?;
        }
    }
    Ok(Outcome::Changed(
        instrument.into(),
        Vec::from_iter(drawing.remark()),
    ))
}
