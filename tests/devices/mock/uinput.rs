//! Sticks, pedals, gamepads and mice as event devices.

use std::ffi::{CStr, CString, c_int, c_ulong};
use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Instant;

use evdev::uinput::{VirtualDevice, VirtualDeviceBuilder};
use evdev::{
    AbsInfo, AbsoluteAxisCode as Abs, AttributeSet, BusType, EventSummary, EventType, FFEffectCode,
    FFEffectData, FFEffectKind, InputId, KeyCode, RelativeAxisCode as Rel, UInputCode,
    UinputAbsSetup,
};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Every axis but a hat's runs from 0 to this.
pub(crate) const TOP: i32 = 1023;

/// What a mock has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Model {
    name: &'static str,
    /// Vendor and product.
    id: [u16; 2],
    axes: &'static [Abs],
    rest: i32,
    /// The width of the kernel's noise filter.
    fuzz: i32,
    motion: &'static [Rel],
    buttons: &'static [KeyCode],
    effects: &'static [FFEffectCode],
}

impl Model {
    pub(crate) fn stick() -> Self {
        Self {
            name: "Mock Stick",
            id: [0x1209, 1],
            axes: &[Abs::ABS_X, Abs::ABS_Y, Abs::ABS_RZ, Abs::ABS_THROTTLE],
            rest: 512,
            buttons: &[KeyCode::BTN_TRIGGER, KeyCode::BTN_THUMB],
            ..Self::default()
        }
    }

    /// With the id of a stick that is known to be weak.
    pub(crate) fn force_stick() -> Self {
        Self {
            id: [0x045e, 0x001b],
            effects: &[
                FFEffectCode::FF_CONSTANT,
                FFEffectCode::FF_PERIODIC,
                FFEffectCode::FF_SINE,
                FFEffectCode::FF_GAIN,
                FFEffectCode::FF_AUTOCENTER,
            ],
            ..Self::stick()
        }
    }

    /// A direct-drive wheel, which nothing tells from a stick.
    pub(crate) fn wheel_base() -> Self {
        Self {
            name: "Mock R9 Base",
            id: [0x1209, 5],
            ..Self::force_stick()
        }
    }

    /// With no buttons, no telling name, and the filter that the kernel gives such a USB device.
    pub(crate) fn pedals() -> Self {
        Self {
            name: "Mock Board",
            id: [0x1209, 2],
            axes: &[Abs::ABS_X, Abs::ABS_Y, Abs::ABS_Z],
            fuzz: 3,
            ..Self::default()
        }
    }

    pub(crate) fn gamepad() -> Self {
        Self {
            name: "Mock Pad",
            id: [0x1209, 3],
            axes: &[Abs::ABS_X, Abs::ABS_Y, Abs::ABS_RX, Abs::ABS_RY],
            buttons: &[KeyCode::BTN_SOUTH, KeyCode::BTN_EAST],
            effects: &[FFEffectCode::FF_RUMBLE],
            ..Self::stick()
        }
    }

    /// With a second hat, a home button and a paddle.
    pub(crate) fn large_gamepad() -> Self {
        Self {
            axes: &[Abs::ABS_X, Abs::ABS_Y, Abs::ABS_HAT1X, Abs::ABS_HAT1Y],
            buttons: &[
                KeyCode::BTN_SOUTH,
                KeyCode::BTN_MODE,
                KeyCode::BTN_TRIGGER_HAPPY5,
            ],
            ..Self::gamepad()
        }
    }

    pub(crate) fn mouse() -> Self {
        Self {
            name: "Mock Mouse",
            id: [0x1209, 4],
            motion: &[Rel::REL_X, Rel::REL_Y],
            buttons: &[KeyCode::BTN_LEFT],
            ..Self::default()
        }
    }

    /// Plugs one in, at a numbered socket.
    pub(crate) fn plug(self, socket: usize) -> Mock {
        let socket = CString::new(format!("usb-mock-{socket}/input0")).unwrap();
        let id = InputId::new(BusType::BUS_USB, self.id[0], self.id[1], 1);
        let mut builder = builder_at(&socket).name(self.name).input_id(id);
        for &axis in self.axes {
            let range = match axis {
                Abs::ABS_HAT1X | Abs::ABS_HAT1Y => AbsInfo::new(0, -1, 1, 0, 0, 0),
                _ => AbsInfo::new(self.rest, 0, TOP, self.fuzz, 0, 0),
            };
            builder = builder
                .with_absolute_axis(&UinputAbsSetup::new(axis, range))
                .unwrap();
        }
        if !self.buttons.is_empty() {
            builder = builder
                .with_keys(&AttributeSet::from_iter(self.buttons))
                .unwrap();
        }
        if !self.motion.is_empty() {
            builder = builder
                .with_relative_axes(&AttributeSet::from_iter(self.motion))
                .unwrap();
        }
        if !self.effects.is_empty() {
            let effects = AttributeSet::from_iter(self.effects);
            builder = builder.with_ff(&effects).unwrap().with_ff_effects_max(4);
        }
        let mut device = builder.build().unwrap();
        let folder = std::fs::read_dir(device.get_syspath().unwrap()).unwrap();
        let mut names = folder.map(|entry| entry.unwrap().file_name());
        let name = names.find(|name| name.to_string_lossy().starts_with("event"));
        let (felt, is_unplugged) = (Arc::default(), Arc::default());
        Mock {
            path: PathBuf::from("/dev/input").join(name.unwrap()),
            file: device.as_fd().try_clone_to_owned().unwrap().into(),
            motor: (!self.effects.is_empty()).then(|| {
                let (felt, is_unplugged) = (Arc::clone(&felt), Arc::clone(&is_unplugged));
                std::thread::spawn(move || answer(device, &felt, &is_unplugged))
            }),
            felt,
            is_unplugged,
        }
    }
}

