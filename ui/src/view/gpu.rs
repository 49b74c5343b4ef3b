//! Draws a scene with wgpu, inside egui's own render pass.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, cast_slice};
use eframe::egui_wgpu::{self, CallbackResources, RenderState, ScreenDescriptor};
use wgpu::util::DeviceExt;
use wgpu::{Buffer, Device, RenderPass, RenderPipeline, VertexAttribute, vertex_attr_array};

use super::{Lens, Mesh, Net, Scene};

/// Heights travel in a texture, which every back end can read from a vertex shader.
pub(super) const HEIGHTS_IN_A_ROW: usize = 2048;
/// Beyond this many cells, halos would merge into a haze.
const MOST_HALOS: usize = 30_000;

/// Builds the pipelines, for a pass with a 32-bit depth buffer and this many samples.
pub(crate) fn install(state: &RenderState, samples: u32) {
    let renderer = Renderer::new(&state.device, state.target_format, samples);
    state.renderer.write().callback_resources.insert(renderer);
}

pub(super) fn callback(scene: Scene, lens: Lens) -> egui::PaintCallback {
    egui_wgpu::Callback::new_paint_callback(lens.rect, Frame { scene, lens })
}

struct Frame {
    scene: Scene,
    lens: Lens,
}

impl egui_wgpu::CallbackTrait for Frame {
    fn prepare(
        &self,
        device: &Device,
        queue: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(renderer) = resources.get_mut::<Renderer>() {
            renderer.upload_view(queue, self, screen.pixels_per_point);
            renderer.upload_net(device, queue, &self.scene);
            renderer.upload_solids(device, &self.scene);
        }
        Vec::new()
    }

    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut RenderPass<'static>,
        resources: &CallbackResources,
    ) {
        if let Some(renderer) = resources.get::<Renderer>() {
            renderer.draw(pass);
        }
    }
}

/// A vertex buffer, and how many things are in it.
#[derive(Clone)]
struct List(Buffer, u32);

impl List {
    /// Keeps what fits in the largest buffer that the device allows.
    fn new<T: Pod>(device: &Device, items: &[T]) -> Option<Self> {
        let most = device.limits().max_buffer_size / size_of::<T>() as u64;
        let items = &items[..(items.len() as u64).min(most) as usize];
        (!items.is_empty()).then(|| {
            let buffer = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: cast_slice(items),
                usage: wgpu::BufferUsages::VERTEX,
            });
            Self(buffer, items.len() as u32)
        })
    }
}

/// Copies of one mesh, as a range of the frame's solids.
struct Batch {
    mesh: Mesh,
    vertices: List,
    copies: Range<u32>,
    is_glass: bool,
}

struct Renderer {
    pipelines: Pipelines,
    layout: wgpu::BindGroupLayout,
    view: Buffer,
    heights: (wgpu::Texture, wgpu::BindGroup),
    net: Option<Arc<Net>>,
    nodes: Option<List>,
    springs: Option<List>,
    patches: Option<List>,
    lines: Option<List>,
    solids: Option<List>,
    batches: Vec<Batch>,
}

