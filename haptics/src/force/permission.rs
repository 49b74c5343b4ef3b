//! Which motors may move. A direct-drive wheel can injure a wrist, and neither its name nor its
//! descriptor tells it from a toy, so a motor counts as strong unless its USB id is known.

use std::fmt;

use crate::{Feel, Hardware, Kind};

/// Joysticks with small geared motors. Their ids are those in Linux's force drivers.
const WEAK: [&str; 7] = [
    "045e:001b", // Microsoft SideWinder Force Feedback 2
    "046d:c281", // Logitech WingMan Force
    "046d:c283", // Logitech WingMan Force 3D
    "046d:c286", // Logitech Force 3D Pro
    "046d:c287", // Logitech Flight System G940
    "05ef:020a", // AVB Top Shot Pegasus
    "06f8:a302", // Guillemot Jet Leader 3D
];

/// The cap of a motor that may be strong, unless the rig gives another.
pub(crate) const STRONG_CAP: f32 = 0.2;

/// A wheel counts even if it only rumbles, since it does that with its steering motor.
pub(crate) fn may_be_strong(hardware: &Hardware) -> bool {
    hardware.kind == Kind::Wheel
        || (hardware.feel == Some(Feel::Force) && !WEAK.contains(&hardware.id.as_str()))
}

/// When a device's motor may move. It prints as a sentence for the player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Permission {
    /// For every instrument, as it is known to be weak.
    Weak,
    /// For every instrument, as the rig turns it on.
    TurnedOn,
    /// Only for an instrument that asks, as it may be strong.
    WhenAsked,
    /// Never, as the rig turns it off.
    TurnedOff,
}

impl Permission {
    /// Its name in a listing.
    pub fn word(self) -> &'static str {
        match self {
            Self::Weak => "weak",
            Self::TurnedOn => "on",
            Self::WhenAsked => "when-asked",
            Self::TurnedOff => "off",
        }
    }
}

impl fmt::Display for Permission {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Weak => "Force is on, as its motor is known to be weak.",
            Self::TurnedOn => "Force is on, as the rig asks.",
            Self::WhenAsked => {
                "Force is off until your instrument or rig asks, as its motor may be strong \
                 enough to hurt."
            }
            Self::TurnedOff => "Force is off, as the rig asks.",
        })
    }
}
