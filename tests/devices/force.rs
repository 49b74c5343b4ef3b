//! `cymatic play`: what the hands feel.

use std::f64::consts::TAU;
use std::time::Instant;

use cymatic_audio::Sound;
use rustix::process::Signal;

use crate::command::{Home, eventually, pause};
use crate::mock::uinput::{Felt, Model};
use crate::mock::{settle, uhid};

/// Two separate masses, each with slow waves to push the hand and a fast one to shake it.
const PAIR: &str = r#"
format = 1
rate = 8000
body = [
    { name = "a", size = [3], pitch = 1500, decay = 0.02 },
    { name = "b", size = [3], pitch = 1500, decay = 0.02 },
]
exciter = [
    { name = "a1", kind = "wave", shape = "sine", on = "a", cell = [1], force = 1, frequency = 6 },
    { name = "a2", kind = "wave", shape = "sine", on = "a", cell = [1], force = 0.5, frequency = 12 },
    { name = "a3", kind = "wave", shape = "sine", on = "a", cell = [1], force = 0.5, frequency = 900 },
    { name = "b1", kind = "wave", shape = "sine", on = "b", cell = [1], force = 1, frequency = 9 },
]
mic = [
    { name = "left", on = "a", cell = [1], channel = 1 },
    { name = "right", on = "b", cell = [1], channel = 2 },
]
feedback = [
    { from = "left", to = "stick" },
    { from = "right", to = "stick2" },
    { from = "left", to = "stick3" },
    { from = "left", to = "mouse" },
]
"#;

/// A channel below about 100 Hz, once a millisecond.
fn low_band(take: &Sound, channel: usize) -> Vec<f64> {
    let step = take.rate as usize / 1000;
    let taper: Vec<_> = (0..7 * step)
        .map(|i| 1.0 - (TAU * i as f64 / (7 * step) as f64).cos())
        .collect();
    let smooth = |window: &[f32]| {
        window
            .iter()
            .zip(&taper)
            .map(|(&x, weight)| f64::from(x) * weight)
            .sum()
    };
    let samples = take.channel(channel);
    let steady = &samples[samples.len() - 2000 * step..samples.len() - 300 * step];
    steady
        .windows(taper.len())
        .step_by(step)
        .map(smooth)
        .collect()
}

/// The correlation of a second of pushes with a signal that repeats every third, at
/// the best lag. Emulation stalls at times, so the best stretch counts.
fn correlation(pushes: &[(Instant, f64)], signal: &[f64]) -> f64 {
    let mut best = 0.0;
    for (first, (start, _)) in pushes.iter().enumerate().step_by(pushes.len() / 40 + 1) {
        let timed = pushes[first..]
            .iter()
            .map(|(time, push)| ((*time - *start).as_millis() as usize, *push));
        let stretch: Vec<_> = timed.take_while(|(time, _)| *time < 1000).collect();
        if stretch.len() < 40 || stretch[stretch.len() - 1].0 < 900 {
            continue;
        }
        for lag in (0..334).step_by(3) {
            let (mut both, mut felt, mut heard) = (0.0, 1e-9, 1e-9);
            for (time, push) in stretch.iter().step_by(stretch.len().div_ceil(100)) {
                let sample = signal[time + lag];
                (both, felt, heard) = (
                    both + push * sample,
                    felt + push * push,
                    heard + sample * sample,
                );
            }
            best = f64::max(best, both / (felt * heard).sqrt());
        }
    }
    best
}

pub(crate) fn peak(levels: impl IntoIterator<Item = f64>) -> f64 {
    levels
        .into_iter()
        .fold(0.0, |peak, level| level.abs().max(peak))
}

pub(crate) fn levels(felt: &Felt) -> Vec<f64> {
    felt.pushes.iter().map(|(_, push)| *push).collect()
}

