//! A session on a sound device, played by controllers.

use std::path::Path;
use std::sync::{Arc, MutexGuard, Weak};

use cymatic_audio::{Input, SoundReader, Stream, StreamOptions};
use cymatic_haptics::Controllers;
use cymatic_lattice::{Event, Id, Instrument, Monitor, Report, Score, Status};

use super::{Tactile, Wiring};
use crate::session::Host;
use crate::{Document, Error, Gig, Lineup, Notice, Player, Rack, Sender, Session, SessionOptions};

/// How to play live.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The device, block size and input.
    pub stream: StreamOptions,
    /// Whether notes may come, even for an instrument with no keyboard section.
    pub notes: bool,
    /// For noise.
    pub seed: u64,
    /// Threads that render; 0 chooses by each instrument's load.
    pub threads: usize,
    /// What plays the instrument's mappings and feels its feedback.
    pub controllers: Option<Controllers>,
}

impl Settings {
    fn for_session(&self) -> Result<SessionOptions, Error> {
        Ok(SessionOptions {
            notes: self.notes,
            seed: self.seed,
            threads: self.threads,
            raw: false,
            source_channels: file_channels(&self.stream.input)?,
            outputs: self.controllers.as_ref().map_or(0, Controllers::outputs),
        })
    }
}

/// A [`Session`], or a [`Gig`] in its place, that is heard on a sound device. Dropping it stops the sound.
pub struct Live {
    /// It goes first, so that sound and force stop without waiting for an edit to be built.
    wiring: Arc<Wiring>,
    session: Session,
    /// A setlist that is heard in the session's place.
    gig: Option<Gig>,
    options: SessionOptions,
}

impl Live {
    /// Builds an instrument, whose sound files are in `folder`, and opens a device for it.
    ///
    /// It waits at time 0 until [`start`](Self::start), so that scores and recordings begin together.
    pub fn open(instrument: &Instrument, folder: &Path, settings: Settings) -> Result<Self, Error> {
        Self::open_document(Document::of(instrument.clone(), folder), settings)
    }

    /// The same, for an instrument that is to be saved in its file again.
    pub fn open_document(document: Document, settings: Settings) -> Result<Self, Error> {
        let options = settings.for_session()?;
        let mut session = Session::new(document, options.clone())?;
        let mut live = Self::wire(session.player()?, session, options, settings)?;
        live.host_session();
        Ok(live)
    }

    /// The same for a setlist, once every preset has loaded. The session holds a blank instrument.
    pub fn open_setlist(lineup: Lineup, settings: Settings) -> Result<Self, Error> {
        let mut options = settings.for_session()?;
        options.source_channels = None;
        let (gig, rack) = Gig::new(lineup, &options);
        gig.wait();
        let session = Session::new(Document::default(), options.clone())?;
        let mut live = Self::wire(rack, session, options, settings)?;
        live.host_gig(gig);
        Ok(live)
    }

    fn wire(
        renderer: impl Tactile,
        session: Session,
        options: SessionOptions,
        settings: Settings,
    ) -> Result<Self, Error> {
        Ok(Self {
            wiring: Wiring::open(renderer, settings.stream, settings.controllers)?.into(),
            session,
            gig: None,
            options,
        })
    }

    /// Has a setlist take over the sound, the controllers and [`send`](Self::send). It returns at
    /// once, and is silent until it has loaded. The session keeps its document, unheard.
    pub fn start_setlist(&mut self, lineup: Lineup) {
        let options = SessionOptions {
            // An edit may add an effect that listens.
            source_channels: Some(2),
            ..self.options.clone()
        };
        let (gig, rack) = Gig::new(lineup, &options);
        self.session.close_output();
        self.stream().set_bypassed(false);
        self.wiring.replace(rack);
        self.host_gig(gig);
    }

    /// Closes any setlist, and goes back to the session's instrument, at rest. If that cannot be
    /// built, it is heard once it has been mended.
    pub fn end_setlist(&mut self) -> Result<(), Error> {
        let Some(gig) = self.gig.take() else {
            return Ok(());
        };
        gig.send(Event::Silence);
        drop(gig);
        self.host_session();
        self.session.reset()
    }

    /// The setlist that is on.
    pub fn gig(&self) -> Option<&Gig> {
        self.gig.as_ref()
    }

    /// For its edits.
    pub fn gig_mut(&mut self) -> Option<&mut Gig> {
        self.gig.as_mut()
    }

    fn host_session(&mut self) {
        let mut host = Wired {
            wiring: Arc::downgrade(&self.wiring),
            sender: self.session.sender(),
        };
        host.follow(self.session.instrument(), true);
        self.session.set_host(host);
    }

    fn host_gig(&mut self, gig: Gig) {
        // An earlier one must not be followed any longer.
        self.gig = None;
        self.wiring.play(&Instrument::default(), gig.sender());
        if let Some(controllers) = self.controllers().cloned() {
            gig.set_follower(move |face| controllers.change_preset(face));
        }
        self.gig = Some(gig);
    }

    /// Its document and engine.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// For edits that can be undone and saved.
    pub fn session_mut(&mut self) -> &mut Session {
        &mut self.session
    }

