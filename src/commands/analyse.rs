//! `cymatic analyse`: a modal table from a recorded hit, or from an instrument.

use std::path::{Path, PathBuf};

use anyhow::Context;
use cymatic_audio::{Picture, Sound, plot};
use cymatic_contact::{Analysis, Error, ModalTable};

use crate::outputs;

/// The share of a recording below which a fit gets a warning.
const GOOD_FIT: f32 = 0.7;

/// Frames a second at which a table with no recording is drawn.
const PLOT_RATE: u32 = 48_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A recording of a hit. Or an instrument (.toml, or a name from the library) to export,
    /// or a table (.md) to check and trim
    #[arg(value_name = "RECORDING")]
    source: PathBuf,
    /// The modal table to write
    #[arg(short, long, value_name = "OUT.md")]
    output: PathBuf,
    /// Also draw the original beside the resynthesis
    #[arg(long, value_name = "OUT.png")]
    plot: Option<PathBuf>,
    /// The most modes to keep
    #[arg(long, default_value_t = 64, value_parser = clap::value_parser!(u16).range(1..=Analysis::MOST_MODES as i64))]
    modes: u16,
    /// Leave out the diffuse bands, which only Cymatic reads
    #[arg(long)]
    no_bands: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (source, most) = (&args.source, usize::from(args.modes));
    outputs::check(
        &[
            (Some(&args.output), outputs::Content::Other(&["md"])),
            (args.plot.as_ref(), outputs::PLOT),
        ],
        std::slice::from_ref(source),
    )?;
    let extension = source
        .extension()
        .map(|extension| extension.to_string_lossy().to_lowercase());
    let (mut table, original) = match extension.as_deref() {
        Some("md") => (trim(source, most)?, None),
        Some("toml") => (export(source, most)?, None),
        None if !source.is_file() => (export(source, most)?, None),
        _ => fit(source, most).map(|(table, hit)| (table, Some(hit)))?,
    };
    if args.no_bands {
        table.bands.clear();
    }
    table.save(&args.output)?;
    if let Some(path) = &args.plot {
        draw(path, &table, original.as_ref())?;
    }
    let count = table.modes.len();
    note!(
        "Wrote {count} mode{} to {}.",
        if count == 1 { "" } else { "s" },
        args.output.display()
    );
    Ok(())
}

/// The modes of a recording, and the part of it that they were fitted to.
fn fit(path: &Path, most: usize) -> anyhow::Result<(ModalTable, Sound)> {
    let sound = Sound::load(path)?;
    // Spaced microphones can cancel a mode in their sum, so one channel is used.
    let energy = |channel: &Vec<f32>| {
        channel
            .iter()
            .map(|&sample| f64::from(sample).powi(2))
            .sum::<f64>()
    };
    let channels = (0..sound.channels).map(|channel| sound.channel(channel));
    let loudest = channels
        .max_by(|a, b| energy(a).total_cmp(&energy(b)))
        .unwrap_or_default();
    let Analysis {
        table,
        frames,
        explained,
        diffuse,
        ..
    } = Analysis::of(&loudest, sound.rate, most).with_context(|| path.display().to_string())?;

    let [from, to] = [frames.start, frames.end].map(|frame| frame as f64 / f64::from(sound.rate));
    note!(
        "The modes explain {:.1}% of the sound from {from:.3} to {to:.3} s.",
        100.0 * explained
    );
    if !table.bands.is_empty() {
        note!("Diffuse bands stand for a further {:.1}%.", 100.0 * diffuse);
    }
    if explained + diffuse < GOOD_FIT {
        note!(
            "warning: that is a poor fit. Use one hit that is left to ring, or allow more --modes."
        );
    }
    Ok((
        table,
        Sound {
            rate: sound.rate,
            channels: 1,
            samples: loudest[frames].to_vec(),
        },
    ))
}

fn export(path_or_name: &Path, most: usize) -> anyhow::Result<ModalTable> {
    let file = cymatic_instruments::library::find(path_or_name)?;
    ModalTable::of_lattice(file.instrument(), most).map_err(|error| match error {
        Error::Lattice(error) => file.locate(&error).into(),
        other => anyhow::Error::new(other).context(path_or_name.display().to_string()),
    })
}

fn trim(path: &Path, most: usize) -> anyhow::Result<ModalTable> {
    let mut table = ModalTable::load(path)?;
    if table.modes.len() > most {
        note!(
            "Keeping the strongest {most} of {} modes.",
            table.modes.len()
        );
        table
            .modes
            .sort_by(|a, b| b.amplitude.abs().total_cmp(&a.amplitude.abs()));
        table.modes.truncate(most);
    }
    Ok(table)
}

fn draw(path: &Path, table: &ModalTable, original: Option<&Sound>) -> anyhow::Result<()> {
    let (rate, frames) = original.map_or((PLOT_RATE, 3 * PLOT_RATE as usize), |sound| {
        (sound.rate, sound.frames())
    });
    let resynthesis = Picture::of(&Sound {
        rate,
        channels: 1,
        samples: table.strike(rate, frames),
    });
    let original = original.map(Picture::of);
    let original = original.as_ref().map(|picture| ("Original", picture));
    Ok(plot(
        path,
        &Vec::from_iter(original.into_iter().chain([("Resynthesis", &resynthesis)])),
    )?)
}
