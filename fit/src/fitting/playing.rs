//! The parts that make a fitted body an instrument: a hammer, a mic, macros and a keyboard.

use cymatic_lattice::{
    Across, Body, Cells, Damping, Edges, Edit, Exciter, ExciterKind, Instrument, Keyboard, Macro,
    MacroTarget, Mic, Operation, Part, Place, Point, Route, Scaling, Senses, Skeleton, Spot,
    Tension, modes, pitch,
};

use crate::Error;
use crate::painting::{HAMMER_CYCLES, Painter, rounded};

/// m/s.
const SPEED: f64 = 2.0;
/// The hammer's mass over a cell's: so light that the body does not change the blow.
const LIGHTNESS: f64 = 0.05;
/// The most steps a sample that the highest key should need.
const MOST_STEPS: f64 = 32.0;

/// The exciters that are fired on a body.
pub(super) fn strikes(instrument: &Instrument, body: usize) -> Vec<usize> {
    let strikes =
        |it: &Exciter| it.kind.is_triggered() && instrument.body_index(&it.point.on) == Some(body);
    Vec::from_iter((0..instrument.exciters.len()).filter(|&at| strikes(&instrument.exciters[at])))
}

/// The mics on a body.
pub(super) fn mics(instrument: &Instrument, body: usize) -> Vec<usize> {
    let hears = |it: &Mic| instrument.body_index(&it.point.on) == Some(body);
    Vec::from_iter((0..instrument.mics.len()).filter(|&at| hears(&instrument.mics[at])))
}

/// A hammer for a cell of so many kg, which brings out the partials up to so many Hz.
fn hammer(cell: f64, highest: f64) -> ExciterKind {
    // Felt with a force of k x^2.5 is squeezed by d, where k d^3.5 = 1.75 m v², and touches for 2.7 d / v.
    let (mass, squeeze) = (
        rounded(LIGHTNESS * cell, 2).max(1e-9),
        HAMMER_CYCLES / highest * SPEED / 2.7,
    );
    let hardness = 1.75 * mass * SPEED * SPEED / squeeze.powf(3.5) * 1e-3_f64.powf(2.5);
    ExciterKind::Hammer {
        mass,
        speed: SPEED,
        hardness: rounded(hardness, 2).clamp(1e-3, 1e9),
    }
}

/// An instrument of one body as it is, struck and heard where none of its lowest modes is still.
pub(crate) fn complete(body: Body) -> Result<Instrument, Error> {
    let mut instrument = Instrument::default();
    instrument.bodies.push(body.clone());
    let (modes, cells) = (modes(&instrument, 8)?, Cells::new(&body, instrument.rate));
    Error::unless(!modes.is_empty(), "it has no mode that rings")?;
    let life = |cell: usize| {
        modes
            .iter()
            .map(|mode| mode.shape[0][cell].abs().ln())
            .sum::<f32>()
    };
    let mut lively = Vec::from_iter(0..cells.count());
    lively.sort_by(|&a, &b| life(b).total_cmp(&life(a)));
    let point = |cell| Point {
        on: body.name.clone(),
        spot: Spot::over(&cells.coordinates(cell), cells.size()),
    };
    let kind = hammer(
        body.mass * f64::from(cells.get(lively[0]).mass_scale),
        2.0 * modes[modes.len() - 1].hz,
    );
    instrument
        .exciters
        .push(Exciter::new("strike", point(lively[0]), kind));
    instrument.mics.push(Mic::new("mic", point(lively[1])));
    instrument.mics[0].senses = Senses::Velocity;
    add_keyboard(&mut instrument)?;
    Ok(instrument)
}

/// Leaves a body with just one exciter that is fired, and one mic.
pub(super) fn equip(instrument: &mut Instrument, body: usize) -> Result<(), Error> {
    let own = &instrument.bodies[body];
    let middle = Point::at(&own.name, &vec![0.5; own.size.len().max(1)]);
    let strike = Exciter::new(
        &instrument.free_name("strike"),
        middle.clone(),
        hammer(own.mass, 1000.0),
    );
    instrument.apply(Edit::Add(Part::Exciter(strike)))?;
    instrument.apply(Edit::Add(Part::Mic(Mic::new(
        &instrument.free_name("mic"),
        middle,
    ))))?;
    let strikes = strikes(instrument, body)
        .into_iter()
        .skip(1)
        .map(Place::Exciter);
    let mics = mics(instrument, body).into_iter().skip(1).map(Place::Mic);
    for place in strikes.chain(mics).rev() {
        instrument.apply(Edit::Remove(place))?;
    }
    Ok(())
}

