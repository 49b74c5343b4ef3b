//! Writes a scene file. What has its default value is left out.

use cymatic_files::toml::Record;

use super::FORMAT;
use crate::{
    Blend, Event, Gesture, Joint, JointKind, Listener, Material, Mic, Object, Part, Scene, Shape,
    Sound, Source, Take, Texture,
};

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
        .tables("material", scene.materials.iter().map(material))
        .tables("object", scene.objects.iter().map(|it| object(it, scene)))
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

fn material(material: &Material) -> Record {
    let record = Record::new()
        .set("name", material.name.as_str())
        .unless(
            "like",
            material.like.as_str(),
            super::usual_like(&material.name),
        )
        .maybe("texture", material.texture.map(|it| word(Texture::ALL, it)))
        .maybe("recording", material.recording.as_deref())
        .unless("samples", material.samples.as_slice(), &[]);
    let settings = material.settings.iter();
    settings
        .fold(record, |record, (setting, value)| {
            record.set(setting.key(), value)
        })
        .unless("modes", material.modes.as_slice(), &[])
        .unless("bands", material.bands.as_slice(), &[])
}

fn joint(joint: &Joint) -> Record {
    let usual = Joint::default();
    Record::inline()
        .set("kind", word(JointKind::ALL, joint.kind))
        .set("to", joint.to.as_str())
        .unless("at", joint.at, usual.at)
        .unless("axis", joint.axis, usual.axis)
        .maybe("limits", joint.limits)
        .unless("friction", joint.friction, usual.friction)
        .unless("creak", joint.creak, usual.creak)
        .unless("gain", joint.gain, usual.gain)
}

fn part(part: &Part) -> Record {
    shape(Record::inline(), &part.shape)
        .unless("position", part.position, ZERO)
        .unless("rotation", part.rotation, ZERO)
}

fn shape(record: Record, shape: &Shape) -> Record {
    let record = record.set("shape", shape.name());
    match *shape {
        Shape::Compound(ref parts) => record.tables("part", parts.iter().map(part)),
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
    }
}

fn object(object: &Object, scene: &Scene) -> Record {
    let usual = super::usual_object(scene, object.shape.clone(), &object.sound);
    let record = shape(
        Record::new().set("name", object.name.as_str()),
        &object.shape,
    )
    .unless("smooth", object.smooth, false)
    .unless("position", object.position, ZERO)
    .unless("rotation", object.rotation, ZERO)
    .unless("velocity", object.velocity, ZERO)
    .unless("spin", object.spin, ZERO)
    .unless("fixed", object.fixed, false)
    .unless("mass", object.mass, usual.mass)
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
    .unless("wobble", object.wobble, usual.wobble)
    .table("joint", object.joint.as_ref().map(joint));
    sound(record, &object.sound)
}

fn sound(record: Record, sound: &Sound) -> Record {
    let bends = sound.bends.iter().map(|bend| {
        let record = Record::inline().set("source", word(&Source::ALL, bend.source));
        record
            .unless("pitch", bend.pitch, 0.0)
            .unless("damping", bend.damping, 0.0)
    });
    let links = sound.links.iter().map(|link| {
        let record = Record::inline().set("to", link.to.as_str());
        record
            .unless("amount", link.amount, 1.0)
            .maybe("buzz", link.buzz)
    });
    record
        .set("material", sound.material.as_str())
        .maybe("instrument", sound.instrument.as_deref())
        .unless("by_shape", sound.by_shape, false)
        .maybe("shares", sound.shares.as_deref())
        .unless("pitch", sound.pitch, 0.0)
        .unless("damping", sound.damping, 1.0)
        .unless("gain", sound.gain, 0.0)
        .tables("bend", bends)
        .tables("link", links)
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
