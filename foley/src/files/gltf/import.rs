//! Turns a glTF file's nodes into objects.

use std::collections::BTreeSet;
use std::path::Path;

use rapier3d::glamx::{Mat4, Quat, Vec3};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::dropped::Dropped;
use super::geometry::{Geometry, append, check_count};
use super::{SHAPES, json, physics};
use crate::{Mesh, Object, Scene, Shape, limits};

/// Metres along each side of a plane that has no size.
const PLANE: f32 = 200.0;

type Caused<T> = Result<T, String>;

/// A node, where it is, and the index among its fellows of the nearest that moves: itself or above.
#[derive(Clone, Copy)]
struct PlacedNode<'a> {
    node: &'a Value,
    transform: Mat4,
    mover: Option<usize>,
    /// Whether it or a node above it has physics, so that its mesh only shows a body.
    is_in_body: bool,
}

struct Import<'a> {
    root: &'a Value,
    geometry: Geometry,
}

/// Returns the scene, and what had to be left out of it.
pub(in crate::files) fn import(path: &Path) -> cymatic_files::Result<(Scene, Vec<String>)> {
    let fault = |cause: String| cymatic_files::Error::new(path, cause);
    let (root, blob) = json::read(path)?;
    let geometry = Geometry::load(&root, blob, path.parent().unwrap_or(path)).map_err(fault)?;
    let (scene, warnings) = Import {
        root: &root,
        geometry,
    }
    .scene()
    .map_err(fault)?;
    scene.check().map_err(|error| fault(error.to_string()))?;
    Ok((scene, warnings))
}

/// The value of a key, if it is given.
fn field<T: DeserializeOwned>(parent: &Value, key: &str) -> Caused<Option<T>> {
    let value = parent.get(key).map(T::deserialize).transpose();
    value.map_err(|error| format!("`{key}` is faulty: {error}"))
}

/// `exact` if it is `given` but for rounding. A take replays only if every bit survives the trip.
fn keep(exact: [f32; 3], given: Vec3) -> [f32; 3] {
    if given.abs_diff_eq(exact.into(), 1e-5 * (1.0 + given.length())) {
        exact
    } else {
        given.into()
    }
}

impl<'a> Import<'a> {
    fn scene(&self) -> Caused<(Scene, Vec<String>)> {
        let top = &self.root["scenes"][field(self.root, "scene")?.unwrap_or(0usize)];
        let mut scene: Scene = field(&top["extras"], "cymatic")?.unwrap_or_default();
        let nodes = self.walk(field(top, "nodes")?.unwrap_or_default())?;
        let has_collider = |placed: &PlacedNode| physics(placed.node).get("collider").is_some();
        let is_plain = !nodes.iter().any(has_collider);
        let takes = std::mem::take(&mut scene.takes);
        let mut dropped = Dropped::default();
        dropped.note_file(self.root);
        // Each part belongs to the nearest node that moves, or else stands alone.
        let mut bodies = vec![Vec::new(); nodes.len()];
        for (index, placed) in nodes.iter().enumerate() {
            let is_part = has_collider(placed) || (is_plain && placed.node.get("mesh").is_some());
            if is_part && placed.transform.determinant() == 0.0 {
                dropped.note("Nodes of zero scale are disabled", placed.node);
            } else if is_part {
                bodies[placed.mover.filter(|_| !is_plain).unwrap_or(index)].push(placed);
            } else if placed.node.get("mesh").is_some() && !placed.is_in_body {
                dropped.note("Meshes with no collider are left out", placed.node);
            }
        }
        for (placed, parts) in nodes.iter().zip(bodies) {
            dropped.note_node(
                self.root,
                placed.node,
                Vec::from_iter(parts.iter().map(|it| it.node)),
            );
            if !parts.is_empty() {
                let name = placed.node["name"]
                    .as_str()
                    .filter(|name| !name.is_empty())
                    .unwrap_or("object");
                let object = self
                    .object(placed, &parts, is_plain)
                    .map_err(|cause| format!("node `{name}`: {cause}"))?;
                scene.objects.push(Object {
                    name: scene.free_name(name),
                    ..object
                });
                scene.check_whole().map_err(|fault| fault.message)?;
            }
        }
        scene.takes = takes;
        let mut warnings = dropped.warnings();
        for name in scene.forget_missing() {
            warnings.push(format!(
                "Whatever names `{name}` is left out, as there is no such object."
            ));
        }
        if is_plain && !scene.objects.is_empty() {
            warnings.push(
                "The file has no physics, so each mesh is a loose object, over a floor.".into(),
            );
            scene.objects.push(floor_under(&scene));
        }
        Ok((scene, warnings))
    }

