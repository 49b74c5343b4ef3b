//! The tracks of a Standard MIDI File, found in spite of the slips that programs make.
//!
//! A fault that leaves the notes whole is a warning. One that loses notes refuses the file.

use midly::{EventIter, Header, MetaMessage, MidiMessage, TrackEventKind};

use super::line::Parsed;
use super::{MOST_EVENTS, too_many_events};

/// An event at its tick.
pub(super) type Timed<'a> = (u64, TrackEventKind<'a>);

const HEADER_TAG: &[u8] = b"MThd";
const TRACK_TAG: &[u8] = b"MTrk";
/// The longest end-of-track event, with its time.
const END_BYTES: usize = 7;
const MOST_WARNINGS: usize = 8;

pub(super) struct Tracks<'a> {
    pub(super) header: Header,
    pub(super) tracks: Vec<Vec<Timed<'a>>>,
    pub(super) warnings: Vec<String>,
}

pub(super) fn read(bytes: &[u8]) -> Parsed<Tracks<'_>> {
    // A RIFF or MacBinary wrapper may come first.
    let start =
        find(bytes, HEADER_TAG).ok_or("it is not a MIDI file: it does not begin with `MThd`")?;
    let (fields, mut rest) = (bytes.get(start + 8..))
        .and_then(<[u8]>::split_first_chunk)
        .ok_or("its MIDI header is broken: it is cut short")?;
    let (header, promised) = header(fields)?;
    let (mut tracks, mut warnings, mut room) = (Vec::new(), Vec::new(), MOST_EVENTS);
    while let Some((declared, body)) = next_track(rest) {
        let number = tracks.len() + 1;
        let track = Track::read(body, declared, room)
            .map_err(|cause| format!("track {number}: {cause}"))?;
        warnings.extend((track.faults.iter()).map(|fault| format!("track {number} {fault}")));
        warnings.truncate(MOST_WARNINGS);
        (rest, room) = (&body[track.length..], room - track.events.len().max(1));
        tracks.push(track.events);
        if room == 0 {
            return Err(too_many_events());
        }
    }
    let found = tracks.len();
    if found < promised && !tracks.iter().flatten().any(|event| press(event).is_some()) {
        return Err(format!(
            "it is cut short: it has {found} of its {promised} tracks"
        ));
    } else if found != promised {
        warnings.push(format!(
            "its header gives the number of tracks as {promised}, but it has {found}"
        ));
    }
    Ok(Tracks {
        header,
        tracks,
        warnings,
    })
}

/// The type and timing, and the number of tracks.
fn header(fields: &[u8; 6]) -> Parsed<(Header, usize)> {
    // midly negates the frame rate, which overflows for this one byte.
    if fields[4] == 0x80 {
        return Err("its MIDI header has no valid frame rate".into());
    }
    match midly::parse(&[HEADER_TAG, &[0, 0, 0, 6], fields].concat()) {
        Ok((header, _)) => Ok((header, u16::from_be_bytes([fields[2], fields[3]]).into())),
        Err(error) => Err(format!(
            "its MIDI header is broken: {}",
            error.kind().message()
        )),
    }
}

fn find(bytes: &[u8], tag: &[u8]) -> Option<usize> {
    bytes.windows(tag.len()).position(|found| found == tag)
}

/// The length that a chunk declares, and all that follows its head.
fn chunk(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, body) = bytes.get(4..)?.split_first_chunk()?;
    Some((u32::from_be_bytes(*length) as usize, body))
}

/// What follows a whole chunk of some program's own kind, if one is next.
fn after_other_chunk(bytes: &[u8]) -> Option<&[u8]> {
    let (length, body) = chunk(bytes)?;
    let is_tag = bytes[..4].iter().all(|byte| matches!(byte, b' '..=b'~'));
    body.get(length..)
        .filter(|_| is_tag && !bytes.starts_with(TRACK_TAG))
}

/// The next track's chunk, past any others and any padding.
fn next_track(mut bytes: &[u8]) -> Option<(usize, &[u8])> {
    while let Some(rest) = after_other_chunk(bytes) {
        bytes = rest;
    }
    chunk(&bytes[find(bytes, TRACK_TAG)?..])
}

#[derive(Default)]
struct Track<'a> {
    events: Vec<Timed<'a>>,
    /// The bytes that it really takes.
    length: usize,
    faults: Vec<String>,
}

