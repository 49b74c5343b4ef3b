//! Mappings for the roles that an instrument says nothing of, so that any controller plays it.

use cymatic_instruments::setlist::controls::{MORPH_CONTROL, MORPH_VALUE};
use cymatic_lattice::{Instrument, Mapping, Numbers, Place, Reads};

/// The part of an address before its first dot.
pub(super) fn role_of(control: &str) -> String {
    let role = control.split('.').next().unwrap_or_default();
    role.to_lowercase()
}

pub(super) fn mappings(instrument: &Instrument) -> Vec<Mapping> {
    let (mut all, mut exciters) = (tools(instrument), exciters(instrument));
    exciters.retain(|mapping| all.iter().all(|tool| tool.from != mapping.from));
    all.extend(exciters);
    let colours = colours(instrument);
    // Where the wheel plays a modulator, another controller takes the first macro, as `morph` is.
    let has_wheel = instrument.modulators.iter().any(|part| part.wheel != 0.0);
    let first = if has_wheel { MORPH_CONTROL } else { "midi.cc1" };
    let knobs: [&[&str]; 4] = [
        &["stick.y", "stick.x", "stick.twist", "stick.throttle"],
        &["stick2.y", "stick2.x", "stick2.twist", "stick2.throttle"],
        &["pedals.left", "pedals.right", "pedals.middle"],
        &[first, "midi.cc16", "midi.cc17", "midi.cc18"],
    ];
    for (group, controls) in knobs.into_iter().enumerate() {
        let is_free = |control: &&&str| all.iter().all(|mapping| mapping.from != **control);
        let free: Vec<_> = controls.iter().filter(is_free).collect();
        let mut colours = colours.clone();
        match group {
            // The second stick starts from the other end, to reach what the first cannot.
            1 => colours.reverse(),
            // A modulation wheel should not detune a keyboard.
            3 if instrument.macros.is_empty() => continue,
            _ => {}
        }
        all.extend(free.into_iter().zip(colours).map(|(control, mut mapping)| {
            mapping.from = (*control).into();
            mapping.dead_zone = if control.starts_with("midi") {
                0.0
            } else {
                0.06
            };
            mapping
        }));
    }
    // A preset's morph is on one controller, whichever instruments are in it.
    let morph = instrument
        .parameter(MORPH_VALUE)
        .filter(|it| it.place == Place::Macro(0) && !has_wheel);
    all.extend(morph.map(|morph| Mapping::around(MORPH_CONTROL, &morph)));
    let own = &instrument.mappings;
    all.retain(|default| {
        let is_fired = instrument.parameter(&default.to).is_none();
        own.iter().all(|own| {
            role_of(&own.from) != role_of(&default.from)
                && (is_fired || !own.to.eq_ignore_ascii_case(&default.to))
        })
    });
    all
}

/// Each stick holds one of the first two tools. A pedal or the mouse can move the first too.
fn tools(instrument: &Instrument) -> Vec<Mapping> {
    let holders: [&[&str]; 2] = [&["stick.x", "pedals.left", "mouse.x"], &["stick2.x"]];
    let mut all = Vec::new();
    for (tool, controls) in instrument.tools.iter().zip(holders) {
        all.extend(
            controls
                .iter()
                .map(|from| Mapping::new(from, &tool.position_address())),
        );
        all.extend(tool.kind().second_axis().map(|key| {
            Mapping::new(
                &format!("{}.y", role_of(controls[0])),
                &format!("{}.{key}", tool.name),
            )
        }));
    }
    all
}

/// Buttons pluck, a moving stick bows, and a throttle or pedal blows.
fn exciters(instrument: &Instrument) -> Vec<Mapping> {
    let (mut all, mut fired) = (Vec::new(), 0);
    for exciter in &instrument.exciters {
        let name = &exciter.name;
        let drive = |from: &str, key: &str, range: [f64; 2]| {
            let mut mapping = Mapping::new(from, &format!("{name}.{key}"));
            (mapping.range, mapping.dead_zone) = (Some(range), 0.04);
            mapping
        };
        if exciter.kind.is_triggered() {
            fired += 1;
            for role in ["stick", "stick2", "buttons"] {
                all.push(Mapping::new(&format!("{role}.button{fired}"), name));
            }
            if fired == 1 {
                all.push(Mapping::new("pedals.right", name));
            }
        } else if exciter.kind.is_sustained() {
            let effort = exciter.kind.effort();
            let written = exciter.number(effort.key).filter(|&written| written != 0.0);
            let most = written.map_or(effort.usual, |written| 1.5 * written.abs());
            all.push(drive("pedals.left", effort.key, [0.0, most]));
            all.push(if effort.is_stroke {
                let mut stroke = drive("stick.x", effort.key, [-most, most]);
                (stroke.reads, stroke.smoothing) = (Reads::Speed, 0.02);
                stroke
            } else {
                drive("stick.throttle", effort.key, [0.0, most])
            });
        }
    }
    all
}

/// What is worth a knob: the macros, or else the first body's pitch and decay.
fn colours(instrument: &Instrument) -> Vec<Mapping> {
    let mut parameters = instrument.parameters();
    parameters.retain(|parameter| match parameter.place {
        Place::Macro(_) => true,
        Place::Body(0) if instrument.macros.is_empty() => {
            matches!(
                parameter.declaration.key,
                "pitch" | "tension" | "decay" | "damping"
            )
        }
        _ => false,
    });
    let around = |parameter| Mapping::around("", parameter);
    parameters.iter().map(around).collect()
}