impl Renderer {
    fn new(device: &Device, format: wgpu::TextureFormat, samples: u32) -> Self {
        let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
            ty,
            count: None,
        };
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[entry(0, uniform), entry(1, texture)],
        });
        let view = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size_of::<[glam::Vec4; 9]>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self {
            pipelines: Pipelines::new(device, &layout, format, samples),
            heights: bind_heights(device, &layout, &view, 1),
            layout,
            view,
            net: None,
            nodes: None,
            springs: None,
            patches: None,
            lines: None,
            solids: None,
            batches: Vec::new(),
        }
    }

    fn upload_view(&self, queue: &wgpu::Queue, Frame { scene, lens }: &Frame, scale: f32) {
        let pixels = lens.rect.size() * scale;
        let view = [
            lens.matrix.x_axis,
            lens.matrix.y_axis,
            lens.matrix.z_axis,
            lens.matrix.w_axis,
            lens.eye.extend(scale),
            lens.axes[0].extend(lens.spread() / scale),
            lens.axes[1].extend(scene.floor_step),
            scene.floor,
            glam::vec4(pixels.x, pixels.y, 0.0, 0.0),
        ];
        queue.write_buffer(&self.view, 0, cast_slice(&view));
    }

    fn upload_net(&mut self, device: &Device, queue: &wgpu::Queue, scene: &Scene) {
        if self.net.as_ref().map(Arc::as_ptr) != scene.net.as_ref().map(Arc::as_ptr) {
            self.net.clone_from(&scene.net);
            let net = scene.net.as_deref();
            self.nodes = net.and_then(|net| List::new(device, &net.nodes));
            self.springs = net.and_then(|net| List::new(device, &net.springs));
            self.patches = net.and_then(|net| List::new(device, &net.patches));
        }
        let rows = (scene.heights.len() / HEIGHTS_IN_A_ROW) as u32;
        if rows == 0 {
            return;
        }
        if rows != self.heights.0.height() {
            self.heights = bind_heights(device, &self.layout, &self.view, rows);
        }
        let texture = &self.heights.0;
        let rows = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * HEIGHTS_IN_A_ROW as u32),
            ..Default::default()
        };
        let heights = cast_slice(&scene.heights);
        queue.write_texture(texture.as_image_copy(), heights, rows, texture.size());
    }

    fn upload_solids(&mut self, device: &Device, scene: &Scene) {
        let opaque = (scene.solids.iter()).map(|(mesh, copies)| (mesh, &copies[..], false));
        let glass =
            (scene.glass.iter()).map(|(mesh, solid)| (mesh, std::slice::from_ref(solid), true));
        let (before, mut solids) = (std::mem::take(&mut self.batches), Vec::new());
        for (mesh, copies, is_glass) in opaque.chain(glass) {
            let known = before
                .iter()
                .chain(&self.batches)
                .find(|old| old.mesh == *mesh);
            let vertices = known.map(|old| old.vertices.clone());
            if let Some(vertices) = vertices.or_else(|| List::new(device, &mesh.0)) {
                let first = solids.len() as u32;
                solids.extend_from_slice(copies);
                self.batches.push(Batch {
                    mesh: mesh.clone(),
                    vertices,
                    copies: first..solids.len() as u32,
                    is_glass,
                });
            }
        }
        self.solids = List::new(device, &solids);
        self.lines = List::new(device, &scene.lines);
    }

    fn draw(&self, pass: &mut RenderPass<'static>) {
        let pipelines = &self.pipelines;
        pass.set_bind_group(0, &self.heights.1, &[]);
        pass.set_pipeline(&pipelines.backdrop);
        pass.draw(0..4, 0..1);
        self.draw_solids(pass, &pipelines.solid, false);
        draw_quads(pass, &pipelines.patch, &self.patches);
        draw_quads(pass, &pipelines.spring, &self.springs);
        draw_quads(pass, &pipelines.node, &self.nodes);
        if self
            .nodes
            .as_ref()
            .is_some_and(|nodes| nodes.1 as usize <= MOST_HALOS)
        {
            draw_quads(pass, &pipelines.halo, &self.nodes);
        }
        draw_quads(pass, &pipelines.line, &self.lines);
        self.draw_solids(pass, &pipelines.glass, true);
    }

    fn draw_solids(&self, pass: &mut RenderPass<'_>, pipeline: &RenderPipeline, is_glass: bool) {
        let Some(solids) = &self.solids else { return };
        let stride = size_of::<super::scene::Solid>() as u64;
        pass.set_pipeline(pipeline);
        for batch in self
            .batches
            .iter()
            .filter(|batch| batch.is_glass == is_glass)
        {
            pass.set_vertex_buffer(0, solids.0.slice(u64::from(batch.copies.start) * stride..));
            pass.set_vertex_buffer(1, batch.vertices.0.slice(..));
            pass.draw(0..batch.vertices.1, 0..batch.copies.len() as u32);
        }
    }
}

fn draw_quads(pass: &mut RenderPass<'_>, pipeline: &RenderPipeline, list: &Option<List>) {
    if let Some(List(buffer, count)) = list {
        pass.set_pipeline(pipeline);
        pass.set_vertex_buffer(0, buffer.slice(..));
        pass.draw(0..4, 0..*count);
    }
}

