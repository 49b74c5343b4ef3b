//! The luthiery, where an instrument is built in three dimensions while it sounds.
//!
//! Tools and panels change one `Bench`, which keeps the document, the sound and the layout in step.

mod arrangement;
mod bench;
mod command;
mod files;
mod keys;
mod layout;
mod mouse;
mod panels;
mod parts;
mod piano;
mod picture;
mod recorder;
mod tools;
mod venue;
mod viewport;

use std::path::{Path, PathBuf};

use cymatic_audio::{SoundReader, StreamOptions};
use cymatic_haptics::Controllers;
use cymatic_instruments::{InstrumentFile, score::ScoreFile};
use cymatic_lattice::midi::ChannelSet;
use cymatic_lattice::{Instrument, Place, Score};
use cymatic_live::{Document, Live, Notice, Session, Settings};
use egui::{CentralPanel, Context, Key, Margin, Panel, Pos2, Ui, ViewportCommand};

use self::arrangement::Tab;
use self::bench::Bench;
use self::command::Command;
use self::layout::{CellAt, Slice};
use self::panels::mappings::{Learning, Mappings};
use self::panels::performance;
use self::panels::{devices::Devices, library::Library, modes::Modes, signal::Signal};
use self::tools::{Tool, Tools};
pub use self::venue::Host;
use self::venue::Venue;
use crate::filing::Filing;
use crate::{shell, theme};

/// What a dropped sound file is called, so that a broken one is not taken for a score.
const SOUND_EXTENSIONS: [&str; 18] = [
    "wav", "rf64", "aif", "aiff", "aifc", "flac", "ogg", "oga", "opus", "mp3", "m4a", "mp4", "aac",
    "webm", "mka", "caf", "w64", "bwf",
];

/// What the luthiery is wired to.
#[non_exhaustive]
pub struct LuthieryOptions {
    /// The sound devices. The default input stays closed until the user turns it on.
    pub stream: StreamOptions,
    /// Controllers and MIDI. The window passes them its own keys and mouse.
    pub controllers: Controllers,
    /// A WAV file that records everything from the start.
    pub record: Option<PathBuf>,
    /// Closes the window once it is true, as after a signal. Unsaved work is kept for the next start.
    pub is_stopped: Box<dyn Fn() -> bool>,
}

impl LuthieryOptions {
    /// With the first sound device that works.
    pub fn new(controllers: Controllers) -> Self {
        Self {
            stream: StreamOptions::default(),
            controllers,
            record: None,
            is_stopped: Box::new(|| false),
        }
    }
}

/// Opens an instrument in the luthiery, plays its demo, and waits until the window closes.
///
/// One that cannot be built still opens, with its error, so that it can be mended.
pub fn open_luthiery(file: InstrumentFile, options: LuthieryOptions) -> Result<(), shell::Error> {
    shell::check_display()?;
    let luthiery = Luthiery::new(file, options, &cymatic_files::folders::data())?;
    shell::run("Cymatic", || luthiery)
}

/// The screen on which instruments are built and played.
pub struct Luthiery {
    bench: Bench,
    filing: Filing<Bench>,
    viewport: viewport::Viewport,
    tools: Tools,
    piano: piano::Piano,
    recorder: recorder::Recorder,
    learning: Learning,
    tab: Tab,
    library: Library,
    modes: Modes,
    mappings: Mappings,
    devices: Devices,
    signal: Signal,
    /// Each key that is down, with its place on a US keyboard.
    keys_down: Vec<(Key, Key)>,
    /// Whether a text field or a menu had the keys at the end of the last frame.
    is_typing: bool,
    is_performing: bool,
    shows_help: bool,
    has_started: bool,
    title: String,
}

impl Luthiery {
    /// `data` is the folder for unsaved work and recordings.
    pub fn new(
        file: InstrumentFile,
        mut options: LuthieryOptions,
        data: &Path,
    ) -> Result<Self, cymatic_live::Error> {
        if options.stream.input == cymatic_audio::Input::Default {
            options.stream.input = cymatic_audio::Input::Silence;
        }
        let document = Document::new(file);
        let mut settings = Settings::default();
        (settings.stream, settings.notes) = (options.stream.clone(), true);
        settings.controllers = Some(options.controllers.clone());
        let (live, fault) = match Live::open_document(document.clone(), settings.clone()) {
            Ok(live) => (live, None),
            Err(fault) => {
                let mut live = Live::open_document(Document::default(), settings)?;
                live.session_mut().open(document, Score::default());
                // The fault is known, so it need not come again as a notice.
                let _ = live.session_mut().wait();
                live.session().notices();
                (live, Some(fault))
            }
        };
        let record = options.record.take();
        let mut luthiery = Self::at(Venue::Device(live.into()), options, data);
        if let Some(path) = &record {
            luthiery.recorder.start(&luthiery.bench, path)?;
        }
        match fault {
            Some(fault) => luthiery.bench.notices.error(fault),
            None => luthiery.bench.play_phrase(),
        }
        luthiery.filing.offer_recovery();
        Ok(luthiery)
    }

