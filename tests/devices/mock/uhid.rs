//! HID devices made from a report descriptor. The messages are those of `linux/uhid.h`.

use std::fs::File;
use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

const DESTROY: u32 = 1;
const STOP: u32 = 3;
const OUTPUT: u32 = 6;
const GET_REPORT: u32 = 9;
const GET_REPORT_REPLY: u32 = 10;
const CREATE: u32 = 11;
const INPUT: u32 = 12;
const SET_REPORT: u32 = 13;
const SET_REPORT_REPLY: u32 = 14;
const MOST_DATA: usize = 4096;

/// A plugged-in device. Dropping it unplugs it.
pub(crate) struct Mock {
    file: Arc<File>,
    received: Arc<Mutex<Vec<Vec<u8>>>>,
}

fn send(mut file: &File, kind: u32, parts: &[&[u8]]) {
    let _ = file.write(&[&kind.to_ne_bytes()[..], &parts.concat()].concat());
}

impl Mock {
    pub(crate) fn plug(name: &str, [vendor, product]: [u32; 2], descriptor: &[u8]) -> Self {
        let file = File::options().read(true).write(true).open("/dev/uhid");
        let file = Arc::new(file.unwrap());
        let mut names = name.as_bytes().to_vec();
        names.resize(128 + 64 + 64, 0);
        let size_and_usb = [descriptor.len() as u16, 3].map(u16::to_ne_bytes).concat();
        let ids = [vendor, product, 1, 0].map(u32::to_ne_bytes).concat();
        send(&file, CREATE, &[&names, &size_and_usb, &ids, descriptor]);
        let received = Arc::default();
        let (own, log) = (file.clone(), Arc::clone(&received));
        std::thread::spawn(move || answer(&own, &log));
        Self { file, received }
    }

    /// Microsoft's SideWinder Force Feedback 2, if its descriptor is at hand.
    pub(crate) fn sidewinder(variant: &str) -> Option<Self> {
        let path = cymatic_test_support::find_in_corpus(&format!("hid/ffb2-{variant}.bin"))?;
        let descriptor = std::fs::read(path).unwrap();
        Some(Self::plug(
            "SideWinder Force Feedback 2",
            [0x045e, 0x001b],
            &descriptor,
        ))
    }

    /// A stick with two axes, five hats and 128 buttons, in 23 bytes.
    pub(crate) fn flight_stick() -> Self {
        let descriptor = [
            &[0x05, 1, 0x09, 4, 0xa1, 1, 0x15, 0, 0x75, 8][..],
            &[0x25, 100, 0x09, 0x30, 0x09, 0x31, 0x95, 2, 0x81, 2],
            &[0x25, 7, 0x09, 0x39, 0x95, 1, 0x81, 0x42].repeat(5),
            &[
                0x05, 9, 0x19, 1, 0x29, 128, 0x25, 1, 0x75, 1, 0x95, 128, 0x81, 2, 0xc0,
            ],
        ];
        Self::plug("Mock Flight Stick", [0x1209, 6], &descriptor.concat())
    }

    /// Logitech's iFeel: a mouse that takes a report of seven bytes.
    pub(crate) fn ifeel() -> Self {
        let descriptor = [
            0x05, 0x01, 0x09, 0x02, 0xa1, 0x01, 0x09, 0x30, 0x09, 0x31, 0x15, 0x81, 0x25, 0x7f,
            0x75, 0x08, 0x95, 0x02, 0x81, 0x06, 0x06, 0x00, 0xff, 0x09, 0x01, 0x95, 0x07, 0x91,
            0x02, 0xc0,
        ];
        Self::plug("iFeel Mouse", [0x046d, 0xc030], &descriptor)
    }

    pub(crate) fn report(&self, bytes: &[u8]) {
        send(
            &self.file,
            INPUT,
            &[&(bytes.len() as u16).to_ne_bytes(), bytes],
        );
    }

    /// Every output and feature report so far.
    pub(crate) fn received(&self) -> Vec<Vec<u8>> {
        self.received.lock().unwrap().clone()
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        send(&self.file, DESTROY, &[]);
    }
}

fn answer(mut file: &File, received: &Mutex<Vec<Vec<u8>>>) {
    let (mut message, mut block) = ([0; MOST_DATA + 300], 0);
    while file.read(&mut message).is_ok() {
        let (kind, body) = message.split_first_chunk().unwrap();
        let size = |at: usize| usize::from(u16::from_ne_bytes([body[at], body[at + 1]]));
        let (request, no_error) = (&body[..4], &[0; 2][..]);
        match u32::from_ne_bytes(*kind) {
            OUTPUT => received
                .lock()
                .unwrap()
                .push(body[..size(MOST_DATA)].into()),
            SET_REPORT => {
                received.lock().unwrap().push(body[8..8 + size(6)].into());
                send(file, SET_REPORT_REPLY, &[request, no_error]);
            }
            // Only PID's block load is ever asked for. Blocks start at 7, which no program can guess.
            GET_REPORT => {
                let loaded = [body[4], 7 + block, 1, 0xff, 0xff];
                block += 1;
                send(
                    file,
                    GET_REPORT_REPLY,
                    &[request, no_error, &5u16.to_ne_bytes(), &loaded],
                );
            }
            STOP => return,
            _ => {}
        }
    }
}
