//! `cymatic foley`: a stick as a hand.

use evdev::{AbsoluteAxisCode as Abs, KeyCode};

use crate::command::{Home, eventually, pause};
use crate::mock::settle;
use crate::mock::uinput::{Model, TOP};

/// A ball that floats just left of a wall.
const SCENE: &str = r#"
format = 1
gravity = [0, 0, 0]
object = [
    { name = "ball", shape = "sphere", radius = 0.03, material = "glass" },
    { name = "wall", shape = "box", size = [0.1, 9, 9], position = [0.1, 0, 0], fixed = true },
]
"#;

#[test]
#[ignore = "runs inside the test kernel"]
fn a_stick_pulls_a_ball_into_a_wall_and_is_pushed_back() {
    let home = Home::new();
    home.write("scene.toml", SCENE);
    let stick = Model::force_stick().plug(1);
    settle();
    let mut play = home.start(&["foley", "scene.toml", "--no-window", "--record", "take.wav"]);
    play.expect("Playing");
    stick.press(KeyCode::BTN_TRIGGER, true);
    pause(1.0);
    stick.set(Abs::ABS_X, TOP);
    assert!(eventually(|| stick
        .felt()
        .pushes
        .iter()
        .any(|(_, push)| *push < -0.1)));
    assert!(eventually(|| stick
        .felt()
        .vibrations
        .iter()
        .any(|level| *level > 0.01)));
    home.let_sound(1.0);
    play.interrupt();

    let pushes = stick.felt().pushes;
    assert_eq!(pushes.last().unwrap().1, 0.0, "Ctrl-C takes the force off");
    assert!(
        home.take().samples.iter().any(|sample| sample.abs() > 0.01),
        "the hit is heard"
    );
}

#[test]
#[ignore = "runs inside the test kernel"]
fn the_stage_gives_no_force_to_a_motor_that_may_be_strong() {
    let home = Home::new();
    home.write("scene.toml", SCENE);
    let base = Model::wheel_base().plug(1);
    settle();
    let mut play = home.start(&["foley", "scene.toml", "--no-window", "--record", "take.wav"]);
    play.expect("gets no force");
    base.press(KeyCode::BTN_TRIGGER, true);
    base.set(Abs::ABS_X, TOP);
    home.let_sound(1.0);
    play.interrupt();
    assert!(base.felt().pushes.is_empty());
}
