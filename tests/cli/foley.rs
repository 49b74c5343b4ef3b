//! `cymatic foley`: renders, exports, two processes on a slow network, and the window.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use crate::hearing::{between, peak};
use crate::server::Running;
use crate::studio::Studio;

/// Two things at rest, and a take for each. The crate fills the middle of the window.
const SCENE: &str = r#"format = 1
[[object]]
name = "floor"
shape = "box"
size = [9, 0.1, 9]
position = [0, -0.05, 0]
fixed = true
[[object]]
name = "crate"
shape = "box"
size = [0.5, 0.5, 0.5]
position = [0, 0.25, 0]
mass = 2
[[object]]
name = "ball"
shape = "sphere"
radius = 0.04
position = [0.3, 0.04, 0]
bounce = 0.9
material = "glass"
[[take]]
name = "toss"
gestures = [{ time = 0.1, throw = "ball", velocity = [0, 1.5, 0] }]
[[take]]
name = "lift"
gestures = [
  { time = 0.9, grab = "crate", at = [0.2, 0.2, 0] },
  { time = 0.9, move = [0.3, 0.7, 0], over = 0.2 },
  { time = 1.2, release = true },
]
"#;

fn studio() -> Studio {
    let studio = Studio::new();
    studio.write("scene.toml", SCENE);
    studio
}

#[test]
fn built_in_scenes_render_their_demos() {
    let studio = Studio::new();
    for (name, channels) in [
        ("rattle", 2),
        ("teapot", 2),
        ("topple", 2),
        ("bowl", 8),
        ("door", 2),
        ("coins", 2),
    ] {
        studio.run(&format!("cymatic foley {name} -o out.wav --seconds 1.25"));
        let sound = studio.sound("out.wav");
        assert_eq!((sound.channels, sound.frames()), (channels, 60_000));
        assert!((0.01..0.9).contains(&peak(&sound.samples)), "{name}");
    }
}

#[test]
fn stems_add_up_to_the_mix_and_an_export_sounds_the_same() {
    let studio = studio();
    studio.run("cymatic foley scene.toml -o mix.wav --stems --export scene.glb");
    let mix = studio.sound("mix.wav");
    assert!((0.5..5.0).contains(&mix.seconds()), "it ends by itself");
    let stems =
        ["floor", "crate", "ball"].map(|name| studio.sound(&format!("mix-{name}.wav")).samples);
    let rest = mix
        .samples
        .iter()
        .enumerate()
        .map(|(at, sample)| sample - stems.iter().map(|stem| stem[at]).sum::<f32>());
    assert!(peak(&Vec::from_iter(rest)) < 1e-5 && peak(&stems[2]) > 0.01);

    studio.run("cymatic foley scene.glb -o again.wav");
    assert!(studio.sound("again.wav").samples == mix.samples);
}

#[test]
fn variations_are_numbered_and_differ_and_each_has_its_stems() {
    let studio = studio();
    studio.run("cymatic foley scene.toml -o plain.wav --seconds 0.6");
    studio.run("cymatic foley scene.toml -o toss.wav --seconds 0.6 --variations 3");
    let takes = ["plain", "toss-1", "toss-2", "toss-3"]
        .map(|name| studio.sound(&format!("{name}.wav")).samples);
    assert!(takes[0] == takes[1] && takes[1] != takes[2] && takes[2] != takes[3]);
    assert!(takes.iter().all(|take| peak(take) > 0.01) && !studio.path("toss.wav").exists());
    studio.run("cymatic foley scene.toml -o all.wav --seconds 0.6 --variations 10 --stems");
    assert!(studio.sound("all-03.wav").samples == takes[3]);
    assert!(peak(&studio.sound("all-10-ball.wav").samples) > 0.005);
    studio.refuse(
        "cymatic foley scene.toml -o - --variations 2",
        &["--variations"],
    );
}

#[test]
fn the_key_comes_from_a_file_or_the_environment_and_is_not_printed() {
    let studio = studio();
    studio.write("key.txt", "\u{feff}open sesame\r\n");
    studio.write("empty.txt", "\n");
    let line = "cymatic foley scene.toml --serve 0 --key-file key.txt -o host.wav --seconds 0.2";
    let mut host = Running::start(&studio, studio.command(line), "host.log");
    host.wait_for("\n");
    let invitation = host.log();
    assert!(!invitation.contains("sesame"));
    let address = invitation.split_whitespace().rev().nth(2).unwrap();
    let join = format!("cymatic foley --join {address} -o guest.wav --seconds 0.2");
    studio.refuse(
        &format!("{join} --key-file empty.txt"),
        &["empty.txt", "no join key"],
    );
    let joined = studio
        .command(&join)
        .env("CYMATIC_KEY", "open sesame")
        .output();
    assert!(joined.unwrap().status.success() && host.wait());
}

#[test]
fn mistakes_name_their_cause() {
    let studio = studio();
    studio.write("bad.toml", SCENE.replace("glass", "glas"));
    studio.write(
        "lost.gltf",
        r#"{"asset": {"version": "2.0"}, "buffers": [{"uri": "lost.bin", "byteLength": 8}]}"#,
    );
    let refuse = |arguments: &str, words: &[&str]| {
        studio.refuse(&format!("cymatic foley {arguments}"), words)
    };
    refuse("bad.toml -o out.wav", &["bad.toml:20", "`glass`"]);
    refuse(
        "lost.gltf -o out.wav",
        &["lost.gltf", "buffer 0 is missing", "lost.bin"],
    );
    refuse(
        "scene.toml -o out.wav --take drop",
        &["no take `drop`", "toss, lift"],
    );
    refuse("scene.toml -o scene.toml", &["scene.toml is being read"]);
    refuse("--join 0 -o out.wav", &["--key"]);
    assert!(!studio.path("out.wav").exists() && studio.read("scene.toml") == SCENE);
}

