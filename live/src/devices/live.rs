//! A session on a sound device, played by controllers.

use std::path::Path;
use std::sync::{Arc, MutexGuard, Weak};

use cymatic_audio::{Input, SoundReader, Stream, StreamOptions};
use cymatic_haptics::Controllers;
use cymatic_lattice::{Event, Id, Instrument, Monitor, Report, Score};

use super::{Tactile, Wiring};
use crate::session::Host;
use crate::{Document, Error, Notice, Player, Sender, Session, SessionOptions};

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

/// A [`Session`] that is heard on a sound device. Dropping it stops the sound.
pub struct Live {
    /// It goes first, so that sound and force stop without waiting for an edit to be built.
    wiring: Arc<Wiring>,
    session: Session,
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
        let options = SessionOptions {
            notes: settings.notes,
            seed: settings.seed,
            threads: settings.threads,
            raw: false,
            source_channels: file_channels(&settings.stream.input)?,
            outputs: settings
                .controllers
                .as_ref()
                .map_or(0, Controllers::outputs),
        };
        let mut session = Session::new(document, options)?;
        let wiring = Wiring::open(session.player()?, settings.stream, settings.controllers)?;
        let wiring = Arc::new(wiring);
        let mut host = Wired {
            wiring: Arc::downgrade(&wiring),
            sender: session.sender(),
        };
        host.follow(session.instrument(), true);
        session.set_host(host);
        Ok(Self { wiring, session })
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
        self.session.send(event)
    }

    /// See [`Sender::play`].
    pub fn play(&self, score: Score) -> bool {
        self.session.play(score)
    }

    /// A way to send events from other threads.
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
        self.session.is_building()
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
        self.session.record_performance(path)
    }

    /// Closes that score.
    pub fn finish_performance(&self) -> Result<(), Error> {
        self.session.finish_performance()
    }

    /// What the user should be told since the last call. Controllers keep notices of their own.
    pub fn notices(&self) -> Vec<Notice> {
        let from_stream = self.stream().notices().into_iter().map(Notice::Stream);
        from_stream.chain(self.session.notices()).collect()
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
        let (wiring, sender) = (self.wiring.upgrade(), self.sender.clone());
        match wiring.as_deref().and_then(Wiring::controllers) {
            Some(controllers) if is_new => {
                controllers.play(instrument, move |event| sender.send(event))
            }
            Some(controllers) => controllers.follow(instrument),
            None => {}
        }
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
