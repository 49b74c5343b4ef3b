//! Reads a scene file.

use cymatic_files::toml::{self, Table};
use cymatic_files::{Result, Text};

use super::{FORMAT, doubts, folder_of};
use crate::scene::Fault;
use crate::{
    Bend, Blend, Event, Gesture, Joint, JointKind, Link, Listener, MATERIALS, Material, Mesh, Mic,
    Object, Part, Scene, Setting, Shape, Sound, Source, Take, Texture,
};

pub(super) fn scene(text: &Text) -> Result<Scene> {
    scene_and_warnings(text).map(|(scene, _)| scene)
}

pub(super) fn scene_and_warnings(text: &Text) -> Result<(Scene, Vec<String>)> {
    let (scene, warnings) = toml::read(text, FORMAT, |top| {
        top.forbid(
            "body",
            "this is an instrument, not a scene; `cymatic play` and `cymatic render` take it",
        )?;
        let mut scene = Scene::default();
        top.fill("name", &mut scene.name)?;
        top.fill("about", &mut scene.about)?;
        top.fill("gravity", &mut scene.gravity)?;
        top.fill("time_scale", &mut scene.time_scale)?;
        top.fill("seed", &mut scene.seed)?;
        let mut names = std::collections::HashSet::new();
        scene.materials = top.tables("material", |table| {
            let material = material(table)?;
            let is_new = names.insert(material.name.to_lowercase());
            is_new
                .then_some(material)
                .ok_or_else(|| table.error("name", "another material has this name"))
        })?;
        let mut names = std::collections::HashSet::new();
        scene.objects = top.tables("object", |table| {
            let object = object(table, &scene)?;
            let is_new = names.insert(object.name.clone());
            is_new
                .then_some(object)
                .ok_or_else(|| table.error("name", "another object has this name"))
        })?;
        located(top, scene.check_whole())?;
        for (index, object) in scene.objects.iter().enumerate() {
            let checked = object.check_names(&scene);
            checked.map_err(|it| top.error_within(&[("object", index)], it.key, it.message))?;
        }
        scene.listeners = top.tables("listener", listener)?;
        scene.mics = top.tables("mic", |table| mic(table, &scene))?;
        scene.takes = top.tables("take", |table| take(table, &scene))?;
        located(top, scene.check_whole())?;
        let warnings = doubts::about(&scene, top, folder_of(text.path()));
        Ok((scene, warnings))
    })?;
    // Any empty file is valid TOML, but it is unlikely to be what was meant.
    if scene == Scene::default() && !text.as_str().contains("format") {
        return Err(cymatic_files::Error::new(
            text.path(),
            "this is not a scene: it has no [[object]]",
        ));
    }
    Ok((scene, warnings))
}

fn located(table: &Table, checked: std::result::Result<(), Fault>) -> Result<()> {
    checked.map_err(|Fault { key, message }| table.error(key, message))
}

/// One of some names, in any letter case.
fn one_of(table: &Table, key: &'static str, names: &[&str]) -> Result<Option<String>> {
    let words = Vec::from_iter(names.iter().map(|&name| (name.trim(), name)));
    Ok(table.word(key, &words)?.map(String::from))
}

fn material(table: &Table) -> Result<Material> {
    let name: String = table.need("name")?;
    let like = one_of(table, "like", MATERIALS)?;
    let mut material = Material::new(&name, like.as_deref().unwrap_or(super::usual_like(&name)));
    for &setting in Setting::ALL {
        material.settings.extend(
            table
                .get::<f32>(setting.key())?
                .map(|value| (setting, value)),
        );
    }
    material.texture = table.word("texture", Texture::ALL)?;
    material.recording = table.get("recording")?;
    table.fill("samples", &mut material.samples)?;
    table.fill("modes", &mut material.modes)?;
    table.fill("bands", &mut material.bands)?;
    located(table, material.check())?;
    Ok(material)
}

fn object(table: &Table, scene: &Scene) -> Result<Object> {
    let (name, shape): (String, _) = (table.need("name")?, shape(table, None)?);
    let sound = sound(table, scene)?;
    let mut object = Object {
        name,
        sound: sound.clone(),
        ..super::usual_object(scene, shape, &sound)
    };
    table.fill("smooth", &mut object.smooth)?;
    object.joint = table.table("joint", joint)?;
    table.fill("position", &mut object.position)?;
    table.fill("rotation", &mut object.rotation)?;
    table.fill("velocity", &mut object.velocity)?;
    table.fill("spin", &mut object.spin)?;
    table.fill("fixed", &mut object.fixed)?;
    table.fill("mass", &mut object.mass)?;
    table.fill("friction", &mut object.friction)?;
    table.fill("bounce", &mut object.bounce)?;
    table.fill("rolling", &mut object.rolling)?;
    table.fill("wobble", &mut object.wobble)?;
    object.friction_blend = table
        .word("friction_blend", &Blend::ALL)?
        .unwrap_or_default();
    object.bounce_blend = table.word("bounce_blend", &Blend::ALL)?.unwrap_or_default();
    located(table, object.check())?;
    Ok(object)
}

fn joint(table: &Table) -> Result<Joint> {
    let kind = table.word("kind", JointKind::ALL)?;
    let mut joint = Joint::new(
        kind.ok_or_else(|| table.missing(&["kind"]))?,
        &table.need::<String>("to")?,
    );
    table.fill("at", &mut joint.at)?;
    table.fill("axis", &mut joint.axis)?;
    joint.limits = table.get("limits")?;
    table.fill("friction", &mut joint.friction)?;
    table.fill("creak", &mut joint.creak)?;
    table.fill("gain", &mut joint.gain)?;
    located(table, joint.check())?;
    Ok(joint)
}