/// Copies one way, 80 to 100 ms late.
fn copy_slowly(mut from: TcpStream, mut to: TcpStream, seed: u64) {
    let (queue, queued) = mpsc::channel::<(Instant, Vec<u8>)>();
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let (mut random, mut buffer) = (fastrand::Rng::with_seed(seed), [0; 4096]);
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let due = Instant::now() + Duration::from_millis(random.u64(80..=100));
            let _ = queue.send((due, buffer[..count].to_vec()));
        }
    });
    thread::spawn(move || {
        for (due, bytes) in queued {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            let _ = to.write_all(&bytes);
        }
        let _ = to.shutdown(Shutdown::Write);
    });
}

/// A port on loopback that leads to `host` over a slow network.
fn far_from(host: String) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        let (guest, host) = (
            listener.accept().unwrap().0,
            TcpStream::connect(host).unwrap(),
        );
        copy_slowly(guest.try_clone().unwrap(), host.try_clone().unwrap(), 1);
        copy_slowly(host, guest, 2);
    });
    port
}

#[test]
fn two_processes_80_ms_apart_render_the_same_samples() {
    let studio = studio();
    for form in ["", "--ensemble"] {
        let line = format!(
            "cymatic foley scene.toml --serve 0 {form} --take toss -o host.wav --seconds 3"
        );
        let mut host = Running::start(&studio, studio.command(&line), "host.log");
        host.wait_for("\n");
        let invitation = host.log();
        let [.., address, _, key] = invitation.split_whitespace().collect::<Vec<_>>()[..] else {
            panic!("{invitation}")
        };
        assert!(address.starts_with("127.0.0.1:"));
        studio.refuse(
            &format!("cymatic foley --join {address} --key guess -o guest.wav"),
            &["the join key is wrong"],
        );
        let port = far_from(address.into());
        studio.run(&format!(
            "cymatic foley --join {port} --key {key} --take lift -o guest.wav --seconds 3"
        ));
        assert!(host.wait());

        let sound = studio.sound("host.wav");
        assert!(sound.samples == studio.sound("guest.wav").samples, "{form}");
        // Alone, the ball lands at 0.406 s. In a duet the host's own toss waits for the network too.
        let lands = between(&sound, 0.0, 3.0)
            .iter()
            .position(|sample| sample.abs() > 0.003)
            .unwrap() as f64
            / 48e3;
        let expected = if form.is_empty() {
            0.486..1.5
        } else {
            0.404..0.408
        };
        assert!(expected.contains(&lands), "{form}: it lands at {lands} s");
        studio.run("cymatic foley scene.toml -o alone.wav --seconds 3");
        let loudest = |name| peak(&between(&studio.sound(name), 1.2, 3.0));
        assert!(
            loudest("host.wav") > 3.0 * loudest("alone.wav"),
            "the guest's crate is heard"
        );
    }
}

#[test]
fn with_no_window_a_take_plays_live() {
    let mut studio = studio();
    let _jack = crate::server::Server::start(&mut studio, "jack");
    studio.run("cymatic foley scene.toml --no-window --take toss --host jack --seconds 2 --record live.wav");
    let sound = studio.sound("live.wav");
    assert!(
        peak(&between(&sound, 0.0, 0.4)) < 1e-3,
        "the recording starts with the scene"
    );
    assert!(peak(&sound.samples) > 0.01);
}

#[cfg(feature = "window")]
#[test]
fn an_object_thrown_in_a_real_window_is_heard() {
    use crate::server::{Server, wait_until};
    let mut studio = studio();
    let _servers = ["jack", "display"].map(|rig| Server::start(&mut studio, rig));
    let line = "cymatic foley scene.toml --host jack --record live.wav";
    let mut window = Running::start(&studio, studio.command(line), "window.log");
    let listen = |seconds: u64| {
        let heard = || {
            studio
                .path("live.wav")
                .metadata()
                .map_or(0, |file| file.len() / (48_000 * 2 * 4))
        };
        let until = heard() + seconds;
        wait_until("the recording to grow", || heard() >= until);
    };
    listen(3);
    studio.run(
        "xdotool search --sync --onlyvisible --name Cymatic windowmove 0 0 windowfocus --sync",
    );
    // A busy machine may draw no frame during a whole throw, so each attempt is slower than the last.
    for seconds in [1, 2, 4, 8] {
        for step in [
            "600 440 mousedown 1",
            "600 300",
            "750 150 sleep 0.2 mouseup 1",
        ] {
            studio.run(&format!("xdotool mousemove {step}"));
            listen(seconds);
        }
        listen(2);
        if peak(&studio.sound("live.wav").samples) > 0.05 {
            break;
        }
    }
    studio.run("xdotool key ctrl+q");
    assert!(window.wait());

    let sound = studio.sound("live.wav");
    assert!(
        peak(&between(&sound, 0.0, 3.0)) < 1e-3,
        "it is silent until it is touched"
    );
    assert!(peak(&sound.samples) > 0.05, "it is heard to land");
}
