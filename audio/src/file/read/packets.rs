//! The packets of a compressed file, decoded one by one through Symphonia.

use std::collections::VecDeque;
use std::io;

use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::well_known::{FORMAT_ID_ADTS, FORMAT_ID_MP3, FORMAT_ID_OGG};
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;

use super::KINDS;
use super::bytes::Bytes;
use super::joins::{Joined, may_be_joined};
use super::mp4::{self, Priming};
use super::opus::Opus;
use super::trim::Trim;
use crate::signal::Layout;

/// So many alike MP3 frames that their decoder refuses are the start of another file.
const FRAMES_OF_A_NEW_FILE: usize = 3;
/// Fewer damaged packets in a row than this are passed over, as players do.
const MOST_DAMAGED: usize = 200;

pub(super) struct Packets {
    format: Box<dyn FormatReader>,
    track: Track,
    joined: Option<Joined>,
    /// Those since the last that could be decoded.
    damaged: Vec<Packet>,
    retried: VecDeque<Packet>,
}

struct Track {
    id: u32,
    codec: Codec,
    trim: Trim,
    frames: Option<u64>,
}

enum Codec {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Box<Opus>),
}

impl Packets {
    pub(super) fn open(mut bytes: Bytes) -> io::Result<Self> {
        let (head, mut priming) = (bytes.peek(0, 8)?, None);
        if mp4::is_mp4(&head) {
            if mp4::index(&mut bytes)?.is_none() {
                bytes = bytes.into_seekable()?;
            }
            let index = mp4::index(&mut bytes)?;
            let index =
                index.ok_or_else(|| io::Error::other("it is cut short: its index is missing"))?;
            priming = Some(mp4::priming(&index));
        } else if head.starts_with(b"caff") {
            bytes = bytes.into_seekable()?;
        }
        let (format, joined) = if may_be_joined(&head) {
            let joined = Joined::new(bytes);
            (probe(ReadOnlySource::new(joined.clone()))?, Some(joined))
        } else {
            (probe(bytes)?, None)
        };
        Ok(Self {
            track: Track::open(&*format, priming)?,
            format,
            joined,
            damaged: Vec::new(),
            retried: VecDeque::new(),
        })
    }

    /// Whether it is a bare run of frames, whose length is known only by counting them.
    pub(super) fn must_be_counted(&self) -> bool {
        [FORMAT_ID_MP3, FORMAT_ID_ADTS].contains(&self.format.format_info().format)
    }

    pub(super) fn declared_frames(&self) -> Option<u64> {
        self.track.frames
    }

    /// Goes through the whole file without decoding it. A file of several rates has no one length.
    pub(super) fn count_frames(mut self) -> Option<u64> {
        let (mut frames, mut first) = (0, None);
        while let Some(packet) = self.next_packet().ok()? {
            if self.is_mp3() && *first.get_or_insert(mp3_layout(&packet)) != mp3_layout(&packet) {
                return None;
            }
            frames += match self.is_mp3() {
                true if packet.data[1] & 8 == 0 => 576,
                true => 1152,
                false => packet.block_dur().get(),
            };
        }
        Some(self.track.trim.frames_from(frames))
    }

    /// Replaces `samples` with the next packet that holds sound.
    pub(super) fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<Option<Layout>> {
        samples.clear();
        loop {
            let retried = self.retried.pop_front();
            let is_retried = retried.is_some();
            let Some(packet) =
                retried.map_or_else(|| self.next_packet(), |packet| Ok(Some(packet)))?
            else {
                return Ok(None);
            };
            match self.track.codec.decode(&packet, samples)? {
                Some(layout) => {
                    self.damaged.clear();
                    self.track.trim.apply(samples, layout.channels.max(1));
                    if !samples.is_empty() {
                        return Ok(Some(layout));
                    }
                }
                None if is_retried => {}
                None => self.pass_over(packet)?,
            }
        }
    }

    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        loop {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track.id => return Ok(Some(packet)),
                Ok(Some(_)) => continue,
                Ok(None) => {}
                Err(Error::IoError(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {}
                // Ogg files may be chained end to end.
                Err(Error::ResetRequired) => {
                    self.track = Track::open(&*self.format, None)?;
                    continue;
                }
                Err(error) => return Err(explain(error)),
            }
            match &self.joined {
                Some(joined) if joined.has_more()? => {
                    self.format = probe(ReadOnlySource::new(joined.clone()))?;
                    self.track = Track::open(&*self.format, None)?;
                }
                _ => return Ok(None),
            }
        }
    }

