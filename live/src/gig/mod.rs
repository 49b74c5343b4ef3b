//! A setlist that sounds.
//!
//! A [`Lineup`] finds its instruments. The loader builds an engine for each of them ahead of time,
//! and sends them to the [`Rack`], which is on the audio thread and routes every event itself. So a
//! change of preset falls on its own frame, and waits for nothing.

mod casting;
mod choice;
mod editing;
mod face;
mod finder;
mod lineup;
mod loader;
mod playhead;
mod rack;
mod settings;
mod strip;
mod unit;

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};

use cymatic_instruments::setlist::controls::{MORPH_VALUE, NEXT, PREVIOUS};
use cymatic_instruments::setlist::{Setlist, SetlistFile};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Event, Id, Instrument, Monitor, Report, Score, Status};
pub use lineup::Lineup;
pub use rack::Rack;

use self::choice::Choice;
use self::loader::{Job, Loaded, LoadedPreset, Loader};
use self::rack::{Ends, Gauges, Message};
use crate::history::History;
use crate::thread::Thread;
use crate::watcher::{Watched, Watcher};
use crate::{Error, Notice, SessionOptions, lock};

/// An open setlist: its file, its undo, and an engine for every layer and effect.
///
/// It opens no device. Dropping it joins its threads.
///
/// ```
/// use cymatic_audio::Renderer;
/// use cymatic_files::Text;
/// use cymatic_instruments::setlist::SetlistFile;
/// use cymatic_lattice::{Event, Note};
/// use cymatic_live::{Gig, Lineup, SessionOptions};
///
/// let text = "[[preset]]\nlayer = [{ instrument = 'string', transpose = 12 }]";
/// let lineup = Lineup::new(SetlistFile::parse(Text::new("set", text))?);
/// let (gig, mut rack) = Gig::new(lineup, &SessionOptions::default());
/// gig.wait();
/// gig.send(Event::NoteOn { note: Note { channel: 0, key: 57 }, pitch: 57.0, velocity: 0.8 });
///
/// // On the audio thread:
/// let mut block = [0.0; 2 * 1024];
/// rack.render(&[], &mut block);
/// assert!(block.iter().any(|&sample| sample != 0.0));
/// # Ok::<(), cymatic_files::Error>(())
/// ```
pub struct Gig {
    file: SetlistFile,
    /// As it was read or saved.
    saved: SetlistFile,
    history: History<Setlist>,
    tuning: Tuning,
    shared: Arc<Shared>,
    loader: Thread<Job>,
    _watcher: Thread<()>,
}

/// What is told of each preset as it comes on.
struct Follower {
    tell: Box<dyn FnMut(&Instrument) + Send>,
    /// The face that it was last told of.
    told: Option<Arc<Instrument>>,
}

/// What a gig shares with its threads.
struct Shared {
    ends: Mutex<Ends>,
    gauges: Arc<Gauges>,
    loaded: Mutex<Arc<Loaded>>,
    /// Lock it before any other.
    watcher: Mutex<Watcher>,
    follower: Mutex<Option<Follower>>,
    jobs_waiting: AtomicUsize,
    is_over: AtomicBool,
}

impl Gig {
    /// Begins to load every preset, and returns at once with the rack that plays them, at time 0.
    ///
    /// Of the options, `notes` and `raw` do not count. The rack has two inputs if anything takes
    /// input, or if `source_channels` is given.
    pub fn new(lineup: Lineup, options: &SessionOptions) -> (Self, Rack) {
        let mut options = options.clone();
        // A rack that has said that it never waits must never be given an engine that does.
        if options.threads == 0 && !loader::has_heavy_member(&lineup) {
            options.threads = 1;
        }
        let has_input = lineup.takes_input() || options.source_channels.is_some();
        let channels = [if has_input { 2 } else { 0 }, options.outputs.max(2)];
        let gauges = Arc::new(Gauges::default());
        let (rack, ends) = Rack::new(channels, lineup.morph, options.threads != 1, gauges.clone());
        let shared = Arc::new(Shared {
            ends: ends.into(),
            gauges,
            loaded: Mutex::default(),
            watcher: Watcher::new(&lineup.instrument()).into(),
            follower: Mutex::default(),
            jobs_waiting: AtomicUsize::new(0),
            is_over: AtomicBool::new(false),
        });
        let watched = shared.clone();
        let loader = Loader {
            shared: shared.clone(),
            options,
        };
        let gig = Self {
            file: lineup.file.clone(),
            saved: lineup.file.clone(),
            history: History::default(),
            tuning: lineup.tuning.clone(),
            shared,
            loader: Thread::spawn("gig loader", move |jobs| loader.run(jobs)),
            _watcher: Thread::spawn("gig watcher", move |stop| watched.watch(stop)),
        };
        gig.ask(Job::Load(lineup.into()));
        (gig, rack)
    }

