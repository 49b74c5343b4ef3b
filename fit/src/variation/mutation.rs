//! One change at random.

use cymatic_lattice::{Edit, ExciterKind, Instrument, Layer, Map, Parameter, Part, Place, Tension};
use fastrand::Rng;

use crate::painting::rounded;

/// Parameters that colour a sound. Those that tune it or only set its level are left alone.
const COLOURS: [&str; 16] = [
    "at",
    "decay",
    "damping",
    "treble_decay",
    "stiffen",
    "hardness",
    "duration",
    "slip",
    "density",
    "opening",
    "offset",
    "focus",
    "pinch",
    "noise",
    "gap",
    "high_cut",
];

/// Makes a change, and says what it was.
pub(super) fn mutate(instrument: &mut Instrument, random: &mut Rng) -> Option<String> {
    let body = random.usize(..instrument.bodies.len());
    if random.u8(..3) == 0 && can_be_painted(instrument, body) {
        return paint(instrument, body, random);
    }
    let mut known = instrument.parameters();
    known.retain(|it| {
        COLOURS.contains(&it.declaration.key)
            && it.value != 0.0
            && !matches!(it.place, Place::Modulator(_) | Place::Finger(_))
    });
    let Parameter {
        address,
        value,
        declaration,
        ..
    } = random.choice(known)?;
    let amount = (0.5 + random.f64() / 2.0) * if random.bool() { 1.0 } else { -1.0 };
    let [low, high] = declaration.usual;
    let next = match declaration.key {
        // A place near an end matters in proportion to its distance from that end.
        "at" => 1.0 / (1.0 + (1.0 / value.min(0.98) - 1.0) * (-amount).exp()),
        _ if declaration.logarithmic => value * 4_f64.powf(amount),
        _ => (value + 0.3 * amount * (high - low)).clamp(low.min(value), high.max(value)),
    };
    let next = rounded(next, 2);
    let about = format!("{address} {} to {next}", rounded(value, 2));
    instrument
        .apply(Edit::Set {
            address,
            value: next,
        })
        .ok()
        .map(|()| about)
}

/// Paint would untune a body that is given by its tension, and a bowed or blown one needs its harmonics.
fn can_be_painted(instrument: &Instrument, body: usize) -> bool {
    let is_driven =
        |kind: &ExciterKind| !kind.is_triggered() && !matches!(kind, ExciterKind::Audio { .. });
    let mut exciters = instrument
        .exciters
        .iter()
        .filter(|it| instrument.body_index(&it.point.on) == Some(body));
    let own = &instrument.bodies[body];
    matches!(own.tension, Tension::Pitch(_))
        && (own.size.len() > 1 || !exciters.any(|it| is_driven(&it.kind)))
}

/// Lays a smooth swell over one of a body's maps.
fn paint(instrument: &mut Instrument, index: usize, random: &mut Rng) -> Option<String> {
    let (mut body, layer) = (
        instrument.bodies[index].clone(),
        random.choice(Layer::SCALES)?,
    );
    let axes = body.size.len().clamp(1, Map::AXES);
    let coarse = vec![[5, 4, 3][axes - 1]; axes];
    let (depth, word) = match layer {
        Layer::Damping => (3.0, "damping"),
        Layer::Mass => (if axes > 1 { 0.8 } else { 0.3 }, "mass"),
        _ => (if axes > 1 { 0.8 } else { 0.3 }, "tension"),
    };
    let node = |_| (depth * (2.0 * random.f64() - 1.0)).exp();
    let swell = Map::new(
        layer,
        &coarse,
        &Vec::from_iter((0..coarse.iter().product()).map(node)),
    )
    .ok()?;
    let grid = crate::painting::Grid::covering(&body, coarse, &[layer]);
    let painted = grid.redrawn(&body, layer, |node, old| {
        rounded(old * grid.sample(&swell, node), 3)
    });
    body.set_map(painted);
    let about = format!("{} repainted in {word}", body.name);
    instrument
        .apply(Edit::Replace(Place::Body(index), Part::Body(body)))
        .ok()
        .map(|()| about)
}
