//! PipeWire, as JACK and as PulseAudio.

use crate::server::{Running, Server, wait_until};
use crate::studio::{Studio, string_with};

fn play(studio: &Studio, host: &str) -> Running {
    studio.write("effect.toml", string_with("audio", ""));
    let line = format!("pw-jack cymatic play effect.toml --host {host}");
    let mut play = Running::start(studio, studio.command(&line), &format!("{host}.log"));
    play.wait_for("Playing");
    play
}

/// What a port feeds, by PipeWire's own names.
fn fed_by(studio: &Studio, port: &str) -> Vec<String> {
    let links = studio.run("pw-link --links").out;
    let lines = links.lines().skip_while(|line| *line != port).skip(1);
    Vec::from_iter(lines.map_while(|line| Some(line.strip_prefix("  |-> ")?.into())))
}

#[test]
fn the_released_port_names_connect_and_disconnect() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "pipewire");
    // The user's own properties are kept.
    (studio.environment).push(("PIPEWIRE_PROPS".into(), "{ node.name=mine }".into()));
    let _play = play(&studio, "jack");
    for (channel, side) in ["FL", "FR"].into_iter().enumerate() {
        let output = format!("cymatic_out:out_{channel}");
        studio.run(&format!(
            "pw-jack jack_connect {output} cymatic_in:in_{channel}"
        ));
        studio.run(&format!(
            "pw-jack jack_disconnect {output} Speakers:playback_{side}"
        ));
        let fed = fed_by(&studio, &format!("mine:out_{channel}"));
        assert_eq!(fed, [format!("mine:in_{channel}")]);
    }
}

#[test]
fn sound_moves_when_its_card_goes_and_returns_after_the_server_is_killed() {
    let mut studio = Studio::new();
    let server = Server::start(&mut studio, "pipewire");
    let mut plays = ["jack", "pulseaudio"].map(|host| play(&studio, host));
    let both_feed = |studio: &Studio, card: &str| {
        wait_until(card, || {
            let feeds = |port| fed_by(studio, port) == [format!("{card}:playback_FL")];
            feeds("cymatic:out_0") && feeds("Cymatic:output_FL")
        });
    };
    both_feed(&studio, "out");
    studio.run("pw-cli destroy out");
    both_feed(&studio, "out2");

    server.kill();
    for play in &mut plays {
        play.wait_for("Sound lost");
    }
    drop(server);
    let _server = Server::start(&mut studio, "pipewire");
    for play in &mut plays {
        play.wait_for("Reconnected");
    }
    both_feed(&studio, "out");
}
