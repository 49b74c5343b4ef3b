//! A setlist with its instruments and tunings found.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use cymatic_files::{Error, Result, did_you_mean};
use cymatic_instruments::InstrumentFile;
use cymatic_instruments::setlist::{Layer, Patch, Preset, SetlistFile};
use cymatic_lattice::midi::{ChannelSet, Tuning};
use cymatic_lattice::{Edit, Event, Id, Instrument, KeyboardMode, Score};

use super::choice::Choice;
use super::face;
use super::settings::Setting;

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
    /// Whether it is there to be fed sound, with no keys to play.
    pub(super) fn is_effect(&self) -> bool {
        self.instrument.takes_input() && self.instrument.keyboard.is_none()
    }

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
    /// Whether the sound input reaches anything in it.
    pub(super) fn takes_input(&self) -> bool {
        let is_fed = |member: &&Member| member.layer.is_some() || self.preset.layers.is_empty();
        (self.members.iter().filter(is_fed)).any(|member| member.instrument.takes_input())
    }
}

impl Lineup {
    /// Reads every instrument and tuning that a setlist names.
    pub fn new(file: SetlistFile) -> Self {
        let mut finder = Finder {
            file: &file,
            found: HashMap::new(),
            problems: Vec::new(),
        };
        let presets = file.setlist().presets.iter().enumerate();
        let presets = presets
            .map(|(index, preset)| finder.group(index, preset))
            .collect();
        Self {
            problems: finder.problems,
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

    fn members(&self) -> impl Iterator<Item = &Member> {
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
    pub fn set(
        &mut self,
        address: &str,
        value: f64,
    ) -> std::result::Result<(), cymatic_lattice::Error> {
        let id = Id::of(address);
        if id == Id::of(super::MORPH) {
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

    /// Leaves out what a score never plays. Where programs choose the layers, each channel gets an
    /// instrument of its own, with all of its voices.
    pub fn suit(&mut self, score: &Score) {
        let mut played = Vec::from_iter(
            self.presets
                .iter()
                .map(|group| vec![BTreeSet::new(); group.members.len()]),
        );
        let (mut choice, mut is_reached) = (Choice::default(), vec![false; played.len()]);
        let mut is_all_played = is_reached.clone();
        let Some(first) = is_reached.first_mut() else {
            return;
        };
        *first = true;
        for &(_, event) in score.events() {
            let group = &self.presets[choice.preset];
            match event {
                Event::NoteOn { note, .. } => {
                    for (member, channels) in group.members.iter().zip(&mut played[choice.preset]) {
                        let takes = |layer: &Layer| layer.takes(note, choice.program(note.channel));
                        channels.extend(
                            member
                                .layer
                                .as_ref()
                                .is_some_and(takes)
                                .then_some(note.channel),
                        );
                    }
                }
                Event::Run(true)
                | Event::Trigger { .. }
                | Event::Touch { .. }
                | Event::Stroke { .. } => {
                    is_all_played[choice.preset] = true;
                }
                _ => _ = choice.follow(event, group.preset.follows_programs(), played.len()),
            }
            is_reached[choice.preset] = true;
        }
        for (index, (group, played)) in self.presets.iter_mut().zip(played).enumerate() {
            let members = std::mem::take(&mut group.members).into_iter().zip(played);
            let cast = |(member, channels)| cast(member, &channels, is_all_played[index]);
            group.members = members
                .filter(|_| is_reached[index])
                .flat_map(cast)
                .collect();
        }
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

/// What stands for a member whose notes come on these channels.
fn cast(member: Member, channels: &BTreeSet<u8>, is_played_anyway: bool) -> Vec<Member> {
    let Some(layer) = &member.layer else {
        return vec![member];
    };
    if layer.programs.is_empty() || channels.iter().any(|&channel| channel >= 16) {
        let is_fed =
            member.instrument.takes_input() || member.instrument.sound_files().next().is_some();
        return Vec::from_iter(
            (is_played_anyway || is_fed || !channels.is_empty()).then_some(member),
        );
    }
    let on = |&channel: &u8| {
        let mut layer = layer.clone();
        layer.channels = ChannelSet::NONE.with(channel);
        Member {
            layer: Some(layer),
            ..member.clone()
        }
    };
    channels.iter().map(on).collect()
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
