//! `cymatic fit`: an instrument from a recording, a chord or a drawing.

mod account;

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use cymatic_audio::{Picture, Sound, plot};
use cymatic_fit::{Drawing, Fit, Progress, Recording, Target};
use cymatic_instruments::{InstrumentFile, library};
use cymatic_lattice::{Edit, Engine, Instrument, Options, Place, Score, Tension, pitch};
use cymatic_live::Sounds;
use indicatif::{ProgressBar, ProgressStyle};

use crate::outputs::{self, Content, PLOT};
use crate::terminal;

/// The share of a recording in steady partials, below which the fit will sound much purer.
const TONAL: f64 = 0.6;
/// Seconds that are plotted when there is no recording.
const PLOTTED: f64 = 3.0;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("sound").args(["recording", "ratios", "notes"]))]
#[command(group = clap::ArgGroup::new("wanted").args(["recording", "ratios", "notes", "outline"]).required(true).multiple(true))]
pub(crate) struct Args {
    /// A recording of one struck or plucked sound
    recording: Option<PathBuf>,
    /// The instrument to write
    #[arg(short, long, value_name = "OUT.toml")]
    output: PathBuf,
    /// Modes at these multiples of --pitch, in place of a recording
    #[arg(long, value_name = "1,2,2.4,3", value_delimiter = ',', value_parser = ratio)]
    ratios: Vec<f64>,
    /// Modes at these notes or Hz, in place of a recording
    #[arg(long, value_name = "C4,E4,G4", value_delimiter = ',', value_parser = hertz)]
    notes: Vec<f64>,
    /// The note or Hz of ratio 1, or of a drawing; unless given, C4 or the pitch of the --from body
    #[arg(long, value_name = "NOTE", value_parser = hertz, conflicts_with = "notes")]
    pitch: Option<f64>,
    /// Paint a body of this instrument, a file or a name from the library
    #[arg(long, value_name = "INSTRUMENT")]
    from: Option<PathBuf>,
    /// Which of its bodies; the first unless given
    #[arg(long, value_name = "NAME", requires = "from")]
    body: Option<String>,
    /// Take the body's outline from an SVG or PNG picture, in which darker is thicker
    #[arg(long, value_name = "PICTURE")]
    outline: Option<PathBuf>,
    /// Cells along the outline's longer side; 24 unless given, or 16 if a sound is fitted too
    #[arg(long, value_name = "N", value_parser = cells)]
    cells: Option<usize>,
    /// Also draw the recording beside the instrument's sound
    #[arg(long, value_name = "OUT.png")]
    plot: Option<PathBuf>,
}

fn hertz(word: &str) -> Result<f64, String> {
    let note = pitch::parse(word.trim()).map(|key| pitch::to_hz(key.into()));
    let number = cymatic_files::number(word).ok().filter(|&hz| hz > 0.0);
    note.or(number)
        .ok_or("write a note such as C4 or F#2, or a number of Hz".into())
}

/// A number, or a fraction such as 3/2.
fn ratio(word: &str) -> Result<f64, String> {
    let (above, below) = word.split_once('/').unwrap_or((word, "1"));
    let ratio = cymatic_files::number(above)? / cymatic_files::number(below)?;
    (ratio > 0.0 && ratio.is_finite())
        .then_some(ratio)
        .ok_or("a ratio must be above 0".into())
}

fn cells(word: &str) -> Result<usize, String> {
    let (fewest, most) = Drawing::CELLS.into_inner();
    let cells = word
        .parse()
        .ok()
        .filter(|cells| Drawing::CELLS.contains(cells));
    cells.ok_or(format!("it must be a whole number from {fewest} to {most}"))
}

/// The instrument that is painted, and which of its bodies.
struct Start {
    file: InstrumentFile,
    instrument: Instrument,
    body: usize,
}

