//! `cymatic play`: an instrument live, with no window.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{anyhow, bail};
use cymatic_audio::{Input, Reading, Recording, SoundReader, decibels};
use cymatic_haptics::Controllers;
use cymatic_instruments::setlist::Preset;
use cymatic_lattice::midi::{ChannelSet, Tuning};
use cymatic_lattice::{Instrument, Report, Score};
use cymatic_live::{Gig, Live, Notice, Settings};
use indicatif::{ProgressBar, ProgressStyle};

use super::controllers::{self, Lesson, Lessons, Terminal};
use crate::arguments::{DepthArgs, DeviceArgs, InstrumentArgs, Loaded, PieceArgs};
use crate::ending::LateClose;
use crate::outputs::{self, Content};
use crate::{channels, ending, terminal};

const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// How often the status goes to a log, where it cannot be redrawn.
const LOG_INTERVAL: Duration = Duration::from_secs(10);
/// An instrument with no keyboard section gets voices, in case a MIDI keyboard is played, up to this
/// size. Past it they would slow the start and take many times its own memory.
const CELLS_FOR_UNASKED_VOICES: usize = 2000;
/// A tail is over at this level: -90 dBFS.
const QUIET: f32 = 3.16e-5;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    instrument: InstrumentArgs,
    #[command(flatten)]
    devices: DeviceArgs,
    #[command(flatten)]
    depth: DepthArgs,
    /// The input device, for audio exciters [default: the host's]
    #[arg(long, value_name = "DEVICE", conflicts_with = "input")]
    input_device: Option<String>,
    #[command(flatten)]
    piece: PieceArgs,
    /// Start silent, and wait to be played
    #[arg(long, conflicts_with = "score")]
    no_demo: bool,
    /// Record every note and movement as a text score, which replays to the same samples
    #[arg(long, value_name = "OUT.txt")]
    record_score: Option<PathBuf>,
    #[command(flatten)]
    controllers: controllers::Args,
    /// Bind the next control that moves to a parameter, a pluck, macro1 to macro8, master.volume,
    /// setlist.next or setlist.previous, and save that; may be repeated
    #[arg(long, value_name = "TARGET[:speed|:hold][:rig]")]
    learn: Vec<Lesson>,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (loaded, piece) = (args.instrument.load()?, &args.piece);
    outputs::check(
        &[
            (args.devices.record.as_ref(), Content::Sound(args.depth)),
            (args.record_score.as_ref(), Content::Other(&["txt"])),
        ],
        &piece.sources(&loaded),
    )?;
    // It is held open, since a pipe cannot be opened again.
    let input = piece.open_input(&loaded)?;
    let input_seconds = input.as_ref().map_or(Some(0.0), SoundReader::seconds);
    let lessons = Lessons::new(&args.learn, &loaded, &args.instrument.name().to_string())?;
    let tuning = piece.tuning()?;
    let is_setlist = loaded.lineup.is_some();
    let mut score = if args.no_demo || (is_setlist && piece.score.is_none()) {
        Score::default()
    } else {
        piece.score(&loaded, &tuning, true)?
    };
    let ends_itself = piece.seconds.is_none() && (piece.score.is_some() || piece.input.is_some());
    let mut late_close = None;
    if ends_itself {
        let known = input_seconds.unwrap_or(0.0);
        (score, late_close) =
            ending::close(score, &loaded.instrument, known, input_seconds.is_none());
    }

    let mut controller_options = cymatic_haptics::Options::default();
    controller_options.tuning = tuning.clone();
    controller_options.channels = piece.channels.unwrap_or(ChannelSet::ALL);
    let is_interrupted = terminal::catch_interrupt();
    let controllers = args.controllers.start(controller_options)?;
    let has_demo = !args.no_demo && !ends_itself && piece.score.is_none() && !is_setlist;
    if has_demo && controllers::are_in_hand(&controllers, &loaded.instrument) {
        // A demo would fight the player for the same parameters.
        score = match loaded.instrument.keyboard {
            Some(_) => Score::default(),
            None => Score::opening(),
        };
    }
    let live = open(&args, &loaded, &score, tuning, controllers.clone())?;
    let mut end = match piece.seconds {
        Some(seconds) => End::At(seconds),
        None if ends_itself => End::Quiet {
            after: score.seconds(),
            longest_tail: ending::longest_tail(
                &live
                    .gig()
                    .map_or_else(|| vec![Report::clone(&live.report())], Gig::reports),
            ),
            late_close,
        },
        None => End::Never,
    };
    if let Some(path) = &args.record_score {
        live.record_performance(path)?;
    }
    let record = |path: &PathBuf| live.stream().record(path, piece.seconds);
    let recording = args.devices.record.as_ref().map(record).transpose()?;
    announce(&live, args.devices.buffer, &loaded.title);
    live.play(score);
    live.start();

    let (to_session, to_gig) = (live.sender(), live.gig().map(Gig::sender));
    let keys = Terminal::listen(&controllers, move |event| {
        (to_gig.as_ref()).map_or_else(|| to_session.send(event), |send| send(event));
    });
    let is_interrupted = || is_interrupted() || keys.as_ref().is_some_and(Terminal::is_interrupted);
    let mut console = Console {
        live,
        controllers,
        lessons,
        recording,
        status: Status::new(),
        preset: None,
        may_hint: piece.channels.is_none() && !is_setlist,
        has_lost_work: false,
        is_pipe_closed: false,
    };
    while !is_interrupted() && !console.is_pipe_closed && !end.is_reached(&console.live) {
        std::thread::sleep(POLL_INTERVAL);
        console.watch();
        console.hint_at_channels(&loaded.instrument);
    }
    console.finish(&args)
}

