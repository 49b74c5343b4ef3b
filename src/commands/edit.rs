//! `cymatic edit`, and `cymatic` alone: the luthiery.

use std::path::PathBuf;

use cymatic_audio::{Input, SoundReader, is_pipe};
use cymatic_instruments::library;
use cymatic_ui::{LuthieryOptions, check_display, open_luthiery};

use super::controllers;
use crate::arguments::{DepthArgs, DeviceArgs};
use crate::outputs::{self, Content};
use crate::terminal;

/// What opens when no instrument is named.
const WELCOME: &str = "tuned-drums";

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// A file, or a name from the library
    #[arg(default_value = WELCOME)]
    instrument: PathBuf,
    #[command(flatten)]
    devices: DeviceArgs,
    #[command(flatten)]
    depth: DepthArgs,
    /// A sound file for the audio exciters, in place of the input device
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    controllers: controllers::Args,
}

impl Default for Args {
    fn default() -> Self {
        clap::Parser::parse_from(["edit"])
    }
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let file = library::find(&args.instrument)?;
    let sounds = file
        .instrument()
        .sound_files()
        .map(|(name, _)| file.resolve(name));
    let sources = sounds.chain([args.instrument]).chain(args.input.clone());
    outputs::check(
        &[(args.devices.record.as_ref(), Content::Sound(args.depth))],
        &Vec::from_iter(sources),
    )?;
    check_display()?;
    // It is held open, since a pipe cannot be opened again.
    let _pipe = args
        .input
        .iter()
        .find(|path| is_pipe(path))
        .map(SoundReader::open)
        .transpose()?;
    let mut hardware = cymatic_haptics::Options::default();
    hardware.mice = false;
    let mut options = LuthieryOptions::new(args.controllers.start(hardware)?);
    options.stream = args.devices.stream_options(args.depth);
    options.stream.input = args.input.map(Input::File).unwrap_or_default();
    options.record = args.devices.record;
    options.is_stopped = Box::new(terminal::catch_interrupt());
    Ok(open_luthiery(file, options)?)
}
