//! Builds engines and edits on a thread of its own, since either can take seconds.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, Weak, mpsc};
use std::time::Duration;

use cymatic_audio::{Input, SoundReader, Stream};
use cymatic_haptics::Controllers;
use cymatic_lattice::{Connection, Editor, Engine, Instrument, Options, Report, Score};

use crate::live::Shared;
use crate::watcher::{Notice, Watcher};
use crate::{Error, Player, Sender, Settings, Sounds, input_channels, lock, threads_for};

/// Frames in which an engine fades in one job's edit and then its new levels. Jobs that came
/// faster would queue up in the engine, which refuses them once its queue is full.
const FRAMES_FOR_A_JOB: u64 = 1024;

/// What has changed. A later job's changes override an earlier one's.
#[derive(Default)]
pub(crate) struct Job {
    instrument: Option<Instrument>,
    /// For another instrument: its sounds, and what it plays first.
    fresh: Option<(Sounds, Score)>,
    input: Option<Input>,
}

impl Job {
    pub(crate) fn update(instrument: Instrument) -> Self {
        Self {
            instrument: Some(instrument),
            ..Self::default()
        }
    }

    pub(crate) fn replace(instrument: Instrument, folder: &Path, then: Score) -> Self {
        Self {
            fresh: Some((Sounds::new(folder), then)),
            ..Self::update(instrument)
        }
    }

    pub(crate) fn input(input: Input) -> Self {
        Self {
            input: Some(input),
            ..Self::default()
        }
    }

    fn then(self, later: Self) -> Self {
        Self {
            instrument: later.instrument.or(self.instrument),
            fresh: later.fresh.or(self.fresh),
            input: later.input.or(self.input),
        }
    }
}

pub(crate) struct Builder {
    shared: Arc<Shared>,
    editor: Editor,
    /// What the sounding engine was built with, and what it plays now.
    options: Options,
    instrument: Instrument,
    sounds: Sounds,
    /// What another instrument plays first, once it can be built.
    opening: Option<Score>,
    file_channels: Option<usize>,
    chooses_threads: bool,
    controllers: Option<Controllers>,
}

impl Builder {
    pub(crate) fn new(
        instrument: &Instrument,
        folder: &Path,
        settings: Settings,
    ) -> Result<(Self, Player, Arc<Shared>), Error> {
        let Settings {
            stream,
            notes,
            seed,
            threads,
            controllers,
        } = settings;
        let (mut sounds, file_channels) = (Sounds::new(folder), file_channels(&stream.input)?);
        let mut options = Options::default();
        (options.notes, options.seed) = (notes, seed);
        options.inputs = input_channels(instrument, file_channels);
        options.outputs = controllers.as_ref().map_or(0, Controllers::outputs);
        options.sounds = sounds.load(instrument)?;
        options.threads = if threads == 0 {
            threads_for(instrument, &options)
        } else {
            threads
        };
        let (player, connection, report) = build(instrument, &options, controllers.as_ref())?;
        let shared = Arc::new(Shared {
            sender: Sender(Arc::new(Mutex::new(connection.sender)), Arc::default()),
            monitor: Mutex::new(connection.monitor),
            report: Mutex::new(Arc::new(report)),
            watcher: Mutex::new(Watcher::new(instrument)),
            jobs_waiting: AtomicUsize::new(0),
        });
        let builder = Self {
            shared: shared.clone(),
            editor: connection.editor,
            options,
            instrument: instrument.clone(),
            sounds,
            opening: None,
            file_channels,
            chooses_threads: threads == 0,
            controllers,
        };
        builder.hand_to_controllers();
        Ok((builder, player, shared))
    }

