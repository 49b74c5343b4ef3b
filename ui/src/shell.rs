//! The window itself, and the pace of its frames.

use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use crate::{theme, view};

/// What fills the window.
pub trait Screen {
    /// Lays out and draws one frame.
    fn show(&mut self, ui: &mut egui::Ui);
}

/// Why there can be no window, and what to do instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no desktop to open it on.
    #[error(
        "there is no display to open a window on ({0}).\n\
         With no display, `cymatic play NAME` plays an instrument, `cymatic render NAME` writes \
         it to a sound file, and `cymatic list` gives the names."
    )]
    NoDisplay(String),
    /// Nothing can draw in it.
    #[error(
        "no graphics adapter can draw the window ({0}).\n\
         Install your graphics card's driver, or a software one such as Mesa's (on Debian, \
         mesa-vulkan-drivers). `cymatic play NAME` and `cymatic render NAME` need neither."
    )]
    NoAdapter(String),
    /// The sound device, the input or the recording that was asked for cannot be opened.
    #[error(transparent)]
    Sound(#[from] cymatic_live::Error),
}

/// Says so if the desktop has no display, as over SSH.
pub fn check_display() -> Result<(), Error> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_optional = cfg!(all(unix, not(target_os = "macos")));
    if is_optional && !["DISPLAY", "WAYLAND_DISPLAY"].into_iter().any(is_set) {
        return Err(Error::NoDisplay(
            "neither DISPLAY nor WAYLAND_DISPLAY is set".into(),
        ));
    }
    Ok(())
}

/// Opens a window, fills it with the screen that `make` returns, and waits until it closes.
pub(crate) fn run<S: Screen + 'static>(title: &str, make: impl FnOnce() -> S) -> Result<(), Error> {
    check_display()?;
    let is_fast = has_graphics_card();
    let samples = if is_fast { 4 } else { 1 };
    let options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default()
            .with_title(title)
            .with_app_id("cymatic")
            .with_inner_size([1280.0, 800.0])
            .with_min_inner_size([1024.0, 640.0])
            .with_drag_and_drop(true),
        depth_buffer: 32,
        multisampling: samples,
        dithering: false,
        ..Default::default()
    };
    let create = |context: &eframe::CreationContext<'_>| {
        let gpu = context.wgpu_render_state.as_ref().ok_or("no renderer")?;
        view::install(gpu, samples.into());
        theme::install(&context.egui_ctx);
        (context.egui_ctx).data_mut(|data| data.insert_temp(egui::Id::NULL, IsSlow(!is_fast)));
        Ok(Box::new(App(make())) as Box<dyn eframe::App>)
    };
    eframe::run_native(title, options, Box::new(create)).map_err(|error| match error {
        eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
            Error::NoDisplay(error.to_string())
        }
        _ => Error::NoAdapter(error.to_string()),
    })
}

/// Asks for the next frame: soon while something moves, and seldom otherwise.
///
/// A software adapter gets fewer frames, which leaves the processor to the sound.
pub(crate) fn pace(context: &egui::Context, is_moving: bool) {
    let is_slow = context.data(|data| data.get_temp(egui::Id::NULL)) == Some(IsSlow(true));
    context.request_repaint_after(Duration::from_millis(match (is_moving, is_slow) {
        (true, false) => 0,
        (true, true) => 100,
        (false, false) => 100,
        (false, true) => 500,
    }));
}

/// Whether the processor does the drawing.
#[derive(Clone, Copy, PartialEq)]
struct IsSlow(bool);

fn has_graphics_card() -> bool {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let instance = wgpu::Instance::new(descriptor);
    // Outside a browser the list is ready at once.
    let listed = pin!(instance.enumerate_adapters(wgpu::Backends::all()))
        .poll(&mut Context::from_waker(Waker::noop()));
    let is_card = |adapter: &wgpu::Adapter| adapter.get_info().device_type != wgpu::DeviceType::Cpu;
    matches!(listed, Poll::Ready(adapters) if adapters.iter().any(is_card))
}

struct App<S>(S);

impl<S: Screen> eframe::App for App<S> {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.0.show(ui);
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::BACKDROP.to_normalized_gamma_f32()
    }
}
