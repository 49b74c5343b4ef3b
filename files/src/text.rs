//! Text in any usual encoding and line ending.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::{Error, Result, code_page};

/// A file's text, with `\n` between lines, and its name for messages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    path: PathBuf,
    text: String,
    crlf: bool,
    /// None for Unicode.
    code_page: Option<&'static Encoding>,
}

impl Text {
    /// Text that is already in memory. `name` stands for the file in messages.
    pub fn new(name: impl AsRef<Path>, text: &str) -> Self {
        // Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
        let mut clean = text
            .trim_end_matches(['\0', '\x1a'])
            .replace('\u{feff}', "");
        for ending in ["\r\r\n", "\r\n", "\r"] {
            if clean.contains(ending) {
                clean = clean.replace(ending, "\n");
            }
        }
        Self {
            path: name.as_ref().into(),
            text: clean,
            code_page: None,
            crlf: text.contains("\r\n"),
        }
    }

    /// Reads a file of at most `megabytes`, and [decodes](Self::decode) it.
    pub fn read(path: impl AsRef<Path>, megabytes: u64) -> Result<Self> {
        Self::decode(&path, &read_bytes(&path, megabytes)?)
    }

    /// Decodes UTF-8, UTF-16 or UTF-32. Other bytes are read in the likeliest legacy code page.
    pub fn decode(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        // With no mark, UTF-16 shows by the zero byte beside each Latin letter.
        let start = &bytes[..bytes.len().min(4096)];
        let zeros = |first| {
            start
                .iter()
                .skip(first)
                .step_by(2)
                .filter(|&&b| b == 0)
                .count()
        };
        let is_wide = |high| zeros(high) > start.len() / 4 + zeros(1 - high);
        let new = |text: &str| Self::new(&name, text);
        let text = match bytes {
            [0xff, 0xfe, 0, 0, ..] => new(&utf32(bytes, u32::from_le_bytes)),
            [0, 0, 0xfe, 0xff, ..] => new(&utf32(bytes, u32::from_be_bytes)),
            [0xff, 0xfe, ..] => new(&utf16(bytes, u16::from_le_bytes)),
            [0xfe, 0xff, ..] => new(&utf16(bytes, u16::from_be_bytes)),
            _ if is_wide(1) => new(&utf16(bytes, u16::from_le_bytes)),
            _ if is_wide(0) => new(&utf16(bytes, u16::from_be_bytes)),
            [0xef, 0xbb, 0xbf, bytes @ ..] | bytes => match str::from_utf8(bytes) {
                Ok(text) => new(text),
                Err(_) => {
                    let (page, text) = code_page::decode(bytes);
                    Self {
                        code_page: Some(page),
                        ..new(&text)
                    }
                }
            },
        };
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

    /// The bytes with which to save a new version of this text.
    ///
    /// They are UTF-8, unless this was in a legacy code page and the new version fits it. That code
    /// page may not be the one it was read as, and only the same bytes keep its letters.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let reads_back =
            |bytes: &Vec<u8>| str::from_utf8(bytes).is_err() && code_page::decode(bytes).1 == text;
        let legacy = self
            .code_page
            .and_then(|page| code_page::encode(page, text));
        legacy.filter(reads_back).unwrap_or_else(|| text.into())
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
        let source = self.line(line);
        Error::new(&self.path, cause)
            .on_line(line, source)
            .hint(self.encoding_hint(source))
    }

    pub(crate) fn encoding_hint(&self, line: &str) -> Option<String> {
        let hint = "the file is not UTF-8, so this line may be misread; save it as UTF-8";
        (self.code_page.is_some() && !line.is_ascii()).then(|| hint.into())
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
    // A pipe or a device has no length to ask for, so the read has a limit too.
    let is_too_large = path
        .as_ref()
        .metadata()
        .is_ok_and(|file| file.len() > limit);
    if !is_too_large {
        File::open(&path)
            .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::io(&path, "read", &error))?;
    }
    if is_too_large || bytes.len() as u64 > limit {
        let cause = format!("it is too large; the limit for this kind of file is {megabytes} MB");
        return Err(Error::new(path, cause));
    }
    Ok(bytes)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let letter = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(letter).collect()
}