#[test]
#[ignore = "runs inside the test kernel"]
fn two_identical_sticks_feel_the_low_bands_of_different_mics() {
    let home = Home::new();
    // The rig puts the stick that was plugged in last in the first hand.
    let rig = r#"
        format = 1
        device = [
            { role = "stick", port = "usb-mock-2/input0" },
            { role = "stick2", name = "mock stick" },
        ]"#;
    home.write("rig.toml", rig);
    let [right, left] = [1, 2].map(|socket| Model::force_stick().plug(socket));
    settle();
    let mut play = home.play(PAIR, &["--rig", "rig.toml"]);
    home.let_sound(6.0);
    // A busy machine manages few updates a second, so it plays for longer.
    eventually(|| {
        pause(1.0);
        [&left, &right]
            .iter()
            .all(|stick| stick.felt().pushes.len() > 1000)
    });
    play.interrupt();

    let (take, felt) = (home.take(), [left.felt(), right.felt()]);
    for (hand, felt) in felt.iter().enumerate() {
        let [own, other] =
            [hand, 1 - hand].map(|mic| correlation(&felt.pushes, &low_band(&take, mic)));
        let updates = felt.pushes.len();
        println!(
            "hand {hand}: {updates} updates, {own:.3} with its own mic, {other:.3} with the other"
        );
        assert!(own > 0.9 && other < 0.7);
        let levels = levels(felt);
        assert!(
            peak(levels[..3].to_vec()) < 0.5 * peak(levels.clone()),
            "force ramps in"
        );
        assert_eq!(levels.last(), Some(&0.0), "Ctrl-C takes the force off");
        assert_eq!(felt.erased, 2);
        assert!(
            felt.plays > 10 && felt.longest <= 250,
            "effects are short, and renewed"
        );
        assert_eq!((felt.gain, felt.centring), (Some(0xffff), Some(0)));
    }

    let [shaken, smooth] = felt.map(|felt| peak(felt.vibrations));
    assert!(
        shaken > 0.03 && shaken > 3.0 * smooth,
        "vibration {shaken} and {smooth}"
    );
}

#[test]
#[ignore = "runs inside the test kernel"]
fn a_sidewinder_gets_pid_reports_through_hidapi() {
    let home = Home::new();
    let sidewinder = uhid::Mock::sidewinder("repaired").expect("it needs the corpus");
    settle();
    let mut play = home.play(PAIR, &[]);
    let count = |start: &[u8]| {
        sidewinder
            .received()
            .iter()
            .filter(|report| report.starts_with(start))
            .count()
    };
    assert!(eventually(
        || count(&[0x05]) > 1000 && count(&[0x0a, 7, 1, 1]) > 3
    ));
    play.interrupt();

    let reports = sidewinder.received();
    let opening: [&[u8]; 5] = [
        &[0x0c, 0x04],
        &[0x0c, 0x01],
        &[0x0d, 0xff],
        &[0x01, 0x01, 0, 0],
        &[
            0x01, 7, 0x01, 250, 0, 0, 0, 0, 0, 0xff, 0, 0x04, 0x3f, 0, 0, 0,
        ],
    ];
    assert_eq!(reports[..5], opening);
    let forces = reports.iter().filter_map(|report| match report[..] {
        [0x05, 7, low, high] => Some(i16::from_le_bytes([low, high])),
        _ => None,
    });
    let forces: Vec<_> = forces.collect();
    assert_eq!(forces.len(), count(&[0x05]));
    let (least, most) = (*forces.iter().min().unwrap(), *forces.iter().max().unwrap());
    assert!(
        (-153..-10).contains(&least) && (10..=153).contains(&most),
        "{least} to {most}"
    );
    assert_eq!(forces.last(), Some(&0));
    let closing: [&[u8]; 4] = [&[0x0a, 7, 3, 0], &[0x0b, 7], &[0x0a, 8, 3, 0], &[0x0b, 8]];
    assert_eq!(reports[reports.len() - 4..], closing);
}

#[test]
#[ignore = "runs inside the test kernel"]
fn a_gamepad_rumbles_an_ifeel_taps_and_force_returns_after_a_replug() {
    let home = Home::new();
    home.write(
        "rig.toml",
        r#"device = [{ name = "stick", force_cap = 0.06 }]"#,
    );
    let (pad, mouse) = (Model::gamepad().plug(1), uhid::Mock::ifeel());
    settle();
    let mut play = home.play(PAIR, &["--rig", "rig.toml"]);
    assert!(eventually(|| peak(pad.felt().vibrations) > 0.05));
    let is_tap = |report: &Vec<u8>| matches!(report[..], [0, 0x11, 0x0a, 10..=255, 8, 0, 4, 0]);
    assert!(eventually(|| mouse.received().iter().any(is_tap)));

    drop(pad);
    play.expect("unplugged");
    let stick = Model::force_stick().plug(1);
    assert!(eventually(|| peak(levels(&stick.felt())) > 0.05));
    play.signal(Signal::TERM);
    assert!(eventually(|| stick.felt().erased == 2));
    pause(0.5);
    assert_eq!(levels(&stick.felt()).last(), Some(&0.0));
    assert!(peak(levels(&stick.felt())) <= 0.06, "the rig's cap holds");
    assert_eq!(mouse.received().last().unwrap()[3], 0);
}
