//! The plug-ins on Windows, for `tests/ports/windows`.
//!
//! It has no test harness, since that would make a cross build compile every dependency again.

#[cfg(windows)]
#[path = "../clap/host.rs"]
#[allow(dead_code, reason = "the CLAP tests use the rest")]
mod clack;
#[cfg(windows)]
mod hosts;

fn main() {
    #[cfg(windows)]
    {
        hosts::play_both_formats();
        hosts::open_and_close_the_editor();
    }
}
