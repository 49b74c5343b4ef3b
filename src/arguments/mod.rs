//! The arguments that several commands share, and the files that they name.

mod sound;

use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use cymatic_audio::SoundReader;
use cymatic_instruments::library::Playable;
use cymatic_instruments::score::ScoreFile;
use cymatic_instruments::{InstrumentFile, library, scala};
use cymatic_lattice::midi::{ChannelSet, Tuning};
use cymatic_lattice::{Edit, ExciterKind, Instrument, Score, pitch};
use cymatic_live::Lineup;

pub(crate) use sound::{DepthArgs, DeviceArgs};

use crate::channels;

/// A day.
const MOST_SECONDS: f64 = 86_400.0;

/// Which instrument, and any changes to it.
#[derive(clap::Args)]
pub(crate) struct InstrumentArgs {
    /// An instrument or a setlist: a file, or a name from the library
    instrument: PathBuf,
    /// Give a parameter another value; may be repeated
    #[arg(long, value_name = "name.key=VALUE")]
    set: Vec<String>,
}

/// An instrument as the command line leaves it, and the file that it came from.
///
/// For a setlist, the instrument stands for all of its own, and the file is that of the first.
pub(crate) struct Loaded {
    pub(crate) file: InstrumentFile,
    pub(crate) instrument: Instrument,
    pub(crate) lineup: Option<Lineup>,
    /// For messages: its name, or else what it was asked for by.
    pub(crate) title: String,
}

impl InstrumentArgs {
    /// As it was typed.
    pub(crate) fn name(&self) -> impl std::fmt::Display {
        self.instrument.display()
    }

    pub(crate) fn load(&self) -> anyhow::Result<Loaded> {
        let mut loaded = match library::find_playable(&self.instrument)? {
            Playable::Instrument(file) => Loaded::of_instrument(file, &self.instrument)?,
            Playable::Setlist(file) => Loaded::of_setlist(Lineup::new(file))?,
        };
        for setting in &self.set {
            apply(setting, &mut loaded).with_context(|| format!("--set {setting}"))?;
        }
        Ok(loaded)
    }
}

/// The address and the value of a `--set`.
pub(crate) fn read_setting(setting: &str) -> anyhow::Result<(&str, f64)> {
    let (address, value) = setting
        .rsplit_once('=')
        .context("write it as name.key=VALUE, such as string.decay=2")?;
    let (address, value) = (address.trim(), value.trim().trim_matches('"'));
    let takes_note = [".pitch", ".frequency"]
        .iter()
        .any(|key| address.to_lowercase().ends_with(key));
    let value = match pitch::parse(value).filter(|_| takes_note) {
        Some(key) => pitch::to_hz(key.into()),
        None => cymatic_files::number(value).map_err(|cause| anyhow!(cause))?,
    };
    Ok((address, value))
}

fn apply(setting: &str, loaded: &mut Loaded) -> anyhow::Result<()> {
    let (address, value) = read_setting(setting)?;
    let applied = match &mut loaded.lineup {
        Some(lineup) => {
            let known = loaded.instrument.parameter(address);
            let known = known.with_context(|| loaded.instrument.no_such_parameter(address))?;
            known
                .declaration
                .check(value)
                .map_err(|cause| anyhow!(cause))?;
            lineup.set(address, value)
        }
        None => loaded.instrument.apply(Edit::Set {
            address: address.into(),
            value,
        }),
    };
    applied.map_err(|error| anyhow!(error.cause))
}

impl Loaded {
    fn of_instrument(file: InstrumentFile, asked_for: &Path) -> anyhow::Result<Self> {
        let instrument = file.instrument().clone();
        instrument
            .check_playable()
            .map_err(|error| file.locate(&error))?;
        let title = match instrument.name.as_str() {
            "" => asked_for
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            name => name.into(),
        };
        Ok(Self {
            file,
            instrument,
            lineup: None,
            title,
        })
    }

    fn of_setlist(lineup: Lineup) -> anyhow::Result<Self> {
        let title = lineup.file().title();
        let Some(file) = lineup.instruments().next().cloned() else {
            lineup
                .problems()
                .for_each(|problem| note!("warning: {problem}"));
            bail!("the setlist `{title}` has nothing to play");
        };
        Ok(Self {
            file,
            instrument: lineup.instrument(),
            lineup: Some(lineup),
            title,
        })
    }

    /// What it plays when it has no score.
    fn demo(&self, tuning: &Tuning) -> cymatic_files::Result<Score> {
        let own = self
            .lineup
            .as_ref()
            .map(|lineup| lineup.file().demo(&self.instrument, tuning));
        own.transpose()?
            .flatten()
            .map_or_else(|| self.file.demo(tuning), Ok)
    }

    /// Where its sound files are.
    pub(crate) fn folder(&self) -> &Path {
        self.file
            .path()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
    }

    /// Gives a fault of the instrument its line in the file.
    pub(crate) fn explain(&self, error: impl Into<cymatic_live::Error>) -> anyhow::Error {
        match error.into() {
            cymatic_live::Error::Instrument(error) => self.file.locate(&error).into(),
            error => error.into(),
        }
    }
}