/// The evdev crate's own `with_phys` sends a malformed request, and it keeps its file private.
fn builder_at(socket: &CStr) -> VirtualDeviceBuilder<'static> {
    const UI_SET_PHYS: c_ulong = 0x4008_556c;
    unsafe extern "C" {
        fn ioctl(file: c_int, request: c_ulong, ...) -> c_int;
    }
    let uinput_files = || -> Vec<c_int> {
        let target = |file: &c_int| std::fs::read_link(format!("/proc/self/fd/{file}"));
        let is_uinput = |file: &c_int| target(file).is_ok_and(|path| path.ends_with("uinput"));
        (0..128).filter(is_uinput).collect()
    };
    let (before, builder) = (uinput_files(), VirtualDevice::builder().unwrap());
    let file = uinput_files()
        .into_iter()
        .find(|file| !before.contains(file));
    // SAFETY: the builder holds the file open, and the request only reads the terminated string.
    let status = unsafe { ioctl(file.unwrap(), UI_SET_PHYS, socket.as_ptr()) };
    assert_eq!(status, 0);
    builder
}

/// A plugged-in device. Dropping it unplugs it.
pub(crate) struct Mock {
    pub(crate) path: PathBuf,
    file: File,
    felt: Arc<Mutex<Felt>>,
    is_unplugged: Arc<AtomicBool>,
    motor: Option<JoinHandle<()>>,
}

/// What a device has been asked to do, in shares of its full strength.
#[derive(Clone, Default)]
pub(crate) struct Felt {
    pub(crate) pushes: Vec<(Instant, f64)>,
    pub(crate) vibrations: Vec<f64>,
    /// The longest that any effect would last by itself, in milliseconds.
    pub(crate) longest: u16,
    pub(crate) plays: usize,
    pub(crate) erased: usize,
    pub(crate) gain: Option<i32>,
    pub(crate) centring: Option<i32>,
}

impl Mock {
    fn emit(&self, kind: EventType, code: u16, value: i32) {
        let event = |kind: EventType, code: u16, value: i32| {
            let time = [0; 16];
            [
                &time[..],
                &kind.0.to_ne_bytes(),
                &code.to_ne_bytes(),
                &value.to_ne_bytes(),
            ]
            .concat()
        };
        let events = [
            event(kind, code, value),
            event(EventType::SYNCHRONIZATION, 0, 0),
        ];
        (&self.file).write_all(&events.concat()).unwrap();
    }

    pub(crate) fn set(&self, axis: Abs, value: i32) {
        self.emit(EventType::ABSOLUTE, axis.0, value);
    }

    pub(crate) fn slide(&self, axis: Rel, counts: i32) {
        self.emit(EventType::RELATIVE, axis.0, counts);
    }

    pub(crate) fn press(&self, button: KeyCode, is_down: bool) {
        self.emit(EventType::KEY, button.0, is_down.into());
    }

    pub(crate) fn felt(&self) -> Felt {
        self.felt.lock().unwrap().clone()
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.is_unplugged.store(true, SeqCst);
        if let Some(motor) = self.motor.take() {
            let _ = motor.join();
        }
    }
}

/// A program that uploads an effect waits until the device answers.
fn answer(mut device: VirtualDevice, felt: &Mutex<Felt>, is_unplugged: &AtomicBool) {
    let wait = Timespec {
        tv_sec: 0,
        tv_nsec: 50_000_000,
    };
    while !is_unplugged.load(SeqCst) {
        if poll(&mut [PollFd::new(&device, PollFlags::IN)], Some(&wait)) != Ok(1) {
            continue;
        }
        let events: Vec<_> = device.fetch_events().unwrap().collect();
        let mut felt = felt.lock().unwrap();
        for event in events {
            match event.destructure() {
                EventSummary::UInput(event, UInputCode::UI_FF_UPLOAD, _) => {
                    felt.take(device.process_ff_upload(event).unwrap().effect());
                }
                EventSummary::UInput(event, UInputCode::UI_FF_ERASE, _) => {
                    device.process_ff_erase(event).unwrap();
                    felt.erased += 1;
                }
                EventSummary::ForceFeedback(_, FFEffectCode::FF_GAIN, gain) => {
                    felt.gain = Some(gain)
                }
                EventSummary::ForceFeedback(_, FFEffectCode::FF_AUTOCENTER, strength) => {
                    felt.centring = Some(strength)
                }
                EventSummary::ForceFeedback(_, _, 1) => felt.plays += 1,
                _ => {}
            }
        }
    }
}

impl Felt {
    fn take(&mut self, effect: FFEffectData) {
        let share = |level: i16| f64::from(level) / f64::from(i16::MAX);
        // A length of 0 is for ever.
        self.longest = self
            .longest
            .max(effect.replay.length.wrapping_sub(1).saturating_add(1));
        match effect.kind {
            FFEffectKind::Constant { level, .. } => {
                self.pushes.push((Instant::now(), share(level)))
            }
            FFEffectKind::Periodic { magnitude, .. } => self.vibrations.push(share(magnitude)),
            FFEffectKind::Rumble {
                strong_magnitude, ..
            } => {
                self.vibrations.push(share((strong_magnitude / 2) as i16));
            }
            other => panic!("an unexpected effect: {other:?}"),
        }
    }
}
