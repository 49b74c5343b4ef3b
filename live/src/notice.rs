//! News of a sounding instrument.

use std::fmt;

use crate::Error;

/// Something that the user should be told.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice {
    /// A device went or came back.
    #[cfg(feature = "devices")]
    Stream(cymatic_audio::Notice),
    /// An edit or an instrument cannot be built, so the old one plays on.
    Refused(Error),
    /// This many of the quietest voices were stopped, to keep up.
    Shed(u64),
    /// A bend or a knob asked more of one voice than there is time for, so it stops short of its pitch.
    Limited,
    /// A note was not played, as this processor has no time for its key even by itself.
    KeyTooCostly,
    /// A note outside the instrument's range was skipped. This is said once.
    SkippedNotes,
    /// The body with this name is held at the stiffest that it can run.
    HeldBack(String),
    /// The performance can no longer be written. What came before is kept.
    PerformanceStopped(Error),
    /// Something that a setlist names cannot be played. The rest of it can.
    LeftOut(cymatic_files::Error),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            #[cfg(feature = "devices")]
            Self::Stream(notice) => notice.fmt(f),
            Self::Refused(error) => write!(f, "The change cannot be played: {error}"),
            Self::LeftOut(error) => error.fmt(f),
            Self::Shed(1) => write!(f, "Overload: the quietest voice was shed."),
            Self::Shed(voices) => write!(f, "Overload: the {voices} quietest voices were shed."),
            Self::Limited => write!(
                f,
                "Overload: a voice is held below its pitch, as there is no time to play it higher."
            ),
            Self::KeyTooCostly => write!(
                f,
                "Overload: a key is too costly to play live on this computer. Lower keys may play, and a render has them all."
            ),
            Self::SkippedNotes => write!(f, "Notes out of this instrument's range are skipped."),
            Self::HeldBack(body) => write!(
                f,
                "`{body}` is at its limit: it can go no stiffer or lighter while it sounds."
            ),
            Self::PerformanceStopped(error) => {
                write!(f, "The performance is no longer recorded: {error}")
            }
        }
    }
}
