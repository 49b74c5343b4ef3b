//! Describes input devices from sysfs, which needs no permission to open them.

use std::fs;
use std::path::{Path, PathBuf};

use evdev::{AbsoluteAxisCode, BusType, FFEffectCode, KeyCode, PropType, RelativeAxisCode};

use super::input::{AXES, is_game_button};
use crate::drivers::names;
use crate::{Feel, Hardware, Kind};

/// Every event and hidraw device. The kernel never reuses these paths.
pub(super) fn entries() -> Vec<PathBuf> {
    let classes = ["/sys/class/input", "/sys/class/hidraw"];
    let listed = classes.iter().flat_map(fs::read_dir).flatten().flatten();
    let mut entries: Vec<_> = listed
        .filter(|entry| {
            let name = entry.file_name();
            let name = name.to_string_lossy();
            name.starts_with("event") || name.starts_with("hidraw")
        })
        .filter_map(|entry| {
            let link = fs::read_link(entry.path()).ok()?;
            Some(entry.path().parent()?.join(link))
        })
        .collect();
    entries.sort();
    entries
}

/// An event device that can be played.
#[derive(Clone)]
pub(super) struct Node {
    /// Its folder in sysfs.
    pub(super) entry: PathBuf,
    /// Its device file.
    pub(super) path: String,
    /// The hidraw file of the same hardware.
    pub(super) hidraw: Option<String>,
    /// Its HID report descriptor; may be empty.
    pub(super) descriptor: Vec<u8>,
    pub(super) hardware: Hardware,
    /// Why its force cannot be used.
    pub(super) problem: Option<String>,
}

impl Node {
    pub(super) fn read(entry: &Path) -> Option<Self> {
        let file = entry.file_name()?.to_str()?;
        file.strip_prefix("event")?;
        let input = entry.parent()?;
        let text = |name: &str| {
            let bytes = fs::read(input.join(name)).unwrap_or_default();
            String::from_utf8_lossy(&bytes).trim().to_owned()
        };
        let number = |name| u16::from_str_radix(&text(name), 16).unwrap_or(0);
        let abilities = Abilities {
            bus: BusType(number("id/bustype")),
            properties: Bits::parse(&text("properties")),
            keys: Bits::parse(&text("capabilities/key")),
            absolute: Bits::parse(&text("capabilities/abs")),
            relative: Bits::parse(&text("capabilities/rel")),
            effects: Bits::parse(&text("capabilities/ff")),
        };
        let name = text("name");
        let hardware = Hardware {
            serial: text("uniq"),
            port: text("phys"),
            feel: abilities.feel(),
            ..Hardware::new(&name, abilities.kind(&name)?, "evdev")
                .with_id(number("id/vendor"), number("id/product"))
        };
        let mut hidraw = fs::read_dir(input.join("device/hidraw"))
            .into_iter()
            .flatten();
        let hidraw = hidraw.next().and_then(Result::ok);
        Some(Self {
            entry: entry.into(),
            path: format!("/dev/input/{file}"),
            hidraw: hidraw.map(|raw| format!("/dev/{}", raw.file_name().display())),
            descriptor: fs::read(input.join("device/report_descriptor")).unwrap_or_default(),
            hardware,
            problem: None,
        })
    }
}

/// A bitmap, which sysfs prints as hexadecimal words with the highest first.
#[derive(Default)]
struct Bits(Vec<usize>);

impl Bits {
    fn parse(text: &str) -> Self {
        let word = |word| usize::from_str_radix(word, 16).unwrap_or(0);
        Self(text.split_whitespace().rev().map(word).collect())
    }

    fn has(&self, bit: u16) -> bool {
        let (word, bit) = (u32::from(bit) / usize::BITS, u32::from(bit) % usize::BITS);
        let word = self.0.get(word as usize);
        word.is_some_and(|word| word >> bit & 1 == 1)
    }
}

struct Abilities {
    bus: BusType,
    properties: Bits,
    keys: Bits,
    absolute: Bits,
    relative: Bits,
    effects: Bits,
}

impl Abilities {
    fn feel(&self) -> Option<Feel> {
        let feels = [
            (FFEffectCode::FF_CONSTANT, Feel::Force),
            (FFEffectCode::FF_RUMBLE, Feel::Rumble),
        ];
        let mut feels = feels.into_iter();
        feels.find_map(|(effect, feel)| self.effects.has(effect.0).then_some(feel))
    }

    /// None for keyboards, touchpads, tablets and motion sensors.
    fn kind(&self, name: &str) -> Option<Kind> {
        let key = |key: KeyCode| self.keys.has(key.0);
        let axes = AXES.iter().filter(|(code, _)| self.absolute.has(code.0));
        let axes: Vec<_> = axes.map(|&(_, axis)| axis).collect();
        let buttons = (0..0x300).any(|code| self.keys.has(code) && is_game_button(code));
        if self.relative.has(RelativeAxisCode::REL_X.0) && !buttons {
            return Some(Kind::Mouse);
        }
        let points = [KeyCode::BTN_TOUCH, KeyCode::BTN_TOOL_PEN, KeyCode::BTN_LEFT];
        let built_in = [BusType::BUS_HOST, BusType::BUS_I2C, BusType::BUS_ISA];
        let is_other = points.into_iter().any(key) || built_in.contains(&self.bus);
        let is_sensor = self.properties.has(PropType::ACCELEROMETER.0)
            || self.absolute.has(AbsoluteAxisCode::ABS_MT_POSITION_X.0);
        if is_sensor || (!buttons && (axes.is_empty() || is_other)) {
            return None;
        }
        let pushes = self.feel() == Some(Feel::Force);
        Some(match names::kind(name, &axes, buttons || pushes) {
            Kind::Stick if key(KeyCode::BTN_SOUTH) && !pushes => Kind::Gamepad,
            kind => kind,
        })
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;

    fn kind(keys: &str, absolute: &str, relative: &str, properties: &str) -> Option<Kind> {
        let abilities = Abilities {
            bus: BusType::BUS_USB,
            properties: Bits::parse(properties),
            keys: Bits::parse(keys),
            absolute: Bits::parse(absolute),
            relative: Bits::parse(relative),
            effects: Bits::default(),
        };
        abilities.kind("device")
    }

    #[test]
    fn only_what_can_be_played_is_listed() {
        let (trigger, south) = ("100000000 0 0 0 0", "1000000000000 0 0 0 0");
        let click = "10000 0 0 0 0";
        assert_eq!(kind(trigger, "63", "0", "0"), Some(Kind::Stick));
        assert_eq!(kind(south, "3003f", "0", "0"), Some(Kind::Gamepad));
        assert_eq!(kind("0", "7", "0", "0"), Some(Kind::Pedals));
        assert_eq!(kind(click, "0", "103", "0"), Some(Kind::Mouse));
        assert_eq!(kind("0", "7", "0", "40"), None, "an accelerometer");
        assert_eq!(kind(click, "3", "0", "0"), None, "a tablet");
        assert_eq!(kind("fffffffe", "100000000", "0", "0"), None, "keys");
    }
}
