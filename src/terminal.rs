//! The terminal: printing that does not panic when a pipe closes, and Ctrl-C.

use std::path::Path;
use std::time::Duration;

/// Prints a line of results to standard output. Follow it with `?`.
macro_rules! say {
    ($($text:tt)*) => {{
        use std::io::Write as _;
        writeln!(std::io::stdout(), $($text)*)
    }};
}

/// Prints a line about progress, a warning or an error to standard error.
macro_rules! note {
    ($($text:tt)*) => {{
        use std::io::Write as _;
        let _ = writeln!(std::io::stderr(), $($text)*);
    }};
}

/// Makes Ctrl-C and a request to terminate set a flag, so that the command can end cleanly.
/// A second one ends it at once.
pub(crate) fn catch_interrupt() -> fn() -> bool {
    use std::sync::atomic::{AtomicBool, Ordering};
    static INTERRUPTED: AtomicBool = AtomicBool::new(false);
    // If the handler cannot be set, Ctrl-C still ends the command, only less gently.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    || INTERRUPTED.load(Ordering::Relaxed)
}

/// Like [`catch_interrupt`], for a render to or from these paths. A pipe that has stalled would never
/// let the flag be looked at, so with one the command ends a second later whatever happens.
pub(crate) fn catch_interrupt_of_render<'a>(
    mut paths: impl Iterator<Item = &'a Path>,
) -> fn() -> bool {
    let is_interrupted = catch_interrupt();
    if !paths.any(cymatic_audio::is_pipe) {
        return is_interrupted;
    }
    std::thread::spawn(move || {
        while !is_interrupted() {
            std::thread::sleep(Duration::from_millis(100));
        }
        std::thread::sleep(Duration::from_secs(1));
        std::process::exit(130);
    });
    is_interrupted
}

/// What a file of sound holds, in a line.
pub(crate) fn describe(summary: &cymatic_audio::Summary, path: &Path) -> String {
    let cymatic_audio::Summary { rate, channels, .. } = summary;
    let plural = if *channels == 1 { "" } else { "s" };
    let name = if path == "-" {
        Path::new("standard output")
    } else {
        path
    };
    format!(
        "{}: {:.2} s, {channels} channel{plural} at {rate} Hz",
        name.display(),
        summary.seconds()
    )
}