pub(crate) fn run(mut args: Args) -> anyhow::Result<()> {
    if args.outline.is_none() {
        args.outline = args.recording.take_if(|path| Drawing::is_named_so(path));
    }
    ensure!(
        args.cells.is_none() || args.outline.is_some(),
        "--cells needs an --outline"
    );
    ensure!(
        args.pitch.is_none() || args.recording.is_none(),
        "--pitch cannot be used with a recording, which has its own"
    );
    let sources = [&args.recording, &args.outline, &args.from];
    outputs::check(
        &[
            (Some(&args.output), Content::Other(&["toml"])),
            (args.plot.as_ref(), PLOT),
        ],
        &Vec::from_iter(sources.into_iter().flatten().cloned()),
    )?;
    let recording = args.recording.as_deref().map(listen).transpose()?;
    let mut start = args
        .from
        .as_deref()
        .map(|from| start(from, &args))
        .transpose()?;
    let own = start
        .as_ref()
        .and_then(|it| match it.instrument.bodies[it.body].tension {
            Tension::Pitch(hz) => Some(hz),
            Tension::Spring(_) => Some(cymatic_lattice::modes(&it.instrument, 1).ok()?.first()?.hz),
        });
    let base = args.pitch.or(own).unwrap_or(pitch::to_hz(60.0));
    let pitches = Vec::from_iter(
        args.ratios
            .iter()
            .map(|ratio| ratio * base)
            .chain(args.notes.iter().copied()),
    );
    let target = match &recording {
        Some(recording) => Some(Target::recording(recording)),
        None => (!pitches.is_empty())
            .then(|| Target::pitches(&pitches))
            .transpose()?,
    };
    let cells = args.cells.unwrap_or(if target.is_some() {
        16
    } else {
        Drawing::USUAL_CELLS
    });
    let drawing = args
        .outline
        .as_ref()
        .map(|path| Drawing::open(path, cells))
        .transpose()?;
    if let Some(drawing) = &drawing {
        drawing.remark().inspect(|remark| note!("{remark}"));
        if let Some(Start {
            instrument, body, ..
        }) = &mut start
        {
            drawing.cut(instrument, *body)?;
            if let Some(value) = args.pitch {
                let address = format!("{}.pitch", instrument.bodies[*body].name);
                instrument.apply(Edit::Set { address, value })?;
            }
        }
    }

    let mut instrument = match (&target, &start, &drawing) {
        (Some(target), Some(start), _) => {
            fit(|progress| target.repaint(&start.instrument, start.body, progress))?
        }
        (Some(target), None, Some(drawing)) => {
            fit(|progress| target.fit_drawing(drawing, progress))?
        }
        (Some(target), None, None) => fit(|progress| target.fit(progress))?,
        (None, Some(start), _) => start.instrument.clone(),
        (None, None, drawing) => drawing
            .as_ref()
            .context("there is nothing to fit")?
            .instrument(base)?,
    };
    instrument.name = args
        .output
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into();
    instrument.about = about(&args);
    if recording.is_some() {
        instrument.demo = "0 trigger".into();
    }
    let file = start.map(|start| start.file).unwrap_or_default();
    finish(&args, &file, instrument, recording)
}

fn listen(path: &Path) -> anyhow::Result<Recording> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ensure!(
        !["jpg", "jpeg", "gif", "bmp", "webp", "tif", "tiff"]
            .iter()
            .any(|kind| extension == *kind),
        "{} is a kind of picture that cannot be read; save it as SVG or PNG",
        path.display()
    );
    let sound = Sound::load(path)?;
    let recording = Recording::new(&sound.samples, sound.channels, sound.rate)
        .with_context(|| format!("{} cannot be fitted", path.display()))?;
    if recording.tonal < TONAL {
        let share = 100.0 * recording.tonal;
        note!(
            "warning: only {share:.0}% of the sound is in steady partials, so the fit will be purer than the recording."
        );
    }
    Ok(recording)
}

/// For a recording, the instrument's other bodies go, as they would be heard beside it.
fn start(from: &Path, args: &Args) -> anyhow::Result<Start> {
    let file = library::find(from)?;
    let mut instrument = file.instrument().clone();
    let names = Vec::from_iter(
        instrument
            .bodies
            .iter()
            .map(|body| format!("`{}`", body.name)),
    );
    ensure!(!names.is_empty(), "{} has no body to paint", from.display());
    let mut body = args.body.as_ref().map_or(Ok(0), |name| {
        let unknown = || {
            anyhow!(
                "{} has no body named `{name}`; it has {}",
                from.display(),
                names.join(", ")
            )
        };
        instrument.body_index(name).ok_or_else(unknown)
    })?;
    if args.recording.is_some() && names.len() > 1 {
        note!(
            "Only {} is kept of the bodies of {}.",
            names[body],
            from.display()
        );
        instrument.bodies[body].shared = false;
        for other in (0..names.len()).rev().filter(|&other| other != body) {
            instrument.apply(Edit::Remove(Place::Body(other)))?;
        }
        body = 0;
    }
    Ok(Start {
        file,
        instrument,
        body,
    })
}

