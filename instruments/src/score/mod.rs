//! Scores: text that people type or that a performance records, and MIDI files.

mod line;
mod midi;
mod phrase;
mod smf;
mod text;
mod write;

pub(crate) use phrase::improvise;
pub use text::parse;
pub use write::write;

use std::path::Path;

use cymatic_files::{Result, Text};
use cymatic_lattice::midi::{ChannelSet, Tuning};
use cymatic_lattice::{Event, Instrument, Score};

/// The newest `format` of text score that is read, and the one that is written.
const FORMAT: u32 = 1;
const MIDI_EXTENSIONS: [&str; 5] = ["mid", "midi", "kar", "rmi", "smf"];
const MOST_MEGABYTES: u64 = 256;
const MOST_EVENTS: usize = 8_000_000;
/// A day.
const MOST_SECONDS: f64 = 86_400.0;

/// A score, and what else was learned from its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScoreFile {
    /// What the chosen channels play.
    pub score: Score,
    /// Faults in the file that left its notes whole.
    pub warnings: Vec<String>,
    /// The channels that have notes, whether or not they were chosen.
    pub channels: ChannelSet,
    /// Whether each channel is a part, as in General MIDI. It is not so in MPE or in a text score.
    pub has_parts: bool,
}

impl ScoreFile {
    /// Reads a MIDI file or a text score, and keeps what is on the `chosen` channels or on none.
    pub fn read(
        path: impl AsRef<Path>,
        instrument: &Instrument,
        tuning: &Tuning,
        chosen: ChannelSet,
    ) -> Result<Self> {
        let bytes = cymatic_files::read_bytes(&path, MOST_MEGABYTES)?;
        Self::decode(path.as_ref(), &bytes, instrument, tuning, chosen)
    }

    /// Like [`read`](Self::read), for a file that is in memory.
    pub fn decode(
        name: &Path,
        bytes: &[u8],
        instrument: &Instrument,
        tuning: &Tuning,
        chosen: ChannelSet,
    ) -> Result<Self> {
        let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
        let is_named_midi = MIDI_EXTENSIONS.iter().any(|known| extension == *known);
        if is_named_midi || bytes.starts_with(b"MThd") {
            return midi::parse(bytes, instrument, tuning, chosen)
                .map_err(|cause| cymatic_files::Error::new(name, cause));
        }
        let score = parse(&Text::decode(name, bytes)?, instrument, tuning)?;
        let events = score.events().iter().copied();
        let channels = events.clone().filter_map(|(_, event)| channel_of(event));
        let is_kept = |channel| chosen == ChannelSet::ALL || chosen.contains(channel);
        Ok(Self {
            score: Score::from_iter(
                events.filter(|(_, event)| channel_of(*event).is_none_or(is_kept)),
            ),
            warnings: Vec::new(),
            channels: channels.fold(ChannelSet::NONE, ChannelSet::with),
            has_parts: false,
        })
    }
}

/// Reads the whole of a MIDI file or a text score, whichever the file holds.
pub fn read(path: impl AsRef<Path>, instrument: &Instrument, tuning: &Tuning) -> Result<Score> {
    Ok(ScoreFile::read(path, instrument, tuning, ChannelSet::ALL)?.score)
}

/// Like [`read`], for a file that is in memory.
pub fn decode(
    name: &Path,
    bytes: &[u8],
    instrument: &Instrument,
    tuning: &Tuning,
) -> Result<Score> {
    Ok(ScoreFile::decode(name, bytes, instrument, tuning, ChannelSet::ALL)?.score)
}

fn channel_of(event: Event) -> Option<u8> {
    match event {
        Event::NoteOn { note, .. }
        | Event::NoteOff { note }
        | Event::Bend { note, .. }
        | Event::Pressure { note, .. } => Some(note.channel),
        _ => None,
    }
}

fn too_many_events() -> String {
    format!("it has more than {MOST_EVENTS} events, which is the limit")
}

fn check_time(seconds: f64) -> std::result::Result<f64, String> {
    match seconds <= MOST_SECONDS {
        true => Ok(seconds),
        false => Err(format!(
            "it lasts more than {} hours, which is the limit",
            MOST_SECONDS / 3600.0
        )),
    }
}
