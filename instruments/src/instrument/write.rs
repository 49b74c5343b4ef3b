//! From a description to tables. Most keys at their defaults are left out.

use cymatic_files::toml::{Record, TextOrNumber};
use cymatic_lattice::{
    Across, Body, Contact, Curve, Exciter, ExciterKind, Feedback, Finger, HeldTool, Instrument,
    Join, Keyboard, Macro, MacroTarget, Mapping, Mic, Modulator, ModulatorKind, Numbers, Operation,
    Point, Reads, Region, Route, Scaling, Spot, Waveform, pitch,
};

use super::words::{EDGES, MODES, SENSES, SHAPES, WAVEFORMS, word};

pub(super) fn instrument(instrument: &Instrument) -> Record {
    Record::new()
        .set("format", super::FORMAT)
        .unless("name", instrument.name.as_str(), "")
        .unless("about", instrument.about.as_str(), "")
        .unless("rate", instrument.rate, Instrument::default().rate)
        .unless("demo", instrument.demo.as_str(), "")
        .table("keyboard", instrument.keyboard.as_ref().map(keyboard))
        .table(
            "effect",
            instrument.mix.map(|mix| Record::new().set("mix", mix)),
        )
        .tables("body", instrument.bodies.iter().map(body))
        .tables("join", instrument.joins.iter().map(join))
        .tables("contact", instrument.contacts.iter().map(contact))
        .tables("finger", instrument.fingers.iter().map(finger))
        .tables("exciter", instrument.exciters.iter().map(exciter))
        .tables("tool", instrument.tools.iter().map(tool))
        .tables("mic", instrument.mics.iter().map(mic))
        .tables("scaling", instrument.scalings.iter().map(scaling))
        .tables("modulator", instrument.modulators.iter().map(modulator))
        .tables("macro", instrument.macros.iter().map(macro_control))
        .tables("mapping", instrument.mappings.iter().map(mapping))
        .tables("feedback", instrument.feedback.iter().map(feedback))
}

fn named(name: &str) -> Record {
    Record::new().unless("name", name, "")
}

/// Adds each declared number that a part has, unless a file implies it.
fn numbers(record: Record, part: &impl Numbers) -> Record {
    part.numbers().into_iter().fold(record, |record, number| {
        let (key, value) = (
            number.declaration.key,
            number.value.filter(|_| number.value != number.implied),
        );
        match (0..128).find(|&note| key == "pitch" && Some(pitch::to_hz(f64::from(note))) == value)
        {
            Some(note) => record.set(key, pitch::name(note)),
            None => record.maybe(key, value),
        }
    })
}

fn body(body: &Body) -> Record {
    let record = named(&body.name)
        .unless("size", &body.size[..], &[])
        .maybe("shape", word(SHAPES, &body.shape))
        .unless("wrap", &body.wrap[..], &[])
        .maybe("edges", word(EDGES, &body.edges));
    let record = numbers(record, body)
        .unless("profile", &body.profile[..], &[])
        .unless("shared", body.shared, false)
        .maybe("position", body.position);
    super::maps::write(record, body).tables("cells", body.regions.iter().map(region))
}

fn region(Region { from, to, paint }: &Region) -> Record {
    Record::new()
        .set("from", from)
        .unless("to", to, from)
        .maybe("cut", paint.cut)
        .maybe("locked", paint.locked)
        .maybe("mass_scale", paint.mass_scale)
        .maybe("tension_scale", paint.tension_scale)
        .maybe("damping_scale", paint.damping_scale)
}

fn point(record: Record, point: &Point) -> Record {
    let record = record.set("on", &point.on);
    match &point.spot {
        Spot::Cell(cell) => record.set("cell", cell),
        Spot::At(at) => record.set("at", at),
    }
}

fn end(end: &Point) -> Record {
    point(Record::inline(), end)
}

fn join(join: &Join) -> Record {
    let record = named(&join.name)
        .table("from", end(&join.from))
        .table("to", end(&join.to));
    numbers(record, join).unless("one_way", join.one_way, false)
}

fn contact(contact: &Contact) -> Record {
    let record = named(&contact.name).table("from", end(&contact.from));
    numbers(record.table("to", contact.to.as_ref().map(end)), contact)
}

fn finger(finger: &Finger) -> Record {
    numbers(point(named(&finger.name), &finger.point), finger)
}

