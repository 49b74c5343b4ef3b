//! The headers of WAV (RIFF, RIFX, RF64, Wave64), AIFF (AIFC too) and CAF.
//!
//! Symphonia reads neither big-endian nor 64-bit WAV, nor odd sample depths, nor a length that was
//! left open. Each of these kinds is a list of tagged chunks, so one walk serves them.

use std::io;

use super::bytes::{Bytes, number};
use super::encoding::Encoding;

/// More chunks than any real file has before its sound.
const MOST_CHUNKS: usize = 10_000;
/// Less than this after the sound is padding, however it looks.
const LEAST_UNDECLARED: u64 = 4096;

/// Where a file's uncompressed sound is.
pub(super) struct Header {
    pub(super) encoding: Encoding,
    pub(super) start: u64,
    /// In bytes, unless the writer left it open.
    pub(super) size: Option<u64>,
    /// Whether the header tells of nothing after the sound.
    pub(super) is_last: bool,
}

/// How a kind of file lays its chunks out, in bytes.
struct Framing {
    first: u64,
    tag: usize,
    size: usize,
    /// What a chunk's size counts besides its body.
    counted: u64,
    alignment: u64,
    big_endian: bool,
}

impl Framing {
    fn of(head: &[u8; 12]) -> Option<Self> {
        let (first, tag, size, counted, alignment, big_endian) = match (&head[..4], &head[8..]) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => (12, 4, 4, 0, 2, false),
            (b"RIFX", b"WAVE") | (b"FORM", b"AIFF" | b"AIFC") => (12, 4, 4, 0, 2, true),
            (b"riff", [0xa5, 0xd6, 0x28, 0xdb]) => (40, 16, 8, 24, 8, false),
            (b"caff", _) => (8, 4, 8, 0, 1, true),
            _ => return None,
        };
        Some(Self {
            first,
            tag,
            size,
            counted,
            alignment,
            big_endian,
        })
    }
}

/// Gives `None` for a file of another kind, or with a compressed coding.
pub(super) fn read_header(bytes: &mut Bytes) -> io::Result<Option<Header>> {
    let head: [u8; 12] = bytes.peek_array(0)?;
    let Some(framing) = Framing::of(&head) else {
        return Ok(None);
    };
    let (is_caf, big_endian) = (head.starts_with(b"caff"), framing.big_endian);
    // Only the kinds with 32-bit sizes are known to understate them.
    let mut declared_end = match framing.size {
        4 => number(&head[4..8], big_endian) + 8,
        _ => u64::MAX,
    };
    let (mut encoding, mut data, mut long_size) = (None, None, None);
    let (mut at, chunk_head) = (framing.first, framing.tag + framing.size);
    for _ in 0..MOST_CHUNKS {
        if encoding.is_some_and(|known: Option<_>| known.is_none() || data.is_some())
            || bytes.peek(at, chunk_head as u64)?.len() < chunk_head
        {
            break;
        }
        let chunk: [u8; 64] = bytes.peek_array(at)?;
        let (size, body) = chunk[framing.tag..].split_at(framing.size);
        let mut size = number(size, big_endian).saturating_sub(framing.counted);
        at += chunk_head as u64;
        match &chunk[..4] {
            b"ds64" => {
                declared_end = number(&body[..8], false).saturating_add(8);
                long_size = Some(number(&body[8..16], false));
            }
            b"fmt " => encoding = Some(Encoding::of_wav(body, big_endian)),
            b"COMM" => encoding = Some(Encoding::of_aiff(body, &head[8..] == b"AIFC")),
            b"desc" if is_caf => encoding = Some(Encoding::of_caf(body)),
            tag @ (b"data" | b"SSND") => {
                let skipped = match tag {
                    b"SSND" => 8 + number(&body[..4], true),
                    _ if is_caf => 4,
                    _ => 0,
                };
                size = long_size
                    .filter(|_| size == u64::from(u32::MAX))
                    .unwrap_or(size);
                let is_last = at.saturating_add(size).saturating_add(1) >= declared_end;
                let is_open = match framing.size {
                    4 => size == u64::from(u32::MAX) || (is_last && is_guess(size, skipped)),
                    _ => size <= skipped || size > 1 << 62,
                };
                let sound = (!is_open).then_some(size.saturating_sub(skipped));
                data = Some((at + skipped, sound, is_last));
            }
            _ => {}
        }
        at = (at.saturating_add(size).min(1 << 62)).next_multiple_of(framing.alignment);
    }
    let Some(encoding) = encoding.ok_or_else(|| missing("format"))? else {
        return Ok(None);
    };
    let (start, size, is_last) = data.ok_or_else(|| missing("sound"))?;
    Ok(Some(Header {
        encoding,
        start,
        size,
        is_last,
    }))
}

/// A writer that cannot go back leaves the size of its sound at nothing, or at about 2 GB.
fn is_guess(size: u64, skipped: u64) -> bool {
    size <= skipped || (0x7eff_0000..=0x8000_0000).contains(&size)
}

/// Whether sound goes on past its declared `end`, as when a recorder crashed or a length was estimated.
pub(super) fn goes_on(bytes: &mut Bytes, end: u64) -> io::Result<bool> {
    let next = bytes.peek(end, LEAST_UNDECLARED)?;
    let is_tag = |bytes: &[u8]| {
        let is_word = bytes[..4]
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || *byte == b' ');
        is_word || bytes.starts_with(b"ID3") || bytes.starts_with(b"TAG")
    };
    Ok(next.len() as u64 == LEAST_UNDECLARED
        && !is_tag(&next)
        && !is_tag(&next[1..])
        && next.iter().any(|&byte| byte != 0))
}

fn missing(chunk: &str) -> io::Error {
    io::Error::other(format!(
        "it is damaged or cut short: its {chunk} chunk is missing"
    ))
}
