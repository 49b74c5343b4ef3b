//! Cymatic and Cymatic FX, as CLAP and VST3 plug-ins. One library is both files.
//!
//! It has no Rust API. `packaging/build-plugins` wraps it for hosts.
//!
//! | folder | its one job |
//! |---|---|
//! | `instance/` | One plug-in in any format: its session, its knobs and its joysticks. |
//! | `audio/` | What runs on the host's audio thread. |
//! | `state/` | What a project saves. |
//! | `editor/` | The luthiery in the host's window. |
//! | `clap/`, `vst3/` | Each format's words for the above. |

mod audio;
mod clap;
mod editor;
mod guard;
mod instance;
mod kind;
mod state;
mod vst3;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Why something could not be done, in words for the user.
type Failure = Box<dyn std::error::Error>;

/// Locks what stays usable after a panic elsewhere.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes a failure on standard error, which a host may well have closed.
fn complain(failure: &Failure) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "Cymatic: {failure}");
}
