//! `cymatic foley`: a physical scene, in the window, live with no window, or to a file.

mod network;
mod render;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use cymatic_audio::{Recording, is_pipe};
use cymatic_foley::{Document, Performance, Player};
use cymatic_haptics::Controllers;

use crate::arguments::{DepthArgs, DeviceArgs, seconds};
use crate::outputs::{self, Content, PLOT};
use crate::terminal;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("network").args(["serve", "join"]))]
pub(crate) struct Args {
    /// A scene file, a glTF file, or a built-in scene: rattle, teapot, topple, bowl, door or coins
    #[arg(required_unless_present = "join", conflicts_with = "join")]
    scene: Option<PathBuf>,
    /// Render to a WAV or FLAC file, with no window; - is standard output
    #[arg(short, long, value_name = "OUT.wav", conflicts_with = "devices")]
    output: Option<PathBuf>,
    #[command(flatten)]
    depth: DepthArgs,
    /// The take to play [default: with -o and no network, the first]
    #[arg(long, value_name = "NAME")]
    take: Option<String>,
    /// Stop after this long [default: with -o, when the take is over and all is quiet]
    #[arg(long, value_parser = seconds)]
    seconds: Option<f64>,
    /// Also write a file of the same kind for each object, as OUT-NAME.wav
    #[arg(long, requires = "output", conflicts_with = "network")]
    stems: bool,
    /// Render this many takes that differ a little, as OUT-1.wav, OUT-2.wav and so on
    #[arg(long, value_name = "N", requires = "output", conflicts_with_all = ["network", "plot"], value_parser = clap::value_parser!(u32).range(1..=999))]
    variations: Option<u32>,
    /// Samples a second in the file [default: 48000]
    #[arg(long, value_name = "HZ", value_parser = crate::arguments::rate, requires = "output")]
    rate: Option<u32>,
    /// Also draw the waveform and the spectrogram
    #[arg(long, value_name = "OUT.png", requires = "output")]
    plot: Option<PathBuf>,
    /// Save the scene as a .toml, .gltf or .glb file, with no window
    #[arg(long, value_name = "FILE", conflicts_with = "network")]
    export: Option<PathBuf>,

    /// Play live with no window: by controller, or as a host
    #[arg(long, conflicts_with = "output", help_heading = "Live")]
    no_window: bool,
    #[command(flatten, next_help_heading = "Live")]
    devices: DeviceArgs,

    #[command(flatten, next_help_heading = "Network")]
    network: network::Args,

    #[command(flatten)]
    controllers: super::controllers::Args,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let mut document = args
        .scene
        .as_deref()
        .map(Document::open)
        .transpose()?
        .unwrap_or_default();
    document
        .warnings()
        .iter()
        .for_each(|warning| note!("warning: {warning}"));
    let written = [
        (args.output.as_ref(), Content::Sound(args.depth)),
        (args.plot.as_ref(), PLOT),
        (args.devices.record.as_ref(), Content::Sound(args.depth)),
        (
            args.export.as_ref(),
            Content::Other(&["toml", "gltf", "glb"]),
        ),
    ];
    outputs::check(&written, args.scene.as_slice())?;
    if let Some(sound) = &args.output {
        outputs::check_kept(sound, "--plot", args.plot.is_some())?;
        outputs::check_kept(sound, "--stems", args.stems)?;
        outputs::check_kept(sound, "--variations", args.variations.is_some())?;
    }
    if let Some(path) = &args.export {
        document.clone().save(document.scene(), path)?;
        note!("Wrote {}.", path.display());
        if args.output.is_none() {
            return Ok(());
        }
    }
    let has_window = cfg!(feature = "window") && args.output.is_none() && !args.no_window;
    #[cfg(feature = "window")]
    if has_window {
        cymatic_ui::check_display().map_err(|_| {
            anyhow::anyhow!("there is no display to open a window on; add `-o out.wav` to render the scene, or `--no-window` to play it")
        })?;
    }
    // Finding controllers takes a moment, for which a host would not wait.
    let controllers = args
        .output
        .is_none()
        .then(|| controllers(&args, has_window))
        .transpose()?;
    let mut performance = perform(&args, &document)?;
    if args.scene.is_none() {
        document = Document::new(performance.scene().clone());
    }
    let is_solo_render = args.output.is_some() && !args.network.is_used();
    let first = document
        .scene()
        .takes
        .first()
        .filter(|_| is_solo_render)
        .map(|take| take.name.as_str());
    let take = args.take.as_deref().or(first);
    take.map(|take| performance.cue(take)).transpose()?;
    match &args.output {
        Some(path) => render::run(&args, &document, performance, take, path),
        None => play(&args, document, performance, controllers, has_window),
    }
}

fn controllers(args: &Args, has_window: bool) -> anyhow::Result<Controllers> {
    let mut options = cymatic_haptics::Options::default();
    (options.mice, options.virtual_port) = (!has_window, false);
    args.controllers.start(options)
}

fn perform(args: &Args, document: &Document) -> anyhow::Result<Performance> {
    let is_render = args.output.is_some();
    if let Some(guest) = args.network.join(document.folder(), is_render)? {
        return Ok(guest);
    }
    let name = args.scene.clone().unwrap_or_default();
    let mut performance = Performance::new(document.scene().clone(), document.folder())
        .context(name.display().to_string())?;
    args.network.serve(&mut performance, is_render)?;
    Ok(performance)
}

fn play(
    args: &Args,
    document: Document,
    performance: Performance,
    controllers: Option<Controllers>,
    has_window: bool,
) -> anyhow::Result<()> {
    let options = args.devices.stream_options(args.depth);
    let is_shared = args.network.is_used();
    let player = Player::open(performance, options.clone(), controllers.clone())?;
    let recording = args
        .devices
        .record
        .as_ref()
        .map(|path| player.stream().record(path, args.seconds))
        .transpose()?;
    // Alone, the scene waits to be seen. Other performers would not wait that long.
    if is_shared || !has_window {
        player.start();
    }
    let (is_interrupted, meter, end) = (
        terminal::catch_interrupt(),
        player.stream().meter().clone(),
        args.seconds,
    );
    let is_over =
        move || is_interrupted() || end.is_some_and(|end| meter.read().seconds > end + 1e-4);
    if has_window {
        #[cfg(not(feature = "window"))]
        drop(document);
        #[cfg(feature = "window")]
        {
            let mut options = cymatic_ui::StageOptions::new(options, controllers);
            options.is_stopped = Box::new(is_over);
            cymatic_ui::open_stage(document, player, options)?;
        }
    } else {
        note!("Playing. Ctrl-C stops.");
        let is_pipe_over = |take: &Recording| take.is_over() && is_pipe(take.path());
        while !is_over() && !recording.as_ref().is_some_and(is_pipe_over) {
            std::thread::sleep(Duration::from_millis(20));
            player.notices().iter().for_each(|notice| note!("{notice}"));
        }
    }
    if let Some(recording) = recording {
        let path = recording.path().to_owned();
        note!(
            "Recorded {}.",
            terminal::describe(&recording.finish()?, &path)
        );
    }
    Ok(())
}
