//! `cymatic foley`: a physical scene, in the window, live with no window, or to a file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Context;
use cymatic_audio::{Length, Picture, Recording, RenderOptions, decibels, is_pipe, render_to_file};
use cymatic_foley::{Document, Form, Network, PORT, Performance, Player, render_stems};
use cymatic_haptics::Controllers;

use crate::arguments::{DepthArgs, DeviceArgs, seconds};
use crate::outputs::{self, Content, PLOT};
use crate::terminal;

/// A file has no audience to keep waiting, so a render outlasts a stalled network.
const RENDER_PATIENCE: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("network").args(["serve", "join"]))]
pub(crate) struct Args {
    /// A scene file, a glTF file, or a built-in scene: rattle, teapot, topple or bowl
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

    /// Let others join: on this port of loopback, or at ADDRESS:PORT [default: 7465]
    #[arg(long, value_name = "PORT", help_heading = "Network")]
    serve: Option<Option<String>>,
    /// Join a host, and play its scene
    #[arg(
        long,
        value_name = "ADDRESS",
        requires = "key",
        help_heading = "Network"
    )]
    join: Option<String>,
    /// The join key [default: a host makes one up and prints it]
    #[arg(long, requires = "network", help_heading = "Network")]
    key: Option<String>,
    /// Host many performers around one world, in place of a duet
    #[arg(long, requires = "serve", help_heading = "Network")]
    ensemble: bool,
    /// Hold still until this many have joined [default: 1 with -o, else 0]
    #[arg(
        long,
        value_name = "GUESTS",
        requires = "serve",
        help_heading = "Network"
    )]
    wait_for: Option<usize>,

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
    if args.join.is_some() {
        document = Document::new(performance.scene().clone());
    }
    let is_solo_render = args.output.is_some() && args.serve.is_none() && args.join.is_none();
    let first = document
        .scene()
        .takes
        .first()
        .filter(|_| is_solo_render)
        .map(|take| take.name.as_str());
    let take = args.take.as_deref().or(first);
    take.map(|take| performance.cue(take)).transpose()?;
    match &args.output {
        Some(path) => render(&args, &document, performance, take, path),
        None => play(&args, document, performance, controllers, has_window),
    }
}

fn controllers(args: &Args, has_window: bool) -> anyhow::Result<Controllers> {
    let mut options = cymatic_haptics::Options::default();
    (options.mice, options.virtual_port) = (!has_window, false);
    args.controllers.start(options)
}

fn perform(args: &Args, document: &Document) -> anyhow::Result<Performance> {
    let mut network = Network::new(&args.key.clone().map_or_else(Network::random_key, Ok)?);
    if args.output.is_some() {
        network.patience = RENDER_PATIENCE;
    }
    if let Some(address) = &args.join {
        return Ok(Performance::join(address, &network, document.folder())?);
    }
    let name = args.scene.clone().unwrap_or_default();
    let mut performance = Performance::new(document.scene().clone(), document.folder())
        .context(name.display().to_string())?;
    if let Some(address) = &args.serve {
        network.form = if args.ensemble {
            Form::Ensemble
        } else {
            Form::Duet
        };
        network.wait_for = args.wait_for.unwrap_or(args.output.is_some().into());
        let address = performance.serve(&address.clone().unwrap_or(PORT.to_string()), &network)?;
        let key = if args.key.is_some() {
            "KEY"
        } else {
            &network.key
        };
        note!("Others can join with: cymatic foley --join {address} --key {key}");
    }
    Ok(performance)
}

fn render(
    args: &Args,
    document: &Document,
    performance: Performance,
    take: Option<&str>,
    path: &Path,
) -> anyhow::Result<()> {
    let mut render = performance.render();
    let mut options = RenderOptions::new(args.seconds.map_or(render.length(), Length::Seconds));
    (options.rate, options.bits) = (args.rate, args.depth.bits);
    // Nothing is written while a host waits for its guests, so Ctrl-C may simply end that.
    render
        .wait_for_guests()
        .iter()
        .for_each(|notice| note!("{notice}"));
    let (is_interrupted, start) = (
        terminal::catch_interrupt_of_render([path].into_iter()),
        Instant::now(),
    );
    let summary = render_to_file(&mut render, options, path, |_| !is_interrupted())?;
    render
        .take_notices()
        .iter()
        .for_each(|notice| note!("{notice}"));
    if summary.cut_short {
        note!("warning: it was still sounding at the end; --seconds sets another length");
    }
    if summary.peak == 0.0 && summary.frames > 0 {
        note!("warning: the sound is silent: nothing hit, slid or rolled");
    }
    let (peak, speed) = (
        decibels(summary.peak),
        summary.seconds() / start.elapsed().as_secs_f64(),
    );
    note!(
        "Wrote {}, peak {peak:.1} dBFS, {speed:.1} times real time.",
        terminal::describe(&summary, path)
    );
    if args.stems {
        let stems = render_stems(
            document.scene(),
            document.folder(),
            take,
            path,
            &summary,
            || !is_interrupted(),
        )?;
        note!("Wrote {} stems beside it.", stems.len());
    }
    if let Some(plot) = &args.plot {
        cymatic_audio::plot(plot, &[(&document.scene().name, &Picture::of_file(path)?)])?;
    }
    Ok(())
}

fn play(
    args: &Args,
    document: Document,
    performance: Performance,
    controllers: Option<Controllers>,
    has_window: bool,
) -> anyhow::Result<()> {
    let options = args.devices.stream_options(args.depth);
    let is_shared = args.serve.is_some() || args.join.is_some();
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
