//! Draws a scene, and finds what lies under the pointer.

use std::sync::Arc;

use cymatic_foley::{self as foley, Object, Pose, Shape, View};
use egui::Color32;
use glam::{Affine3A, Mat4, Quat, Vec3};

use crate::theme;
use crate::view::{Mesh, Ray, Scene};

/// A shape, ready to draw and to pick.
#[derive(Clone)]
struct Model {
    shape: Shape,
    surface: Arc<foley::Mesh>,
    mesh: Mesh,
    scale: Vec3,
}

#[derive(Default)]
pub(super) struct Scenery {
    /// The scene that `models` are of, one for each object.
    scene: Option<Arc<foley::Scene>>,
    models: Vec<Model>,
}

impl Scenery {
    pub(super) fn follow(&mut self, scene: &Arc<foley::Scene>) {
        if self
            .scene
            .replace(scene.clone())
            .is_some_and(|old| Arc::ptr_eq(&old, scene))
        {
            return;
        }
        let model = |object: &Object| {
            let known = self.models.iter().find(|model| model.shape == object.shape);
            known.cloned().unwrap_or_else(|| Model::new(&object.shape))
        };
        self.models = scene.objects.iter().map(model).collect();
    }

    /// The box that the camera should show: what can move, and room to move it in.
    pub(super) fn extent(&self, view: &View) -> [Vec3; 2] {
        let is_scenery =
            |object: &Object| object.fixed && matches!(object.shape, Shape::Box { .. });
        let has_props = !view.scene.objects.iter().all(is_scenery);
        let shown = view
            .scene
            .objects
            .iter()
            .zip(&view.poses)
            .filter(|(object, _)| !(has_props && is_scenery(object)));
        let corners = shown.flat_map(|(object, pose)| {
            object
                .shape
                .bounds()
                .map(|corner| transform(pose).transform_point3(corner.into()))
        });
        let (low, high) = corners.fold((Vec3::ZERO, Vec3::ZERO), |(low, high), corner| {
            (low.min(corner), high.max(corner))
        });
        let room = (0.15 * (high - low).max_element()).max(0.2);
        [low - Vec3::new(room, 0.0, room), high + room]
    }

    /// The nearest object along a ray, and the point on it.
    pub(super) fn pick(&self, view: &View, ray: Ray) -> Option<(usize, Vec3)> {
        let hits =
            self.models
                .iter()
                .zip(&view.poses)
                .enumerate()
                .filter_map(|(index, (model, pose))| {
                    let inverse = transform(pose).inverse();
                    Some((
                        index,
                        model.distance(
                            inverse.transform_point3(ray.origin),
                            inverse.transform_vector3(ray.direction),
                        )?,
                    ))
                });
        let (index, distance) = hits.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((index, ray.origin + ray.direction * distance))
    }

    pub(super) fn draw(&self, view: &View, chosen: Option<usize>, hovered: Option<usize>) -> Scene {
        let mut scene = Scene::default();
        let size = view
            .scene
            .objects
            .iter()
            .map(|object| object.shape.size())
            .fold(1.0, f32::max);
        let lowest = view
            .scene
            .objects
            .iter()
            .map(|object| object.position[1] + object.shape.bounds()[0][1])
            .fold(0.0, f32::min);
        scene.floor(
            Vec3::Y * (lowest - 0.002 * size),
            1.6 * size,
            10f32.powf(size.log10().floor() - 1.0),
        );
        for (index, ((object, pose), model)) in view
            .scene
            .objects
            .iter()
            .zip(&view.poses)
            .zip(&self.models)
            .enumerate()
        {
            let own = colour(&view.scene, &object.sound.material);
            let colour = match object.shape {
                Shape::Shell { .. } => own.gamma_multiply(0.3),
                // What never moves stays in the background.
                Shape::Box { .. } if object.fixed => own.lerp_to_gamma(theme::PANEL, 0.76),
                _ => own,
            };
            let glow = if chosen == Some(index) {
                0.3
            } else {
                0.15 * f32::from(hovered == Some(index))
            };
            scene.solid(
                &model.mesh,
                Mat4::from(transform(pose)) * Mat4::from_scale(model.scale),
                colour,
                glow,
            );
            // Marks on what lies beneath show how high and how far away it is.
            let [low, high] = object.shape.bounds().map(Vec3::from);
            let (centre, radius) = (
                Vec3::from(pose.position),
                (high - low).element_product().cbrt() / 2.0,
            );
            if let Some(ground) = ground_under(view, centre).filter(|_| !object.fixed) {
                let ground = ground + Vec3::Y * 0.01 * radius;
                let disc = Mat4::from_translation(ground)
                    * Mat4::from_scale(radius * Vec3::new(1.0, 0.002, 1.0));
                scene.solid(Mesh::cylinder(), disc, Color32::from_rgb(22, 19, 21), 0.0);
                if chosen == Some(index) {
                    scene.ring(ground, 1.5 * radius, 1.5, theme::AMBER.gamma_multiply(0.7));
                    scene.line(ground, centre, 1.0, theme::AMBER.gamma_multiply(0.35));
                }
            }
        }
        let dot = |scene: &mut Scene, at: Vec3, colour| {
            scene.solid(
                Mesh::sphere(),
                Mat4::from_scale_rotation_translation(
                    Vec3::splat(0.006 * size),
                    Quat::IDENTITY,
                    at,
                ),
                colour,
                0.8,
            );
        };
        for grip in &view.grips {
            let ([hand, held], colour) = (
                grip.elastic.map(Vec3::from),
                grip.hand.map_or(theme::VIOLET, |_| theme::GREEN),
            );
            scene.line(hand, held, 2.5, colour);
            dot(&mut scene, hand, colour);
        }
        for listener in &view.scene.listeners {
            let [ear, facing] = [listener.position, listener.facing].map(Vec3::from);
            scene.line(ear, ear.move_towards(facing, 0.05 * size), 1.5, theme::BLUE);
            dot(&mut scene, ear, theme::BLUE);
        }
        for mic in &view.scene.mics {
            if let Some(index) = view.scene.index_of(&mic.object) {
                dot(
                    &mut scene,
                    transform(&view.poses[index]).transform_point3(mic.at.into()),
                    theme::BLUE,
                );
            }
        }
        scene
    }
}