    /// Notes a packet that could not be decoded. An MP3 that is joined to one of another rate, or
    /// with other channels, needs a decoder of its own.
    fn pass_over(&mut self, packet: Packet) -> io::Result<()> {
        self.damaged.push(packet);
        if self.damaged.len() > MOST_DAMAGED {
            return Err(io::Error::other(
                "it is damaged, or its coding changes part-way",
            ));
        }
        if let Some(last) = self.damaged.last_chunk::<FRAMES_OF_A_NEW_FILE>()
            && self.is_mp3()
            && last
                .iter()
                .all(|packet| mp3_layout(packet) == mp3_layout(&last[0]))
        {
            self.retried.extend(last.clone());
            self.track = Track::open(&*self.format, None)?;
            self.track.trim = Trim::default();
        }
        Ok(())
    }

    fn is_mp3(&self) -> bool {
        self.format.format_info().format == FORMAT_ID_MP3
    }
}

fn probe(source: impl MediaSource + 'static) -> io::Result<Box<dyn FormatReader>> {
    let stream = MediaSourceStream::new(Box::new(source), Default::default());
    symphonia::default::get_probe()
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
        })
}

/// The bits of an MP3 frame's header that give its version, layer and rate, and whether it is mono.
fn mp3_layout(packet: &Packet) -> (u8, u8, bool) {
    let header = &packet.data;
    (header[1] & 0x1e, header[2] & 0x0c, header[3] >> 6 == 3)
}

impl Track {
    fn open(format: &dyn FormatReader, mp4: Option<Priming>) -> io::Result<Self> {
        let track = format.default_track(TrackType::Audio);
        let found = track.and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?)));
        let (track, parameters) =
            found.ok_or_else(|| io::Error::other("it holds no sound that can be read"))?;
        // Ogg's packets say exactly what to trim. An MP3's go by a length that may be wrong.
        let is_ogg = format.format_info().format == FORMAT_ID_OGG;
        let codec = if parameters.codec == CODEC_ID_OPUS {
            let opus = parameters.extra_data.as_deref().and_then(Opus::new);
            opus.map(|opus| Codec::Opus(Box::new(opus)))
        } else {
            let mut options = AudioDecoderOptions::default();
            options.gapless = format.format_info().format != FORMAT_ID_MP3;
            let decoder = symphonia::default::get_codecs().make_audio_decoder(parameters, &options);
            decoder.ok().map(Codec::Symphonia)
        };
        let codec = codec.ok_or_else(|| {
            let coding = match parameters.codec {
                CODEC_ID_AAC => "AAC can be read only as AAC-LC, in mono or stereo",
                CODEC_ID_OPUS => "its layout of Opus channels cannot be read",
                _ => "its coding cannot be read",
            };
            io::Error::other(format!("{coding}; convert it to WAV or FLAC"))
        })?;
        let whole = track
            .num_frames
            .or_else(|| timed_frames(format, parameters.sample_rate?));
        let after = |priming: u64| whole.map(|frames| frames.saturating_sub(priming));
        let (priming, frames) = match (&codec, mp4) {
            (Codec::Opus(opus), _) => (opus.priming, after(opus.priming)),
            (_, Some(mp4)) => (mp4.frames, mp4.sound_frames.or(after(mp4.frames))),
            _ if is_ogg => (0, whole),
            _ => (track.delay.unwrap_or(0).into(), whole),
        };
        let frames = frames.filter(|&frames| frames > 0);
        Ok(Self {
            id: track.id,
            codec,
            // An encoder that adds nothing at the start adds nothing at the end.
            trim: Trim::new(priming, frames.filter(|_| priming > 0 && !is_ogg)),
            frames,
        })
    }
}

/// The length of a file that gives it as a time, as WebM does.
fn timed_frames(format: &dyn FormatReader, rate: u32) -> Option<u64> {
    let media = format.media_info();
    let time = media.time_base?.calc_duration(media.duration?)?;
    Some((time.as_secs_f64() * f64::from(rate)).round() as u64)
}

impl Codec {
    /// Fills the empty `samples`, or gives `None` for a damaged packet.
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f32>) -> io::Result<Option<Layout>> {
        match self {
            Self::Opus(opus) => Ok(opus.decode(&packet.data, samples).inspect(|layout| {
                let padding = packet.trim_end.get() as usize * layout.channels;
                samples.truncate(samples.len().saturating_sub(padding));
            })),
            Self::Symphonia(decoder) => match decoder.decode(packet) {
                Ok(sound) => {
                    samples.resize(sound.samples_interleaved(), 0.0);
                    sound.copy_to_slice_interleaved(&mut *samples);
                    Ok(Some(Layout {
                        rate: sound.spec().rate(),
                        channels: sound.spec().channels().count(),
                    }))
                }
                Err(Error::DecodeError(_) | Error::IoError(_)) => Ok(None),
                Err(error) => Err(explain(error)),
            },
        }
    }
}

fn explain(error: Error) -> io::Error {
    match error {
        Error::IoError(error) => error,
        error => io::Error::other(format!("it is damaged ({error})")),
    }
}
