//! `cymatic render`: an instrument to a sound file or a pipe, as fast as it will go.

mod audition;
mod performer;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::ensure;
use cymatic_audio::{
    Bits, Length, Picture, RenderOptions, SoundReader, Summary, check_output, decibels,
    render_with_stems, stem_paths,
};
use cymatic_lattice::{ExciterKind, Instrument, Report};
use cymatic_live::SessionOptions;
use indicatif::{ProgressBar, ProgressStyle};

use self::audition::Audition;
use self::performer::Performer;
use crate::arguments::{DepthArgs, InstrumentArgs, Loaded, PieceArgs};
use crate::ending::LateClose;
use crate::outputs::{self, Content, PLOT};
use crate::{ending, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    instrument: InstrumentArgs,
    /// The WAV or FLAC file to write; - is standard output
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    #[command(flatten)]
    depth: DepthArgs,
    #[command(flatten)]
    piece: PieceArgs,
    /// Samples a second in the file [default: the instrument's rate]
    #[arg(long, value_name = "HZ", value_parser = crate::arguments::rate)]
    rate: Option<u32>,
    /// Also draw the waveform and the spectrogram
    #[arg(long, value_name = "OUT.png")]
    plot: Option<PathBuf>,
    /// For measurement: a channel for each mic, in metres or m/s, with no gain, filter or limiter
    #[arg(long)]
    raw: bool,
    /// For a setlist: also write each part, before any effects, as OUT-NAME.wav
    #[arg(long)]
    stems: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (loaded, piece) = (args.instrument.load()?, &args.piece);
    let instrument = &loaded.instrument;
    check_outputs(&args, &loaded, &[])?;
    let (input, tuning) = (piece.open_input(&loaded)?, piece.tuning()?);
    let mut score = piece.score(&loaded, &tuning, input.is_some())?;
    let needs_audition = input.is_none() && only_listens(instrument);

    let mut options = SessionOptions::default();
    (options.raw, options.seed, options.notes) = (args.raw, piece.seed, score.has_notes());
    options.source_channels = input.as_ref().map(SoundReader::channels);
    options.threads = piece.threads.map_or(0, usize::from);
    let mut performer = Performer::new(&loaded, &score, &tuning, options)?;
    let reports = performer.reports();

    let input_seconds = input.as_ref().map_or(Some(0.0), SoundReader::seconds);
    let audition = if needs_audition {
        Audition::SECONDS
    } else {
        0.0
    };
    let own_seconds = performer.longest_sound().max(audition);
    let fed_seconds = own_seconds.max(input_seconds.unwrap_or(0.0));
    let mut late_close = None;
    if piece.seconds.is_none() {
        (score, late_close) =
            ending::close(score, instrument, fed_seconds, input_seconds.is_none());
    }
    // The render itself finds where the input ends, whatever its header says.
    let after = (score.seconds().max(own_seconds))
        .max(late_close.as_ref().map_or(0.0, |close| close.earliest));
    let tail = Length::Tail {
        after,
        at_most: ending::longest_tail(&reports),
    };
    let is_input_over = input.as_ref().map(SoundReader::watch_end);
    let mut rendering = RenderOptions::new(piece.seconds.map_or(tail, Length::Seconds));
    (rendering.rate, rendering.bits) = (args.rate, args.depth.bits);
    (rendering.limited, rendering.input) = (!args.raw, input);
    let (mut renderer, stems) = performer.start(score, args.stems)?;
    let stems = stem_paths(&args.output, stems);
    check_outputs(&args, &loaded, &stems)?;
    if needs_audition && renderer.format().inputs > 0 {
        note!("There is no --input, so a test sound is fed in.");
        renderer = Box::new(Audition::new(renderer));
    }

    let paths = piece
        .input
        .iter()
        .chain([&args.output])
        .map(PathBuf::as_path);
    let (is_interrupted, start) = (terminal::catch_interrupt_of_render(paths), Instant::now());
    let bar = progress_bar(
        piece
            .seconds
            .unwrap_or(after.max(fed_seconds) + ending::longest_tail(&reports) / 2.0),
    );
    let summary = render_with_stems(renderer, rendering, &args.output, &stems, |seconds| {
        if is_input_over.as_ref().is_some_and(|is_over| is_over()) {
            LateClose::poll(&mut late_close, seconds, |event| performer.send(event));
        }
        let done = (seconds * 1000.0) as u64;
        if bar.length() < Some(done) {
            bar.set_length(done + 1000);
        }
        bar.set_position(done);
        !is_interrupted()
    });
    bar.finish_and_clear();
    let summary = summary?;

    performer.warn_of_skipped_notes();
    warn(&summary, &reports);
    announce(&args, &summary, start);
    stems
        .iter()
        .for_each(|stem| note!("Wrote {}.", stem.display()));
    if let Some(path) = &args.plot {
        cymatic_audio::plot(path, &[(&loaded.title, &Picture::of_file(&args.output)?)])?;
    }
    Ok(())
}

fn check_outputs(args: &Args, loaded: &Loaded, stems: &[PathBuf]) -> anyhow::Result<()> {
    let sounds = [&args.output].into_iter().chain(stems);
    let sounds = sounds.map(|path| (Some(path), Content::Sound(args.depth)));
    let all = Vec::from_iter(sounds.chain([(args.plot.as_ref(), PLOT)]));
    outputs::check(&all, &args.piece.sources(loaded))?;
    match loaded.lineup {
        Some(_) => ensure!(
            !args.raw,
            "--raw measures one instrument, and this is a setlist"
        ),
        None => ensure!(
            !args.stems,
            "--stems needs a setlist, such as `band`; an instrument is one part, and --channels chooses what it plays"
        ),
    }
    outputs::check_kept(&args.output, "--stems", args.stems)?;
    ensure!(
        !args.raw || check_output(&args.output, args.depth.bits)? == Bits::ThirtyTwo,
        "--raw gives metres, which 16 or 24 bits would lose or clip; write a 32-bit WAV file"
    );
    outputs::check_kept(&args.output, "--plot", args.plot.is_some())
}

fn announce(args: &Args, summary: &Summary, start: Instant) {
    let peak = if args.raw {
        format!("{:.3e}", summary.peak)
    } else {
        format!("{:.1} dBFS", decibels(summary.peak))
    };
    let speed = summary.seconds() / start.elapsed().as_secs_f64();
    note!(
        "Wrote {}, peak {peak}, {speed:.1} times real time.",
        terminal::describe(summary, &args.output)
    );
}

/// Whether nothing but the input can move it.
fn only_listens(instrument: &Instrument) -> bool {
    let listens = |kind: &ExciterKind| matches!(kind, ExciterKind::Audio { file: None, .. });
    instrument.takes_input()
        && instrument
            .exciters
            .iter()
            .all(|exciter| listens(&exciter.kind))
}

/// It counts milliseconds of sound, and shows only on a terminal.
fn progress_bar(seconds: f64) -> ProgressBar {
    let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}%, {eta} left");
    ProgressBar::new((seconds * 1000.0) as u64).with_style(style.expect("the template is valid"))
}

fn warn(summary: &Summary, reports: &[Report]) {
    if summary.cut_short {
        note!("warning: it was still sounding at the end; --seconds sets another length");
    }
    if summary.peak == 0.0 && summary.frames > 0 {
        note!("warning: the sound is silent: nothing that the mics hear was set moving");
        (reports.iter().flat_map(|report| &report.remarks)).for_each(|remark| note!("  {remark}"));
    }
}
