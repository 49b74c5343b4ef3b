//! Shares the computer's keys among shortcuts, mappings, the piano and the tools.

use egui::{Event, Key};

use super::Luthiery;
use super::command::Command;
use super::panels::mappings::Learning;
use super::tools::TOOLS;

impl Luthiery {
    /// Plays this frame's keys, and returns the commands among them. A key that is let go is
    /// always passed on, so that nothing sticks.
    pub(super) fn read_keys(&mut self, context: &egui::Context) -> Vec<Command> {
        let is_blocked = self.filing.is_asking() || self.picker.is_some() || self.shows_help;
        let has_focus = context.memory(|memory| memory.focused().is_some());
        let mut commands = Vec::new();
        for event in context.input(|input| input.events.clone()) {
            match event {
                Event::Key {
                    key,
                    physical_key,
                    pressed: false,
                    ..
                } => {
                    self.release(key, physical_key.unwrap_or(key));
                }
                Event::Key {
                    key: Key::Escape, ..
                } if self.is_performing => commands.push(Command::Escape),
                // These two press the button that has the keyboard's focus.
                Event::Key {
                    key: Key::Space | Key::Enter,
                    ..
                } if has_focus => {}
                Event::Key { .. } if is_blocked => {}
                Event::Key { key, modifiers, .. } if self.is_typing => {
                    commands.extend(
                        Command::of(key, modifiers, &self.bench)
                            .filter(|command| command.is_for_files()),
                    );
                }
                Event::Key {
                    key,
                    physical_key,
                    repeat,
                    modifiers,
                    ..
                } => {
                    let is_plain = !modifiers.command && !modifiers.alt && key != Key::Escape;
                    let is_played =
                        is_plain && !repeat && self.press(key, physical_key.unwrap_or(key));
                    let command = Command::of(key, modifiers, &self.bench).filter(|_| !is_played);
                    let repeats =
                        |command: &Command| matches!(command, Command::Undo | Command::Redo);
                    commands.extend(command.filter(|command| !repeat || repeats(command)));
                }
                // Its instruments may have been saved in another window meanwhile.
                Event::WindowFocused(true) if !self.is_performing => self.bench.reload_setlist(),
                Event::WindowFocused(false) => {
                    for (key, place) in self.keys_down.clone() {
                        self.release(key, place);
                    }
                }
                _ => {}
            }
        }
        commands
    }

    /// `place` is the key in that place on a US keyboard. Returns whether the key found a use.
    fn press(&mut self, key: Key, place: Key) -> bool {
        self.keys_down.push((key, place));
        let is_learning = self.learning != Learning::Nothing;
        if self.bench.controllers.key(key.name(), true) || is_learning {
            return true;
        }
        let tool = TOOLS
            .iter()
            .find(|tool| tool.3 == place)
            .filter(|_| !self.is_performing && self.bench.setlist.is_none());
        if let Some(tool) = tool {
            self.tools.take(tool.0);
        }
        tool.is_some() || self.piano.press(&mut self.bench, place)
    }

    fn release(&mut self, key: Key, place: Key) {
        // Shift may have changed what the key is called since it was pressed.
        for (key, place) in self
            .keys_down
            .extract_if(.., |down| down.0 == key || down.1 == place)
        {
            self.bench.controllers.key(key.name(), false);
            self.piano.release(&self.bench, place);
        }
    }
}
