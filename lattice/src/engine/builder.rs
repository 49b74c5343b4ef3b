//! Builds stages away from the audio thread, reusing what an edit leaves alone.

use super::Options;
use super::level::Levels;
use super::stage::{Blueprint, Stage};
use crate::network::{Sounds, Workshop};
use crate::{Error, Instrument};

pub(super) struct Builder {
    pub(super) options: Options,
    pub(super) sounds: Sounds,
    /// Of the last stage built.
    pub(super) blueprint: Blueprint,
    levels: Levels,
    /// Whether those levels were found for another arrangement of parts.
    stale: bool,
    workshop: Workshop,
}

impl Builder {
    /// Its levels are all 0 until [`level`](Self::level).
    pub(super) fn new(instrument: &Instrument, options: &Options) -> Result<Self, Error> {
        let (mut sounds, mut workshop) = (Sounds::default(), Workshop::default());
        options
            .sounds
            .iter()
            .for_each(|(file, sound)| sounds.add(file, sound.clone()));
        let mut blueprint = Blueprint::new(instrument, &mut sounds, &mut workshop)?;
        blueprint.add_keys(options.notes, &mut workshop);
        Ok(Self {
            options: options.clone(),
            sounds,
            blueprint,
            levels: Levels::default(),
            stale: true,
            workshop,
        })
    }

    pub(super) fn level(&mut self) {
        if std::mem::take(&mut self.stale) && !self.options.raw {
            self.levels = Levels::measure(&self.blueprint, self.options.simd);
        }
    }

    pub(super) fn stage(&self) -> Box<Stage> {
        Box::new(Stage::new(&self.blueprint, &self.levels, &self.options))
    }

    pub(super) fn replace(&mut self, instrument: &Instrument) -> Result<Box<Stage>, Error> {
        self.blueprint = Blueprint::new(instrument, &mut self.sounds, &mut self.workshop)?;
        self.blueprint
            .add_keys(self.options.notes, &mut self.workshop);
        self.workshop.tidy();
        self.sounds.keep_for(instrument);
        self.stale = true;
        self.level();
        Ok(self.stage())
    }

    /// A stage for an edited instrument, made as quickly as can be, and whether [`finish`](Self::finish)
    /// has more to add. Voices that only might be wanted are left for then, unless `notes_sound`.
    pub(super) fn edit(
        &mut self,
        instrument: &Instrument,
        notes_sound: bool,
    ) -> Result<(Box<Stage>, bool), Error> {
        let mut blueprint = Blueprint::new(instrument, &mut self.sounds, &mut self.workshop)?;
        blueprint.add_keys(notes_sound, &mut self.workshop);
        self.stale |= arrangement(instrument) != arrangement(&self.blueprint.instrument);
        let unfinished = self.stale || (self.options.notes && blueprint.keys.is_none());
        let stage = self.succeed(blueprint);
        if !unfinished {
            self.workshop.tidy();
        }
        Ok((stage, unfinished))
    }

    pub(super) fn finish(&mut self) -> Box<Stage> {
        let earlier = self.blueprint.clone();
        self.blueprint
            .add_keys(self.options.notes, &mut self.workshop);
        self.workshop.tidy();
        self.level();
        let finished = std::mem::replace(&mut self.blueprint, earlier);
        self.succeed(finished)
    }

    fn succeed(&mut self, blueprint: Blueprint) -> Box<Stage> {
        let handovers = blueprint.handovers(&self.blueprint);
        self.blueprint = blueprint;
        let mut stage = self.stage();
        stage.handovers = Some(handovers);
        stage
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
