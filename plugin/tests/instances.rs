//! Many instances in one host. It is a program to itself, as it counts the threads of the process.
#![cfg(target_os = "linux")]

#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "clap/host.rs"]
mod host;

use cymatic_test_support::wait_until;
use host::{INSTRUMENT, Part, Track};

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

#[test]
fn sixteen_instances_play_at_once_and_leave_no_thread() {
    let (before, all_ready) = (threads(), std::sync::Barrier::new(16));
    let play = |index: usize| {
        let mut track = Track::new(INSTRUMENT);
        track.start(48_000);
        all_ready.wait();
        // One of them has the joysticks.
        let part = Part::default().turn(0, 5, (index == 0).into());
        track.play(&part.press(0, 57, 0.5), 9600)
    };
    let sounds = std::thread::scope(|scope| {
        let threads = Vec::from_iter((0..16).map(|index| scope.spawn(move || play(index))));
        Vec::from_iter(threads.into_iter().map(|thread| thread.join().unwrap()))
    });
    assert!(sounds[0].iter().any(|sample| sample.abs() > 0.02));
    assert!(sounds.iter().all(|sound| *sound == sounds[0]));
    // The system lists a thread for a moment after it has been joined.
    wait_until("every thread to end", || threads() == before);
}
