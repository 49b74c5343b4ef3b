//! A force stick on a software USB bus, so that the kernel's own usbhid and hid-pidff drive it.
//!
//! The messages are those of `linux/usb/functionfs.h`.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::command::{eventually, pause};
use cymatic_test_support::pid::{self, FULL_FORCE};

const GADGET: &str = "/sys/kernel/config/usb_gadget/stick";
const ENDPOINTS: &str = "/run/stick";
const NAME: &str = "Mock R9 Base";

/// A plugged-in device with an id that nobody knows. There can be one for each boot, and dropping
/// it unplugs it.
pub(crate) struct Mock(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// How long it needs for each report.
    pace: Duration,
    reports: Vec<(Instant, Vec<u8>)>,
    /// The blocks that hold effects, the newest last.
    blocks: Vec<u8>,
}

fn run(command: &str) {
    let status = Command::new("sh").args(["-ec", command]).status();
    assert!(status.unwrap().success(), "{command}");
}

impl Mock {
    pub(crate) fn plug() -> Self {
        run(&format!(
            "modprobe -a usbhid dummy_hcd usb_f_fs
            mount -t configfs configfs /sys/kernel/config
            mkdir -p {ENDPOINTS} {GADGET}
            cd {GADGET}
            mkdir strings/0x409 configs/c.1 functions/ffs.stick
            echo 0x1209 >idVendor; echo 0x0001 >idProduct; echo full-speed >max_speed
            echo {NAME} >strings/0x409/product
            ln -s {GADGET}/functions/ffs.stick configs/c.1
            mount -t functionfs stick {ENDPOINTS}"
        ));
        let open = |number: u8| {
            let path = format!("{ENDPOINTS}/ep{number}");
            File::options().read(true).write(true).open(path).unwrap()
        };
        let control = open(0);
        describe(&control);
        let (output, state) = (open(2), Arc::<Mutex<State>>::default());
        let (first, second) = (state.clone(), state.clone());
        std::thread::spawn(move || answer(control, &first));
        std::thread::spawn(move || take_reports(output, &second));
        fs::write(format!("{GADGET}/UDC"), "dummy_udc.0").unwrap();
        let has_force = |(_, device): (_, evdev::Device)| device.supported_ff().is_some();
        assert!(eventually(|| evdev::enumerate().any(has_force)));
        super::settle();
        Self(state)
    }

    /// Forgets what it has received, and from now on needs this long for each report.
    pub(crate) fn start_over(&self, pace: Duration) {
        let mut state = self.0.lock().unwrap();
        (state.pace, state.reports) = (pace, Vec::new());
    }

    /// Every output report, and when it arrived.
    pub(crate) fn reports(&self) -> Vec<(Instant, Vec<u8>)> {
        self.0.lock().unwrap().reports.clone()
    }

    /// Every push, as a share of its strength.
    pub(crate) fn pushes(&self) -> Vec<f64> {
        let push = |(_, report): (_, Vec<u8>)| match report[..] {
            [pid::SET_CONSTANT, _, low, high] => {
                Some(f64::from(i16::from_le_bytes([low, high])) / f64::from(FULL_FORCE))
            }
            _ => None,
        };
        self.reports().into_iter().filter_map(push).collect()
    }

    /// Whether any effect is still in its memory.
    pub(crate) fn holds_effects(&self) -> bool {
        !self.0.lock().unwrap().blocks.is_empty()
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        let _ = fs::write(format!("{GADGET}/UDC"), "\n");
        super::settle();
    }
}

/// Declares one HID interface, with an endpoint each way.
fn describe(mut control: &File) {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let [low, high] = (pid::descriptor(255).len() as u16).to_le_bytes();
    let interface = [
        &[9, 4, 0, 0, 2, 3, 0, 0, 0][..],
        &[9, 0x21, 0x11, 1, 0, 1, 0x22, low, high],
        &[7, 5, 0x81, 3, 64, 0, 4],
        &[7, 5, 0x02, 3, 64, 0, 1],
    ]
    .concat();
    // The same four descriptors serve for full speed and for high.
    let header = words(&[3, 20 + 2 * interface.len() as u32, 3, 4, 4]);
    control
        .write_all(&[header, interface.repeat(2)].concat())
        .unwrap();
    let no_strings = words(&[2, 16, 0, 0]);
    control.write_all(&no_strings).unwrap();
}

/// Answers the requests on the control endpoint.
fn answer(mut control: File, state: &Mutex<State>) {
    const SETUP: u8 = 4;
    const GET_DESCRIPTOR: u8 = 6;
    const SET_REPORT: u8 = 9;
    let mut event = [0; 12];
    while control.read_exact(&mut event).is_ok() {
        let [direction, request, report, _, _, _, low, high, SETUP, ..] = event else {
            continue;
        };
        let length = usize::from(u16::from_le_bytes([low, high]));
        if direction & 0x80 == 0 {
            if (request, report) == (SET_REPORT, pid::CREATE_EFFECT) {
                let blocks = &mut state.lock().unwrap().blocks;
                blocks.extend((1..).find(|block| !blocks.contains(block)));
            }
            let _ = control.read(&mut vec![0; length]);
            continue;
        }
        let newest = state.lock().unwrap().blocks.last().copied();
        let reply = match (request, report) {
            (GET_DESCRIPTOR, _) => pid::descriptor(255),
            (_, pid::BLOCK_LOAD) => vec![report, newest.unwrap_or(0), 1, 0xff, 0xff],
            (_, pid::POOL) => vec![report, 0xff, 0xff, 10, 1],
            _ => vec![report, 0, 0, 0, 0],
        };
        let _ = control.write(&reply[..length.min(reply.len())]);
    }
}

/// Until this asks for the next report, the bus tells the kernel to wait.
fn take_reports(mut output: File, state: &Mutex<State>) {
    // A real device has a processor of its own, so nothing else here may hold this one up.
    let thread = fs::read_link("/proc/thread-self").unwrap();
    run(&format!(
        "chrt --fifo --pid 99 {}",
        thread.file_name().unwrap().display()
    ));
    let mut report = [0; 64];
    loop {
        let Ok(length) = output.read(&mut report) else {
            pause(0.1);
            continue;
        };
        let mut state = state.lock().unwrap();
        if let [pid::BLOCK_FREE, freed, ..] = report {
            state.blocks.retain(|&block| block != freed);
        }
        state
            .reports
            .push((Instant::now(), report[..length].into()));
        let pace = state.pace;
        drop(state);
        std::thread::sleep(pace);
    }
}
