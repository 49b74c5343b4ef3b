//! From tables to a description. Ranges and references are the lattice's to check.

use cymatic_files::Result;
use cymatic_files::toml::{Table, TextOrNumber};
use cymatic_lattice::{
    Across, Body, Contact, Curve, Exciter, ExciterKind, Feedback, Finger, HeldTool, Instrument,
    Join, Keyboard, Macro, MacroTarget, Mapping, Mic, Modulator, ModulatorKind, Numbers, Operation,
    Paint, Point, Reads, Region, Route, Scaling, Shape, Spot, Tension, ToolKind, Waveform, pitch,
};

use super::words::{EDGES, MODES, SENSES, SHAPES, WAVEFORMS};

pub(super) fn instrument(top: &Table) -> Result<Instrument> {
    top.forbid(
        "object",
        "this is a scene, not an instrument; `cymatic foley` opens it",
    )?;
    let mut instrument = Instrument::default();
    top.fill("name", &mut instrument.name)?;
    top.fill("about", &mut instrument.about)?;
    top.fill("rate", &mut instrument.rate)?;
    top.fill("demo", &mut instrument.demo)?;
    instrument.keyboard = top.table("keyboard", keyboard)?;
    instrument.mix = top.table("effect", |effect| Ok(effect.get("mix")?.unwrap_or(1.0)))?;
    instrument.bodies = top.tables("body", body)?;
    instrument.joins = top.tables("join", join)?;
    instrument.contacts = top.tables("contact", contact)?;
    instrument.fingers = top.tables("finger", finger)?;
    instrument.exciters = top.tables("exciter", exciter)?;
    instrument.tools = top.tables("tool", tool)?;
    instrument.mics = top.tables("mic", mic)?;
    instrument.macros = top.tables("macro", macro_control)?;
    instrument.scalings = top.tables("scaling", scaling)?;
    instrument.modulators = top.tables("modulator", modulator)?;
    instrument.mappings = top.tables("mapping", mapping)?;
    instrument.feedback = top.tables("feedback", feedback)?;
    Ok(instrument)
}

fn text(table: &Table, key: &'static str) -> Result<String> {
    table.need(key)
}

/// Gives a part each of its declared numbers that the table has.
fn with_numbers<T: Numbers>(table: &Table, mut part: T) -> Result<T> {
    for declaration in part.numbers().iter().map(|number| number.declaration) {
        let key = declaration.key;
        let given = if declaration.unit == "Hz" {
            hertz(table, key)?
        } else {
            table.get(key)?
        };
        let Some(value) = given else { continue };
        part.set_number(key, value);
        if part.number(key).is_none() && value != 0.0 {
            let cause = format!("`{key}` does nothing with this part's other settings");
            return Err(table.error(key, cause));
        }
    }
    Ok(part)
}

/// A MIDI key, as a number or a note's name.
pub(crate) fn key(table: &Table, key: &'static str) -> Result<Option<u8>> {
    if !table.is_text(key) {
        return table.within(key, 0..=127);
    }
    note(table, key, &text(table, key)?).map(Some)
}

fn note(table: &Table, key: &str, name: &str) -> Result<u8> {
    pitch::parse(name).ok_or_else(|| {
        let hint = "write a note such as \"A3\", \"F#2\" or \"Bb4\", or a number without quotes";
        table
            .error(key, format!("`{key}` is \"{name}\", which is not a note"))
            .hint(hint.to_owned())
    })
}

/// A frequency, as a number or a note's name.
fn hertz(table: &Table, name: &'static str) -> Result<Option<f64>> {
    match table.is_text(name) {
        true => Ok(key(table, name)?.map(|key| pitch::to_hz(key.into()))),
        false => table.get(name),
    }
}

fn body(table: &Table) -> Result<Body> {
    let mut body = Body::new(&text(table, "name")?, &[], Tension::Spring(0.0));
    table.fill("size", &mut body.size)?;
    body.shape = table.word("shape", SHAPES)?.unwrap_or_default();
    if !matches!(body.shape, Shape::Ring { .. }) {
        table.forbid("hole", "`hole` needs shape = \"ring\"")?;
    }
    table.fill("wrap", &mut body.wrap)?;
    body.edges = table.word("edges", EDGES)?.unwrap_or_default();
    table.fill("profile", &mut body.profile)?;
    table.fill("shared", &mut body.shared)?;
    body.position = table.get("position")?;
    body.regions = table.tables("cells", region)?;
    body.maps = super::maps::read(table, body.size.len())?;
    table.either("damping", "decay")?;
    table.either("tension", "pitch")?;
    let body = with_numbers(table, body)?;
    match body.number("pitch").or(table.get("tension")?) {
        Some(_) => Ok(body),
        None => Err(table.missing(&["tension", "pitch"])),
    }
}