/// The painter's instrument, with the strike and the mic that it has in mind.
pub(super) fn dressed(painter: &Painter) -> Result<Instrument, Error> {
    let (mut instrument, body) = (painter.painted()?, painter.canvas.body);
    let Some([strike_point, mic_point]) = &painter.ears.points else {
        return Ok(instrument);
    };
    let (strike, mic) = (strikes(&instrument, body)[0], mics(&instrument, body)[0]);
    let kind = hammer(
        painter.canvas.mass(strike_point[0].0),
        painter.goal.highest(),
    );
    let old = &instrument.exciters[strike];
    let mut blow = Exciter::new(&old.name, painter.canvas.point(strike_point[0].0), kind);
    blow.key = old.key;
    let old = &instrument.mics[mic];
    let mut heard = Mic::new(&old.name, painter.canvas.point(mic_point[0].0));
    if matches!(old.route, Route::Channel(_)) {
        heard.route = old.route;
    }
    if old.low_cut > 0.0 {
        heard.low_cut = rounded(painter.goal.lowest() / 3.0, 2);
    }
    heard.senses = if painter.ears.is_dark {
        Senses::Displacement
    } else {
        Senses::Velocity
    };
    instrument.apply(Edit::Replace(Place::Exciter(strike), Part::Exciter(blow)))?;
    instrument.apply(Edit::Replace(Place::Mic(mic), Part::Mic(heard)))?;
    Ok(instrument)
}

/// Completes a new instrument. Nothing here changes its partials as written.
pub(super) fn add_keyboard(instrument: &mut Instrument) -> Result<(), Error> {
    let body = &instrument.bodies[0];
    let (Tension::Pitch(hz), Damping::Decay(decay), ExciterKind::Hammer { hardness, .. }) =
        (body.tension, body.damping, &instrument.exciters[0].kind)
    else {
        return Ok(());
    };
    let control = |name, about: &str, parameter, [min, max]: [f64; 2]| {
        let mut control = Macro::new(
            name,
            vec![MacroTarget {
                parameter,
                min: rounded(min, 2),
                max: rounded(max, 2),
            }],
        );
        control.about = about.into();
        control
    };
    instrument.macros = vec![
        control(
            "hardness",
            "From a soft mallet to a hard one.",
            "strike.hardness".into(),
            [(hardness / 300.0).max(1e-3), (hardness * 30.0).min(1e9)],
        ),
        control(
            "sustain",
            "How long a note rings.",
            format!("{}.decay", body.name),
            [decay / 10.0, decay * 3.0],
        ),
    ];
    let (own, steps) = (
        pitch::from_hz(hz),
        1.0 / (Skeleton::new(instrument)?.step * f64::from(instrument.rate)),
    );
    let mut keyboard = Keyboard::default();
    (keyboard.voices, keyboard.release) = (12, rounded(decay / 2.0, 2).max(keyboard.release));
    keyboard.lowest = (own - 12.0).clamp(12.0, 36.0) as u8;
    keyboard.highest =
        (own + (12.0 * (MOST_STEPS / steps).log2()).clamp(1.0, 36.0)).min(120.0) as u8;
    if body.edges == Edges::Free {
        // A blow sends a loose body off as a whole, which a mic hears as a thump.
        instrument.mics[0].low_cut = rounded(hz / 3.0, 2);
        let mut follows = Scaling::new("mic.low_cut", Across::Keys, Operation::Times);
        let point = |key: u8| [key.into(), rounded(pitch::to_hz(key.into()) / hz, 2)];
        follows.points = [keyboard.lowest, keyboard.highest].map(point).into();
        instrument.scalings.push(follows);
    }
    (instrument.keyboard, instrument.demo) = (Some(keyboard), "0 trigger".into());
    Ok(instrument.check()?)
}
