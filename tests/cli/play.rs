//! `cymatic play` under real JACK and PulseAudio servers. A debug build aborts if its audio thread
//! allocates, so each of these shows too that it does not.

use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixListener;
use std::time::Duration;

use cymatic_audio::Sound;

use crate::hearing::{amplitude, between, largest_difference, peak};
use crate::server::{Running, SMALL_DISK, Server, wait_until};
use crate::studio::{Studio, string_with};

/// A studio with a server, and a string that is driven by noise or by the input.
struct Playback {
    server: Server,
    studio: Studio,
    host: &'static str,
}

impl Playback {
    fn new(host: &'static str) -> Self {
        let mut studio = Studio::new();
        studio.write("noise.toml", string_with("noise", "force = 0.1"));
        studio.write("effect.toml", string_with("audio", "force = 1.0"));
        // ALSA's default device leads to the PulseAudio rig.
        Self {
            server: Server::start(&mut studio, if host == "jack" { "jack" } else { "pulse" }),
            studio,
            host,
        }
    }

    fn line(&self, arguments: &str) -> String {
        // On a busy machine PulseAudio is clean only with long blocks.
        let buffer = if self.host == "jack" { 128 } else { 8192 };
        format!(
            "cymatic play {arguments} --host {} --buffer {buffer}",
            self.host
        )
    }

    fn play(&self, arguments: &str) -> Running {
        let mut play = Running::start(
            &self.studio,
            self.studio.command(&self.line(arguments)),
            "play.log",
        );
        play.wait_for("Playing");
        play
    }

    /// A second of what the server is given to play.
    fn listen(&self) -> Sound {
        if self.host == "jack" {
            self.studio.run(
                "jack_rec -f heard.wav -d 1 -b 32 -B 96000 cymatic_out:out_0 cymatic_out:out_1",
            );
            return self.studio.sound("heard.wav");
        }
        let line =
            "parec -d out.monitor --format=float32le --rate=48000 --channels=2 --latency-msec=200";
        let _parec = Running::start(&self.studio, self.studio.command(line), "heard.raw");
        let read = || std::fs::read(self.studio.path("heard.raw")).unwrap();
        wait_until("the server's sound", || read().len() >= 2 * 384_000);
        let samples = read()[384_000..768_000]
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes))
            .collect();
        Sound {
            rate: 48_000,
            channels: 2,
            samples,
        }
    }

    /// Listens until the server is given what is being recorded. A busy one may drop some of it.
    #[track_caller]
    fn hear_the_take(&self) {
        wait_until("the server to play the take", || {
            is_part_of(&self.listen(), &self.studio.sound("take.wav"))
        });
    }

    fn recorded(&self, name: &str) -> f64 {
        Sound::load(self.studio.path(name)).map_or(0.0, |sound| sound.seconds())
    }

    #[track_caller]
    fn assert_is_a_render(&self, take: &Sound, arguments: &str) {
        let render = self
            .studio
            .render(&format!("{arguments} --seconds {}", take.seconds()));
        assert!(peak(&take.samples) > 0.02);
        assert!(
            *take == render,
            "off by {}",
            largest_difference(&take.samples, &render.samples)
        );
    }
}

/// Whether a fifth of a second of `heard` stands in `take`, sample for sample.
fn is_part_of(heard: &Sound, take: &Sound) -> bool {
    heard
        .samples
        .chunks_exact(19_200)
        .filter(|part| peak(part) > 0.02)
        .any(|part| {
            let is_part =
                |window: &[f32]| window.iter().zip(part).all(|(a, b)| (a - b).abs() < 1e-6);
            take.samples.windows(part.len()).step_by(2).any(is_part)
        })
}

fn the_server_hears_the_render_and_sound_returns_after_it_is_killed(host: &'static str) {
    let mut playback = Playback::new(host);
    let mut play = playback.play("noise.toml --record take.wav");
    playback.hear_the_take();
    playback.server.kill_and_restart(&playback.studio, || {
        play.wait_for("Sound lost");
        // Long enough for several attempts to fail.
        std::thread::sleep(Duration::from_secs(2));
    });
    play.wait_for("Reconnected");
    playback.hear_the_take();
    play.signal("INT");
    assert!(play.wait());

    let log = play.log();
    assert_eq!(
        (
            log.matches("Sound lost").count(),
            log.matches("Reconnected").count()
        ),
        (1, 1)
    );
    assert!(log.lines().filter(|line| !line.contains("level")).count() <= 6);
    assert!(
        ["level", "load", "dropouts"]
            .iter()
            .all(|word| log.contains(word))
    );
    playback.assert_is_a_render(&playback.studio.sound("take.wav"), "noise.toml");
}

