//! Moves a body's modes, and leaves the rest of its instrument as it is.

use cymatic_lattice::{Edit, Instrument, Mode, Senses, Tension};

use super::{Fit, Match};
use crate::painting::{Canvas, Ears, Goal, Levels, Painter, Stage};
use crate::{Error, Progress};

/// The lowest modes, which stay exactly where they are while another moves.
const HELD: usize = 8;
/// The most times that the pitches are corrected.
const HEARINGS: usize = 2;

/// Repaints the body that holds most of one of the instrument's `modes`, so that this mode lies at `hz`
/// and the others stay. It may pass its neighbours.
pub fn move_mode(
    instrument: &Instrument,
    modes: &[Mode],
    index: usize,
    hz: f64,
    progress: Progress,
) -> Result<Fit, Error> {
    let counts = instrument
        .bodies
        .iter()
        .map(|body| body.size_at(instrument.rate).iter().product::<usize>());
    let is_known = index < modes.len()
        && modes
            .iter()
            .all(|mode| counts.clone().eq(mode.shape.iter().map(Vec::len)));
    Error::unless(is_known, "that is not a mode of this instrument")?;
    let top = 0.45 * f64::from(instrument.rate);
    Error::unless(
        (4.0..top).contains(&hz),
        format!("a mode must lie from 4 to {top} Hz"),
    )?;
    let motion = |body: &usize| {
        let squares = modes[index].shape[*body]
            .iter()
            .map(|&x| f64::from(x).powi(2));
        instrument.bodies[*body].mass * squares.sum::<f64>()
    };
    let body = (0..instrument.bodies.len())
        .max_by(|a, b| motion(a).total_cmp(&motion(b)))
        .unwrap_or(0);
    let canvas = Canvas::new(instrument, body, &Goal::of_pitches(&[hz], Levels::Kept))?;
    let others = modes
        .iter()
        .enumerate()
        .filter(|it| it.0 != index && canvas.share_of(it.1) > 0.5);
    let mut pitches = Vec::from_iter(others.map(|it| it.1.hz).chain([hz]));
    pitches.sort_by(f64::total_cmp);
    let mut goal = Goal::of_pitches(&pitches, Levels::Kept);
    for aim in goal.aims.iter_mut().skip(HELD) {
        aim.is_main = aim.partial.hz == hz;
    }
    paint(instrument, canvas, &goal, progress)
}

/// Makes a goal's pitches the lowest modes of a body or, failing that, some of its modes.
pub(super) fn repaint(
    instrument: &Instrument,
    body: usize,
    goal: &Goal,
    progress: Progress,
) -> Result<Fit, Error> {
    let (mut instrument, mut best) = (instrument.clone(), None::<Fit>);
    let own = &instrument.bodies[body];
    if own.tension != Tension::Pitch(goal.lowest()) {
        let address = format!("{}.pitch", own.name);
        instrument.apply(Edit::Set {
            address,
            value: goal.lowest(),
        })?;
    }
    for (part, is_consecutive) in [true, false].into_iter().enumerate() {
        let goal = Goal {
            levels: Levels::Audible,
            is_consecutive,
            ..goal.clone()
        };
        let canvas = Canvas::new(&instrument, body, &goal)?;
        let mut fit = match paint(&instrument, canvas, &goal, &mut |it| {
            progress(it.of_part(part, 2))
        }) {
            Err(Error::Lattice(_)) if is_consecutive => continue,
            other => other?,
        };
        if !is_consecutive {
            fit.remarks.push(
                "Other modes lie among these, as the body could not be spread so far.".into(),
            );
        }
        best = best.filter(|best| best.strain <= fit.strain).or(Some(fit));
        if best.as_ref().is_some_and(|fit| fit.strain <= 1.0) {
            break;
        }
    }
    Ok(best.expect("the last try gave a fit"))
}

fn paint(
    instrument: &Instrument,
    canvas: Canvas,
    goal: &Goal,
    progress: Progress,
) -> Result<Fit, Error> {
    let ears = ears(instrument, &canvas);
    let mut painter = Painter::new(canvas, goal.clone(), ears, 0);
    let (parts, [.., last]) = (Stage::PITCHES.len() + HEARINGS, Stage::PITCHES);
    let mut best = None::<Fit>;
    for (part, stage) in Stage::PITCHES
        .into_iter()
        .chain([last; HEARINGS])
        .enumerate()
    {
        painter.descend(stage, &mut |it| progress(it.of_part(part, parts)))?;
        // A new number of steps moves the high modes.
        let is_retimed = painter.follow_step()?;
        if part + 1 == parts || (part + 1 >= Stage::PITCHES.len() && !is_retimed) {
            let fit = check(goal, &mut painter)?;
            best = best.filter(|best| best.strain <= fit.strain).or(Some(fit));
        }
        if best.as_ref().is_some_and(|fit| fit.strain < 0.1) {
            break;
        }
    }
    Ok(best.expect("the last part is checked"))
}

/// Judges the painter's work by the engine's modes, and has it aim off by as much as damping flattens them.
fn check(goal: &Goal, painter: &mut Painter) -> Result<Fit, Error> {
    let mut painted = painter.painted()?;
    let tension = &mut painted.bodies[painter.canvas.body].tension;
    if matches!(*tension, Tension::Pitch(hz) if (hz / goal.lowest() - 1.0).abs() < 1e-4) {
        *tension = Tension::Pitch(goal.lowest());
    }
    let (expected, found) = (painter.expected()?, modes_up_to(&painted, goal.highest())?);
    let mut matches = Vec::from_iter(goal.aims.iter().map(|aim| Match::of_pitch(aim, None)));
    let tried = painter.goal.aims.iter_mut().zip(expected);
    for ((aim, expected), (wanted, verdict)) in tried.zip(goal.aims.iter().zip(&mut matches)) {
        let gap = |hz: &f64| (hz - expected.hz).abs();
        let nearest = found
            .iter()
            .map(|mode| mode.hz)
            .min_by(|a, b| gap(a).total_cmp(&gap(b)));
        *verdict = Match::of_pitch(wanted, nearest);
        aim.partial.hz =
            wanted.partial.hz * nearest.map_or(1.0, |hz| (expected.hz / hz).clamp(0.97, 1.03));
    }
    Ok(Fit::new(painted, matches))
}

/// The engine's own modes, to beyond a pitch if that is within reason.
fn modes_up_to(instrument: &Instrument, hz: f64) -> Result<Vec<Mode>, Error> {
    let mut count = 2 * HELD;
    loop {
        let modes = cymatic_lattice::modes(instrument, count)?;
        if modes.get(count - 1).is_none_or(|last| last.hz > 0.999 * hz) || count >= 128 {
            return Ok(modes);
        }
        count *= 2;
    }
}

/// The first exciter on the canvas, and the first mic or join by which sound leaves it.
fn ears(instrument: &Instrument, canvas: &Canvas) -> Ears {
    let first = |points: &mut dyn Iterator<Item = &cymatic_lattice::Point>| {
        points
            .map(|point| canvas.under(point))
            .find(|masses| !masses.is_empty())
    };
    let strike = first(&mut instrument.exciters.iter().map(|it| &it.point));
    let mics = instrument
        .mics
        .iter()
        .filter(|it| it.senses != Senses::Air)
        .map(|it| &it.point);
    let mic = first(&mut mics.chain(instrument.joins.iter().flat_map(|it| [&it.from, &it.to])));
    let either = strike.clone().or(mic.clone());
    Ears::fixed(either.map(|either| [strike, mic].map(|point| point.unwrap_or(either.clone()))))
}
