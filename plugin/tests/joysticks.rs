//! A force stick inside a host, under a real Linux kernel. One test boots that, and runs the other in it.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]
#![allow(
    dead_code,
    reason = "other tests use the rest of the host and the mocks"
)]

#[path = "clap/host.rs"]
mod host;
#[path = "../../tests/devices/mock/uinput.rs"]
mod uinput;

use std::process::Command;
use std::time::{Duration, Instant};

use clack_extensions::render::RenderMode;
use evdev::AbsoluteAxisCode;
use host::{INSTRUMENT, Part, Track};
use uinput::{Mock, Model, TOP};

/// One mass, which a slow wave pushes for as long as a key is down.
const SWAYING: &str = r#"format = 1
rate = 8000
keyboard = { mode = "keys" }
body = [{ name = "a", size = [3], pitch = 1500, decay = 0.02 }]
exciter = [{ name = "w", kind = "wave", shape = "sine", on = "a", cell = [1], force = 1, frequency = 6, key = 60 }]
mic = [{ name = "mic", on = "a", cell = [1] }]
macro = [{ name = "loud", targets = [{ to = "mic.gain", range = [-6, 6] }] }]
mapping = [{ from = "stick.x", to = "loud.value" }]
feedback = [{ from = "mic", to = "stick" }]
"#;

#[test]
fn a_stick_works_in_a_host_under_a_real_kernel() {
    let status = Command::new(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../tests/rigs/with-devices"
    ))
    .env("WITH_DEVICES_TIMEOUT", "900")
    .args(["env", "RUST_BACKTRACE=0", "CYMATIC_TEST_KERNEL=1"])
    .arg(std::env::current_exe().unwrap())
    .args(["--ignored", "--nocapture"])
    .status();
    assert!(status.unwrap().success());
}

/// Processes at about the pace of real time.
#[track_caller]
fn play_until(tracks: &mut [Track; 2], mut is_done: impl FnMut(&mut [Track; 2]) -> bool) {
    let start = Instant::now();
    while !is_done(tracks) {
        assert!(start.elapsed().as_secs() < 180, "it never came");
        for track in tracks.iter_mut() {
            track.play(&Part::default(), 160);
        }
        std::thread::sleep(Duration::from_millis(15));
    }
}

fn is_pushed(stick: &Mock) -> bool {
    stick
        .felt()
        .pushes
        .last()
        .is_some_and(|(_, push)| push.abs() > 0.01)
}

#[test]
#[ignore = "runs inside the test kernel"]
fn only_the_instance_that_has_the_stick_hears_it_and_pushes_it() {
    assert!(
        std::env::var_os("CYMATIC_TEST_KERNEL").is_some(),
        "it plugs in devices"
    );
    // Emulation is slow, so the plug-in opens on this in place of its own string.
    let library = host::home().join("instruments");
    std::fs::create_dir_all(&library).unwrap();
    std::fs::write(library.join("string.toml"), SWAYING).unwrap();
    let stick = Model::force_stick().plug(1);
    assert!(
        Command::new("udevadm")
            .arg("settle")
            .status()
            .unwrap()
            .success()
    );
    let mut tracks = [(); 2].map(|()| Track::new(INSTRUMENT));
    for track in &mut tracks {
        track.set_mode(RenderMode::Realtime);
        track.start(8000);
    }
    tracks[0].play(&Part::default().press(0, 60, 1.0), 4000);
    assert!(stick.felt().pushes.is_empty());

    let switch_on = Part::default().turn(0, 5, 1.0);
    tracks[0].play(&switch_on, 1);
    let mut reach = TOP;
    play_until(&mut tracks, |tracks| {
        reach = 2 * TOP - 60 - reach;
        stick.set(AbsoluteAxisCode::ABS_X, reach);
        tracks[0].value(101) > 0.9 && is_pushed(&stick)
    });
    play_until(&mut tracks, |tracks| {
        tracks[0].recorded.contains(&(101, "end".into()))
    });
    assert_eq!(tracks[0].recorded[0], (101, "begin".into()));
    assert!(tracks[1].recorded.is_empty());

    // The second is silent, so the force ends although the first plays on.
    tracks[1].play(&switch_on, 1);
    play_until(&mut tracks, |tracks| {
        reach = if reach == 0 { 60 } else { 0 };
        stick.set(AbsoluteAxisCode::ABS_X, reach);
        tracks[1].value(101) < 0.1
    });
    assert!(tracks[0].value(101) > 0.9 && !is_pushed(&stick));
}
