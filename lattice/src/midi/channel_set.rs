//! A choice among the sixteen MIDI channels.

use std::fmt;
use std::str::FromStr;

/// Some of the MIDI channels, written as people count them: `1,3-5`.
///
/// Its methods count from 0, as [`Note::channel`](crate::Note::channel) does.
///
/// ```
/// use cymatic_lattice::midi::ChannelSet;
///
/// let chosen: ChannelSet = "5, 1,3-4".parse()?;
/// assert!(chosen.contains(0) && !chosen.contains(1));
/// assert_eq!(chosen.to_string(), "1,3-5");
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelSet(u16);

impl ChannelSet {
    /// Every channel.
    pub const ALL: Self = Self(u16::MAX);
    /// No channel.
    pub const NONE: Self = Self(0);
    /// The channel on which General MIDI keeps its drums, which people call 10.
    pub const DRUMS: u8 = 9;

    /// Whether the channel is one of them.
    pub fn contains(self, channel: u8) -> bool {
        self.0 & bit(channel) != 0
    }

    /// The same and one more. A number past the last channel adds nothing.
    pub fn with(self, channel: u8) -> Self {
        Self(self.0 | bit(channel))
    }

    /// The same but for one.
    pub fn without(self, channel: u8) -> Self {
        Self(self.0 & !bit(channel))
    }

    /// Whether a message is for one of these channels, or for the whole system.
    pub fn admits(self, message: &[u8]) -> bool {
        match message {
            [status @ 0x80..0xf0, ..] => self.contains(status & 15),
            _ => true,
        }
    }
}

fn bit(channel: u8) -> u16 {
    1_u16.checked_shl(channel.into()).unwrap_or(0)
}

impl FromStr for ChannelSet {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let channel = |word: &str| match word.trim().parse::<u8>() {
            Ok(number @ 1..=16) => Ok(number - 1),
            _ => Err("give channels from 1 to 16, such as 10 or 1,3-5".to_owned()),
        };
        text.split(',').try_fold(Self::NONE, |set, run| {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            let (first, last) = (channel(first)?, channel(last)?);
            if first > last {
                return Err(format!("write {run} as {}-{}", last + 1, first + 1));
            }
            Ok((first..=last).fold(set, Self::with))
        })
    }
}

impl fmt::Display for ChannelSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let numbers = Vec::from_iter((1..=16).filter(|number| self.contains(number - 1)));
        let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        f.write_str(&Vec::from_iter(runs).join(","))
    }
}
