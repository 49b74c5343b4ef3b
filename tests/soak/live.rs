//! Playing under a real JACK server while presets change.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use cymatic_audio::{CEILING, SoundReader};
use cymatic_lattice::{Instrument, Score};
use cymatic_live::{Live, Notice, Settings};
use cymatic_test_support::wait_until;

use crate::brief_or_full;
use crate::heap::Readings;
use crate::performer::Performer;

/// How long each preset is played.
const TURN_SECONDS: f64 = 1.5;

/// Runs the next test in a process of its own, which has the server's name and its own heap.
#[test]
fn presets_change_under_jack() {
    let status = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rigs/with-jack"))
        .arg(std::env::current_exe().unwrap())
        .args(["--ignored", "--nocapture"])
        .status()
        .unwrap();
    assert!(status.success());
}

#[test]
#[ignore = "runs under a JACK server"]
fn sound_goes_on_in_flat_memory() {
    let seconds = brief_or_full(6.0, 600.0);
    let mut settings = Settings::default();
    settings.stream.host = Some("jack".into());
    settings.stream.require_device = true;
    let live = Live::open(&Performer::home(), Path::new(""), settings).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let take = folder.path().join("take.wav");
    let recording = live.stream().record(&take, None).unwrap();
    live.start();

    let (mut performer, mut heap) = (Performer::new(2), Readings::default());
    let (mut presets, mut overloads, mut notices) = (0, 0, Vec::new());
    while presets < 3 || clock(&live) < seconds {
        let (preset, before) = (performer.next_preset(), late(&live));
        change(
            &live,
            performer.instrument.clone(),
            preset.demo(&Default::default()).unwrap(),
        );
        let (end, mut load) = (clock(&live) + TURN_SECONDS, 0.0_f32);
        wait_until("the turn's end", || {
            assert!(live.send(performer.gesture()));
            std::thread::sleep(Duration::from_millis(20));
            load = load.max(live.stream().meter().read().load);
            clock(&live) > end
        });
        for notice in live.notices() {
            overloads += usize::from(matches!(
                notice,
                Notice::Shed(_) | Notice::Limited | Notice::KeyTooCostly
            ));
            notices.extend(Some(notice).filter(is_fault));
        }
        presets += 1;

        Performer::go_home(|home| change(&live, home, Score::opening()));
        heap.take();
        let [overruns, dropouts] = [0, 1].map(|kind| late(&live)[kind] - before[kind]);
        if overruns + dropouts > 0 {
            println!(
                "{}: {overruns} overruns, {dropouts} dropouts, highest load {load:.2}",
                performer.instrument.name
            );
        }
    }
    let [overruns, dropouts] = late(&live);
    let recorded = recording.finish().unwrap();
    let (blocks, heard) = seconds_heard(&take);
    println!(
        "live: {:.0} s, {presets} presets, {overloads} notices of overload, {overruns} overruns, {dropouts} dropouts; peak {}; {heard} of {blocks} seconds over -60 dB",
        recorded.seconds(),
        recorded.peak
    );
    assert!(notices.is_empty(), "{notices:?}");
    assert!(recorded.peak <= CEILING && heard > blocks / 2);
    heap.assert_flat();
    // The brief run shares its cores with other tests.
    assert!(brief_or_full(true, overruns == 0));
}

fn is_fault(notice: &Notice) -> bool {
    matches!(notice, Notice::Stream(_) | Notice::Refused(_))
}

/// The blocks whose own work took too long, and those that were late for any reason.
fn late(live: &Live) -> [u64; 2] {
    let reading = live.stream().meter().read();
    [reading.overruns, reading.dropouts]
}

/// Seconds of sound so far.
fn clock(live: &Live) -> f64 {
    live.stream().meter().read().seconds
}

/// Returns once the old instrument has faded out and been freed.
fn change(live: &Live, instrument: Instrument, then: Score) {
    live.replace(instrument, Path::new(""), then);
    wait_until("the build", || !live.is_building());
    let faded = clock(live) + 0.4;
    wait_until("the fade", || clock(live) > faded);
    live.monitor().status();
}

/// How many whole seconds a file holds, and how many of them are audible.
fn seconds_heard(path: &Path) -> (usize, usize) {
    let mut reader = SoundReader::open(path).unwrap();
    let mut second = vec![0.0; reader.rate() as usize * reader.channels()];
    let (mut all, mut heard) = (0, 0);
    while reader.read(&mut second).unwrap() == reader.rate() as usize {
        all += 1;
        heard += usize::from(second.iter().any(|sample| sample.abs() > 1e-3));
    }
    (all, heard)
}
