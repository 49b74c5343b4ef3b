//! Controllers on the command line: the flags that `play` and `devices` share, and their output.

mod keys;
mod learn;
mod listing;
mod terminal;
mod watch;

use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::NonEmptyStringValueParser;
use cymatic_haptics::{Controllers, Kind, Options, Rig};
use cymatic_lattice::Instrument;

pub(crate) use learn::{Lesson, Lessons};
pub(crate) use listing::{json, print};
pub(crate) use terminal::Terminal;
pub(crate) use watch::{calibrate, watch};

#[derive(clap::Args)]
#[command(next_help_heading = "Controllers")]
#[group(id = "controllers")]
pub(crate) struct Args {
    /// Roles, calibration, force limits and mappings [default: rig.toml in the settings folder]
    #[arg(long, value_name = "FILE")]
    rig: Option<PathBuf>,
    /// Listen for OSC on this UDP port; for other computers, give an address such as 0.0.0.0:9000
    #[arg(long, value_name = "[ADDRESS:]PORT", value_parser = address)]
    osc: Option<SocketAddr>,
    /// Open only the MIDI inputs whose names contain this; may be repeated [default: the rig's choice, or all; on Windows, none]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    midi: Vec<String>,
    /// Open no MIDI input
    #[arg(long, conflicts_with = "midi")]
    no_midi: bool,
    /// Never push, rumble or shake
    #[arg(long)]
    no_force: bool,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let port = text
        .strip_prefix("localhost:")
        .unwrap_or(text)
        .parse::<u16>();
    let local = port.map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    (local.or_else(|_| text.parse())).or(Err(
        "give a port such as 9000, or an address such as 0.0.0.0:9000",
    ))
}

impl Args {
    /// The rig file in use, which need not exist.
    pub(crate) fn rig_path(&self) -> PathBuf {
        self.rig.clone().unwrap_or_else(Rig::own_path)
    }

    /// Opens the controllers, with these flags added to the options.
    pub(crate) fn start(&self, mut options: Options) -> Result<Controllers> {
        options.rig = Rig::load(self.rig.as_deref())?;
        options.rig_file = Some(self.rig_path());
        options.midi_inputs = (self.no_midi || !self.midi.is_empty()).then(|| self.midi.clone());
        options.force &= !self.no_force;
        let controllers = Controllers::start(options);
        if let Some(address) = self.osc {
            let opened = controllers.listen_for_osc(address);
            opened.with_context(|| format!("cannot listen for OSC on {address}"))?;
        }
        Ok(controllers)
    }
}

/// Options for looking at devices without playing them.
pub(crate) fn looking() -> Options {
    let mut options = Options::default();
    (options.force, options.virtual_port) = (false, false);
    options
}

/// Whether a device is plugged in for any of the instrument's own mappings.
pub(crate) fn are_in_hand(controllers: &Controllers, instrument: &Instrument) -> bool {
    let mut devices = controllers.devices();
    // A MIDI port or a mouse is there whether or not anyone means to play it.
    devices.retain(|device| !matches!(device.hardware.kind, Kind::Midi | Kind::Mouse));
    let mut roles = devices.into_iter().flat_map(|device| device.role);
    roles.any(|role| {
        instrument
            .mappings
            .iter()
            .any(|mapping| mapping.from.to_lowercase().starts_with(&format!("{role}.")))
    })
}

/// Says how many malformed messages each device has sent.
pub(crate) fn report_dropped(controllers: &Controllers) {
    for device in controllers.devices() {
        if device.dropped > 0 {
            let (name, count) = (device.hardware.name, device.dropped);
            note!("{name}: {count} malformed or unknown, and dropped.");
        }
    }
}