fn region(table: &Table) -> Result<Region> {
    let from: Vec<usize> = table.need("from")?;
    let to = table.get("to")?.unwrap_or_else(|| from.clone());
    let mut paint = Paint::default();
    paint.cut = table.get("cut")?;
    paint.locked = table.get("locked")?;
    paint.mass_scale = table.get("mass_scale")?;
    paint.tension_scale = table.get("tension_scale")?;
    paint.damping_scale = table.get("damping_scale")?;
    Ok(Region { from, to, paint })
}

fn point(table: &Table) -> Result<Point> {
    table.either("cell", "at")?;
    let spot = table
        .get("cell")?
        .map(Spot::Cell)
        .or(table.get("at")?.map(Spot::At));
    let on = text(table, "on")?;
    Ok(Point {
        on,
        spot: spot.ok_or_else(|| table.missing(&["cell", "at"]))?,
    })
}

fn end(table: &Table, key: &'static str) -> Result<Point> {
    table
        .table(key, point)?
        .ok_or_else(|| table.missing(&[key]))
}

fn join(table: &Table) -> Result<Join> {
    let mut join = Join::new(
        end(table, "from")?,
        end(table, "to")?,
        table.need("tension")?,
    );
    table.fill("name", &mut join.name)?;
    table.fill("one_way", &mut join.one_way)?;
    with_numbers(table, join)
}

fn contact(table: &Table) -> Result<Contact> {
    let mut contact = Contact::new(end(table, "from")?);
    contact.to = table.table("to", point)?;
    table.fill("name", &mut contact.name)?;
    with_numbers(table, contact)
}

fn finger(table: &Table) -> Result<Finger> {
    with_numbers(table, Finger::new(&text(table, "name")?, point(table)?))
}

fn exciter(table: &Table) -> Result<Exciter> {
    let kinds = Vec::from_iter(ExciterKind::DEFAULTS.iter().map(|kind| (kind.word(), kind)));
    let name = text(table, "name")?;
    let kind = table
        .word("kind", &kinds)?
        .ok_or_else(|| table.missing(&["kind"]))?;
    let mut exciter = Exciter::new(&name, point(table)?, kind.clone());
    exciter.key = key(table, "key")?;
    match &mut exciter.kind {
        ExciterKind::Wave { shape, .. } => *shape = waveform(table)?,
        ExciterKind::Audio { channel, file, .. } => {
            (*channel, *file) = (table.get("channel")?, table.get("file")?)
        }
        _ => {}
    }
    with_numbers(table, exciter)
}

fn tool(table: &Table) -> Result<HeldTool> {
    let (name, kind) = (text(table, "name")?, table.word("kind", ToolKind::WORDS)?);
    let kind = kind.ok_or_else(|| table.missing(&["kind"]))?;
    table.either("on", "across")?;
    let mut points = table.tables("across", point)?;
    if table.get::<String>("on")?.is_some() {
        points.push(point(table)?);
    } else if points.is_empty() {
        return Err(table.missing(&["on", "across"]));
    }
    with_numbers(table, HeldTool::new(&name, kind, points))
}

fn waveform(table: &Table) -> Result<Waveform> {
    match (table.word("shape", WAVEFORMS)?, table.get("file")?) {
        (None | Some(Waveform::File(_)), Some(file)) => Ok(Waveform::File(file)),
        (Some(Waveform::File(_)), None) => Err(table.missing(&["file"])),
        (Some(_), Some(_)) => Err(table.error("file", "give `shape` or `file`, not both")),
        (shape, None) => Ok(shape.unwrap_or(Waveform::Sine)),
    }
}

fn mic(table: &Table) -> Result<Mic> {
    let mut mic = Mic::new(&text(table, "name")?, point(table)?);
    mic.senses = table.word("senses", SENSES)?.unwrap_or_default();
    table.either("pan", "channel")?;
    mic.route = table.get("channel")?.map_or(mic.route, Route::Channel);
    with_numbers(table, mic)
}

