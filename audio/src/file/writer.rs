//! Streams 32-bit float WAV, which becomes RF64 past 4 GB.

use std::io::{self, Seek, SeekFrom, Write};

use crate::signal::Layout;

const HEADER_BYTES: u64 = 94;

pub(crate) struct WavWriter<W> {
    file: W,
    layout: Layout,
    frames: u64,
    bytes: Vec<u8>,
}

impl<W: Write + Seek> WavWriter<W> {
    pub(crate) fn new(mut file: W, layout: Layout) -> io::Result<Self> {
        file.write_all(&header(layout, 0))?;
        Ok(Self {
            file,
            layout,
            frames: 0,
            bytes: Vec::new(),
        })
    }

    pub(crate) fn frames(&self) -> u64 {
        self.frames
    }

    /// Appends whole frames. If that fails, they are not counted.
    pub(crate) fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        self.bytes.clear();
        self.bytes
            .extend(samples.iter().flat_map(|sample| sample.to_le_bytes()));
        self.file.write_all(&self.bytes)?;
        self.frames += (samples.len() / self.layout.channels) as u64;
        Ok(())
    }

    /// Makes the file playable as it stands. That takes no new room, so it works on a full disk.
    pub(crate) fn update_header(&mut self) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(&header(self.layout, self.frames))?;
        self.file.seek(SeekFrom::Start(
            HEADER_BYTES + self.frames * 4 * self.layout.channels as u64,
        ))?;
        Ok(())
    }

    /// Gives back the file, positioned at the end of the sound.
    pub(crate) fn finish(mut self) -> io::Result<W> {
        self.update_header()?;
        Ok(self.file)
    }
}

/// A `JUNK` chunk keeps the place where RF64 puts its 64-bit sizes (EBU Tech 3306).
fn header(layout: Layout, frames: u64) -> Vec<u8> {
    const FLOAT: u64 = 3;
    let (rate, channels) = (u64::from(layout.rate), layout.channels as u64);
    let data_size = frames * channels * 4;
    let file_size = data_size + HEADER_BYTES - 8;
    let is_long = file_size >= u64::from(u32::MAX);
    let short = |size: u64| (if is_long { u64::MAX } else { size }, 4);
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
    put("fmt ", &[(18, 4), (FLOAT, 2), (channels, 2), (rate, 4)]);
    put(
        "",
        &[(rate * channels * 4, 4), (channels * 4, 2), (32, 2), (0, 2)],
    );
    put("fact", &[(4, 4), short(frames)]);
    put("data", &[short(data_size)]);
    header
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SoundReader;

    #[test]
    fn a_file_past_four_gigabytes_keeps_its_length() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut writer = WavWriter::new(
            file.as_file(),
            Layout {
                rate: 48_000,
                channels: 2,
            },
        )
        .unwrap();
        // The gap that this leaves takes no room on disk.
        writer.frames = 700_000_000;
        writer.update_header().unwrap();
        writer.write(&[0.5, -0.5]).unwrap();
        writer.finish().unwrap().write_all(b"LIST\0\0\0\0").unwrap();
        assert_eq!(
            SoundReader::open(file.path()).unwrap().frames(),
            Some(700_000_001)
        );
    }
}
