//! From a description to tables. Most keys at their defaults are left out.

use cymatic_files::toml::Record;
use cymatic_lattice::{
    Body, Contact, Curve, Damping, Exciter, ExciterKind, Feedback, Finger, Instrument, Join,
    Keyboard, Macro, MacroTarget, Mapping, Mic, Point, Reads, Region, Route, Shape, Spot, Tension,
    Waveform, pitch,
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
        .tables("mic", instrument.mics.iter().map(mic))
        .tables("macro", instrument.macros.iter().map(macro_control))
        .tables("mapping", instrument.mappings.iter().map(mapping))
        .tables("feedback", instrument.feedback.iter().map(feedback))
}

fn named(name: &str) -> Record {
    Record::new().unless("name", name, "")
}

fn body(body: &Body) -> Record {
    let hole = match body.shape {
        Shape::Ring { hole } => Some(hole),
        _ => None,
    };
    let record = named(&body.name)
        .unless("size", &body.size[..], &[])
        .maybe("shape", word(SHAPES, &body.shape))
        .maybe("hole", hole)
        .unless("wrap", &body.wrap[..], &[])
        .maybe("edges", word(EDGES, &body.edges))
        .set("mass", body.mass);
    let record = match body.tension {
        Tension::Spring(tension) => record.set("tension", tension),
        Tension::Pitch(hz) => match (0..128).find(|&key| pitch::to_hz(f64::from(key)) == hz) {
            Some(key) => record.set("pitch", pitch::name(key)),
            None => record.set("pitch", hz),
        },
    };
    match body.damping {
        Damping::Drag(damping) => record.set("damping", damping),
        Damping::Decay(decay) => record.set("decay", decay),
    }
    .maybe("treble_decay", body.treble_decay)
    .unless("stiffness", body.stiffness, 0.0)
    .unless("stiffen", body.stiffen, 0.0)
    .unless("shared", body.shared, false)
    .maybe("position", body.position)
    .tables("cells", body.regions.iter().map(region))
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
    named(&join.name)
        .table("from", end(&join.from))
        .table("to", end(&join.to))
        .set("tension", join.tension)
        .unless("stiffen", join.stiffen, 0.0)
}

fn contact(contact: &Contact) -> Record {
    named(&contact.name)
        .table("from", end(&contact.from))
        .table("to", contact.to.as_ref().map(end))
        .set("gap", contact.gap)
        .set("hardness", contact.hardness)
}

fn finger(finger: &Finger) -> Record {
    point(named(&finger.name), &finger.point).set("press", finger.press)
}

fn exciter(exciter: &Exciter) -> Record {
    let record = point(
        named(&exciter.name).set("kind", exciter.kind.word()),
        &exciter.point,
    );
    match &exciter.kind {
        ExciterKind::Pluck { force, duration } => {
            record.set("force", force).set("duration", duration)
        }
        ExciterKind::Hammer {
            mass,
            speed,
            hardness,
        } => record
            .set("mass", mass)
            .set("speed", speed)
            .set("hardness", hardness),
        ExciterKind::Wave {
            force,
            frequency,
            shape,
        } => {
            let record = record.set("force", force).set("frequency", frequency);
            match shape {
                Waveform::File(file) => record.set("file", file),
                _ => record.maybe("shape", word(WAVEFORMS, shape)),
            }
        }
        ExciterKind::Noise { force } => record.set("force", force),
        ExciterKind::Audio {
            force,
            channel,
            file,
        } => record
            .set("force", force)
            .maybe("channel", *channel)
            .maybe("file", file.as_ref()),
        ExciterKind::Bow { force, velocity } => {
            record.set("force", force).set("velocity", velocity)
        }
        ExciterKind::Reed { pressure } => record.set("pressure", pressure),
        _ => record,
    }
    .maybe("key", exciter.key.map(pitch::name))
}

fn mic(mic: &Mic) -> Record {
    let record = point(named(&mic.name), &mic.point).maybe("senses", word(SENSES, &mic.senses));
    match mic.route {
        Route::Pan(pan) => record.unless("pan", pan, 0.0),
        Route::Channel(channel) => record.set("channel", channel),
        _ => record,
    }
    .unless("gain", mic.gain, 0.0)
}

fn keyboard(keyboard: &Keyboard) -> Record {
    let usual = Keyboard::default();
    Record::new()
        .maybe("mode", word(MODES, &keyboard.mode))
        .unless("voices", keyboard.voices, usual.voices)
        .unless("release", keyboard.release, usual.release)
        .unless("glide", keyboard.glide, usual.glide)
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
    named(&control.name)
        .unless("about", control.about.as_str(), "")
        .unless("value", control.value, 0.5)
        .maybe("position", control.position)
        .tables("targets", control.targets.iter().map(target))
}

fn mapping(mapping: &Mapping) -> Record {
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
    record.unless("gain", feedback.gain, 0.0)
}
