//! A MIDI file or a text score, which can be paused, looped and moved about in.
//!
//! The engine is given what is left of it, with the laps of a loop laid end to end. So its timing
//! owes nothing to the window's frames.

mod chase;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cymatic_instruments::score::ScoreFile;
use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Control, Event, Id, Score};

use self::chase::{Chase, chase};
use super::bench::Bench;

const MOST_MEGABYTES: u64 = 256;
/// About how many events of a loop are sent at once.
const LOOPED_EVENTS: usize = 100_000;
/// The seconds that a score lasts at least, so that a single hit can be looped.
const SHORTEST: f64 = 0.5;

pub(super) struct Deck {
    path: PathBuf,
    /// Kept to be read again, for another instrument or tuning.
    bytes: Vec<u8>,
    channels: ChannelSet,
    score: Score,
    length: f64,
    is_looping: bool,
    /// Where it is paused, or where the run began.
    start: f64,
    /// The furthest that it has been played.
    reached: f64,
    run: Option<Run>,
}

/// What the engine was last given.
struct Run {
    /// The stream's time at its start; none while it waits for an instrument to be built.
    began: Option<f64>,
    laps: usize,
    /// The bench's count of scores, which moves on when another takes its place.
    number: u64,
}

impl Deck {
    /// Reads some channels of a file, and waits at its start.
    pub(super) fn open(
        bench: &mut Bench,
        path: &Path,
        channels: ChannelSet,
    ) -> cymatic_files::Result<Self> {
        let mut deck = Self {
            path: path.into(),
            bytes: cymatic_files::read_bytes(path, MOST_MEGABYTES)?,
            channels,
            score: Score::default(),
            length: SHORTEST,
            is_looping: false,
            start: 0.0,
            reached: 0.0,
            run: None,
        };
        for warning in deck.read(bench)? {
            bench.notices.tell(warning);
        }
        Ok(deck)
    }

    /// Returns the file's warnings.
    fn read(&mut self, bench: &Bench) -> cymatic_files::Result<Vec<String>> {
        let (instrument, tuning) = (&bench.whole(), &bench.scale.tuning);
        let file = ScoreFile::decode(&self.path, &self.bytes, instrument, tuning, self.channels)?;
        (self.length, self.score) = (file.score.seconds().max(SHORTEST), file.score);
        Ok(file.warnings)
    }

