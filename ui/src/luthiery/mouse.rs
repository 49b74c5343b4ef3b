//! The mouse as a controller.

use egui::{Event, MouseWheelUnit, PointerButton, Ui};

use super::Luthiery;
use super::panels::mappings::Learning;
use super::tools::Tool;

/// Points of a touchpad's scroll that count as one click of a wheel.
const POINTS_IN_A_CLICK: f32 = 40.0;

impl Luthiery {
    /// Passes the mouse to an instrument that maps it or is learning, while it is over the view
    /// with the play tool. The view, which fills the rest of `ui`, then misses a left button or a
    /// wheel that is mapped.
    pub(super) fn read_mouse(&self, ui: &Ui) {
        let rig = self.bench.controllers.rig_mappings();
        let is_taken = |control: &str| {
            let mappings = self.bench.face().mappings.iter().chain(&rig);
            let mut used = mappings.flat_map(|mapping| mapping.hold.iter().chain([&mapping.from]));
            self.learning != Learning::Nothing
                || used.any(|used| used.to_lowercase().starts_with(control))
        };
        if !is_taken("mouse.") {
            return;
        }
        let controllers = &self.bench.controllers;
        let is_playing = self.tools.tool == Tool::Play
            && ui.rect_contains_pointer(ui.available_rect_before_wrap());
        ui.input_mut(|input| {
            if is_playing {
                let moved = input.pointer.delta();
                controllers.mouse_motion(moved.x.into(), moved.y.into());
                if is_taken("mouse.wheel") {
                    input.smooth_scroll_delta = egui::Vec2::ZERO;
                }
            }
            input.events.retain(|event| match *event {
                // A release is always passed on, so that nothing sticks.
                Event::PointerButton {
                    button, pressed, ..
                } if is_playing || !pressed => {
                    controllers.mouse_button(button as usize, pressed);
                    !(pressed && button == PointerButton::Primary && is_taken("mouse.button1"))
                }
                Event::MouseWheel { unit, delta, .. } if is_playing => {
                    let click = match unit {
                        MouseWheelUnit::Point => POINTS_IN_A_CLICK,
                        _ => 1.0,
                    };
                    controllers.mouse_wheel((delta.y / click).into());
                    true
                }
                _ => true,
            });
        });
    }
}
