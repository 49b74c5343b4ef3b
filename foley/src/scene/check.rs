//! The range of every value. Files, edits and messages from the network all pass through here.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;

use cymatic_contact::Material;
use rapier3d::geometry::SharedShape;
use rapier3d::math::Vector;

use super::{Event, Gesture, Listener, Mesh, Mic, Object, Scene, Shape, Sound, Source, Take};
use crate::{Error, limits};

const LENGTH: RangeInclusive<f32> = 0.001..=limits::DISTANCE;
const PLACE: RangeInclusive<f32> = -limits::DISTANCE..=limits::DISTANCE;
const VELOCITY: RangeInclusive<f32> = -limits::SPEED..=limits::SPEED;
const SPIN: RangeInclusive<f32> = -300.0..=300.0;
const GAIN: RangeInclusive<f32> = -120.0..=40.0;
const TIME: RangeInclusive<f64> = 0.0..=limits::SECONDS;

/// A value that is wrong, under the key that a file gives it.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) key: &'static str,
    pub(crate) message: String,
}

type Checked = Result<(), Fault>;

fn require(holds: bool, key: &'static str, message: impl FnOnce() -> String) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Fault {
            key,
            message: message(),
        })
    }
}

fn within<T: PartialOrd + Display>(
    key: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Checked {
    require(range.contains(&value), key, || {
        format!(
            "`{key}` is {value}; it must be from {} to {}",
            range.start(),
            range.end()
        )
    })
}

fn all_within(key: &'static str, values: &[f32], range: RangeInclusive<f32>) -> Checked {
    values
        .iter()
        .try_for_each(|&value| within(key, value, range.clone()))
}

fn at_most(key: &'static str, what: &str, count: usize, most: usize) -> Checked {
    require(count <= most, key, || {
        format!("there are {count} {what}; the limit is {most}")
    })
}

fn check_name(name: &str) -> Checked {
    let fits = (1..=100).contains(&name.chars().count()) && !name.contains(char::is_control);
    require(fits, "name", || {
        "a name must have from 1 to 100 printable characters".into()
    })
}

fn check_channels(channels: &[u8], most: usize) -> Checked {
    require((1..=most).contains(&channels.len()), "channels", || {
        format!("`channels` must list from 1 to {most} channels")
    })?;
    let range = || 1..=limits::CHANNELS;
    channels
        .iter()
        .try_for_each(|&channel| within("channels", channel.into(), range()))
}

impl Scene {
    /// Refuses a scene that cannot be played, and says why.
    pub fn check(&self) -> Result<(), Error> {
        let about = |kind: &str, name: &dyn Display, checked: Checked| {
            checked.map_err(|fault| Error::Invalid(format!("{kind} `{name}`: {}", fault.message)))
        };
        self.check_whole()
            .map_err(|fault| Error::Invalid(fault.message))?;
        for object in &self.objects {
            about("object", &object.name, object.check())?;
        }
        for (number, listener) in (1..).zip(&self.listeners) {
            about("listener", &number, listener.check())?;
        }
        for (number, mic) in (1..).zip(&self.mics) {
            about("mic", &number, mic.check(self))?;
        }
        self.takes
            .iter()
            .try_for_each(|take| about("take", &take.name, take.check(self)))
    }

    /// Checks what belongs to no one object, pickup or take.
    pub(crate) fn check_whole(&self) -> Checked {
        all_within("gravity", &self.gravity, -200.0..=200.0)?;
        within("time_scale", self.time_scale, 0.05..=2.0)?;
        at_most("object", "objects", self.objects.len(), limits::OBJECTS)?;
        at_most(
            "listener",
            "listeners",
            self.listeners.len(),
            limits::LISTENERS,
        )?;
        at_most("mic", "mics", self.mics.len(), limits::MICS)?;
        at_most("take", "takes", self.takes.len(), limits::TAKES)?;
        let gestures = self.takes.iter().map(|take| take.events.len()).sum();
        at_most("take", "gestures in the takes", gestures, limits::GESTURES)?;
        let triangles = self.objects.iter().map(|object| match &object.shape {
            Shape::Mesh(mesh) => mesh.triangles.len().max(mesh.vertices.len()),
            _ => 0,
        });
        at_most(
            "object",
            "triangles or vertices",
            triangles.sum(),
            limits::TRIANGLES,
        )?;
        let objects = self.objects.iter().map(|object| ("object", &object.name));
        let takes = self.takes.iter().map(|take| ("take", &take.name));
        let mut seen = HashSet::new();
        objects.chain(takes).try_for_each(|(key, name)| {
            require(seen.insert((key, name)), key, || {
                format!("two {key}s are named `{name}`")
            })
        })
    }

    fn check_has(&self, key: &'static str, name: &str) -> Checked {
        require(self.index_of(name).is_some(), key, || {
            let names = self.objects.iter().map(|object| object.name.as_str());
            match cymatic_files::suggest(name, names) {
                Some(near) => format!("there is no object `{name}`; did you mean `{near}`?"),
                None => format!("there is no object `{name}`"),
            }
        })
    }
}

impl Object {
    pub(crate) fn check(&self) -> Checked {
        check_name(&self.name)?;
        self.shape.check()?;
        all_within("position", &self.position, PLACE)?;
        all_within("rotation", &self.rotation, -360.0..=360.0)?;
        all_within("velocity", &self.velocity, VELOCITY)?;
        all_within("spin", &self.spin, SPIN)?;
        within("mass", self.mass, 1e-4..=1e6)?;
        within("friction", self.friction, 0.0..=10.0)?;
        within("bounce", self.bounce, 0.0..=1.0)?;
        within("rolling", self.rolling, 0.0..=1.0)?;
        if self.wobble != 0.0 {
            within("wobble", self.wobble, 1.0..=30.0)?;
        }
        let follows_shape = self
            .sound
            .bends
            .iter()
            .any(|bend| bend.source == Source::Deformation);
        require(self.wobble > 0.0 || !follows_shape, "bend", || {
            "a rigid object has no deformation to follow; give it a `wobble`, such as 5".into()
        })?;
        self.sound.check()
    }
}

impl Shape {
    fn check(&self) -> Checked {
        match *self {
            Self::Box { size } => all_within("size", &size, LENGTH),
            Self::Sphere { radius } => within("radius", radius, LENGTH),
            Self::Cylinder { radius, height } | Self::Capsule { radius, height } => {
                within("radius", radius, LENGTH)?;
                within("height", height, LENGTH)
            }
            Self::Shell { radius, wall } | Self::Bowl { radius, wall } => {
                within("radius", radius, 0.002..=limits::DISTANCE)?;
                within("wall", wall, 0.001..=radius / 2.0)
            }
            Self::Mesh(ref mesh) => {
                mesh.check()?;
                require(self.size() >= 0.001, "vertices", || {
                    "the mesh is under 1 mm across".into()
                })
            }
        }
    }
}

impl Mesh {
    fn check(&self) -> Checked {
        let count = self.vertices.len();
        require(!self.triangles.is_empty(), "triangles", || {
            "the mesh has no triangles".into()
        })?;
        at_most("vertices", "vertices", count, limits::TRIANGLES)?;
        all_within("vertices", self.vertices.as_flattened(), PLACE)?;
        self.triangles
            .as_flattened()
            .iter()
            .try_for_each(|&corner| {
                require((corner as usize) < count, "triangles", || {
                    format!(
                        "a triangle uses vertex {corner}, but there are {count}, counting from 0"
                    )
                })
            })?;
        require(!self.convex || self.hull().is_some(), "vertices", || {
            "the mesh is flat, so it has no convex hull; set `convex = false`".into()
        })
    }

    /// Its convex hull, unless it is flat.
    pub(crate) fn hull(&self) -> Option<SharedShape> {
        let points: Vec<Vector> = self.vertices.iter().copied().map(Vector::from).collect();
        let furthest = |distance: &dyn Fn(Vector) -> f32| {
            let arms = points.iter().map(|&point| point - points[0]);
            arms.max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        };
        let along = furthest(&Vector::length)?;
        let normal = furthest(&|arm| arm.cross(along).length())?
            .cross(along)
            .try_normalize()?;
        let thickness = furthest(&|arm| arm.dot(normal).abs())?.dot(normal).abs();
        (thickness > 1e-4 * along.length()).then(|| SharedShape::convex_hull(&points))?
    }
}

impl Sound {
    fn check(&self) -> Checked {
        if !Material::NAMES.contains(&self.material.as_str()) {
            let (name, names) = (&self.material, Material::NAMES.join(", "));
            let message = format!("there is no material `{name}`; choose from {names}");
            return Err(Fault {
                key: "material",
                message,
            });
        }
        within("pitch", self.pitch, -48.0..=48.0)?;
        within("damping", self.damping, 0.01..=100.0)?;
        within("gain", self.gain, GAIN)?;
        at_most("bend", "bends", self.bends.len(), 8)?;
        self.bends
            .iter()
            .try_for_each(|bend| all_within("bend", &[bend.pitch, bend.damping], -200.0..=200.0))
    }
}

impl Listener {
    pub(crate) fn check(&self) -> Checked {
        all_within("position", &self.position, PLACE)?;
        all_within("facing", &self.facing, PLACE)?;
        check_channels(&self.channels, 2)?;
        within("gain", self.gain, GAIN)
    }
}

impl Mic {
    pub(crate) fn check(&self, scene: &Scene) -> Checked {
        scene.check_has("object", &self.object)?;
        all_within("at", &self.at, PLACE)?;
        within("reach", self.reach, LENGTH)?;
        check_channels(&self.channels, limits::CHANNELS)?;
        require(
            [0, self.channels.len()].contains(&self.weights.len()),
            "weights",
            || "`weights` must have one number for each of `channels`".into(),
        )?;
        all_within("weights", &self.weights, -1.0..=1.0)?;
        within("gain", self.gain, GAIN)
    }
}

impl Take {
    pub(crate) fn check(&self, scene: &Scene) -> Checked {
        check_name(&self.name)?;
        within("start", self.start, TIME)?;
        if let Some(end) = self.end {
            within("end", end, TIME)?;
            require(end > self.start, "end", || {
                "`end` must be later than `start`".into()
            })?;
        }
        require(
            self.events.is_sorted_by_key(|event| event.time),
            "gestures",
            || "the gestures are not in order of time".into(),
        )?;
        self.events.iter().try_for_each(|event| event.check(scene))
    }
}

impl Event {
    pub(crate) fn check(&self, scene: &Scene) -> Checked {
        within("time", self.time, TIME)?;
        within("hand", self.hand, 0..=limits::HANDS - 1)?;
        self.gesture.check(scene)
    }
}

impl Gesture {
    pub(crate) fn check(&self, scene: &Scene) -> Checked {
        match self {
            Self::Grab { object, at } => {
                scene.check_has("grab", object)?;
                all_within("at", at, PLACE)
            }
            Self::Move { to, over } => {
                all_within("move", to, PLACE)?;
                within("over", *over, 0.0..=limits::SECONDS as f32)
            }
            Self::Turn { spin } => all_within("turn", spin, SPIN),
            Self::Release => Ok(()),
            Self::Throw {
                object,
                velocity,
                spin,
            } => {
                scene.check_has("throw", object)?;
                all_within("velocity", velocity, VELOCITY)?;
                all_within("spin", spin, SPIN)
            }
        }
    }
}
