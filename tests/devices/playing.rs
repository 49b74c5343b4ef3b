//! `cymatic play`: gestures change the sound that is recorded.

use std::net::UdpSocket;

use evdev::{AbsoluteAxisCode as Abs, KeyCode};
use midir::MidiOutput;
use midir::os::unix::VirtualOutput;

use crate::command::{Home, eventually, pause};
use crate::mock::uinput::{Model, TOP};

/// One mass between two springs, so one pure tone.
const BELL: &str = r#"
format = 1
rate = 8000
body = [{ name = "bell", size = [3], pitch = 200, decay = 600 }]
exciter = [{ name = "pluck", kind = "pluck", on = "bell", cell = [1], force = 1, duration = 0.001 }]
mic = [{ name = "mic", on = "bell", cell = [1] }]
"#;

/// The steady pitches in a recording, in Hz and in order, with 0 for a silence between them.
fn pitches(rate: usize, samples: &[f32]) -> Vec<f64> {
    let window = rate / 20;
    let pitch = |samples: &[f32]| {
        let rises = samples
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
        let times = rises.map(|(i, pair)| i as f64 + f64::from(pair[0] / (pair[0] - pair[1])));
        match Vec::from_iter(times)[..] {
            _ if samples.iter().all(|sample| sample.abs() < 1e-3) => 0.0,
            [first, ref between @ .., last] => {
                (between.len() + 1) as f64 * rate as f64 / (last - first)
            }
            _ => f64::NAN,
        }
    };
    let all: Vec<_> = samples.chunks_exact(window).map(pitch).collect();
    let is_near = |a: f64, b: f64| (a - b).abs() <= 0.002 * b;
    let steady = all
        .windows(3)
        .filter(|run| run.iter().all(|&hz| is_near(hz, run[1])));
    let mut steady: Vec<_> = steady.map(|run| run[1]).collect();
    steady.dedup_by(|a, b| is_near(*a, *b));
    steady
}

fn are_alike(heard: &[f64], expected: &[f64]) -> bool {
    let is_right = |(heard, expected): (&f64, &f64)| (heard - expected).abs() <= 0.005 * expected;
    heard.len() == expected.len() && heard.iter().zip(expected).all(is_right)
}

/// Waits until this is what sounds.
#[track_caller]
fn hear(home: &Home, hz: f64) {
    let now = || {
        pause(0.2);
        let (rate, samples) = home.latest();
        pitches(rate, &samples)
    };
    assert!(
        eventually(|| are_alike(&now(), &[hz])),
        "heard {:?} Hz, not {hz}",
        now()
    );
}

/// Nothing else sounded, after the silence at the start.
#[track_caller]
fn assert_pitches(home: &Home, expected: &[f64]) {
    let take = home.take();
    let heard = pitches(take.rate as usize, &take.channel(0));
    let heard = heard.strip_prefix(&[0.0]).unwrap_or(&heard);
    assert!(
        are_alike(heard, expected),
        "heard {heard:?} Hz, not {expected:?}"
    );
}

#[test]
#[ignore = "runs inside the test kernel"]
fn a_stick_plucks_bends_holds_and_comes_back_after_a_replug() {
    let home = Home::new();
    let mappings = r#"mapping = [
        { from = "stick.x", to = "bell.pitch", range = [100, 400], hold = "stick.button2" },
        { from = "stick.button1", to = "pluck" },
    ]"#;
    let mut play = home.play(&format!("{BELL}{mappings}"), &["--no-demo"]);
    play.expect("no device plays as `stick`");

    let stick = Model::stick().plug(1);
    play.expect("plays as `stick`");
    pause(1.0);
    stick.press(KeyCode::BTN_TRIGGER, true);
    hear(&home, 200.0);
    stick.set(Abs::ABS_X, TOP);
    hear(&home, 400.0);
    stick.press(KeyCode::BTN_THUMB, true);
    stick.set(Abs::ABS_X, 0);
    home.let_sound(0.6);
    stick.set(Abs::ABS_X, 256);
    stick.press(KeyCode::BTN_THUMB, false);
    hear(&home, 141.4);

    drop(stick);
    play.expect("unplugged");
    let _stick = Model::stick().plug(1);
    play.expect("plays as `stick`");
    hear(&home, 200.0);
    play.interrupt();
    assert_pitches(&home, &[200.0, 400.0, 141.4, 200.0]);
}

