//! What Symphonia passes over in an MP4 file: where its index is, and how late its sound starts.

use std::io;

use super::bytes::{Bytes, number};

/// More boxes than any real file has before its index.
const MOST_BOXES: usize = 1000;
const MOST_INDEX_BYTES: u64 = 32 << 20;

/// The frames that an encoder put before the sound, and those of the sound itself if they are given.
#[derive(Clone, Copy, Default)]
pub(super) struct Priming {
    pub(super) frames: u64,
    pub(super) sound_frames: Option<u64>,
}

pub(super) fn is_mp4(head: &[u8]) -> bool {
    head.get(4..8) == Some(b"ftyp")
}

/// The contents of the `moov` box. A pipe is searched only as far as its sound.
pub(super) fn index(bytes: &mut Bytes) -> io::Result<Option<Vec<u8>>> {
    let mut at = 0_u64;
    for _ in 0..MOST_BOXES {
        let head: [u8; 16] = bytes.peek_array(at)?;
        let size = match number(&head[..4], true) {
            1 => number(&head[8..], true),
            size => size,
        };
        match &head[4..8] {
            _ if size < 8 => break,
            b"moov" => {
                return bytes
                    .peek(at + 8, (size - 8).min(MOST_INDEX_BYTES))
                    .map(Some);
            }
            b"mdat" if bytes.length().is_none() => break,
            _ => at = at.saturating_add(size),
        }
    }
    Ok(None)
}

/// From Apple's gapless note, or else from the sound track's edit list.
pub(super) fn priming(index: &[u8]) -> Priming {
    let edited = || {
        let is_sound = |track: &&[u8]| {
            inside(track, &[b"mdia", b"hdlr"]).and_then(|kind| kind.get(8..12)) == Some(b"soun")
        };
        let edits = inside(boxes(index, b"trak").find(is_sound)?, &[b"edts", b"elst"])?;
        let width = if *edits.first()? == 1 { 8 } else { 4 };
        let starts =
            (edits.get(8..)?.chunks_exact(2 * width + 4)).map(|edit| &edit[width..][..width]);
        // An edit that starts at -1 is a pause.
        let start = starts.into_iter().find(|start| start[0] < 0x80)?;
        Some(Priming {
            frames: number(start, true),
            sound_frames: None,
        })
    };
    gapless_note(index).or_else(edited).unwrap_or_default()
}

/// `iTunSMPB` holds a zero, the priming, the padding and the length, as hexadecimal words.
fn gapless_note(index: &[u8]) -> Option<Priming> {
    let notes = inside(index, &[b"udta"])?;
    let name = notes.windows(8).position(|name| name == b"iTunSMPB")?;
    let text = boxes(&notes[name + 8..], b"data").next()?.get(8..)?;
    let mut words = (str::from_utf8(text).ok()?.split_whitespace())
        .map(|word| u64::from_str_radix(word, 16).ok());
    Some(Priming {
        frames: words.nth(1)??,
        sound_frames: words.nth(1)?,
    })
}

fn inside<'a>(bytes: &'a [u8], path: &[&'static [u8; 4]]) -> Option<&'a [u8]> {
    (path.iter()).try_fold(bytes, |bytes, kind| boxes(bytes, kind).next())
}

/// The contents of each box of one kind.
fn boxes<'a>(mut bytes: &'a [u8], kind: &'static [u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    let next = move || {
        let (whole, rest) = bytes.split_at_checked(number(bytes.get(..4)?, true) as usize)?;
        bytes = rest;
        whole.split_at_checked(8)
    };
    std::iter::from_fn(next).filter_map(move |(head, body)| head.ends_with(kind).then_some(body))
}