/// The top of the highest level, fixed box below a point.
fn ground_under(view: &View, point: Vec3) -> Option<Vec3> {
    let is_ground = |object: &&Object| {
        object.fixed && object.rotation == [0.0; 3] && matches!(object.shape, Shape::Box { .. })
    };
    let tops = view
        .scene
        .objects
        .iter()
        .filter(is_ground)
        .filter_map(|object| {
            let [low, high] = object
                .shape
                .bounds()
                .map(|corner| Vec3::from(corner) + Vec3::from(object.position));
            (point.clamp(low, high) == point.with_y(high.y)).then_some(point.with_y(high.y))
        });
    tops.max_by(|a, b| a.y.total_cmp(&b.y))
}

fn transform(pose: &Pose) -> Affine3A {
    Affine3A::from_cols_array_2d(&pose.transform)
}

impl Model {
    fn new(shape: &Shape) -> Self {
        let (surface, half) = (shape.mesh(), Vec3::from(shape.bounds()[1]));
        let points: Vec<_> = surface.vertices.iter().copied().map(Vec3::from).collect();
        let (mesh, scale) = match shape {
            Shape::Box { .. } => (Mesh::cube().clone(), half),
            Shape::Sphere { .. } | Shape::Shell { .. } => (Mesh::sphere().clone(), half),
            Shape::Cylinder { .. } => (Mesh::cylinder().clone(), half),
            Shape::Mesh(mesh) if mesh.triangles.len() < 100 => {
                (Mesh::faceted(&points, &surface.triangles), Vec3::ONE)
            }
            Shape::Compound(_) => (Mesh::faceted(&points, &surface.triangles), Vec3::ONE),
            _ => (Mesh::smooth(&points, &surface.triangles), Vec3::ONE),
        };
        Self {
            shape: shape.clone(),
            surface: Arc::new(surface),
            mesh,
            scale,
        }
    }

    /// How far along a ray its surface is first met, by Möller and Trumbore's test.
    fn distance(&self, origin: Vec3, direction: Vec3) -> Option<f32> {
        let [low, high] = self
            .shape
            .bounds()
            .map(|corner| (Vec3::from(corner) - origin) / direction);
        if low.min(high).max_element() > low.max(high).min_element() {
            return None;
        }
        let hits = self.surface.triangles.iter().filter_map(|triangle| {
            let [a, b, c] =
                triangle.map(|corner| Vec3::from(self.surface.vertices[corner as usize]));
            let (across, up) = (direction.cross(c - a), (origin - a).cross(b - a));
            let [u, v, distance] = [(origin - a).dot(across), direction.dot(up), (c - a).dot(up)]
                .map(|part| part / (b - a).dot(across));
            (u >= -1e-4 && v >= -1e-4 && u + v <= 1.0001 && distance > 0.0).then_some(distance)
        });
        hits.min_by(f32::total_cmp)
    }
}

/// What a material looks like.
pub(super) fn colour(scene: &foley::Scene, material: &str) -> Color32 {
    let own = scene.materials.iter().find(|own| own.name == material);
    let [red, green, blue] = match own.map_or(material, |own| &own.like) {
        "water" => [70, 130, 210],
        "wood" => [196, 142, 88],
        "steel" | "grate" => [156, 170, 190],
        "glass" => [128, 222, 226],
        "ceramic" => [232, 228, 216],
        "stone" | "gravel" => [134, 132, 128],
        "plastic" => [236, 96, 88],
        "rubber" => [78, 80, 96],
        "cardboard" | "sand" => [206, 180, 134],
        "tin" | "foil" => [200, 208, 214],
        "bronze" | "gong" => [218, 156, 62],
        "felt" | "leaves" => [84, 158, 100],
        _ => [170, 150, 210],
    };
    Color32::from_rgb(red, green, blue)
}
