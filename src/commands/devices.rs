//! `cymatic devices`: what there is to play with, and why any of it cannot be used.

use std::time::Duration;

use cymatic_audio::{DeviceInfo, HostInfo, hosts};
use serde_json::json;

use super::controllers;
use crate::terminal;

/// Controllers say which axes they have a moment after they are opened.
const FIRST_REPORTS: Duration = Duration::from_millis(150);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Show the controllers' axes and buttons as they move, until Ctrl-C
    #[arg(long)]
    watch: bool,
    /// Print an object, for programs; with --watch, one a line for each change
    #[arg(long)]
    json: bool,
    /// Measure the travel of sticks, wheels and pedals, and save it in the rig
    #[arg(long, conflicts_with_all = ["watch", "json"])]
    calibrate: bool,
    /// Print the udev rule that lets Linux users open their controllers
    #[arg(long, exclusive = true)]
    udev_rule: bool,
    #[command(flatten)]
    controllers: controllers::Args,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    if args.udev_rule {
        return Ok(say!("{}", cymatic_haptics::UDEV_RULE.trim_end())?);
    }
    if args.calibrate {
        return controllers::calibrate(&args.controllers);
    }
    let open = args.controllers.start(controllers::looking())?;
    if args.watch {
        if !args.json {
            print_audio(&hosts())?;
            say!("\nWatching MIDI and controllers. Ctrl-C stops.")?;
        }
        return controllers::watch(&open, args.json, terminal::catch_interrupt());
    }
    std::thread::sleep(FIRST_REPORTS);
    let (hosts, devices) = (hosts(), open.devices());
    if args.json {
        let [midi, others] = controllers::json(&devices);
        return Ok(say!(
            "{}",
            json!({ "audio": hosts, "midi": midi, "controllers": others })
        )?);
    }
    print_audio(&hosts)?;
    controllers::print(&devices, &args.controllers.rig_path())
}

fn print_audio(hosts: &[HostInfo]) -> std::io::Result<()> {
    say!("Audio")?;
    for host in hosts {
        let problem = host
            .problem
            .as_ref()
            .map(|problem| format!(": cannot be used: {problem}"));
        say!("  {}{}", host.name, problem.unwrap_or_default())?;
        host.devices
            .iter()
            .try_for_each(|device| say!("      {}", describe(device)))?;
    }
    Ok(())
}

fn describe(device: &DeviceInfo) -> String {
    let state = match (&device.problem, device.rate.zip(device.channels)) {
        (Some(problem), _) => format!("cannot be used: {problem}"),
        (None, Some((rate, channels))) => format!("{channels} channels at {rate} Hz"),
        (None, None) => String::new(),
    };
    let (direction, default) = (
        if device.input { "in " } else { "out" },
        if device.default { ", the default" } else { "" },
    );
    format!(
        "{direction}  {} [{}]{default}: {state}",
        device.name, device.id
    )
}