/// Shows the progress of a fit, and then how it came out.
fn fit(
    work: impl FnOnce(Progress) -> Result<Fit, cymatic_fit::Error>,
) -> anyhow::Result<Instrument> {
    let style = ProgressStyle::with_template("Painting {wide_bar} {percent:>3}%");
    let bar = ProgressBar::new(1000).with_style(style.expect("the template is valid"));
    if bar.is_hidden() {
        note!("Painting…");
    }
    let is_interrupted = terminal::catch_interrupt();
    let fit = work(&mut |update| {
        bar.set_position((1000.0 * update.done) as u64);
        !is_interrupted()
    });
    bar.finish_and_clear();
    let fit = fit?;
    // A reader that has had enough of the table must not cost the instrument.
    let _ = account::table(&fit.matches);
    fit.remarks.iter().for_each(|remark| note!("{remark}"));
    let is_good = fit.matches.iter().all(|it| it.fits() || !it.is_main);
    note!(
        "{}{}",
        if is_good { "" } else { "warning: " },
        fit.summary()
    );
    Ok(fit.instrument)
}

fn about(args: &Args) -> String {
    let name = |path: &PathBuf| {
        path.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let list = |words: Vec<String>| (!words.is_empty()).then(|| words.join(", "));
    let ratios = list(
        args.ratios
            .iter()
            .map(|ratio| ((ratio * 1e4).round() / 1e4).to_string())
            .collect(),
    );
    let notes = list(args.notes.iter().map(|hz| format!("{hz:.1} Hz")).collect());
    let sound = args
        .recording
        .as_ref()
        .map(name)
        .or(ratios.map(|list| format!("the ratios {list}")))
        .or(notes);
    let sentences = [
        args.from
            .as_ref()
            .map(|from| format!("Made from {}.", name(from))),
        args.outline
            .as_ref()
            .map(|picture| format!("Cut to {}.", name(picture))),
        sound.map(|sound| format!("Fitted to {sound}.")),
    ];
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
}

/// Saves the instrument with the comments of the file that it came from, and draws what it sounds like.
fn finish(
    args: &Args,
    file: &InstrumentFile,
    instrument: Instrument,
    recording: Option<Recording>,
) -> anyhow::Result<()> {
    let mut options = Options::default();
    options.sounds = Sounds::new(&file.resolve("")).load(&instrument)?;
    options.raw = args.plot.is_none();
    let mut engine = Engine::new(&instrument, &options)?;
    file.save(&args.output, &instrument)?;
    if let Some(path) = &args.plot {
        let (rate, channels) = (engine.rate(), engine.outputs());
        let seconds = recording.as_ref().map_or(PLOTTED, Recording::seconds);
        let mut samples = vec![0.0; channels * (seconds * f64::from(rate)) as usize];
        engine.play(Score::opening());
        engine.process(&[], &mut samples);
        let made = Picture::of(&Sound {
            rate,
            channels,
            samples,
        });
        let original = recording.map(|Recording { rate, samples, .. }| {
            Picture::of(&Sound {
                rate,
                channels: 1,
                samples,
            })
        });
        let original = original.as_ref().map(|picture| ("Recording", picture));
        plot(
            path,
            &Vec::from_iter(original.into_iter().chain([("Instrument", &made)])),
        )?;
    }
    let report = engine.report();
    account::caution(&instrument, &options, report);
    let (cells, steps) = (report.moving_cells, report.substeps);
    let plural = if steps == 1 { "" } else { "s" };
    note!(
        "Wrote {}: {cells} cells that move, at {steps} step{plural} a sample.",
        args.output.display()
    );
    Ok(())
}
