//! FLAC, Ogg Vorbis, MP3 and ADPCM, through Symphonia.

use std::fs::File;
use std::io;

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::reader::Decoder;
use crate::signal::{Layout, remix};

const KINDS: &str = "WAV, AIFF, FLAC, Ogg Vorbis or MP3";

pub(super) struct Compressed {
    packets: Packets,
    layout: Layout,
    frames: Option<u64>,
}

struct Packets {
    format: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    /// The packet that is decoded and not yet given out.
    samples: Vec<f32>,
}

impl Compressed {
    pub(super) fn open(file: File) -> io::Result<Self> {
        let stream = MediaSourceStream::new(Box::new(file), Default::default());
        let format = symphonia::default::get_probe()
            .probe(
                &Default::default(),
                stream,
                Default::default(),
                Default::default(),
            )
            .map_err(|error| match error {
                Error::DecodeError(_) => explain(error),
                _ => io::Error::other(format!(
                    "it is not a {KINDS} file, or its coding is a rare one"
                )),
            })?;
        let (track, decoder, frames) = open_track(&*format)?;
        let mut packets = Packets {
            format,
            decoder,
            track,
            samples: Vec::new(),
        };
        // Not every header gives the layout, but the first packet does.
        let layout = packets
            .next()?
            .ok_or_else(|| io::Error::other("it holds no sound"))?;
        Ok(Self {
            packets,
            layout,
            frames,
        })
    }
}

impl Decoder for Compressed {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn frames(&self) -> Option<u64> {
        self.frames
    }

    fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<()> {
        let layout = if self.packets.samples.is_empty() {
            self.packets.next()?
        } else {
            Some(self.layout)
        };
        let Some(Layout { rate, channels }) = layout else {
            return Ok(());
        };
        if rate != self.layout.rate {
            return Err(io::Error::other(format!(
                "its rate changes part-way, to {rate} Hz"
            )));
        }
        samples.resize(
            self.packets.samples.len() / channels * self.layout.channels,
            0.0,
        );
        remix(
            &self.packets.samples,
            channels,
            samples,
            self.layout.channels,
        );
        self.packets.samples.clear();
        Ok(())
    }
}

impl Packets {
    /// Decodes the next packet that holds sound, passing over damaged ones as players do.
    fn next(&mut self) -> io::Result<Option<Layout>> {
        loop {
            let packet = match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track => packet,
                Ok(Some(_)) => continue,
                Ok(None) => return Ok(None),
                Err(Error::IoError(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    return Ok(None);
                }
                // Ogg files may be chained end to end.
                Err(Error::ResetRequired) => {
                    (self.track, self.decoder, _) = open_track(&*self.format)?;
                    continue;
                }
                Err(error) => return Err(explain(error)),
            };
            match self.decoder.decode(&packet) {
                Ok(sound) if sound.samples_interleaved() > 0 => {
                    self.samples.resize(sound.samples_interleaved(), 0.0);
                    sound.copy_to_slice_interleaved(&mut self.samples);
                    return Ok(Some(Layout {
                        rate: sound.spec().rate(),
                        channels: sound.spec().channels().count(),
                    }));
                }
                Ok(_) | Err(Error::DecodeError(_) | Error::IoError(_)) => {}
                Err(error) => return Err(explain(error)),
            }
        }
    }
}

/// The sound track's number, decoder and length.
fn open_track(format: &dyn FormatReader) -> io::Result<(u32, Box<dyn AudioDecoder>, Option<u64>)> {
    let opened = format.default_track(TrackType::Audio).and_then(|track| {
        let parameters = track.codec_params.as_ref()?.audio()?;
        let decoder =
            symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
        Some((track.id, decoder.ok()?, track.num_frames))
    });
    opened.ok_or_else(|| {
        io::Error::other(format!("its coding cannot be read; convert it to {KINDS}"))
    })
}

fn explain(error: Error) -> io::Error {
    match error {
        Error::IoError(error) => error,
        error => io::Error::other(format!("it is damaged ({error})")),
    }
}
