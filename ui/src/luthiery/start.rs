//! How the luthiery is set up and opened.

use std::path::{Path, PathBuf};

use cymatic_audio::{Input, StreamOptions};
use cymatic_haptics::Controllers;
use cymatic_instruments::InstrumentFile;
use cymatic_instruments::library::Playable;
use cymatic_instruments::setlist::SetlistFile;
use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Instrument, Score};
use cymatic_live::{Document, Error, Live, Settings};

use super::Luthiery;
use super::arrangement::Tab;
use super::bench::Bench;
use super::deck::Deck;
use super::panels::devices::{self, Devices};
use super::panels::levels;
use super::recorder::Recorder;
use super::scale::Scale;
use super::venue::Venue;
use crate::filing::Filing;
use crate::{Memory, shell};

/// What the luthiery is wired to, and how it starts.
#[non_exhaustive]
pub struct LuthieryOptions {
    /// The sound devices, ahead of any in the memory. The default input stays closed until the
    /// user turns it on.
    pub stream: StreamOptions,
    /// Controllers and MIDI. The window passes them its own keys and mouse.
    pub controllers: Controllers,
    /// A WAV file that records everything from the start.
    pub record: Option<PathBuf>,
    /// A text score that records every note and movement from the start.
    pub record_score: Option<PathBuf>,
    /// Closes the window once it is true, as after a signal. Unsaved work is kept for the next start.
    pub is_stopped: Box<dyn Fn() -> bool>,
    /// Closes it likewise, once it has played for this long.
    pub seconds: Option<f64>,
    /// What lasts from one start to the next. By default, nothing does.
    pub memory: Memory,
    /// The instrument with changes to it, which are the first edit.
    pub edited: Option<Instrument>,
    /// Whether an instrument waits to be played when it opens.
    pub no_demo: bool,
    /// A MIDI file or a text score to play in place of the demo.
    pub score: Option<PathBuf>,
    /// The channels of a score that are played.
    pub channels: ChannelSet,
    /// A Scala scale, and a keyboard mapping for it.
    pub tuning: Option<(PathBuf, Option<PathBuf>)>,
    /// For noise.
    pub seed: u64,
    /// Threads that render; 0 chooses by each instrument's load.
    pub threads: usize,
    /// Why it opens in place of the [last](Memory::last) work, which then stays remembered.
    pub warning: Option<String>,
    /// Opens the Foley stage in a window of its own. Without this, the menu does not offer it.
    pub open_stage: Option<Box<dyn Fn() -> std::io::Result<()>>>,
}

impl LuthieryOptions {
    /// With the first sound device that works.
    pub fn new(controllers: Controllers) -> Self {
        Self {
            stream: StreamOptions::default(),
            controllers,
            record: None,
            record_score: None,
            is_stopped: Box::new(|| false),
            seconds: None,
            memory: Memory::default(),
            edited: None,
            no_demo: false,
            score: None,
            channels: ChannelSet::ALL,
            tuning: None,
            seed: 0,
            threads: 0,
            warning: None,
            open_stage: None,
        }
    }
}

/// Opens an instrument in the luthiery, plays its demo, and waits until the window closes.
///
/// One that cannot be built still opens, with its error, so that it can be mended.
pub fn open_luthiery(file: InstrumentFile, options: LuthieryOptions) -> Result<(), shell::Error> {
    open(Playable::Instrument(file), options)
}

/// The same for a setlist, which plays no demo. What cannot be loaded is named, and the rest plays.
pub fn open_setlist(file: SetlistFile, options: LuthieryOptions) -> Result<(), shell::Error> {
    open(Playable::Setlist(file), options)
}

fn open(work: Playable, options: LuthieryOptions) -> Result<(), shell::Error> {
    shell::check_display()?;
    let known = options.memory.known();
    let shape = shell::Shape {
        size: known.size,
        is_maximised: known.is_maximised,
    };
    let luthiery = Luthiery::open(work, options, &cymatic_files::folders::data())?;
    shell::run("Cymatic", shape, || luthiery)
}

impl Luthiery {
    /// `data` is the folder for unsaved work and recordings.
    pub fn new(file: InstrumentFile, options: LuthieryOptions, data: &Path) -> Result<Self, Error> {
        Self::open(Playable::Instrument(file), options, data)
    }

