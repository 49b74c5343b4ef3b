//! The ways in which uncompressed samples are stored, as each kind of header tells them.

use super::bytes::number;
use crate::signal::Layout;

#[derive(Clone, Copy)]
enum Number {
    /// Left-justified in its bytes, so the declared depth does not matter.
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub(super) layout: Layout,
    coding: Number,
    /// The bytes in a sample.
    pub(super) width: usize,
    /// Those of them that the declared depth leaves unused, if the header does not say which they are.
    pub(super) spare: usize,
    big_endian: bool,
}

impl Encoding {
    fn checked(self) -> Option<Self> {
        let fits = match self.coding {
            Number::Signed | Number::Unsigned => (1..=8).contains(&self.width),
            Number::Float => matches!(self.width, 4 | 8),
            Number::ALaw | Number::MuLaw => self.width == 1,
        };
        fits.then_some(self)
    }

    /// The bits of a sample, at the top of a word.
    pub(super) fn justified(&self, bytes: &[u8]) -> u64 {
        number(bytes, self.big_endian) << (64 - 8 * self.width)
    }

    pub(super) fn sample(&self, justified: u64) -> f32 {
        let scaled = |justified: u64| justified as i64 as f32 / -(i64::MIN as f32);
        match self.coding {
            Number::Signed => scaled(justified),
            Number::Unsigned => scaled(justified ^ (1 << 63)),
            Number::Float if self.width == 4 => f32::from_bits((justified >> 32) as u32),
            Number::Float => f64::from_bits(justified) as f32,
            Number::ALaw => a_law((justified >> 56) as u8),
            Number::MuLaw => mu_law((justified >> 56) as u8),
        }
    }

    pub(super) fn of_wav(body: &[u8], big_endian: bool) -> Option<Self> {
        const EXTENSIBLE: usize = 0xfffe;
        let field = |at: usize, bytes: usize| number(&body[at..at + bytes], big_endian) as usize;
        let channels = field(2, 2);
        let used = field(14, 2).div_ceil(8);
        let width = (field(12, 2) / channels.max(1)).max(used);
        let coding = match if field(0, 2) == EXTENSIBLE {
            field(24, 4)
        } else {
            field(0, 2)
        } {
            1 if width == 1 => Number::Unsigned,
            1 => Number::Signed,
            3 => Number::Float,
            6 => Number::ALaw,
            7 => Number::MuLaw,
            _ => return None,
        };
        let layout = Layout {
            rate: field(4, 4) as u32,
            channels,
        };
        Self {
            layout,
            coding,
            width,
            spare: if field(0, 2) == 1 && used > 1 {
                width - used
            } else {
                0
            },
            big_endian,
        }
        .checked()
    }

    pub(super) fn of_aiff(body: &[u8], names_coding: bool) -> Option<Self> {
        let field = |at: usize, bytes: usize| number(&body[at..at + bytes], true);
        let width = (field(6, 2) as usize).div_ceil(8);
        let name = if names_coding {
            body[18..22].to_ascii_lowercase()
        } else {
            b"none".into()
        };
        let (coding, width) = match &name[..] {
            b"none" | b"twos" | b"sowt" | b"in24" | b"in32" => (Number::Signed, width),
            b"raw " => (Number::Unsigned, width),
            b"fl32" => (Number::Float, 4),
            b"fl64" => (Number::Float, 8),
            b"alaw" => (Number::ALaw, 1),
            b"ulaw" => (Number::MuLaw, 1),
            _ => return None,
        };
        // The rate is an 80-bit float: a biased exponent, then a 64-bit mantissa.
        let rate = field(10, 8) as f64 * 2f64.powi(field(8, 2) as i32 - 16_383 - 63);
        let layout = Layout {
            rate: rate.round() as u32,
            channels: field(0, 2) as usize,
        };
        Self {
            layout,
            coding,
            width,
            spare: 0,
            big_endian: name != b"sowt",
        }
        .checked()
    }

    pub(super) fn of_caf(body: &[u8]) -> Option<Self> {
        const FLOAT: u64 = 1;
        const LITTLE_ENDIAN: u64 = 2;
        let field = |at: usize| number(&body[at..at + 4], true);
        let (flags, channels) = (field(12), field(24) as usize);
        let coding = match &body[8..12] {
            b"lpcm" if flags & FLOAT != 0 => Number::Float,
            b"lpcm" => Number::Signed,
            b"alaw" => Number::ALaw,
            b"ulaw" => Number::MuLaw,
            _ => return None,
        };
        let rate = f64::from_bits(number(&body[..8], true)).round() as u32;
        Self {
            layout: Layout { rate, channels },
            coding,
            width: field(16) as usize / channels.max(1),
            spare: 0,
            big_endian: flags & LITTLE_ENDIAN == 0,
        }
        .checked()
    }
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