    /// Lets time run.
    pub fn start(&self) {
        self.stream().play();
    }

    /// See [`Sender::send`].
    pub fn send(&self, event: Event) -> bool {
        match &self.gig {
            Some(gig) => gig.send(event),
            None => self.session.send(event),
        }
    }

    /// See [`Sender::play`].
    pub fn play(&self, score: Score) -> bool {
        match &self.gig {
            Some(gig) => gig.play(score),
            None => self.session.play(score),
        }
    }

    /// How the instrument or the setlist is doing.
    pub fn status(&self) -> Status {
        (self.gig.as_ref()).map_or_else(|| self.monitor().status(), Gig::status)
    }

    /// A way to send events to the session from other threads. A setlist has [its own](Gig::sender).
    pub fn sender(&self) -> Sender {
        self.session.sender()
    }

    /// Makes the sound follow an edited description, with its motion carried over.
    ///
    /// It returns at once; of several that wait, the last is built. One that cannot be built
    /// gives [`Notice::Refused`], and the old one plays on. The session's document stays as it is.
    pub fn update(&self, instrument: Instrument) {
        self.session.update_sound(instrument);
    }

    /// Changes to another instrument in the same way, and then plays a score on it.
    pub fn replace(&self, instrument: Instrument, folder: &Path, then: Score) {
        self.session.replace_sound(instrument, folder, then);
    }

    /// Whether an update or a replacement has yet to take effect.
    pub fn is_building(&self) -> bool {
        match &self.gig {
            Some(gig) => gig.is_building(),
            None => self.session.is_building(),
        }
    }

    /// Facts about the instrument that sounds now.
    pub fn report(&self) -> Arc<Report> {
        self.session.report()
    }

    /// The engine's voices, parameters and motion. Hold it briefly.
    pub fn monitor(&self) -> MutexGuard<'_, Monitor> {
        self.session.monitor()
    }

    /// For meters, the scope, muting and recording.
    pub fn stream(&self) -> &Stream {
        self.wiring.stream()
    }

    /// Plays the input in place of the instrument, or of whatever it drives in the setlist.
    pub fn set_bypassed(&self, bypassed: bool) {
        match &self.gig {
            Some(gig) => gig.set_bypassed(bypassed),
            None => self.stream().set_bypassed(bypassed),
        }
    }

    /// The controllers that it was opened with.
    pub fn controllers(&self) -> Option<&Controllers> {
        self.wiring.controllers()
    }

    /// Moves to another device, block size or input. On failure the old ones go on.
    pub fn configure(&self, options: StreamOptions) -> Result<(), Error> {
        let input = options.input.clone();
        self.stream().configure(options)?;
        self.session.set_source_channels(file_channels(&input)?);
        Ok(())
    }

    /// Starts writing every note, trigger and knob movement to a text score.
    ///
    /// One that is begun before [`start`](Self::start) replays to the same samples.
    pub fn record_performance(&self, path: &Path) -> Result<(), Error> {
        match &self.gig {
            Some(gig) => gig.record_performance(path),
            None => self.session.record_performance(path),
        }
    }

    /// Closes that score.
    pub fn finish_performance(&self) -> Result<(), Error> {
        match &self.gig {
            Some(gig) => gig.finish_performance(),
            None => self.session.finish_performance(),
        }
    }

    /// What the user should be told since the last call. Controllers keep notices of their own.
    pub fn notices(&self) -> Vec<Notice> {
        let from_stream = self.stream().notices().into_iter().map(Notice::Stream);
        let from_gig = self.gig.iter().flat_map(Gig::notices);
        from_stream
            .chain(self.session.notices())
            .chain(from_gig)
            .collect()
    }
}

fn file_channels(input: &Input) -> Result<Option<usize>, Error> {
    match input {
        Input::File(path) => Ok(Some(SoundReader::open(path)?.channels())),
        _ => Ok(None),
    }
}

/// The session's hold on the stream and the controllers.
struct Wired {
    wiring: Weak<Wiring>,
    sender: Sender,
}

impl Host for Wired {
    fn take(&mut self, player: Player, _: bool) {
        if let Some(wiring) = self.wiring.upgrade() {
            wiring.replace(player);
        }
    }

    fn fades(&self) -> bool {
        true
    }

    fn follow(&mut self, instrument: &Instrument, is_new: bool) {
        let sender = self.sender.clone();
        match self.wiring.upgrade() {
            Some(wiring) if is_new => wiring.play(instrument, move |event| sender.send(event)),
            Some(wiring) => wiring
                .controllers()
                .into_iter()
                .for_each(|it| it.follow(instrument)),
            None => {}
        }
    }
}

impl Tactile for Rack {
    fn render_and_feel(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        feel: impl FnMut(Id, usize, &[f32]),
    ) {
        self.process(input, output, feel);
    }
}

impl Tactile for Player {
    fn render_and_feel(
        &mut self,
        input: &[f32],
        output: &mut [f32],
        feel: impl FnMut(Id, usize, &[f32]),
    ) {
        self.process(input, output, feel);
    }
}
