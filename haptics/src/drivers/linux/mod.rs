//! Linux shows one device through evdev, hidraw and gilrs at once. This picks one for each.

mod input;
mod motor;
mod overflow;
mod sysfs;

use std::collections::HashSet;
use std::path::PathBuf;

use evdev::Device;

use self::overflow::Overflow;
use self::sysfs::Node;
use super::gamepad::{self, Gamepads};
use super::{Found, Opened, ReaderThread, Refused, explain, hid, refuse};
use crate::{Feel, Kind};

/// The kernel's input devices.
pub(super) struct Nodes {
    mice: bool,
    /// What the last scan saw; none before the first.
    entries: Option<Vec<PathBuf>>,
    /// Whether `nodes` describes those entries.
    settled: bool,
    nodes: Vec<Node>,
    /// The hidraw files that hidapi should read.
    raw: HashSet<String>,
}

impl Nodes {
    pub(super) fn new(mice: bool) -> Self {
        Self {
            mice,
            entries: None,
            settled: false,
            nodes: Vec::new(),
            raw: HashSet::new(),
        }
    }

    pub(super) fn scan(&mut self, hid: &mut hid::Bus, gamepads: &Gamepads) -> Vec<Found> {
        // A device's files and permissions appear one by one, so changes get a scan to settle.
        let entries = sysfs::entries();
        if self.entries.as_ref().is_some_and(|old| *old != entries) {
            self.nodes.retain(|node| entries.contains(&node.entry));
            self.settled = false;
        } else if !self.settled {
            hid.refresh();
            self.choose(&entries, hid);
            self.settled = true;
        }
        self.entries = Some(entries);

        let by_evdev = self.nodes.iter().map(|node| {
            let (node, gamepads) = (node.clone(), gamepads.clone());
            Found {
                key: node.entry.to_string_lossy().into(),
                open: Box::new(move || open(node, &gamepads)),
            }
        });
        let exists = |path: &str| std::fs::exists(path).unwrap_or(false);
        let by_hid =
            hid.found(|candidate| self.raw.contains(&candidate.path) && exists(&candidate.path));
        by_evdev.chain(by_hid).collect()
    }

    /// hidapi gets a device only if evdev lacks it or cannot drive its motor.
    fn choose(&mut self, entries: &[PathBuf], hid: &hid::Bus) {
        self.nodes = entries
            .iter()
            .filter_map(|entry| Node::read(entry))
            .collect();
        self.raw.clear();
        for candidate in hid.candidates() {
            let is_twin = |node: &Node| node.hidraw.as_ref() == Some(&candidate.path);
            let twin = self.nodes.iter_mut().find(|node| is_twin(node));
            if let Some(twin) = twin {
                let has_motor = candidate.is_ifeel() || hid::has_pid(&twin.descriptor);
                if !has_motor || twin.hardware.feel == Some(Feel::Force) {
                    continue;
                }
                let access = std::fs::File::options().write(true).open(&candidate.path);
                if let Err(error) = access {
                    let cause = explain(&candidate.path, &error.to_string());
                    twin.problem = Some(format!("no force: {cause}"));
                    continue;
                }
            }
            self.nodes.retain(|node| !is_twin(node));
            self.raw.insert(candidate.path.clone());
        }
        let wanted = |node: &Node| self.mice || node.hardware.kind != Kind::Mouse;
        self.nodes.retain(wanted);
    }
}

fn open(node: Node, gamepads: &Gamepads) -> Result<Opened, Box<Refused>> {
    let mut hardware = node.hardware.clone();
    let device = Device::open(&node.path).map_err(|error| match hardware.kind {
        Kind::Mouse => refuse(
            &hardware,
            "it plays through the window or the terminal. To read it directly, join the `input` group",
        ),
        _ => refuse(&hardware, explain(&node.path, &error.to_string())),
    })?;
    let is_gamepad = hardware.kind == Kind::Gamepad && gamepads.has(&node.path);
    // A gamepad's own numbers begin after those that every gamepad has.
    let shift = usize::from(is_gamepad) * gamepad::BUTTONS.len();
    let overflow = Overflow::find(&node.descriptor, &device, shift);
    let overflow = overflow.filter(|_| hardware.kind != Kind::Mouse);
    let mut opened = if is_gamepad {
        hardware.driver = "gilrs";
        let buttons = input::buttons(&device).iter().map(|key| key.0).collect();
        // Some gamepads give their triggers the codes of hats, but those start from 0.
        let axes = device.get_absinfo().into_iter().flatten();
        let axes = axes.filter(|(_, range)| range.minimum() < 0);
        let axes = axes.map(|(code, _)| code.0).collect();
        gamepads.open(&node.path, hardware, gamepad::Codes { buttons, axes })
    } else {
        let kind = hardware.kind;
        Opened::on_thread(hardware, move |inlet| {
            let _ = input::read(device, kind, inlet);
        })
    };
    opened.problem = node.problem;
    if let Some((overflow, path)) = overflow.zip(node.hidraw) {
        opened = add_overflow(opened, overflow, &path);
    }
    let is_pid = hid::has_pid(&node.descriptor);
    opened.motor = Some(Box::new(move || motor::open(&node.path, is_pid)));
    Ok(opened)
}

fn add_overflow(mut opened: Opened, overflow: Overflow, path: &str) -> Opened {
    match std::fs::File::open(path) {
        Ok(hidraw) => {
            let start = opened.start;
            opened.start = Box::new(move |inlet| {
                let first = start(inlet.clone());
                let second = ReaderThread::spawn(inlet, |inlet| drop(overflow.read(hidraw, inlet)));
                Box::new((first, second))
            });
        }
        Err(error) => {
            opened.problem.get_or_insert(format!(
                "some controls missing, as {path} cannot be opened: {error}. \
                 Add its id to the udev rule, as the rule's comments say"
            ));
        }
    }
    opened
}
