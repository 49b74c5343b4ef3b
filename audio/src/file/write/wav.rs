//! WAV, which becomes RF64 past 4 GB.

use std::io;

use super::dither::Dither;
use super::{Bits, Encoder};
use crate::signal::Layout;

const WHOLE_NUMBERS: u64 = 1;
const FLOATS: u64 = 3;

pub(super) struct Wav {
    layout: Layout,
    /// The bytes in a sample.
    width: usize,
    /// Floats need none.
    dither: Option<Dither>,
}

impl Wav {
    pub(super) fn new(layout: Layout, bits: Bits) -> Self {
        Self {
            layout,
            width: bits as usize / 8,
            dither: (bits != Bits::ThirtyTwo).then(|| Dither::new(bits)),
        }
    }

    fn frame_bytes(&self) -> u64 {
        (self.layout.channels * self.width) as u64
    }
}

impl Encoder for Wav {
    /// A `JUNK` chunk keeps the place where RF64 puts its 64-bit sizes (EBU Tech 3306). A length that
    /// is not known is given as the largest, which readers take to mean all that follows.
    fn header(&self, known_frames: Option<u64>) -> Vec<u8> {
        let (rate, channels) = (u64::from(self.layout.rate), self.layout.channels as u64);
        let (frames, is_float) = (known_frames.unwrap_or(0), self.dither.is_none());
        let data_size = frames.saturating_mul(self.frame_bytes()).min(1 << 62);
        let file_size = data_size.next_multiple_of(2) + if is_float { 86 } else { 72 };
        let is_long = file_size >= u64::from(u32::MAX);
        let is_open = is_long || known_frames.is_none();
        let short = |size: u64| (if is_open { u64::MAX } else { size }, 4);
        let long = |size: u64| (if is_long { size } else { 0 }, 8);

        let mut header = Vec::new();
        let mut put = |tag: &str, fields: &[(u64, usize)]| {
            header.extend(tag.bytes());
            for &(value, bytes) in fields {
                header.extend(&value.to_le_bytes()[..bytes]);
            }
        };
        put(if is_long { "RF64" } else { "RIFF" }, &[short(file_size)]);
        put("WAVE", &[]);
        put(
            if is_long { "ds64" } else { "JUNK" },
            &[
                (28, 4),
                long(file_size),
                long(data_size),
                long(frames),
                (0, 4),
            ],
        );
        let (size, coding) = if is_float {
            (18, FLOATS)
        } else {
            (16, WHOLE_NUMBERS)
        };
        put("fmt ", &[(size, 4), (coding, 2), (channels, 2), (rate, 4)]);
        let (frame, bits) = (self.frame_bytes(), 8 * self.width as u64);
        put("", &[(rate * frame, 4), (frame, 2), (bits, 2)]);
        if is_float {
            put("", &[(0, 2)]);
            put("fact", &[(4, 4), short(frames)]);
        }
        put("data", &[short(data_size)]);
        header
    }

    fn encode(&mut self, samples: &[f32], bytes: &mut Vec<u8>) -> io::Result<()> {
        match &mut self.dither {
            None => bytes.extend(samples.iter().flat_map(|sample| sample.to_le_bytes())),
            Some(dither) => {
                for &sample in samples {
                    bytes.extend(&dither.round(sample).to_le_bytes()[..self.width]);
                }
            }
        }
        Ok(())
    }

    /// A chunk's size is padded to an even one.
    fn finish(&mut self, frames: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.extend((frames * self.frame_bytes() % 2 == 1).then_some(0));
        Ok(())
    }
}