    /// Plays on, or keeps its place, through a change of instrument or tuning. It fails for a text score that
    /// names what the instrument lacks.
    pub(super) fn reread(&mut self, bench: &mut Bench) -> cymatic_files::Result<()> {
        self.read(bench)?;
        if self.is_playing() {
            self.seek(bench, self.position(bench));
        }
        Ok(())
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// In seconds.
    pub(super) fn length(&self) -> f64 {
        self.length
    }

    pub(super) fn is_playing(&self) -> bool {
        self.run.is_some()
    }

    pub(super) fn is_looping(&self) -> bool {
        self.is_looping
    }

    /// In seconds from its start.
    pub(super) fn position(&self, bench: &Bench) -> f64 {
        match self.is_looping {
            true => self.played(bench) % self.length,
            false => self.played(bench).min(self.length),
        }
    }

    /// The same, counting on through the laps of a run.
    fn played(&self, bench: &Bench) -> f64 {
        let began = self.run.as_ref().and_then(|run| run.began);
        self.start + began.map_or(0.0, |began| now(bench) - began)
    }

    /// Plays on from where it is. Notes that are held there begin again.
    pub(super) fn play(&mut self, bench: &mut Bench) {
        let Chase { settings, held, .. } = self.hold(bench);
        bench.end_audition();
        if bench.live.is_building() {
            bench.play(Score::default());
            return self.begin(bench, None, 1);
        }
        let (score, laps) = self.rest(bench, [vec![Event::Run(false)], settings, held].concat());
        bench.play(score);
        self.begin(bench, Some(now(bench)), laps);
    }

    /// Lets its notes and pedals go. What rings on keeps its volume.
    pub(super) fn pause(&mut self, bench: &mut Bench) {
        if self.is_playing() {
            let lasts = |event: &Event| matches!(event, Event::Control { control, .. } if *control != Control::Pedal);
            let controls = self.hold(bench).settings.into_iter().filter(lasts);
            let events = controls.chain([Event::Run(false)]);
            bench.play(events.map(|event| (0.0, event)).collect());
        }
    }

    pub(super) fn seek(&mut self, bench: &mut Bench, seconds: f64) {
        let was_playing = self.is_playing();
        self.halt(bench);
        self.start = seconds.clamp(0.0, self.length);
        if was_playing {
            self.play(bench);
        }
    }

    /// Notes that are sounding go on as they are.
    pub(super) fn set_looping(&mut self, bench: &mut Bench, is_looping: bool) {
        let has_begun = self.run.as_ref().is_some_and(|run| run.began.is_some());
        let chased = has_begun.then(|| self.hold(bench));
        self.is_looping = is_looping;
        if let Some(chased) = chased {
            // The position is known to a block, so a release may fall between the two scores.
            let (score, laps) = self.rest(bench, [chased.settings, chased.released].concat());
            bench.live.play(score);
            self.begin(bench, Some(now(bench)), laps);
        }
    }

    /// Notices the end of a run, or that something else is being played.
    pub(super) fn poll(&mut self, bench: &mut Bench) {
        let Some(Run {
            began,
            laps,
            number,
        }) = self.run
        else {
            return;
        };
        if number != bench.scores {
            self.halt(bench);
        } else if began.is_none() && !bench.live.is_building() {
            self.play(bench);
        } else if self.played(bench) > laps as f64 * self.length {
            self.halt(bench);
            match self.is_looping {
                true => self.play(bench),
                false => self.start = 0.0,
            }
        }
    }

    /// Stops counting time.
    fn halt(&mut self, bench: &Bench) {
        if self.is_playing() {
            self.reached = self.reached.max(self.played(bench));
        }
        (self.start, self.run) = (self.position(bench), None);
    }

    /// The same, and finds how things stand there.
    fn hold(&mut self, bench: &Bench) -> Chase {
        self.halt(bench);
        self.chase(bench, self.start, self.reached)
    }

    /// A pick, bow or mallet is set down where it should be, as moving it there would play it.
    fn chase(&self, bench: &Bench, time: f64, reached: f64) -> Chase {
        let mut chased = chase(&self.score, time, reached, &resting(bench));
        let held = bench.instrument().tools.iter();
        let positions = Vec::from_iter(held.map(|held| Id::of(&held.position_address())));
        for event in &mut chased.settings {
            if let Event::Set { parameter, value } = *event
                && positions.contains(&parameter)
            {
                *event = Event::Place { parameter, value };
            }
        }
        chased
    }

    fn begin(&mut self, bench: &Bench, began: Option<f64>, laps: usize) {
        self.run = Some(Run {
            began,
            laps,
            number: bench.scores,
        });
    }

    /// Some first events, then all that is left to play; and the laps that this reaches into.
    fn rest(&self, bench: &Bench, first: Vec<Event>) -> (Score, usize) {
        let events = self.score.events();
        let ahead = events.iter().filter(|(time, _)| *time >= self.start);
        let mut rest = Vec::from_iter(first.into_iter().map(|event| (0.0, event)));
        rest.extend(ahead.map(|&(time, event)| (time - self.start, event)));
        if !self.is_looping {
            return (rest.into_iter().collect(), 1);
        }
        let undone = self.chase(bench, 0.0, f64::INFINITY).settings;
        let seam = [Event::AllNotesOff].into_iter().chain(undone);
        let lap = Vec::from_iter(seam.map(|event| (0.0, event)).chain(events.iter().copied()));
        let laps = 2 + LOOPED_EVENTS / lap.len();
        for number in 1..laps {
            let offset = number as f64 * self.length - self.start;
            rest.extend(lap.iter().map(|&(time, event)| (time + offset, event)));
        }
        (rest.into_iter().collect(), laps)
    }
}

/// The stream's time.
fn now(bench: &Bench) -> f64 {
    bench.live.meter().read().seconds
}

/// Where each parameter stands until a score moves it.
fn resting(bench: &Bench) -> HashMap<Id, f64> {
    // A preset's own values are not in its instruments, and come back when it is chosen.
    let instrument = bench.document().instrument();
    let written = instrument.parameters().into_iter();
    let turned = (instrument.macros.iter())
        .filter_map(|part| Some((format!("{}.value", part.name), part.position?)));
    let values = written.map(|it| (it.address, it.value)).chain(turned);
    values.map(|(name, value)| (Id::of(&name), value)).collect()
}
