//! Writes a scene as one self-contained file.

use std::path::Path;

use base64::Engine;
use rapier3d::math::Vector;
use serde_json::{Value, json};

use super::{BODIES, SHAPES, has_extension};
use crate::files::FORMAT;
use crate::{Blend, Mesh, Object, Scene, Shape};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_DATA: u32 = 34962;
const INDEX_DATA: u32 = 34963;

#[derive(Default)]
struct Lists {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    shapes: Vec<Value>,
    materials: Vec<Value>,
    nodes: Vec<Value>,
}

pub(in crate::files) fn export(scene: &Scene, path: &Path) -> Vec<u8> {
    let mut lists = Lists::default();
    scene.objects.iter().for_each(|object| lists.add(object));
    let is_binary = has_extension(path, "glb");
    let uri = || {
        format!(
            "data:application/octet-stream;base64,{}",
            base64::prelude::BASE64_STANDARD.encode(&lists.bytes)
        )
    };
    let buffer = json!({ "byteLength": lists.bytes.len(), "uri": (!is_binary).then(uri) });
    let rest = Scene {
        objects: Vec::new(),
        ..scene.clone()
    };
    let mut root = json!({
        "asset": { "version": "2.0", "generator": "Cymatic", "extras": { "cymatic": { "format": FORMAT } } },
        "extensionsUsed": [BODIES, SHAPES],
        "extensions": { BODIES: { "physicsMaterials": lists.materials }, SHAPES: { "shapes": lists.shapes } },
        "scene": 0,
        "scenes": [{ "nodes": Vec::from_iter(0..lists.nodes.len()), "extras": { "cymatic": rest } }],
        "nodes": lists.nodes,
        "meshes": lists.meshes,
        "accessors": lists.accessors,
        "bufferViews": lists.views,
        "buffers": Vec::from_iter((!lists.bytes.is_empty()).then_some(buffer)),
    });
    prune(&mut root);
    if !is_binary {
        return format!("{root:#}\n").into_bytes();
    }
    let header = gltf::binary::Header {
        magic: *b"glTF",
        version: 2,
        length: 0,
    };
    let bin = (!lists.bytes.is_empty()).then_some(lists.bytes.into());
    gltf::Glb {
        header,
        json: root.to_string().into_bytes().into(),
        bin,
    }
    .to_vec()
    .expect("memory can be written to")
}

/// glTF allows no nulls and no empty lists.
fn prune(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(prune),
        Value::Object(entries) => {
            entries.retain(|_, value| {
                !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty())
            });
            entries.values_mut().for_each(prune);
        }
        _ => {}
    }
}

fn push(list: &mut Vec<Value>, item: Value) -> usize {
    list.push(item);
    list.len() - 1
}

impl Lists {
    fn add(&mut self, object: &Object) {
        let round = |radius: f32, height: f32| json!({ "radiusTop": radius, "radiusBottom": radius, "height": height });
        let implicit = match object.shape {
            Shape::Box { size } => Some(json!({ "size": size })),
            Shape::Sphere { radius } => Some(json!({ "radius": radius })),
            Shape::Cylinder { radius, height } | Shape::Capsule { radius, height } => {
                Some(round(radius, height))
            }
            Shape::Shell { .. } | Shape::Bowl { .. } | Shape::Mesh(_) | Shape::Compound(_) => None,
        };
        let (mesh, kind) = (object.shape.mesh(), object.shape.name());
        let geometry = match implicit {
            Some(shape) => {
                json!({ "shape": push(&mut self.shapes, json!({ "type": kind, kind: shape })) })
            }
            None => json!({ "node": self.nodes.len(), "convexHull": mesh.convex }),
        };
        // In glTF a stated average outranks the other rules, so the default is left unsaid.
        let blend = |blend| (blend != Blend::Average).then_some(blend);
        let material = json!({
            "staticFriction": object.friction,
            "dynamicFriction": object.friction,
            "frictionCombine": blend(object.friction_blend),
            "restitution": object.bounce,
            "restitutionCombine": blend(object.bounce_blend),
        });
        let local =
            |vector: [f32; 3]| (object.orientation().inverse() * Vector::from(vector)).to_array();
        let motion = json!({ "mass": object.mass, "linearVelocity": local(object.velocity), "angularVelocity": local(object.spin) });
        let collider =
            json!({ "geometry": geometry, "physicsMaterial": push(&mut self.materials, material) });
        let mut extras = object.clone();
        if matches!(extras.shape, Shape::Mesh(_)) {
            extras.shape = Object::default().shape;
        }
        let node = json!({
            "name": object.name,
            "mesh": self.add_mesh(&mesh),
            "translation": object.position,
            "rotation": object.orientation().to_array(),
            "extensions": { BODIES: { "motion": (!object.fixed).then_some(motion), "collider": collider } },
            "extras": { "cymatic": extras },
        });
        self.nodes.push(node);
    }

    fn add_mesh(&mut self, mesh: &Mesh) -> usize {
        let [min, max] = Shape::Mesh(mesh.clone()).bounds();
        let (vertices, corners) = (mesh.vertices.as_flattened(), mesh.triangles.as_flattened());
        let view = self.add_view(
            vertices.iter().flat_map(|value| value.to_le_bytes()),
            VERTEX_DATA,
        );
        let positions = json!({ "bufferView": view, "componentType": FLOAT, "type": "VEC3", "count": mesh.vertices.len(), "min": min, "max": max });
        let view = self.add_view(
            corners.iter().flat_map(|corner| corner.to_le_bytes()),
            INDEX_DATA,
        );
        let indices = json!({ "bufferView": view, "componentType": UNSIGNED_INT, "type": "SCALAR", "count": corners.len() });
        let [positions, indices] =
            [positions, indices].map(|accessor| push(&mut self.accessors, accessor));
        push(
            &mut self.meshes,
            json!({ "primitives": [{ "attributes": { "POSITION": positions }, "indices": indices }] }),
        )
    }

    fn add_view(&mut self, bytes: impl Iterator<Item = u8>, target: u32) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        push(
            &mut self.views,
            json!({ "buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start, "target": target }),
        )
    }
}