    /// The same, for an instrument or a setlist.
    pub fn open(work: Playable, mut options: LuthieryOptions, data: &Path) -> Result<Self, Error> {
        let (document, setlist) = match work {
            Playable::Instrument(file) => (Document::new(file), None),
            Playable::Setlist(file) => (Document::default(), Some(file)),
        };
        let read = |(scale, keymap): &(PathBuf, Option<_>)| Scale::read(scale, keymap.as_deref());
        let scale = options.tuning.as_ref().map(read).transpose()?;
        let (live, faults) = open_device(&document, &mut options)?;
        if let Some(end) = options.seconds {
            let (meter, is_stopped) = (live.stream().meter().clone(), options.is_stopped);
            options.is_stopped = Box::new(move || is_stopped() || meter.read().seconds > end);
        }
        let (record, seconds) = (options.record.take(), options.seconds);
        let (edited, score) = (options.edited.take(), options.score.take());
        let (warning, record_score) = (options.warning.take(), options.record_score.take());
        let mut luthiery = Self::at(Venue::Device(live.into()), options, data);
        let bench = &mut luthiery.bench;
        scale.into_iter().for_each(|scale| bench.set_scale(scale));
        if let Some(file) = setlist {
            bench.open_setlist(file.into());
            // So that a recording starts with the score. Otherwise the window opens at once.
            if let Some(gig) = bench.live.gig().filter(|_| score.is_some()) {
                gig.wait();
            }
        } else if let Some(edited) = edited {
            bench.set(edited);
            // So that the very first note is on the edited instrument.
            if let Err(fault) = bench.live.session_mut().reset() {
                bench.notices.error(fault);
            }
        }
        match score {
            Some(path) => {
                let deck = Deck::open(bench, &path, luthiery.channels)?;
                luthiery.deck.insert(deck).play(bench);
            }
            None if bench.greets && bench.setlist.is_none() => bench.play_phrase(),
            None => {}
        }
        if let Some((path, live)) = record_score.zip(bench.live.device()) {
            live.record_performance(&path)?;
        }
        if let Some(path) = &record {
            luthiery.recorder.start(bench, path, seconds)?;
        }
        let is_stand_in = warning.is_some();
        for fault in warning.into_iter().chain(faults) {
            bench.notices.error(fault);
        }
        // What stands in for work that is missing, as on a drive that is unplugged, is not noted.
        if !is_stand_in {
            luthiery.remember_work();
        }
        luthiery.filing.offer_recovery();
        Ok(luthiery)
    }

    pub(super) fn at(venue: Venue, options: LuthieryOptions, data: &Path) -> Self {
        let mut bench = Bench::new(venue, options.controllers, options.memory, data);
        (bench.greets, bench.open_stage) = (!options.no_demo, options.open_stage);
        let volume = bench.memory.known().volume;
        levels::set_volume(&bench.live, volume);
        if volume < -30.0 && bench.live.device().is_some() {
            bench.notices.tell(format!(
                "The master volume is at {volume:.0} dB, where it was left."
            ));
        }
        let mut piano = super::piano::Piano::default();
        piano.suit(bench.instrument());
        Self {
            devices: Devices::new(options.stream),
            filing: Filing::new(&data.join("unsaved"), options.is_stopped),
            recorder: Recorder::new(data.join("recordings")),
            channels: options.channels,
            bench,
            piano,
            viewport: Default::default(),
            tools: Default::default(),
            deck: None,
            picker: None,
            picks_to_fit: false,
            designer: Default::default(),
            learning: Default::default(),
            tab: Tab::Inspect,
            library: Default::default(),
            modes: Default::default(),
            mappings: Default::default(),
            kept_unread_at: None,
            signal: Default::default(),
            keys_down: Vec::new(),
            is_typing: false,
            is_performing: false,
            shows_help: false,
            has_started: false,
            title: String::new(),
            drawn: Default::default(),
            shape: None,
        }
    }
}

/// Opens the remembered device, or else what the options alone choose, and leaves them saying
/// which. Also returns what the user should know.
fn open_device(
    document: &Document,
    options: &mut LuthieryOptions,
) -> Result<(Live, Vec<String>), Error> {
    let known = options.memory.known();
    let stream = &mut options.stream;
    if stream.input == Input::Default {
        stream.input = Input::Silence;
    }
    stream.buffer = stream.buffer.or(known.buffer);
    let mut settings = Settings::default();
    (settings.notes, settings.seed) = (true, options.seed);
    (settings.threads, settings.controllers) = (options.threads, Some(options.controllers.clone()));
    let mut faults = Vec::new();
    if let Some(recalled) = devices::recall(stream, known) {
        settings.stream = recalled.clone();
        match open_live(document, settings.clone()) {
            Ok((live, fault)) => {
                *stream = recalled;
                return Ok((live, Vec::from_iter(fault)));
            }
            Err(error) => faults.push(devices::explain_fallback(&recalled, &error)),
        }
    }
    settings.stream = stream.clone();
    let (live, fault) = open_live(document, settings)?;
    faults.extend(fault);
    Ok((live, faults))
}

/// A document that cannot be built opens all the same, with the reason.
fn open_live(document: &Document, settings: Settings) -> Result<(Live, Option<String>), Error> {
    match Live::open_document(document.clone(), settings.clone()) {
        Ok(live) => Ok((live, None)),
        Err(error @ Error::Audio(cymatic_audio::Error::NoDevice(_))) => Err(error),
        Err(fault) => {
            let mut live = Live::open_document(Document::default(), settings)?;
            live.session_mut().open(document.clone(), Score::default());
            // The fault is known, so it need not come again as a notice.
            let _ = live.session_mut().wait();
            live.session().notices();
            Ok((live, Some(fault.to_string())))
        }
    }
}
