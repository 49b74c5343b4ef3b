//! The built command against mock controllers under a real Linux kernel.
//!
//! One test boots the kernel in QEMU and runs this same binary inside it, for the tests that are
//! marked `ignore`. `DEVICE_TESTS=force` runs only those with `force` in their names.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

mod command;
#[cfg(feature = "foley")]
mod foley;
mod force;
mod listing;
mod mock;
mod playing;
mod safety;
mod touch;

use std::process::Command;

#[test]
fn controllers_work_under_a_real_kernel() {
    let skipped: &[_] = match cymatic_test_support::find_in_corpus("hid") {
        Some(_) => &[],
        None => &["--skip", "a_sidewinder_gets_pid_reports"],
    };
    let status = Command::new(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/rigs/with-devices"
    ))
    .env("WITH_DEVICES_TIMEOUT", "1200")
    .args(["env", "RUST_BACKTRACE=0", "CYMATIC_TEST_KERNEL=1"])
    .arg(std::env::current_exe().unwrap())
    .args(["--ignored", "--test-threads=1", "--nocapture"])
    .args(skipped)
    .args(std::env::var_os("DEVICE_TESTS"))
    .status()
    .unwrap();
    assert!(
        status.success(),
        "the tests inside the kernel ended with {status}"
    );
}
