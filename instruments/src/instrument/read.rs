//! From tables to a description. Ranges and references are the lattice's to check.

use cymatic_files::Result;
use cymatic_files::toml::Table;
use cymatic_lattice::{
    Body, Contact, Curve, Damping, Exciter, ExciterKind, Feedback, Finger, Instrument, Join,
    Keyboard, Macro, MacroTarget, Mapping, Mic, Paint, Point, Reads, Region, Route, Shape, Spot,
    Tension, Waveform, pitch,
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
    instrument.mics = top.tables("mic", mic)?;
    instrument.macros = top.tables("macro", macro_control)?;
    instrument.mappings = top.tables("mapping", mapping)?;
    instrument.feedback = top.tables("feedback", feedback)?;
    Ok(instrument)
}

fn text(table: &Table, key: &'static str) -> Result<String> {
    table.need(key)
}

/// A MIDI key, as a number or a note's name.
fn key(table: &Table, key: &'static str) -> Result<Option<u8>> {
    if !table.is_text(key) {
        return table.within(key, 0..=127);
    }
    let name = text(table, key)?;
    pitch::parse(&name).map(Some).ok_or_else(|| {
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
    match (&mut body.shape, table.get("hole")?) {
        (Shape::Ring { hole }, Some(given)) => *hole = given,
        (_, Some(_)) => return Err(table.error("hole", "`hole` needs shape = \"ring\"")),
        _ => {}
    }
    table.fill("wrap", &mut body.wrap)?;
    body.edges = table.word("edges", EDGES)?.unwrap_or_default();
    table.fill("mass", &mut body.mass)?;
    table.either("damping", "decay")?;
    let drag = table.get("damping")?.map(Damping::Drag);
    body.damping = drag
        .or(table.get("decay")?.map(Damping::Decay))
        .unwrap_or(body.damping);
    body.treble_decay = table.get("treble_decay")?;
    table.fill("stiffness", &mut body.stiffness)?;
    table.fill("stiffen", &mut body.stiffen)?;
    table.fill("shared", &mut body.shared)?;
    body.position = table.get("position")?;
    body.regions = table.tables("cells", region)?;
    table.either("tension", "pitch")?;
    let spring = table.get("tension")?.map(Tension::Spring);
    let tension = spring.or(hertz(table, "pitch")?.map(Tension::Pitch));
    body.tension = tension.ok_or_else(|| table.missing(&["tension", "pitch"]))?;
    Ok(body)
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
    table.fill("stiffen", &mut join.stiffen)?;
    Ok(join)
}

fn contact(table: &Table) -> Result<Contact> {
    let mut contact = Contact::new(end(table, "from")?);
    contact.to = table.table("to", point)?;
    table.fill("name", &mut contact.name)?;
    table.fill("gap", &mut contact.gap)?;
    table.fill("hardness", &mut contact.hardness)?;
    Ok(contact)
}

fn finger(table: &Table) -> Result<Finger> {
    let mut finger = Finger::new(&text(table, "name")?, point(table)?);
    table.fill("press", &mut finger.press)?;
    Ok(finger)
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
        ExciterKind::Pluck { force, duration } => {
            table.fill("force", force)?;
            table.fill("duration", duration)?;
        }
        ExciterKind::Hammer {
            mass,
            speed,
            hardness,
        } => {
            table.fill("mass", mass)?;
            table.fill("speed", speed)?;
            table.fill("hardness", hardness)?;
        }
        ExciterKind::Wave {
            force,
            frequency,
            shape,
        } => {
            table.fill("force", force)?;
            *frequency = hertz(table, "frequency")?.unwrap_or(*frequency);
            *shape = waveform(table)?;
        }
        ExciterKind::Noise { force } => table.fill("force", force)?,
        ExciterKind::Audio {
            force,
            channel,
            file,
        } => {
            table.fill("force", force)?;
            (*channel, *file) = (table.get("channel")?, table.get("file")?);
        }
        ExciterKind::Bow { force, velocity } => {
            table.fill("force", force)?;
            table.fill("velocity", velocity)?;
        }
        ExciterKind::Reed { pressure } => table.fill("pressure", pressure)?,
        _ => {}
    }
    Ok(exciter)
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
    let pan = table.get("pan")?.map(Route::Pan);
    mic.route = pan
        .or(table.get("channel")?.map(Route::Channel))
        .unwrap_or(mic.route);
    table.fill("gain", &mut mic.gain)?;
    Ok(mic)
}

fn keyboard(table: &Table) -> Result<Keyboard> {
    let mut keyboard = Keyboard::default();
    keyboard.mode = table.word("mode", MODES)?.unwrap_or_default();
    table.fill("voices", &mut keyboard.voices)?;
    table.fill("release", &mut keyboard.release)?;
    table.fill("glide", &mut keyboard.glide)?;
    keyboard.lowest = key(table, "lowest")?.unwrap_or(keyboard.lowest);
    keyboard.highest = key(table, "highest")?.unwrap_or(keyboard.highest);
    Ok(keyboard)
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
    table.fill("value", &mut control.value)?;
    control.position = table.get("position")?;
    Ok(control)
}

fn mapping(table: &Table) -> Result<Mapping> {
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
    Ok(feedback)
}
