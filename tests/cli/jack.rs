//! The JACK client: its delay, its connections and its MIDI port.

use cymatic_audio::Sound;

use crate::hearing::peak;
use crate::server::{Running, Server, wait_until};
use crate::studio::{Studio, string_with};

fn start(studio: &Studio, line: &str, log: &str) -> Running {
    Running::start(studio, studio.command(line), log)
}

fn play(studio: &Studio, arguments: &str) -> Running {
    let line = format!("cymatic play {arguments} --host jack");
    let mut play = start(studio, &line, "play.log");
    play.wait_for("Playing");
    play
}

fn connections(studio: &Studio, port: &str) -> Vec<String> {
    let listed = studio.run(&format!("jack_lsp -c {port}")).out;
    Vec::from_iter(
        listed
            .lines()
            .filter_map(|line| Some(line.strip_prefix("   ")?.into())),
    )
}

/// The frames by which each click of the first channel is later in the second.
fn delays(sound: &Sound) -> Vec<usize> {
    let [sent, heard] = [0, 1].map(|channel| sound.channel(channel));
    let loudest = |samples: &[f32]| {
        let most = peak(samples);
        samples
            .iter()
            .position(|sample| sample.abs() == most)
            .unwrap()
    };
    let clicks = (0..sent.len().saturating_sub(2000)).filter(|&at| sent[at] > 0.4);
    clicks.map(|at| loudest(&heard[at..][..2000])).collect()
}

#[test]
fn input_reaches_the_output_within_128_samples_at_any_period_and_rate() {
    for (rate, period) in [(48_000, 64), (48_000, 1024), (44_100, 256), (96_000, 512)] {
        let mut studio = Studio::new();
        for (name, value) in [("RIG_RATE", rate), ("RIG_PERIOD", period)] {
            studio
                .environment
                .push((name.into(), format!("{value}").into()));
        }
        let _server = Server::start(&mut studio, "jack");
        studio.write("dry.toml", string_with("audio", "") + "[effect]\nmix = 0\n");
        let clicks = (0..3 * rate).map(|n| if n % 4999 == 0 { 0x4000i16 } else { 0 });
        studio.write(
            "clicks.raw",
            Vec::from_iter(clicks.flat_map(i16::to_le_bytes)),
        );
        let _play = play(&studio, "dry.toml");
        let mut found = Vec::new();
        // A very busy server may lose a cycle, and with it a click.
        wait_until("a steady delay", || {
            let mut feeder = studio.command("jack-stdin -q cymatic:in_0");
            feeder.stdin(std::fs::File::open(studio.path("clicks.raw")).unwrap());
            let mut feeder = Running::start(&studio, feeder, "feeder.log");
            let mut sources = (0..20).flat_map(|_| connections(&studio, "cymatic:in_0"));
            let source = sources.find(|port| !port.starts_with("system"));
            let line = format!(
                "jack_rec -f both.wav -d 1 -b 32 -B 192000 {} cymatic:out_0",
                source.unwrap_or_default()
            );
            let has_recorded = studio.command(&line).output().unwrap().status.success();
            // It ends by itself, since a client that is killed stalls the server.
            feeder.wait();
            if !has_recorded {
                return false;
            }
            found = delays(&studio.sound("both.wav"));
            // Between two rates a click's peak may fall on either of two samples.
            let play = usize::from(rate != 48_000);
            found.len() > 6
                && found[1..]
                    .iter()
                    .all(|delay| delay.abs_diff(found[1]) <= play)
        });
        assert!(
            (64..=128).contains(&found[1]),
            "{found:?} at {rate} Hz and {period} frames"
        );
    }
}

#[test]
fn outputs_that_lose_what_they_fed_go_back_to_the_card_unless_the_user_unplugged_them() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "jack");
    let mut play = play(&studio, "string.toml");
    assert_eq!(connections(&studio, "cymatic:out_1"), ["system:playback_2"]);
    assert_eq!(connections(&studio, "cymatic:in_0"), [""; 0]);
    studio.run("jack_disconnect cymatic:out_0 system:playback_1");
    studio.run("jack_disconnect cymatic:out_1 system:playback_2");
    play.wait_for("connected to nothing");
    assert_eq!(connections(&studio, "cymatic:out_1"), [""; 0]);

    let mut desk = start(
        &studio,
        "jack_rec -f desk.wav -d 6 cymatic:out_0",
        "desk.log",
    );
    play.wait_for("now connected to jackrec");
    desk.wait();
    play.wait_for("now connected to system");
    assert_eq!(connections(&studio, "cymatic:out_1"), ["system:playback_2"]);
}

#[test]
fn no_connect_leaves_the_ports_alone_and_the_midi_port_plays_notes() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "jack");
    studio.write("effect.toml", string_with("audio", ""));
    let effect = play(&studio, "effect.toml --no-connect");
    assert_eq!(connections(&studio, "cymatic:"), [""; 0]);
    drop(effect);

    let _play = play(&studio, "string.toml --no-demo --record-score take.txt");
    let _keys = start(&studio, "jack_midiseq keys 24000 0 64 8000", "keys.log");
    wait_until("the keys to connect", || {
        let mut connect = studio.command("jack_connect keys:out cymatic:midi_in");
        connect.output().unwrap().status.success()
    });
    wait_until("a note and its end", || {
        let take = std::fs::read_to_string(studio.path("take.txt")).unwrap_or_default();
        let has = |word: &str| {
            take.lines()
                .any(|line| line.split(' ').nth(1) == Some(word))
        };
        has("on") && has("off")
    });
}
