//! A gamepad plays as a stick: the left stick is `x` and `y`, the right stick `twist` and `ry`,
//! and the triggers `brake` and `throttle`. Buttons that not every gamepad has follow the rest.

use gilrs::ev::Code;
use gilrs::{Axis, Button, EventType, Gamepad};

use crate::Travel;
use crate::drivers::names;
use crate::router::Inlet;

const AXES: [(Axis, &str); 6] = [
    (Axis::LeftStickX, "x"),
    (Axis::LeftStickY, "y"),
    (Axis::RightStickX, "twist"),
    (Axis::RightStickY, "ry"),
    (Axis::DPadX, "hat_x"),
    (Axis::DPadY, "hat_y"),
];

const TRIGGERS: [(Button, &str); 2] = [
    (Button::RightTrigger2, "throttle"),
    (Button::LeftTrigger2, "brake"),
];

pub(in crate::drivers) const BUTTONS: [Button; 14] = [
    Button::South,
    Button::East,
    Button::West,
    Button::North,
    Button::LeftTrigger,
    Button::RightTrigger,
    Button::Select,
    Button::Start,
    Button::LeftThumb,
    Button::RightThumb,
    Button::DPadUp,
    Button::DPadDown,
    Button::DPadLeft,
    Button::DPadRight,
];

/// evdev's codes for the axes of the hats, two for each.
const HATS: std::ops::Range<u16> = 0x10..0x18;

/// The evdev codes of a gamepad's buttons and signed axes, which gilrs does not list. Empty off
/// Linux.
#[derive(Default)]
pub(in crate::drivers) struct Codes {
    pub(in crate::drivers) buttons: Vec<u16>,
    pub(in crate::drivers) axes: Vec<u16>,
}

/// A button's or an axis's number in the system.
fn number(code: Code) -> u16 {
    code.into_u32() as u16
}

/// One gamepad that is being played.
pub(super) struct Pad {
    inlet: Inlet,
    /// The buttons that have no place in the usual layout.
    spare_buttons: Vec<u16>,
    /// The axes of its hats.
    hats: Vec<u16>,
}

impl Pad {
    /// gilrs knows no control until it moves, so all are taken to be at rest.
    pub(super) fn new(inlet: Inlet, pad: Option<Gamepad>, mut codes: Codes) -> Self {
        let usual = BUTTONS
            .into_iter()
            .chain(TRIGGERS.map(|(button, _)| button));
        let usual: Vec<_> = usual
            .filter_map(|button| pad?.button_code(button))
            .map(number)
            .collect();
        codes.buttons.retain(|code| !usual.contains(code));
        codes.axes.retain(|code| HATS.contains(code));
        for (_, name) in &AXES[..4] {
            inlet.read(name, Travel::Centred, 0.5);
        }
        for (_, name) in TRIGGERS {
            inlet.read(name, Travel::OneSided, 0.0);
        }
        for index in 0..BUTTONS.len() + codes.buttons.len() {
            inlet.read(&names::button(index), Travel::Button, 0.0);
        }
        let pad = Self {
            inlet,
            spare_buttons: codes.buttons,
            hats: codes.axes,
        };
        pad.hats.iter().for_each(|&code| pad.tilt_hat(code, 0.0));
        pad
    }

    fn press(&self, button: Button, code: Code, is_down: bool) {
        let is_trigger = TRIGGERS.iter().any(|(trigger, _)| *trigger == button);
        if is_trigger || self.hats.contains(&number(code)) {
            return;
        }
        let spare = self
            .spare_buttons
            .iter()
            .position(|&spare| spare == number(code));
        let usual = BUTTONS.iter().position(|&known| known == button);
        let listed = usual.or(spare.map(|index| BUTTONS.len() + index));
        let name = names::button(listed.unwrap_or(BUTTONS.len() + usize::from(number(code))));
        if listed.is_none() && is_down {
            // A control's first reading only says how it was found.
            self.inlet.read(&name, Travel::Button, 0.0);
        }
        self.inlet.read(&name, Travel::Button, is_down.into());
    }

    /// Moves a hat's axis from -1 to 1, as the system counts: towards the player is more.
    fn tilt_hat(&self, code: u16, value: f64) {
        if self.hats.contains(&code) {
            let place = usize::from(code - HATS.start);
            let (axis, value) = [('x', value), ('y', -value)][place % 2];
            (self.inlet).read(
                &names::hat(place / 2, axis),
                Travel::Centred,
                0.5 + 0.5 * value,
            );
        }
    }

    pub(super) fn hear(&self, event: EventType) {
        match event {
            EventType::AxisChanged(axis, value, code) => {
                match AXES.iter().find(|(known, _)| *known == axis) {
                    Some((_, name)) => {
                        (self.inlet).read(name, Travel::Centred, 0.5 + 0.5 * f64::from(value))
                    }
                    None => self.tilt_hat(number(code), value.into()),
                }
            }
            // gilrs takes the second and third hats for triggers.
            EventType::ButtonChanged(_, value, code) if self.hats.contains(&number(code)) => {
                self.tilt_hat(number(code), 2.0 * f64::from(value) - 1.0);
            }
            EventType::ButtonChanged(button, value, _) => {
                if let Some((_, name)) = TRIGGERS.iter().find(|(known, _)| *known == button) {
                    self.inlet.read(name, Travel::OneSided, value.into());
                }
            }
            EventType::ButtonPressed(button, code) => self.press(button, code, true),
            EventType::ButtonReleased(button, code) => self.press(button, code, false),
            EventType::Disconnected => self.inlet.close(),
            _ => {}
        }
    }
}
