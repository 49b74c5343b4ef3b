//! A glTF file's buffers, and the triangles in them. Errors are causes, worded for the user.

use std::path::Path;

use base64::Engine;
use gltf::accessor::{DataType, Dimensions};
use gltf::mesh::Mode;
use gltf::{Accessor, Semantic};
use rapier3d::glamx::Mat4;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::MEGABYTES;
use crate::{Mesh, limits};

pub(super) struct Geometry {
    document: gltf::Document,
    buffers: Vec<Vec<u8>>,
}

impl Geometry {
    /// `blob` is the buffer inside a `.glb` file; others are looked for in `folder`.
    pub(super) fn load(
        root: &Value,
        mut blob: Option<Vec<u8>>,
        folder: &Path,
    ) -> Result<Self, String> {
        let document = validate(root)?;
        let (mut buffers, mut total) = (Vec::new(), 0);
        for buffer in document.buffers() {
            let index = buffer.index();
            let bytes = match root["buffers"][index]["uri"].as_str() {
                Some(uri) => fetch(uri, folder),
                None => blob.take().ok_or_else(|| "it has no `uri`".into()),
            };
            let bytes = bytes.map_err(|cause| format!("buffer {index} is missing: {cause}"))?;
            if bytes.len() < buffer.length() {
                return Err(format!(
                    "buffer {index} is cut short: it has {} of its {} bytes",
                    bytes.len(),
                    buffer.length()
                ));
            }
            total += bytes.len() as u64;
            if total > MEGABYTES << 20 {
                return Err(format!(
                    "its buffers hold more than {MEGABYTES} MB, which is the limit"
                ));
            }
            buffers.push(bytes);
        }
        Ok(Self { document, buffers })
    }

    /// Adds the triangles of mesh `index` to `to`.
    pub(super) fn append(
        &self,
        index: usize,
        transform: Mat4,
        to: &mut Mesh,
    ) -> Result<(), String> {
        let mesh = self
            .document
            .meshes()
            .nth(index)
            .ok_or(format!("there is no mesh {index}"))?;
        for primitive in mesh.primitives() {
            let broken = |cause: &str| format!("mesh {index} {cause}");
            if primitive.mode() != Mode::Triangles {
                return Err(broken(
                    "is not a list of triangles; triangulate it when exporting",
                ));
            }
            let positions = primitive
                .get(&Semantic::Positions)
                .ok_or_else(|| broken("has no positions"))?;
            self.check(&positions, Dimensions::Vec3, &[DataType::F32])
                .map_err(broken)?;
            check_count(positions.count())?;
            if let Some(indices) = primitive.indices() {
                check_count(indices.count() / 3)?;
                self.check(
                    &indices,
                    Dimensions::Scalar,
                    &[DataType::U8, DataType::U16, DataType::U32],
                )
                .map_err(broken)?;
            }
            let reader =
                primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice));
            let vertices: Vec<_> = reader.read_positions().into_iter().flatten().collect();
            let corners: Vec<u32> = match reader.read_indices() {
                Some(indices) => indices.into_u32().collect(),
                None => (0..vertices.len() as u32).collect(),
            };
            if corners
                .iter()
                .any(|&corner| corner as usize >= vertices.len())
            {
                return Err(broken("uses a vertex that it does not have"));
            }
            append(
                &Mesh {
                    vertices,
                    triangles: corners.as_chunks().0.to_vec(),
                    convex: false,
                },
                transform,
                to,
            )?;
        }
        Ok(())
    }

    /// Makes sure that an accessor is of a kind that can be read, and lies within its buffer.
    fn check(
        &self,
        accessor: &Accessor,
        shape: Dimensions,
        types: &[DataType],
    ) -> Result<(), &'static str> {
        let is_plain = accessor.sparse().is_none()
            && accessor.dimensions() == shape
            && types.contains(&accessor.data_type());
        let view = accessor
            .view()
            .filter(|_| is_plain)
            .ok_or("is compressed, quantised or sparse; export it plain")?;
        let stride = view.stride().unwrap_or(accessor.size());
        let [offset, count, step, size] =
            [accessor.offset(), accessor.count(), stride, accessor.size()].map(|n| n as u128);
        let fits = count > 0
            && step >= size
            && offset + (count - 1) * step + size <= view.length() as u128
            && view.offset() as u128 + view.length() as u128
                <= self.buffers[view.buffer().index()].len() as u128;
        fits.then_some(()).ok_or("reaches outside its buffer")
    }
}

