//! Kills, disks that refuse, and sound devices that come and go. Each needs a process of its own,
//! so the test runs itself again in one.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::rc::Rc;

use cymatic_audio::StreamOptions;
use egui::{Key, Modifiers};

use crate::hand::{Folder, folder_with};
use crate::rig::{PAIR, Rig, unheard};
use crate::stage::{SCENE, stage};

const FOLDER: &str = "CYMATIC_TEST_FOLDER";

/// The folder to work in, if this is the process that [`run_again`] started.
fn second_run() -> Option<Folder> {
    Some(Rc::new(PathBuf::from(std::env::var_os(FOLDER)?)))
}

/// Runs the calling test in another process, behind these words.
fn run_again(words: &[&str], folder: &Folder) -> ExitStatus {
    let thread = std::thread::current();
    let mut command = Command::new("env");
    command.args(words).arg(std::env::current_exe().unwrap());
    command.args(["--exact", "--nocapture", thread.name().unwrap()]);
    let output = command.env(FOLDER, (**folder).as_ref()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    println!("{said}{}", String::from_utf8_lossy(&output.stderr));
    assert!(said.contains("running 1 test"));
    output.status
}

/// The folder, in the second run. The first gets none, once the second has passed.
fn under(words: &[&str], text: &str) -> Option<Folder> {
    second_run().or_else(|| {
        assert!(run_again(words, &folder_with(text)).success());
        None
    })
}

/// Has another process do some work in a new folder and then be killed outright.
fn killed_after<T>(text: &str, work: impl FnOnce(Folder) -> T) -> Folder {
    if let Some(folder) = second_run() {
        let _window = work(folder);
        run("sh", &["-c", "kill -s KILL $PPID"]);
        unreachable!();
    }
    let folder = folder_with(text);
    assert_eq!(run_again(&[], &folder).signal(), Some(9));
    folder
}

fn run(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn edited(folder: Folder) -> Rig {
    let mut rig = Rig::within(folder, unheard());
    rig.click("sheet");
    rig.enter("Pitch", "250");
    rig
}

#[test]
fn an_instrument_is_recovered_after_a_kill() {
    let folder = killed_after(PAIR, |folder| {
        let mut rig = edited(folder.clone());
        rig.wait("the copy", |rig| rig.copies("unsaved").len() == 1);
        let other = Rig::within(folder, unheard());
        assert!(!other.shows("Recover"), "a running window keeps its copy");
        rig
    });
    let mut rig = Rig::within(folder, unheard());
    assert!(rig.shows("mine.toml were saved") && rig.read("mine.toml") == PAIR);
    rig.click("Recover");
    assert!(rig.shows("edited"));
    rig.ctrl(Key::S);
    assert_eq!(
        rig.read("mine.toml").replace("250.0", "250"),
        PAIR.replace("200", "250")
    );
    assert_eq!(rig.path("unsaved").read_dir().unwrap().count(), 0);
}

#[test]
fn recovered_work_does_not_silently_replace_a_file_edited_since() {
    let folder = killed_after(PAIR, |folder| {
        let mut rig = edited(folder);
        rig.wait("the copy", |rig| rig.copies("unsaved").len() == 1);
        rig
    });
    fs::write(
        (*folder).as_ref().join("mine.toml"),
        PAIR.replace("330", "440"),
    )
    .unwrap();
    let mut rig = Rig::within(folder, unheard());
    rig.click("Recover");
    rig.click("Reload");
    assert_eq!(rig.value("wire.pitch"), 440.0);
    rig.ctrl(Key::Z);
    assert_eq!(rig.value("sheet.pitch"), 250.0);
}

#[test]
fn a_scene_is_recovered_after_a_kill() {
    let mut rig = stage(killed_after(SCENE, |folder| {
        let mut rig = stage(folder);
        rig.click("Sphere");
        rig.wait("the copy", |rig| rig.copies("unsaved-scenes").len() == 1);
        rig
    }));
    rig.click("Recover");
    assert!(rig.shows("edited") && rig.scene().objects.len() == 3);
    rig.ctrl(Key::S);
    let text = rig.read("mine.toml");
    assert!(text.starts_with("# My own words.") && text.contains("sphere"));
    assert!(rig.copies("unsaved-scenes").is_empty());
}

#[test]
fn a_read_only_folder_is_named_and_the_work_can_be_saved_elsewhere() {
    // Root may write anywhere, until it gives that right up.
    let is_root = fs::metadata("/proc/self").unwrap().uid() == 0;
    let humble = [
        "setpriv",
        "--bounding-set=-dac_override",
        "--inh-caps=-dac_override",
    ];
    let Some(folder) = under(if is_root { &humble } else { &[] }, PAIR) else {
        return;
    };
    let mut rig = edited(folder);
    let allow =
        |rig: &Rig, mode| fs::set_permissions(rig.path(""), Permissions::from_mode(mode)).unwrap();
    fs::create_dir(rig.path("open")).unwrap();
    allow(&rig, 0o555);
    rig.ctrl(Key::S);
    rig.wait_for_text("mine.toml: cannot save it: permission denied");
    assert!(rig.shows("edited"));
    rig.chord(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    rig.enter("File name", "open/mine");
    allow(&rig, 0o755);
    assert!(!rig.shows("edited") && !rig.shows("permission denied"));
    assert!(rig.read("mine.toml") == PAIR && rig.read("open/mine.toml").contains("pitch = 250"));
}

/// A limit on the size of files makes writes fail part of the way through, as a full disk does.
#[test]
fn a_full_disk_loses_nothing_and_the_work_is_kept_once_there_is_room() {
    let Some(folder) = under(&["--ignore-signal=XFSZ"], PAIR) else {
        return;
    };
    let process = std::process::id().to_string();
    let limit = |bytes| {
        run(
            "prlimit",
            &["--pid", &process, &format!("--fsize={bytes}:")],
        )
    };
    limit("100");
    let mut rig = edited(folder);
    rig.wait_for_text("would not outlive a crash");
    rig.ctrl(Key::N);
    rig.click("Save");
    assert!(rig.shows("mine.toml: cannot save it: file too large") && rig.shows("edited"));
    assert!(rig.read("mine.toml") == PAIR && rig.value("sheet.pitch") == 250.0);
    assert_eq!(
        rig.path("").read_dir().unwrap().count(),
        2,
        "no draft is left"
    );

    limit("unlimited");
    rig.wait("the copy", |rig| rig.copies("unsaved").len() == 1);
    rig.ctrl(Key::S);
    assert!(rig.read("mine.toml").contains("pitch = 250") && !rig.shows("Dismiss"));
}

#[test]
fn the_panel_moves_the_sound_to_another_device_and_stays_if_that_has_gone() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/rigs/with-pulse");
    let Some(folder) = under(
        &["bash", script],
        &PAIR.replace("pitch", "decay = 1000\npitch"),
    ) else {
        return;
    };
    let add_sink = |name: &str| {
        let names = format!("sink_name={name} sink_properties=device.description={name}");
        run(
            "pactl",
            &["load-module", "module-null-sink", &names, "norewinds=1"],
        )
    };
    let [_, doomed] = ["hall", "doomed"].map(add_sink);
    // The number of each stream that the server plays, and of its sink.
    let streams = || {
        let listed = run("pactl", &["list", "short", "sink-inputs"]);
        Vec::from_iter(
            listed
                .lines()
                .map(|line| Vec::from_iter(line.split('\t').take(2).map(str::to_owned))),
        )
    };
    let is_in_hall = |_: &Rig| {
        let sinks = run("pactl", &["list", "short", "sinks"]);
        matches!(&streams()[..], [stream] if sinks.contains(&format!("{}\thall", stream[1])))
    };
    let mut stream = StreamOptions::default();
    (stream.host, stream.buffer) = (Some("pulse".into()), Some(4096));
    let mut rig = Rig::within(folder, stream);
    rig.touch(0, &[8, 6]);
    rig.click("Devices");
    rig.wait_for_text("JACK: its server is not running");
    rig.click("Output");
    rig.click("hall (PulseAudio)");
    rig.wait_for_text("hall on PulseAudio");
    rig.wait("the hall", is_in_hall);

    run("pactl", &["unload-module", doomed.trim()]);
    rig.click("Output");
    rig.click("doomed (PulseAudio)");
    assert!(rig.shows("no output device `doomed`"));
    rig.wait("the hall again", is_in_hall);
    let before = streams();
    rig.click("Input");
    rig.click("None");
    assert_eq!(
        streams(),
        before,
        "another input leaves the output as it is"
    );
    rig.listen(0.2);
    rig.wait_for_sound();
}

#[test]
fn a_stream_opens_on_pulseaudio_while_another_still_plays() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/rigs/with-pulse");
    let Some(folder) = under(&["bash", script], PAIR) else {
        return;
    };
    let mut stream = StreamOptions::default();
    (stream.host, stream.require_device) = (Some("pulse".into()), true);
    let _both = [(); 2].map(|()| Rig::within(folder.clone(), stream.clone()));
    let playing = run("pactl", &["list", "short", "sink-inputs"]);
    assert_eq!(playing.lines().count(), 2, "{playing}");
}
