//! Watches the engine for what the user should be told, and takes down the performance.

mod score_recorder;

use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use cymatic_lattice::{Event, Id, Instrument, Monitor, Status};

use self::score_recorder::ScoreRecorder;
use crate::{Error, Notice};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// While there is nothing to watch, so that an idle plug-in costs next to nothing.
const IDLE_INTERVAL: Duration = Duration::from_millis(100);
/// An overload that goes on is mentioned this often.
const SHED_INTERVAL: Duration = Duration::from_secs(5);

/// An engine, or all of a setlist's together.
pub(crate) trait Watched {
    fn status(&mut self) -> Status;
    /// The events acted on since the last call, each with its frame.
    fn performed(&mut self) -> impl Iterator<Item = (u64, Event)>;
}

impl Watched for Monitor {
    fn status(&mut self) -> Status {
        self.status()
    }

    fn performed(&mut self) -> impl Iterator<Item = (u64, Event)> {
        self.performed()
    }
}

pub(crate) struct Watcher {
    pub(crate) instrument: Instrument,
    /// Seconds played by engines before this one.
    earlier_seconds: f64,
    recorder: Option<ScoreRecorder>,
    notices: Vec<Notice>,
    told: Told,
}

/// What has been said of the present engine.
#[derive(Default)]
struct Told {
    shed: Tally,
    limited: Tally,
    refused: Tally,
    skipped_notes: bool,
    held_back: Option<Id>,
}

/// A count of overloads that has been told, and when that was.
#[derive(Default)]
struct Tally(u64, Option<Instant>);

impl Tally {
    /// How far the count has risen, unless it was told only a moment ago.
    fn news(&mut self, count: u64) -> Option<u64> {
        let is_due = count > self.0 && self.1.is_none_or(|time| time.elapsed() > SHED_INTERVAL);
        is_due.then(|| count - std::mem::replace(self, Self(count, Some(Instant::now()))).0)
    }
}

impl Watcher {
    pub(crate) fn new(instrument: &Instrument) -> Self {
        Self {
            instrument: instrument.clone(),
            earlier_seconds: 0.0,
            recorder: None,
            notices: Vec::new(),
            told: Told::default(),
        }
    }

    /// Calls `watch` every so often, until the other end of `stop` is dropped. It says whether it is idle.
    pub(crate) fn run(stop: &Receiver<()>, mut watch: impl FnMut() -> bool) {
        let mut interval = WATCH_INTERVAL;
        while stop.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            interval = if watch() {
                IDLE_INTERVAL
            } else {
                WATCH_INTERVAL
            };
        }
    }

    /// Whether nothing sounds, and nothing is being recorded.
    pub(crate) fn is_idle(&self, monitor: &mut Monitor) -> bool {
        let status = monitor.status();
        (status.silent || status.frame == 0) && self.recorder.is_none()
    }

    pub(crate) fn change_engine(
        &mut self,
        monitor: &mut Monitor,
        new: Monitor,
        instrument: &Instrument,
    ) {
        self.look(monitor);
        self.earlier_seconds = self.seconds(monitor.status().frame);
        (*monitor, self.instrument, self.told) = (new, instrument.clone(), Told::default());
    }

    pub(crate) fn record(&mut self, path: &Path, monitor: &mut impl Watched) -> Result<(), Error> {
        self.finish(monitor)?;
        self.recorder = Some(ScoreRecorder::new(
            path,
            self.seconds(monitor.status().frame),
        )?);
        Ok(())
    }

    pub(crate) fn finish(&mut self, monitor: &mut impl Watched) -> Result<(), Error> {
        self.look(monitor);
        self.recorder
            .take()
            .map_or(Ok(()), |recorder| recorder.save(&self.instrument))
    }

    pub(crate) fn tell(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    pub(crate) fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    pub(crate) fn look(&mut self, monitor: &mut impl Watched) {
        for (frame, event) in monitor.performed() {
            let seconds = self.seconds(frame);
            if let Some(recorder) = &mut self.recorder {
                recorder.add(seconds, event);
            }
        }
        let (status, told) = (monitor.status(), &mut self.told);
        self.notices
            .extend(told.shed.news(status.shed).map(Notice::Shed));
        self.notices
            .extend(told.limited.news(status.limited).map(|_| Notice::Limited));
        self.notices.extend(
            told.refused
                .news(status.refused)
                .map(|_| Notice::KeyTooCostly),
        );
        if status.skipped_notes > 0 && !std::mem::replace(&mut told.skipped_notes, true) {
            self.notices.push(Notice::SkippedNotes);
        }
        if std::mem::replace(&mut told.held_back, status.held_back) != status.held_back {
            let body = self
                .instrument
                .bodies
                .iter()
                .find(|body| Some(Id::of(&body.name)) == status.held_back);
            self.notices
                .extend(body.map(|body| Notice::HeldBack(body.name.clone())));
        }
    }

    /// Saves the performance, if that is due.
    pub(crate) fn save(&mut self) {
        if let Some(recorder) = &mut self.recorder
            && let Err(error) = recorder.save_if_due(&self.instrument)
        {
            self.recorder = None;
            self.tell(Notice::PerformanceStopped(error));
        }
    }

    fn seconds(&self, frame: u64) -> f64 {
        self.earlier_seconds + frame as f64 / f64::from(self.instrument.rate)
    }
}