/// What the instrument is to play.
#[derive(clap::Args)]
pub(crate) struct PieceArgs {
    /// How long to go on. Otherwise a score or an input file plays to the end of its tail
    #[arg(long, value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) seconds: Option<f64>,
    /// Sound for the audio exciters: a file of any common kind, or - for standard input
    #[arg(long, value_name = "FILE")]
    pub(crate) input: Option<PathBuf>,
    /// A text score or a MIDI file
    #[arg(long, value_name = "FILE")]
    pub(crate) score: Option<PathBuf>,
    /// The MIDI channels to play, such as 10 or 1,3-5 [default: all]
    #[arg(long, value_name = "LIST")]
    pub(crate) channels: Option<ChannelSet>,
    /// A Scala scale to tune the keys by
    #[arg(long, value_name = "FILE.scl")]
    pub(crate) tuning: Option<PathBuf>,
    /// A Scala keyboard mapping for that scale
    #[arg(long, value_name = "FILE.kbm", requires = "tuning")]
    pub(crate) keymap: Option<PathBuf>,
    /// Seeds the noise: the same seed gives the same samples
    #[arg(long, default_value_t = 0)]
    pub(crate) seed: u64,
    /// Cores to use; the samples are the same with any number [default: by the load]
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=64))]
    pub(crate) threads: Option<u8>,
}

impl PieceArgs {
    pub(crate) fn tuning(&self) -> anyhow::Result<Tuning> {
        let read = |scale| scala::read(scale, self.keymap.as_deref());
        Ok(self
            .tuning
            .as_deref()
            .map(read)
            .transpose()?
            .unwrap_or_default())
    }

    /// The score that was asked for, or else the instrument's own. An effect that is fed needs none.
    pub(crate) fn score(
        &self,
        loaded: &Loaded,
        tuning: &Tuning,
        is_fed: bool,
    ) -> anyhow::Result<Score> {
        Ok(match &self.score {
            Some(path) => self.read_score(path, loaded, tuning)?,
            None if is_fed && loaded.instrument.is_effect() => Score::opening(),
            None => loaded.demo(tuning)?,
        })
    }

    /// Reads the chosen channels of a score, and says what the player should know of it.
    fn read_score(&self, path: &Path, loaded: &Loaded, tuning: &Tuning) -> anyhow::Result<Score> {
        let (chosen, instrument) = (self.channels.unwrap_or(ChannelSet::ALL), &loaded.instrument);
        let (file, name) = (
            ScoreFile::read(path, instrument, tuning, chosen)?,
            path.display(),
        );
        for warning in &file.warnings {
            note!("warning: {name}: {warning}");
        }
        if self.channels.is_none() {
            if let Some(hint) = channels::hint(file.channels, instrument)
                .filter(|_| file.has_parts && loaded.lineup.is_none())
            {
                note!("{hint}");
            }
        } else if !file.score.has_notes() && file.channels != ChannelSet::NONE {
            let (chosen, used) = (channels::name(chosen), channels::name(file.channels));
            note!("warning: {name} has no notes on {chosen}; they are on {used}");
        }
        Ok(file.score)
    }

    /// Opens the input file, and warns if some or all of it will go unheard.
    pub(crate) fn open_input(&self, loaded: &Loaded) -> anyhow::Result<Option<SoundReader>> {
        let Some(path) = &self.input else {
            return Ok(None);
        };
        let (input, instrument) = (SoundReader::open(path)?, &loaded.instrument);
        if !(loaded.lineup.as_ref()).map_or(instrument.takes_input(), Lineup::takes_input) {
            note!(
                "warning: the instrument has no audio exciter for {}, so that is not heard",
                path.display()
            );
        }
        let (name, channels) = (path.display(), input.channels());
        let mut last_heard = 0;
        for exciter in &instrument.exciters {
            let ExciterKind::Audio {
                channel,
                file: None,
                ..
            } = exciter.kind
            else {
                continue;
            };
            let channel = channel.unwrap_or(channels);
            last_heard = last_heard.max(channel);
            if (2..channel).contains(&channels) {
                note!(
                    "warning: `{}` listens to channel {channel}, but {name} has {channels}",
                    exciter.name
                );
            }
        }
        if channels > 2 && (1..channels).contains(&last_heard) {
            note!(
                "warning: {name} has {channels} channels, and none after channel {last_heard} drives the instrument; mix it down first"
            );
        } else if channels > 2 && instrument.mix.is_some_and(|mix| mix < 1.0) {
            note!(
                "warning: the dry sound holds only the first 2 of the {channels} channels of {name}"
            );
        }
        Ok(Some(input))
    }

    /// Every file that is read.
    pub(crate) fn sources(&self, loaded: &Loaded) -> Vec<PathBuf> {
        let named = [&self.input, &self.score, &self.tuning, &self.keymap];
        let sounds = loaded.instrument.sound_files();
        (named.into_iter().flatten().cloned())
            .chain(sounds.map(|(name, _)| loaded.file.resolve(name)))
            .chain(loaded.file.path().map(Path::to_owned))
            .chain(loaded.lineup.iter().flat_map(Lineup::sources))
            .collect()
    }
}

pub(crate) fn seconds(text: &str) -> Result<f64, String> {
    let seconds = cymatic_files::number(text)?;
    (0.0..=MOST_SECONDS)
        .contains(&seconds)
        .then_some(seconds)
        .ok_or(format!("it must be from 0 to {MOST_SECONDS}"))
}

pub(crate) fn rate(text: &str) -> Result<u32, &'static str> {
    text.parse()
        .or(Err("give a whole number of Hz, such as 44100"))
}
