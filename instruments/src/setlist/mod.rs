//! Setlists: the presets of a performance, in order.
//!
//! ```
//! use cymatic_instruments::setlist::{Layer, Preset, Setlist, SetlistFile};
//!
//! let (mut setlist, mut ballad) = (Setlist::default(), Preset::new("Ballad"));
//! ballad.layers.push(Layer::new("piano"));
//! setlist.presets.push(ballad);
//! let file = SetlistFile::default().revised(&setlist)?;
//! assert!(file.text().contains("instrument = \"piano\""));
//! # Ok::<(), cymatic_files::Error>(())
//! ```

pub mod controls;
mod file;
mod read;
mod write;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use cymatic_lattice::Note;
use cymatic_lattice::midi::ChannelSet;
pub use file::SetlistFile;

/// Named presets. Program change 1 chooses the first.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Setlist {
    /// A title; may be empty.
    pub name: String,
    /// A description; may be empty.
    pub about: String,
    /// What `render` plays when it has no score, in the text score's syntax; may be empty.
    pub demo: String,
    /// In the order in which they are played.
    pub presets: Vec<Preset>,
}

impl Setlist {
    /// As many as program changes can reach.
    const MOST_PRESETS: usize = 128;
    /// Layers and effects in all, each of which is kept loaded.
    const MOST_PATCHES: usize = 256;
}

/// Layers, mixed and then passed through each effect in turn. With no layers, the effects are fed
/// the sound input.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// What the performer reads.
    pub name: String,
    /// A Scala scale, named from the setlist's folder.
    pub tuning: Option<String>,
    /// A Scala keyboard mapping for that scale.
    pub keymap: Option<String>,
    /// What the notes play.
    pub layers: Vec<Layer>,
    /// Instruments that take sound in.
    pub effects: Vec<Patch>,
}

impl Preset {
    /// One with nothing in it.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// Its name, or else those of its instruments.
    pub fn title(&self) -> String {
        let instruments = Vec::from_iter(self.patches().map(|patch| patch.instrument.as_str()));
        match self.name.trim() {
            "" => instruments.join(" + "),
            name => name.replace(char::is_control, " "),
        }
    }

    /// Whether a program change chooses among its layers, and not among the presets.
    pub fn follows_programs(&self) -> bool {
        self.layers.iter().any(|layer| !layer.programs.is_empty())
    }

    /// Its layers' patches, and then its effects.
    pub fn patches(&self) -> impl Iterator<Item = &Patch> {
        (self.layers.iter().map(|layer| &layer.patch)).chain(&self.effects)
    }
}

/// An instrument, with its knobs set.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// A name from the library, or a file, named from the setlist's folder.
    pub instrument: String,
    /// Values by the name of a macro, or by the address of any live parameter.
    pub macros: BTreeMap<String, f64>,
    /// The values that they reach when the preset's `morph` is at 1.
    pub morph: BTreeMap<String, f64>,
}

impl Patch {
    /// The instrument as it is written.
    pub fn new(instrument: &str) -> Self {
        Self {
            instrument: instrument.into(),
            macros: BTreeMap::new(),
            morph: BTreeMap::new(),
        }
    }
}

/// A patch, the notes that it takes, and its place in the mix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// What it plays.
    pub patch: Patch,
    /// Default all. The computer's keys count as the first.
    pub channels: ChannelSet,
    /// If there are any, it takes only channels that are on one of these programs, counted from 1.
    pub programs: Vec<u8>,
    /// The lowest key that it takes, before transposing. Default 0.
    pub lowest: u8,
    /// The highest. Default 127.
    pub highest: u8,
    /// Semitones. Default 0.
    pub transpose: i32,
    /// Whether notes beyond the instrument's range move into it by octaves. Default false.
    pub fold: bool,
    /// In place of the instrument's own number. More than 1 lets a solo instrument play chords.
    pub voices: Option<usize>,
    /// dB. Default 0.
    pub gain: f64,
    /// From -1 on the left to 1 on the right. Default 0.
    pub pan: f64,
}

impl Layer {
    /// The semitones that it may be transposed by.
    const TRANSPOSITIONS: RangeInclusive<i32> = -96..=96;
    /// The gains that it may have, in dB.
    const GAINS: RangeInclusive<f64> = -96.0..=24.0;

    /// An instrument on every key of every channel.
    pub fn new(instrument: &str) -> Self {
        Self {
            patch: Patch::new(instrument),
            channels: ChannelSet::ALL,
            programs: Vec::new(),
            lowest: 0,
            highest: 127,
            transpose: 0,
            fold: false,
            voices: None,
            gain: 0.0,
            pan: 0.0,
        }
    }

    /// Whether it listens to a channel, counted from 0.
    pub fn hears(&self, channel: u8) -> bool {
        self.channels
            .contains(if channel < 16 { channel } else { 0 })
    }

    /// Whether it plays a note whose channel is on this program, counted from 0.
    pub fn takes(&self, note: Note, program: u8) -> bool {
        self.hears(note.channel)
            && (self.lowest..=self.highest).contains(&note.key)
            && (self.programs.is_empty() || self.programs.contains(&program.saturating_add(1)))
    }
}