    /// For a host's session, which it leaves as it finds it. It opens no device.
    pub fn hosted(host: impl Host + 'static, controllers: Controllers, data: &Path) -> Self {
        let mut options = LuthieryOptions::new(controllers);
        options.stream.input = cymatic_audio::Input::Silence;
        Self::at(Venue::Host(Box::new(host)), options, data)
    }

    fn at(venue: Venue, options: LuthieryOptions, data: &Path) -> Self {
        let bench = Bench::new(venue, options.controllers, data);
        let mut piano = piano::Piano::default();
        piano.suit(bench.instrument());
        Self {
            bench,
            filing: Filing::new(&data.join("unsaved"), options.is_stopped),
            viewport: Default::default(),
            tools: Tools::default(),
            piano,
            recorder: recorder::Recorder::new(data.join("recordings")),
            learning: Learning::Nothing,
            tab: Tab::Inspect,
            library: Library::default(),
            modes: Modes::default(),
            mappings: Mappings::default(),
            devices: Devices::new(options.stream),
            signal: Signal::default(),
            keys_down: Vec::new(),
            is_typing: false,
            is_performing: false,
            shows_help: false,
            has_started: false,
            title: String::new(),
        }
    }

    /// The instrument as it is now.
    pub fn instrument(&self) -> &Instrument {
        self.bench.instrument()
    }

    /// Its sound. This panics for one that is [`hosted`](Self::hosted).
    pub fn live(&self) -> &Live {
        self.bench.live.device().expect("it has a device")
    }

    /// Where a cell at rest was in the last frame, by its body's index and its coordinates.
    pub fn on_screen(&self, body: usize, cell: &[usize]) -> Option<Pos2> {
        let index = self.bench.layout.bodies.get(body)?.cells.index(cell);
        self.viewport
            .lens?
            .project(self.bench.layout.position(CellAt { body, index }))
    }

    /// How far each cell was drawn from rest in the last frame, from -1 to 1, body after body.
    pub fn heights(&self) -> &[f32] {
        self.viewport.picture.heights()
    }

    fn view(&mut self, ui: &mut Ui) {
        self.read_mouse(ui);
        let is_shown = self.tab == Tab::Modes && !self.is_performing;
        let mode = self.modes.shown(&self.bench).filter(|_| is_shown);
        let view = self
            .viewport
            .show(ui, &mut self.bench, &self.tools, mode, self.is_performing);
        self.bench.notices.show(ui.ctx(), view.rect);
    }