    /// These nodes and all below them, parents first.
    fn walk(&self, tops: Vec<usize>) -> Caused<Vec<PlacedNode<'a>>> {
        let mut waiting: Vec<_> = tops
            .into_iter()
            .rev()
            .map(|index| (index, Mat4::IDENTITY, None, false))
            .collect();
        let (mut nodes, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some((index, parent, mover, is_in_body)) = waiting.pop() {
            let node = self.root["nodes"]
                .get(index)
                .ok_or(format!("there is no node {index}"))?;
            if !seen.insert(index) {
                return Err(format!(
                    "node {index} has two parents, or is its own ancestor"
                ));
            }
            let transform = parent * local_transform(node)?;
            let mover = physics(node).get("motion").map(|_| nodes.len()).or(mover);
            let is_in_body = is_in_body || !physics(node).is_null();
            let children: Vec<usize> = field(node, "children")?.unwrap_or_default();
            waiting.extend(
                children
                    .into_iter()
                    .rev()
                    .map(|child| (child, transform, mover, is_in_body)),
            );
            nodes.push(PlacedNode {
                node,
                transform,
                mover,
                is_in_body,
            });
        }
        Ok(nodes)
    }

    /// One body, made of the colliders of `parts`.
    fn object(&self, body: &PlacedNode, parts: &[&PlacedNode], is_plain: bool) -> Caused<Object> {
        let extras: Option<Object> = field(&body.node["extras"], "cymatic")?;
        let (scale, rotation, position) = parts[0].transform.to_scale_rotation_translation();
        if !(scale.abs().min_element() > 0.0 && rotation.is_finite() && position.is_finite()) {
            return Err("its transform has no size".into());
        }
        let (rotation, scale) = (rotation.normalize(), Vec3::from(keep([1.0; 3], scale)));
        let to_frame = Mat4::from_rotation_translation(rotation, position).inverse();
        let (mut shapes, mut count) = (Vec::new(), 0);
        for (index, part) in parts.iter().enumerate() {
            let transform = if index == 0 {
                Mat4::from_scale(scale)
            } else {
                to_frame * part.transform
            };
            let shape = self.shape(part.node)?;
            if let Shape::Mesh(mesh) = &shape {
                count += mesh.triangles.len().max(mesh.vertices.len());
                check_count(count)?;
            }
            shapes.push((shape, transform));
        }
        let exact = extras
            .as_ref()
            .map(|extras| &extras.shape)
            .filter(|shape| shape.is_hollow() || matches!(shape, Shape::Compound(_)));
        let simple = match shapes.as_slice() {
            [(shape, _)] => scaled(exact.unwrap_or(shape), scale.abs()),
            _ => None,
        };
        let mut merged = Mesh {
            convex: matches!(shapes.as_slice(), [(shape, _)] if !matches!(shape, Shape::Mesh(mesh) if !mesh.convex)),
            ..Mesh::default()
        };
        if simple.is_none() {
            shapes.iter().try_for_each(|(shape, transform)| {
                append(&shape.mesh(), *transform, &mut merged)
            })?;
            merged.convex = merged.convex
                && merged
                    .vertices
                    .as_flattened()
                    .iter()
                    .all(|value| value.abs() <= limits::DISTANCE)
                && merged.hull().is_some();
        }
        let shape = simple.unwrap_or(Shape::Mesh(merged));

        let mut object = Object {
            shape: shape.clone(),
            ..extras.unwrap_or_else(|| Object::new("", shape))
        };
        object.position = position.into();
        if ![rotation, -rotation]
            .iter()
            .any(|rotation| rotation.abs_diff_eq(object.orientation(), 1e-5))
        {
            object.set_orientation(rotation.to_array());
        }
        let motion = &physics(body.node)["motion"];
        let mass: Option<f32> = field(motion, "mass")?;
        object.fixed =
            !is_plain && (motion.is_null() || motion["isKinematic"] == true || mass == Some(0.0));
        if !object.fixed {
            let turn = body.transform.to_scale_rotation_translation().1;
            let vector = |key| {
                field(motion, key).map(|vector| turn * Vec3::from(vector.unwrap_or([0.0f32; 3])))
            };
            object.mass = mass.unwrap_or(object.mass);
            object.velocity = keep(object.velocity, vector("linearVelocity")?);
            object.spin = keep(object.spin, vector("angularVelocity")?);
        }
        if let Some(index) = field::<usize>(&physics(parts[0].node)["collider"], "physicsMaterial")?
        {
            let material = physics(self.root)["physicsMaterials"]
                .get(index)
                .ok_or(format!("there is no physics material {index}"))?;
            object.friction = field(material, "dynamicFriction")?.unwrap_or(0.6);
            object.bounce = field(material, "restitution")?.unwrap_or(0.0);
            object.friction_blend = field(material, "frictionCombine")?.unwrap_or_default();
            object.bounce_blend = field(material, "restitutionCombine")?.unwrap_or_default();
        }
        Ok(object)
    }