/// Refuses a mesh with this many triangles or vertices, if that is too many.
pub(super) fn check_count(count: usize) -> Result<(), String> {
    let most = limits::TRIANGLES;
    (count <= most).then_some(()).ok_or_else(|| {
        format!("a mesh has more than {most} triangles or vertices, which is the limit")
    })
}

/// Adds a transformed copy of one mesh to another.
pub(super) fn append(mesh: &Mesh, transform: Mat4, to: &mut Mesh) -> Result<(), String> {
    let (first, is_mirrored) = (to.vertices.len() as u32, transform.determinant() < 0.0);
    check_count(to.vertices.len() + mesh.vertices.len())?;
    check_count(to.triangles.len() + mesh.triangles.len())?;
    to.vertices.extend(
        mesh.vertices
            .iter()
            .map(|&vertex| transform.transform_point3(vertex.into()).to_array()),
    );
    let wound = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
    to.triangles.extend(
        mesh.triangles
            .iter()
            .map(wound)
            .map(|corners| corners.map(|corner| first + corner)),
    );
    Ok(())
}

/// Validates only the geometry, so that a fault in a texture or an animation does not matter.
fn validate(root: &Value) -> Result<gltf::Document, String> {
    fn list(value: &Value) -> &[Value] {
        value.as_array().map_or(&[], Vec::as_slice)
    }
    fn faulty(error: impl std::fmt::Display) -> String {
        format!("its geometry is faulty: {error}")
    }
    fn parse<T: DeserializeOwned>(list: impl IntoIterator<Item = Value>) -> Result<T, String> {
        serde_json::from_value(Value::from_iter(list)).map_err(faulty)
    }
    // An embedded buffer is too large to copy.
    let without_data = |buffer: &Value| json!({ "byteLength": buffer["byteLength"] });
    let accessors = list(&root["accessors"]);
    let mut meshes = Vec::new();
    for (index, mesh) in list(&root["meshes"]).iter().enumerate() {
        let mut primitives = Vec::new();
        for primitive in list(&mesh["primitives"]) {
            let positions = primitive["attributes"]["POSITION"]
                .as_u64()
                .filter(|&at| at < accessors.len() as u64);
            let positions = positions.ok_or(format!("mesh {index} has no positions"))?;
            let mode = primitive.get("mode").cloned().unwrap_or(4.into());
            primitives.push(json!({ "attributes": { "POSITION": positions }, "indices": primitive["indices"], "mode": mode }));
        }
        meshes.push(json!({ "primitives": primitives }));
    }
    let geometry = gltf::json::Root {
        buffers: parse(list(&root["buffers"]).iter().map(without_data))?,
        buffer_views: parse(list(&root["bufferViews"]).iter().cloned())?,
        accessors: parse(accessors.iter().cloned())?,
        meshes: parse(meshes)?,
        ..Default::default()
    };
    gltf::Document::from_json(geometry).map_err(faulty)
}

fn fetch(uri: &str, folder: &Path) -> Result<Vec<u8>, String> {
    if let Some(data) = uri.strip_prefix("data:") {
        let bytes = data
            .split_once(";base64,")
            .and_then(|(_, text)| base64::prelude::BASE64_STANDARD.decode(text).ok());
        return bytes.ok_or("its embedded data is not base64".into());
    }
    if uri.contains("://") {
        return Err(format!("{uri} is not a file beside it"));
    }
    cymatic_files::read_bytes(cymatic_files::resolve(folder, &unescape(uri)), MEGABYTES)
        .map_err(|error| error.to_string())
}

/// Turns `my%20scene.bin` into `my scene.bin`.
fn unescape(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => bytes.extend([&[byte], rest.as_bytes()].concat()),
            None => bytes.extend([b"%", piece.as_bytes()].concat()),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}
