//! What a controller is, and what it reports.

use crate::Permission;

/// The family of a controller, which decides the role that it takes unless a rig says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A joystick.
    Stick,
    /// A gamepad, which plays as a stick.
    Gamepad,
    /// A steering wheel, which plays as a stick.
    Wheel,
    /// Racing or rudder pedals.
    Pedals,
    /// A box of buttons with no axes.
    Buttons,
    /// A mouse.
    Mouse,
    /// The computer's keys.
    Keys,
    /// A MIDI port.
    Midi,
    /// The OSC port.
    Osc,
}

impl Kind {
    /// Its name in a listing.
    pub fn word(self) -> &'static str {
        match self {
            Self::Gamepad => "gamepad",
            Self::Wheel => "wheel",
            _ => self.role(),
        }
    }

    /// The role of the first of its kind. The next take `stick2`, `stick3` and so on.
    pub(crate) fn role(self) -> &'static str {
        match self {
            Self::Stick | Self::Gamepad | Self::Wheel => "stick",
            Self::Pedals => "pedals",
            Self::Buttons => "buttons",
            Self::Mouse => "mouse",
            Self::Keys => "keys",
            Self::Midi => "midi",
            Self::Osc => "osc",
        }
    }

    /// Whether all of its kind play one role together.
    pub(crate) fn shares_role(self) -> bool {
        matches!(self, Self::Mouse | Self::Keys | Self::Midi | Self::Osc)
    }
}

/// How a device pushes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feel {
    /// A push to either side, with vibration on top.
    Force,
    /// Vibration alone, from spinning weights.
    Rumble,
    /// Trains of taps.
    Pulses,
}

impl Feel {
    /// Its name in a listing.
    pub fn word(self) -> &'static str {
        match self {
            Self::Force => "force",
            Self::Rumble => "rumble",
            Self::Pulses => "pulses",
        }
    }
}

/// One piece of hardware, as its driver describes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hardware {
    /// What it calls itself.
    pub name: String,
    /// Its family.
    pub kind: Kind,
    /// The library that reads it.
    pub driver: &'static str,
    /// Its vendor and product numbers, such as `045e:001b`; may be empty.
    pub id: String,
    /// Its serial number; often empty.
    pub serial: String,
    /// Where it is plugged in, which tells identical devices apart; may be empty.
    pub port: String,
    /// How it pushes back, if it can.
    pub feel: Option<Feel>,
}

impl Hardware {
    pub(crate) fn new(name: &str, kind: Kind, driver: &'static str) -> Self {
        Self {
            name: name.trim().replace(char::is_control, " "),
            kind,
            driver,
            id: String::new(),
            serial: String::new(),
            port: String::new(),
            feel: None,
        }
    }

    pub(crate) fn with_id(self, vendor: u16, product: u16) -> Self {
        Self {
            id: format!("{vendor:04x}:{product:04x}"),
            ..self
        }
    }
}

/// How a control moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Travel {
    /// Rests in the middle, like a stick.
    Centred,
    /// Starts from one end, like a pedal, a throttle or a knob.
    OneSided,
    /// Has no ends, like a mouse. Its readings are steps, in shares of the full travel.
    Endless,
    /// Is up (0) or down (1).
    Button,
}

/// A device and its controls at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// What it is.
    pub hardware: Hardware,
    /// The role that it plays; none if it cannot be used.
    pub role: Option<String>,
    /// Why it, or its force, cannot be used, and how to fix that.
    pub problem: Option<String>,
    /// Whether it is a MIDI input that the user has chosen not to open.
    pub is_left_unopened: bool,
    /// Its controls. MIDI, OSC and keys show each once it has been used.
    pub controls: Vec<Control>,
    /// How many malformed messages from it were dropped.
    pub dropped: u64,
    /// When its motor may move, if it has one that can be used.
    pub permission: Option<Permission>,
    /// The most force that it is given, as a share of its strength; 0 with no motor.
    pub force_cap: f32,
}

/// One axis or button at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Control {
    /// What a mapping calls it, such as `stick.x`.
    pub address: String,
    /// How it moves.
    pub travel: Travel,
    /// From 0 to 1, calibrated.
    pub value: f64,
}
