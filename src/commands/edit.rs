//! `cymatic edit`, and `cymatic` alone: the luthiery.

use std::path::PathBuf;

use cymatic_audio::Input;
use cymatic_instruments::library;
use cymatic_ui::{LuthieryOptions, check_display, open_luthiery};

use super::controllers;
use crate::outputs::{self, WAV};
use crate::terminal;

/// What opens when no instrument is named.
const WELCOME: &str = "tuned-drums";

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// A file, or a name from the library
    #[arg(default_value = WELCOME)]
    instrument: PathBuf,
    /// The sound system: jack, pulseaudio or alsa on Linux [default: the first that works]
    #[arg(long)]
    host: Option<String>,
    /// The output device, by its id or a part of its name, as `cymatic devices` shows them
    #[arg(long)]
    device: Option<String>,
    /// Frames in a block: fewer answer sooner, more drop out less
    #[arg(long, value_name = "FRAMES")]
    buffer: Option<u32>,
    /// A sound file for the audio exciters, in place of the input device
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Record the sound to a WAV file, from the start
    #[arg(long, value_name = "OUT.wav")]
    record: Option<PathBuf>,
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
    outputs::check(&[(args.record.as_ref(), WAV)], &Vec::from_iter(sources))?;
    check_display()?;
    let mut hardware = cymatic_haptics::Options::default();
    hardware.mice = false;
    let mut options = LuthieryOptions::new(args.controllers.start(hardware)?);
    let stream = &mut options.stream;
    (stream.host, stream.device, stream.buffer) = (args.host, args.device, args.buffer);
    stream.require_device = stream.host.is_some() || stream.device.is_some();
    stream.input = args.input.map(Input::File).unwrap_or_default();
    options.record = args.record;
    options.is_stopped = Box::new(terminal::catch_interrupt());
    Ok(open_luthiery(file, options)?)
}
