//! Scores: text that people type or that a performance records, and MIDI files.

mod line;
mod midi;
mod phrase;
mod text;
mod write;

pub(crate) use phrase::improvise;
pub use text::parse;
pub use write::write;

use std::path::Path;

use cymatic_files::{Result, Text};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Instrument, Score};

/// The newest `format` of text score that is read, and the one that is written.
const FORMAT: u32 = 1;
const MOST_MEGABYTES: u64 = 256;
const MOST_EVENTS: usize = 8_000_000;
/// A day.
const MOST_SECONDS: f64 = 86_400.0;

/// Reads a MIDI file or a text score, whichever the file holds.
pub fn read(path: impl AsRef<Path>, instrument: &Instrument, tuning: &Tuning) -> Result<Score> {
    decode(
        path.as_ref(),
        &cymatic_files::read_bytes(&path, MOST_MEGABYTES)?,
        instrument,
        tuning,
    )
}

/// Like [`read`], for a file that is in memory.
pub fn decode(
    name: &Path,
    bytes: &[u8],
    instrument: &Instrument,
    tuning: &Tuning,
) -> Result<Score> {
    let extension = name
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    if bytes.starts_with(b"MThd") || ["mid", "midi", "kar", "rmi", "smf"].contains(&&*extension) {
        midi::parse(bytes, instrument, tuning)
            .map_err(|cause| cymatic_files::Error::new(name, cause))
    } else {
        parse(&Text::decode(name, bytes)?, instrument, tuning)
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
