//! Where Cymatic keeps a user's files. Neither folder need exist yet.
//!
//! `CYMATIC_HOME`, when set, is one folder that stands for both.

use std::env;
use std::path::PathBuf;

/// For what the user makes, such as instruments: `~/.local/share/cymatic` on Linux.
pub fn data() -> PathBuf {
    within(dirs::data_dir())
}

/// For settings, such as the rig: `~/.config/cymatic` on Linux.
pub fn config() -> PathBuf {
    within(dirs::config_dir())
}

fn within(platform: Option<PathBuf>) -> PathBuf {
    match env::var_os("CYMATIC_HOME").filter(|home| !home.is_empty()) {
        Some(home) => home.into(),
        None => platform.unwrap_or_default().join("cymatic"),
    }
}
