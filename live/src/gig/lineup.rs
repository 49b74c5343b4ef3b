//! A setlist with its instruments and tunings found.

use std::path::{Path, PathBuf};

use cymatic_files::Error;
use cymatic_instruments::InstrumentFile;
use cymatic_instruments::setlist::controls::MORPH_VALUE;
use cymatic_instruments::setlist::{Layer, Preset, SetlistFile};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Edit, Id, Instrument};

use super::settings::Setting;
use super::{face, finder};

/// A setlist that is ready to be loaded. What cannot be found is left out, and the rest plays.
#[derive(Clone)]
pub struct Lineup {
    pub(super) file: SetlistFile,
    pub(super) presets: Vec<Group>,
    /// Each with its preset's index.
    pub(super) problems: Vec<(usize, Error)>,
    /// Where `morph` stands when a preset is chosen.
    pub(super) morph: f64,
    /// The tuning that notes arrive in.
    pub(super) tuning: Tuning,
}

/// The members of one preset.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) preset: Preset,
    pub(super) tuning: Option<Tuning>,
    /// The layers, and then the effects.
    pub(super) members: Vec<Member>,
}

#[derive(Clone)]
pub(super) struct Member {
    /// Its index among the preset's patches.
    pub(super) index: usize,
    pub(super) file: InstrumentFile,
    pub(super) instrument: Instrument,
    /// None for an effect.
    pub(super) layer: Option<Layer>,
    pub(super) settings: Vec<Setting>,
}

impl Member {
    /// Whether one build of an engine serves both.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.layer.is_some() == other.layer.is_some()
            && self.folder() == other.folder()
            && self.instrument == other.instrument
    }

    pub(super) fn folder(&self) -> &Path {
        (self.file.path().and_then(Path::parent)).unwrap_or(Path::new(""))
    }
}

impl Group {
    /// The index of the member that the hands feel: the first with a tool, or else the first.
    pub(super) fn felt(&self) -> usize {
        let has_tool = |member: &Member| !member.instrument.tools.is_empty();
        self.members.iter().position(has_tool).unwrap_or(0)
    }

    /// Whether the sound input reaches anything in it.
    pub(super) fn takes_input(&self) -> bool {
        let is_fed = |member: &&Member| member.layer.is_some() || self.preset.layers.is_empty();
        (self.members.iter().filter(is_fed)).any(|member| member.instrument.takes_input())
    }
}

impl Lineup {
    /// Reads every instrument and tuning that a setlist names.
    pub fn new(file: SetlistFile) -> Self {
        let (presets, problems) = finder::find(&file);
        Self {
            problems,
            presets,
            file,
            morph: 0.0,
            tuning: Tuning::default(),
        }
    }

    /// What it was read from.
    pub fn file(&self) -> &SetlistFile {
        &self.file
    }

    /// What was left out, and why.
    pub fn problems(&self) -> impl Iterator<Item = &Error> {
        self.problems.iter().map(|(_, error)| error)
    }

    /// The file of each layer and effect, in order.
    pub fn instruments(&self) -> impl Iterator<Item = &InstrumentFile> {
        self.members().map(|member| &member.file)
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &Member> {
        self.presets.iter().flat_map(|group| &group.members)
    }

    /// One instrument with the parts and parameters of them all, by which a score can be read.
    pub fn instrument(&self) -> Instrument {
        face::of_all(&self.presets)
    }

    /// Whether the sound input reaches anything in it.
    pub fn takes_input(&self) -> bool {
        self.presets.iter().any(Group::takes_input)
    }

    /// Says which tuning the notes arrive in, so that a preset's own can take its place.
    pub fn set_tuning(&mut self, tuning: Tuning) {
        self.tuning = tuning;
    }

    /// Gives a parameter another value in every instrument that has it.
    pub fn set(&mut self, address: &str, value: f64) -> Result<(), cymatic_lattice::Error> {
        let id = Id::of(address);
        if id == Id::of(MORPH_VALUE) {
            self.morph = value;
        }
        for member in self.presets.iter_mut().flat_map(|group| &mut group.members) {
            match member.settings.iter_mut().find(|it| it.parameter == id) {
                Some(setting) => setting.ends = [value; 2],
                None if member.instrument.parameter(address).is_some() => {
                    let address = address.into();
                    member.instrument.apply(Edit::Set { address, value })?;
                }
                None => {}
            }
        }
        Ok(())
    }

    /// A name for each layer, in the order of [`Rack::with_stems`](super::Rack::with_stems).
    pub(super) fn stem_name(&self, group: &Group, layer: &Layer) -> String {
        let name = layer.patch.instrument.replace('\\', "/");
        let name = Path::new(&name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let channel = layer.channels.to_string().parse::<u8>().ok();
        let preset = self
            .presets
            .iter()
            .position(|known| std::ptr::eq(known, group));
        let preset =
            preset
                .filter(|_| self.presets.len() > 1)
                .map(|index| match group.preset.name.trim() {
                    "" => format!("preset{}", index + 1),
                    name => name.into(),
                });
        let words = [
            preset,
            channel.map(|number| format!("{number:02}")),
            Some(name.into()),
        ];
        Vec::from_iter(words.into_iter().flatten()).join("-")
    }

    /// Every file that it reads.
    pub fn sources(&self) -> Vec<PathBuf> {
        let sounds = self.members().flat_map(|member| {
            (member.instrument.sound_files()).map(|(name, _)| member.file.resolve(name))
        });
        let files = self
            .instruments()
            .filter_map(InstrumentFile::path)
            .chain(self.file.path());
        files.map(Path::to_owned).chain(sounds).collect()
    }
}
