//! The bodies that a fit starts from.

use cymatic_lattice::{Body, Damping, Edges, Edit, Instrument, Part, Place, Shape, Tension};

use super::{Target, playing};
use crate::Error;
use crate::painting::{Canvas, Ears, Goal, Painter};

/// A name, a size, a shape, edges and a stiffness; and a handicap, for those that are harder to bend to a goal.
type Form = (&'static str, &'static [usize], Shape, Edges, f64, f64);

/// Small, so that they cost little to play, yet with several cells for each aim.
const FORMS: [Form; 10] = [
    ("plate", &[10, 10], Shape::Ellipse, Edges::Free, 1.0, 0.0),
    ("plate", &[12, 10], Shape::Ellipse, Edges::Free, 1.0, 2.0),
    ("plate", &[12, 12], Shape::Ellipse, Edges::Free, 1.0, 6.0),
    ("plate", &[10, 8], Shape::Box, Edges::Free, 1.0, 3.0),
    ("plate", &[10, 10], Shape::Ellipse, Edges::Free, 0.8, 5.0),
    ("plate", &[16, 5], Shape::Box, Edges::Free, 1.0, 5.0),
    ("plate", &[14, 11], Shape::Ellipse, Edges::Locked, 1.0, 20.0),
    ("skin", &[13, 12], Shape::Ellipse, Edges::Locked, 0.1, 5.0),
    ("string", &[48], Shape::Box, Edges::Locked, 0.0, 0.0),
    ("bar", &[32], Shape::Box, Edges::Free, 1.0, 5.0),
];

/// The most starts that are tried.
const STARTS: u64 = 5;

/// Painters for new instruments, the most promising first.
pub(super) fn suiting(target: &Target) -> Result<Vec<Painter>, Error> {
    let mut starts = likely(&target.goal)?;
    if target.goal.is_consecutive {
        // Modes among the pitches that were asked for are a last resort.
        starts.truncate(3);
        starts.extend(
            likely(&Goal {
                is_consecutive: false,
                ..target.goal.clone()
            })?
            .into_iter()
            .take(3),
        );
    }
    Ok(starts)
}

fn likely(goal: &Goal) -> Result<Vec<Painter>, Error> {
    let mut starts = Vec::new();
    for (name, size, shape, edges, stiffness, handicap) in FORMS {
        let mut body = Body::new(name, size, Tension::Pitch(goal.lowest()));
        (body.shape, body.edges, body.stiffness, body.mass) = (shape, edges, stiffness, 1e-3);
        body.damping = middling_decay(goal);
        let mut instrument = Instrument::default();
        instrument.bodies.push(body);
        playing::equip(&mut instrument, 0)?;
        // A form may be too stiff for a high pitch, and the others are then enough.
        if let Ok(painter) = painter(&instrument, 0, goal.clone(), 0) {
            let lost = main_aims(goal) - main_aims(&painter.goal);
            starts.push((
                painter.distance()? + handicap + 100.0 * lost as f64,
                instrument,
            ));
        }
    }
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A likely form with other first paint has more hope than an unlikely one.
    let likely = starts
        .iter()
        .take_while(|start| start.0 < 2.0 * starts[0].0 + 110.0);
    let start = |(start, seed): (&(f64, Instrument), u64)| painter(&start.1, 0, goal.clone(), seed);
    likely.cycle().zip(0..STARTS).map(start).collect()
}

/// Painters for a body of an instrument, and remarks on what had to change first.
pub(super) fn adapted(
    target: &Target,
    instrument: &Instrument,
    index: usize,
) -> Result<(Vec<Painter>, Vec<String>), Error> {
    let (mut instrument, goal, mut remarks) = (instrument.clone(), &target.goal, Vec::new());
    let mut body = instrument.bodies[index].clone();
    let name = body.name.clone();
    if body.stiffen > 0.0 || body.open_end > 0.0 {
        remarks.push(format!(
            "`{name}` no longer stiffens or has an open end, which would bend its pitches."
        ));
    }
    (body.tension, body.damping) = (Tension::Pitch(goal.lowest()), middling_decay(goal));
    (body.treble_decay, body.stiffen, body.open_end) = (None, 0.0, 0.0);
    let replace = |instrument: &mut Instrument, body: &Body| {
        instrument.apply(Edit::Replace(Place::Body(index), Part::Body(body.clone())))
    };
    replace(&mut instrument, &body)?;
    playing::equip(&mut instrument, index)?;
    let mut first = painter(&instrument, index, goal.clone(), 0)?;
    if main_aims(&first.goal) < main_aims(goal) && body.stiffness < 1.0 {
        (body.stiffness, body.inharmonicity) = (1.0, 0.0);
        let mut stiff = instrument.clone();
        replace(&mut stiff, &body)?;
        if let Ok(painter) = painter(&stiff, index, goal.clone(), 0) {
            remarks.push(format!(
                "`{name}` had too many modes for this sound, so it was made stiff."
            ));
            (first, instrument) = (painter, stiff);
        }
    }
    // A large body takes long over each start.
    let more = (600 / first.canvas.cells() as u64).min(STARTS - 1);
    let others = (1..=more).map(|seed| painter(&instrument, index, goal.clone(), seed));
    Ok((
        [Ok(first)]
            .into_iter()
            .chain(others)
            .collect::<Result<_, _>>()?,
        remarks,
    ))
}

fn painter(instrument: &Instrument, body: usize, goal: Goal, seed: u64) -> Result<Painter, Error> {
    Ok(Painter::new(
        Canvas::new(instrument, body, &goal)?,
        goal,
        Ears::default(),
        seed,
    ))
}

fn main_aims(goal: &Goal) -> usize {
    goal.aims.iter().filter(|aim| aim.is_main).count()
}

/// Half the damping of the middle aim.
fn middling_decay(goal: &Goal) -> Damping {
    let mut dampings = Vec::from_iter(goal.aims.iter().map(|aim| aim.partial.damping));
    dampings.sort_by(f64::total_cmp);
    Damping::Decay(2.0 * 1000_f64.ln() / dampings[dampings.len() / 2])
}
