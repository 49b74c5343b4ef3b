//! Builds versions away from the audio thread, reusing what an edit leaves alone.

use super::level::Levels;
use super::options::Options;
use super::prepared::Prepared;
use super::version::Version;
use crate::exciters::Sounds;
use crate::plan::MeshCache;
use crate::{Error, Instrument};

#[derive(Clone)]
pub(super) struct Reviser {
    pub(super) options: Options,
    pub(super) sounds: Sounds,
    /// Of the last version built.
    pub(super) prepared: Prepared,
    levels: Levels,
    /// Whether those levels were found for another arrangement of parts.
    stale: bool,
    cache: MeshCache,
}

impl Reviser {
    /// Its levels are all 0 until [`level`](Self::level).
    pub(super) fn new(instrument: &Instrument, options: &Options) -> Result<Self, Error> {
        let (mut sounds, mut cache) = (Sounds::default(), MeshCache::default());
        options
            .sounds
            .iter()
            .for_each(|(file, sound)| sounds.add(file, sound.clone()));
        let mut prepared = Prepared::new(instrument, &mut sounds, &mut cache)?;
        prepared.add_keys(options.notes, &mut cache);
        Ok(Self {
            options: options.clone(),
            sounds,
            prepared,
            levels: Levels::default(),
            stale: true,
            cache,
        })
    }

    pub(super) fn level(&mut self) {
        if std::mem::take(&mut self.stale) && !self.options.raw {
            self.levels = Levels::measure(&self.prepared, self.options.simd);
        }
    }

    pub(super) fn version(&self) -> Box<Version> {
        Box::new(Version::new(&self.prepared, &self.levels, &self.options))
    }

    pub(super) fn replace(&mut self, instrument: &Instrument) -> Result<Box<Version>, Error> {
        self.prepared = Prepared::new(instrument, &mut self.sounds, &mut self.cache)?;
        self.prepared.add_keys(self.options.notes, &mut self.cache);
        self.cache.tidy();
        self.sounds
            .retain(|file| instrument.sound_files().any(|(name, _)| name == file));
        self.stale = true;
        self.level();
        Ok(self.version())
    }

    /// A version for an edited instrument, made as quickly as can be, and whether [`finish`](Self::finish)
    /// has new levels to add. It has its voices already, or a note that came meanwhile would be lost.
    pub(super) fn edit(
        &mut self,
        instrument: &Instrument,
        notes_sound: bool,
    ) -> Result<(Box<Version>, bool), Error> {
        let mut prepared = Prepared::new(instrument, &mut self.sounds, &mut self.cache)?;
        prepared.add_keys(self.options.notes || notes_sound, &mut self.cache);
        self.stale |= arrangement(instrument) != arrangement(&self.prepared.instrument);
        let version = self.succeed(prepared);
        self.cache.tidy();
        Ok((version, self.stale))
    }

    pub(super) fn finish(&mut self) -> Box<Version> {
        self.level();
        self.succeed(self.prepared.clone())
    }

    fn succeed(&mut self, prepared: Prepared) -> Box<Version> {
        let handovers = prepared.handovers(&self.prepared);
        self.prepared = prepared;
        let mut version = self.version();
        version.handovers = Some(handovers);
        version
    }
}

/// An instrument without its live values. Turning a knob leaves this, and so the levels, as they
/// were: a harder pluck is louder.
fn arrangement(instrument: &Instrument) -> Instrument {
    let mut bare = Instrument {
        name: String::new(),
        about: String::new(),
        demo: String::new(),
        ..instrument.clone()
    };
    bare.bodies.iter_mut().for_each(|body| body.position = None);
    bare.macros.iter_mut().for_each(|part| part.position = None);
    bare.clear_live_values();
    bare
}