    /// Takes jobs until their sender is dropped.
    pub(crate) fn spawn(mut self, stream: Weak<Stream>) -> mpsc::Sender<Job> {
        let (sender, jobs) = mpsc::channel::<Job>();
        std::thread::spawn(move || {
            let mut ready_at = 0;
            while let Ok(first) = jobs.recv() {
                while self.frame() < ready_at {
                    if stream.strong_count() == 0 {
                        return;
                    }
                    std::thread::sleep(Duration::from_millis(2));
                }
                let (job, count) = jobs.try_iter().fold((first, 1), |(job, count), later| {
                    (job.then(later), count + 1)
                });
                match self.apply(job, &stream) {
                    Ok(()) => ready_at = self.frame() + FRAMES_FOR_A_JOB,
                    Err(error) => lock(&self.shared.watcher).tell(Notice::Refused(error)),
                }
                self.shared.jobs_waiting.fetch_sub(count, Ordering::AcqRel);
            }
        });
        sender
    }

    fn frame(&self) -> u64 {
        lock(&self.shared.monitor).status().frame
    }

    fn apply(&mut self, job: Job, stream: &Weak<Stream>) -> Result<(), Error> {
        if let Some(input) = &job.input {
            self.file_channels = file_channels(input)?;
        }
        if let Some((sounds, score)) = job.fresh {
            (self.sounds, self.opening) = (sounds, Some(score));
        }
        let inputs = input_channels(
            job.instrument.as_ref().unwrap_or(&self.instrument),
            self.file_channels,
        );
        let instrument = match job.instrument {
            Some(instrument) => instrument,
            None if inputs == self.options.inputs => return Ok(()),
            None => self.instrument.clone(),
        };
        let mut options = self.options.clone();
        options.sounds = self.sounds.load(&instrument)?;
        // An edit that removes the last audio exciter is not worth stopping the sound for.
        if inputs > 0 || self.opening.is_some() {
            options.inputs = inputs;
        }
        if self.chooses_threads && self.opening.is_some() {
            options.threads = threads_for(&instrument, &options);
        }
        let is_alike =
            (options.inputs, options.threads) == (self.options.inputs, self.options.threads);
        let report = if is_alike && self.editor.fits(&instrument) {
            for (file, sound) in &options.sounds {
                self.editor.add_sound(file, sound.clone());
            }
            if self.opening.is_some() {
                self.editor.replace(&instrument)?
            } else {
                self.editor.update(&instrument)?
            }
        } else {
            self.change_engine(&instrument, &options, stream)?
        };
        *lock(&self.shared.report) = Arc::new(report);
        lock(&self.shared.watcher)
            .instrument
            .clone_from(&instrument);
        (self.instrument, self.options) = (instrument, options);
        if let Some(score) = self.opening.take() {
            self.shared.sender.play(score);
            self.hand_to_controllers();
        } else if let Some(controllers) = &self.controllers {
            controllers.follow(&self.instrument);
        }
        Ok(())
    }

    /// For a change of rate, channels or threads, which no engine can make in itself.
    fn change_engine(
        &mut self,
        instrument: &Instrument,
        options: &Options,
        stream: &Weak<Stream>,
    ) -> Result<Report, Error> {
        let (player, connection, report) = build(instrument, options, self.controllers.as_ref())?;
        self.editor = connection.editor;
        *lock(&self.shared.sender.0) = connection.sender;
        lock(&self.shared.watcher).change_engine(
            &mut lock(&self.shared.monitor),
            connection.monitor,
            instrument,
        );
        if let Some(stream) = stream.upgrade() {
            stream.replace(player);
        }
        Ok(report)
    }

    fn hand_to_controllers(&self) {
        if let Some(controllers) = &self.controllers {
            let sender = self.shared.sender.clone();
            controllers.play(&self.instrument, move |event| sender.send(event));
        }
    }
}

fn build(
    instrument: &Instrument,
    options: &Options,
    controllers: Option<&Controllers>,
) -> Result<(Player, Connection, Report), Error> {
    let mut engine = Engine::new(instrument, options)?;
    let (connection, report) = (engine.connect(), engine.report().clone());
    Ok((
        Player::live(engine, controllers.map(Controllers::tap), options.threads),
        connection,
        report,
    ))
}

fn file_channels(input: &Input) -> Result<Option<usize>, Error> {
    match input {
        Input::File(path) => Ok(Some(SoundReader::open(path)?.channels())),
        _ => Ok(None),
    }
}
