//! Fits a whole sound: paints, listens to the engine, and paints again for what it heard.

use super::verdict::{self, Fit};
use super::{Target, playing};
use crate::hearing::Partial;
use crate::painting::{Goal, Painter, Stage};
use crate::{Error, Progress, Update};

/// The most times that one start is heard and corrected.
const HEARINGS: usize = 3;
/// The share of the tolerances at which the first start is good enough, and what each later one adds.
const CLOSE: f64 = 0.4;
const WEARINESS: f64 = 0.1;
/// A strain that no correction can mend.
const HOPELESS: f64 = 6.0;
/// dB over its floor at which a mode that is not wanted spoils a fit.
const INTRUSION: f64 = 15.0;

/// The first close fit from these starts, or else the best.
pub(super) fn best(
    target: &Target,
    starts: Vec<Painter>,
    progress: Progress,
) -> Result<Fit, Error> {
    let mut best = Err(Error::Unsuitable("no body suits these pitches".into()));
    for (index, painter) in (0..).zip(starts) {
        // Most fits end with the first start, so each has half of what is left.
        let mut progress = |update: Update| {
            let done = 1.0 - (1.0 - update.done / 2.0) * 0.5_f64.powi(index);
            progress(Update { done, ..update })
        };
        match (attempt(target, painter, &mut progress), &best) {
            (Err(Error::Stopped), _) => return Err(Error::Stopped),
            (Ok(fit), Ok(Fit { strain, .. })) if fit.strain >= *strain => {}
            (Err(_), Ok(_)) => {}
            (result, _) => best = result,
        }
        if (best.as_ref()).is_ok_and(|fit| fit.strain < CLOSE + WEARINESS * f64::from(index)) {
            break;
        }
    }
    best
}

fn attempt(target: &Target, mut painter: Painter, progress: Progress) -> Result<Fit, Error> {
    let parts = Stage::SOUND.len() + 2;
    painter.descend(Stage::ROUGH, &mut |it| progress(it.of_part(0, parts)))?;
    painter.place()?;
    for (part, stage) in (1..).zip(Stage::SOUND) {
        painter.follow_step()?;
        if part + 1 >= Stage::SOUND.len() {
            painter.prune()?;
        }
        let mut progress = |it: Update| progress(it.of_part(part, parts));
        Update::tell(&mut progress, 0.0, Some(&playing::dressed(&painter)?))?;
        painter.descend(stage, &mut progress)?;
    }
    let (wanted, mut best) = (painter.goal.clone(), None::<Fit>);
    for hearing in 0..HEARINGS {
        let mut progress =
            |it: Update| progress(it.of_part(hearing, HEARINGS).of_part(parts - 1, parts));
        if hearing > 0 {
            painter.descend(Stage::FINAL, &mut progress)?;
        }
        if painter.follow_step()? {
            painter.descend(Stage::FINAL, &mut progress)?;
        }
        let fit = hear(target, &wanted, &mut painter)?;
        let is_over = !(CLOSE / 2.0..HOPELESS).contains(&fit.strain);
        best = best.filter(|best| best.strain <= fit.strain).or(Some(fit));
        if is_over {
            break;
        }
    }
    Ok(best.expect("it has been heard"))
}

/// Judges the painter's work, and has it aim off by as much as the engine differs from what it expected.
fn hear(target: &Target, wanted: &Goal, painter: &mut Painter) -> Result<Fit, Error> {
    let (expected, instrument) = (painter.expected()?, playing::dressed(painter)?);
    let (mut fit, heard) =
        verdict::listen(target, wanted, instrument, painter.canvas.body, &expected)?;
    if let Some([hz, excess]) = painter.intruder()? {
        fit.strain = fit.strain.max(excess / INTRUSION);
        let remark = format!("A mode near {hz:.0} Hz is heard, which was not wanted.");
        fit.remarks.extend((excess > INTRUSION).then_some(remark));
    }
    if target.goal.is_consecutive && !wanted.is_consecutive {
        fit.strain = fit.strain.max(2.0 * CLOSE);
        fit.remarks
            .push("Other modes may lie among these, and are kept quiet.".into());
    }
    let allow = |expected: f64, heard: f64, most: f64| (expected / heard).clamp(1.0 / most, most);
    for (at, aim) in painter.goal.aims.iter_mut().enumerate() {
        let (wanted, expected) = (wanted.aims[at].partial, expected[at]);
        aim.partial = heard[at].map_or(aim.partial, |heard| Partial {
            hz: wanted.hz * allow(expected.hz, heard.hz, 1.005),
            damping: wanted.damping * allow(expected.damping, heard.damping, 1.4),
            amplitude: wanted.amplitude * allow(expected.amplitude, heard.amplitude, 2.5),
        });
    }
    Ok(fit)
}
