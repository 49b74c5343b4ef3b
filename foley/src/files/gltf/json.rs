//! Reads a glTF file's JSON, within limits.

use std::path::Path;

use cymatic_files::{Error, Result, Text};
use serde_json::Value;

use super::MEGABYTES;
use crate::files::FORMAT;

/// Once parsed, an object takes about 700 bytes, and any other value about 50.
const MOST_OBJECTS: usize = 400_000;
const MOST_VALUES: usize = 2_000_000;

/// The JSON, and the buffer inside a `.glb` file.
pub(super) fn read(path: &Path) -> Result<(Value, Option<Vec<u8>>)> {
    let (text, blob) = unpack(path, &cymatic_files::read_bytes(path, MEGABYTES)?)?;
    let count = |mark| text.as_str().matches(mark).count();
    if count('{') > MOST_OBJECTS || count(',') + count('[') > MOST_VALUES {
        let cause = format!(
            "its JSON is too large; the limit is {MOST_OBJECTS} objects and {MOST_VALUES} values"
        );
        return Err(Error::new(path, cause));
    }
    let root: Value = serde_json::from_str(text.as_str())
        .map_err(|error| text.error(error.line().max(1), format!("this is not glTF: {error}")))?;
    let asset = &root["asset"];
    if !asset["version"]
        .as_str()
        .is_some_and(|version| version.starts_with("2."))
    {
        return Err(Error::new(path, "this is not glTF 2"));
    }
    match asset["extras"]["cymatic"]["format"].as_u64() {
        Some(format) if format > FORMAT.into() => {
            let cause = format!(
                "its sounds have format {format}, which is newer than this version of Cymatic \
                 reads (format {FORMAT}); update Cymatic to open it"
            );
            Err(Error::new(path, cause))
        }
        _ => Ok((root, blob)),
    }
}

fn unpack(path: &Path, bytes: &[u8]) -> Result<(Text, Option<Vec<u8>>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((Text::decode(path, bytes)?, None));
    }
    // The parser subtracts the header's 12 bytes from the stated length without checking it.
    let length = bytes.get(8..).and_then(<[u8]>::first_chunk);
    let glb = length
        .filter(|&&length| u32::from_le_bytes(length) >= 12)
        .and_then(|_| gltf::Glb::from_slice(bytes).ok())
        .ok_or_else(|| Error::new(path, "this binary glTF is damaged or cut short"))?;
    Ok((Text::decode(path, &glb.json)?, glb.bin.map(Vec::from)))
}
