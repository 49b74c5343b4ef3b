//! Triangle meshes, which the renderer uploads once and draws many times.

use std::f32::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use glam::Vec3;

/// A surface. Clones are cheap and share one upload, so keep a mesh from frame to frame.
#[derive(Clone, Debug)]
pub(crate) struct Mesh(pub(super) Arc<[Vertex]>);

/// A position and a normal. Three make a triangle.
pub(super) type Vertex = [Vec3; 2];

/// Meshes are equal if one is a clone of the other.
impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Mesh {
    /// A surface of flat facets.
    pub(crate) fn faceted(points: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let facet = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| points[index as usize]);
            [a, b, c].map(|point| [point, (b - a).cross(c - a).normalize_or_zero()])
        };
        Self(triangles.iter().flat_map(facet).collect())
    }

    /// A surface that is shaded smoothly across the points that its triangles share.
    pub(crate) fn smooth(points: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let mut normals = vec![Vec3::ZERO; points.len()];
        for triangle in triangles {
            let [a, b, c] = triangle.map(|index| points[index as usize]);
            for &index in triangle {
                normals[index as usize] += (b - a).cross(c - a);
            }
        }
        let vertex = |&i: &u32| [points[i as usize], normals[i as usize].normalize_or_zero()];
        Self(triangles.iter().flatten().map(vertex).collect())
    }

    /// A cube from -1 to 1.
    pub(crate) fn cube() -> &'static Self {
        static MESH: LazyLock<Mesh> = LazyLock::new(|| {
            let face = |side: usize| {
                let normal = Vec3::AXES[side % 3] * if side < 3 { 1.0 } else { -1.0 };
                let u = Vec3::AXES[(side + 1) % 3];
                grid(1, 1, move |a, b| {
                    let across = u * (2.0 * a - 1.0) + normal.cross(u) * (2.0 * b - 1.0);
                    [normal + across, normal]
                })
            };
            Mesh((0..6).flat_map(face).collect())
        });
        &MESH
    }

    /// A sphere of radius 1.
    pub(crate) fn sphere() -> &'static Self {
        static MESH: LazyLock<Mesh> = LazyLock::new(|| {
            let surface = grid(28, 14, |a, b| {
                [around(a) * (b * PI).sin() - Vec3::Y * (b * PI).cos(); 2]
            });
            Mesh(surface.collect())
        });
        &MESH
    }

    /// A cylinder of radius 1, along Y from -1 to 1.
    pub(crate) fn cylinder() -> &'static Self {
        static MESH: LazyLock<Mesh> = LazyLock::new(|| {
            let wall = grid(32, 1, |a, b| [around(a).with_y(2.0 * b - 1.0), around(a)]);
            let top = grid(32, 1, |a, b| [around(a) * (1.0 - b) + Vec3::Y, Vec3::Y]);
            let base = grid(32, 1, |a, b| [around(a) * b - Vec3::Y, -Vec3::Y]);
            Mesh(wall.chain(top).chain(base).collect())
        });
        &MESH
    }
}

/// The point on the level unit circle that is a share of the way round.
fn around(share: f32) -> Vec3 {
    Vec3::new((share * TAU).cos(), 0.0, -(share * TAU).sin())
}

/// Triangles that cover a surface given over the unit square.
fn grid(
    columns: usize,
    rows: usize,
    surface: impl Fn(f32, f32) -> Vertex,
) -> impl Iterator<Item = Vertex> {
    (0..columns * rows).flat_map(move |quad| {
        [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)].map(|(a, b)| {
            surface(
                (quad % columns + a) as f32 / columns as f32,
                (quad / columns + b) as f32 / rows as f32,
            )
        })
    })
}
