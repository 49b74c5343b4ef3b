//! Joysticks, wheels and pedals through hidapi, understood from their report descriptors.

mod descriptor;
mod ifeel;
mod input;
mod pid;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod touch_tests;

use std::ffi::CString;
use std::io;
use std::sync::Arc;

use hidapi::{HidApi, HidDevice, MAX_REPORT_DESCRIPTOR_SIZE};

use self::descriptor::Descriptor;
pub(super) use self::input::Inputs;
#[cfg(target_os = "linux")]
pub(super) use self::input::Meaning;
use super::{Found, Opened, PATIENCE, Refused, explain, refuse};
use crate::{Feel, Hardware, Kind};

const DESKTOP: u16 = 0x01;
const SIMULATION: u16 = 0x02;
const JOYSTICK: u16 = 0x04;
const GAMEPAD: u16 = 0x05;
const MULTI_AXIS: u16 = 0x08;

/// Where a motor's reports go. Each call waits until the device has taken the report.
trait Wire {
    fn write(&mut self, report: &[u8]) -> io::Result<()>;
    fn set_feature(&mut self, report: &[u8]) -> io::Result<()>;
    fn get_feature(&mut self, report: &mut [u8]) -> io::Result<usize>;
}

impl Wire for HidDevice {
    fn write(&mut self, report: &[u8]) -> io::Result<()> {
        HidDevice::write(self, report).map_err(io::Error::other)?;
        Ok(())
    }

    fn set_feature(&mut self, report: &[u8]) -> io::Result<()> {
        self.send_feature_report(report).map_err(io::Error::other)
    }

    fn get_feature(&mut self, report: &mut [u8]) -> io::Result<usize> {
        self.get_feature_report(report).map_err(io::Error::other)
    }
}

/// Whether a report descriptor offers force through the Physical Interface Device class.
#[cfg(target_os = "linux")]
pub(super) fn has_pid(descriptor: &[u8]) -> bool {
    Descriptor::parse(descriptor).is_ok_and(|parsed| pid::Reports::find(&parsed).is_some())
}

/// A HID device that may be a controller.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) path: String,
    hardware: Hardware,
}

impl Candidate {
    pub(super) fn is_ifeel(&self) -> bool {
        ifeel::IDS.contains(&self.hardware.id.as_str())
    }

    /// Whether gilrs reads it. On Windows it reads only XInput's devices, which have `IG_` in their paths.
    #[cfg(not(target_os = "linux"))]
    pub(super) fn is_gamepad(&self) -> bool {
        match cfg!(windows) {
            true => self.path.to_uppercase().contains("&IG_"),
            false => self.hardware.kind == Kind::Gamepad,
        }
    }
}

/// The system's HID devices.
pub(super) struct Bus {
    mice: bool,
    api: Option<Arc<HidApi>>,
    candidates: Vec<Candidate>,
}

impl Bus {
    pub(super) fn new(mice: bool) -> Self {
        Self {
            mice,
            api: None,
            candidates: Vec::new(),
        }
    }

    pub(super) fn refresh(&mut self) {
        let Ok(api) = HidApi::new() else { return };
        self.candidates.clear();
        for info in api.device_list() {
            let name = info.product_string().unwrap_or("HID device");
            let path = info.path().to_string_lossy().into_owned();
            let hardware = Hardware {
                serial: info.serial_number().unwrap_or_default().into(),
                port: port_of(&path),
                ..Hardware::new(name, Kind::Stick, "hidapi")
                    .with_id(info.vendor_id(), info.product_id())
            };
            let mut candidate = Candidate { path, hardware };
            candidate.hardware.kind = match (info.usage_page(), info.usage()) {
                _ if candidate.is_ifeel() => Kind::Mouse,
                (DESKTOP, GAMEPAD) => Kind::Gamepad,
                (DESKTOP, JOYSTICK | MULTI_AXIS) | (SIMULATION, _) => Kind::Stick,
                _ => continue,
            };
            if self
                .candidates
                .iter()
                .all(|other| other.path != candidate.path)
            {
                self.candidates.push(candidate);
            }
        }
        self.api = Some(Arc::new(api));
    }

