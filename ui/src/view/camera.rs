//! An orbiting camera, and the way between the screen and the world.

use egui::{PointerButton, Pos2, Rect, Response, pos2};
use glam::camera::rh::{proj::directx::perspective_infinite_reverse, view::look_at_mat4};
use glam::{Mat4, Vec3};

/// The tangent of half the vertical field of view.
const HALF_HEIGHT: f32 = 0.32;
/// Radians of orbit for each point that the pointer moves.
const TURN: f32 = 0.006;

/// Looks at a target from a distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// What it turns around.
    pub(crate) target: Vec3,
    /// How far from that it is.
    pub(crate) distance: f32,
    /// Radians around the vertical; at 0 it looks along -Z.
    pub(crate) yaw: f32,
    /// Radians above the horizon.
    pub(crate) pitch: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            target: Vec3::ZERO,
            distance: 80.0,
            yaw: 0.4,
            pitch: 0.62,
        }
    }
}

impl Camera {
    /// Follows the pointer over a view: the right button orbits, the middle one (or Shift and the
    /// right) pans, and the wheel or a pinch zooms.
    pub(crate) fn steer(&mut self, view: &Response) {
        let shift = view.ctx.input(|input| input.modifiers.shift);
        let is_right = view.dragged_by(PointerButton::Secondary);
        if view.dragged_by(PointerButton::Middle) || (is_right && shift) {
            self.pan(view.drag_delta(), view.rect);
        } else if is_right {
            self.orbit(view.drag_delta());
        }
        if view.hovered() {
            let zoom = (view.ctx)
                .input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y * 0.003).exp());
            self.distance = (self.distance / zoom).clamp(1e-2, 1e7);
        }
    }

    /// Turns by a movement of the pointer.
    pub(crate) fn orbit(&mut self, points: egui::Vec2) {
        self.yaw -= points.x * TURN;
        self.pitch = (self.pitch + points.y * TURN).clamp(-1.55, 1.55);
    }

    /// Slides so that the target follows a movement of the pointer.
    fn pan(&mut self, points: egui::Vec2, view: Rect) {
        let [right, up, _] = self.axes();
        let scale = 2.0 * HALF_HEIGHT * self.distance / view.height();
        self.target += (up * points.y - right * points.x) * scale;
    }

    /// Moves until a box fills a view, and keeps its direction.
    pub(crate) fn frame(&mut self, low: Vec3, high: Vec3, view: Rect) {
        self.fit(&corners(low, high), view);
    }

    /// Moves until some points fill a view, with a margin, and keeps its direction.
    pub(crate) fn fit(&mut self, points: &[Vec3], view: Rect) {
        let [right, up, back] = self.axes();
        let most = |way: Vec3| {
            points
                .iter()
                .map(|point| point.dot(way))
                .fold(f32::MIN, f32::max)
        };
        // Two opposite sides of the view close in on the points, and meet where the eye must be.
        let meet = |across: Vec3, slope: f32| {
            let [ahead, behind] = [across, -across].map(|side| most(side + back * slope));
            (
                across * (ahead - behind) / 2.0,
                (ahead + behind) / (2.0 * slope),
            )
        };
        let (x, for_width) = meet(right, 0.88 * HALF_HEIGHT * view.aspect_ratio().max(0.1));
        let (y, for_height) = meet(up, 0.8 * HALF_HEIGHT);
        let middle = (most(back) - most(-back)) / 2.0;
        self.target = x + y + back * middle;
        self.distance = (for_width.max(for_height) - middle).max(1e-2);
    }

    /// How it sees a view this frame.
    pub(crate) fn lens(&self, view: Rect) -> Lens {
        let axes = self.axes();
        let eye = self.target + axes[2] * self.distance;
        let (field, near) = (2.0 * HALF_HEIGHT.atan(), self.distance * 0.01);
        let aspect = view.width().max(1.0) / view.height().max(1.0);
        Lens {
            rect: view,
            eye,
            axes,
            matrix: perspective_infinite_reverse(field, aspect, near)
                * look_at_mat4(eye, self.target, Vec3::Y),
        }
    }

    /// Rightwards, upwards and towards the eye.
    fn axes(&self) -> [Vec3; 3] {
        let ((sin, cos), (rise, run)) = (self.yaw.sin_cos(), self.pitch.sin_cos());
        let (right, back) = (
            Vec3::new(cos, 0.0, -sin),
            Vec3::new(sin * run, rise, cos * run),
        );
        [right, back.cross(right), back]
    }
}

/// The corners of an upright box. The bits of each one's index say which of its axes are high.
pub(crate) fn corners(low: Vec3, high: Vec3) -> [Vec3; 8] {
    std::array::from_fn(|bits| {
        let is_high = glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
        Vec3::select(is_high, high, low)
    })
}

/// A camera's view of one rectangle of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lens {
    /// That rectangle.
    pub(crate) rect: Rect,
    /// Where the camera is.
    pub(crate) eye: Vec3,
    /// Rightwards, upwards and towards the eye.
    pub(crate) axes: [Vec3; 3],
    pub(super) matrix: Mat4,
}

impl Lens {
    /// Where a point is on the screen, unless it is behind the camera.
    pub(crate) fn project(&self, point: Vec3) -> Option<Pos2> {
        let clip = self.matrix * point.extend(1.0);
        let (centre, half) = (self.rect.center(), self.rect.size() / (2.0 * clip.w));
        (clip.w > 0.0).then(|| pos2(centre.x + clip.x * half.x, centre.y - clip.y * half.y))
    }

    /// The line of sight through a point on the screen.
    pub(crate) fn ray(&self, at: Pos2) -> Ray {
        let [right, up, back] = self.axes;
        let offset = (at - self.rect.center()) * self.spread();
        Ray {
            origin: self.eye,
            direction: (right * offset.x - up * offset.y - back).normalize(),
        }
    }

    /// The width in the world of one point on the screen, at a distance of 1.
    pub(crate) fn spread(&self) -> f32 {
        2.0 * HALF_HEIGHT / self.rect.height().max(1.0)
    }
}

/// Half a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ray {
    /// Where it starts.
    pub(crate) origin: Vec3,
    /// Of length 1.
    pub(crate) direction: Vec3,
}

impl Ray {
    /// Where it meets the plane through a point.
    pub(crate) fn meet_plane(&self, point: Vec3, normal: Vec3) -> Option<Vec3> {
        let distance = (point - self.origin).dot(normal) / self.direction.dot(normal);
        (distance.is_finite() && distance > 0.0).then(|| self.origin + self.direction * distance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_framed_box_is_in_view_and_rays_lead_back_to_it() {
        let view = Rect::from_min_max(pos2(200.0, 40.0), pos2(900.0, 600.0));
        let (low, high) = (Vec3::new(-5.0, 0.0, 3.0), Vec3::new(190.0, 4.0, 30.0));
        let mut camera = Camera::default();
        camera.frame(low, high, view);
        let lens = camera.lens(view);
        for corner in [low, high, low.with_x(high.x), high.with_x(low.x)] {
            let at = lens.project(corner).unwrap();
            assert!(view.contains(at));
            let met = lens.ray(at).meet_plane(corner, Vec3::Y).unwrap();
            assert!(met.distance(corner) < 0.01);
        }
    }
}
