//! Uncompressed WAV (RIFF, RIFX, RF64) and AIFF (AIFC too).
//!
//! Symphonia reads neither big-endian nor 64-bit WAV, nor odd sample depths. Both families are a
//! list of tagged chunks, so one walk serves them. A file that is cut short gives what it holds.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::reader::Decoder;
use crate::signal::Layout;

/// Samples decoded at a time.
const PIECE: usize = 16_384;
/// More chunks than any real file has before its sound.
const MOST_CHUNKS: usize = 10_000;

#[derive(Clone, Copy)]
enum Coding {
    /// Left-justified in its bytes, so the declared depth does not matter.
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy)]
struct Encoding {
    layout: Layout,
    coding: Coding,
    width: usize,
    big_endian: bool,
}

pub(super) struct Pcm {
    data: io::Take<File>,
    encoding: Encoding,
    frames: u64,
    bytes: Vec<u8>,
}

impl Pcm {
    /// Gives `None` for a file of another kind, or with a compressed coding.
    pub(super) fn open(mut file: File) -> io::Result<Option<Self>> {
        let length = file.metadata()?.len();
        let head: [u8; 12] = read_at(&mut file, 0)?;
        let big_endian = match (&head[..4], &head[8..]) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => false,
            (b"RIFX", b"WAVE") | (b"FORM", b"AIFF" | b"AIFC") => true,
            _ => return Ok(None),
        };
        let (mut encoding, mut data, mut long_size) = (None, None, None);
        let mut at = 12;
        for _ in 0..MOST_CHUNKS {
            if at + 8 > length || (encoding.is_some() && data.is_some()) {
                break;
            }
            let chunk: [u8; 48] = read_at(&mut file, at)?;
            let (mut size, body) = (number(&chunk[4..8], big_endian), &chunk[8..]);
            at += 8;
            match &chunk[..4] {
                b"ds64" => long_size = Some(number(&body[8..16], false)),
                b"fmt " => encoding = Some(wav_encoding(body, big_endian)),
                b"COMM" => encoding = Some(aiff_encoding(body, &head[8..] == b"AIFC")),
                b"data" => {
                    // A writer that could not go back leaves the size at its largest, or at 0.
                    if size == u64::from(u32::MAX)
                        || (size == 0 && number(&head[4..8], big_endian) <= at)
                    {
                        size = long_size.filter(|&size| size > 0).unwrap_or(u64::MAX);
                    }
                    data = Some((at, size));
                }
                b"SSND" => {
                    let skipped = 8 + number(&body[..4], true);
                    data = Some((at + skipped, size.saturating_sub(skipped)));
                }
                _ => {}
            }
            at += size.min(length).next_multiple_of(2);
        }
        let Some(encoding) = encoding.ok_or_else(|| damaged("format"))? else {
            return Ok(None);
        };
        let (start, size) = data.ok_or_else(|| damaged("sound"))?;
        let frame_bytes = (encoding.width * encoding.layout.channels).max(1) as u64;
        let frames = size.min(length.saturating_sub(start)) / frame_bytes;
        file.seek(SeekFrom::Start(start))?;
        Ok(Some(Self {
            data: file.take(frames * frame_bytes),
            encoding,
            frames,
            bytes: Vec::new(),
        }))
    }
}

impl Decoder for Pcm {
    fn layout(&self) -> Layout {
        self.encoding.layout
    }

    fn frames(&self) -> Option<u64> {
        Some(self.frames)
    }

    fn decode(&mut self, samples: &mut Vec<f32>) -> io::Result<()> {
        let Encoding { layout, width, .. } = self.encoding;
        let wanted = PIECE.next_multiple_of(layout.channels) * width;
        self.bytes.clear();
        self.data
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut self.bytes)?;
        samples.extend(
            self.bytes
                .chunks_exact(width)
                .map(|bytes| self.encoding.sample(bytes)),
        );
        Ok(())
    }
}

impl Encoding {
    fn checked(self) -> Option<Self> {
        let fits = match self.coding {
            Coding::Signed | Coding::Unsigned => (1..=8).contains(&self.width),
            Coding::Float => matches!(self.width, 4 | 8),
            Coding::ALaw | Coding::MuLaw => self.width == 1,
        };
        fits.then_some(self)
    }

