//! An OSC surface.

use std::net::UdpSocket;

use crate::server::Running;
use crate::studio::Studio;

/// An OSC message of floats.
pub(crate) fn osc(address: &str, numbers: &[f32]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for text in [address, &format!(",{}", "f".repeat(numbers.len()))] {
        bytes.extend(text.bytes());
        bytes.resize(bytes.len() / 4 * 4 + 4, 0);
    }
    bytes.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
    bytes
}

/// Starts a command that listens for OSC, and gives a socket that leads to it.
pub(crate) fn listening(studio: &Studio, line: &str) -> (Running, UdpSocket) {
    let command = studio.command(&format!("{line} --osc 0"));
    let mut running = Running::start(studio, command, "osc.log");
    running.wait_for("OSC on 127.0.0.1:");
    let log = running.log();
    let rest = log.split_once("OSC on 127.0.0.1:").unwrap().1;
    let port = rest.split(|c: char| !c.is_ascii_digit()).next().unwrap();
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.connect(format!("127.0.0.1:{port}")).unwrap();
    (running, socket)
}
