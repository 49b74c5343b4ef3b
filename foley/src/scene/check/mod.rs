//! The range of every value. Files, edits and messages from the network all pass through here.

mod material;
mod object;

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;

use super::{Event, Gesture, Listener, Mic, Object, Scene, Shape, Take};
use crate::{Error, limits};

const LENGTH: RangeInclusive<f32> = 0.001..=limits::DISTANCE;
const PLACE: RangeInclusive<f32> = -limits::DISTANCE..=limits::DISTANCE;
const VELOCITY: RangeInclusive<f32> = -limits::SPEED..=limits::SPEED;
const SPIN: RangeInclusive<f32> = -limits::SPIN..=limits::SPIN;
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
            about("object", &object.name, object.check_names(self))?;
        }
        for material in &self.materials {
            about("material", &material.name, material.check())?;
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
        self.check_counts()?;
        let pieces = self.objects.iter().flat_map(|object| object.shape.pieces());
        let triangles = pieces.map(|(shape, _)| match shape {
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
        let materials = self.materials.iter().map(|it| ("material", &it.name));
        let mut seen = HashSet::new();
        objects
            .chain(takes)
            .chain(materials)
            .try_for_each(|(key, name)| {
                require(seen.insert((key, name)), key, || {
                    format!("two {key}s are named `{name}`")
                })
            })
    }

    fn check_counts(&self) -> Checked {
        let count = |of: fn(&Object) -> usize| self.objects.iter().map(of).sum();
        let parts = count(|object| match &object.shape {
            Shape::Compound(parts) => parts.len(),
            _ => 0,
        });
        at_most("object", "parts", parts, limits::PARTS)?;
        at_most(
            "object",
            "joints",
            count(|it| it.joint.iter().len()),
            limits::JOINTS,
        )?;
        at_most(
            "object",
            "links",
            count(|it| it.sound.links.len()),
            limits::LINKS,
        )?;
        at_most(
            "material",
            "materials",
            self.materials.len(),
            limits::MATERIALS,
        )?;
        let mut shapes = Vec::new();
        for object in self.objects.iter().filter(|object| object.sound.by_shape) {
            if !shapes.contains(&&object.shape) {
                shapes.push(&object.shape);
            }
        }
        let what = "different shapes that ring by shape";
        at_most("object", what, shapes.len(), limits::RINGING_SHAPES)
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
