//! Builds an object's surface and resonator, from a material or from a file.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use cymatic_contact::{Material, ModalTable, Resonator, Surface, Timbre};
use cymatic_lattice::Instrument;

use crate::clock::RATE;
use crate::{Error, Object};

/// All about an object that its parts depend on.
#[derive(PartialEq)]
pub(super) struct Recipe {
    material: String,
    instrument: Option<String>,
    size: f32,
    rings: bool,
    pub(super) mass: f32,
}

impl Recipe {
    pub(super) fn of(object: &Object, rings: bool) -> Self {
        Self {
            material: object.sound.material.clone(),
            instrument: object.sound.instrument.clone().filter(|_| rings),
            size: object.shape.size(),
            rings,
            mass: if object.fixed {
                f32::INFINITY
            } else {
                object.mass
            },
        }
    }

    /// If its instrument cannot be used, the material rings instead, and the cause is given too.
    pub(super) fn build(&self, folder: &mut Folder) -> ((Surface, Resonator), Option<Error>) {
        let material = Material::named(&self.material)
            .unwrap_or_default()
            .sized(self.size);
        let (resonator, fault) = match self.instrument.as_ref().map(|name| folder.resonator(name)) {
            Some(Ok(resonator)) => (Some(resonator), None),
            other => (None, other.and_then(Result::err)),
        };
        let timbre = if self.rings {
            material.timbre
        } else {
            Timbre::default()
        };
        let own = || Resonator::new(&timbre, RATE).expect("the built-in materials are in range");
        ((material.surface, resonator.unwrap_or_else(own)), fault)
    }
}

enum Loaded {
    Table(Timbre),
    Lattice(Box<Instrument>),
}

/// Where instruments are found. Each is read once, so that a take replays as it was heard.
pub(crate) struct Folder {
    path: PathBuf,
    /// Whether other performers can name files, which must then lie within it.
    is_confined: bool,
    loaded: HashMap<String, Loaded>,
}

impl Folder {
    pub(crate) fn new(path: &Path) -> Self {
        Self {
            path: path.into(),
            is_confined: false,
            loaded: HashMap::new(),
        }
    }

    pub(crate) fn confine(&mut self) {
        self.is_confined = true;
    }

    /// Refuses an instrument that cannot be read.
    pub(crate) fn check(&mut self, name: &str) -> Result<(), Error> {
        if !self.loaded.contains_key(name) {
            self.loaded.insert(name.into(), self.load(name)?);
        }
        Ok(())
    }

    fn resonator(&mut self, name: &str) -> Result<Resonator, Error> {
        self.check(name)?;
        let resonator = match &self.loaded[name] {
            Loaded::Table(timbre) => Resonator::new(timbre, RATE),
            Loaded::Lattice(instrument) => Resonator::lattice(instrument, RATE),
        };
        resonator.map_err(|error| Error::Invalid(format!("`{name}` cannot ring: {error}")))
    }

    fn load(&self, name: &str) -> Result<Loaded, Error> {
        let given = Path::new(name);
        if self.is_confined
            && !given
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        {
            return Err(Error::Invalid(format!(
                "on a network, `{name}` must be within the scene's folder"
            )));
        }
        let path = self.path.join(given);
        if given
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("md"))
        {
            let table =
                ModalTable::load(path).map_err(|error| Error::Invalid(error.to_string()))?;
            return Ok(Loaded::Table(table.into()));
        }
        let is_file = given.extension().is_some() || path.is_file();
        let file = cymatic_instruments::library::find(if is_file { &path } else { given })?;
        Ok(Loaded::Lattice(Box::new(file.instrument().clone())))
    }
}
