//! Open Sound Control over UDP.
//!
//! `/set/NAME.KEY value`, `/trigger/NAME [strength]`, `/note key velocity`, `/run on` and
//! `/silence` act directly. Any other address is a control of the role `osc`.

use std::io;
use std::net::{SocketAddr, UdpSocket};

use cymatic_lattice::{Event, Id, Note};
use rosc::{OscMessage, OscPacket, OscType};

use super::{PATIENCE, ReaderThread};
use crate::router::{Inlet, SharedRouter};
use crate::{Hardware, Kind, Travel};

/// The longest packet, in bytes. It also bounds how deep bundles can nest.
const LONGEST: usize = 4096;

/// Past the sixteen of MIDI, so that notes from both can be held at once.
const CHANNEL: u8 = 17;

/// Opens the port, and says which it is.
pub(crate) fn listen(
    address: SocketAddr,
    router: &SharedRouter,
) -> io::Result<(ReaderThread, SocketAddr)> {
    let socket = UdpSocket::bind(address)?;
    socket.set_read_timeout(Some(PATIENCE))?;
    let address = socket.local_addr()?;
    let hardware = Hardware::new(&format!("OSC on {address}"), Kind::Osc, "UDP");
    let reading = ReaderThread::spawn(router.plug(hardware, true, None), move |inlet| {
        let mut packet = [0; LONGEST + 1];
        while inlet.is_open() {
            if let Ok(length) = socket.recv(&mut packet) {
                receive(&packet[..length], inlet);
            }
        }
    });
    Ok((reading, address))
}

pub(crate) fn receive(bytes: &[u8], inlet: &Inlet) {
    let packet = (bytes.len() <= LONGEST).then(|| rosc::decoder::decode_udp(bytes));
    match packet {
        Some(Ok(([], packet))) => unpack(&packet, inlet),
        _ => inlet.drop_malformed(),
    }
}

fn unpack(packet: &OscPacket, inlet: &Inlet) {
    match packet {
        OscPacket::Bundle(bundle) => bundle.content.iter().for_each(|inner| unpack(inner, inlet)),
        OscPacket::Message(message) => {
            act(message, inlet).unwrap_or_else(|| inlet.drop_malformed())
        }
    }
}

fn number(argument: &OscType) -> Option<f64> {
    let number = match *argument {
        OscType::Float(number) => number.into(),
        OscType::Double(number) => number,
        OscType::Int(number) => number.into(),
        OscType::Long(number) => number as f64,
        OscType::Bool(on) => on.into(),
        _ => return None,
    };
    number.is_finite().then_some(number)
}

/// None if the message makes no sense.
fn act(message: &OscMessage, inlet: &Inlet) -> Option<()> {
    let numbers: Vec<f64> = message.args.iter().map(number).collect::<Option<_>>()?;
    let path = message.addr.strip_prefix('/')?;
    let (verb, name) = path.split_once('/').unwrap_or((path, ""));
    let event = match (verb, name, &numbers[..]) {
        ("set", _, &[value]) if inlet.knows(name) => Event::Set {
            parameter: Id::of(name),
            value,
        },
        // A button on a control surface also reports its release.
        ("trigger", _, [0.0]) => return Some(()),
        ("trigger", _, [] | [0.0..=4.0]) if name.is_empty() || inlet.knows(name) => {
            Event::Trigger {
                exciter: (!name.is_empty()).then(|| Id::of(name)),
                strength: numbers.first().map_or(1.0, |&strength| strength as f32),
            }
        }
        ("note", "", &[pitch @ 0.0..=127.0, velocity @ 0.0..=1.0]) => {
            let note = Note {
                channel: CHANNEL,
                key: pitch.round() as u8,
            };
            match velocity as f32 {
                0.0 => Event::NoteOff { note },
                velocity => Event::NoteOn {
                    note,
                    pitch,
                    velocity,
                },
            }
        }
        ("run", "", &[on]) => Event::Run(on != 0.0),
        ("silence", "", [] | [_]) => Event::Silence,
        ("set" | "trigger" | "note" | "run" | "silence" | "", ..) => return None,
        _ => return control(path, &numbers, inlet),
    };
    inlet.send(event);
    Some(())
}

/// A button with no numbers, a fader with one, and a pad with several: `xy/1`, `xy/2`.
fn control(name: &str, numbers: &[f64], inlet: &Inlet) -> Option<()> {
    if name.len() > 100 || name.contains(char::is_control) {
        return None;
    }
    match numbers {
        [] => {
            inlet.read(name, Travel::Button, 1.0);
            inlet.read(name, Travel::Button, 0.0);
        }
        [value] => inlet.read(name, Travel::OneSided, *value),
        _ => {
            for (number, value) in (1..).zip(numbers) {
                inlet.read(&format!("{name}/{number}"), Travel::OneSided, *value);
            }
        }
    }
    Some(())
}
