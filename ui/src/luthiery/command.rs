//! Everything that a menu, a button or a shortcut can ask for.

use egui::{Key, KeyboardShortcut, ModifierNames, Modifiers, Ui};

use super::bench::Bench;
use super::tools::TOOLS;
use crate::theme;
use crate::widgets::{self, Icon};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    New,
    NewSetlist,
    Open,
    /// By its place in the list.
    OpenRecent(usize),
    OpenScore,
    OpenSound,
    OpenTuning,
    EqualTuning,
    FitRecording,
    OpenPicture,
    Vary,
    Stage,
    Save,
    SaveAs,
    Quit,
    Undo,
    Redo,
    Duplicate,
    Delete,
    SelectAll,
    AddInstrument,
    Earlier,
    Later,
    NextPreset,
    PreviousPreset,
    FrameAll,
    Shallower,
    Deeper,
    Perform,
    Help,
    Phrase,
    Pause,
    Stop,
    Record,
    Mute,
    Escape,
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Each command's name and keys. Its first entry is the one that is shown.
const COMMANDS: &[(Command, &str, Modifiers, Key)] = &[
    (Command::New, "New", CTRL, Key::N),
    (Command::NewSetlist, "New setlist", CTRL_SHIFT, Key::N),
    (Command::Open, "Open…", CTRL, Key::O),
    (Command::OpenScore, "Play a MIDI file…", CTRL, Key::P),
    (Command::OpenSound, "Play a sound file…", CTRL, Key::I),
    (Command::OpenTuning, "Open a tuning…", CTRL, Key::T),
    (
        Command::EqualTuning,
        "Equal temperament",
        CTRL_SHIFT,
        Key::T,
    ),
    (Command::FitRecording, "Fit to a recording…", CTRL, Key::F),
    (Command::OpenPicture, "Cut to a picture…", CTRL, Key::G),
    (Command::Vary, "Offer variations", CTRL, Key::E),
    (Command::Stage, "Open the Foley stage", CTRL_SHIFT, Key::F),
    (Command::Save, "Save", CTRL, Key::S),
    (Command::SaveAs, "Save as…", CTRL_SHIFT, Key::S),
    (Command::Quit, "Quit", CTRL, Key::Q),
    (Command::Undo, "Undo", CTRL, Key::Z),
    (Command::Redo, "Redo", CTRL_SHIFT, Key::Z),
    (Command::Redo, "", CTRL, Key::Y),
    (Command::Duplicate, "Duplicate", CTRL, Key::D),
    (Command::Delete, "Delete", PLAIN, Key::Delete),
    (Command::Delete, "", PLAIN, Key::Backspace),
    (Command::SelectAll, "Select all cells", CTRL, Key::A),
    (Command::AddInstrument, "Add from a file…", CTRL, Key::L),
    (Command::Earlier, "Move the preset up", CTRL, Key::ArrowUp),
    (Command::Later, "Move the preset down", CTRL, Key::ArrowDown),
    (Command::NextPreset, "Next preset", PLAIN, Key::ArrowRight),
    (Command::NextPreset, "", PLAIN, Key::ArrowDown),
    (Command::NextPreset, "", PLAIN, Key::PageDown),
    (
        Command::PreviousPreset,
        "Previous preset",
        PLAIN,
        Key::ArrowLeft,
    ),
    (Command::PreviousPreset, "", PLAIN, Key::ArrowUp),
    (Command::PreviousPreset, "", PLAIN, Key::PageUp),
    (Command::FrameAll, "Frame all", PLAIN, Key::Home),
    (Command::FrameAll, "", PLAIN, Key::V),
    (Command::Shallower, "Slice out", PLAIN, Key::PageUp),
    (Command::Deeper, "Slice in", PLAIN, Key::PageDown),
    (Command::Perform, "Performance view", PLAIN, Key::F11),
    (Command::Help, "Keys and mouse", PLAIN, Key::F1),
    (Command::Phrase, "Play the demo", PLAIN, Key::Enter),
    (Command::Pause, "Pause or play the file", PLAIN, Key::Comma),
    (Command::Stop, "Stop all sound", PLAIN, Key::Period),
    (Command::Record, "Record", CTRL, Key::R),
    (Command::Mute, "Mute all", PLAIN, Key::M),
    (Command::Escape, "Cancel, or stop", PLAIN, Key::Escape),
];