#[test]
fn jack_plays_and_reconnects() {
    the_server_hears_the_render_and_sound_returns_after_it_is_killed("jack");
}

#[test]
fn pulseaudio_plays_and_reconnects() {
    the_server_hears_the_render_and_sound_returns_after_it_is_killed("pulseaudio");
}

#[test]
fn alsa_plays_and_reconnects() {
    the_server_hears_the_render_and_sound_returns_after_it_is_killed("alsa");
}

#[test]
fn pipewire_plays_with_no_cookie_under_the_name_cymatic() {
    let mut studio = Studio::new();
    studio.write("noise.toml", string_with("noise", "force = 0.1"));
    let playback = Playback {
        server: Server::start(&mut studio, "pipewire"),
        studio,
        host: "pulseaudio",
    };
    let _play = playback.play("noise.toml");
    let streams = playback.studio.run("pactl list sink-inputs").out;
    assert!(
        streams.contains("application.name = \"Cymatic\""),
        "{streams}"
    );
    wait_until("sound", || peak(&playback.listen().samples) > 0.02);
}

#[test]
fn a_server_that_refuses_is_not_said_to_be_absent() {
    let studio = Studio::new();
    // The studio's commands look for PulseAudio here. It hangs up on them.
    let socket = UnixListener::bind(studio.path("no-server")).unwrap();
    let server = std::thread::spawn(move || drop(socket.accept()));
    let line = "cymatic play string.toml --host pulseaudio";
    studio.refuse(line, &["refuses the connection"]);
    server.join().unwrap();
}

#[test]
fn a_host_that_hangs_is_passed_over() {
    let playback = Playback::new("pulseaudio");
    // A socket where JACK's library looks for its server, which never answers.
    let user = playback.studio.path("").metadata().unwrap().uid();
    let socket = tempfile::Builder::new()
        .prefix("jack_")
        .suffix(&format!("_{user}_0"))
        .make_in("/dev/shm", |path| UnixListener::bind(path))
        .unwrap();
    let name = socket.path().to_str().unwrap().split('_').nth(1).unwrap();
    let line = format!("env JACK_DEFAULT_SERVER={name} cymatic play noise.toml --seconds 0.1");
    assert!(playback.studio.run(&line).err.contains("PulseAudio"));
    let said = playback
        .studio
        .refuse(&format!("{line} --host jack"), &["JACK"]);
    assert!(said.contains("does not answer"), "{said}");
}

/// Feeds white noise to the input of a restarted server, until the string's modes are heard.
fn input_comes_out_through_the_lattice(host: &'static str, feeder: &str) {
    let mut playback = Playback::new(host);
    playback.studio.write_noise("noise.wav", 48_000, 1, 60.0);
    playback
        .studio
        .run("sox noise.wav -b 16 -e signed noise.raw");
    let mut play = playback.play("effect.toml");
    playback
        .server
        .kill_and_restart(&playback.studio, || play.wait_for("Sound lost"));
    play.wait_for("Reconnected");
    wait_until("the input's port", || {
        host != "jack"
            || playback
                .studio
                .run("jack_lsp --aliases")
                .out
                .contains("cymatic_in:in_0")
    });
    assert_eq!(peak(&playback.listen().samples), 0.0);
    let mut feeder = playback.studio.command(feeder);
    feeder.stdin(std::fs::File::open(playback.studio.path("noise.raw")).unwrap());
    let _feeder = Running::start(&playback.studio, feeder, "feeder.log");
    wait_until("the string's modes", || {
        let heard = between(&playback.listen(), 0.0, 0.9);
        let band = |centre: f64| {
            (-3..=3)
                .map(|hz| amplitude(&heard, 48_000, centre + f64::from(hz)))
                .sum::<f64>()
        };
        peak(&heard) > 0.01 && band(220.0) > 10.0 * band(300.0) && band(440.0) > 10.0 * band(520.0)
    });
}

#[test]
fn jack_input_comes_out_through_the_lattice() {
    input_comes_out_through_the_lattice("jack", "jack-stdin -q cymatic_in:in_0");
}

#[test]
fn pulseaudio_input_comes_out_through_the_lattice() {
    input_comes_out_through_the_lattice("pulseaudio", "paplay -d mic noise.wav");
}

