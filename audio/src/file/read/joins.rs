//! Finds the seams in MP3, AAC and FLAC files that have been joined end to end.
//!
//! An ID3 tag is taken out, since a picture in one would be heard as frames of noise. A second FLAC
//! file needs a reader of its own, so the bytes stop where it begins.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};

use super::bytes::Bytes;
use crate::lock;

/// The bytes that tell a tag or a FLAC file.
const HEAD: usize = 10;
/// Bytes searched at a time: a quarter of a second at 32 kbit/s.
const PIECE: usize = 1024;

/// The bytes of one file of a joined set.
#[derive(Clone)]
pub(super) struct Joined {
    bytes: Arc<Mutex<Bytes>>,
    is_flac: bool,
}

/// Whether a file begins with a tag, FLAC's mark or a frame's sync word.
pub(super) fn may_be_joined(head: &[u8]) -> bool {
    matches!(head, [b'I', b'D', b'3', ..] | [0xff, 0xe0..=0xff, ..]) || starts_flac(head)
}

impl Joined {
    pub(super) fn new(bytes: Bytes) -> Self {
        Self {
            bytes: Arc::new(Mutex::new(bytes)),
            is_flac: false,
        }
    }

    /// Whether the reading has stopped at the start of another file.
    pub(super) fn has_more(&self) -> io::Result<bool> {
        let mut bytes = lock(&self.bytes);
        let at = bytes.position();
        Ok(starts_flac(&bytes.peek(at, HEAD as u64)?))
    }
}

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (mut bytes, most) = (lock(&self.bytes), buffer.len().min(PIECE));
        loop {
            let at = bytes.position();
            let next = bytes.peek(at, (most + HEAD) as u64)?;
            if starts_flac(&next) && std::mem::replace(&mut self.is_flac, true) {
                return Ok(0);
            }
            // A FLAC file may keep a tag inside one of its own blocks.
            let tag = |head: &[u8]| tag_length(head).filter(|_| !self.is_flac);
            if let Some(length) = tag(&next) {
                bytes.skip_to(at + length)?;
                continue;
            }
            let is_seam = |head: &[u8]| starts_flac(head) || tag(head).is_some();
            let seam = next.windows(HEAD).skip(1).position(is_seam);
            return bytes.read(&mut buffer[..seam.map_or(most, |seam| seam + 1)]);
        }
    }
}

/// FLAC's mark, and the head of the block that always comes first.
fn starts_flac(head: &[u8]) -> bool {
    matches!(head, [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34, ..])
}

fn tag_length(head: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, 0, flags, size @ ..] = head.get(..HEAD)? else {
        return None;
    };
    let append = |size: u64, digit: &u8| size << 7 | u64::from(*digit);
    let ends = if flags & 0x10 == 0 { HEAD } else { 2 * HEAD };
    (size.is_ascii() && flags & 15 == 0).then(|| size.iter().fold(0, append) + ends as u64)
}
