//! A scene as data: what stands where, how it sounds, who listens, and the takes played on it.
//!
//! Units are metres, kilograms and seconds, and +y is up.

mod check;
mod edit;
mod joint;
mod material;
mod object;
mod pickup;
mod shape;
mod sound;
mod substance;
mod take;
mod tessellation;
mod variation;

use std::collections::HashSet;

pub(crate) use check::Fault;
pub use edit::Edit;
pub use joint::{Joint, JointKind};
pub use material::{Material, Setting, Texture};
pub use object::{Blend, Object};
pub use pickup::{Listener, Mic};
use serde::{Deserialize, Serialize};
pub use shape::{Mesh, Part, Shape};
pub use sound::{Bend, Link, Sound, Source};
pub(crate) use substance::Substance;
pub use take::{Event, Gesture, Take};

use crate::Error;

/// Everything that a scene file holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Scene {
    /// What it is called.
    pub name: String,
    /// A line about it.
    pub about: String,
    /// m/s². Default 9.81 downwards.
    pub gravity: [f32; 3],
    /// Seconds of motion in a second of sound. Pitch does not change. Default 1.
    pub time_scale: f32,
    /// Chooses the random part of the sound.
    pub seed: u32,
    /// Its objects, each with a name of its own.
    pub objects: Vec<Object>,
    /// Who hears it through the air. With no listener or mic, a default [`Listener`] does.
    pub listeners: Vec<Listener>,
    /// Contact mics.
    pub mics: Vec<Mic>,
    /// Recorded performances.
    pub takes: Vec<Take>,
    /// Its own materials.
    pub materials: Vec<Material>,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            name: String::new(),
            about: String::new(),
            gravity: [0.0, -9.81, 0.0],
            time_scale: 1.0,
            seed: 0,
            objects: Vec::new(),
            listeners: Vec::new(),
            mics: Vec::new(),
            takes: Vec::new(),
            materials: Vec::new(),
        }
    }
}

impl Scene {
    /// Where the object of this name is in [`objects`](Self::objects).
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.objects.iter().position(|object| object.name == name)
    }

    /// The material that objects mean by this name: its own, or else a built-in one.
    pub fn material(&self, name: &str) -> Material {
        let own = self.own_material(name).cloned();
        own.unwrap_or_else(|| Material::new(name, name))
    }

    pub(crate) fn own_material(&self, name: &str) -> Option<&Material> {
        self.materials.iter().find(|material| material.name == name)
    }

    /// The name of every material that its objects can be made of, its own first.
    pub fn material_names(&self) -> Vec<&str> {
        let own = self.materials.iter().map(|material| material.name.as_str());
        let built_in = crate::MATERIALS.iter().copied();
        own.chain(built_in.filter(|name| self.own_material(name).is_none()))
            .collect()
    }

    /// The take of this name, in any letter case.
    pub fn take(&self, name: &str) -> Result<&Take, Error> {
        let exact = self.takes.iter().find(|take| take.name == name);
        let lower = name.to_lowercase();
        let loose = || {
            self.takes
                .iter()
                .find(|take| take.name.to_lowercase() == lower)
        };
        exact.or_else(loose).ok_or_else(|| {
            let names: Vec<_> = self.takes.iter().map(|take| take.name.as_str()).collect();
            Error::Invalid(match names.as_slice() {
                [] => format!("there is no take `{name}`: the scene has none"),
                _ => format!(
                    "there is no take `{name}`; choose from {}",
                    names.join(", ")
                ),
            })
        })
    }

    /// `stem`, or `stem` with a number, whichever no object or take has.
    pub fn free_name(&self, stem: &str) -> String {
        let objects: HashSet<_> = self.objects.iter().map(|object| &*object.name).collect();
        let takes: HashSet<_> = self
            .takes
            .iter()
            .map(|take| take.name.to_lowercase())
            .collect();
        let taken = |name: &str| objects.contains(name) || takes.contains(&name.to_lowercase());
        let mut name = stem.to_owned();
        for number in 2.. {
            if !taken(&name) {
                break;
            }
            name = format!("{stem}-{number}");
        }
        name
    }

    /// The number of output channels: the highest that a listener or a mic uses.
    pub fn channels(&self) -> usize {
        let listeners = self.heard_by();
        let of_listeners = listeners.iter().flat_map(|listener| &listener.channels);
        let of_mics = self.mics.iter().flat_map(|mic| &mic.channels);
        of_listeners
            .chain(of_mics)
            .max()
            .map_or(1, |&channel| channel.into())
    }

    /// The listeners, or the default one.
    pub fn heard_by(&self) -> Vec<Listener> {
        if self.listeners.is_empty() && self.mics.is_empty() {
            vec![Listener::default()]
        } else {
            self.listeners.clone()
        }
    }
}