fn bind_heights(
    device: &Device,
    layout: &wgpu::BindGroupLayout,
    view: &Buffer,
    rows: u32,
) -> (wgpu::Texture, wgpu::BindGroup) {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: HEIGHTS_IN_A_ROW as u32,
            height: rows,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::R32Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    let entry = |binding, resource| wgpu::BindGroupEntry { binding, resource };
    let heights = texture.create_view(&Default::default());
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout,
        entries: &[
            entry(0, view.as_entire_binding()),
            entry(1, wgpu::BindingResource::TextureView(&heights)),
        ],
    });
    (texture, group)
}

struct Pipelines {
    backdrop: RenderPipeline,
    solid: RenderPipeline,
    glass: RenderPipeline,
    patch: RenderPipeline,
    spring: RenderPipeline,
    node: RenderPipeline,
    halo: RenderPipeline,
    line: RenderPipeline,
}

impl Pipelines {
    fn new(
        device: &Device,
        layout: &wgpu::BindGroupLayout,
        format: wgpu::TextureFormat,
        samples: u32,
    ) -> Self {
        use wgpu::CompareFunction::{Always, GreaterEqual};
        let module = device.create_shader_module(wgpu::include_wgsl!("scene.wgsl"));
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(layout)],
            immediate_size: 0,
        });
        // The first list steps by instance and the second by vertex; with one, each draws a quad.
        let build = |[vertex, fragment]: [&str; 2], lists: &[&[VertexAttribute]], test, hides| {
            let steps = [wgpu::VertexStepMode::Instance, wgpu::VertexStepMode::Vertex];
            let buffers = Vec::from_iter(lists.iter().zip(steps).map(|(attributes, step_mode)| {
                Some(wgpu::VertexBufferLayout {
                    array_stride: attributes.iter().map(|each| each.format.size()).sum(),
                    step_mode,
                    attributes,
                })
            }));
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(vertex),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some(vertex),
                    buffers: &buffers,
                    compilation_options: Default::default(),
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(fragment),
                    targets: &[Some(wgpu::ColorTargetState {
                        format,
                        blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                        write_mask: wgpu::ColorWrites::ALL,
                    })],
                    compilation_options: Default::default(),
                }),
                primitive: wgpu::PrimitiveState {
                    topology: match lists.len() {
                        2 => wgpu::PrimitiveTopology::TriangleList,
                        _ => wgpu::PrimitiveTopology::TriangleStrip,
                    },
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: wgpu::TextureFormat::Depth32Float,
                    depth_write_enabled: Some(hides),
                    depth_compare: Some(test),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState {
                    count: samples,
                    ..Default::default()
                },
                multiview_mask: None,
                cache: None,
            })
        };
        let solid = vertex_attr_array![
            0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Unorm8x4, 5 => Float32
        ];
        let vertex = vertex_attr_array![6 => Float32x3, 7 => Float32x3];
        let patch = vertex_attr_array![0 => Float32x4, 1 => Uint32x4];
        let spring = vertex_attr_array![0 => Float32x3, 1 => Float32x4, 2 => Uint32x2];
        let node = vertex_attr_array![0 => Float32x4, 1 => Uint32, 2 => Unorm8x4, 3 => Float32];
        let line = vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4, 3 => Float32];
        Self {
            backdrop: build(["backdrop", "shade_backdrop"], &[], Always, true),
            solid: build(
                ["solid", "shade_solid"],
                &[&solid, &vertex],
                GreaterEqual,
                true,
            ),
            glass: build(
                ["solid", "shade_solid"],
                &[&solid, &vertex],
                GreaterEqual,
                false,
            ),
            patch: build(["skin", "shade_skin"], &[&patch], GreaterEqual, false),
            spring: build(["spring", "shade_line"], &[&spring], GreaterEqual, false),
            node: build(["node", "shade_node"], &[&node], GreaterEqual, true),
            halo: build(["halo", "shade_halo"], &[&node], GreaterEqual, false),
            line: build(["stroke", "shade_line"], &[&line], GreaterEqual, false),
        }
    }
}
