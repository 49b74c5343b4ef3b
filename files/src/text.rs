//! Text in any usual encoding and line ending.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// A file's text, with `\n` between lines, and its name for messages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    path: PathBuf,
    text: String,
    crlf: bool,
}

impl Text {
    /// Text that is already in memory. `name` stands for the file in messages.
    pub fn new(name: impl AsRef<Path>, text: &str) -> Self {
        // Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
        let clean = text
            .trim_end_matches(['\0', '\x1a'])
            .replace('\u{feff}', "");
        let clean = clean.replace("\r\r\n", "\n").replace("\r\n", "\n");
        Self {
            path: name.as_ref().into(),
            text: clean.replace('\r', "\n"),
            crlf: text.contains("\r\n"),
        }
    }

    /// Reads a file of at most `megabytes`, and [decodes](Self::decode) it.
    pub fn read(path: impl AsRef<Path>, megabytes: u64) -> Result<Self> {
        Self::decode(&path, &read_bytes(&path, megabytes)?)
    }

    /// Decodes UTF-8, UTF-16 or UTF-32. Bytes that are none of these are taken as Windows-1252.
    pub fn decode(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        // With no mark, UTF-16 shows by the zero byte beside each Latin letter.
        let zeros = |first| {
            bytes
                .iter()
                .skip(first)
                .step_by(2)
                .filter(|&&b| b == 0)
                .count()
        };
        let is_wide = |high| zeros(high) > bytes.len() / 4 + zeros(1 - high);
        let text = match bytes {
            [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
            [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
            _ if is_wide(1) => utf16(bytes, u16::from_le_bytes),
            _ if is_wide(0) => utf16(bytes, u16::from_be_bytes),
            _ => utf8(bytes),
        };
        let text = Self::new(&name, &text);
        if text.text.contains('\0') {
            return Err(Error::new(name, "it is not a text file"));
        }
        if text.text.starts_with("{\\rtf") {
            return Err(Error::new(
                name,
                "it is rich text (RTF); save it as plain text",
            ));
        }
        Ok(text)
    }

    /// The file that it came from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Each line with its number, from 1.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.text.lines())
    }

    /// A fault on a line, counted from 1.
    pub fn error(&self, line: usize, cause: impl Display) -> Error {
        Error::new(&self.path, cause).on_line(line, self.line(line))
    }

    pub(crate) fn line(&self, number: usize) -> &str {
        self.text
            .lines()
            .nth(number.saturating_sub(1))
            .unwrap_or_default()
    }

    /// The number of the line that holds a byte.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        let before = self.text.trim_end().bytes().take(offset);
        1 + before.filter(|&byte| byte == b'\n').count()
    }

    /// Gives other text the line ending that this had.
    pub(crate) fn with_line_ending(&self, text: String) -> String {
        if self.crlf {
            text.replace('\n', "\r\n")
        } else {
            text
        }
    }
}

/// Reads a whole file, unless it holds more than `megabytes`.
pub fn read_bytes(path: impl AsRef<Path>, megabytes: u64) -> Result<Vec<u8>> {
    let (limit, mut bytes) = (megabytes << 20, Vec::new());
    File::open(&path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::io(&path, "read", &error))?;
    if bytes.len() as u64 > limit {
        let cause = format!("it is too large; the limit for this kind of file is {megabytes} MB");
        return Err(Error::new(path, cause));
    }
    Ok(bytes)
}

fn utf8(bytes: &[u8]) -> String {
    /// Windows-1252 from 0x80 to 0x9f. The rest of it is Unicode's first page.
    const HIGH: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let legacy = |&byte: &u8| match byte {
        0x80..0xa0 => HIGH.chars().nth(usize::from(byte - 0x80)),
        _ => Some(char::from(byte)),
    };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().filter_map(legacy));
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let letter = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(letter).collect()
}
