//! `cymatic devices`: what is listed, watched and calibrated.

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::net::UdpSocket;
use std::os::unix::fs::PermissionsExt;

use evdev::{AbsoluteAxisCode as Abs, KeyCode, RelativeAxisCode as Rel};
use serde_json::Value;

use crate::command::{CYMATIC, Home, pause};
use crate::mock::uinput::{Model, TOP};
use crate::mock::{settle, uhid};

fn value(line: &str) -> f64 {
    serde_json::from_str::<Value>(line).unwrap()["value"]
        .as_f64()
        .unwrap()
}

#[test]
#[ignore = "runs inside the test kernel"]
fn each_device_is_listed_once_with_a_role_or_a_reason() {
    let home = Home::new();
    let run = |program, arguments: &[&str]| {
        let output = home.command(program).args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    fs::create_dir_all("/run/udev/rules.d").unwrap();
    let rule = run(CYMATIC, &["devices", "--udev-rule"]);
    fs::write("/run/udev/rules.d/70-cymatic.rules", rule).unwrap();
    run("udevadm", &["control", "--reload"]);

    let _sticks: Vec<_> = (1..=16).map(|socket| Model::stick().plug(socket)).collect();
    let _pads = [20, 21].map(|socket| Model::gamepad().plug(socket));
    let pedals = Model::pedals().plug(30);
    let sidewinder = uhid::Mock::sidewinder("repaired");
    settle();
    let facts = run("udevadm", &["info", pedals.path.to_str().unwrap()]);
    assert!(
        facts.contains(":uaccess:"),
        "the rule misses the pedals:\n{facts}"
    );

    // As an ordinary user who has not installed the rule.
    fs::set_permissions(&pedals.path, fs::Permissions::from_mode(0o0)).unwrap();
    let listing = run(
        "setpriv",
        &["--bounding-set=-all", CYMATIC, "devices", "--json"],
    );
    let listing: Value = serde_json::from_str(&listing).unwrap();
    let all = listing["controllers"].as_array().unwrap();
    let with = |name: &str, driver: &str| -> Vec<_> {
        let named: Vec<_> = all.iter().filter(|device| device["name"] == name).collect();
        assert!(
            named.iter().all(|device| device["driver"] == driver),
            "{named:?}"
        );
        named
    };
    let sticks = with("Mock Stick", "evdev");
    assert_eq!(sticks.len(), 16);
    for key in ["role", "port"] {
        let distinct: HashSet<_> = sticks
            .iter()
            .map(|stick| stick[key].as_str().unwrap())
            .collect();
        assert_eq!(distinct.len(), 16, "{key}");
    }
    assert_eq!(with("Mock Pad", "gilrs").len(), 2);
    let listed = with("SideWinder Force Feedback 2", "hidapi");
    assert_eq!(listed.len(), sidewinder.iter().len());
    let [closed] = with("Mock Board", "evdev")[..] else {
        panic!("{all:?}")
    };
    let problem = closed["problem"].as_str().unwrap();
    assert!(
        problem.contains("no permission") && problem.contains("--udev-rule"),
        "{problem}"
    );
}

#[test]
#[ignore = "runs inside the test kernel"]
fn watching_shows_every_step_of_every_kind_of_device() {
    let home = Home::new();
    let pedals = Model::pedals().plug(1);
    let mut watch = home.start(&["devices", "--watch", "--json", "--osc", "9000"]);
    watch.expect("pedals.middle");
    for step in 1..=TOP {
        pedals.set(Abs::ABS_Y, step);
        // The kernel keeps only so many events for a reader that is not running.
        if step % 16 == 0 || step == TOP {
            while value(&watch.expect("pedals.right")) < (f64::from(step) - 0.5) / f64::from(TOP) {}
        }
    }
    let lines = watch
        .lines()
        .into_iter()
        .filter(|line| line.contains("pedals.right"));
    let steps = lines.map(|line| (value(&line) * f64::from(TOP)).round() as i32);
    assert_eq!(Vec::from_iter(steps), Vec::from_iter(0..=TOP));

    // Two gamepads at once, of which gilrs alone would miss one.
    let pads = [2, 3].map(|socket| Model::gamepad().plug(socket));
    watch.expect("stick2.button14");
    pause(0.5);
    for pad in &pads {
        pad.set(Abs::ABS_X, 516);
        assert!(
            (value(&watch.expect(".x")) - 0.505).abs() < 0.001,
            "mid-travel is not flattened"
        );
        pad.press(KeyCode::BTN_EAST, true);
        assert_eq!(value(&watch.expect(".button2")), 1.0);
    }

    let mouse = Model::mouse().plug(4);
    watch.expect("mouse.button1");
    mouse.slide(Rel::REL_X, 300);
    assert_eq!(value(&watch.expect("mouse.x")), 0.75);

    if let Some(sidewinder) = uhid::Mock::sidewinder("repaired") {
        watch.expect("SideWinder");
        sidewinder.report(&[1, 0xff, 0x01, 0, 0, 0, 0, 8, 0]);
        assert_eq!(value(&watch.expect("stick3.x")), 1.0);
        // A report that is cut short moves nothing. Newer kernels drop it before it can be counted.
        sidewinder.report(&[1, 2, 0]);
        sidewinder.report(&[1, 0x00, 0x02, 0, 0, 0, 0, 8, 0]);
        assert_eq!(value(&watch.expect("stick3.x")), 0.0);
    }

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.send_to(b"/cut", "127.0.0.1:9000").unwrap();
    assert!(watch.expect(r#""device":"OSC"#).contains(r#""dropped":1"#));
    watch.interrupt();
}

#[test]
#[ignore = "runs inside the test kernel"]
fn calibration_is_saved_in_the_rig_and_stretches_a_short_pedal() {
    let home = Home::new();
    let pedals = Model::pedals().plug(1);
    pedals.set(Abs::ABS_X, 900);
    home.write("rig.toml", "# Mine.\nformat = 1\n");
    let mut calibrate = home.start(&["devices", "--calibrate", "--rig", "rig.toml"]);
    calibrate.expect("Enter");
    for position in [600, 300, 900] {
        pause(1.0);
        pedals.set(Abs::ABS_X, position);
    }
    pause(1.0);
    writeln!(calibrate.child.stdin.as_ref().unwrap()).unwrap();
    calibrate.expect("rig.toml");
    assert!(
        fs::read_to_string(home.path("rig.toml"))
            .unwrap()
            .starts_with("# Mine.")
    );

    let mut watch = home.start(&["devices", "--watch", "--json", "--rig", "rig.toml"]);
    assert!(value(&watch.expect("pedals.left")) < 0.001);
    pedals.set(Abs::ABS_X, 450);
    assert!((value(&watch.expect("pedals.left")) - 0.75).abs() < 0.001);
}

#[test]
#[ignore = "runs inside the test kernel"]
fn every_hat_and_button_of_a_large_stick_or_gamepad_is_read() {
    let home = Home::new();
    let stick = uhid::Mock::flight_stick();
    let mut watch = home.start(&["devices", "--watch", "--json"]);
    watch.expect("stick.button128");
    pause(1.0);
    let mut rest = [0; 23];
    rest[2..7].fill(8);
    let mut moves = |byte: usize, bits: u8, control: &str| {
        let mut report = rest;
        report[byte] = bits;
        stick.report(&report);
        while value(&watch.expect(&format!("\"stick.{control}\""))) != 1.0 {}
        stick.report(&rest);
    };
    for hat in 2..=5 {
        moves(1 + hat, 2, &format!("hat{hat}_x"));
    }
    for button in [1, 16, 17, 56, 57, 80, 81, 128] {
        moves(
            7 + (button - 1) / 8,
            1 << ((button - 1) % 8),
            &format!("button{button}"),
        );
    }

    let pad = Model::large_gamepad().plug(1);
    watch.expect("stick2.hat2_y");
    pause(0.5);
    pad.press(KeyCode::BTN_MODE, true);
    assert_eq!(value(&watch.expect("stick2.button15")), 1.0);
    pad.press(KeyCode::BTN_TRIGGER_HAPPY5, true);
    assert_eq!(value(&watch.expect("stick2.button16")), 1.0);
    for (tilt, expected) in [(-1, 1.0), (1, 0.0), (0, 0.5)] {
        pad.set(Abs::ABS_HAT1Y, tilt);
        assert_eq!(value(&watch.expect("stick2.hat2_y")), expected);
    }
}