impl<'a> Track<'a> {
    /// `body` runs from its first event to the end of the file.
    fn read(body: &'a [u8], declared: usize, room: usize) -> Parsed<Self> {
        let is_believed = body.get(declared..).is_some_and(|next| {
            next.is_empty() || next.starts_with(TRACK_TAG) || after_other_chunk(next).is_some()
        });
        let limit = match is_believed {
            true => declared,
            false => find(body, TRACK_TAG).unwrap_or(body.len()),
        };
        let mut track = Self::default();
        let has_end = track.read_events(&body[..limit], room)?;
        let (length, unread) = (track.length, &body[track.length..limit]);
        if !has_end {
            let is_short = declared > limit + END_BYTES;
            let is_clean = unread.is_empty() || (!is_short && is_mangled_end(unread));
            if !is_clean {
                return Err(format!(
                    "it is cut short or damaged at byte {length} of the track"
                ));
            } else if is_short && !track.has_whole_notes() {
                return Err("it is cut short: it has no end-of-track event".into());
            }
            track.faults.push(match is_short {
                true => "has no end-of-track event, and may be cut short".into(),
                false => "has no end-of-track event".into(),
            });
        } else if is_believed && !unread.starts_with(TRACK_TAG) {
            if unread.iter().any(|&byte| byte != 0) {
                let fault = "goes on after its end-of-track event; the rest is not played";
                track.faults.push(fault.into());
            }
        } else if length != declared {
            let fault = format!("gives its length as {declared} bytes, but has {length}");
            track.faults.push(fault);
        }
        Ok(track)
    }

    /// Reads as far as it can, and says whether it came to an end-of-track event.
    fn read_events(&mut self, bytes: &'a [u8], room: usize) -> Parsed<bool> {
        let (mut tick, mut status) = (0, None);
        loop {
            let unread = &bytes[self.length..];
            let mut events = EventIter::new(unread);
            *events.running_status_mut() = status;
            let Some(Ok(event)) = events.next() else {
                let Some((delta, length)) = stray_message(unread) else {
                    return Ok(false);
                };
                (tick, self.length) = (tick + delta, self.length + length);
                if self.faults.is_empty() {
                    let fault = "holds messages that do not belong in a file, which are skipped";
                    self.faults.push(fault.into());
                }
                continue;
            };
            // Many files carry a running status across a meta event or SysEx.
            status = events.running_status().or(status);
            tick += u64::from(event.delta.as_int());
            self.length = bytes.len() - events.unread().len();
            if self.events.len() == room {
                return Err(too_many_events());
            }
            self.events.push((tick, event.kind));
            if event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack) {
                return Ok(true);
            }
        }
    }

    /// Whether it has notes, and lets every one of them go.
    fn has_whole_notes(&self) -> bool {
        let presses = self.events.iter().filter_map(press);
        let last = std::collections::HashMap::<_, _>::from_iter(presses);
        !last.is_empty() && last.values().all(|is_down| !is_down)
    }
}

/// The channel and key of a note's event, and whether it goes down.
pub(super) fn press((_, kind): &Timed) -> Option<([u8; 2], bool)> {
    let TrackEventKind::Midi { channel, message } = *kind else {
        return None;
    };
    match message {
        MidiMessage::NoteOn { key, vel } => Some(([channel.into(), key.into()], vel > 0)),
        MidiMessage::NoteOff { key, .. } => Some(([channel.into(), key.into()], false)),
        _ => None,
    }
}

/// An event's delta time, and the bytes after it.
fn split_delta(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let last = bytes.iter().take(4).position(u8::is_ascii)?;
    let (digits, rest) = bytes.split_at(last + 1);
    let append = |delta: u64, digit: &u8| delta << 7 | u64::from(digit & 127);
    Some((digits.iter().fold(0, append), rest))
}

/// Whether these are the first bytes of an end-of-track event, or padding in place of one.
fn is_mangled_end(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
        || split_delta(bytes).is_some_and(|(_, event)| [0xff, 0x2f].starts_with(event))
}

/// The delta time and length of a clock or song message, which a recorder has kept by mistake, or of
/// an SMPTE offset that is no time.
fn stray_message(bytes: &[u8]) -> Option<(u64, usize)> {
    let (delta, event) = split_delta(bytes)?;
    let length = match event {
        [0xf4..=0xf6 | 0xf8..=0xfe, ..] => 1,
        [0xf1 | 0xf3, ..] => 2,
        [0xf2, ..] => 3,
        [0xff, 0x54, 5, ..] => 8,
        _ => return None,
    };
    Some((delta, bytes.len() - event.get(length..)?.len()))
}