fn announce(live: &Live, buffer: Option<u32>, title: &str) {
    let Some(device) = live.stream().connected() else {
        return;
    };
    if buffer.is_some_and(|frames| frames != device.buffer) {
        note!(
            "warning: {} takes blocks of {} frames, so those are used",
            device.host,
            device.buffer
        );
    }
    note!("Playing {title} on {device}. Ctrl-C stops.");
}

fn open(
    args: &Args,
    loaded: &Loaded,
    score: &Score,
    tuning: Tuning,
    controllers: Controllers,
) -> anyhow::Result<Live> {
    let mut settings = Settings::default();
    let is_small = cymatic_live::cells(&loaded.instrument) <= CELLS_FOR_UNASKED_VOICES;
    settings.notes = score.has_notes() || (is_small && !loaded.instrument.is_effect());
    settings.seed = args.piece.seed;
    settings.threads = args.piece.threads.map_or(0, usize::from);
    settings.controllers = Some(controllers);
    settings.stream = args.devices.stream_options(args.depth);
    let stream = &mut settings.stream;
    stream.input = args
        .piece
        .input
        .clone()
        .map(Input::File)
        .or(args.input_device.clone().map(Input::Device))
        .unwrap_or_default();
    stream.require_device = true;
    let live = match loaded.lineup.clone() {
        Some(mut lineup) => {
            // With more presets, the player may go where the score does not.
            if args.piece.score.is_some() && lineup.file().setlist().presets.len() == 1 {
                lineup.suit(score);
            }
            lineup.set_tuning(tuning);
            Live::open_setlist(lineup, settings)
        }
        None => Live::open(&loaded.instrument, loaded.folder(), settings),
    };
    live.map_err(|error| match error {
        cymatic_live::Error::Audio(error @ cymatic_audio::Error::NoDevice(_)) => anyhow!(
            "{error}\n`cymatic devices` lists what there is. With no sound card, `cymatic render {} -o out.wav` writes a file.",
            args.instrument.name()
        ),
        error => loaded.explain(error),
    })
}

/// When to stop unasked, in seconds played.
enum End {
    Never,
    At(f64),
    /// When the tail of the score and the input is over.
    Quiet {
        after: f64,
        longest_tail: f64,
        late_close: Option<LateClose>,
    },
}

impl End {
    fn is_reached(&mut self, live: &Live) -> bool {
        let Reading {
            seconds,
            peaks,
            reading_file,
            ..
        } = live.stream().meter().read();
        match self {
            Self::Never => false,
            // Half a sample more, since the recording's length is rounded.
            Self::At(end) => seconds >= *end + 1e-4,
            Self::Quiet {
                after,
                longest_tail,
                late_close,
            } => {
                if reading_file || late_close.is_some() {
                    *after = after.max(seconds);
                }
                if !reading_file {
                    LateClose::poll(late_close, seconds, |event| live.send(event));
                }
                let is_quiet = peaks.iter().all(|&peak| peak < QUIET) || live.status().silent;
                seconds > *after && (is_quiet || seconds > *after + *longest_tail)
            }
        }
    }
}

struct Console {
    live: Live,
    controllers: Controllers,
    lessons: Lessons,
    recording: Option<Recording>,
    status: Status,
    /// The last of a setlist that was announced.
    preset: Option<usize>,
    may_hint: bool,
    has_lost_work: bool,
    /// Whether the program that took the recording has had enough.
    is_pipe_closed: bool,
}

