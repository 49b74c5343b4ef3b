//! Opus packets, for which Symphonia has no decoder. RFC 7845 gives the header.

use rusty_opus::OpusDecoder;

use super::bytes::number;
use crate::signal::Layout;

const RATE: u32 = 48_000;
/// The longest packet: 120 ms.
const MOST_FRAMES: usize = 5760;
/// For 3 to 8 channels, where in Opus's order each channel of a WAV file is.
const SURROUND: [&[usize]; 6] = [
    &[0, 2, 1],
    &[0, 1, 2, 3],
    &[0, 2, 1, 3, 4],
    &[0, 2, 1, 5, 3, 4],
    &[0, 2, 1, 6, 5, 3, 4],
    &[0, 2, 1, 7, 5, 6, 3, 4],
];

pub(super) struct Opus {
    streams: Vec<Substream>,
    /// For each channel, its stream and its place in that stream's frames. A silent one has none.
    sources: Vec<Option<(usize, usize)>>,
    gain: f32,
    /// The frames that the encoder put before the sound.
    pub(super) priming: u64,
}

/// One or two of the channels, which are coded together.
struct Substream {
    decoder: OpusDecoder,
    channels: usize,
    decoded: Vec<f32>,
}

impl Opus {
    /// Gives `None` for a damaged header, or for ambisonics that must be unmixed.
    pub(super) fn new(header: &[u8]) -> Option<Self> {
        let (fields, table) = header
            .strip_prefix(b"OpusHead")?
            .split_first_chunk::<11>()?;
        // MP4 has a version 0 of its own, which is big-endian.
        let field = |at: usize| number(&fields[at..at + 2], fields[0] == 0);
        let (channels, family) = (usize::from(fields[1]), fields[10]);
        let (count, pairs, mapping) = match (family, table) {
            (0, _) => (1, channels / 2, [0, 1].get(..channels)?),
            (1 | 2 | 255, [count, pairs, mapping @ ..]) => (
                usize::from(*count),
                usize::from(*pairs),
                mapping.get(..channels)?,
            ),
            _ => return None,
        };
        let order = SURROUND
            .iter()
            .find(|order| family == 1 && order.len() == channels);
        let source = |channel: usize| {
            let coded = usize::from(mapping[order.map_or(channel, |order| order[channel])]);
            let source = if coded < 2 * pairs {
                (coded / 2, coded % 2)
            } else {
                (coded - pairs, 0)
            };
            (source.0 < count).then_some(source)
        };
        let stream = |index| {
            let channels = if index < pairs { 2 } else { 1 };
            Some(Substream {
                decoder: OpusDecoder::new(RATE as i32, channels).ok()?,
                channels,
                decoded: vec![0.0; MOST_FRAMES * channels],
            })
        };
        Some(Self {
            streams: (0..count).map(stream).collect::<Option<_>>()?,
            sources: (0..channels).map(source).collect(),
            gain: 10_f32.powf(f32::from(field(8) as i16) / 256.0 / 20.0),
            priming: field(2),
        })
    }

    /// Appends a packet's sound, unless it is damaged.
    pub(super) fn decode(&mut self, mut packet: &[u8], samples: &mut Vec<f32>) -> Option<Layout> {
        let (last, others) = self.streams.split_last_mut()?;
        for stream in others {
            stream.decode(&take_delimited(&mut packet)?)?;
        }
        for frame in 0..last.decode(packet)? {
            let sample = |(index, place): (usize, usize)| {
                let stream = &self.streams[index];
                stream.decoded[frame * stream.channels + place] * self.gain
            };
            samples.extend(self.sources.iter().map(|source| source.map_or(0.0, sample)));
        }
        Some(Layout {
            rate: RATE,
            channels: self.sources.len(),
        })
    }
}

impl Substream {
    /// Gives the number of frames.
    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        packet.first()?;
        self.decoder
            .decode(packet, MOST_FRAMES, &mut self.decoded)
            .ok()
    }
}

/// Takes one stream's share from the front of a packet, without the extra length that delimits it
/// (RFC 6716, appendix B). The crate's own multistream decoder leaves that in, and gives noise.
fn take_delimited(packet: &mut &[u8]) -> Option<Vec<u8>> {
    let take_length = |bytes: &mut &[u8]| match usize::from(*bytes.split_off_first()?) {
        short @ ..252 => Some(short),
        low => Some(low + 4 * usize::from(*bytes.split_off_first()?)),
    };
    let (whole, mut body) = (*packet, 0);
    // The frames that have lengths of their own, and those that share the extra one.
    let (sized, sharing) = match packet.split_off_first()? & 3 {
        0 => (0, 1),
        1 => (0, 2),
        2 => (1, 1),
        _ => {
            let flags = *packet.split_off_first()?;
            let (frames, mut is_padded) = (usize::from(flags & 0x3f), flags & 0x40 != 0);
            while is_padded {
                let padding = usize::from(*packet.split_off_first()?);
                (body, is_padded) = (body + padding.min(254), padding == 255);
            }
            if flags & 0x80 == 0 {
                (0, frames)
            } else {
                (frames.checked_sub(1)?, 1)
            }
        }
    };
    for _ in 0..sized {
        body += take_length(packet)?;
    }
    let head = &whole[..whole.len() - packet.len()];
    body += sharing * take_length(packet)?;
    Some([head, packet.split_off(..body)?].concat())
}
