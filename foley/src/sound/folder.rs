//! The instruments and sound files that a scene names.

use std::collections::{BTreeMap, HashMap};
use std::path::{Component, Path, PathBuf};

use cymatic_contact::{Clip, ModalTable, Resonator, Timbre};
use cymatic_lattice::Instrument;

use super::face::Face;
use crate::clock::RATE;
use crate::files::Recording;
use crate::{Error, limits};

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

/// Where they are found. Each is read once, so that a take replays as it was heard.
pub(crate) struct Folder {
    path: PathBuf,
    /// Whether other performers can name files, which must then lie within it.
    is_confined: bool,
    loaded: HashMap<String, Loaded>,
    /// The sound files, and the samples in all of them.
    clips: HashMap<String, Clip>,
    samples: usize,
}

impl Folder {
    pub(crate) fn new(path: &Path) -> Self {
        Self {
            path: path.into(),
            is_confined: false,
            loaded: HashMap::new(),
            clips: HashMap::new(),
            samples: 0,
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

    /// A lattice has room to rise by `headroom` semitones.
    pub(super) fn resonator(
        &mut self,
        name: &str,
        headroom: u8,
    ) -> Result<(Resonator, Face), Error> {
        self.check(name)?;
        let built = match &self.loaded[name] {
            Loaded::Table(timbre) => Resonator::new(timbre, RATE).map(|it| (it, Face::default())),
            Loaded::Lattice(instrument) => {
                Resonator::lattice_up_to(instrument, RATE, (f32::from(headroom) / 12.0).exp2())
                    .map(|it| (it, Face::Broadest(instrument.bodies[0].size_at(RATE))))
            }
        };
        built.map_err(|error| Error::Invalid(format!("`{name}` cannot ring: {error}")))
    }

    pub(super) fn clip(&mut self, name: &str) -> Result<Clip, Error> {
        if !self.clips.contains_key(name) {
            let recording = Recording::load(&self.find(name)?)?;
            let (total, most) = (self.samples + recording.samples.len(), limits::CLIP_SAMPLES);
            if total > most {
                return Err(Error::Invalid(format!(
                    "with `{name}`, the scene's sound files have {total} samples; the limit is {most}"
                )));
            }
            let clip = Clip::new(&recording.samples, recording.rate);
            let clip = clip.map_err(|error| Error::Invalid(format!("`{name}`: {error}")))?;
            self.clips.insert(name.into(), clip);
            self.samples = total;
        }
        Ok(self.clips[name].clone())
    }

    fn find(&self, name: &str) -> Result<PathBuf, Error> {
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
        Ok(cymatic_files::resolve(&self.path, name))
    }

    fn load(&self, name: &str) -> Result<Loaded, Error> {
        let (path, given) = (self.find(name)?, Path::new(name));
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
