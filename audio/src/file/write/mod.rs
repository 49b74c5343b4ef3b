//! Writes sound as it comes, to a file or a pipe.

mod coding;
mod dither;
mod flac;
mod wav;

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use cymatic_files::AtomicFile;

pub(crate) use coding::Coding;
pub use coding::{Bits, check_output};

use super::pipe;
use crate::Error;
use crate::signal::Layout;

/// One kind of file: a header whose size never changes, and then the sound.
trait Encoder: Send {
    /// For a file of this many frames, or of a length that is not known.
    fn header(&self, frames: Option<u64>) -> Vec<u8>;
    /// Appends what is ready to be written.
    fn encode(&mut self, samples: &[f32], bytes: &mut Vec<u8>) -> io::Result<()>;
    /// Appends the rest, after `frames` in all.
    fn finish(&mut self, frames: u64, bytes: &mut Vec<u8>) -> io::Result<()>;
}

pub(crate) struct SoundWriter<W> {
    file: W,
    can_rewind: bool,
    encoder: Box<dyn Encoder>,
    channels: usize,
    frames: u64,
    /// Whether the header holds the length, or will.
    is_measured: bool,
    /// The bytes that have been written whole.
    length: u64,
    bytes: Vec<u8>,
}

impl<W: Write + Seek> SoundWriter<W> {
    /// `frames` is the length, if that is known already.
    pub(crate) fn new(
        (mut file, can_rewind): (W, bool),
        coding: Coding,
        layout: Layout,
        frames: Option<u64>,
    ) -> io::Result<Self> {
        let encoder: Box<dyn Encoder> = match coding {
            Coding::Wav(bits) => Box::new(wav::Wav::new(layout, bits)),
            Coding::Flac(bits) => Box::new(flac::Flac::new(layout, bits)?),
        };
        let header = encoder.header(frames);
        file.write_all(&header)?;
        Ok(Self {
            file,
            can_rewind,
            encoder,
            channels: layout.channels,
            frames: 0,
            is_measured: can_rewind || frames.is_some(),
            length: header.len() as u64,
            bytes: Vec::new(),
        })
    }

    /// Appends whole frames. If that fails, they are not counted.
    pub(crate) fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        self.bytes.clear();
        self.encoder.encode(samples, &mut self.bytes)?;
        self.append()?;
        self.frames += (samples.len() / self.channels) as u64;
        Ok(())
    }

    /// Makes a file playable as it stands, and leaves it positioned at the end of the whole frames.
    /// That takes no new room, so it works on a full disk.
    pub(crate) fn update_header(&mut self) -> io::Result<()> {
        if self.can_rewind {
            self.file.rewind()?;
            self.file
                .write_all(&self.encoder.header(Some(self.frames)))?;
            self.file.seek(SeekFrom::Start(self.length))?;
        }
        Ok(())
    }

    /// Writes what was held back, and the final header.
    pub(crate) fn finish(&mut self) -> io::Result<()> {
        self.bytes.clear();
        // A reader would take padding after a sound of open length for more of it.
        let padded_frames = if self.is_measured { self.frames } else { 0 };
        self.encoder.finish(padded_frames, &mut self.bytes)?;
        self.append()?;
        self.update_header()?;
        self.file.flush()
    }

    fn append(&mut self) -> io::Result<()> {
        self.file.write_all(&self.bytes)?;
        self.length += self.bytes.len() as u64;
        Ok(())
    }
}

/// A sound that is being written. A pipe gets each block at once. A file appears only when it is whole.
pub(crate) struct WholeFile {
    path: PathBuf,
    writer: Writer,
}

enum Writer {
    Pipe(SoundWriter<File>),
    File(SoundWriter<BufWriter<AtomicFile>>),
}

impl WholeFile {
    pub(crate) fn create(
        path: &Path,
        bits: Option<Bits>,
        layout: Layout,
        frames: Option<u64>,
    ) -> Result<Self, Error> {
        let coding = Coding::of(path, bits)?;
        let open = || {
            if pipe::is_pipe(path) {
                return SoundWriter::new(pipe::open_output(path)?, coding, layout, frames)
                    .map(Writer::Pipe);
            }
            let file = BufWriter::with_capacity(1 << 16, AtomicFile::create(path)?);
            SoundWriter::new((file, true), coding, layout, frames).map(Writer::File)
        };
        Ok(Self {
            writer: open().map_err(|cause| Error::output(path, cause))?,
            path: path.into(),
        })
    }

    pub(crate) fn write(&mut self, samples: &[f32]) -> Result<(), Error> {
        let written = match &mut self.writer {
            Writer::Pipe(writer) => writer.write(samples),
            Writer::File(writer) => writer.write(samples),
        };
        written.map_err(|cause| Error::output(&self.path, cause))
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        let finished = match self.writer {
            Writer::Pipe(mut writer) => writer.finish(),
            Writer::File(mut writer) => writer
                .finish()
                .and_then(|()| writer.file.into_parts().0.commit()),
        };
        finished.map_err(|cause| Error::output(&self.path, cause))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SoundReader;

    #[test]
    fn a_file_past_four_gigabytes_keeps_its_length() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (coding, layout) = (
            Coding::Wav(Bits::ThirtyTwo),
            Layout {
                rate: 48_000,
                channels: 2,
            },
        );
        let mut writer = SoundWriter::new((file.as_file(), true), coding, layout, None).unwrap();
        // The gap that this leaves takes no room on disk.
        writer.frames = 700_000_000;
        writer.length += 8 * writer.frames;
        writer.update_header().unwrap();
        writer.write(&[0.5, -0.5]).unwrap();
        writer.finish().unwrap();
        file.as_file().write_all(b"LIST\0\0\0\0").unwrap();
        assert_eq!(
            SoundReader::open(file.path()).unwrap().frames(),
            Some(700_000_001)
        );
    }
}
