//! Keeps an engine in step with the instrument, on a thread of its own, since that can take seconds.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use cymatic_lattice::{Connection, Editor, Engine, Instrument, Options, Report, Score};

use super::job::Job;
use super::{Outlet, Sender, SessionOptions, Shared};
use crate::watcher::Watcher;
use crate::{Error, Notice, Player, Sounds, input_channels, lock, sounds, threads_for};

/// Frames in which an engine fades in one job's edit and then its new levels. Jobs come no faster
/// while blocks are running.
const FRAMES_FOR_A_JOB: u64 = 1024;
/// While they are not, an engine's queue holds this many jobs. After that it is built anew.
const MOST_QUEUED_JOBS: u64 = 5;
/// With no block for this long, they are not running.
const STALL: Duration = Duration::from_millis(500);

pub(super) struct Updater {
    shared: Arc<Shared>,
    editor: Editor,
    /// What the sounding engine was built with, and what it plays now.
    options: Options,
    instrument: Instrument,
    /// What it should play, if that could not be built.
    refused: Option<Instrument>,
    sounds: Sounds,
    /// What another instrument plays first, once it can be built.
    opening: Option<Score>,
    /// Whether the next engine that can be built must be a new one.
    must_reset: bool,
    source_channels: Option<usize>,
    chooses_threads: bool,
    /// The frame by which the engine will have taken every job so far.
    ready_at: u64,
    /// The frame at which blocks were last found to have stopped.
    stalled_at: Option<u64>,
}

impl Updater {
    pub(super) fn new(
        instrument: &Instrument,
        folder: &Path,
        wanted: &SessionOptions,
    ) -> Result<(Self, Arc<Shared>), Error> {
        let (mut sounds, mut options) = (Sounds::new(folder), Options::default());
        (options.notes, options.seed, options.raw) = (wanted.notes, wanted.seed, wanted.raw);
        options.inputs = input_channels(instrument, wanted.source_channels);
        options.outputs = wanted.outputs;
        options.sounds = sounds.load(instrument)?;
        options.threads = match wanted.threads {
            0 => threads_for(instrument, &options),
            threads => threads,
        };
        let (player, connection, report) = build(instrument, &options)?;
        let shared = Arc::new(Shared {
            sender: Sender::new(connection.sender, &player, instrument),
            monitor: Mutex::new(connection.monitor),
            report: Mutex::new(Arc::new(report)),
            longest_sound: Mutex::new(sounds::longest(instrument, &options)),
            watcher: Mutex::new(Watcher::new(instrument)),
            outlet: Mutex::new(Outlet::Unheard(Some(player.into()))),
            jobs_waiting: AtomicUsize::new(0),
        });
        let updater = Self {
            shared: shared.clone(),
            editor: connection.editor,
            options,
            instrument: instrument.clone(),
            sounds,
            refused: None,
            opening: None,
            must_reset: false,
            source_channels: wanted.source_channels,
            chooses_threads: wanted.threads == 0,
            ready_at: 0,
            stalled_at: None,
        };
        Ok((updater, shared))
    }

    /// Takes jobs until their sender is dropped.
    pub(super) fn run(mut self, jobs: &Receiver<Job>) {
        while let Some((mut job, count)) = self.gather(jobs) {
            let waiter = job.failure.take();
            if waiter.is_some() && job.instrument.is_none() {
                // Tried again, so that whoever waits is told why.
                job.instrument = self.refused.take();
            }
            let instrument = job.instrument.clone();
            let applied = self.apply(job);
            if instrument.is_some() {
                self.refused = instrument.filter(|_| applied.is_err());
            }
            match (applied, &waiter) {
                (Ok(()), _) => {}
                (Err(error), Some(waiter)) => _ = waiter.send(error),
                (Err(error), None) => lock(&self.shared.watcher).tell(Notice::Refused(error)),
            }
            self.shared.jobs_waiting.fetch_sub(count, Ordering::AcqRel);
        }
    }

