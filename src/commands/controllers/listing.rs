//! The controllers' and MIDI ports' part of `cymatic devices`.

use std::path::Path;

use anyhow::Result;
use cymatic_haptics::{Control, Device, Feel, Kind, Permission, Travel};
use serde_json::{Value, json};

fn is_midi(device: &&Device) -> bool {
    device.hardware.kind == Kind::Midi
}

/// The MIDI ports, then the controllers.
pub(crate) fn json(devices: &[Device]) -> [Vec<Value>; 2] {
    let describe = |device: &Device| {
        let hardware = &device.hardware;
        let control =
            |control: &Control| json!({ "control": control.address, "value": control.value });
        json!({
            "name": hardware.name,
            "kind": hardware.kind.word(),
            "driver": hardware.driver,
            "id": hardware.id,
            "serial": hardware.serial,
            "port": hardware.port,
            "feedback": hardware.feel.map(Feel::word),
            "force": device.permission.map(Permission::word),
            "force_cap": device.permission.map(|_| cap(device)),
            "role": device.role,
            "problem": device.problem,
            "left_unopened": device.is_left_unopened,
            "controls": Vec::from_iter(device.controls.iter().map(control)),
        })
    };
    let (midi, others): (Vec<_>, Vec<_>) = devices.iter().partition(is_midi);
    [midi, others].map(|devices| devices.into_iter().map(describe).collect())
}

pub(crate) fn print(devices: &[Device], rig: &Path) -> Result<()> {
    let (midi, others): (Vec<_>, Vec<_>) = devices.iter().partition(is_midi);
    for (heading, devices) in [("MIDI", midi), ("Controllers", others)] {
        say!("\n{heading}")?;
        if devices.is_empty() {
            say!("  none plugged in")?;
        }
        for device in devices {
            say!("  {}", title(device))?;
            for line in details(device).into_iter().chain(force(device, rig)) {
                say!("      {line}")?;
            }
        }
    }
    Ok(())
}

/// A device's name, role and abilities.
pub(super) fn title(device: &Device) -> String {
    let hardware = &device.hardware;
    if device.is_left_unopened {
        return format!("{}: left unopened", hardware.name);
    }
    let Some(role) = &device.role else {
        return format!("{}: cannot be used", hardware.name);
    };
    let feel = hardware.feel.map(|feel| format!(" with {}", feel.word()));
    let (kind, feel) = (hardware.kind.word(), feel.unwrap_or_default());
    format!(
        "{}: plays as `{role}` ({kind}{feel}, through {})",
        hardware.name, hardware.driver
    )
}

fn details(device: &Device) -> Vec<String> {
    let hardware = &device.hardware;
    let keys = [
        ("id", &hardware.id),
        ("serial", &hardware.serial),
        ("port", &hardware.port),
    ];
    let given = keys.into_iter().filter(|(_, text)| !text.is_empty());
    let identity: Vec<_> = given
        .map(|(key, text)| format!("{key} = {text:?}"))
        .collect();
    let (mut buttons, axes): (Vec<_>, Vec<_>) =
        (device.controls.iter()).partition(|control| control.travel == Travel::Button);
    buttons.sort_by_key(|button| (button.address.len(), &button.address));
    let mut controls: Vec<_> = axes.iter().map(|axis| axis.address.clone()).collect();
    controls.extend(match buttons[..] {
        [] => None,
        [only] => Some(only.address.clone()),
        [first, .., last] => Some(format!("{} to {}", first.address, last.address)),
    });
    let problem = device.problem.clone().unwrap_or_default();
    let mut lines = vec![identity.join(", "), controls.join(", "), problem];
    lines.retain(|line| !line.is_empty());
    lines
}

/// The force cap as it was written, free of the error of single precision.
fn cap(device: &Device) -> f64 {
    (f64::from(device.force_cap) * 1e6).round() / 1e6
}

/// Whether a device gets force, and how to turn it on.
fn force(device: &Device, rig: &Path) -> Vec<String> {
    let (hardware, cap) = (&device.hardware, cap(device));
    match device.permission {
        None => Vec::new(),
        Some(off @ Permission::TurnedOff) => vec![off.to_string()],
        Some(off @ Permission::WhenAsked) => vec![
            off.to_string(),
            format!("To turn it on at {cap} of its strength, give your instrument a [[feedback]],"),
            format!("or add this to {}:", rig.display()),
            "    [[device]]".into(),
            format!("    name = {}", json!(hardware.name)),
            format!("    id = {}", json!(hardware.id)),
            "    force = true".into(),
        ],
        Some(on) => vec![format!("{on} It gets at most {cap} of its strength.")],
    }
}
