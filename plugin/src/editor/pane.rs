//! What the editor is drawn on, under X11: a plain window that fills the editor's own.
//!
//! That one has an alpha channel, on which Mesa 22's software Vulkan draws nothing. The pointer
//! passes through the pane, so all events go to the window around it.

use std::error::Error;
use std::num::NonZeroU32;
use std::sync::Arc;

use baseview::{PlatformHandle, WindowContext};
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawWindowHandle, WindowHandle,
    XcbWindowHandle,
};
use x11rb::connection::Connection;
use x11rb::protocol::shape::{ConnectionExt as _, SK, SO};
use x11rb::protocol::xproto::{
    ClipOrdering, ConfigureWindowAux, ConnectionExt, CreateWindowAux, WindowClass,
};
use x11rb::rust_connection::RustConnection;

/// It lasts as long as its connection.
#[derive(Clone, Debug)]
pub(super) struct Pane {
    connection: Arc<RustConnection>,
    id: NonZeroU32,
    visual: u32,
    around: PlatformHandle,
}

impl Pane {
    pub(super) fn new(window: &WindowContext) -> Result<Self, Box<dyn Error>> {
        let around = window.platform_handle();
        let Ok(RawWindowHandle::Xcb(parent)) = around.window_handle().map(|it| it.as_raw()) else {
            return Err("the editor's window is not one of X11's".into());
        };
        let parent = parent.window.get();
        let (connection, screen) = x11rb::connect(None)?;
        let (id, screen) = (connection.generate_id()?, &connection.setup().roots[screen]);
        let (depth, visual) = (screen.root_depth, screen.root_visual);
        let plain = CreateWindowAux::new()
            .colormap(screen.default_colormap)
            .border_pixel(0);
        let class = WindowClass::INPUT_OUTPUT;
        (connection.create_window(depth, id, parent, 0, 0, 1, 1, 0, class, visual, &plain)?)
            .check()?;
        connection.shape_rectangles(SO::SET, SK::INPUT, ClipOrdering::UNSORTED, id, 0, 0, &[])?;
        connection.map_window(id)?.check()?;
        let pane = Self {
            connection: connection.into(),
            id: id.try_into()?,
            visual,
            around,
        };
        pane.resize(window.size().physical.into())?;
        Ok(pane)
    }

    pub(super) fn resize(&self, [width, height]: [u32; 2]) -> Result<(), Box<dyn Error>> {
        let size = ConfigureWindowAux::new()
            .width(width.max(1))
            .height(height.max(1));
        Ok(self
            .connection
            .configure_window(self.id.get(), &size)?
            .check()?)
    }
}

impl HasWindowHandle for Pane {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        let mut raw = XcbWindowHandle::new(self.id);
        raw.visual_id = NonZeroU32::new(self.visual);
        // SAFETY: the pane lasts as long as this borrow of its connection.
        Ok(unsafe { WindowHandle::borrow_raw(raw.into()) })
    }
}

impl HasDisplayHandle for Pane {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        self.around.display_handle()
    }
}
