//! Advice for when the parts of a General MIDI piece meet the wrong kind of instrument.

use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Instrument, KeyboardMode};

/// How to leave out the channels, among those `played`, that do not suit the instrument.
pub(crate) fn hint(played: ChannelSet, instrument: &Instrument) -> Option<String> {
    let keyboard = instrument.keyboard.as_ref();
    let is_kit = keyboard.is_some_and(|keyboard| keyboard.mode == KeyboardMode::Keys);
    let has_drums = played.contains(ChannelSet::DRUMS);
    let pitched = played.without(ChannelSet::DRUMS);
    let advice = match (is_kit, has_drums, pitched) {
        (false, false, _) | (true, _, ChannelSet::NONE) => return None,
        // Keyboards and sequencers send on the first channel, whatever they are meant to play.
        (true, false, _) if pitched.without(0) == ChannelSet::NONE => return None,
        (true, ..) => format!(
            "the notes on {} are played as drums; `--channels 10` plays only the General MIDI drum channel",
            name(pitched)
        ),
        (false, true, ChannelSet::NONE) => format!(
            "{DRUMS_AS_PITCHES}; `drum-kit` plays them as drums, and `--channels 1-9,11-16` leaves them out"
        ),
        (false, true, _) => format!("{DRUMS_AS_PITCHES}; `--channels {pitched}` leaves them out"),
    };
    Some(format!("hint: {advice}"))
}

const DRUMS_AS_PITCHES: &str =
    "channel 10 holds General MIDI drums, which this instrument plays as pitches";

/// `channel 2`, or `channels 1,3-5`.
pub(crate) fn name(channels: ChannelSet) -> String {
    match channels.to_string() {
        list if list.contains([',', '-']) => format!("channels {list}"),
        number => format!("channel {number}"),
    }
}
