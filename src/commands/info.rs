//! `cymatic info`: what an instrument is made of, how it rings and what it costs.

use cymatic_lattice::{
    BodyReport, Engine, Mode, Options, Parameter, Report, expected_load, modes, pitch,
};
use cymatic_live::{Sounds, input_channels};
use serde_json::{Value, json};

use crate::arguments::{InstrumentArgs, Loaded};

const MODES: usize = 8;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    instrument: InstrumentArgs,
    /// Print one object, for programs
    #[arg(long)]
    json: bool,
}

struct Info {
    loaded: Loaded,
    report: Report,
    modes: Vec<Mode>,
    /// The share of one core.
    load: f64,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let loaded = args.instrument.load()?;
    if let Some(lineup) = &loaded.lineup {
        return Ok(super::setlist_info::run(lineup, args.json)?);
    }
    let instrument = &loaded.instrument;
    let mut options = Options::default();
    options.inputs = input_channels(instrument, None);
    options.sounds = Sounds::new(loaded.folder()).load(instrument)?;
    let explain = |error| loaded.explain(error);
    let load = expected_load(instrument, &options).map_err(explain)?;
    // A raw engine skips the trial run that levels the mics.
    options.raw = true;
    let report = Engine::new(instrument, &options)
        .map_err(explain)?
        .report()
        .clone();
    let modes = modes(instrument, MODES).map_err(explain)?;
    let info = Info {
        loaded,
        report,
        modes,
        load,
    };
    Ok(if args.json {
        say!("{:#}", info.to_json())
    } else {
        info.print()
    }?)
}

impl Info {
    fn print(&self) -> std::io::Result<()> {
        let (instrument, report) = (&self.loaded.instrument, &self.report);
        say!(
            "{}",
            format!("{}\n{}", self.loaded.title, instrument.about).trim_end()
        )?;
        let steps = if report.substeps > 1 {
            format!(", {} steps a sample", report.substeps)
        } else {
            String::new()
        };
        say!(
            "\nCells: {}, of which {} move, at {} Hz{steps}",
            report.cells,
            report.moving_cells,
            instrument.rate
        )?;
        if let Some(keys) = &report.keys {
            say!(
                "Keys: {} to {}; voices: {}",
                pitch::name(*keys.start()),
                pitch::name(*keys.end()),
                report.voices
            )?;
        }
        let voices = if report.voices > 1 {
            ", with every voice sounding"
        } else {
            ""
        };
        say!(
            "Expected load: {}% of one core{voices}",
            short(self.load * 100.0, 2)
        )?;
        for remark in &report.remarks {
            say!("Note: {remark}")?;
        }
        table(
            ["Body", "cells", "tension (N/m)", "pitch (Hz)", "decay (s)"],
            report.bodies.iter().map(body_row),
        )?;
        let mode_row = |(index, mode): (usize, &Mode)| {
            [
                format!("{}", index + 1),
                short(mode.hz, 6),
                note_name(mode.hz),
                short(mode.decay, 3),
            ]
        };
        table(
            ["Mode", "Hz", "note", "decay (s)"],
            self.modes.iter().enumerate().map(mode_row),
        )?;
        table(
            ["Parameter", "value", "unit", "range", ""],
            instrument.parameters().iter().map(parameter_row),
        )
    }

    fn to_json(&self) -> Value {
        let (instrument, report) = (&self.loaded.instrument, &self.report);
        let body = |body: &BodyReport| {
            let BodyReport {
                name,
                size,
                tension,
                damping,
                pitch,
                decay,
                tied,
                ..
            } = body;
            json!({ "name": name, "size": size, "tension": tension, "damping": damping, "pitch": pitch, "decay": decay, "tied": tied })
        };
        let parameter = |Parameter {
                             address,
                             value,
                             declaration,
                             ..
                         }: &Parameter| {
            let ([min, max], live) = (declaration.limits, declaration.smoothing.is_some());
            json!({ "address": address, "value": value, "unit": declaration.unit, "min": min, "max": max, "live": live, "about": declaration.about })
        };
        json!({
            "name": self.loaded.title,
            "about": instrument.about,
            "rate": instrument.rate,
            "cells": report.cells,
            "moving_cells": report.moving_cells,
            "substeps": report.substeps,
            "voices": report.voices,
            "keys": report.keys.as_ref().map(|keys| [keys.start(), keys.end()]),
            "load": self.load,
            "bodies": Value::from_iter(report.bodies.iter().map(body)),
            "modes": Value::from_iter(self.modes.iter().map(|mode| json!({ "hz": mode.hz, "decay": mode.decay }))),
            "parameters": Value::from_iter(instrument.parameters().iter().map(parameter)),
            "remarks": report.remarks,
        })
    }
}

fn body_row(body: &BodyReport) -> [String; 5] {
    let size = Vec::from_iter(body.size.iter().map(usize::to_string)).join(" × ");
    let known = |value: Option<f64>| value.map_or("-".into(), |value| short(value, 5));
    [
        body.name.clone(),
        size,
        short(body.tension, 5),
        known(body.pitch),
        known(body.decay),
    ]
}

fn parameter_row(parameter: &Parameter) -> [String; 5] {
    let declaration = parameter.declaration;
    let range = declaration.limits.map(|limit| short(limit, 6)).join(" to ");
    let fixed = if declaration.smoothing.is_none() {
        " Not while playing."
    } else {
        ""
    };
    [
        parameter.address.clone(),
        short(parameter.value, 6),
        declaration.unit.into(),
        range,
        format!("{}{fixed}", declaration.about),
    ]
}

/// The nearest note, and how far off it is.
fn note_name(hz: f64) -> String {
    let semitones = pitch::from_hz(hz);
    let key = semitones.round();
    if !(0.0..128.0).contains(&key) {
        return String::new();
    }
    format!(
        "{} {:+} cents",
        pitch::name(key as u8),
        ((semitones - key) * 100.0).round() as i32
    )
}

/// A number to so many significant digits, with an exponent only where that is easier to read.
fn short(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

fn table<const N: usize>(
    heads: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> std::io::Result<()> {
    let rows = Vec::from_iter([heads.map(String::from)].into_iter().chain(rows));
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: [usize; N] = std::array::from_fn(width);
    say!()?;
    rows.iter().try_for_each(|row| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"));
        say!("{}", Vec::from_iter(cells).join("  ").trim_end())
    })
}
