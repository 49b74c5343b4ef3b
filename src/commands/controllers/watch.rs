//! `cymatic devices --watch` and `--calibrate`.

use std::collections::HashMap;
use std::io::{IsTerminal, Write};
use std::time::Duration;

use anyhow::{Result, ensure};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, queue};
use cymatic_haptics::{Change, Control, Controllers, Device, Rig, Travel};
use serde_json::json;

use super::{Args, listing, looking};

const FRAME: Duration = Duration::from_millis(33);

/// Shows the controls until it is stopped: as meters in a terminal, else as a line a change.
pub(crate) fn watch(
    controllers: &Controllers,
    as_json: bool,
    is_stopped: impl Fn() -> bool,
) -> Result<()> {
    if std::io::stdout().is_terminal() && !as_json {
        let mut drawn = 0;
        while !is_stopped() {
            drawn = draw(&controllers.devices(), drawn)?;
            std::thread::sleep(FRAME);
        }
        return Ok(());
    }
    let tell = |text: String, json: serde_json::Value| match as_json {
        true => say!("{json}"),
        false => say!("{text}"),
    };
    let changes = controllers.watch();
    let mut dropped = HashMap::new();
    while !is_stopped() {
        let first = changes.recv_timeout(FRAME);
        for notice in controllers.take_notices() {
            tell(notice.clone(), json!({ "notice": notice }))?;
        }
        for Change { control, value, .. } in first.into_iter().chain(changes.try_iter().take(256)) {
            tell(
                format!("{control} {value:.5}"),
                json!({ "control": control, "value": value }),
            )?;
        }
        for Device {
            hardware,
            dropped: count,
            ..
        } in controllers.devices()
        {
            let name = hardware.name.clone();
            if count > dropped.insert(hardware, count).unwrap_or(0) {
                tell(
                    format!("{name}: {count} dropped"),
                    json!({ "device": name, "dropped": count }),
                )?;
            }
        }
    }
    Ok(())
}

/// Draws over the lines that were drawn last, and returns how many there are now.
fn draw(devices: &[Device], drawn: u16) -> Result<u16> {
    let (width, height) = terminal::size()
        .ok()
        .filter(|size| size.0 > 0)
        .unwrap_or((80, 24));
    let mut lines = Vec::new();
    for device in devices {
        lines.push(listing::title(device));
        lines.extend(device.problem.iter().map(|problem| format!("  {problem}")));
        let (buttons, axes): (Vec<_>, Vec<_>) =
            (device.controls.iter()).partition(|control| control.travel == Travel::Button);
        let meters: Vec<_> = axes.into_iter().map(meter).collect();
        let across = (usize::from(width) / METER_WIDTH).max(1);
        lines.extend(meters.chunks(across).map(<[_]>::concat));
        let down = buttons.iter().filter(|button| button.value > 0.5);
        let down: Vec<_> = down.map(|button| button.address.as_str()).collect();
        lines.extend((!buttons.is_empty()).then(|| format!("  down: {}", down.join(" "))));
        lines.extend((device.dropped > 0).then(|| format!("  dropped: {}", device.dropped)));
    }
    lines.push("Waiting for movement and for devices. Ctrl-C stops.".into());
    lines.truncate(usize::from(height).saturating_sub(1).max(1));

    let mut out = std::io::stdout().lock();
    if drawn > 0 {
        queue!(out, cursor::MoveToPreviousLine(drawn))?;
    }
    for line in &lines {
        let shown: String = line.chars().take(usize::from(width) - 1).collect();
        writeln!(out, "{shown}{}", Clear(ClearType::UntilNewLine))?;
    }
    queue!(out, Clear(ClearType::FromCursorDown))?;
    out.flush()?;
    Ok(lines.len() as u16)
}

const METER_WIDTH: usize = 39;

fn meter(axis: &Control) -> String {
    const CELLS: usize = 13;
    let mark = (axis.value * (CELLS - 1) as f64).round() as usize;
    let bar: String = (0..CELLS)
        .map(|cell| if cell == mark { '●' } else { '─' })
        .collect();
    format!("  {:<16.16} {bar} {:.3} ", axis.address, axis.value)
}

/// Has the user sweep every axis, and saves what was found in the rig.
pub(crate) fn calibrate(args: &Args) -> Result<()> {
    let path = args.rig_path();
    let mut options = looking();
    options.rig = Rig::load(path.exists().then_some(&*path))?;
    options.midi_inputs = Some(Vec::new());
    let controllers = Controllers::start(options);
    say!(
        "Move each stick, wheel and pedal to both ends. Then let go of them all and press Enter."
    )?;
    std::io::stdin().read_line(&mut String::new())?;
    let roles = controllers.save_calibration(&path)?;
    ensure!(
        !roles.is_empty(),
        "no axis moved, so nothing was saved; `cymatic devices` lists what can be used"
    );
    Ok(say!(
        "Calibrated {} in {}",
        roles.join(", "),
        path.display()
    )?)
}
