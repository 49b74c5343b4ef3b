//! The plug-ins on Windows, for `tests/ports/windows`. With `editor`, it shows the editor.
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
    match std::env::args().any(|word| word == "editor") {
        true => hosts::show_the_editor_until_it_is_seen(),
        false => hosts::play_both_formats(),
    }
}
