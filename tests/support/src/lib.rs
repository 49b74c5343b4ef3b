//! What the tests of several crates share.

pub mod hearing;
pub mod pid;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Long enough for a very busy machine.
const PATIENCE: Duration = Duration::from_secs(90);

/// Returns once the condition holds, and fails the test if it never does.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        let waited = start.elapsed();
        assert!(waited < PATIENCE, "timed out waiting for {what}");
        // A short wait ends promptly, and a long one leaves the processor to what is awaited.
        std::thread::sleep((waited / 4).clamp(Duration::from_millis(1), Duration::from_millis(30)));
    }
}

/// A file or folder of the public corpus, which may be kept beside the project.
pub fn find_in_corpus(name: &str) -> Option<PathBuf> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    Some(project.join("../shared/corpus").join(name)).filter(|path| path.exists())
}

/// The same, for a test that cannot do without it.
///
/// Such a test is marked `ignore` and has `corpus` in its name, by which `scripts/check` runs it.
#[track_caller]
pub fn corpus(name: &str) -> PathBuf {
    let test = std::thread::current();
    assert!(
        test.name().is_some_and(|name| name.contains("corpus")),
        "a test that reads the corpus needs `corpus` in its name"
    );
    find_in_corpus(name).unwrap_or_else(|| panic!("there is no ../shared/corpus/{name}"))
}
