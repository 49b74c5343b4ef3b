//! The window's events, as egui's.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use baseview::{
    DropData, DropEffect, EventStatus, MouseButton, MouseEvent, ScrollDelta, WindowEvent,
};
use egui::{Event, Key, MouseWheelUnit, PointerButton, Pos2, RawInput, vec2};
use keyboard_types::{KeyState, KeyboardEvent, Modifiers};

/// What has happened since the last frame.
#[derive(Default)]
pub(super) struct Input {
    raw: RawInput,
    pointer: Pos2,
    modifiers: egui::Modifiers,
    /// The keys and buttons that are down.
    keys: Vec<(Key, Option<Key>)>,
    buttons: Vec<PointerButton>,
}

impl Input {
    pub(super) fn take(&mut self) -> RawInput {
        std::mem::take(&mut self.raw)
    }

    /// `scale` is the pixels in a point. Unless text `is_typed`, the space bar is left to the host's transport.
    pub(super) fn add(
        &mut self,
        event: baseview::Event,
        scale: f32,
        is_typed: bool,
    ) -> EventStatus {
        match event {
            baseview::Event::Mouse(event) => return self.mouse(event, scale),
            baseview::Event::Keyboard(event) if is_typed || !is_for_transport(&event) => {
                self.key(&event)
            }
            baseview::Event::Window(WindowEvent::Focused) => self.push(Event::WindowFocused(true)),
            baseview::Event::Window(WindowEvent::Unfocused) => self.lose_focus(),
            _ => return EventStatus::Ignored,
        }
        EventStatus::Captured
    }

    /// Lets every key and button go, for a window that will not hear them come up.
    pub(super) fn let_go(&mut self) {
        for button in std::mem::take(&mut self.buttons) {
            self.push_button(button, false);
        }
        self.lose_focus();
    }

    /// A drag goes on, as the click that begins one may itself move the focus.
    fn lose_focus(&mut self) {
        self.modify(Modifiers::empty());
        for (key, place) in std::mem::take(&mut self.keys) {
            self.push_key(key, place, false);
        }
        self.push(Event::WindowFocused(false));
    }

    fn mouse(&mut self, event: MouseEvent, scale: f32) -> EventStatus {
        match event {
            MouseEvent::CursorMoved {
                position,
                modifiers,
            } => {
                self.modify(modifiers);
                let to = Pos2::new(position.x as f32, position.y as f32) / scale;
                self.pointer = to;
                self.push(Event::PointerMoved(to));
            }
            MouseEvent::ButtonPressed { button, modifiers } => self.click(button, modifiers, true),
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.click(button, modifiers, false)
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                self.modify(modifiers);
                let (unit, delta) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(x, y)),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(x, y) / scale),
                };
                self.push(Event::MouseWheel {
                    unit,
                    delta,
                    phase: egui::TouchPhase::Move,
                    source: egui::MouseWheelSource::Unknown,
                    modifiers: self.modifiers,
                });
            }
            MouseEvent::CursorLeft if self.buttons.is_empty() => self.push(Event::PointerGone),
            MouseEvent::DragEntered { .. } | MouseEvent::DragMoved { .. } => {
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::DragDropped {
                data: DropData::Files(paths),
                ..
            } => {
                let files = paths.into_iter().map(|path| Arc::new(Dropped(path)) as _);
                self.raw.dropped_files.extend(files);
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            _ => return EventStatus::Ignored,
        }
        EventStatus::Captured
    }

    fn click(&mut self, button: MouseButton, modifiers: Modifiers, is_down: bool) {
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            _ => return,
        };
        self.modify(modifiers);
        self.buttons.retain(|down| *down != button);
        self.buttons.extend(is_down.then_some(button));
        self.push_button(button, is_down);
    }

    fn key(&mut self, event: &KeyboardEvent) {
        let (name, code) = (event.key.to_string(), event.code.to_string());
        let is_down = event.state == KeyState::Down;
        // An event has the modifiers as they were before it, on some systems.
        let mut modifiers = event.modifiers;
        match name.as_str() {
            "Shift" => modifiers.set(Modifiers::SHIFT, is_down),
            "Control" => modifiers.set(Modifiers::CONTROL, is_down),
            "Alt" => modifiers.set(Modifiers::ALT, is_down),
            "Meta" => modifiers.set(Modifiers::META, is_down),
            _ => {}
        }
        self.modify(modifiers);
        let place = Key::from_name(code.strip_prefix("Key").unwrap_or(&code));
        if let Some(key) = Key::from_name(&name).or(place) {
            self.keys.retain(|down| down.0 != key);
            self.keys.extend(is_down.then_some((key, place)));
            self.push_key(key, place, is_down);
        }
        if let keyboard_types::Key::Character(text) = &event.key
            && is_down
            // Windows gives AltGr as both.
            && (!self.modifiers.command || self.modifiers.alt)
        {
            self.push(Event::Text(text.clone()));
        }
    }

    fn modify(&mut self, modifiers: Modifiers) {
        let (ctrl, mac_cmd) = (
            modifiers.ctrl(),
            cfg!(target_os = "macos") && modifiers.meta(),
        );
        let modifiers = egui::Modifiers {
            alt: modifiers.alt(),
            ctrl,
            shift: modifiers.shift(),
            mac_cmd,
            command: if cfg!(target_os = "macos") {
                mac_cmd
            } else {
                ctrl
            },
        };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.push(Event::ModifiersChanged(modifiers));
        }
    }

    fn push_key(&mut self, key: Key, physical_key: Option<Key>, pressed: bool) {
        // Egui itself finds which are repeats.
        let (repeat, modifiers) = (false, self.modifiers);
        self.push(Event::Key {
            key,
            physical_key,
            pressed,
            repeat,
            modifiers,
        });
    }

    fn push_button(&mut self, button: PointerButton, pressed: bool) {
        let (pos, modifiers) = (self.pointer, self.modifiers);
        self.push(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
    }

    fn push(&mut self, event: Event) {
        self.raw.events.push(event);
    }
}

/// X11 has no way to hand a key back to the host.
fn is_for_transport(event: &KeyboardEvent) -> bool {
    !cfg!(target_os = "linux")
        && event.code == keyboard_types::Code::Space
        && !event.modifiers.shift()
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}
