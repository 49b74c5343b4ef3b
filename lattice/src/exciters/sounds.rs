//! The sound files that exciters name.

use std::collections::HashMap;
use std::sync::Arc;

use super::Waveform;
use super::cycle::Cycle;

/// The contents of a sound file that an exciter names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sound {
    /// How many channels it has.
    pub channels: usize,
    /// Frame by frame, with the channels interleaved.
    pub samples: Vec<f32>,
}

impl Sound {
    pub(crate) fn frames(&self) -> usize {
        self.samples.len() / self.channels.max(1)
    }
}

/// A sample that is safe to use, whatever a device or a file delivered.
pub(crate) fn tame(sample: f32) -> f32 {
    if sample.is_finite() {
        sample.clamp(-1e3, 1e3)
    } else {
        0.0
    }
}

/// Sounds by the names of their files, made ready to play.
#[derive(Clone, Default)]
pub(crate) struct Sounds {
    files: HashMap<String, Arc<Sound>>,
    cycles: HashMap<String, Arc<Cycle>>,
}

impl Sounds {
    pub(crate) fn add(&mut self, file: &str, sound: Arc<Sound>) {
        let old = self.files.insert(file.into(), sound.clone());
        if old.is_some_and(|old| !Arc::ptr_eq(&old, &sound)) {
            self.cycles.remove(file);
        }
    }

    /// Forgets the files that are not wanted.
    pub(crate) fn retain(&mut self, is_wanted: impl Fn(&str) -> bool) {
        self.files.retain(|file, _| is_wanted(file));
        self.cycles.retain(|file, _| is_wanted(file));
    }

    /// Says why a file cannot be played, as a sound or as one cycle.
    pub(crate) fn prepare(&mut self, file: &str, is_cycle: bool) -> Result<(), String> {
        let sound = self.files.get(file);
        let sound = sound.ok_or_else(|| format!("the sound `{file}` has not been loaded"))?;
        if is_cycle && !(3..=Cycle::LONGEST).contains(&sound.frames()) {
            return Err(format!(
                "`{file}` has {} frames; one cycle must have from 3 to {}",
                sound.frames(),
                Cycle::LONGEST
            ));
        }
        if is_cycle && !self.cycles.contains_key(file) {
            let cycle = Cycle::of_samples(&sound.samples, sound.channels);
            self.cycles.insert(file.into(), Arc::new(cycle));
        }
        Ok(())
    }

    /// A file that has been [prepared](Self::prepare).
    pub(super) fn file(&self, file: &str) -> Arc<Sound> {
        self.files[file].clone()
    }

    pub(super) fn cycle(&self, shape: &Waveform) -> Arc<Cycle> {
        match shape {
            Waveform::File(file) => self.cycles[file].clone(),
            built_in => Cycle::built_in(built_in).expect("only a file is not built in"),
        }
    }
}
