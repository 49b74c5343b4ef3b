//! FLAC, which is playable before it is finished: its header then gives no length or checksum.

use std::io::{self, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};

use flac_codec::encode::{FlacSampleWriter, Options};

use super::dither::Dither;
use super::{Bits, Encoder};
use crate::lock;
use crate::signal::Layout;

const MOST_CHANNELS: usize = 8;

pub(super) struct Flac {
    /// Absent once it has finished.
    encoder: Option<FlacSampleWriter<Encoded>>,
    encoded: Encoded,
    header: Vec<u8>,
    dither: Dither,
    rounded: Vec<i32>,
}

/// Stands in for the encoder's file, so that a pipe will do. The encoder seeks only at the end, to
/// write its header again.
#[derive(Clone, Default)]
struct Encoded(Arc<Mutex<Pending>>);

#[derive(Default)]
struct Pending {
    bytes: Vec<u8>,
    /// How many of them came before the last seek.
    before_seek: usize,
}

impl Flac {
    pub(super) fn new(Layout { rate, channels }: Layout, bits: Bits) -> io::Result<Self> {
        if channels > MOST_CHANNELS {
            return Err(io::Error::other(format!(
                "FLAC holds at most {MOST_CHANNELS} channels, and this has {channels}; name it .wav"
            )));
        }
        let (encoded, options) = (Encoded::default(), Options::default().no_seektable());
        let encoder = FlacSampleWriter::new(
            encoded.clone(),
            options,
            rate,
            bits as u32,
            channels as u8,
            None,
        );
        let header = std::mem::take(&mut lock(&encoded.0).bytes);
        Ok(Self {
            encoder: Some(encoder.map_err(io::Error::other)?),
            encoded,
            header,
            dither: Dither::new(bits),
            rounded: Vec::new(),
        })
    }
}

impl Encoder for Flac {
    fn header(&self, _: Option<u64>) -> Vec<u8> {
        self.header.clone()
    }

    fn encode(&mut self, samples: &[f32], bytes: &mut Vec<u8>) -> io::Result<()> {
        self.rounded.clear();
        (self.rounded).extend(samples.iter().map(|&sample| self.dither.round(sample)));
        if let Some(encoder) = &mut self.encoder {
            encoder.write(&self.rounded).map_err(io::Error::other)?;
        }
        bytes.append(&mut lock(&self.encoded.0).bytes);
        Ok(())
    }

    fn finish(&mut self, _: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
        match self.encoder.take().map(FlacSampleWriter::finalize) {
            None | Some(Err(flac_codec::Error::NoSamples)) => return Ok(()),
            Some(finished) => finished.map_err(io::Error::other)?,
        }
        let pending = std::mem::take(&mut *lock(&self.encoded.0));
        let (last_frame, header) = pending.bytes.split_at(pending.before_seek);
        bytes.extend(last_frame);
        self.header = header.into();
        Ok(())
    }
}

impl Write for Encoded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Encoded {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        let mut pending = lock(&self.0);
        pending.before_seek = pending.bytes.len();
        Ok(0)
    }
}
