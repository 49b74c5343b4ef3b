//! Open Sound Control over UDP: from packets to addresses and numbers.

use std::io;
use std::net::{SocketAddr, UdpSocket};

use rosc::{OscPacket, OscType};

use super::{PATIENCE, ReaderThread};
use crate::router::{Inlet, SharedRouter};
use crate::{Hardware, Kind};

/// The longest packet, in bytes. It also bounds how deep bundles can nest.
const LONGEST: usize = 4096;

/// In a message with no types, a word up to this size is a whole number, and any other a float.
/// As floats, such words would be nonsense or less than 1e-38.
const LARGEST_UNTYPED: u32 = 1 << 22;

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

pub(crate) fn receive(packet: &[u8], inlet: &Inlet) {
    let mut messages = Vec::new();
    if packet.len() > LONGEST || unpack(packet, &mut messages).is_none() {
        return inlet.drop_malformed();
    }
    for message in messages {
        let acted = decode(message).and_then(|(address, numbers)| inlet.osc(address, &numbers));
        acted.unwrap_or_else(|| inlet.drop_malformed());
    }
}

/// Finds the messages in a packet. rosc would refuse a whole bundle for one that has no types.
fn unpack<'a>(packet: &'a [u8], messages: &mut Vec<&'a [u8]>) -> Option<()> {
    let Some(bundle) = packet.strip_prefix(b"#bundle\0") else {
        messages.push(packet);
        return Some(());
    };
    let (_time, mut rest) = bundle.split_first_chunk::<8>()?;
    while !rest.is_empty() {
        let (length, after) = rest.split_first_chunk()?;
        let element;
        (element, rest) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        unpack(element, messages)?;
    }
    Some(())
}

fn decode(message: &[u8]) -> Option<(&str, Vec<f64>)> {
    let end = message.iter().position(|&byte| byte == 0)?;
    let address = str::from_utf8(&message[..end]).ok()?;
    let arguments = message.get((end + 1).next_multiple_of(4)..)?;
    let mut numbers = Vec::new();
    if arguments.starts_with(b",") {
        let Ok(([], OscPacket::Message(typed))) = rosc::decoder::decode_udp(message) else {
            return None;
        };
        collect(&typed.args, &mut numbers)?;
    } else {
        let (words, []) = arguments.as_chunks() else {
            return None;
        };
        numbers.extend(words.iter().map(|&word| untyped(word)));
    }
    let are_finite = numbers.iter().all(|number| number.is_finite());
    are_finite.then_some((address, numbers))
}

/// None if an argument is no number. An impulse or a nil says only that the message came.
fn collect(arguments: &[OscType], numbers: &mut Vec<f64>) -> Option<()> {
    for argument in arguments {
        match *argument {
            OscType::Float(number) => numbers.push(number.into()),
            OscType::Double(number) => numbers.push(number),
            OscType::Int(number) => numbers.push(number.into()),
            OscType::Long(number) => numbers.push(number as f64),
            OscType::Bool(on) => numbers.push(on.into()),
            OscType::Array(ref array) => collect(&array.content, numbers)?,
            OscType::Inf | OscType::Nil => {}
            _ => return None,
        }
    }
    Some(())
}

fn untyped(word: [u8; 4]) -> f64 {
    match i32::from_be_bytes(word) {
        whole if whole.unsigned_abs() <= LARGEST_UNTYPED => whole.into(),
        _ => f32::from_be_bytes(word).into(),
    }
}