fn keyboard(table: &Table) -> Result<Keyboard> {
    let mut keyboard = Keyboard::default();
    keyboard.mode = table.word("mode", MODES)?.unwrap_or_default();
    table.fill("voices", &mut keyboard.voices)?;
    table.fill("even", &mut keyboard.even)?;
    table.fill("phrasing", &mut keyboard.phrasing)?;
    keyboard.lowest = key(table, "lowest")?.unwrap_or(keyboard.lowest);
    keyboard.highest = key(table, "highest")?.unwrap_or(keyboard.highest);
    with_numbers(table, keyboard)
}

fn macro_control(table: &Table) -> Result<Macro> {
    let target = |target: &Table| {
        let (parameter, [min, max]) = (text(target, "to")?, target.need("range")?);
        Ok(MacroTarget {
            parameter,
            min,
            max,
        })
    };
    let mut control = Macro::new(&text(table, "name")?, table.tables("targets", target)?);
    table.fill("about", &mut control.about)?;
    control.position = table.get("position")?;
    with_numbers(table, control)
}

fn scaling(table: &Table) -> Result<Scaling> {
    table.either("keys", "velocities")?;
    table.either("times", "plus")?;
    let keys = table
        .get::<Vec<TextOrNumber>>("keys")?
        .map(|keys| midi_keys(table, keys))
        .transpose()?;
    let (across, places) = match (keys, table.get("velocities")?) {
        (Some(keys), _) => (Across::Keys, keys),
        (_, velocities) => (
            Across::Velocity,
            velocities.ok_or_else(|| table.missing(&["keys", "velocities"]))?,
        ),
    };
    let (operation, key, amounts): (_, _, Vec<f64>) =
        match (table.get("times")?, table.get("plus")?) {
            (Some(times), _) => (Operation::Times, "times", times),
            (_, plus) => (
                Operation::Plus,
                "plus",
                plus.ok_or_else(|| table.missing(&["times", "plus"]))?,
            ),
        };
    if amounts.len() != places.len() {
        let cause = format!(
            "`{key}` has {} items; it needs {}, one for each point",
            amounts.len(),
            places.len()
        );
        return Err(table.error(key, cause));
    }
    let mut scaling = Scaling::new(&text(table, "to")?, across, operation);
    scaling.points = places
        .into_iter()
        .zip(amounts)
        .map(<[f64; 2]>::from)
        .collect();
    Ok(scaling)
}

fn midi_keys(table: &Table, keys: Vec<TextOrNumber>) -> Result<Vec<f64>> {
    let number = |key| match key {
        TextOrNumber::Number(key) => Ok(key),
        TextOrNumber::Text(name) => note(table, "keys", &name).map(f64::from),
    };
    keys.into_iter().map(number).collect()
}

fn modulator(table: &Table) -> Result<Modulator> {
    let (name, kind) = (
        text(table, "name")?,
        table.word("kind", ModulatorKind::WORDS)?,
    );
    let kind = kind.ok_or_else(|| table.missing(&["kind"]))?;
    with_numbers(table, Modulator::new(&name, kind, &text(table, "to")?))
}

/// Reads one `[[mapping]]`, of an instrument or of a rig.
pub fn mapping(table: &Table) -> Result<Mapping> {
    let mut mapping = Mapping::new(&text(table, "from")?, &text(table, "to")?);
    mapping.range = table.get("range")?;
    mapping.curve = table.word("curve", Curve::WORDS)?.unwrap_or_default();
    table.fill("invert", &mut mapping.invert)?;
    table.fill("dead_zone", &mut mapping.dead_zone)?;
    table.fill("smoothing", &mut mapping.smoothing)?;
    mapping.reads = table.word("reads", Reads::WORDS)?.unwrap_or_default();
    mapping.hold = table.get("hold")?;
    Ok(mapping)
}

fn feedback(table: &Table) -> Result<Feedback> {
    let mut feedback = Feedback::new(&text(table, "from")?, &text(table, "to")?);
    table.fill("gain", &mut feedback.gain)?;
    table.fill("weak_only", &mut feedback.weak_only)?;
    Ok(feedback)
}
