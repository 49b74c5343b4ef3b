//! The window: the luthiery and the Foley stage.
//!
//! It shows state and sends commands, and holds no physics. [`open_luthiery`] and [`open_stage`]
//! each run until their window closes. Call one of them once, from the main thread.
//!
//! ```
//! use cymatic_haptics::{Controllers, Options};
//! use cymatic_ui::{Error, LuthieryOptions, open_luthiery};
//!
//! # unsafe { std::env::remove_var("DISPLAY"); std::env::remove_var("WAYLAND_DISPLAY") };
//! # if !cfg!(target_os = "linux") { return Ok(()); }
//! let marimba = cymatic_instruments::library::find("marimba")?;
//! let mut keys_and_mouse = Options::default();
//! keys_and_mouse.hardware = false;
//! let options = LuthieryOptions::new(Controllers::start(keys_and_mouse));
//!
//! match open_luthiery(marimba, options) {
//!     Err(error @ Error::NoDisplay(_)) => eprintln!("{error}"),
//!     closed => closed?,
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod canvas;
mod filing;
mod luthiery;
mod memory;
mod shell;
mod stage;
mod theme;
mod view;
mod widgets;

pub use luthiery::{LuthieryOptions, open_luthiery, open_setlist};
pub use memory::Memory;
pub use shell::{Error, check_display};
pub use stage::{StageOptions, open_stage};

/// The screens with no window, for the plug-in, the tests and the benchmark. It is no part of the API.
#[doc(hidden)]
pub mod headless {
    pub use crate::canvas::Canvas;
    pub use crate::luthiery::{Desk, Host, Luthiery};
    pub use crate::shell::Screen;
    pub use crate::stage::Stage;
    pub use crate::theme::install as install_theme;
}