    /// Whether anything has yet to be loaded.
    pub fn is_building(&self) -> bool {
        self.shared.jobs_waiting.load(Ordering::Acquire) > 0
    }

    /// Waits until everything is loaded, whether or not blocks are running.
    pub fn wait(&self) {
        let (signal, done) = mpsc::channel();
        self.ask(Job::Wait(signal));
        let _ = done.recv();
    }

    /// Acts on an event in the next block. Returns `false` if the queue is full.
    ///
    /// Notes and knobs go to the preset that is on, and the end of a note to wherever it began.
    pub fn send(&self, event: Event) -> bool {
        self.shared.post(Message::Event(event))
    }

    /// The same, for other threads.
    pub fn sender(&self) -> impl Fn(Event) -> bool + Send + use<> {
        let shared = Arc::downgrade(&self.shared);
        move |event| (shared.upgrade()).is_none_or(|shared| shared.post(Message::Event(event)))
    }

    /// Plays a score from the next block, in place of any other. Returns `false` if the queue is full.
    pub fn play(&self, score: Score) -> bool {
        self.shared.post(Message::Score(score))
    }

    /// Goes to a preset by its index, if there is one.
    pub fn select(&self, preset: usize) {
        self.send(Choice::event_for(preset));
    }

    /// The event that goes to the next preset, or to the one before.
    pub fn step(is_forward: bool) -> Event {
        Event::Trigger {
            exciter: Some(Id::of(if is_forward { NEXT } else { PREVIOUS })),
            strength: 1.0,
        }
    }

    /// Plays the input in place of whatever it drives. What keys play is left as it is.
    pub fn set_bypassed(&self, bypassed: bool) {
        self.shared
            .gauges
            .is_bypassed
            .store(bypassed, Ordering::Relaxed);
    }

    /// The index of the preset that is on, as of the last block.
    pub fn current(&self) -> usize {
        self.shared.gauges.preset.load(Ordering::Relaxed)
    }

    /// An instrument that stands for the whole of that preset, with all of its macros, `morph`
    /// first. It is for showing and mapping, and cannot be built.
    pub fn face(&self) -> Arc<Instrument> {
        self.with_current(|preset| Some(preset.face.clone()))
            .unwrap_or_default()
    }

    /// See [`Lineup::instrument`]. It reads no files unless an edit has yet to be loaded.
    pub fn instrument(&self) -> Instrument {
        match self.is_building() {
            true => Lineup::new(self.file.clone()).instrument(),
            false => lock(&self.shared.watcher).instrument.clone(),
        }
    }

    /// Shows the current preset's first instrument, and its engine's motion, if it has one.
    pub fn with_lead<R>(
        &self,
        look: impl FnOnce(&Arc<Instrument>, &mut Monitor) -> R,
    ) -> Option<R> {
        self.with_current(|preset| {
            let lead = preset.engines.first()?;
            Some(look(&lead.instrument, &mut lock(&lead.monitor)))
        })
    }

    /// Where a live parameter of that preset stands.
    pub fn value(&self, parameter: Id) -> Option<f64> {
        if parameter == Id::of(MORPH_VALUE) {
            return Some(f64::from_bits(
                self.shared.gauges.morph.load(Ordering::Relaxed),
            ));
        }
        self.with_current(|preset| {
            (preset.engines.iter()).find_map(|engine| lock(&engine.monitor).value(parameter))
        })
    }

    /// How all the engines are doing together.
    pub fn status(&self) -> Status {
        (&*self.shared).status()
    }

    /// Facts about each engine.
    pub fn reports(&self) -> Vec<Report> {
        self.shared
            .loaded()
            .engines()
            .map(|engine| engine.report.clone())
            .collect()
    }

    /// The seconds of the longest sound file that an instrument names; 0 with none.
    pub fn longest_sound(&self) -> f64 {
        self.shared
            .loaded()
            .engines()
            .map(|engine| engine.longest_sound)
            .fold(0.0, f64::max)
    }

    /// A name for each stem of [`Rack::with_stems`].
    pub fn stems(&self) -> Vec<String> {
        (self.shared.loaded().presets.iter())
            .flat_map(|preset| preset.stems.clone())
            .collect()
    }

