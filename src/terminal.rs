//! The terminal: printing that does not panic when a pipe closes, and Ctrl-C.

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
pub(crate) fn catch_interrupt() -> impl Fn() -> bool {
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

/// What a file of sound holds, in a line.
pub(crate) fn describe(summary: &cymatic_audio::Summary, path: &std::path::Path) -> String {
    let cymatic_audio::Summary { rate, channels, .. } = summary;
    let plural = if *channels == 1 { "" } else { "s" };
    format!(
        "{}: {:.2} s, {channels} channel{plural} at {rate} Hz",
        path.display(),
        summary.seconds()
    )
}
