//! `cymatic render`: an instrument to a sound file or a pipe, as fast as it will go.

use std::collections::BTreeSet;
use std::f32::consts::TAU;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::ensure;
use cymatic_audio::{
    Bits, Format, Length, Picture, RenderOptions, Renderer, SoundReader, Summary, check_output,
    decibels, render_to_file,
};
use cymatic_lattice::{ExciterKind, Instrument, Report, pitch};
use cymatic_live::{Document, Session, SessionOptions};
use indicatif::{ProgressBar, ProgressStyle};

use crate::arguments::{DepthArgs, InstrumentArgs, PieceArgs};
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
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (loaded, piece) = (args.instrument.load()?, &args.piece);
    let instrument = &loaded.instrument;
    check_outputs(&args, &piece.sources(&loaded))?;
    let input = piece.open_input(instrument)?;
    let mut score = piece.score(&loaded, &piece.tuning()?, input.is_some())?;
    let needs_audition = input.is_none() && only_listens(instrument);

    let mut options = SessionOptions::default();
    (options.raw, options.seed, options.notes) = (args.raw, piece.seed, score.has_notes());
    options.source_channels = input.as_ref().map(SoundReader::channels);
    options.threads = piece.threads.map_or(0, usize::from);
    let document = Document::of(instrument.clone(), loaded.folder());
    let mut session = Session::new(document, options).map_err(|error| loaded.explain(error))?;
    let report = session.report();

    let input_seconds = input.as_ref().map_or(Some(0.0), SoundReader::seconds);
    let audition = if needs_audition {
        Audition::SECONDS
    } else {
        0.0
    };
    let own_seconds = session.longest_sound().max(audition);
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
        at_most: ending::longest_tail(&report),
    };
    let is_input_over = input.as_ref().map(SoundReader::watch_end);
    let mut rendering = RenderOptions::new(piece.seconds.map_or(tail, Length::Seconds));
    (rendering.rate, rendering.bits) = (args.rate, args.depth.bits);
    (rendering.limited, rendering.input) = (!args.raw, input);
    session.play(score);
    let mut renderer: Box<dyn Renderer> = Box::new(session.player()?);
    if needs_audition {
        note!("There is no --input, so a test sound is fed in.");
        renderer = Box::new(Audition { renderer, frame: 0 });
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
            .unwrap_or(after.max(fed_seconds) + likely_tail(&report)),
    );
    let summary = render_to_file(renderer, rendering, &args.output, |seconds| {
        if is_input_over.as_ref().is_some_and(|is_over| is_over()) {
            LateClose::poll(&mut late_close, seconds, |event| session.send(event));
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

    warn(
        &summary,
        instrument,
        &report,
        session.monitor().status().skipped_notes,
    );
    announce(&args, &summary, start);
    if let Some(path) = &args.plot {
        cymatic_audio::plot(path, &[(&loaded.title, &Picture::of_file(&args.output)?)])?;
    }
    Ok(())
}

fn check_outputs(args: &Args, sources: &[PathBuf]) -> anyhow::Result<()> {
    let sound = (Some(&args.output), Content::Sound(args.depth));
    outputs::check(&[sound, (args.plot.as_ref(), PLOT)], sources)?;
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

fn likely_tail(report: &Report) -> f64 {
    ending::longest_tail(report) / 2.0
}

/// It counts milliseconds of sound, and shows only on a terminal.
fn progress_bar(seconds: f64) -> ProgressBar {
    let style = ProgressStyle::with_template("Rendering {wide_bar} {percent:>3}%, {eta} left");
    ProgressBar::new((seconds * 1000.0) as u64).with_style(style.expect("the template is valid"))
}

fn warn(summary: &Summary, instrument: &Instrument, report: &Report, skipped_notes: u64) {
    if skipped_notes > 0 {
        let notes = if skipped_notes == 1 {
            "1 note".into()
        } else {
            format!("{skipped_notes} notes")
        };
        let range = report
            .keys
            .as_ref()
            .map(|keys| [*keys.start(), *keys.end()].map(pitch::name));
        let bound = instrument.exciters.iter().filter_map(|exciter| exciter.key);
        let bound = Vec::from_iter(BTreeSet::from_iter(bound).into_iter().map(pitch::name));
        let keys = range.map_or(bound.join(", "), |ends| ends.join(" to "));
        note!("warning: skipped {notes} out of the instrument's range ({keys})");
    }
    if summary.cut_short {
        note!("warning: it was still sounding at the end; --seconds sets another length");
    }
    if summary.peak == 0.0 && summary.frames > 0 {
        note!("warning: the sound is silent: nothing that the mics hear was set moving");
        report.remarks.iter().for_each(|remark| note!("  {remark}"));
    }
}

/// Feeds an effect a few bright plucked notes, in place of input.
struct Audition {
    renderer: Box<dyn Renderer>,
    frame: u64,
}

impl Audition {
    const NOTES_HZ: [f32; 3] = [220.0, 330.0, 554.4];
    const NOTE_SECONDS: f64 = 0.5;
    const SECONDS: f64 = Self::NOTE_SECONDS * Self::NOTES_HZ.len() as f64;

    fn sample(seconds: f64, rate: f32) -> f32 {
        let Some(hz) = Self::NOTES_HZ.get((seconds / Self::NOTE_SECONDS) as usize) else {
            return 0.0;
        };
        let time = (seconds % Self::NOTE_SECONDS) as f32;
        let partials = (1..=24)
            .map(|n| n as f32)
            .take_while(|n| n * hz < rate / 2.0);
        partials
            .map(|n| 0.25 / n * (TAU * n * hz * time).sin() * (-time * (16.0 + 2.0 * n)).exp())
            .sum()
    }
}

impl Renderer for Audition {
    fn format(&self) -> Format {
        self.renderer.format()
    }

    fn render(&mut self, silence: &[f32], output: &mut [f32]) {
        let (Format { rate, inputs, .. }, mut input) = (self.format(), silence.to_vec());
        for frame in input.chunks_exact_mut(inputs) {
            frame.fill(Self::sample(
                self.frame as f64 / f64::from(rate),
                rate as f32,
            ));
            self.frame += 1;
        }
        self.renderer.render(&input, output);
    }

    fn is_ringing(&self) -> bool {
        self.renderer.is_ringing()
    }
}
