//! Finds what a setlist names, and says at which line anything is amiss.

use std::collections::HashMap;

use cymatic_files::{Error, Result, did_you_mean};
use cymatic_instruments::InstrumentFile;
use cymatic_instruments::setlist::{Layer, Patch, Preset, SetlistFile};
use cymatic_lattice::KeyboardMode;

use super::lineup::{Group, Member};
use super::settings::Setting;

/// Each preset's members, and each problem with its preset's index.
pub(super) fn find(file: &SetlistFile) -> (Vec<Group>, Vec<(usize, Error)>) {
    let mut finder = Finder {
        file,
        found: HashMap::new(),
        problems: Vec::new(),
    };
    let presets = file.setlist().presets.iter().enumerate();
    let groups = presets.map(|(index, preset)| finder.group(index, preset));
    (groups.collect(), finder.problems)
}

struct Finder<'a> {
    file: &'a SetlistFile,
    found: HashMap<&'a str, Result<InstrumentFile>>,
    problems: Vec<(usize, Error)>,
}

impl<'a> Finder<'a> {
    fn group(&mut self, place: usize, preset: &'a Preset) -> Group {
        let tuning = self.file.tuning(place).unwrap_or_else(|error| {
            let problem = self
                .file
                .error(place, None, "tuning", "the tuning is left out");
            self.problems.push((place, problem.because(&error)));
            None
        });
        let mut members = Vec::new();
        for (index, patch) in preset.patches().enumerate() {
            match self.member(place, index, patch, preset.layers.get(index)) {
                Ok(member) => members.push(member),
                Err(error) => self
                    .problems
                    .push((place, left_out(self.file, place, index).because(&error))),
            }
        }
        Group {
            preset: preset.clone(),
            tuning,
            members,
        }
    }

    fn member(
        &mut self,
        place: usize,
        index: usize,
        patch: &'a Patch,
        layer: Option<&Layer>,
    ) -> Result<Member> {
        let find = || self.file.instrument(&patch.instrument);
        let file = self
            .found
            .entry(&patch.instrument)
            .or_insert_with(find)
            .clone()?;
        let mut instrument = file.instrument().clone();
        instrument
            .check_playable()
            .map_err(|error| file.locate(&error))?;
        if layer.is_none() && !instrument.takes_input() {
            let cause = "it has no audio exciter, so it cannot be an effect";
            return Err(Error::new(&patch.instrument, cause));
        }
        if let Some(voices) = layer.and_then(|layer| layer.voices) {
            let keyboard = instrument.keyboard.get_or_insert_default();
            keyboard.mode = match keyboard.mode {
                KeyboardMode::Mono if voices > 1 => KeyboardMode::Poly,
                mode => mode,
            };
            keyboard.voices = voices;
        }
        let mut settings = Setting::of_macros(&instrument);
        for (key, values) in [("macros", &patch.macros), ("morph", &patch.morph)] {
            for (name, &value) in values {
                let Err(cause) =
                    Setting::put(&mut settings, &instrument, name, value, key == "morph")
                else {
                    continue;
                };
                let names = instrument.macros.iter().map(|part| part.name.as_str());
                let hint = did_you_mean(name, names)
                    .filter(|_| Setting::find(&instrument, name).is_none());
                let cause = format!("`{name}` is left out of `{}`: {cause}", patch.instrument);
                self.problems.push((
                    place,
                    self.file.error(place, Some(index), key, &cause).hint(hint),
                ));
            }
        }
        Ok(Member {
            index,
            file,
            instrument,
            layer: layer.cloned(),
            settings,
        })
    }
}

/// Says that a patch is left out, at its line.
pub(super) fn left_out(file: &SetlistFile, preset: usize, patch: usize) -> Error {
    let name = file.setlist().presets[preset].patches().nth(patch);
    let cause = format!(
        "`{}` is left out",
        name.map_or("", |patch| &patch.instrument)
    );
    file.error(preset, Some(patch), "instrument", &cause)
}
