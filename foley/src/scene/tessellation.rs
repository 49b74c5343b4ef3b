//! Shapes as triangles, for drawing, for export, and for what cannot collide exactly.

use std::f32::consts::{FRAC_PI_2, TAU};

use rapier3d::glamx::Vec2;

use super::{Mesh, Shape};

/// Segments around the axis, and in a quarter circle along it.
const AROUND: u32 = 32;
const ALONG: u32 = 8;

impl Shape {
    /// Its surface as triangles.
    pub fn mesh(&self) -> Mesh {
        let round = |radius, half: f32| {
            let lower = arc(radius, -half, -1, 0);
            lower.chain(arc(radius, half, 0, 1).skip(usize::from(half == 0.0)))
        };
        let mut mesh = Mesh::default();
        match *self {
            Self::Box { size } => return cuboid(size),
            Self::Sphere { radius } => lathe(&mut mesh, round(radius, 0.0)),
            Self::Capsule { radius, height } => lathe(&mut mesh, round(radius, height / 2.0)),
            Self::Cylinder { radius, height } => {
                let outline = [(0.0, -0.5), (1.0, -0.5), (1.0, 0.5), (0.0, 0.5)];
                lathe(
                    &mut mesh,
                    outline.map(|(out, up)| Vec2::new(out * radius, up * height)),
                );
            }
            Self::Shell { radius, wall } => {
                lathe(&mut mesh, round(radius, 0.0));
                lathe(&mut mesh, arc(radius - wall, 0.0, 1, -1));
            }
            Self::Bowl { radius, wall } => {
                lathe(
                    &mut mesh,
                    arc(radius, 0.0, -1, 0).chain(arc(radius - wall, 0.0, 0, -1)),
                );
            }
            Self::Mesh(ref mesh) => return mesh.clone(),
            Self::Compound(ref parts) => {
                for part in parts {
                    let (piece, frame, first) =
                        (part.shape.mesh(), part.frame(), mesh.vertices.len() as u32);
                    let place =
                        |&vertex: &[f32; 3]| frame.transform_point(vertex.into()).to_array();
                    mesh.vertices.extend(piece.vertices.iter().map(place));
                    mesh.triangles.extend(
                        piece
                            .triangles
                            .iter()
                            .map(|it| it.map(|corner| first + corner)),
                    );
                }
            }
        }
        mesh
    }
}

/// Part of a circle centred `up` the axis, between two latitudes in quarter turns.
fn arc(radius: f32, up: f32, from: i32, to: i32) -> impl Iterator<Item = Vec2> {
    let steps = from.abs_diff(to) * ALONG;
    (0..=steps).map(move |step| {
        let latitude = from as f32 + (to - from) as f32 * step as f32 / steps as f32;
        radius * Vec2::from_angle(latitude * FRAC_PI_2) + Vec2::Y * up
    })
}

/// Turns an outline about the y axis. Its first and last points lie on that axis.
fn lathe(mesh: &mut Mesh, outline: impl IntoIterator<Item = Vec2>) {
    let outline: Vec<_> = outline.into_iter().collect();
    let mut rings = Vec::new();
    for (index, point) in outline.iter().enumerate() {
        let is_pole = index == 0 || index + 1 == outline.len();
        let (count, radius) = if is_pole { (1, 0.0) } else { (AROUND, point.x) };
        rings.push((mesh.vertices.len() as u32, count));
        mesh.vertices.extend((0..count).map(|step| {
            let out = radius * Vec2::from_angle(TAU * step as f32 / AROUND as f32);
            [out.x, point.y, -out.y]
        }));
    }
    for pair in rings.windows(2) {
        for step in 0..AROUND {
            let corner = |ring: usize, next| pair[ring].0 + (step + next) % pair[ring].1;
            let [a, b, c, d] = [corner(0, 0), corner(0, 1), corner(1, 1), corner(1, 0)];
            mesh.triangles.extend((a != b).then_some([a, b, c]));
            mesh.triangles.extend((c != d).then_some([a, c, d]));
        }
    }
}

fn cuboid(size: [f32; 3]) -> Mesh {
    let corner = |bits: u32| [0, 1, 2].map(|axis| ((bits >> axis & 1) as f32 - 0.5) * size[axis]);
    let faces = [
        [0, 4, 6, 2],
        [1, 3, 7, 5],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 2, 3, 1],
        [4, 5, 7, 6],
    ];
    Mesh {
        vertices: (0..8).map(corner).collect(),
        triangles: faces
            .iter()
            .flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]])
            .collect(),
        convex: true,
    }
}
