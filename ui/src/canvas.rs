//! Draws frames in a window that another program has made, as a plug-in's host does.

use std::error::Error;

use eframe::egui_wgpu::{RenderState, RendererOptions, ScreenDescriptor, WgpuConfiguration};
use wgpu::rwh::{HasDisplayHandle, HasWindowHandle};
use wgpu::{CurrentSurfaceTexture, TextureFormat, TextureView};

use crate::{shell, theme};

const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// A window's surface, and the egui context that is drawn on it.
pub struct Canvas {
    context: egui::Context,
    surface: wgpu::Surface<'static>,
    gpu: RenderState,
    samples: u32,
    /// None until the surface has been given a size.
    targets: Option<Targets>,
}

struct Targets {
    pixels: [u32; 2],
    depth: TextureView,
    multisampled: Option<TextureView>,
}

impl Canvas {
    /// Fails if no graphics adapter can draw in the window.
    pub fn new<W>(window: W) -> Result<Self, shell::Error>
    where
        W: HasWindowHandle + HasDisplayHandle + Clone + std::fmt::Debug + Send + Sync + 'static,
    {
        let fail = |error: &dyn Error| shell::Error::NoAdapter(error.to_string());
        let display = Box::new(window.clone());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window).map_err(|it| fail(&it))?;
        let samples = shell::samples_on(&shell::adapters(&instance));
        let options = RendererOptions {
            msaa_samples: samples.into(),
            depth_stencil_format: Some(DEPTH),
            dithering: false,
            ..Default::default()
        };
        let configuration = WgpuConfiguration::default();
        let gpu = RenderState::create(&configuration, &instance, Some(&surface), options);
        let gpu = shell::at_once(gpu).ok_or(shell::Error::NoAdapter("none answered".into()))?;
        let (gpu, context) = (gpu.map_err(|it| fail(&it))?, egui::Context::default());
        shell::install(&context, &gpu, samples);
        Ok(Self {
            context,
            surface,
            gpu,
            samples: samples.into(),
            targets: None,
        })
    }

    /// For running a frame.
    pub fn context(&self) -> &egui::Context {
        &self.context
    }

    /// Draws what a frame gave, at this size. Returns false if the surface could not take it.
    pub fn draw(&mut self, output: &mut egui::FullOutput, pixels: [u32; 2]) -> bool {
        let RenderState { device, queue, .. } = &self.gpu.clone();
        let renderer = self.gpu.renderer.clone();
        let mut renderer = renderer.write();
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in deltas {
                renderer.update_texture(device, queue, id, &delta);
            }
        }
        let frame = self.next_frame(pixels);
        let is_drawn = frame.is_some();
        if let Some((frame, targets)) = frame.zip(self.targets.as_ref()) {
            let screen = ScreenDescriptor {
                size_in_pixels: targets.pixels,
                pixels_per_point: output.pixels_per_point,
            };
            let shapes = std::mem::take(&mut output.shapes);
            let meshes = self.context.tessellate(shapes, output.pixels_per_point);
            let mut encoder = device.create_command_encoder(&Default::default());
            let uploads = renderer.update_buffers(device, queue, &mut encoder, &meshes, &screen);
            let view = frame.texture.create_view(&Default::default());
            renderer.render(
                &mut targets.begin_pass(&mut encoder, &view),
                &meshes,
                &screen,
            );
            queue.submit(uploads.into_iter().chain([encoder.finish()]));
            queue.present(frame);
        }
        for id in std::mem::take(&mut output.textures_delta.free) {
            renderer.free_texture(&id);
        }
        is_drawn
    }

    fn next_frame(&mut self, pixels: [u32; 2]) -> Option<wgpu::SurfaceTexture> {
        let most = self.gpu.device.limits().max_texture_dimension_2d;
        let pixels = pixels.map(|side| side.clamp(1, most));
        if self.targets.as_ref().is_none_or(|it| it.pixels != pixels) {
            self.targets = self.configure(pixels);
        }
        self.targets.as_ref()?;
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => {
                return Some(frame);
            }
            CurrentSurfaceTexture::Occluded | CurrentSurfaceTexture::Timeout => {}
            _ => self.targets = None,
        }
        None
    }

    fn configure(&self, pixels @ [width, height]: [u32; 2]) -> Option<Targets> {
        let (gpu, format) = (&self.gpu, self.gpu.target_format);
        let usual = self
            .surface
            .get_default_config(&gpu.adapter, width, height)?;
        let configuration = wgpu::SurfaceConfiguration {
            format,
            // The window paces the frames, and the host's thread must not wait for the screen.
            present_mode: wgpu::PresentMode::AutoNoVsync,
            ..usual
        };
        self.surface.configure(&gpu.device, &configuration);
        let target = |format| {
            let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d {
                    width,
                    height,
                    depth_or_array_layers: 1,
                },
                mip_level_count: 1,
                sample_count: self.samples,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
            });
            texture.create_view(&Default::default())
        };
        Some(Targets {
            pixels,
            depth: target(DEPTH),
            multisampled: (self.samples > 1).then(|| target(format)),
        })
    }
}

impl Targets {
    fn begin_pass(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        frame: &TextureView,
    ) -> wgpu::RenderPass<'static> {
        let [r, g, b, a] = theme::BACKDROP.to_normalized_gamma_f32().map(f64::from);
        let colour = wgpu::RenderPassColorAttachment {
            view: self.multisampled.as_ref().unwrap_or(frame),
            depth_slice: None,
            resolve_target: self.multisampled.is_some().then_some(frame),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: wgpu::StoreOp::Store,
            },
        };
        let depth = wgpu::RenderPassDepthStencilAttachment {
            view: &self.depth,
            depth_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(1.0),
                store: wgpu::StoreOp::Discard,
            }),
            stencil_ops: None,
        };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(colour)],
            depth_stencil_attachment: Some(depth),
            ..Default::default()
        });
        pass.forget_lifetime()
    }
}
