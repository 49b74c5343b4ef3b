//! Uncompressed sound. A file that is cut short gives what it holds.

use std::io::{self, Read};

use super::Decoder;
use super::bytes::Bytes;
use super::chunks::{Header, goes_on};
use super::encoding::Encoding;
use crate::signal::{BLOCK, Layout};

pub(super) struct Pcm {
    bytes: Bytes,
    encoding: Encoding,
    /// The offset at which the sound ends.
    end: u64,
    /// Whether that has yet to be checked against what follows it.
    is_end_in_doubt: bool,
    frames: Option<u64>,
    /// Whether samples with bytes to spare have been seen to use their top ones, and their bottom ones.
    uses_top: bool,
    uses_bottom: bool,
    piece: Vec<u8>,
}

impl Pcm {
    pub(super) fn new(mut bytes: Bytes, header: Header) -> io::Result<Self> {
        let Header {
            encoding,
            start,
            size,
            is_last,
        } = header;
        bytes.skip_to(start)?;
        let mut pcm = Self {
            bytes,
            encoding,
            end: start.saturating_add(size.unwrap_or(u64::MAX)),
            is_end_in_doubt: is_last && size.is_some(),
            frames: None,
            uses_top: false,
            uses_bottom: false,
            piece: Vec::new(),
        };
        if let Some(length) = pcm.bytes.length() {
            pcm.settle_end()?;
            pcm.frames = Some(pcm.end.min(length).saturating_sub(start) / pcm.frame_bytes());
        }
        Ok(pcm)
    }

    fn frame_bytes(&self) -> u64 {
        (self.encoding.width * self.encoding.layout.channels).max(1) as u64
    }

    fn settle_end(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_end_in_doubt) && goes_on(&mut self.bytes, self.end)? {
            self.end = u64::MAX;
        }
        Ok(())
    }

    /// The bits by which the piece's samples lie below the top of their bytes. They should lie at the
    /// top, but ALSA's recorder puts 24 bits at the bottom of four bytes, and only they can show it.
    fn shift(&mut self) -> usize {
        let Encoding { width, spare, .. } = self.encoding;
        if spare == 0 {
            return 0;
        }
        for bytes in self.piece.chunks_exact(width) {
            let word = self.encoding.justified(bytes);
            self.uses_top |= !matches!(word as i64 >> (64 - 8 * spare), 0 | -1);
            self.uses_bottom |= word << (8 * (width - spare)) != 0;
        }
        if self.uses_bottom && !self.uses_top {
            8 * spare
        } else {
            0
        }
    }
}

impl Decoder for Pcm {
    fn layout(&self) -> Layout {
        self.encoding.layout
    }

    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<()> {
        let (position, frame) = (self.bytes.position(), self.frame_bytes());
        if self.end.saturating_sub(position) < frame {
            self.settle_end()?;
        }
        let frames = (self.end.saturating_sub(position) / frame).min(BLOCK as u64);
        self.piece.clear();
        (&mut self.bytes)
            .take(frames * frame)
            .read_to_end(&mut self.piece)?;
        self.piece
            .truncate(self.piece.len() - self.piece.len() % frame as usize);
        let (shift, encoding) = (self.shift(), &self.encoding);
        let words = self
            .piece
            .chunks_exact(encoding.width)
            .map(|bytes| encoding.justified(bytes));
        samples.extend(words.map(|word| encoding.sample(word << shift)));
        Ok(())
    }
}
