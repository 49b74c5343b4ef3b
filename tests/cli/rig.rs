//! Learning into the rig, with an OSC surface for the controller.

use std::net::UdpSocket;

use crate::server::{Running, Server, wait_until};
use crate::studio::Studio;

/// Plays, and returns a way to send a number to an OSC address.
fn play(studio: &Studio, arguments: &str) -> (Running, impl Fn(&str, f32) + use<>) {
    let line = format!("cymatic play {arguments} --host jack --no-demo --rig rig.toml --osc 0");
    let mut play = Running::start(studio, studio.command(&line), "play.log");
    play.wait_for("OSC on 127.0.0.1:");
    let (log, socket) = (play.log(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let port = log.split_whitespace().find(|word| word.starts_with("127."));
    socket.connect(port.unwrap()).unwrap();
    let send = move |address: &str, value: f32| {
        let mut packet = address.as_bytes().to_vec();
        packet.resize((packet.len() + 1).next_multiple_of(4), 0);
        packet.extend(b",f\0\0".iter().chain(&value.to_be_bytes()));
        socket.send(&packet).unwrap();
    };
    (play, send)
}

#[test]
fn a_fader_that_is_learned_on_one_instrument_moves_the_macro_of_another() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "jack");
    let instrument = studio.read("string.toml");
    let mine = "# My rig.\n[[mapping]]\nfrom = 'osc.fader'\nto = 'master.volume'\n";
    studio.write("rig.toml", mine);
    let line = "cymatic play string.toml --rig rig.toml --learn string.dekay:rig";
    studio.refuse(line, &["string.dekay"]);

    let lessons = "--learn macro1 --learn setlist.next --learn string.decay:rig";
    let (mut learning, send) = play(&studio, &format!("string.toml {lessons}"));
    let expected = [
        ("fader", "macro1"),
        ("foot", "setlist.next"),
        ("knob", "string.decay"),
    ];
    for (control, target) in expected {
        learning.wait_for(&format!("the control for `{target}`"));
        for value in [0.0, 1.0] {
            send(&format!("/{control}"), value);
        }
        learning.wait_for(&format!("Learned `osc.{control}` for `{target}`"));
    }
    drop(learning);
    let rig = studio.read("rig.toml");
    assert!(
        rig.contains("# My rig.") && !rig.contains("volume"),
        "{rig}"
    );
    assert_eq!(rig.matches("[[mapping]]").count(), 3);
    assert_eq!(studio.read("string.toml"), instrument);

    let size =
        "[[macro]]\nname = 'size'\ntargets = [{ parameter = 'string.decay', min = 0.1, max = 9 }]";
    studio.write("other.toml", format!("{instrument}\n{size}"));
    let (_playing, send) = play(&studio, "other.toml --record-score take.txt");
    send("/fader", 0.25);
    wait_until("the macro to move", || {
        let take = std::fs::read_to_string(studio.path("take.txt"));
        take.is_ok_and(|take| take.contains("set size.value 0.25"))
    });
}
