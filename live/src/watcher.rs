//! Watches the engine for what the user should be told, and takes down the performance.

use std::fmt;
use std::path::Path;
use std::sync::Weak;
use std::time::{Duration, Instant};

use cymatic_lattice::{Id, Instrument, Monitor};

use crate::live::Shared;
use crate::performance::Performance;
use crate::{Error, lock};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// An overload that goes on is mentioned this often.
const SHED_INTERVAL: Duration = Duration::from_secs(5);

/// Something that the user should be told.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice {
    /// A device went or came back.
    Stream(cymatic_audio::Notice),
    /// An edit or an instrument cannot be built, so the old one plays on.
    Refused(Error),
    /// This many of the quietest voices were stopped, to keep up.
    Shed(u64),
    /// A note outside the instrument's range was skipped. This is said once.
    SkippedNotes,
    /// The body with this name is held at the stiffest that it can run.
    HeldBack(String),
    /// The performance can no longer be written. What came before is kept.
    PerformanceStopped(Error),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stream(notice) => notice.fmt(f),
            Self::Refused(error) => write!(f, "The change cannot be played: {error}"),
            Self::Shed(1) => write!(f, "Overload: the quietest voice was shed."),
            Self::Shed(voices) => write!(f, "Overload: the {voices} quietest voices were shed."),
            Self::SkippedNotes => write!(f, "Notes out of this instrument's range are skipped."),
            Self::HeldBack(body) => write!(
                f,
                "`{body}` is at its limit: it can go no stiffer or lighter while it sounds."
            ),
            Self::PerformanceStopped(error) => {
                write!(f, "The performance is no longer recorded: {error}")
            }
        }
    }
}

pub(crate) struct Watcher {
    pub(crate) instrument: Instrument,
    /// Seconds played by engines before this one.
    earlier_seconds: f64,
    performance: Option<Performance>,
    notices: Vec<Notice>,
    told: Told,
}

/// What has been said of the present engine.
#[derive(Default)]
struct Told {
    shed: u64,
    shed_at: Option<Instant>,
    skipped_notes: bool,
    held_back: Option<Id>,
}

impl Watcher {
    pub(crate) fn new(instrument: &Instrument) -> Self {
        Self {
            instrument: instrument.clone(),
            earlier_seconds: 0.0,
            performance: None,
            notices: Vec::new(),
            told: Told::default(),
        }
    }

    /// Watches for as long as there is something to watch.
    pub(crate) fn spawn(shared: Weak<Shared>) {
        std::thread::spawn(move || {
            while let Some(shared) = shared.upgrade() {
                lock(&shared.watcher).look(&mut lock(&shared.monitor));
                lock(&shared.watcher).save();
                drop(shared);
                std::thread::sleep(WATCH_INTERVAL);
            }
        });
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

    pub(crate) fn record(&mut self, path: &Path, monitor: &mut Monitor) -> Result<(), Error> {
        self.finish(monitor)?;
        self.performance = Some(Performance::new(
            path,
            self.seconds(monitor.status().frame),
        )?);
        Ok(())
    }

    pub(crate) fn finish(&mut self, monitor: &mut Monitor) -> Result<(), Error> {
        self.look(monitor);
        self.performance
            .take()
            .map_or(Ok(()), |performance| performance.save(&self.instrument))
    }

    pub(crate) fn tell(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    pub(crate) fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    fn look(&mut self, monitor: &mut Monitor) {
        for (frame, event) in monitor.performed() {
            let seconds = self.seconds(frame);
            if let Some(performance) = &mut self.performance {
                performance.add(seconds, event);
            }
        }
        let (status, told) = (monitor.status(), &mut self.told);
        if status.shed > told.shed
            && told
                .shed_at
                .is_none_or(|time| time.elapsed() > SHED_INTERVAL)
        {
            self.notices.push(Notice::Shed(status.shed - told.shed));
            (told.shed, told.shed_at) = (status.shed, Some(Instant::now()));
        }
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

    fn save(&mut self) {
        if let Some(performance) = &mut self.performance
            && let Err(error) = performance.save_if_due(&self.instrument)
        {
            self.performance = None;
            self.tell(Notice::PerformanceStopped(error));
        }
    }

    fn seconds(&self, frame: u64) -> f64 {
        self.earlier_seconds + frame as f64 / f64::from(self.instrument.rate)
    }
}
