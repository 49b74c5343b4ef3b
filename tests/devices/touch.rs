//! `cymatic play`: a stick holds a pick, and the strings push back.

use std::time::Instant;

use evdev::AbsoluteAxisCode as Abs;

use crate::command::{Home, eventually, pause};
use crate::force::{levels, peak};
use crate::mock::uinput::{Mock, Model, TOP};

/// Six short strings, which an emulated processor can keep up with. Each is 500 N/m at the pick.
fn six_strings() -> String {
    let each = |entry: fn(usize) -> String| Vec::from_iter((0..6).map(entry)).join(", ");
    let bodies = each(|n| {
        format!(
            "{{ name = 's{n}', size = [6], mass = {}e-4, tension = 400 }}",
            9 - n
        )
    });
    let points = each(|n| format!("{{ on = 's{n}', cell = [1] }}"));
    format!(
        "rate = 8000\nbody = [{bodies}]\ntool = [{{ name = 'pick', kind = 'pick', across = [{points}] }}]\n\
         mic = [{{ name = 'mic', on = 's5', cell = [4] }}]"
    )
}

/// Shares of the motor's strength for a full travel: its cap, times four fifths of 500 N/m over 0.02 m.
const STIFFNESS: f64 = 0.6 * 0.8 * 500.0 * 0.02;

/// To the left, as Linux counts it.
fn push(stick: &Mock) -> f64 {
    stick.felt().pushes.last().map_or(0.0, |last| last.1)
}

fn move_to(stick: &Mock, position: f64) {
    stick.set(Abs::ABS_X, (position * f64::from(TOP)).round() as i32);
}

/// Lets a stick of 0.15 kg and 5 N go, with a travel of 0.1 m, until it has been still for a second.
fn let_go(stick: &Mock, mut position: f64) -> f64 {
    let (mut speed, start, mut moved) = (0.0, Instant::now(), Instant::now());
    while moved.elapsed().as_secs() < 1 {
        assert!(start.elapsed().as_secs() < 60, "it shakes by itself");
        let [gained, lost] = [-5.0 * push(stick), 0.05].map(|newtons| newtons * 0.004 / 0.015);
        speed = (speed + gained) - f64::clamp(speed + gained, -lost, lost);
        position = (position + 0.004 * speed).clamp(0.0, 1.0);
        speed *= f64::from(position.fract() != 0.0);
        if speed != 0.0 {
            moved = Instant::now();
        }
        move_to(stick, position);
        pause(0.004);
    }
    position
}

#[test]
#[ignore = "runs inside the test kernel"]
fn a_newly_plugged_stick_strums_six_strings_and_feels_each_resist_and_slip() {
    let home = Home::new();
    let mut play = home.play(&six_strings(), &["--no-demo"]);
    let stick = Model::force_stick().plug(1);
    play.expect("plays as `stick`");
    // It takes up the pick once it moves, which shows as a little drag.
    let mut places = [0.02, 0.08].into_iter().cycle();
    let is_dragged = || {
        move_to(&stick, places.next().unwrap());
        pause(1.0);
        peak(levels(&stick.felt())) > 0.0
    };
    assert!(eventually(is_dragged), "{}", play.lines().join("\n"));
    assert!(peak(levels(&stick.felt())) < 0.07 && home.latest().1.iter().all(|&it| it == 0.0));

    for string in (1..=6).map(|number| f64::from(number) / 7.0) {
        for depth in [0.01, 0.02] {
            move_to(&stick, string + depth);
            pause(0.3);
            // A stick that has moved only in jumps is taken to have 8 bits, and half a step of slack.
            let is_in_line = || (push(&stick) - STIFFNESS * (depth - 0.002)).abs() < 0.005;
            assert!(
                eventually(is_in_line),
                "{} at {depth} past {string}",
                push(&stick)
            );
        }
        // Further than a slow push can carry it, so only the engine's slip can end the force.
        move_to(&stick, string + 0.06);
        assert!(eventually(|| push(&stick) == 0.0), "{string} never slips");
    }
    assert!(eventually(|| home
        .latest()
        .1
        .iter()
        .any(|sample| sample.abs() > 0.01)));

    let held = 6.0 / 7.0 - 0.02;
    move_to(&stick, held);
    assert!(eventually(|| push(&stick) < -0.05));
    let rested = let_go(&stick, held);
    println!("let go at {held:.3}, it rested at {rested:.3}");
    assert!(rested > held + 0.005, "the string throws it back");
    play.interrupt();
    assert!(peak(levels(&stick.felt())) <= 0.6 && push(&stick) == 0.0);
}
