//! The luthiery, in a window of the host's.

mod input;
mod lease;
#[cfg(target_os = "linux")]
mod pane;
mod screen;
mod window;

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::Arc;

use baseview::dpi::{LogicalSize, NativeSize};
use baseview::{Window, WindowSettings};
use raw_window_handle::{
    AppKitWindowHandle, RawWindowHandle, Win32WindowHandle, WindowHandle, XlibWindowHandle,
};

use crate::Failure;
use crate::instance::Instance;

/// The least and the most points that it can be across and down.
const SIZES: [[u32; 2]; 2] = [[1024, 8192], [640, 8192]];

/// Asks, from any thread, that the host's main thread pass on the instance's news.
pub(crate) type Wake = Box<dyn Fn() + Send>;

/// The main thread's handle on the editor. Its sizes are the host's: points on macOS, and otherwise pixels.
pub(crate) struct Editor {
    instance: Arc<Instance>,
    window: RefCell<Option<Window>>,
    /// Pixels in a point.
    scale: Cell<f64>,
}

impl Editor {
    pub(crate) fn new(instance: Arc<Instance>) -> Self {
        Self {
            instance,
            window: None.into(),
            scale: 1.0.into(),
        }
    }

    /// # Safety
    /// `parent` is this system's handle of a window, which lasts until [`close`](Self::close).
    pub(crate) unsafe fn open(&self, parent: *mut c_void, wake: Wake) -> Result<(), Failure> {
        self.close();
        let parent = NonNull::new(parent).ok_or("the host gave no window")?;
        let parent: RawWindowHandle = if cfg!(windows) {
            Win32WindowHandle::new((parent.addr().get() as isize).try_into()?).into()
        } else if cfg!(target_os = "macos") {
            AppKitWindowHandle::new(parent).into()
        } else {
            XlibWindowHandle::new(parent.addr().get() as _).into()
        };
        // SAFETY: the caller's promise.
        let parent = unsafe { WindowHandle::borrow_raw(parent) };
        let settings = WindowSettings::new()
            .with_title(self.instance.shared.kind.name)
            .with_size(self.points())
            .with_fallback_scale_factor(self.scale.get())
            .with_parent(&parent);
        let instance = self.instance.clone();
        let window = Window::create(settings, |window| {
            window::Handler::new(window, instance, wake)
        })?;
        window.show()?;
        self.scale.set(window.size().scale_factor);
        self.window.replace(Some(window));
        Ok(())
    }

    pub(crate) fn close(&self) {
        drop(self.window.take());
    }

    pub(crate) fn set_visible(&self, is_visible: bool) -> Result<(), Failure> {
        match &*self.window.borrow() {
            Some(window) if is_visible => Ok(window.show()?),
            Some(window) => Ok(window.hide()?),
            None => Err("the editor is not open".into()),
        }
    }

    /// The host's guess, for a system that does not say.
    pub(crate) fn suggest_scale(&self, scale: f64) {
        match &*self.window.borrow() {
            _ if !(0.25..=16.0).contains(&scale) => {}
            Some(window) => {
                let _ = window.suggest_fallback_scale_factor(scale);
                self.scale.set(window.size().scale_factor);
            }
            None => self.scale.set(scale),
        }
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        self.native(self.instance.work().size)
    }

    /// The nearest size that it can have.
    pub(crate) fn fit(&self, size: [u32; 2]) -> [u32; 2] {
        let [least, most] = [0, 1].map(|end| self.native(SIZES.map(|limits| limits[end])));
        [0, 1].map(|side| size[side].clamp(least[side], most[side]))
    }

    pub(crate) fn resize(&self, size: [u32; 2]) -> Result<(), Failure> {
        let [width, height] = self.fit(size);
        let size = NativeSize::new(width, height);
        self.instance.work().size = size.to_logical(self.scale.get()).into();
        match &*self.window.borrow() {
            Some(window) => Ok(window.resize(size)?),
            None => Ok(()),
        }
    }

    fn points(&self) -> LogicalSize<u32> {
        within_limits(self.instance.work().size)
    }

    fn native(&self, points: [u32; 2]) -> [u32; 2] {
        let size = NativeSize::from_size(within_limits(points).into(), self.scale.get());
        [size.width, size.height]
    }
}

fn within_limits(points: [u32; 2]) -> LogicalSize<u32> {
    [0, 1]
        .map(|side| points[side].clamp(SIZES[side][0], SIZES[side][1]))
        .into()
}
