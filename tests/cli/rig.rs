//! Learning into the rig, with an OSC surface for the controller.

use crate::osc::{listening, osc};
use crate::server::{Running, Server, wait_until};
use crate::studio::Studio;

/// Plays, and returns a way to send a number to an OSC address.
fn play(studio: &Studio, arguments: &str) -> (Running, impl Fn(&str, f32) + use<>) {
    let line = format!("cymatic play {arguments} --host jack --no-demo --rig rig.toml");
    let (play, socket) = listening(studio, &line);
    let send = move |address: &str, value| _ = socket.send(&osc(address, &[value])).unwrap();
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

    let size = "[[macro]]\nname = 'size'\ntargets = [{ to = 'string.decay', range = [0.1, 9] }]";
    studio.write("other.toml", format!("{instrument}\n{size}"));
    let (_playing, send) = play(&studio, "other.toml --record-score take.txt");
    send("/fader", 0.25);
    wait_until("the macro to move", || {
        let take = std::fs::read_to_string(studio.path("take.txt"));
        take.is_ok_and(|take| take.contains("set size.value 0.25"))
    });
}

#[test]
fn a_learned_switch_steps_a_setlist_and_a_learned_knob_reaches_each_preset() {
    let mut studio = Studio::new();
    let _server = Server::start(&mut studio, "jack");
    studio.write("rig.toml", "");
    let preset = |name| {
        format!("[[preset]]\nname = '{name}'\n[[preset.layer]]\ninstrument = 'string.toml'\n")
    };
    studio.write("set.toml", ["One", "Two", "Three"].map(preset).concat());
    let arguments = "set.toml --learn string.decay --learn setlist.next --record-score take.txt";
    let (mut play, send) = play(&studio, arguments);
    for (control, target) in [("/knob", "string.decay"), ("/foot", "setlist.next")] {
        play.wait_for(&format!("the control for `{target}`"));
        send(control, 0.0);
        send(control, 1.0);
        play.wait_for(&format!("`{target}`; saved in the rig"));
    }
    for value in [1.0, 0.0, 1.0] {
        send("/foot", value);
    }
    play.wait_for("Two");
    send("/knob", 0.0);
    let actions = || {
        let take = std::fs::read_to_string(studio.path("take.txt")).unwrap_or_default();
        let lines = take
            .lines()
            .filter_map(|line| Some(line.split_once(' ')?.1));
        let wanted = lines.filter(|line| line.starts_with("set") || line.starts_with("program"));
        Vec::from_iter(wanted.map(|line| line.split(" channel").next().unwrap().to_owned()))
    };
    wait_until("the knob's second move", || actions().len() >= 3);
    assert_eq!(
        actions(),
        ["set string.decay 2", "program 2", "set string.decay 0.125"]
    );
}