#[test]
fn a_howl_under_jack_is_ducked_and_a_loud_tone_is_not() {
    let playback = Playback::new("jack");
    let studio = &playback.studio;
    studio.write("loud.toml", string_with("audio", "force = 300.0"));
    let mut play = playback.play("loud.toml --record take.wav");
    // The feeder ends by itself, since a client that is killed stalls the server.
    let feed = |seconds: f64| {
        studio.run(&format!(
            "sox -n -r 48000 -b 16 -e signed tone.raw synth {seconds} sine 220 gain -1"
        ));
        let mut feeder = studio.command("jack-stdin -q cymatic_in:in_0");
        feeder.stdin(std::fs::File::open(studio.path("tone.raw")).unwrap());
        Running::start(studio, feeder, "feeder.log").wait();
    };
    let loud_seconds = || {
        let take = Sound::load(studio.path("take.wav")).map_or(vec![], |take| take.samples);
        take.chunks(9600).filter(|part| peak(part) > 0.8).count() / 10
    };
    wait_until("three seconds in the limiter", || {
        feed(4.0);
        loud_seconds() >= 3
    });
    assert!(!play.log().contains("howl"));

    studio.run("jack_connect cymatic_out:out_0 cymatic_in:in_0");
    feed(0.5);
    play.wait_for("Feedback howl");
    wait_until("quiet", || peak(&playback.listen().samples) < 0.07);
}

#[test]
fn scores_and_input_files_play_as_they_render_and_end_by_themselves() {
    let playback = Playback::new("pulseaudio");
    let studio = &playback.studio;
    studio.write(
        "score.txt",
        "0.01 note A3 E4 C#5 every=0.13 length=0.3\n0.2 ramp string.decay 0.2 length=0.1\n",
    );
    studio.run(
        &playback.line("string.toml --score score.txt --record take.wav --record-score take.txt"),
    );
    let take = studio.sound("take.wav");
    playback.assert_is_a_render(&take, "string.toml --score score.txt");
    playback.assert_is_a_render(&take, "string.toml --score take.txt");

    studio.write_noise("in.wav", 44_100, 2, 0.4);
    studio.run(
        &playback.line("effect.toml --input in.wav --record take.wav --seconds 0.75 --device out"),
    );
    let take = studio.sound("take.wav");
    assert_eq!(take.frames(), 36_000);
    playback.assert_is_a_render(&take, "effect.toml --input in.wav");

    // With workers, the engine runs ahead on a thread of its own.
    studio.run(&playback.line("noise.toml --threads 2 --record take.wav --seconds 0.5"));
    playback.assert_is_a_render(&studio.sound("take.wav"), "noise.toml --threads 1");
}

#[test]
fn a_killed_recording_is_playable_and_the_old_take_survives() {
    let playback = Playback::new("pulseaudio");
    // Not even root can write in this folder.
    playback.studio.refuse(
        &playback.line("noise.toml --record /proc/take.wav"),
        &["/proc/take.wav"],
    );
    playback.studio.write("take.wav", "old");
    let mut play = playback.play("noise.toml --record take.wav");
    wait_until("half a second of sound", || {
        playback.recorded("take.partial.wav") > 0.5
    });
    play.signal("KILL");
    play.wait();
    assert_eq!(playback.studio.read("take.wav"), "old");
    playback.studio.run("sox take.partial.wav -n stat");
    playback.assert_is_a_render(&playback.studio.sound("take.partial.wav"), "noise.toml");
}

#[test]
fn a_full_disk_ends_the_recording_but_not_the_sound() {
    let playback = Playback::new("pulseaudio");
    let command = playback.studio.command(&format!(
        "{SMALL_DISK} {}",
        playback.line("noise.toml --record take.wav")
    ));
    let mut play = Running::start(&playback.studio, command, "play.log");
    play.wait_for("are kept in");
    wait_until("sound", || peak(&playback.listen().samples) > 0.02);
    play.signal("TERM");
    assert!(!play.wait());
    assert!(playback.recorded("take.wav") > 0.45);
    playback.assert_is_a_render(&playback.studio.sound("take.wav"), "noise.toml");
}

#[test]
fn devices_lists_a_server_and_a_wrong_name_is_refused() {
    let playback = Playback::new("pulseaudio");
    let command = playback.studio.command("cymatic devices --watch");
    let mut watch = Running::start(&playback.studio, command, "watch.log");
    watch.wait_for("[out], the default: 2 channels at 48000 Hz");
    playback
        .studio
        .run("pactl load-module module-null-sink sink_name=plugged");
    assert!(
        playback
            .studio
            .run("cymatic devices")
            .out
            .contains("[plugged]")
    );
    playback.studio.refuse(
        &playback.line("string.toml --device nonesuch"),
        &["no output device `nonesuch`"],
    );
}