impl Console {
    /// Shows the meters and passes on notices. A failed recording does not stop the performance.
    fn watch(&mut self) {
        for notice in self.live.notices() {
            self.has_lost_work |= matches!(notice, Notice::PerformanceStopped(_));
            self.status.tell(notice);
        }
        for notice in self.controllers.take_notices() {
            self.status.tell(notice);
        }
        match self
            .lessons
            .poll(&self.controllers, |text| self.status.tell(text))
        {
            Ok(learned) => learned
                .into_iter()
                .for_each(|instrument| self.live.update(instrument)),
            Err(error) => self.status.tell(format!("error: {error:#}")),
        }
        if self.recording.as_ref().is_some_and(Recording::is_over) {
            self.finish_recording();
        }
        self.announce_preset();
        self.status.show(&self.live.stream().meter().read());
    }

    fn announce_preset(&mut self) {
        let Some((gig, current)) = self.live.gig().map(|gig| (gig, gig.current())) else {
            return;
        };
        let presets = &gig.file().setlist().presets;
        if self.preset.replace(current) != Some(current) && presets.len() > 1 {
            let name = |index| presets.get(index).map(Preset::title);
            let next = name(current + 1).map_or("the end".into(), |name| format!("next: {name}"));
            let (number, count, name) = (
                current + 1,
                presets.len(),
                name(current).unwrap_or_default(),
            );
            self.status
                .tell(format!("Preset {number} of {count}: {name} ({next})"));
        }
    }

    fn hint_at_channels(&mut self, instrument: &Instrument) {
        if self.may_hint
            && let Some(hint) = channels::hint(self.controllers.channels_played(), instrument)
        {
            self.status.tell(hint);
            self.may_hint = false;
        }
    }

    fn finish_recording(&mut self) {
        let Some(recording) = self.recording.take() else {
            return;
        };
        let path = recording.path().to_owned();
        match recording.finish() {
            Ok(summary) => self
                .status
                .tell(format!("Recorded {}.", terminal::describe(&summary, &path))),
            Err(cymatic_audio::Error::PipeClosed) => self.is_pipe_closed = true,
            Err(error) => {
                self.has_lost_work = true;
                self.status.tell(format!("error: {error}"));
            }
        }
    }

    fn finish(mut self, args: &Args) -> anyhow::Result<()> {
        self.controllers.rest();
        self.watch();
        self.finish_recording();
        self.status.finish(&self.live.stream().meter().read());
        controllers::report_dropped(&self.controllers);
        self.live.finish_performance()?;
        if self.has_lost_work {
            bail!("a recording ended early");
        }
        if let Some(path) = &args.record_score {
            note!("Recorded the performance in {}.", path.display());
        }
        Ok(())
    }
}

/// One line of meters, redrawn on a terminal.
struct Status {
    line: ProgressBar,
    logged: Instant,
    peak: f32,
    highest_load: f32,
}

impl Status {
    const BAR_CELLS: usize = 20;
    const BAR_DECIBELS: f32 = 60.0;

    fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        Self {
            line: ProgressBar::no_length().with_style(style),
            logged: Instant::now(),
            peak: 0.0,
            highest_load: 0.0,
        }
    }

    fn tell(&self, notice: impl std::fmt::Display) {
        self.line.suspend(|| note!("{notice}"));
    }

    fn show(&mut self, reading: &Reading) {
        let peak = reading.peaks[0].max(reading.peaks[1]);
        (self.peak, self.highest_load) = (self.peak.max(peak), self.highest_load.max(reading.load));
        let level = decibels(peak).max(-99.0);
        let lit = ((1.0 + level / Self::BAR_DECIBELS) * Self::BAR_CELLS as f32).round() as usize;
        let bar = "#".repeat(lit) + &"-".repeat(Self::BAR_CELLS - lit);
        let (seconds, load, dropouts) = (
            reading.seconds as u64,
            reading.load * 100.0,
            reading.dropouts,
        );
        let limiting = if reading.limiter_gain < 0.97 {
            "  limiting"
        } else {
            ""
        };
        let (minutes, seconds) = (seconds / 60, seconds % 60);
        let text = format!(
            "{minutes}:{seconds:02}  level [{bar}] {level:3.0} dB  load {load:3.0}%  dropouts {dropouts}{limiting}"
        );
        if std::io::stderr().is_terminal() {
            self.line.set_message(text);
        } else if self.logged.elapsed() > LOG_INTERVAL {
            self.logged = Instant::now();
            note!("{text}");
        }
    }

    fn finish(&self, reading: &Reading) {
        self.line.finish_and_clear();
        let (level, load) = (decibels(self.peak), self.highest_load * 100.0);
        note!(
            "Played {:.1} s: peak level {level:.1} dBFS, highest load {load:.0}%, dropouts {}.",
            reading.seconds,
            reading.dropouts
        );
    }
}