fn part(table: &Table, object: &Table) -> Result<Part> {
    let mut part = Part::new(shape(table, Some(object))?, [0.0; 3]);
    table.fill("position", &mut part.position)?;
    table.fill("rotation", &mut part.rotation)?;
    located(table, part.shape.check())?;
    Ok(part)
}

/// The shape of an object, or of a part `within` one.
fn shape(table: &Table, within: Option<&Table>) -> Result<Shape> {
    const NAMES: [&str; 8] = [
        "compound", "box", "sphere", "cylinder", "capsule", "shell", "bowl", "mesh",
    ];
    let name = one_of(table, "shape", &NAMES[within.iter().len()..])?;
    let (radius, height) = (|| table.need("radius"), || table.need("height"));
    let wall = || Ok(table.get("wall")?.unwrap_or(Shape::usual_wall(radius()?)));
    Ok(
        match name.ok_or_else(|| table.missing(&["shape"]))?.as_str() {
            "compound" => Shape::Compound(table.tables("part", |it| part(it, table))?),
            "box" => Shape::Box {
                size: table.need("size")?,
            },
            "sphere" => Shape::Sphere { radius: radius()? },
            "cylinder" => Shape::Cylinder {
                radius: radius()?,
                height: height()?,
            },
            "capsule" => Shape::Capsule {
                radius: radius()?,
                height: height()?,
            },
            "shell" => Shape::Shell {
                radius: radius()?,
                wall: wall()?,
            },
            "bowl" => Shape::Bowl {
                radius: radius()?,
                wall: wall()?,
            },
            _ => Shape::Mesh(Mesh {
                vertices: table.need("vertices")?,
                triangles: table.need("triangles")?,
                convex: table
                    .get("convex")?
                    .unwrap_or(!within.unwrap_or(table).get("fixed")?.unwrap_or(false)),
            }),
        },
    )
}

fn sound(table: &Table, scene: &Scene) -> Result<Sound> {
    let mut sound = Sound::default();
    if let Some(material) = one_of(table, "material", &scene.material_names())? {
        sound.material = material;
    }
    table.fill("by_shape", &mut sound.by_shape)?;
    sound.shares = table.get("shares")?;
    sound.links = table.tables("link", |table| {
        let mut link = Link::new(&table.need::<String>("to")?);
        table.fill("amount", &mut link.amount)?;
        link.buzz = table.get("buzz")?;
        Ok(link)
    })?;
    sound.instrument = table.get("instrument")?;
    table.fill("pitch", &mut sound.pitch)?;
    table.fill("damping", &mut sound.damping)?;
    table.fill("gain", &mut sound.gain)?;
    sound.bends = table.tables("bend", |bend| {
        Ok(Bend {
            source: bend
                .word("source", &Source::ALL)?
                .ok_or_else(|| bend.missing(&["source"]))?,
            pitch: bend.get("pitch")?.unwrap_or(0.0),
            damping: bend.get("damping")?.unwrap_or(0.0),
        })
    })?;
    Ok(sound)
}

fn listener(table: &Table) -> Result<Listener> {
    let mut listener = Listener::default();
    table.fill("position", &mut listener.position)?;
    table.fill("facing", &mut listener.facing)?;
    table.fill("channels", &mut listener.channels)?;
    table.fill("gain", &mut listener.gain)?;
    located(table, listener.check())?;
    Ok(listener)
}

fn mic(table: &Table, scene: &Scene) -> Result<Mic> {
    let mut mic = Mic {
        object: table.need("object")?,
        ..Mic::default()
    };
    table.fill("at", &mut mic.at)?;
    table.fill("reach", &mut mic.reach)?;
    table.fill("channels", &mut mic.channels)?;
    table.fill("weights", &mut mic.weights)?;
    table.fill("gain", &mut mic.gain)?;
    located(table, mic.check(scene))?;
    Ok(mic)
}

fn take(table: &Table, scene: &Scene) -> Result<Take> {
    let name: String = table.need("name")?;
    let mut take = Take::new(
        &name,
        table.tables("gestures", |table| event(table, scene))?,
    );
    table.fill("start", &mut take.start)?;
    take.end = table.get("end")?;
    located(table, take.check(scene))?;
    Ok(take)
}

fn event(table: &Table, scene: &Scene) -> Result<Event> {
    let (time, hand) = (table.need("time")?, table.get("hand")?.unwrap_or(0));
    let vector = |key| Ok(table.get(key)?.unwrap_or([0.0; 3]));
    let gesture = if let Some(object) = table.get("grab")? {
        Gesture::Grab {
            object,
            at: vector("at")?,
        }
    } else if let Some(to) = table.get("move")? {
        Gesture::Move {
            to,
            over: table.get("over")?.unwrap_or(0.0),
        }
    } else if let Some(spin) = table.get("turn")? {
        Gesture::Turn { spin }
    } else if let Some(object) = table.get("throw")? {
        Gesture::Throw {
            object,
            velocity: table.need("velocity")?,
            spin: vector("spin")?,
        }
    } else if table.get("release")? == Some(true) {
        Gesture::Release
    } else {
        return Err(table.missing(&["grab", "move", "turn", "release", "throw"]));
    };
    let event = Event {
        time,
        hand,
        gesture,
    };
    located(table, event.check(scene))?;
    Ok(event)
}
