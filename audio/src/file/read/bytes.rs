//! The bytes of a file or a pipe, which can be looked at before they are taken.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

/// The most of a pipe that is held in memory.
const MOST_AHEAD: u64 = 64 << 20;

pub(super) struct Bytes {
    file: File,
    /// A pipe has none.
    length: Option<u64>,
    position: u64,
    /// What has come from a pipe and not yet been taken.
    ahead: VecDeque<u8>,
}

impl Bytes {
    pub(super) fn new(mut file: File) -> Self {
        let plain = crate::file::pipe::length(&file);
        // Standard input may be a file of which another program has read a part.
        let length = plain.filter(|_| file.stream_position().is_ok_and(|at| at == 0));
        Self {
            file,
            length,
            position: 0,
            ahead: VecDeque::new(),
        }
    }

    pub(super) fn length(&self) -> Option<u64> {
        self.length
    }

    pub(super) fn position(&self) -> u64 {
        self.position
    }

    /// Up to `count` bytes that have not yet been taken, from `offset`.
    pub(super) fn peek(&mut self, offset: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if let Some(length) = self.length {
            self.file.seek(SeekFrom::Start(offset.min(length)))?;
            (&self.file).take(count).read_to_end(&mut bytes)?;
            self.file.seek(SeekFrom::Start(self.position))?;
            return Ok(bytes);
        }
        let start = offset - self.position;
        if start.saturating_add(count) > MOST_AHEAD {
            return Err(io::Error::other(
                "its header is too far in to be read from a pipe",
            ));
        }
        let missing = (start + count).saturating_sub(self.ahead.len() as u64);
        (&self.file).take(missing).read_to_end(&mut bytes)?;
        self.ahead.extend(bytes);
        let wanted = self.ahead.iter().skip(start as usize).take(count as usize);
        Ok(wanted.copied().collect())
    }

    /// Like [`peek`](Self::peek), with zeros past the end.
    pub(super) fn peek_array<const N: usize>(&mut self, offset: u64) -> io::Result<[u8; N]> {
        let bytes = self.peek(offset, N as u64)?;
        Ok(std::array::from_fn(|at| {
            bytes.get(at).copied().unwrap_or(0)
        }))
    }

    /// Passes over all that comes before `offset`.
    pub(super) fn skip_to(&mut self, offset: u64) -> io::Result<()> {
        let count = offset - self.position;
        match self.length {
            Some(length) => self.seek(SeekFrom::Start(offset.min(length))),
            None => io::copy(&mut self.take(count), &mut io::sink()),
        }
        .map(drop)
    }

    /// Keeps a pipe in a nameless file, for a kind whose index comes after its sound.
    pub(super) fn into_seekable(mut self) -> io::Result<Self> {
        if self.length.is_some() {
            return Ok(self);
        }
        let mut file = tempfile::tempfile()?;
        io::copy(&mut self, &mut file)?;
        file.rewind()?;
        Ok(Self::new(file))
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            match self.ahead.is_empty() {
                false => break self.ahead.read(buffer)?,
                true => match self.file.read(buffer) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    read => break read?,
                },
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Bytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.length.ok_or(io::ErrorKind::NotSeekable)?;
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}

impl MediaSource for Bytes {
    fn is_seekable(&self) -> bool {
        self.length.is_some()
    }

    fn byte_len(&self) -> Option<u64> {
        self.length
    }
}

/// A whole number of up to eight bytes.
pub(super) fn number(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if big_endian {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rfold(0, append)
    }
}