    fn run(&mut self, context: &Context, command: Command) {
        let bench = &mut self.bench;
        let was_in_gesture = command.ends_gesture() && self.viewport.cancel(bench);
        match command {
            _ if !command.suits(bench) => {}
            Command::New => self.filing.open(bench, Document::default()),
            Command::Open => self.filing.browse(bench),
            Command::Save => self.filing.save(bench),
            Command::SaveAs => self.filing.save_as(bench, &["toml"]),
            Command::Quit => self.filing.quit(bench),
            Command::Undo => bench.with_session(Session::undo),
            Command::Redo => bench.with_session(Session::redo),
            // While performing, a stray key must not change the instrument.
            Command::Duplicate | Command::Delete if self.is_performing => {}
            Command::Duplicate => bench.duplicate(),
            Command::Delete => bench.delete(),
            Command::SelectAll => bench.select_all(),
            Command::FrameAll => self.viewport.frame_all(),
            Command::Shallower => self.slice_by(1),
            Command::Deeper => self.slice_by(-1),
            Command::Help => self.shows_help = true,
            Command::Phrase => bench.play_phrase(),
            Command::Stop => self.stop(),
            Command::Record => self.recorder.toggle(bench),
            Command::Mute => bench.toggle_mute(),
            // Someone who is performing, or has a microphone open, must not need a second press.
            Command::Escape if !self.is_performing => {
                let has_cancelled = was_in_gesture || self.learning.cancel(bench);
                let was_selecting = !has_cancelled && !bench.cells.is_empty();
                if was_selecting {
                    bench.choose(bench.chosen);
                }
                if !(has_cancelled || was_selecting) || self.devices.has_input() {
                    self.stop();
                }
            }
            Command::Escape if was_in_gesture || self.learning.cancel(bench) => self.stop(),
            Command::Perform | Command::Escape => {
                if command == Command::Escape {
                    self.stop();
                }
                (self.is_performing, self.tools.tool) = (!self.is_performing, Tool::Play);
                context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_performing));
            }
        }
    }

    /// Stops everything. The input goes between two stops, since it would set things ringing again.
    fn stop(&mut self) {
        self.bench.stop();
        if self.devices.has_input() {
            self.devices.switch_input(&mut self.bench, false);
            self.bench.live.send(cymatic_lattice::Event::Silence);
        }
    }

    /// Shows more or fewer layers of the chosen block, or else of the first.
    fn slice_by(&mut self, layers: isize) {
        let bodies = self.bench.layout.bodies.iter().enumerate();
        let blocks = bodies.filter(|(_, placed)| placed.is_block());
        if let Some((body, placed)) =
            blocks.min_by_key(|(body, _)| self.bench.chosen != Place::Body(*body))
        {
            let size = placed.cells.size();
            let Slice { axis, last } = placed.slice.unwrap_or(Slice {
                axis: 2,
                last: size[2] - 1,
            });
            let last = last.saturating_add_signed(layers).min(size[axis] - 1);
            self.bench.slice(body, Slice { axis, last });
        }
    }

    /// Opens an instrument, plays a score, or feeds a sound to an effect.
    fn take_dropped(&mut self, path: &Path) {
        let bench = &mut self.bench;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if extension == "toml" {
            return self.filing.open_path(bench, path);
        }
        match SoundReader::open(path) {
            Ok(_) if bench.instrument().takes_input() => self.devices.feed(bench, path),
            Ok(_) => bench.notices.error(
                "To play a sound through this instrument, first place an audio exciter on it.",
            ),
            Err(error) if SOUND_EXTENSIONS.iter().any(|known| extension == *known) => {
                bench.notices.error(error)
            }
            Err(_) => match ScoreFile::read(
                path,
                bench.instrument(),
                &Default::default(),
                ChannelSet::ALL,
            ) {
                Ok(file) => {
                    file.warnings
                        .into_iter()
                        .for_each(|warning| bench.notices.tell(warning));
                    bench.play(file.score);
                }
                Err(error) => bench.notices.error(error),
            },
        }
    }

    /// Gathers what has happened outside the window.
    fn poll(&mut self) {
        let bench = &mut self.bench;
        for notice in bench.live.notices() {
            match notice {
                Notice::Refused(_) | Notice::Stream(cymatic_audio::Notice::Howl(_)) => {
                    bench.notices.error(notice)
                }
                // The top bar says this for as long as it holds.
                Notice::Stream(cymatic_audio::Notice::NoDevice(_)) => {}
                _ => bench.notices.tell(notice),
            }
        }
        for notice in bench.controllers.take_notices() {
            bench.notices.tell(notice);
        }
        self.learning.poll(bench);
        self.recorder.poll(bench);
    }

    fn retitle(&mut self, context: &Context) {
        let mark = if self.filing.is_unsaved(&self.bench) {
            "*"
        } else {
            ""
        };
        let title = format!("{}{mark} - Cymatic", self.bench.document().title());
        if self.title != title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl shell::Screen for Luthiery {
    fn show(&mut self, ui: &mut Ui) {
        let context = &ui.ctx().clone();
        // Time starts with the first frame, so that the demo is seen as well as heard.
        if !std::mem::replace(&mut self.has_started, true)
            && let Some(live) = self.bench.live.device()
        {
            live.start();
        }
        let mut commands = self.read_keys(context);
        self.filing.begin_frame(context, !commands.is_empty());
        self.poll();
        if self.is_performing {
            let frame = theme::panel().inner_margin(Margin::symmetric(28, 16));
            let strip = Panel::bottom("performance")
                .resizable(false)
                .exact_size(156.0)
                .frame(frame);
            let recorded = self.recorder.seconds();
            strip.show(ui, |ui| {
                performance::show(
                    ui,
                    &mut self.bench,
                    &mut self.piano,
                    &mut self.learning,
                    recorded,
                    &mut commands,
                )
            });
        } else {
            self.panels(ui, &mut commands);
        }
        self.input_strip(ui);
        CentralPanel::no_frame().show(ui, |ui| self.view(ui));
        self.shows_help = self.shows_help && command::help(context);
        for command in commands {
            self.bench.end_gesture();
            self.run(context, command);
            context.request_repaint();
        }
        for file in context.input(|input| input.raw.dropped_files.clone()) {
            self.take_dropped(file.path());
        }
        let is_busy = self.viewport.is_held();
        let outcome = self.filing.end_frame(context, &mut self.bench, is_busy);
        if outcome.has_opened {
            self.viewport.cancel(&mut self.bench);
            self.viewport.frame_all();
            self.modes = Modes::default();
            self.piano.suit(self.bench.instrument());
            context.request_repaint();
        }
        if outcome.has_saved {
            self.library.refresh();
        }
        if !context.input(|input| input.pointer.any_down()) {
            self.bench.end_gesture();
        }
        self.is_typing = context.text_edit_focused() || egui::Popup::is_any_open(context);
        self.retitle(context);
        let is_silent = self.bench.live.monitor().status().silent;
        let is_metering = matches!(self.tab, Tab::Mappings | Tab::Devices)
            || self.bench.live.meter().read().input_peak > 1e-3;
        shell::pace(
            context,
            !is_silent || is_metering || self.viewport.picture.is_moving(),
        );
    }
}

impl Drop for Luthiery {
    fn drop(&mut self) {
        self.recorder.finish(&mut self.bench);
    }
}
