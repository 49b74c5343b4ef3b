//! The shapes that an object can have.

use std::cell::Cell;
use std::f32::consts::PI;

use rapier3d::math::{Pose, Vector};
use serde::{Deserialize, Deserializer, Serialize};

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
    /// Several other shapes that move and ring as one. None of them is itself a compound.
    Compound(#[serde(deserialize_with = "unnested")] Vec<Part>),
}

/// One of the shapes in a compound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Part {
    /// Its shape, about its position.
    pub shape: Shape,
    /// Where it is in the object's own frame.
    pub position: [f32; 3],
    /// Degrees that it is turned there: about x, then y, then z.
    pub rotation: [f32; 3],
}

impl Part {
    /// A part that is not turned.
    pub fn new(shape: Shape, position: [f32; 3]) -> Self {
        Self {
            shape,
            position,
            rotation: [0.0; 3],
        }
    }

    pub(crate) fn frame(&self) -> Pose {
        super::object::placed(self.position, self.rotation)
    }
}

/// Refuses a compound within a compound as it is read, before enough of them can fill the stack.
fn unnested<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Part>, D::Error> {
    thread_local!(static IS_INSIDE: Cell<bool> = const { Cell::new(false) });
    if IS_INSIDE.replace(true) {
        return Err(serde::de::Error::custom("a part cannot be a compound"));
    }
    let parts = Vec::deserialize(deserializer);
    IS_INSIDE.set(false);
    parts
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
            Self::Compound(_) => "compound",
        }
    }

    /// The parts of a compound, or else the shape itself, each with its frame.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (&Self, Pose)> {
        let (whole, parts) = match self {
            Self::Compound(parts) => (None, parts.as_slice()),
            _ => (Some((self, Pose::IDENTITY)), &[][..]),
        };
        whole
            .into_iter()
            .chain(parts.iter().map(|part| (&part.shape, part.frame())))
    }

    /// One of those pieces.
    pub(crate) fn piece(&self, index: usize) -> &Self {
        match self {
            Self::Compound(parts) => &parts[index].shape,
            _ => self,
        }
    }

    pub(crate) fn is_hollow(&self) -> bool {
        matches!(self, Self::Shell { .. } | Self::Bowl { .. })
    }

    /// The lowest and highest corners of the box that holds it.
    pub fn bounds(&self) -> [[f32; 3]; 2] {
        let half = match *self {
            Self::Box { size } => size.map(|side| side / 2.0),
            Self::Sphere { radius } | Self::Shell { radius, .. } => [radius; 3],
            Self::Cylinder { radius, height } => [radius, height / 2.0, radius],
            Self::Capsule { radius, height } => [radius, height / 2.0 + radius, radius],
            Self::Bowl { radius, .. } => return [[-radius; 3], [radius, 0.0, radius]],
            Self::Mesh(ref mesh) => return span(mesh.vertices.iter().copied().map(Vector::from)),
            Self::Compound(ref parts) => {
                let ends = parts.iter().flat_map(|part| {
                    let ([low, high], frame) =
                        (part.shape.bounds().map(Vector::from), part.frame());
                    let turn = rapier3d::math::Matrix::from_quat(frame.rotation).abs();
                    let (centre, half) = (frame * low.midpoint(high), turn * (high - low) / 2.0);
                    [centre - half, centre + half]
                });
                return span(ends);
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
            Self::Compound(ref parts) => parts.iter().map(|part| part.shape.volume()).sum(),
        }
    }
}

/// The lowest and highest corners of the box around some points.
fn span(points: impl Iterator<Item = Vector>) -> [[f32; 3]; 2] {
    let ends = points
        .map(|point| [point; 2])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    ends.unwrap_or_default().map(Vector::into)
}
