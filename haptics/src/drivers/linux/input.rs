//! Reads axes, buttons and mouse motion through evdev.

use std::io;
use std::os::fd::AsRawFd;
use std::time::Duration;

use evdev::{AbsoluteAxisCode as Abs, Device, EventSummary, KeyCode, RelativeAxisCode as Rel};

use crate::drivers::PATIENCE;
use crate::drivers::names::{self, Axis, MOUSE_TRAVEL, WHEEL_TRAVEL};
use crate::router::Inlet;
use crate::{Kind, Travel};

pub(super) const AXES: [(Abs, Axis); 19] = [
    (Abs::ABS_X, Axis::X),
    (Abs::ABS_Y, Axis::Y),
    (Abs::ABS_Z, Axis::Z),
    (Abs::ABS_RX, Axis::Rx),
    (Abs::ABS_RY, Axis::Ry),
    (Abs::ABS_RZ, Axis::Rz),
    (Abs::ABS_THROTTLE, Axis::Throttle),
    (Abs::ABS_RUDDER, Axis::Rudder),
    (Abs::ABS_WHEEL, Axis::Wheel),
    (Abs::ABS_GAS, Axis::Gas),
    (Abs::ABS_BRAKE, Axis::Brake),
    (Abs::ABS_HAT0X, Axis::HatX(0)),
    (Abs::ABS_HAT0Y, Axis::HatY(0)),
    (Abs::ABS_HAT1X, Axis::HatX(1)),
    (Abs::ABS_HAT1Y, Axis::HatY(1)),
    (Abs::ABS_HAT2X, Axis::HatX(2)),
    (Abs::ABS_HAT2Y, Axis::HatY(2)),
    (Abs::ABS_HAT3X, Axis::HatX(3)),
    (Abs::ABS_HAT3Y, Axis::HatY(3)),
];

/// A USB device reports only once it is open; until then the kernel has every axis at 0.
pub(super) const FIRST_REPORT: Duration = Duration::from_millis(30);

/// Whether a key code is a button of a joystick, gamepad or wheel.
pub(super) fn is_game_button(code: u16) -> bool {
    matches!(code, 0x120..0x140 | 0x150..0x152 | 0x2c0..0x300)
}

/// The buttons of a device, in the order that they are numbered.
pub(super) fn buttons(device: &Device) -> Vec<KeyCode> {
    let keys = device.supported_keys().into_iter().flatten();
    keys.filter(|key| key.0 >= KeyCode::BTN_0.0).collect()
}

/// The axes of a device, in the order of their codes.
pub(super) fn axes(device: &Device) -> Vec<(Abs, Axis)> {
    let mut extras = (0..).map(Axis::Extra);
    let axis = |code| {
        let known = AXES.into_iter().find(|(known, _)| *known == code);
        known.or_else(|| Some((code, extras.next()?)))
    };
    let codes = device.supported_absolute_axes().into_iter().flatten();
    codes.filter_map(axis).collect()
}

/// Reads until the inlet closes or the device goes.
pub(super) fn read(device: Device, kind: Kind, inlet: &Inlet) -> io::Result<()> {
    std::thread::sleep(FIRST_REPORT);
    let mut exact = Exact::new(device)?;
    let device = &mut exact.device;
    let ranges = axes(device).into_iter().zip(device.get_absinfo()?);
    let ranges = Vec::from_iter(ranges.map(|((code, axis), (_, info))| (code, axis, info)));
    let all: Vec<_> = ranges.iter().map(|&(_, axis, _)| axis).collect();
    let buttons = buttons(device);

    let moved = |code, value: i32| {
        if let Some((_, axis, info)) = ranges.iter().find(|range| range.0 == code) {
            let named = names::name(*axis, &all, kind);
            let share = named.share(value.into(), info.minimum().into(), info.maximum().into());
            inlet.read(&named.name, named.travel, share);
        }
    };
    let pressed = |key, down: bool| {
        if let Some(index) = buttons.iter().position(|&button| button == key) {
            inlet.read(&names::button(index), Travel::Button, down.into());
        }
    };
    let down = device.get_key_state()?;
    for &key in &buttons {
        pressed(key, down.contains(key));
    }
    for (code, _, info) in &ranges {
        moved(*code, info.value());
    }

    while inlet.is_open() {
        if !is_readable(device, PATIENCE) {
            continue;
        }
        for event in device.fetch_events()? {
            match event.destructure() {
                EventSummary::AbsoluteAxis(_, code, value) => moved(code, value),
                EventSummary::Key(_, key, value) => pressed(key, value != 0),
                EventSummary::RelativeAxis(_, code, steps) => {
                    let (name, travel) = match code {
                        Rel::REL_X => ("x", MOUSE_TRAVEL),
                        Rel::REL_Y => ("y", -MOUSE_TRAVEL),
                        Rel::REL_WHEEL => ("wheel", WHEEL_TRAVEL),
                        _ => continue,
                    };
                    inlet.read(name, Travel::Endless, f64::from(steps) / travel);
                }
                _ => {}
            }
        }
    }
    Ok(())
}

/// Waits a while for events, or for the device to go.
pub(super) fn is_readable(device: &impl AsRawFd, wait: Duration) -> bool {
    let mut watched = libc::pollfd {
        fd: device.as_raw_fd(),
        events: libc::POLLIN,
        revents: 0,
    };
    // SAFETY: the pointer is to one pollfd that outlives the call, and the count is 1.
    unsafe { libc::poll(&mut watched, 1, wait.as_millis() as i32) > 0 }
}

/// A device with the kernel's noise filter off, which would swallow an axis's finest steps.
struct Exact {
    device: Device,
    /// The filter's width for each axis, to put back afterwards.
    fuzz: Vec<(Abs, i32)>,
}

impl Exact {
    fn new(device: Device) -> io::Result<Self> {
        let axes = device
            .get_absinfo()?
            .map(|(code, info)| (code, info.fuzz()));
        let fuzz: Vec<_> = axes.filter(|&(_, fuzz)| fuzz != 0).collect();
        for &(code, _) in &fuzz {
            set_fuzz(&device, code, 0);
        }
        Ok(Self { device, fuzz })
    }
}

impl Drop for Exact {
    fn drop(&mut self) {
        for &(code, fuzz) in &self.fuzz {
            set_fuzz(&self.device, code, fuzz);
        }
    }
}

fn set_fuzz(device: &Device, code: Abs, fuzz: i32) {
    let Ok(axes) = device.get_abs_state() else {
        return;
    };
    let axis = libc::input_absinfo {
        fuzz,
        ..axes[usize::from(code.0)]
    };
    let set_axis = libc::_IOW::<libc::input_absinfo>(b'E'.into(), 0xc0 + u32::from(code.0));
    // SAFETY: EVIOCSABS only reads one input_absinfo, which outlives the call.
    unsafe { libc::ioctl(device.as_raw_fd(), set_axis, &axis) };
}
