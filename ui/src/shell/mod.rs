//! The window itself, and the pace of its frames.

mod lookout;

use std::cell::RefCell;
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use crate::{theme, view};

/// What fills the window.
pub trait Screen {
    /// Lays out and draws one frame.
    fn show(&mut self, ui: &mut egui::Ui);

    /// Takes in what has happened since, and says whether that calls for another frame.
    fn look(&mut self) -> bool;
}

/// How large a window is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Shape {
    /// In points, when it is not maximised.
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) is_maximised: bool,
}

const USUAL_SIZE: [u32; 2] = [1280, 800];
const LEAST_SIZE: [u32; 2] = [1024, 640];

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
pub(crate) fn run<S: Screen + 'static>(
    title: &str,
    shape: Shape,
    make: impl FnOnce() -> S,
) -> Result<(), Error> {
    check_display()?;
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let adapters = adapters(&wgpu::Instance::new(descriptor));
    let samples = samples_on(&adapters);
    let points = |size: [u32; 2]| egui::Vec2::from(size.map(|side| side as f32));
    let size = points(shape.size.unwrap_or(USUAL_SIZE)).max(points(LEAST_SIZE));
    let options = eframe::NativeOptions {
        viewport: egui::ViewportBuilder::default()
            .with_title(title)
            .with_app_id("cymatic")
            .with_inner_size(size)
            .with_min_inner_size(points(LEAST_SIZE))
            .with_maximized(shape.is_maximised)
            .with_drag_and_drop(true),
        depth_buffer: 32,
        multisampling: samples,
        dithering: false,
        ..Default::default()
    };
    let shown = RefCell::new(None);
    let create = |context: &eframe::CreationContext<'_>| {
        let gpu = context.wgpu_render_state.as_ref().ok_or("no renderer")?;
        install(&context.egui_ctx, gpu, samples);
        (context.egui_ctx).data_mut(|data| data.insert_temp(egui::Id::NULL, IsOwn));
        let screen = Rc::new(RefCell::new(make()));
        shown.replace(Some((Rc::downgrade(&screen), context.egui_ctx.clone())));
        Ok(Box::new(App(screen)) as Box<dyn eframe::App>)
    };
    let look = || {
        if let Some((screen, context)) = &*shown.borrow()
            && let Some(screen) = screen.upgrade()
            && (screen.try_borrow_mut()).is_ok_and(|mut screen| screen.look())
        {
            pace(context, true);
        }
    };
    lookout::run(title, options, Box::new(create), look)
        .map_err(|error| Error::NoDisplay(error.to_string()))?;
    let names = Vec::from_iter(adapters.into_iter().map(|adapter| adapter.name));
    match shown.take() {
        Some(_) => Ok(()),
        None if names.is_empty() => Err(Error::NoAdapter("none was found".into())),
        None => Err(Error::NoAdapter(format!("{} failed", names.join(", ")))),
    }
}

/// Asks for the next frame while something moves. A software adapter gets fewer, which leaves the
/// processor to the sound.
///
/// At rest our own window draws nothing until [`Screen::look`] has news. Another program's does not
/// call that, so it gets a few frames all the time.
pub(crate) fn pace(context: &egui::Context, is_moving: bool) {
    let is_slow = context.data(|data| data.get_temp(egui::Id::NULL)) == Some(IsSlow(true));
    context.request_repaint_after(Duration::from_millis(match (is_moving, is_slow) {
        (false, _) if is_own_window(context) => return,
        (true, false) => 0,
        (false, true) => 500,
        _ => 100,
    }));
}

/// Whether the screen is in a window that [`run`] opened.
pub(crate) fn is_own_window(context: &egui::Context) -> bool {
    context.data(|data| data.get_temp::<IsOwn>(egui::Id::NULL).is_some())
}

#[derive(Clone)]
struct IsOwn;

/// Whether the processor does the drawing.
#[derive(Clone, Copy, PartialEq)]
struct IsSlow(bool);

pub(crate) fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::AdapterInfo> {
    let listed = at_once(instance.enumerate_adapters(wgpu::Backends::all()));
    listed
        .iter()
        .flatten()
        .map(wgpu::Adapter::get_info)
        .collect()
}

/// The samples for each pixel: one where the processor does the drawing.
pub(crate) fn samples_on(adapters: &[wgpu::AdapterInfo]) -> u16 {
    let is_card = |adapter: &wgpu::AdapterInfo| adapter.device_type != wgpu::DeviceType::Cpu;
    if adapters.iter().any(is_card) { 4 } else { 1 }
}

/// Outside a browser, what wgpu promises is ready at once.
pub(crate) fn at_once<T>(promise: impl Future<Output = T>) -> Option<T> {
    match pin!(promise).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => Some(value),
        Poll::Pending => None,
    }
}

/// Readies a context and its renderer for our screens.
pub(crate) fn install(context: &egui::Context, gpu: &eframe::egui_wgpu::RenderState, samples: u16) {
    view::install(gpu, samples.into());
    theme::install(context);
    context.data_mut(|data| data.insert_temp(egui::Id::NULL, IsSlow(samples == 1)));
}

struct App<S>(Rc<RefCell<S>>);

impl<S: Screen> eframe::App for App<S> {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.0.borrow_mut().show(ui);
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::BACKDROP.to_normalized_gamma_f32()
    }
}
