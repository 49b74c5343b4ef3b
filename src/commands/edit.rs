//! `cymatic edit`, and `cymatic` alone: the luthiery.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, anyhow, bail};
use cymatic_audio::{Input, SoundReader, is_pipe};
use cymatic_instruments::library::{self, Playable};
use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Edit, Instrument};
use cymatic_live::Lineup;
use cymatic_ui::{LuthieryOptions, Memory, check_display, open_luthiery, open_setlist};

use super::controllers;
use crate::arguments::{DepthArgs, DeviceArgs, PieceArgs, read_setting};
use crate::outputs::{self, Content};
use crate::terminal;

/// What opens the first time that no instrument is named.
const WELCOME: &str = "tuned-drums";

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// An instrument or a setlist: a file, or a name from the library. With none, what was open
    /// last, or at first [default: tuned-drums]
    instrument: Option<PathBuf>,
    /// Give an instrument's parameter another value, as an edit; may be repeated
    #[arg(long, value_name = "name.key=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    devices: DeviceArgs,
    #[command(flatten)]
    depth: DepthArgs,
    /// Open this input device at once, for audio exciters
    #[arg(long, value_name = "DEVICE", conflicts_with = "input")]
    input_device: Option<String>,
    #[command(flatten)]
    piece: PieceArgs,
    /// Play no demo when an instrument opens
    #[arg(long)]
    no_demo: bool,
    /// Record every note and movement as a text score
    #[arg(long, value_name = "OUT.txt")]
    record_score: Option<PathBuf>,
    #[command(flatten)]
    controllers: controllers::Args,
}

impl Default for Args {
    fn default() -> Self {
        clap::Parser::parse_from(["edit"])
    }
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (memory, piece) = (Memory::own(), &args.piece);
    let (work, warning) = find(args.instrument.as_deref(), memory.last())?;
    let edited = edit(&work, &args.set)?;
    let named = [&piece.input, &piece.score, &piece.tuning, &piece.keymap];
    let mut sources = sources(&work);
    sources.extend(named.into_iter().flatten().cloned());
    let record = (args.devices.record.as_ref(), Content::Sound(args.depth));
    let record_score = (args.record_score.as_ref(), Content::Other(&["txt"]));
    outputs::check(&[record, record_score], &sources)?;
    check_display()?;
    // It is held open, since a pipe cannot be opened again.
    let pipe = piece.input.iter().find(|path| is_pipe(path));
    let _pipe = pipe.map(SoundReader::open).transpose()?;

    let mut hardware = cymatic_haptics::Options::default();
    (hardware.mice, hardware.channels) = (false, piece.channels.unwrap_or(ChannelSet::ALL));
    let channels = hardware.channels;
    let mut options = LuthieryOptions::new(args.controllers.start(hardware)?);
    options.stream = args.devices.stream_options(args.depth);
    let (host, output) = (options.stream.host.clone(), options.stream.device.clone());
    options.open_stage = Some(Box::new(move || {
        open_stage(host.as_deref(), output.as_deref())
    }));
    let (piece, device) = (args.piece, args.input_device.map(Input::Device));
    options.stream.input = piece.input.map(Input::File).or(device).unwrap_or_default();
    (options.record, options.record_score) = (args.devices.record, args.record_score);
    (options.memory, options.warning, options.edited) = (memory, warning, edited);
    (options.score, options.channels, options.no_demo) = (piece.score, channels, args.no_demo);
    options.tuning = piece.tuning.map(|scale| (scale, piece.keymap));
    (options.seconds, options.seed) = (piece.seconds, piece.seed);
    options.threads = piece.threads.map_or(0, usize::from);
    options.is_stopped = Box::new(terminal::catch_interrupt());
    Ok(match work {
        Playable::Instrument(file) => open_luthiery(file, options),
        Playable::Setlist(file) => open_setlist(file, options),
    }?)
}

/// A process has one window, so the stage is another run of this command, on the same sound device.
fn open_stage(host: Option<&str>, device: Option<&str>) -> std::io::Result<()> {
    let flags = [("--host", host), ("--device", device)];
    let flags = flags
        .into_iter()
        .filter_map(|(flag, value)| Some(format!("{flag}={}", value?)));
    let mut command = Command::new(std::env::current_exe()?);
    let mut stage = command
        .args(["foley", "rattle"])
        .args(flags)
        .stdin(Stdio::null())
        .spawn()?;
    std::thread::spawn(move || stage.wait());
    Ok(())
}

/// What to open, and a warning if that is not what was open last.
fn find(named: Option<&Path>, last: Option<&Path>) -> anyhow::Result<(Playable, Option<String>)> {
    match library::find_playable(named.or(last).unwrap_or(WELCOME.as_ref())) {
        Err(error) if named.is_none() && last.is_some() => {
            let warning = format!("What was open last does not open now: {error}");
            Ok((library::find_playable(WELCOME)?, Some(warning)))
        }
        found => Ok((found?, None)),
    }
}

/// The instrument as `--set` leaves it, if there is any of that.
fn edit(work: &Playable, settings: &[String]) -> anyhow::Result<Option<Instrument>> {
    let mut instrument = match work {
        _ if settings.is_empty() => return Ok(None),
        Playable::Instrument(file) => file.instrument().clone(),
        Playable::Setlist(_) => {
            bail!("--set edits an instrument; a preset's values are set in the window")
        }
    };
    for setting in settings {
        let set = read_setting(setting).and_then(|(address, value)| {
            let address = address.into();
            (instrument.apply(Edit::Set { address, value })).map_err(|error| anyhow!(error.cause))
        });
        set.with_context(|| format!("--set {setting}"))?;
    }
    Ok(Some(instrument))
}

/// Every file that it reads.
fn sources(work: &Playable) -> Vec<PathBuf> {
    match work {
        Playable::Instrument(file) => {
            let sounds = file.instrument().sound_files();
            let sounds = sounds.map(|(name, _)| file.resolve(name));
            sounds.chain(file.path().map(Path::to_owned)).collect()
        }
        Playable::Setlist(file) => Lineup::new(file.clone()).sources(),
    }
}