    /// Each layer that has had to skip notes, by its stem's name, with how many.
    pub fn skipped_notes(&self) -> Vec<(String, u64)> {
        let loaded = self.shared.loaded();
        let layers = loaded
            .presets
            .iter()
            .flat_map(|preset| preset.stems.iter().zip(&preset.engines));
        let counts = layers
            .map(|(name, engine)| (name.clone(), lock(&engine.monitor).status().skipped_notes));
        counts.filter(|(_, count)| *count > 0).collect()
    }

    /// What is left out, each with its preset's index. Each also comes once as a notice.
    pub fn problems(&self) -> Vec<(usize, cymatic_files::Error)> {
        self.shared.loaded().problems.clone()
    }

    /// Starts writing every note, knob movement and change of preset to a text score.
    pub fn record_performance(&self, path: &Path) -> Result<(), Error> {
        lock(&self.shared.watcher).record(path, &mut &*self.shared)?;
        // So that the score begins on this preset.
        if self.current() > 0 {
            self.select(self.current());
        }
        Ok(())
    }

    /// Closes that score.
    pub fn finish_performance(&self) -> Result<(), Error> {
        lock(&self.shared.watcher).finish(&mut &*self.shared)
    }

    /// What the user should be told since the last call.
    pub fn notices(&self) -> Vec<Notice> {
        lock(&self.shared.watcher).take_notices()
    }

    /// Has the [face](Self::face) of each preset handed over as it comes on, on another thread.
    #[cfg(feature = "devices")]
    pub(crate) fn set_follower(&self, follower: impl FnMut(&Instrument) + Send + 'static) {
        *lock(&self.shared.follower) = Some(Follower {
            tell: Box::new(follower),
            told: None,
        });
        self.shared.lead_follower();
    }

    fn with_current<R>(&self, look: impl FnOnce(&LoadedPreset) -> Option<R>) -> Option<R> {
        look(self.shared.loaded().presets.get(self.current())?)
    }

    fn ask(&self, job: Job) {
        self.shared.jobs_waiting.fetch_add(1, Ordering::AcqRel);
        self.loader.send(job);
    }
}

impl Drop for Gig {
    fn drop(&mut self) {
        self.shared.is_over.store(true, Ordering::Relaxed);
        let _ = self.finish_performance();
    }
}

impl Shared {
    fn loaded(&self) -> Arc<Loaded> {
        lock(&self.loaded).clone()
    }

    /// Returns `false` if the queue is full.
    fn post(&self, message: Message) -> bool {
        if !matches!(message, Message::Event(_)) {
            self.free_spent();
        }
        lock(&self.ends).messages.push(message).is_ok()
    }

    /// Engines take a while to free, so no event is kept waiting for that.
    fn free_spent(&self) {
        std::iter::from_fn(|| lock(&self.ends).spent.pop().ok()).for_each(drop);
    }

    fn watch(&self, stop: &Receiver<()>) {
        Watcher::run(stop, || {
            self.free_spent();
            self.lead_follower();
            let mut watcher = lock(&self.watcher);
            watcher.look(&mut &*self);
            watcher.save();
            // A change of preset must reach the controllers at once, even in silence.
            false
        });
    }

    fn lead_follower(&self) {
        let (loaded, gauges) = (self.loaded(), &self.gauges);
        // Until the rack has taken an edit, its index is into the list from before.
        let is_settled = gauges.edits.load(Ordering::Acquire) == loaded.edits || loaded.edits == 1;
        let current = gauges.preset.load(Ordering::Relaxed);
        if let Some(Follower { tell, told }) = &mut *lock(&self.follower)
            && let Some(preset) = loaded.presets.get(current).filter(|_| is_settled)
            && told
                .as_ref()
                .is_none_or(|face| !Arc::ptr_eq(face, &preset.face))
        {
            tell(&preset.face);
            *told = Some(preset.face.clone());
        }
    }
}

impl Watched for &Shared {
    fn status(&mut self) -> Status {
        let mut all = Status::default();
        for engine in self.loaded().engines() {
            let own = lock(&engine.monitor).status();
            (all.voices, all.shed) = (all.voices + own.voices, all.shed + own.shed);
            (all.limited, all.refused) = (all.limited + own.limited, all.refused + own.refused);
            all.skipped_notes += own.skipped_notes;
            all.held_back = all.held_back.or(own.held_back);
        }
        all.frame = self.gauges.frame.load(Ordering::Relaxed);
        all.silent = !self.gauges.is_ringing.load(Ordering::Relaxed);
        all
    }

    fn performed(&mut self) -> impl Iterator<Item = (u64, Event)> {
        std::iter::from_fn(|| lock(&self.ends).performed.pop().ok())
    }
}
