//! What each command does.

use std::path::PathBuf;

use cymatic_lattice::{Event, Place, Score};
use cymatic_live::Gig;
use egui::{Context, ViewportCommand, ViewportEvent, ViewportId};

use super::arrangement::Tab;
use super::command::Command;
use super::files::Opened;
use super::layout::Slice;
use super::scale::Scale;
use super::tools::Tool;
use super::{Luthiery, intake};
use crate::filing::Work;

/// Seconds within which an input that is turned off has gone from the lattice's door.
const INPUT_FADE: f64 = 0.04;

impl Luthiery {
    pub(super) fn run(&mut self, context: &Context, command: Command) {
        let bench = &mut self.bench;
        let was_in_gesture = command.ends_gesture() && self.viewport.cancel(bench);
        match command {
            _ if !command.suits(bench) => {}
            _ if self.is_performing && !command.is_harmless() => self.refuse_while_performing(),
            Command::New => self.filing.open(bench, Opened::Instrument(Box::default())),
            Command::NewSetlist => self.new_setlist(),
            Command::Open => self.filing.browse(bench),
            Command::OpenRecent(index) => {
                let path = bench.memory.known().recent.get(index).map(PathBuf::from);
                path.iter().for_each(|path| self.take_file(path));
            }
            Command::OpenScore => self.pick("Play a MIDI file or a score", intake::SCORES),
            Command::OpenSound => self.pick("Play a sound file", intake::SOUNDS),
            Command::OpenTuning => self.pick("Open a tuning", intake::TUNINGS),
            Command::FitRecording => {
                self.pick("Fit to a recording", intake::SOUNDS);
                self.picks_to_fit = true;
            }
            Command::OpenPicture => self.pick("Cut to a picture", intake::PICTURES),
            Command::Vary => {
                self.tab = Tab::Modes;
                self.designer.vary(bench);
            }
            Command::Stage => {
                if let Some(Err(error)) = bench.open_stage.as_ref().map(|open| open()) {
                    bench
                        .notices
                        .error(format!("The Foley stage cannot be opened: {error}"));
                }
            }
            Command::EqualTuning => {
                bench.change_preset(|preset| (preset.tuning, preset.keymap) = (None, None));
                self.retune(Scale::default());
            }
            Command::Save => self.filing.save(bench),
            Command::SaveAs => self.filing.save_as(bench, &["toml"]),
            Command::Quit => self.filing.quit(bench),
            Command::Undo | Command::Redo => bench.travel(command == Command::Undo),
            Command::AddInstrument => self.pick("Add an instrument", &["toml"]),
            Command::Earlier => bench.shift_preset(-1),
            Command::Later => bench.shift_preset(1),
            Command::NextPreset => bench.send(Gig::step(true)),
            Command::PreviousPreset => bench.send(Gig::step(false)),
            Command::Duplicate if bench.setlist.is_some() => bench.duplicate_preset(),
            Command::Delete if bench.setlist.is_some() => bench.delete_preset(),
            Command::Phrase if bench.setlist.is_some() && self.is_performing => {}
            Command::Duplicate => bench.duplicate(),
            Command::Delete => bench.delete(),
            Command::SelectAll => bench.select_all(),
            Command::FrameAll => self.viewport.frame_all(),
            Command::Shallower => self.slice_by(1),
            Command::Deeper => self.slice_by(-1),
            Command::Help => self.shows_help = true,
            Command::Phrase => bench.play_phrase(),
            Command::Pause => self.pause_or_play(),
            Command::Stop => self.stop(),
            Command::Record => self.recorder.toggle(bench),
            Command::Mute => bench.toggle_mute(),
            Command::Escape => self.escape(was_in_gesture),
            Command::Perform => {
                (self.is_performing, self.tools.tool) = (!self.is_performing, Tool::Play);
                context.send_viewport_cmd(ViewportCommand::Fullscreen(self.is_performing));
            }
        }
    }

    /// It begins with the instrument that is open, if that has a name or a file.
    fn new_setlist(&mut self) {
        let bench = &mut self.bench;
        let own = match bench.path() {
            Some(path) => Some(bench.name_in_setlist(path)),
            None => self.library.name_of(bench).map(String::from),
        };
        let first = own.filter(|_| bench.setlist.is_none());
        match Opened::new_setlist(first.as_deref().unwrap_or("piano")) {
            Ok(setlist) => self.filing.open(bench, setlist),
            Err(error) => bench.notices.error(error),
        }
    }

    pub(super) fn refuse_while_performing(&mut self) {
        let news = "While you perform, nothing is edited, opened or closed. F11 leaves.";
        self.bench.notices.tell(news);
    }

    /// The desktop's shortcut for closing a window is as easily hit as ours.
    pub(super) fn keep_open_on_stage(&mut self, context: &Context) {
        let is_closing = context.input(|input| input.viewport().close_requested());
        if is_closing && self.is_performing && !self.filing.is_quitting() {
            context.input_mut(|input| {
                let window = input.raw.viewports.entry(ViewportId::ROOT).or_default();
                window.events.retain(|event| *event != ViewportEvent::Close);
            });
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.refuse_while_performing();
        }
    }

    /// Cancels what is under way, or else stops. Someone who is performing, or has a microphone
    /// open, must not need a second press.
    fn escape(&mut self, was_in_gesture: bool) {
        let bench = &mut self.bench;
        let has_cancelled = was_in_gesture
            || self.learning.cancel(bench)
            || (!self.is_performing && self.designer.stop(bench));
        let was_selecting = !has_cancelled && !bench.cells.is_empty();
        if was_selecting {
            bench.choose(bench.chosen);
        }
        if !(has_cancelled || was_selecting) || self.is_performing || self.devices.has_input(bench)
        {
            self.stop();
        }
    }

    /// Stops everything, and rewinds the files.
    fn stop(&mut self) {
        let bench = &mut self.bench;
        bench.stop();
        if let Some(deck) = &mut self.deck {
            deck.poll(bench);
            deck.seek(bench, 0.0);
        }
        if self.devices.has_input(bench) {
            self.devices.switch_input(bench, false);
            // The last of the input has set things ringing again.
            let silences = [0.0, INPUT_FADE].map(|time| (time, Event::Silence));
            bench.live.play(Score::from_iter(silences));
        }
        if let Some(tape) = bench.live.tape() {
            tape.set_paused(true);
            tape.seek(0.0);
        }
    }

    /// Pauses whichever files are playing, or else plays them.
    fn pause_or_play(&mut self) {
        let (bench, has_file) = (&mut self.bench, self.devices.file().is_some());
        let is_playing = self.deck.as_ref().is_some_and(|deck| deck.is_playing())
            || (has_file && self.devices.has_input(bench));
        match &mut self.deck {
            Some(deck) if is_playing => deck.pause(bench),
            Some(deck) => deck.play(bench),
            None => {}
        }
        if has_file {
            self.devices.switch_input(bench, !is_playing);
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
}
