//! Everything that a menu, a button or a shortcut can ask for.

use egui::{Key, KeyboardShortcut, ModifierNames, Modifiers, Ui};

use super::bench::Bench;
use super::tools::TOOLS;
use crate::theme;
use crate::widgets::{self, Icon};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    New,
    Open,
    Save,
    SaveAs,
    Quit,
    Undo,
    Redo,
    Duplicate,
    Delete,
    SelectAll,
    FrameAll,
    Shallower,
    Deeper,
    Perform,
    Help,
    Phrase,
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
    (Command::Open, "Open…", CTRL, Key::O),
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
    (Command::FrameAll, "Frame all", PLAIN, Key::Home),
    (Command::FrameAll, "", PLAIN, Key::V),
    (Command::Shallower, "Slice out", PLAIN, Key::PageUp),
    (Command::Deeper, "Slice in", PLAIN, Key::PageDown),
    (Command::Perform, "Performance view", PLAIN, Key::F11),
    (Command::Help, "Keys and mouse", PLAIN, Key::F1),
    (Command::Phrase, "Play the demo", PLAIN, Key::Enter),
    (Command::Stop, "Stop all sound", PLAIN, Key::Period),
    (Command::Record, "Record", CTRL, Key::R),
    (Command::Mute, "Mute all", PLAIN, Key::M),
    (Command::Escape, "Cancel, or stop", PLAIN, Key::Escape),
];

impl Command {
    pub(super) fn of(key: Key, modifiers: Modifiers) -> Option<Self> {
        let found = COMMANDS
            .iter()
            .find(|entry| entry.3 == key && modifiers.matches_exact(entry.2));
        found.map(|entry| entry.0)
    }

    /// Whether a tool that is in use must let go first, as the instrument may change under it.
    pub(super) fn ends_gesture(self) -> bool {
        use Command::*;
        !matches!(self, FrameAll | Phrase | Record | Mute)
    }

    /// Whether it is one that a text field has no use for.
    pub(super) fn is_for_files(self) -> bool {
        use Command::*;
        matches!(self, New | Open | Save | SaveAs | Quit)
    }

    /// Whether it has a use on this bench. A host does its own recording, muting and closing.
    pub(super) fn suits(self, bench: &Bench) -> bool {
        use Command::*;
        bench.live.device().is_some() || !matches!(self, Record | Mute | Quit)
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
    let columns = [
        Vec::from_iter(gestures.chain(tools)),
        named.map(|entry| entry.0.words()).collect(),
    ];
    let shown = widgets::dialog("help").show(context, |ui| {
        ui.heading("Keys and mouse");
        egui::Grid::new("keys").spacing([28.0, 0.0]).show(ui, |ui| {
            for (left, right) in columns[0].iter().zip(&columns[1]) {
                for (name, keys) in [left, right] {
                    ui.label(*name);
                    ui.colored_label(theme::AMBER, keys);
                }
                ui.end_row();
            }
        });
    });
    !shown.should_close()
}
