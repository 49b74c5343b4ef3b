//! The sound files that exciters name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cymatic_lattice::{Event, ExciterKind, Id, Instrument, Options, Sound};

use crate::Error;

/// Reads an instrument's sound files, and keeps them from one edit to the next.
pub struct Sounds {
    folder: PathBuf,
    /// By name and rate. A one-cycle table has no rate.
    loaded: HashMap<(String, Option<u32>), Arc<Sound>>,
}

impl Sounds {
    /// For an instrument whose file is in this folder.
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            loaded: HashMap::new(),
        }
    }

    /// Each sound that the instrument names, as its engine wants them.
    pub fn load(&mut self, instrument: &Instrument) -> Result<HashMap<String, Arc<Sound>>, Error> {
        let mut needed = HashMap::new();
        for (name, is_table) in instrument.sound_files() {
            let key = (name.to_owned(), (!is_table).then_some(instrument.rate));
            let sound = match self.loaded.get(&key).or(needed.get(&key)) {
                Some(sound) => Arc::clone(sound),
                None => self.read(name, key.1)?,
            };
            needed.insert(key, sound);
        }
        self.loaded = needed;
        Ok(self
            .loaded
            .iter()
            .map(|((name, _), sound)| (name.clone(), sound.clone()))
            .collect())
    }

    fn read(&self, name: &str, rate: Option<u32>) -> Result<Arc<Sound>, Error> {
        let path = cymatic_files::resolve(&self.folder, name);
        let cymatic_audio::Sound {
            channels, samples, ..
        } = match rate {
            Some(rate) => cymatic_audio::Sound::load_at(path, rate)?,
            None => cymatic_audio::Sound::load(path)?,
        };
        Ok(Arc::new(Sound { channels, samples }))
    }
}

/// The seconds of the longest sound that an engine is built with.
pub(crate) fn longest(instrument: &Instrument, options: &Options) -> f64 {
    let frames = (options.sounds.values()).map(|sound| sound.samples.len() / sound.channels);
    frames.max().unwrap_or(0) as f64 / f64::from(instrument.rate)
}

/// The force of each exciter that plays a file with no note, which only that force can stop.
pub(crate) fn file_forces(instrument: &Instrument) -> Vec<(Id, f64)> {
    let exciters = (instrument.exciters.iter()).filter(|_| instrument.keyboard.is_none());
    let forces = exciters.filter_map(|exciter| match exciter.kind {
        ExciterKind::Audio {
            file: Some(_),
            force,
            ..
        } => Some((Id::of(&format!("{}.force", exciter.name)), force)),
        _ => None,
    });
    forces.collect()
}

/// Takes one of those forces away so fast that it is gone before a silence has faded the motion,
/// or the body would ring again.
pub(crate) fn file_stop(parameter: Id) -> Event {
    Event::Ramp {
        parameter,
        value: 0.0,
        seconds: 0.002,
    }
}