    /// Joins into one all the jobs that come until the engine is ready for it, and counts them.
    fn gather(&mut self, jobs: &Receiver<Job>) -> Option<(Job, usize)> {
        let (mut job, mut count) = (jobs.recv().ok()?, 1);
        let (mut last_frame, mut since) = (self.shared.sender.frame(), Instant::now());
        loop {
            let frame = self.shared.sender.frame();
            if std::mem::replace(&mut last_frame, frame) != frame {
                since = Instant::now();
            } else if since.elapsed() > STALL {
                self.stalled_at = Some(frame);
            }
            let is_due =
                frame >= self.ready_at || self.stalled_at == Some(frame) || job.failure.is_some();
            match jobs.recv_timeout(Duration::from_millis(if is_due { 0 } else { 2 })) {
                Ok(later) => (job, count) = (job.then(later), count + 1),
                Err(RecvTimeoutError::Timeout) if is_due => return Some((job, count)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
    }

    fn apply(&mut self, job: Job) -> Result<(), Error> {
        self.source_channels = job.source_channels.unwrap_or(self.source_channels);
        self.opening = job.opening.or(self.opening.take());
        self.must_reset |= job.is_reset;
        if let Some(sounds) = job.sounds {
            self.sounds = sounds;
        }
        let is_new = self.opening.is_some();
        let inputs = input_channels(
            job.instrument.as_ref().unwrap_or(&self.instrument),
            self.source_channels,
        );
        let instrument = match job.instrument {
            Some(instrument) => instrument,
            None if inputs == self.options.inputs => return Ok(()),
            None => self.instrument.clone(),
        };
        let mut options = self.options.clone();
        options.sounds = self.sounds.load(&instrument)?;
        // An edit that removes the last audio exciter is not worth stopping the sound for.
        if inputs > 0 || is_new || self.must_reset {
            options.inputs = inputs;
        }
        if self.chooses_threads && is_new {
            options.threads = threads_for(&instrument, &options);
        }
        let report = self.deliver(&instrument, &options, self.must_reset)?;
        self.must_reset = false;
        *lock(&self.shared.report) = Arc::new(report);
        *lock(&self.shared.longest_sound) = sounds::longest(&instrument, &options);
        (lock(&self.shared.watcher).instrument).clone_from(&instrument);
        self.shared.sender.follow(&instrument);
        (self.instrument, self.options) = (instrument, options);
        if let Some(score) = self.opening.take() {
            self.shared.sender.play(score);
        }
        if let Outlet::Host(host) = &mut *lock(&self.shared.outlet) {
            host.follow(&self.instrument, is_new);
        }
        Ok(())
    }

    /// Edits the engine that there is, so that it rings on, or else builds another.
    fn deliver(
        &mut self,
        instrument: &Instrument,
        options: &Options,
        is_reset: bool,
    ) -> Result<Report, Error> {
        // No engine can change its own rate, channels or threads.
        let can_stay = !is_reset
            && (options.inputs, options.threads) == (self.options.inputs, self.options.threads)
            && self.editor.fits(instrument);
        if can_stay && !self.is_better_replaced() {
            return self.edit_engine(instrument, options);
        }
        let built = build(instrument, options)?;
        // Blocks may have begun meanwhile.
        if can_stay && !self.is_better_replaced() {
            return self.edit_engine(instrument, options);
        }
        Ok(self.change_engine(built, instrument, is_reset))
    }

    /// Whether the engine has no room for another edit, or has nothing to lose: before its first
    /// block, another can take its place with no fade from the old instrument. An output also gets
    /// a new engine for a new instrument, which is how it knows.
    fn is_better_replaced(&self) -> bool {
        let frame = self.shared.sender.frame();
        let has_nothing_to_lose = match &*lock(&self.shared.outlet) {
            Outlet::Host(host) => !host.fades() && (frame == 0 || self.opening.is_some()),
            Outlet::Unheard(_) => frame == 0,
        };
        self.ready_at >= frame + MOST_QUEUED_JOBS * FRAMES_FOR_A_JOB || has_nothing_to_lose
    }

    fn edit_engine(&mut self, instrument: &Instrument, options: &Options) -> Result<Report, Error> {
        for (file, sound) in &options.sounds {
            self.editor.add_sound(file, sound.clone());
        }
        let report = match self.opening {
            Some(_) => self.editor.replace(instrument)?,
            None => self.editor.update(instrument)?,
        };
        self.ready_at = self.ready_at.max(self.shared.sender.frame()) + FRAMES_FOR_A_JOB;
        Ok(report)
    }

    fn change_engine(&mut self, built: Built, instrument: &Instrument, is_reset: bool) -> Report {
        let (player, connection, report) = built;
        (self.editor, self.ready_at, self.stalled_at) = (connection.editor, 0, None);
        let shared = &self.shared;
        shared
            .sender
            .change_engine(connection.sender, &player, instrument);
        lock(&shared.watcher).change_engine(
            &mut lock(&shared.monitor),
            connection.monitor,
            instrument,
        );
        match &mut *lock(&shared.outlet) {
            Outlet::Host(host) => host.take(player, is_reset),
            Outlet::Unheard(spare) => *spare = Some(player.into()),
        }
        report
    }
}

type Built = (Player, Connection, Report);

fn build(instrument: &Instrument, options: &Options) -> Result<Built, Error> {
    let mut engine = Engine::new(instrument, options)?;
    let (connection, report) = (engine.connect(), engine.report().clone());
    let mut player = Player::new(engine);
    player.threads = options.threads;
    Ok((player, connection, report))
}
