//! A whole sound in memory.

use std::path::Path;

use super::{SoundReader, WholeFile};
use crate::Error;
use crate::signal::{BLOCK, Layout, Resampler, remix};

/// The most samples that are loaded whole: 1 GiB, or 46 minutes of stereo at 48 kHz.
const MOST_SAMPLES: usize = 1 << 28;

/// A sound that is short enough to hold. Stream long ones with a [`SoundReader`].
#[derive(Clone, Debug, PartialEq)]
pub struct Sound {
    /// Frames a second.
    pub rate: u32,
    /// Samples in a frame.
    pub channels: usize,
    /// Interleaved.
    pub samples: Vec<f32>,
}

impl Sound {
    /// Reads a whole file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_all(SoundReader::open(path)?, None)
    }

    /// Reads a whole file and resamples it.
    pub fn load_at(path: impl AsRef<Path>, rate: u32) -> Result<Self, Error> {
        Ok(Self::read_all(SoundReader::open(path)?, Some(rate))?.resampled(rate))
    }

    pub(crate) fn read_all(mut reader: SoundReader, next_rate: Option<u32>) -> Result<Self, Error> {
        let Layout { rate, channels } = reader.layout();
        let growth = (f64::from(next_rate.unwrap_or(rate)) / f64::from(rate)).max(1.0);
        let declared = reader.frames().unwrap_or(0) as f64 * channels as f64;
        let (mut samples, mut block) = (Vec::new(), vec![0.0; BLOCK * channels]);
        loop {
            if declared.max(samples.len() as f64) * growth > MOST_SAMPLES as f64 {
                return Err(Error::read(
                    reader.path(),
                    format!("it is too long to hold: over {MOST_SAMPLES} samples"),
                ));
            }
            match reader.read(&mut block)? {
                0 => {
                    return Ok(Self {
                        rate,
                        channels,
                        samples,
                    });
                }
                frames => samples.extend_from_slice(&block[..frames * channels]),
            }
        }
    }

    /// Writes it as 32-bit WAV or 24-bit FLAC, as the name says. A failure leaves any old file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (layout, frames) = (self.layout(), self.frames() as u64);
        let mut file = WholeFile::create(path.as_ref(), None, layout, Some(frames))?;
        (self.samples.chunks(BLOCK * self.channels)).try_for_each(|block| file.write(block))?;
        file.finish()
    }

    /// Its length in frames.
    pub fn frames(&self) -> usize {
        self.samples.len() / self.channels
    }

    /// Its length in seconds.
    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / f64::from(self.rate)
    }

    /// The samples of one channel, counted from 0.
    pub fn channel(&self, index: usize) -> Vec<f32> {
        self.samples
            .chunks_exact(self.channels)
            .map(|frame| frame[index])
            .collect()
    }

    /// The average of its channels.
    pub fn mono(&self) -> Vec<f32> {
        let mut mono = vec![0.0; self.frames()];
        remix(&self.samples, self.channels, &mut mono, 1);
        mono
    }

    /// The same sound at another rate, with no delay.
    pub fn resampled(self, rate: u32) -> Self {
        if rate == self.rate {
            return self;
        }
        let frames = (self.seconds() * f64::from(rate)).round() as usize;
        let mut samples = vec![0.0; frames * self.channels];
        let mut source = self.samples.iter().copied();
        Resampler::new(self.layout(), rate, Resampler::FULL_REACH)
            .process(&mut samples, |buffer| {
                buffer.fill_with(|| source.next().unwrap_or(0.0))
            });
        Self {
            rate,
            samples,
            ..self
        }
    }

    pub(crate) fn layout(&self) -> Layout {
        Layout {
            rate: self.rate,
            channels: self.channels,
        }
    }
}
