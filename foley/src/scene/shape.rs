//! The shapes that an object can have.

use std::f32::consts::PI;

use rapier3d::math::Vector;
use serde::{Deserialize, Serialize};

/// A shape, centred on its object's position, with y as its axis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shape {
    /// A box.
    Box {
        /// Its whole length along each axis.
        size: [f32; 3],
    },
    /// A solid sphere.
    Sphere {
        /// Its radius.
        radius: f32,
    },
    /// A solid cylinder.
    Cylinder {
        /// Its radius.
        radius: f32,
        /// From end to end.
        height: f32,
    },
    /// A cylinder with round ends.
    Capsule {
        /// Its radius.
        radius: f32,
        /// Between the centres of its ends.
        height: f32,
    },
    /// A hollow sphere, which can hold other objects.
    Shell {
        /// Its outer radius.
        radius: f32,
        /// The thickness of its wall.
        wall: f32,
    },
    /// The lower half of a shell. Its position is the centre of its rim.
    Bowl {
        /// Its outer radius.
        radius: f32,
        /// The thickness of its wall.
        wall: f32,
    },
    /// Any triangles.
    Mesh(Mesh),
}

/// Triangles, anticlockwise when seen from outside.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mesh {
    /// The corners.
    pub vertices: Vec<[f32; 3]>,
    /// Each triangle's corners, counting from 0.
    pub triangles: Vec<[u32; 3]>,
    /// Whether it collides as its convex hull, which is quicker and steadier.
    pub convex: bool,
}

impl Shape {
    /// Its name in files.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Box { .. } => "box",
            Self::Sphere { .. } => "sphere",
            Self::Cylinder { .. } => "cylinder",
            Self::Capsule { .. } => "capsule",
            Self::Shell { .. } => "shell",
            Self::Bowl { .. } => "bowl",
            Self::Mesh(_) => "mesh",
        }
    }

    /// The lowest and highest corners of the box that holds it.
    pub fn bounds(&self) -> [[f32; 3]; 2] {
        let half = match *self {
            Self::Box { size } => size.map(|side| side / 2.0),
            Self::Sphere { radius } | Self::Shell { radius, .. } => [radius; 3],
            Self::Cylinder { radius, height } => [radius, height / 2.0, radius],
            Self::Capsule { radius, height } => [radius, height / 2.0 + radius, radius],
            Self::Bowl { radius, .. } => return [[-radius; 3], [radius, 0.0, radius]],
            Self::Mesh(ref mesh) => {
                let corners = || mesh.vertices.iter().copied().map(Vector::from);
                let ends = [corners().reduce(Vector::min), corners().reduce(Vector::max)];
                return ends.map(|end| end.unwrap_or_default().into());
            }
        };
        [half.map(|side| -side), half]
    }

    /// The wall of a shell or a bowl that is given none.
    pub fn usual_wall(radius: f32) -> f32 {
        (radius / 20.0).max(0.001)
    }

    /// Its longest side.
    pub fn size(&self) -> f32 {
        let [low, high] = self.bounds().map(Vector::from);
        (high - low).max_element()
    }

    /// m³. A mesh counts as half of the box that holds it.
    pub(crate) fn volume(&self) -> f32 {
        let ball = |radius: f32| 4.0 / 3.0 * PI * radius * radius * radius;
        let [low, high] = self.bounds().map(Vector::from);
        match *self {
            Self::Box { size } => size.iter().product(),
            Self::Sphere { radius } => ball(radius),
            Self::Cylinder { radius, height } => PI * radius * radius * height,
            Self::Capsule { radius, height } => PI * radius * radius * height + ball(radius),
            Self::Shell { radius, wall } => ball(radius) - ball(radius - wall),
            Self::Bowl { radius, wall } => (ball(radius) - ball(radius - wall)) / 2.0,
            Self::Mesh(_) => (high - low).element_product() / 2.0,
        }
    }
}