    /// A node's collider, or else its mesh, in its own frame.
    fn shape(&self, node: &Value) -> Caused<Shape> {
        let collider = &physics(node)["collider"];
        let geometry = collider.get("geometry").unwrap_or(collider);
        if let Some(index) = field::<usize>(geometry, "shape")? {
            return implicit(
                self.root["extensions"][SHAPES]["shapes"]
                    .get(index)
                    .ok_or(format!("there is no shape {index}"))?,
            );
        }
        let mut mesh = Mesh {
            convex: collider.is_null() || geometry["convexHull"] == true,
            ..Mesh::default()
        };
        if let Some(index) = field::<usize>(geometry, "node")? {
            let nodes = self.walk(vec![index])?;
            let to_frame = nodes[0].transform.inverse();
            for (depth, placed) in nodes.iter().enumerate() {
                if let Some(index) = field(placed.node, "mesh")? {
                    let transform = if depth == 0 {
                        Mat4::IDENTITY
                    } else {
                        to_frame * placed.transform
                    };
                    self.geometry.append(index, transform, &mut mesh)?;
                }
            }
        } else if let Some(index) = field(geometry, "mesh")?.or(field(node, "mesh")?) {
            self.geometry.append(index, Mat4::IDENTITY, &mut mesh)?;
        }
        Ok(Shape::Mesh(mesh))
    }
}

fn local_transform(node: &Value) -> Caused<Mat4> {
    if let Some(matrix) = field(node, "matrix")? {
        return Ok(Mat4::from_cols_array(&matrix));
    }
    Ok(Mat4::from_scale_rotation_translation(
        field(node, "scale")?.map_or(Vec3::ONE, Vec3::from_array),
        field(node, "rotation")?
            .map_or(Quat::IDENTITY, Quat::from_array)
            .normalize(),
        field(node, "translation")?.map_or(Vec3::ZERO, Vec3::from_array),
    ))
}

fn implicit(shape: &Value) -> Caused<Shape> {
    let kind = shape["type"].as_str().unwrap_or_default();
    let number = |key, usual: f32| field(&shape[kind], key).map(|number| number.unwrap_or(usual));
    let (top, bottom, height) = (
        number("radiusTop", 0.25)?,
        number("radiusBottom", 0.25)?,
        number("height", 0.5)?,
    );
    let radius = top.max(bottom);
    let round = match kind {
        "sphere" => {
            return Ok(Shape::Sphere {
                radius: number("radius", 0.5)?,
            });
        }
        "box" => {
            return Ok(Shape::Box {
                size: field(&shape[kind], "size")?.unwrap_or([1.0; 3]),
            });
        }
        "plane" => {
            return Ok(Shape::Box {
                size: [number("sizeX", PLANE)?, 0.002, number("sizeZ", PLANE)?],
            });
        }
        "cylinder" => Shape::Cylinder { radius, height },
        "capsule" => Shape::Capsule { radius, height },
        _ => return Err(format!("a `{kind}` shape is not known")),
    };
    if top == bottom {
        return Ok(round);
    }
    // A tapered shape becomes a mesh: each end shrinks about its own centre.
    let mut mesh = Mesh {
        convex: true,
        ..round.mesh()
    };
    for vertex in &mut mesh.vertices {
        let (end, centre) = if vertex[1] > 0.0 {
            (top, height / 2.0)
        } else {
            (bottom, -height / 2.0)
        };
        *vertex = (Vec3::Y * centre)
            .lerp((*vertex).into(), end / radius)
            .into();
    }
    Ok(Shape::Mesh(mesh))
}

/// The same kind of shape at a scale, if there is one.
fn scaled(shape: &Shape, scale: Vec3) -> Option<Shape> {
    let is_like_x = |other: f32| (other / scale.x - 1.0).abs() < 1e-4;
    let (is_round, is_even, by) = (
        is_like_x(scale.z),
        is_like_x(scale.z) && is_like_x(scale.y),
        scale.x,
    );
    Some(match *shape {
        Shape::Box { size } => Shape::Box {
            size: (Vec3::from(size) * scale).into(),
        },
        Shape::Sphere { radius } if is_even => Shape::Sphere {
            radius: radius * by,
        },
        Shape::Cylinder { radius, height } if is_round => Shape::Cylinder {
            radius: radius * by,
            height: height * scale.y,
        },
        Shape::Capsule { radius, height } if is_even => Shape::Capsule {
            radius: radius * by,
            height: height * by,
        },
        Shape::Shell { radius, wall } if is_even => Shape::Shell {
            radius: radius * by,
            wall: wall * by,
        },
        Shape::Bowl { radius, wall } if is_even => Shape::Bowl {
            radius: radius * by,
            wall: wall * by,
        },
        Shape::Compound(_) if scale == Vec3::ONE => shape.clone(),
        _ => return None,
    })
}

fn floor_under(scene: &Scene) -> Object {
    let points = scene.objects.iter().flat_map(|object| {
        let place = |vertex: [f32; 3]| {
            object.orientation() * Vec3::from(vertex) + Vec3::from(object.position)
        };
        object.shape.mesh().vertices.into_iter().map(place)
    });
    let (low, reach) = points.fold((f32::MAX, 1f32), |(low, reach), point| {
        (low.min(point.y), reach.max(point.length()))
    });
    let side = (4.0 * reach).min(limits::DISTANCE);
    let mut floor = Object::new(
        &scene.free_name("floor"),
        Shape::Box {
            size: [side, 0.1, side],
        },
    );
    (floor.position[1], floor.fixed) = (low - 0.05, true);
    floor
}
