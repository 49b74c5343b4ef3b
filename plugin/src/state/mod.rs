//! What a project saves: a line that names the format, a line of JSON, and then the sound files.
//!
//! The first line is `cymatic-state FORMAT CHECKSUM`. The checksum is the CRC-32 of all that
//! follows that line, in hexadecimal.

mod sounds;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
pub(crate) use sounds::{Sounds, set_aside};

use crate::Failure;

const MARK: &str = "cymatic-state";
/// The newest format that is read, and the one that is written.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) title: String,
    /// An instrument file, with its comments.
    pub(crate) instrument: String,
    /// Whether that differs from the file that it came from.
    pub(crate) is_edited: bool,
    pub(crate) tuning: Option<SavedTuning>,
    pub(crate) knobs: Vec<SavedKnob>,
    pub(crate) editor_size: [u32; 2],
    pub(crate) sounds: Vec<SavedSound>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedTuning {
    pub(crate) name: String,
    /// For each MIDI key, in semitones. A silent key has none.
    pub(crate) pitches: Vec<Option<f64>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedKnob {
    pub(crate) id: u32,
    pub(crate) value: f64,
    /// Orders the knobs by when they last moved.
    #[serde(default)]
    pub(crate) turn: u64,
    /// A parameter's address, and its values at the knob's ends.
    pub(crate) moves: Option<(String, [f64; 2])>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedSound {
    /// As the instrument names it.
    name: String,
    length: usize,
    /// The whole file, which comes after the JSON.
    #[serde(skip)]
    bytes: Arc<Vec<u8>>,
}

impl State {
    pub(crate) fn write(&self) -> Vec<u8> {
        let mut body = serde_json::to_vec(self).expect("JSON can hold text and numbers");
        body.push(b'\n');
        for sound in &self.sounds {
            body.extend_from_slice(&sound.bytes);
        }
        let head = format!("{MARK} {FORMAT} {:08x}\n", crc32fast::hash(&body));
        body.splice(..0, head.into_bytes());
        body
    }

    pub(crate) fn read(bytes: &[u8]) -> Result<Self, Failure> {
        let damaged = |cause: &str| format!("It is damaged: {cause}.");
        let (head, body) = first_line(bytes);
        let head = String::from_utf8_lossy(&head[..head.len().min(100)]);
        let mut words = head.split(' ');
        let (Some(MARK), Some(Ok(format))) = (words.next(), words.next().map(str::parse::<u32>))
        else {
            return Err(damaged("it does not begin as Cymatic's states do").into());
        };
        if format > FORMAT {
            let cause = format!("It has format {format}, which needs a newer version of Cymatic.");
            return Err(cause.into());
        }
        if words.next() != Some(&format!("{:08x}", crc32fast::hash(body))) {
            return Err(damaged("it has been changed or cut short").into());
        }
        let (json, mut rest) = first_line(body);
        let mut state: Self =
            serde_json::from_slice(json).map_err(|error| damaged(&error.to_string()))?;
        for sound in &mut state.sounds {
            let bytes = rest.split_off(..sound.length);
            sound.bytes = Arc::new(bytes.ok_or_else(|| damaged("a sound is cut short"))?.into());
        }
        Ok(state)
    }
}

fn first_line(bytes: &[u8]) -> (&[u8], &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    (
        parts.next().unwrap_or_default(),
        parts.next().unwrap_or_default(),
    )
}
