//! The editor under a real pointer. `scripts/try-hosts` runs these on a private display, one at a time.

use std::process::Command;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::render::RenderMode;

use crate::host::{INSTRUMENT, Part, Track};
use crate::peak;

/// Places in the editor at its usual size, with `string` open.
const FIRST_MACRO: &str = "1043 205";
const SCISSORS: &str = "243 233";
const CELL: &str = "737 400";
const UNDO: &str = "306 23";
const MARIMBA: &str = "76 442";
const REPLACE: &str = "498 449";
const LEARN: [&str; 4] = [
    "mousemove 1133 205",
    "click 3",
    "mousemove 1040 226",
    "click 1",
];
const CHOOSE_SLOT: [&str; 6] = [
    "mousemove 1234 69",
    "click 1",
    "mousemove 1160 325",
    "click 1",
    "mousemove 1160 385",
    "click 1",
];

fn xdotool(words: &str) -> String {
    let output = Command::new("xdotool").args(words.split(' ')).output();
    String::from_utf8(output.unwrap().stdout).unwrap()
}

/// In the corner of the screen. Returns whether it opened.
fn open(track: &mut Track) -> bool {
    assert!(
        std::env::var_os("RIG_DISPLAY_PID").is_some(),
        "it needs a private display"
    );
    let root = xdotool("search --maxdepth 0 --name .*")
        .trim()
        .parse()
        .unwrap();
    let (gui, plugin) = (track.extension::<PluginGui>(), track.plugin.plugin_handle());
    let (api_type, is_floating) = (GuiApiType::X11, false);
    gui.create(
        &plugin,
        GuiConfiguration {
            api_type,
            is_floating,
        },
    )
    .unwrap();
    // SAFETY: the root window outlasts the test.
    unsafe { gui.set_parent(&plugin, Window::from_x11_handle(root)) }.is_ok()
}

fn close(track: &mut Track) {
    track
        .extension::<PluginGui>()
        .destroy(&track.plugin.plugin_handle());
}

/// Processes blocks until something is so, after doing something with the pointer.
#[track_caller]
fn act(track: &mut Track, steps: &[&str], mut is_done: impl FnMut(&mut Track) -> bool) {
    for step in steps {
        // A slow display must draw each step before the next.
        xdotool(&format!("sleep 2 {step}"));
    }
    let start = Instant::now();
    while !is_done(track) {
        assert!(
            start.elapsed().as_secs() < 60,
            "{steps:?}: {:?}",
            track.recorded
        );
        track.play(&Part::default(), 256);
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[track_caller]
fn click(track: &mut Track, place: &str, is_done: impl FnMut(&mut Track) -> bool) {
    act(track, &[&format!("mousemove {place}"), "click 1"], is_done);
}

fn is_cut(track: &mut Track) -> bool {
    track.state()["instrument"]
        .as_str()
        .unwrap()
        .contains("cut = true")
}

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

#[test]
#[ignore = "needs a display"]
fn a_knob_is_recorded_and_edits_and_undo_outlive_the_window() {
    let mut track = Track::new(INSTRUMENT);
    track.set_mode(RenderMode::Realtime);
    track.start(48_000);
    let before = threads();
    assert!(open(&mut track));
    let to_knob = format!("mousemove {FIRST_MACRO}");
    let drag = [
        &to_knob,
        "mousedown 1",
        "mousemove_relative 0 20",
        "mousemove_relative 0 20",
    ];
    act(&mut track, &drag, |track| {
        track.value(101) < 0.45 && track.recorded.len() > 1
    });
    act(&mut track, &["mouseup 1"], |track| {
        track.recorded.last() == Some(&(101, "end".into()))
    });
    assert_eq!(track.recorded[0], (101, "begin".into()));

    click(&mut track, SCISSORS, |_| true);
    click(&mut track, CELL, is_cut);
    close(&mut track);
    assert!(is_cut(&mut track));
    cymatic_test_support::wait_until("the editor's threads to end", || threads() == before);

    assert!(open(&mut track));
    click(&mut track, UNDO, |track| !is_cut(track));
    click(&mut track, UNDO, |track| track.value(101) == 0.5);
    click(&mut track, MARIMBA, |track| {
        track.state()["title"] == "Marimba"
    });
    assert_ne!(track.parameters()[0].1, "Macro 1: brightness");

    let (gui, plugin) = (track.extension::<PluginGui>(), track.plugin.plugin_handle());
    let size = gui.adjust_size(
        &plugin,
        GuiSize {
            width: 10,
            height: 700,
        },
    );
    gui.set_size(&plugin, size.unwrap()).unwrap();
    assert!(xdotool("search --name ^Cymatic$ getwindowgeometry").contains("1024x700"));
    assert_eq!(track.state()["editor_size"], serde_json::json!([1024, 700]));
    close(&mut track);
}

#[test]
#[ignore = "needs a display"]
fn a_knob_is_learned_and_a_slot_is_chosen() {
    let mut track = Track::new(INSTRUMENT);
    track.start(48_000);
    assert!(open(&mut track));
    act(&mut track, &LEARN, |track| {
        track.play(&Part::default().midi(0, [0xb0, 21, 90]), 1);
        track.state()["instrument"]
            .as_str()
            .unwrap()
            .contains("midi.cc21")
    });
    act(&mut track, &CHOOSE_SLOT, |track| {
        track.parameters()[13].1.starts_with("Slot 1: ")
    });
    assert!(track.state()["knobs"][13]["moves"].is_array());
    close(&mut track);
}

#[test]
#[ignore = "needs a display"]
fn a_state_that_cannot_be_read_is_set_aside_before_it_is_replaced() {
    let (mut track, newer) = (
        Track::new(INSTRUMENT),
        b"cymatic-state 2 00000000\nanything",
    );
    let folder = crate::host::home().join("unread");
    let _ = std::fs::remove_dir_all(&folder);
    track.start(48_000);
    assert!(open(&mut track) && !track.load(newer));
    click(&mut track, REPLACE, |track| track.save() != newer);
    let kept = folder.read_dir().unwrap().next().unwrap().unwrap().path();
    assert_eq!(std::fs::read(kept.join("state")).unwrap(), newer);
    close(&mut track);
}

#[test]
#[ignore = "needs a display, and no graphics adapter"]
fn with_no_adapter_it_says_so_and_still_sounds() {
    let mut track = Track::new(INSTRUMENT);
    assert!(!open(&mut track));
    let log = track.heard().log.lock().unwrap().clone();
    assert!(log.contains("no graphics adapter"), "{log}");
    close(&mut track);
    assert!(peak(&track.bounce(48_000, &Part::default().press(0, 57, 1.0), 4800)) > 0.02);
}