    fn sample(&self, bytes: &[u8]) -> f32 {
        let bits = number(bytes, self.big_endian);
        let justified = bits << (64 - 8 * self.width);
        let scaled = |justified: u64| justified as i64 as f32 / -(i64::MIN as f32);
        match self.coding {
            Coding::Signed => scaled(justified),
            Coding::Unsigned => scaled(justified ^ (1 << 63)),
            Coding::Float if self.width == 4 => f32::from_bits(bits as u32),
            Coding::Float => f64::from_bits(bits) as f32,
            Coding::ALaw => a_law(bytes[0]),
            Coding::MuLaw => mu_law(bytes[0]),
        }
    }
}

fn wav_encoding(body: &[u8], big_endian: bool) -> Option<Encoding> {
    const EXTENSIBLE: usize = 0xfffe;
    let field = |at: usize, bytes: usize| number(&body[at..at + bytes], big_endian) as usize;
    let channels = field(2, 2);
    let width = (field(12, 2) / channels.max(1)).max(field(14, 2).div_ceil(8));
    let coding = match if field(0, 2) == EXTENSIBLE {
        field(24, 4)
    } else {
        field(0, 2)
    } {
        1 if width == 1 => Coding::Unsigned,
        1 => Coding::Signed,
        3 => Coding::Float,
        6 => Coding::ALaw,
        7 => Coding::MuLaw,
        _ => return None,
    };
    let layout = Layout {
        rate: field(4, 4) as u32,
        channels,
    };
    Encoding {
        layout,
        coding,
        width,
        big_endian,
    }
    .checked()
}

fn aiff_encoding(body: &[u8], names_coding: bool) -> Option<Encoding> {
    let field = |at: usize, bytes: usize| number(&body[at..at + bytes], true);
    let width = (field(6, 2) as usize).div_ceil(8);
    let name = if names_coding {
        body[18..22].to_ascii_lowercase()
    } else {
        b"none".into()
    };
    let (coding, width) = match &name[..] {
        b"none" | b"twos" | b"sowt" | b"in24" | b"in32" => (Coding::Signed, width),
        b"raw " => (Coding::Unsigned, width),
        b"fl32" => (Coding::Float, 4),
        b"fl64" => (Coding::Float, 8),
        b"alaw" => (Coding::ALaw, 1),
        b"ulaw" => (Coding::MuLaw, 1),
        _ => return None,
    };
    // The rate is an 80-bit float: a biased exponent, then a 64-bit mantissa.
    let rate = field(10, 8) as f64 * 2f64.powi(field(8, 2) as i32 - 16_383 - 63);
    let layout = Layout {
        rate: rate.round() as u32,
        channels: field(0, 2) as usize,
    };
    Encoding {
        layout,
        coding,
        width,
        big_endian: name != b"sowt",
    }
    .checked()
}

/// G.711: a sign, three bits of exponent and four of mantissa, with the even bits inverted.
fn a_law(byte: u8) -> f32 {
    let code = byte ^ 0x55;
    let (exponent, mantissa) = (code >> 4 & 7, i32::from(code & 15) * 16 + 8);
    let magnitude = if exponent == 0 {
        mantissa
    } else {
        (mantissa + 256) << (exponent - 1)
    };
    (if code & 0x80 == 0 {
        -magnitude
    } else {
        magnitude
    }) as f32
        / 32_768.0
}

/// G.711: the same fields, all inverted, with a bias of 132.
fn mu_law(byte: u8) -> f32 {
    let code = !byte;
    let magnitude = ((i32::from(code & 15) * 8 + 132) << (code >> 4 & 7)) - 132;
    (if code & 0x80 == 0 {
        magnitude
    } else {
        -magnitude
    }) as f32
        / 32_768.0
}

fn number(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if big_endian {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rfold(0, append)
    }
}

/// The bytes at an offset, with zeros past the end of the file.
fn read_at<const N: usize>(file: &mut File, offset: u64) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(offset))?;
    file.chain(io::repeat(0)).read_exact(&mut bytes)?;
    Ok(bytes)
}

fn damaged(chunk: &str) -> io::Error {
    io::Error::other(format!(
        "it is damaged or cut short: its {chunk} chunk is missing"
    ))
}
