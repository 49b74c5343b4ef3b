//! The pointer as a hand.

use cymatic_foley::{Command, Gesture};
use egui::{CursorIcon, Key, PointerButton, Pos2, Response};
use glam::{Quat, Vec3};

use super::Workspace;
use super::scenery::Scenery;
use crate::view::{Camera, Lens};

/// Which of the performer's hands it is.
pub(super) const HAND: u8 = 0;
/// Radians a second while a key turns what is held.
const SPIN: f32 = 4.0;

#[derive(Default)]
pub(super) struct Grabber {
    hold: Option<Hold>,
}

struct Hold {
    hand: Vec3,
    /// Where the pointer was when the hand last moved.
    at: Pos2,
    spin: Vec3,
}

impl Grabber {
    /// Turns this frame's input into gestures, and returns the object under the pointer.
    pub(super) fn follow(
        &mut self,
        response: &Response,
        camera: &mut Camera,
        scenery: &Scenery,
        workspace: &Workspace,
    ) -> Option<usize> {
        let (lens, view, context) = (camera.lens(response.rect), &workspace.view, &response.ctx);
        let gesture = |gesture| workspace.send(Command::Gesture(HAND, gesture));
        let (is_pressed, is_down, origin) = context.input(|input| {
            (
                input.pointer.primary_pressed(),
                input.pointer.primary_down(),
                input.pointer.press_origin(),
            )
        });
        let is_ours = response.is_pointer_button_down_on() || response.clicked();
        if let Some(at) = origin
            .or(response.interact_pointer_pos())
            .filter(|_| is_pressed && is_ours)
        {
            let picked = scenery.pick(view, lens.ray(at));
            workspace
                .player
                .choose(picked.map(|(index, _)| view.scene.objects[index].name.as_str()));
            if let Some((index, point)) =
                picked.filter(|&(index, _)| is_down && !view.scene.objects[index].fixed)
            {
                let pose = view.poses[index];
                let local = Quat::from_array(pose.orientation).inverse()
                    * (point - Vec3::from(pose.position));
                gesture(Gesture::Grab {
                    object: view.scene.objects[index].name.clone(),
                    at: tidy(local),
                });
                self.hold = Some(Hold {
                    hand: point,
                    at,
                    spin: Vec3::ZERO,
                });
            }
        }
        if let Some(hold) = &mut self.hold {
            context.set_cursor_icon(CursorIcon::Grabbing);
            context
                .input(|input| hold.follow(input, &lens))
                .into_iter()
                .for_each(gesture);
            if !is_down {
                gesture(Gesture::Release);
                self.hold = None;
            }
            return None;
        }
        if response.dragged_by(PointerButton::Primary) {
            camera.orbit(response.drag_delta());
        }
        let hovered = scenery
            .pick(view, lens.ray(response.hover_pos()?))
            .map(|(index, _)| index);
        hovered
            .filter(|&index| !view.scene.objects[index].fixed)
            .inspect(|_| context.set_cursor_icon(CursorIcon::Grab))
    }
}

impl Hold {
    fn follow(&mut self, input: &egui::InputState, lens: &Lens) -> Vec<Gesture> {
        let mut gestures = Vec::new();
        let back = lens.axes[2];
        if let Some(at) = input.pointer.latest_pos().filter(|&at| at != self.at) {
            // The hand moves in an upright plane, or a level one, through where it is.
            let upright = if back.y.abs() < 0.9 {
                back.with_y(0.0)
            } else {
                back
            };
            let meet = |at| {
                lens.ray(at).meet_plane(
                    self.hand,
                    if input.modifiers.shift {
                        Vec3::Y
                    } else {
                        upright
                    },
                )
            };
            if let Some((from, to)) = meet(self.at).zip(meet(at)) {
                self.hand += (to - from).clamp_length_max(lens.eye.distance(self.hand));
                let over = (input.unstable_dt.clamp(0.01, 0.1) * 1e3).round() / 1e3;
                gestures.push(Gesture::Move {
                    to: tidy(self.hand),
                    over,
                });
            }
            self.at = at;
        }
        let keys = |more, less| f32::from(input.key_down(more)) - f32::from(input.key_down(less));
        let spin = SPIN
            * (Vec3::Y * keys(Key::Q, Key::E)
                + back.with_y(0.0).normalize_or_zero() * keys(Key::W, Key::S));
        if std::mem::replace(&mut self.spin, spin) != spin {
            gestures.push(Gesture::Turn { spin: tidy(spin) });
        }
        gestures
    }
}

/// To a tenth of a millimetre, so that a saved take stays readable.
pub(super) fn tidy(vector: Vec3) -> [f32; 3] {
    ((vector * 1e4).round() / 1e4 + 0.0).into()
}