impl Command {
    pub(super) fn of(key: Key, modifiers: Modifiers, bench: &Bench) -> Option<Self> {
        let found = COMMANDS.iter().find(|entry| {
            entry.3 == key && modifiers.matches_exact(entry.2) && entry.0.suits(bench)
        });
        found.map(|entry| entry.0)
    }

    /// Whether a tool that is in use must let go first, as the instrument may change under it.
    pub(super) fn ends_gesture(self) -> bool {
        use Command::*;
        !matches!(self, FrameAll | Phrase | Pause | Record | Mute)
    }

    /// Whether it is one that a text field has no use for.
    pub(super) fn is_for_files(self) -> bool {
        use Command::*;
        matches!(self, New | Open | Save | SaveAs | Quit)
    }

    /// Whether it edits nothing, discards nothing and asks nothing, as on stage.
    pub(super) fn is_harmless(self) -> bool {
        use Command::*;
        matches!(self, FrameAll | Shallower | Deeper | Perform | Escape)
            || matches!(
                self,
                Phrase | Pause | Stop | Record | Mute | NextPreset | PreviousPreset
            )
    }

    /// Whether it has a use on this bench. A host does its own recording, muting and closing.
    pub(super) fn suits(self, bench: &Bench) -> bool {
        use Command::*;
        match self {
            Record | Mute | Quit | NewSetlist | OpenSound => bench.live.device().is_some(),
            AddInstrument | Earlier | Later | NextPreset | PreviousPreset => {
                bench.setlist.is_some()
            }
            SelectAll | Shallower | Deeper | FitRecording | OpenPicture | Vary => {
                bench.setlist.is_none()
            }
            Stage => bench.open_stage.is_some(),
            _ => true,
        }
    }

    /// Its name, and its keys in words.
    fn words(self) -> (&'static str, String) {
        let found = COMMANDS.iter().find(|entry| entry.0 == self);
        found.map_or_else(Default::default, |&(_, name, modifiers, key)| {
            let shortcut = KeyboardShortcut::new(modifiers, key);
            (
                name,
                shortcut.format(&ModifierNames::NAMES, cfg!(target_os = "macos")),
            )
        })
    }

    pub(super) fn tip(self) -> String {
        let (name, keys) = self.words();
        format!("{name}  ({keys})")
    }

    pub(super) fn icon(self, ui: &mut Ui, icon: Icon, is_on: bool, asked: &mut Vec<Self>) {
        let button = widgets::icon_button(ui, icon, self.words().0, 30.0, is_on);
        asked.extend(button.on_hover_text(self.tip()).clicked().then_some(self));
    }

    pub(super) fn menu_item(self, ui: &mut Ui, asked: &mut Vec<Self>) {
        let (name, keys) = self.words();
        asked.extend(
            ui.add(egui::Button::new(name).shortcut_text(keys))
                .clicked()
                .then_some(self),
        );
    }
}

/// Lists every key and gesture. Returns whether it is still open.
pub(super) fn help(context: &egui::Context) -> bool {
    let playing = [
        ("Pluck", "Click"),
        ("Bow", "Drag"),
        ("Play the exciters", "Space"),
        ("Notes", "A to L, W to P"),
        ("Octave down, up", "Z, X"),
        ("Orbit", "Right drag"),
        ("Pan", "Middle drag"),
        ("Zoom", "Wheel"),
        ("Raise a body", "Shift+drag"),
    ];
    let tools = TOOLS.iter().map(|tool| (tool.1, tool.3.name().to_owned()));
    let gestures = playing
        .into_iter()
        .map(|(name, keys)| (name, keys.to_owned()));
    let named = COMMANDS.iter().filter(|entry| !entry.1.is_empty());
    let all = Vec::from_iter((gestures.chain(tools)).chain(named.map(|entry| entry.0.words())));
    let rows = all.len().div_ceil(3);
    let shown = widgets::dialog("help").show(context, |ui| {
        ui.heading("Keys and mouse");
        egui::Grid::new("keys").spacing([28.0, 0.0]).show(ui, |ui| {
            for row in 0..rows {
                for (name, keys) in all.iter().skip(row).step_by(rows) {
                    ui.label(*name);
                    ui.colored_label(theme::AMBER, keys);
                }
                ui.end_row();
            }
        });
    });
    !shown.should_close()
}
