//! The luthiery, where an instrument is built in three dimensions while it sounds.
//!
//! Tools and panels change one `Bench`, which keeps the document, the sound and the layout in step.

mod arrangement;
mod bench;
mod command;
mod deck;
mod design;
mod dispatch;
mod files;
mod host;
mod hosted;
mod intake;
mod keys;
mod layout;
mod mouse;
mod news;
mod panels;
mod parts;
mod piano;
mod picture;
mod playing;
mod recorder;
mod scale;
mod setlist;
mod start;
mod tools;
mod venue;
mod viewport;

use std::path::Path;

use cymatic_lattice::Instrument;
use cymatic_lattice::midi::ChannelSet;
use cymatic_live::Live;
use egui::{CentralPanel, Context, Key, Pos2, Ui, ViewportCommand};

use self::arrangement::Tab;
use self::bench::Bench;
pub use self::host::{Desk, Host};
use self::layout::CellAt;
use self::panels::mappings::{Learning, Mappings};
use self::panels::{devices::Devices, library::Library, modes::Modes, signal::Signal};
pub use self::start::{LuthieryOptions, open_luthiery, open_setlist};
use self::tools::Tools;
use crate::filing::{Filing, Work};
use crate::shell::{self, Shape};
use crate::widgets::Browser;

/// The screen on which instruments are built and played.
pub struct Luthiery {
    bench: Bench,
    filing: Filing<Bench>,
    viewport: viewport::Viewport,
    tools: Tools,
    piano: piano::Piano,
    recorder: recorder::Recorder,
    deck: Option<deck::Deck>,
    /// Those of a score that are played.
    channels: ChannelSet,
    /// Asks for a tuning, a score or a sound.
    picker: Option<Browser>,
    /// Whether what it asks for is to be fitted, and not played.
    picks_to_fit: bool,
    designer: design::Designer,
    learning: Learning,
    tab: Tab,
    library: Library,
    modes: Modes,
    mappings: Mappings,
    devices: Devices,
    /// The revision at which a host's unread instrument was chosen to be kept. An edit asks again.
    kept_unread_at: Option<u64>,
    signal: Signal,
    /// Each key that is down, with its place on a US keyboard.
    keys_down: Vec<(Key, Key)>,
    /// Whether a text field or a menu had the keys at the end of the last frame.
    is_typing: bool,
    is_performing: bool,
    shows_help: bool,
    has_started: bool,
    title: String,
    /// As of the last frame.
    drawn: news::Glance,
    shape: Option<Shape>,
}

impl Luthiery {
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
        if std::mem::take(&mut self.bench.is_unframed) {
            self.viewport.frame_all();
        }
        let is_shown = self.tab == Tab::Modes && !self.is_performing;
        let mode = self.modes.shown(&self.bench).filter(|_| is_shown);
        let is_bare = self.is_performing || self.bench.setlist.is_some();
        let view = self
            .viewport
            .show(ui, &mut self.bench, &self.tools, mode, is_bare);
        self.bench.notices.show(ui.ctx(), view.rect);
    }

    /// Notes what is open, for the next start and among the recent files.
    fn remember_work(&mut self) {
        let last = match self.bench.path().map(Path::to_owned) {
            Some(path) => self.bench.memory.note_file(&path),
            None => self.library.name_of(&self.bench).map(String::from),
        };
        if last.is_some() {
            (self.bench.memory).change(move |known| known.last.clone_from(&last));
        }
    }

    /// Notes each change of size, but not the first: a small screen may have forced that.
    fn remember_shape(&mut self, context: &Context) {
        let window = context.input(|input| input.viewport().clone());
        if self.is_performing || window.fullscreen == Some(true) {
            return;
        }
        let size = context.viewport_rect().size() * context.zoom_factor();
        let is_maximised = window.maximized == Some(true);
        let size = (!is_maximised).then_some([size.x, size.y].map(|side| side.round() as u32));
        let shape = Shape { size, is_maximised };
        if self.shape.replace(shape).is_some_and(|old| old != shape) {
            self.bench.memory.change(move |known| {
                (known.size, known.is_maximised) = (size.or(known.size), is_maximised);
            });
        }
    }

    /// Saves, reloads and asks, and follows what came of that.
    fn file(&mut self, context: &Context) {
        let is_busy = self.is_busy();
        let outcome = self.filing.end_frame(context, &mut self.bench, is_busy);
        if outcome.has_opened {
            self.viewport.cancel(&mut self.bench);
            if self.bench.setlist.is_some() {
                (self.tools.tool, self.tab) = (tools::Tool::Play, Tab::Inspect);
            }
            self.modes = Modes::default();
            self.piano.suit(self.bench.instrument());
            self.reread_score();
            context.request_repaint();
        }
        if outcome.has_saved {
            self.library.refresh();
        }
        if outcome.has_opened || outcome.has_saved {
            self.remember_work();
        }
    }

    /// Whether an edit from outside must wait.
    fn is_busy(&self) -> bool {
        self.viewport.is_held() || self.is_performing
    }

    fn retitle(&mut self, context: &Context) {
        let mark = if self.filing.is_unsaved(&self.bench) {
            "*"
        } else {
            ""
        };
        let title = format!("{}{mark} - Cymatic", self.bench.title());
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
        self.keep_open_on_stage(context);
        self.filing.begin_frame(context, !commands.is_empty());
        self.follow_host(context);
        self.poll();
        let is_held = context.input(|input| input.pointer.any_down());
        if !self.is_busy() {
            self.designer.poll(&mut self.bench, is_held);
        }
        self.drawn = self.glance();
        match self.is_performing {
            true => self.performance_panel(ui, &mut commands),
            false => self.panels(ui, &mut commands),
        }
        self.strips(ui);
        CentralPanel::no_frame().show(ui, |ui| self.view(ui));
        self.shows_help = self.shows_help && command::help(context);
        for command in commands {
            if !self.designer.is_in_step {
                self.bench.end_gesture();
            }
            self.run(context, command);
            context.request_repaint();
        }
        self.take_files(context);
        self.file(context);
        if !is_held && !self.designer.is_in_step {
            self.bench.end_gesture();
        }
        if self.is_performing {
            // No slider may keep the keys from a page-turning pedal.
            context.memory_mut(egui::Memory::stop_text_input);
        }
        self.is_typing = context.text_edit_focused() || egui::Popup::is_any_open(context);
        self.retitle(context);
        self.remember_shape(context);
        shell::pace(context, self.is_moving());
    }

    fn look(&mut self) -> bool {
        self.poll();
        self.is_moving()
            || self.bench.notices.has_news()
            || self.filing.has_news(&self.bench, self.is_busy())
            || self.glance() != self.drawn
    }
}

impl Drop for Luthiery {
    fn drop(&mut self) {
        self.recorder.finish(&mut self.bench);
    }
}
