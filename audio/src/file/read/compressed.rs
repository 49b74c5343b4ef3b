//! A compressed file as one sound. Where files are joined, each takes the first one's rate and channels.

use std::fs::File;
use std::io::{self, Seek};

use super::bytes::Bytes;
use super::packets::Packets;
use super::{Decoder, check_layout};
use crate::signal::{BLOCK, Layout, Resampler, remix};

pub(super) struct Compressed {
    decoded: Decoded,
    frames: Option<u64>,
    conversion: Option<Conversion>,
}

/// The packets' sound with the first one's channels, each at its own rate.
struct Decoded {
    packets: Packets,
    layout: Layout,
    packet: Vec<f32>,
    /// What has not yet been given out, and its rate.
    waiting: Vec<f32>,
    rate: u32,
}

/// Resamples a stretch that has another rate.
struct Conversion {
    resampler: Resampler,
    rate: u32,
    frames_in: u64,
    frames_out: u64,
    has_all_input: bool,
}

impl Compressed {
    /// `file` is the one that `bytes` reads.
    pub(super) fn open(bytes: Bytes, mut file: File) -> io::Result<Self> {
        let can_reread = bytes.length().is_some();
        let mut packets = Packets::open(bytes)?;
        let mut frames = packets.declared_frames().filter(|_| can_reread);
        if can_reread && packets.must_be_counted() {
            frames = packets.count_frames();
            file.rewind()?;
            packets = Packets::open(Bytes::new(file))?;
        }
        // Not every header gives the layout, but the first packet does.
        let mut waiting = Vec::new();
        let layout =
            (packets.decode(&mut waiting)?).ok_or_else(|| io::Error::other("it holds no sound"))?;
        let decoded = Decoded {
            packets,
            layout,
            packet: Vec::new(),
            waiting,
            rate: layout.rate,
        };
        Ok(Self {
            decoded,
            frames,
            conversion: None,
        })
    }
}

impl Decoder for Compressed {
    fn layout(&self) -> Layout {
        self.decoded.layout
    }

    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<()> {
        let layout = self.layout();
        while samples.is_empty() {
            if let Some(conversion) = &mut self.conversion {
                conversion.next_block(&mut self.decoded, samples)?;
                self.conversion.take_if(|_| samples.is_empty());
                continue;
            }
            match self.decoded.next_rate()? {
                None => break,
                Some(rate) if rate == layout.rate => samples.append(&mut self.decoded.waiting),
                Some(rate) => self.conversion = Some(Conversion::new(rate, layout)),
            }
        }
        Ok(())
    }
}

impl Decoded {
    /// The rate of the next frame, unless the file is over.
    fn next_rate(&mut self) -> io::Result<Option<u32>> {
        if self.waiting.is_empty() {
            let Some(layout) = self.packets.decode(&mut self.packet)? else {
                return Ok(None);
            };
            check_layout(layout)?;
            let (frames, channels) = (self.packet.len() / layout.channels, self.layout.channels);
            self.waiting.resize(frames * channels, 0.0);
            remix(&self.packet, layout.channels, &mut self.waiting, channels);
            self.rate = layout.rate;
        }
        Ok(Some(self.rate))
    }

    /// Fills `samples` for as long as the rate holds, and returns how many that took.
    fn take(&mut self, rate: u32, samples: &mut [f32]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < samples.len() && self.next_rate()? == Some(rate) {
            let count = self.waiting.len().min(samples.len() - filled);
            samples[filled..][..count].copy_from_slice(self.waiting.drain(..count).as_slice());
            filled += count;
        }
        Ok(filled)
    }
}

impl Conversion {
    fn new(rate: u32, to: Layout) -> Self {
        Self {
            resampler: Resampler::new(Layout { rate, ..to }, to.rate, Resampler::FULL_REACH),
            rate,
            frames_in: 0,
            frames_out: 0,
            has_all_input: false,
        }
    }

    /// Leaves `samples` empty once the stretch is over.
    fn next_block(&mut self, decoded: &mut Decoded, samples: &mut Vec<f32>) -> io::Result<()> {
        let (Layout { rate, channels }, mut outcome) = (decoded.layout, Ok(()));
        samples.resize(BLOCK * channels, 0.0);
        self.resampler.process(samples, |input| {
            input.fill(0.0);
            if !self.has_all_input {
                let taken = decoded
                    .take(self.rate, input)
                    .map_err(|error| outcome = Err(error));
                self.frames_in += (taken.unwrap_or(0) / channels) as u64;
                self.has_all_input = taken != Ok(input.len());
            }
        });
        if self.has_all_input {
            let frames = self.frames_in * u64::from(rate) / u64::from(self.rate);
            samples.truncate(frames.saturating_sub(self.frames_out) as usize * channels);
        }
        self.frames_out += (samples.len() / channels) as u64;
        outcome
    }
}