    #[cfg(target_os = "linux")]
    pub(super) fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// Whether this reads the devices with these vendor and product numbers.
    #[cfg(not(target_os = "linux"))]
    pub(super) fn reads(&self, id: &str) -> bool {
        let mut candidates = self.candidates.iter();
        candidates.any(|candidate| candidate.hardware.id == id && !candidate.is_gamepad())
    }

    pub(super) fn found(&self, wanted: impl Fn(&Candidate) -> bool) -> Vec<Found> {
        let candidates = self.candidates.iter().filter(|candidate| wanted(candidate));
        let found = |candidate: &Candidate| {
            let (candidate, api, mice) = (candidate.clone(), self.api.clone()?, self.mice);
            Some(Found {
                key: candidate.path.clone(),
                open: Box::new(move || open(api, candidate, mice)),
            })
        };
        candidates.filter_map(found).collect()
    }
}

/// The socket that a device is in. Linux numbers its files as devices arrive, so they do not say.
fn port_of(path: &str) -> String {
    let facts = path.strip_prefix("/dev/").and_then(|file| {
        std::fs::read_to_string(format!("/sys/class/hidraw/{file}/device/uevent")).ok()
    });
    let mut lines = facts.iter().flat_map(|facts| facts.lines());
    let socket = lines.find_map(|line| line.strip_prefix("HID_PHYS="));
    socket.unwrap_or(path).into()
}

fn open(api: Arc<HidApi>, candidate: Candidate, mice: bool) -> Result<Opened, Box<Refused>> {
    let mut hardware = candidate.hardware.clone();
    let path = CString::new(candidate.path.as_str()).unwrap_or_default();
    let connect = move || api.open_path(&path).map_err(io::Error::other);
    let device = connect().map_err(|error| explain(&candidate.path, &error.to_string()));
    let device = device.map_err(|problem| refuse(&hardware, problem))?;

    let mut bytes = [0; MAX_REPORT_DESCRIPTOR_SIZE];
    let length = device.get_report_descriptor(&mut bytes);
    let descriptor = length
        .map_err(|error| error.to_string())
        .and_then(|length| Descriptor::parse(&bytes[..length]))
        .map_err(|cause| {
            refuse(
                &hardware,
                format!("its report descriptor is broken: {cause}"),
            )
        })?;
    let reports = pid::Reports::find(&descriptor);
    let is_mouse = hardware.kind == Kind::Mouse;
    if !is_mouse {
        hardware.kind = input::kind(&hardware.name, &descriptor, reports.is_some());
    }
    hardware.feel = match reports {
        Some(_) => Some(Feel::Force),
        None => is_mouse.then_some(Feel::Pulses),
    };

    let mut inputs = Inputs::new(descriptor, hardware.kind);
    let mut opened = Opened::on_thread(hardware, move |inlet| {
        let mut report = [0; 1024];
        // Some systems keep a mouse's motion to themselves, and still let it be tapped.
        let mut reads = mice || !is_mouse;
        while inlet.is_open() {
            if !reads {
                std::thread::sleep(PATIENCE);
                continue;
            }
            match device.read_timeout(&mut report, PATIENCE.as_millis() as i32) {
                Ok(0) => {}
                Ok(length) => {
                    let read = |name: &str, travel, value| inlet.read(name, travel, value);
                    if inputs.decode(&report[..length], read).is_none() {
                        inlet.drop_malformed();
                    }
                }
                Err(_) if is_mouse => reads = false,
                Err(_) => return,
            }
        }
    });
    opened.motor = Some(Box::new(move || {
        Ok(match &reports {
            Some(reports) => Box::new(pid::Pid::start(connect()?, reports.clone())?),
            None => Box::new(ifeel::IFeel::new(connect()?)),
        })
    }));
    Ok(opened)
}
