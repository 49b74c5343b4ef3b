//! The editor, as CLAP's embedded window.

use clack_extensions::gui::{
    AspectRatioStrategy, GuiApiType, GuiConfiguration, GuiResizeHints, GuiSize, HostGui,
    PluginGuiImpl, Window,
};
use clack_plugin::prelude::*;

use super::Main;

impl PluginGuiImpl for Main<'_> {
    fn is_api_supported(&self, configuration: GuiConfiguration) -> bool {
        let own = GuiApiType::default_for_current_platform();
        !configuration.is_floating && own.is_some_and(|own| own.0 == configuration.api_type.0)
    }

    fn get_preferred_api(&self) -> Option<GuiConfiguration<'_>> {
        Some(GuiConfiguration {
            api_type: GuiApiType::default_for_current_platform()?,
            is_floating: false,
        })
    }

    fn create(&self, configuration: GuiConfiguration) -> Result<(), PluginError> {
        let is_supported = self.is_api_supported(configuration);
        is_supported.then_some(()).ok_or(EMBEDDED_ONLY)
    }

    fn destroy(&self) {
        self.editor.close();
        self.on_main_thread();
    }

    fn set_scale(&self, scale: f64) -> Result<(), PluginError> {
        self.editor.suggest_scale(scale);
        Ok(())
    }

    fn get_size(&self) -> Option<GuiSize> {
        let [width, height] = self.editor.size();
        Some(GuiSize { width, height })
    }

    fn can_resize(&self) -> bool {
        true
    }

    fn get_resize_hints(&self) -> Option<GuiResizeHints> {
        Some(GuiResizeHints {
            can_resize_horizontally: true,
            can_resize_vertically: true,
            strategy: AspectRatioStrategy::Disregard,
        })
    }

    fn adjust_size(&self, size: GuiSize) -> Option<GuiSize> {
        let [width, height] = self.editor.fit([size.width, size.height]);
        Some(GuiSize { width, height })
    }

    fn set_size(&self, size: GuiSize) -> Result<(), PluginError> {
        (self.editor.resize([size.width, size.height])).map_err(|it| self.complain(it))
    }

    fn set_parent(&self, window: Window) -> Result<(), PluginError> {
        // SAFETY: the editor, which holds this, is closed before the plug-in is destroyed.
        let host = unsafe { self.host.shared().with_arbitrary_lifetime() };
        let (wake, before) = (
            Box::new(move || host.request_callback()),
            self.editor.size(),
        );
        // SAFETY: the host keeps its window until it has called `destroy`.
        unsafe { self.editor.open(window.as_generic_ptr(), wake) }
            .map_err(|it| self.complain(it))?;
        // The system's own scale is known only now.
        let size @ [width, height] = self.editor.size();
        if size != before
            && let Some(gui) = self.host.get_extension::<HostGui>()
        {
            let _ = gui.request_resize(&self.host, width, height);
        }
        Ok(())
    }

    fn set_transient(&self, _: Window) -> Result<(), PluginError> {
        Err(EMBEDDED_ONLY)
    }

    fn show(&self) -> Result<(), PluginError> {
        self.editor.set_visible(true).map_err(PluginError::Error)
    }

    fn hide(&self) -> Result<(), PluginError> {
        self.editor.set_visible(false).map_err(PluginError::Error)
    }
}

const EMBEDDED_ONLY: PluginError =
    PluginError::Message("the editor must be in a window of the host's");
