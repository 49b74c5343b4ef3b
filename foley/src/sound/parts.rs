//! Builds an object's surface and resonator, from a material or from a file.

use std::collections::{BTreeMap, HashMap};
use std::path::{Component, Path, PathBuf};

use cymatic_contact::{Material, ModalTable, Resonator, Surface, Timbre};
use cymatic_lattice::Instrument;

use crate::clock::RATE;
use crate::{Error, Object, limits};

/// All about an object that its parts depend on.
#[derive(PartialEq)]
pub(super) struct Makeup {
    material: String,
    pub(super) instrument: Option<String>,
    size: f32,
    rings: bool,
    pub(super) mass: f32,
}

impl Makeup {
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

    /// Its surface, and `resonator` or else its material's.
    pub(super) fn build(&self, resonator: Option<Resonator>) -> (Surface, Resonator) {
        let material = Material::named(&self.material)
            .unwrap_or_default()
            .sized(self.size);
        let timbre = if self.rings {
            material.timbre
        } else {
            Timbre::default()
        };
        let own = || Resonator::new(&timbre, RATE).expect("the built-in materials are in range");
        (material.surface, resonator.unwrap_or_else(own))
    }
}

enum Loaded {
    Table(Timbre),
    Lattice(Box<Instrument>),
}

impl Loaded {
    /// Its modes or cells.
    fn size(&self) -> usize {
        match self {
            Self::Table(timbre) => timbre.table.modes.len(),
            Self::Lattice(instrument) => {
                let sizes = instrument.bodies.iter().map(|body| body.size_at(RATE));
                sizes.map(|size| size.iter().product::<usize>()).sum()
            }
        }
    }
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

    /// Takes a name for each voice that has one. Returns the instruments that cannot be read or
    /// are too large together, each with the cause.
    pub(super) fn refusals<'a>(
        &mut self,
        names: impl Iterator<Item = &'a str>,
    ) -> HashMap<String, Error> {
        let mut copies = BTreeMap::<_, usize>::new();
        names.for_each(|name| *copies.entry(name).or_default() += 1);
        let (most, mut used) = (limits::INSTRUMENT_SIZE, 0);
        let mut admit = |name, copies: usize| {
            self.check(name)?;
            let total = used + copies * self.loaded[name].size();
            if total > most {
                return Err(Error::Invalid(format!(
                    "with `{name}`, the scene's instruments have {total} modes and cells; \
                     the limit is {most}"
                )));
            }
            used = total;
            Ok(())
        };
        let refusal = |(name, copies)| Some((String::from(name), admit(name, copies).err()?));
        copies.into_iter().filter_map(refusal).collect()
    }

    pub(super) fn resonator(&mut self, name: &str) -> Result<Resonator, Error> {
        self.check(name)?;
        let resonator = match &self.loaded[name] {
            Loaded::Table(timbre) => Resonator::new(timbre, RATE),
            Loaded::Lattice(instrument) => Resonator::lattice(instrument, RATE),
        };
        resonator.map_err(|error| Error::Invalid(format!("`{name}` cannot ring: {error}")))
    }

    fn load(&self, name: &str) -> Result<Loaded, Error> {
        let portable = name.replace('\\', "/");
        let given = Path::new(&portable);
        if self.is_confined
            && !given
                .components()
                .all(|part| matches!(part, Component::Normal(_)))
        {
            return Err(Error::Invalid(format!(
                "on a network, `{name}` must be within the scene's folder"
            )));
        }
        let path = cymatic_files::resolve(&self.path, name);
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
