//! Writes a scene file. What has its default value is left out.

use cymatic_files::toml::Record;

use super::FORMAT;
use crate::{Blend, Event, Gesture, Listener, Mic, Object, Scene, Shape, Sound, Source, Take};

const ZERO: [f32; 3] = [0.0; 3];

pub(super) fn scene(scene: &Scene) -> Record {
    let usual = Scene::default();
    Record::new()
        .set("format", FORMAT)
        .unless("name", scene.name.clone(), usual.name)
        .unless("about", scene.about.clone(), usual.about)
        .unless("gravity", scene.gravity, usual.gravity)
        .unless("time_scale", scene.time_scale, usual.time_scale)
        .unless("seed", scene.seed, usual.seed)
        .tables("object", scene.objects.iter().map(object))
        .tables("listener", scene.listeners.iter().map(listener))
        .tables("mic", scene.mics.iter().map(mic))
        .tables("take", scene.takes.iter().map(take))
}

fn word<T: PartialEq>(words: &[(&'static str, T)], meaning: T) -> &'static str {
    words
        .iter()
        .find(|word| word.1 == meaning)
        .map_or("", |word| word.0)
}

fn object(object: &Object) -> Record {
    let usual = Object::default();
    let record = Record::new()
        .set("name", object.name.as_str())
        .set("shape", object.shape.name());
    let record = match object.shape {
        Shape::Box { size } => record.set("size", size),
        Shape::Sphere { radius } => record.set("radius", radius),
        Shape::Cylinder { radius, height } | Shape::Capsule { radius, height } => {
            record.set("radius", radius).set("height", height)
        }
        Shape::Shell { radius, wall } | Shape::Bowl { radius, wall } => {
            record.set("radius", radius).set("wall", wall)
        }
        Shape::Mesh(ref mesh) => record
            .set("convex", mesh.convex)
            .set("vertices", mesh.vertices.clone())
            .set("triangles", mesh.triangles.clone()),
    };
    let record = record
        .unless("position", object.position, ZERO)
        .unless("rotation", object.rotation, ZERO)
        .unless("velocity", object.velocity, ZERO)
        .unless("spin", object.spin, ZERO)
        .unless("fixed", object.fixed, false)
        .unless("mass", object.mass, Object::usual_mass(&object.shape))
        .unless("friction", object.friction, usual.friction)
        .unless(
            "friction_blend",
            word(&Blend::ALL, object.friction_blend),
            "average",
        )
        .unless("bounce", object.bounce, usual.bounce)
        .unless(
            "bounce_blend",
            word(&Blend::ALL, object.bounce_blend),
            "average",
        )
        .unless("rolling", object.rolling, usual.rolling)
        .unless("wobble", object.wobble, usual.wobble);
    sound(record, &object.sound)
}

fn sound(record: Record, sound: &Sound) -> Record {
    let bends = sound.bends.iter().map(|bend| {
        let record = Record::inline().set("source", word(&Source::ALL, bend.source));
        record
            .unless("pitch", bend.pitch, 0.0)
            .unless("damping", bend.damping, 0.0)
    });
    record
        .set("material", sound.material.as_str())
        .maybe("instrument", sound.instrument.as_deref())
        .unless("pitch", sound.pitch, 0.0)
        .unless("damping", sound.damping, 1.0)
        .unless("gain", sound.gain, 0.0)
        .tables("bend", bends)
}

fn listener(listener: &Listener) -> Record {
    Record::new()
        .set("position", listener.position)
        .unless("facing", listener.facing, ZERO)
        .set("channels", listener.channels.clone())
        .unless("gain", listener.gain, 0.0)
}

fn mic(mic: &Mic) -> Record {
    Record::new()
        .set("object", mic.object.as_str())
        .unless("at", mic.at, ZERO)
        .unless("reach", mic.reach, Mic::default().reach)
        .set("channels", mic.channels.clone())
        .unless("weights", mic.weights.clone(), Vec::new())
        .unless("gain", mic.gain, 0.0)
}

fn take(take: &Take) -> Record {
    Record::new()
        .set("name", take.name.as_str())
        .unless("start", take.start, 0.0)
        .maybe("end", take.end)
        .tables("gestures", take.events.iter().map(event))
}

fn event(event: &Event) -> Record {
    let record = Record::inline()
        .set("time", event.time)
        .unless("hand", event.hand, 0);
    match &event.gesture {
        Gesture::Grab { object, at } => record.set("grab", object.as_str()).unless("at", *at, ZERO),
        Gesture::Move { to, over } => record.set("move", *to).unless("over", *over, 0.0),
        Gesture::Turn { spin } => record.set("turn", *spin),
        Gesture::Release => record.set("release", true),
        Gesture::Throw {
            object,
            velocity,
            spin,
        } => record
            .set("throw", object.as_str())
            .set("velocity", *velocity)
            .unless("spin", *spin, ZERO),
    }
}
