//! `cymatic devices`: what there is to play with, and why any of it cannot be used.

use std::time::Duration;

use cymatic_audio::{DeviceInfo, HostInfo, hosts};
use serde_json::json;

const WATCH_INTERVAL: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Go on showing what changes, until Ctrl-C
    #[arg(long)]
    watch: bool,
    /// Print an object, for programs; with --watch, one a line
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let mut shown = None;
    loop {
        let hosts = hosts();
        if shown.as_ref() != Some(&hosts) {
            if args.json {
                say!("{}", json!({ "audio": hosts }))
            } else {
                print_audio(&hosts)
            }?;
        }
        if !args.watch {
            return Ok(());
        }
        shown = Some(hosts);
        std::thread::sleep(WATCH_INTERVAL);
    }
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
