//! Variations on an instrument: small changes at random, kept only if they can be heard.

mod mutation;
mod timbre;

use cymatic_lattice::Instrument;
use timbre::Timbre;

use crate::{Error, Progress, Update};

/// Tries for each variation that is wanted.
const TRIES: usize = 8;
/// dB, on average over the bands, by which two sounds are plainly different.
const AUDIBLE: f64 = 3.0;

/// A changed copy of an instrument.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variation {
    /// It has the same parts and the same pitch.
    pub instrument: Instrument,
    /// What was changed, in a few words.
    pub about: String,
}

/// Up to `count` variations, the same for the same seed. Each is played, and must sound
/// unlike the instrument and the others without going quiet or costing far more.
pub fn vary(
    instrument: &Instrument,
    count: usize,
    seed: u64,
    progress: Progress,
) -> Result<Vec<Variation>, Error> {
    instrument.check_playable()?;
    let mut heard = vec![Timbre::of(instrument)?];
    Error::unless(
        heard[0].sounds(),
        "it makes no sound to vary; give it an exciter that a mic can hear",
    )?;
    let (mut random, mut variations) = (fastrand::Rng::with_seed(seed), Vec::new());
    for attempt in 0..TRIES * count {
        let done = (variations.len() * TRIES).max(attempt) as f64 / (TRIES * count) as f64;
        Update::tell(progress, done, None)?;
        // What is hard to change audibly gets more changes at once.
        let mut changed = instrument.clone();
        let mut changes = Vec::from_iter(
            (0..2 + attempt / TRIES).filter_map(|_| mutation::mutate(&mut changed, &mut random)),
        );
        changes.dedup();
        let timbre = Timbre::of(&changed)
            .ok()
            .filter(|it| it.can_stand_in_for(&heard[0]));
        if let Some(timbre) =
            timbre.filter(|it| heard.iter().all(|other| it.distance(other) > AUDIBLE))
        {
            heard.push(timbre);
            variations.push(Variation {
                instrument: changed,
                about: changes.join("; "),
            });
        }
        if variations.len() == count {
            break;
        }
    }
    Ok(variations)
}
