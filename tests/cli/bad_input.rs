//! Each mistake gets a message with its place and cause, and harms no file.

use crate::studio::{STRING, Studio, string_with};

#[track_caller]
fn refused(studio: &Studio, arguments: &str, words: &[&str]) {
    studio.write("out.wav", "old");
    studio.refuse(&format!("cymatic render -o out.wav {arguments}"), words);
    assert_eq!(studio.read("out.wav"), "old");
}

#[test]
fn a_faulty_instrument_is_refused_with_its_line() {
    let studio = Studio::new();
    let faults: [(&str, &str, &[&str]); 8] = [
        ("decay", "decya", &["bad.toml:6", "decya", "`decay`"]),
        (
            "cell = [25]",
            "cell = [60]",
            &["bad.toml:22", "60", "outside"],
        ),
        ("decay = 0.5", "mass = -1.0", &["bad.toml:6", "negative"]),
        ("force = 0.5", "force = nan", &["bad.toml:12", "force"]),
        (
            "pitch = 220",
            "tension = 1e14",
            &["bad.toml:", "string", "stiff"],
        ),
        ("[60]", "[100000, 100000]", &["bad.toml:4", "4000000"]),
        ("format = 1", "format = 2", &["bad.toml:1", "newer"]),
        ("decay = 0.5", "decay = 0,5", &["bad.toml:6", "0.5"]),
    ];
    for (good, bad, words) in faults {
        studio.write("bad.toml", STRING.replace(good, bad));
        refused(&studio, "bad.toml", words);
        studio.refuse("cymatic info bad.toml", words);
    }
    studio.write("bad.toml", STRING.split("[[mic]]").next().unwrap());
    refused(&studio, "bad.toml", &["bad.toml", "mic"]);
    studio.write(
        "bad.toml",
        string_with("audio", "force = 1.0\nfile = \"gone.wav\""),
    );
    refused(&studio, "bad.toml", &["gone.wav"]);
}

#[test]
fn a_faulty_argument_is_refused() {
    let studio = Studio::new();
    studio.write("cut.mid", b"MThd\0\0\0\x06\0\0");
    studio.write("bad.scl", "A scale\n2\n3/2\nfifth\n");
    studio.write("bad.txt", "0 trigger\n1 ntoe A3\n");
    let faults: [(&str, &[&str]); 14] = [
        ("--set string.decya=1", &["string.decya", "string.decay"]),
        ("--set string.decay=-1", &["negative"]),
        ("--set string.decay=nan", &["string.decay"]),
        ("--set string.decay=0,5", &["0.5"]),
        ("--set string.decay", &["name.key=VALUE"]),
        ("--seconds -1", &["--seconds", "from 0"]),
        ("--seconds inf", &["--seconds"]),
        ("--rate 12", &["rate", "8000"]),
        ("--input gone.wav", &["gone.wav"]),
        ("--input bad.txt", &["bad.txt", "not a WAV"]),
        ("--score cut.mid", &["cut.mid"]),
        ("--score bad.txt", &["bad.txt:2", "`note`"]),
        ("--tuning bad.scl", &["bad.scl:4", "fifth"]),
        ("--plot nowhere/plot.png", &["nowhere/plot.png", "folder"]),
    ];
    for (flags, words) in faults {
        refused(&studio, &format!("string.toml {flags}"), words);
    }
    refused(&studio, "strnig", &["`string`"]);
    studio.refuse("cymatic render string.toml -o out.mp3", &[".wav"]);
    studio.refuse(
        "cymatic render string.toml -o new.wav --plot out.wav",
        &["name it .png"],
    );
    studio.refuse("cymatic analyse string.toml -o out.wav", &["name it .md"]);
    assert_eq!(studio.read("out.wav"), "old");
    studio.write("one.toml", STRING);
    refused(&studio, "one", &["`one.toml`"]);
    refused(&studio, "string.toml --rate 44.1", &["44100"]);
    studio.write(
        "scene.toml",
        "[[object]]\nname = 'ball'\n[[mic]]\nobject = 'ball'\n",
    );
    refused(&studio, "scene.toml", &["scene.toml:1", "cymatic foley"]);
    #[cfg(feature = "foley")]
    studio.refuse(
        "cymatic foley one.toml -o out.wav",
        &["one.toml:2", "cymatic render"],
    );
    studio.refuse(
        "cymatic render string.toml -o ./string.toml",
        &["being read"],
    );
    studio.refuse(
        "cymatic play string.toml --record new.wav --record-score ./new.wav",
        &["two outputs"],
    );
    assert_eq!(studio.read("string.toml"), STRING);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_or_a_read_only_file_leaves_the_old_render() {
    let studio = Studio::new();
    studio.write("out.wav", "old");
    studio.refuse(
        &format!(
            "{} cymatic render string.toml -o out.wav",
            crate::server::SMALL_DISK
        ),
        &["out.wav"],
    );
    studio.run("chmod a-w out.wav");
    studio.refuse(
        "cymatic render string.toml -o out.wav",
        &["out.wav", "read-only"],
    );
    assert_eq!(studio.read("out.wav"), "old");
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_sound_card_play_points_to_render_in_a_few_lines() {
    let studio = Studio::new();
    studio.write("take.wav", "old");
    let message = studio.refuse(
        "cymatic play string.toml --record take.wav",
        &["no sound", "cymatic render string.toml"],
    );
    assert!(message.lines().count() <= 6, "{message}");
    assert_eq!(studio.read("take.wav"), "old");
    studio.refuse("cymatic play string.toml --host oss", &["oss", "JACK"]);
    studio.refuse("cymatic play string.toml --buffer 1", &["buffer", "16"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_render_leaves_the_old_file() {
    use crate::server::{Running, wait_until};
    let studio = Studio::new();
    studio.write("out.wav", "old");
    let command = studio.command("cymatic render string.toml -o out.wav --seconds 3600");
    let mut render = Running::start(&studio, command, "log");
    let is_long =
        |entry: std::fs::DirEntry| entry.metadata().is_ok_and(|file| file.len() > 100_000);
    wait_until("some sound", || {
        studio.path("").read_dir().unwrap().flatten().any(is_long)
    });
    render.signal("KILL");
    assert!(!render.wait());
    assert_eq!(studio.read("out.wav"), "old");
}