#[test]
#[ignore = "runs inside the test kernel"]
fn a_learned_pedal_is_saved_and_lets_go_when_it_is_unplugged() {
    let home = Home::new();
    let hum = BELL.replace("decay = 600", "decay = 0.05").replace(
        r#"name = "pluck", kind = "pluck""#,
        r#"name = "hum", kind = "wave", shape = "sine""#,
    );
    let hum = hum.replace("duration = 0.001", "frequency = 300");
    let pedals = Model::pedals().plug(1);
    let mut play = home.play(&hum, &["--no-demo", "--learn", "hum.force"]);
    play.expect("Move");
    pause(0.5);
    pedals.set(Abs::ABS_Y, 500);
    play.expect("pedals.right");
    hear(&home, 300.0);
    drop(pedals);
    play.expect("unplugged");
    hear(&home, 0.0);
    play.interrupt();
    assert_pitches(&home, &[300.0, 0.0]);
    let saved = std::fs::read_to_string(home.path("test.toml")).unwrap();
    assert!(saved.contains(r#"from = "pedals.right""#), "{saved}");
}

#[test]
#[ignore = "runs inside the test kernel"]
fn notes_arrive_from_a_replugged_keyboard_the_virtual_port_and_osc() {
    let home = Home::new();
    let bell = format!("{BELL}keyboard = {{ release = 0.02, voices = 2 }}");
    let mut play = home.play(&bell, &["--no-demo", "--osc", "0"]);
    let notice = play.expect("OSC on 127.0.0.1:");
    let osc = notice
        .split_whitespace()
        .find(|word| word.starts_with("127."))
        .unwrap();
    let client = || MidiOutput::new("Mock Keys").unwrap();

    // Unplugged with the key down, and back before the next scan.
    for (key, hz) in [(57, 220.0), (64, 329.6)] {
        let mut keyboard = client().create_virtual("out").unwrap();
        play.expect("Mock Keys:out plays");
        hear(&home, 0.0);
        keyboard.send(&[0x90, key, 100]).unwrap();
        hear(&home, hz);
    }
    play.expect("unplugged");
    hear(&home, 0.0);

    let sequencer = client();
    let mut ports = sequencer.ports().into_iter();
    let port = ports.find(|port| {
        sequencer
            .port_name(port)
            .unwrap()
            .starts_with("Cymatic:Cymatic")
    });
    let mut sequencer = sequencer.connect(&port.unwrap(), "out").unwrap();
    for (message, hz) in [
        ([0x90, 69, 100], 440.0),
        ([0xe0, 0x7f, 0x7f], 493.9),
        ([0x80, 69, 0], 0.0),
    ] {
        sequencer.send(&message).unwrap();
        hear(&home, hz);
    }

    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let note = [
        &b"/note\0\0\0,ff\0"[..],
        &60f32.to_be_bytes(),
        &0.8f32.to_be_bytes(),
    ]
    .concat();
    socket.send_to(&note[..17], osc).unwrap();
    socket.send_to(&note, osc).unwrap();
    hear(&home, 261.6);
    play.interrupt();
    play.expect("1 malformed");
    assert_pitches(&home, &[220.0, 0.0, 329.6, 0.0, 440.0, 493.9, 0.0, 261.6]);
}

#[test]
#[ignore = "runs inside the test kernel"]
fn a_midi_input_that_is_left_out_has_no_listener_until_it_is_switched_on() {
    let home = Home::new();
    let _keyboards = ["Mine", "For the DAW"].map(|name| {
        MidiOutput::new(name)
            .unwrap()
            .create_virtual("out")
            .unwrap()
    });
    // The kernel's own account of who listens to a client.
    let is_heard = |name: &str| {
        let clients = std::fs::read_to_string("/proc/asound/seq/clients").unwrap();
        let mut clients = clients.split("\nClient");
        let client = clients.find(|client| client.contains(&format!("\"{name}\"")));
        client.unwrap().contains("Connecting To")
    };
    for (flags, expected) in [
        (&["--midi", "mine"][..], [true, false]),
        (&["--no-midi"], [false, false]),
    ] {
        let mut play = home.play(BELL, flags);
        assert_eq!(["Mine", "For the DAW"].map(is_heard), expected);
        play.interrupt();
    }

    let mut options = cymatic_haptics::Options::default();
    options.midi_inputs = Some(vec!["mine".into()]);
    let controllers = cymatic_haptics::Controllers::start(options);
    for is_open in [true, false] {
        let devices = controllers.devices();
        let mut devices = devices.iter();
        let input = devices.find(|device| device.hardware.name == "For the DAW:out");
        assert_eq!(input.unwrap().is_left_unopened, is_open);
        assert_eq!(is_heard("For the DAW"), !is_open);
        (controllers.switch_midi_input("For the DAW:out", is_open)).unwrap();
        assert!(eventually(|| is_heard("For the DAW") == is_open));
        assert!(is_heard("Mine"));
    }
}