fn exciter(exciter: &Exciter) -> Record {
    let record = point(
        named(&exciter.name).set("kind", exciter.kind.word()),
        &exciter.point,
    );
    let record = numbers(record, exciter);
    match &exciter.kind {
        ExciterKind::Wave {
            shape: Waveform::File(file),
            ..
        } => record.set("file", file),
        ExciterKind::Wave { shape, .. } => record.maybe("shape", word(WAVEFORMS, shape)),
        ExciterKind::Audio { channel, file, .. } => record
            .maybe("channel", *channel)
            .maybe("file", file.as_ref()),
        _ => record,
    }
    .maybe("key", exciter.key.map(pitch::name))
}

fn tool(tool: &HeldTool) -> Record {
    let record = named(&tool.name).set("kind", tool.kind().word());
    let record = match &tool.points[..] {
        [only] => point(record, only),
        points => record.tables("across", points.iter().map(end)),
    };
    numbers(record, tool)
}

fn mic(mic: &Mic) -> Record {
    let record = point(named(&mic.name), &mic.point).maybe("senses", word(SENSES, &mic.senses));
    match mic.route {
        Route::Channel(channel) => numbers(record.set("channel", channel), mic),
        _ => numbers(record, mic),
    }
}

fn keyboard(keyboard: &Keyboard) -> Record {
    let usual = Keyboard::default();
    let record = Record::new()
        .maybe("mode", word(MODES, &keyboard.mode))
        .unless("voices", keyboard.voices, usual.voices);
    numbers(record, keyboard)
        .unless("even", keyboard.even, false)
        .unless("phrasing", keyboard.phrasing, false)
        .unless(
            "lowest",
            pitch::name(keyboard.lowest),
            pitch::name(usual.lowest),
        )
        .unless(
            "highest",
            pitch::name(keyboard.highest),
            pitch::name(usual.highest),
        )
}

fn macro_control(control: &Macro) -> Record {
    let target = |target: &MacroTarget| {
        Record::inline()
            .set("to", &target.parameter)
            .set("range", [target.min, target.max])
    };
    numbers(
        named(&control.name).unless("about", control.about.as_str(), ""),
        control,
    )
    .maybe("position", control.position)
    .tables("targets", control.targets.iter().map(target))
}

fn scaling(scaling: &Scaling) -> Record {
    let column = |index: usize| Vec::from_iter(scaling.points.iter().map(|point| point[index]));
    let key = |key: f64| match key.fract() == 0.0 && (0.0..128.0).contains(&key) {
        true => TextOrNumber::Text(pitch::name(key as u8)),
        false => TextOrNumber::Number(key),
    };
    let record = Record::new().set("to", &scaling.to);
    let record = match scaling.across {
        Across::Velocity => record.set("velocities", column(0)),
        _ => record.set("keys", Vec::from_iter(column(0).into_iter().map(key))),
    };
    record.set(
        if scaling.operation == Operation::Plus {
            "plus"
        } else {
            "times"
        },
        column(1),
    )
}

fn modulator(modulator: &Modulator) -> Record {
    let kind = word(ModulatorKind::WORDS, &modulator.kind).unwrap_or(ModulatorKind::WORDS[0].0);
    numbers(
        named(&modulator.name)
            .set("kind", kind)
            .set("to", &modulator.to),
        modulator,
    )
}

/// Writes one `[[mapping]]`, of an instrument or of a rig.
pub fn mapping(mapping: &Mapping) -> Record {
    Record::new()
        .set("from", &mapping.from)
        .set("to", &mapping.to)
        .maybe("range", mapping.range)
        .maybe("curve", word(Curve::WORDS, &mapping.curve))
        .unless("invert", mapping.invert, false)
        .unless("dead_zone", mapping.dead_zone, 0.0)
        .unless("smoothing", mapping.smoothing, 0.0)
        .maybe("reads", word(Reads::WORDS, &mapping.reads))
        .maybe("hold", mapping.hold.as_ref())
}

fn feedback(feedback: &Feedback) -> Record {
    let record = Record::new()
        .set("from", &feedback.from)
        .set("to", &feedback.to);
    record
        .unless("gain", feedback.gain, 0.0)
        .unless("weak_only", feedback.weak_only, false)
}
