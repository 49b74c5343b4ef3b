//! A motor that may be strong, and slow, under the kernel's own USB and force drivers.

use std::process::Command;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::command::{CYMATIC, Home, eventually, pause};
use crate::force::peak;
use crate::mock::usb::Mock;

/// A wave far louder than any cap, which says nothing of force.
const WAVE: &str = r#"
format = 1
rate = 8000
body = [{ name = "a", size = [3], pitch = 1500, decay = 0.02 }]
exciter = [{ name = "w", kind = "wave", shape = "sine", on = "a", cell = [1], force = 1, frequency = 6 }]
mic = [{ name = "m", on = "a", cell = [1], gain = 20 }]
"#;

const FEEDBACK: &str = r#"feedback = [{ from = "m", to = "stick" }]"#;

#[test]
fn no_built_in_instrument_asks_a_strong_motor_to_move() {
    let library = cymatic_instruments::library::list().into_iter();
    for entry in library.filter(|entry| entry.path.is_none()) {
        let file = entry.file.unwrap();
        let mut feedback = file.instrument().feedback.iter();
        assert!(feedback.all(|route| route.weak_only), "{}", entry.name);
    }
}

#[test]
#[ignore = "runs inside the test kernel"]
fn an_unknown_usb_motor_moves_only_when_asked_and_never_falls_behind() {
    let (home, base) = (Home::new(), Mock::plug());
    stays_still(&home, &base);

    let rig = rig_that_devices_suggests(&home);
    home.write("rig.toml", &rig);
    follows(&home, &base, WAVE, &["--rig", "rig.toml"], 0);
    follows(&home, &base, &format!("{WAVE}{FEEDBACK}"), &[], 16);

    // The rig can slow the updates, but cannot hurry them past the device.
    home.write("rig.toml", &format!("{rig}\nforce_rate = 1000"));
    follows(&home, &base, WAVE, &["--rig", "rig.toml"], 8);
    home.write("rig.toml", &format!("{rig}\nforce_rate = 40"));
    assert!(follows(&home, &base, WAVE, &["--rig", "rig.toml"], 0) < 44.0);
}

/// Neither an instrument with no feedback, nor one that does not ask, sends the motor anything.
fn stays_still(home: &Home, base: &Mock) {
    base.start_over(Duration::ZERO);
    for feedback in ["", &FEEDBACK.replace(" }", ", weak_only = true }")] {
        let mut play = home.play(&format!("{WAVE}{feedback}"), &[]);
        play.expect("gets no force");
        home.let_sound(1.0);
        play.interrupt();
    }
    assert_eq!(base.reports(), []);
}

fn rig_that_devices_suggests(home: &Home) -> String {
    let listing = home.command(CYMATIC).arg("devices").output().unwrap();
    let listing = String::from_utf8(listing.stdout).unwrap();
    assert!(listing.contains("Force is off"), "{listing}");
    let lines = listing
        .lines()
        .skip_while(|line| line.trim() != "[[device]]");
    Vec::from_iter(lines.take(4)).join("\n")
}

/// Plays to a device that needs `pace` milliseconds for each report, until SIGTERM. Returns the
/// reports a second that it got.
fn follows(home: &Home, base: &Mock, instrument: &str, flags: &[&str], pace: u64) -> f64 {
    base.start_over(Duration::from_millis(pace));
    let mut play = home.play(instrument, flags);
    assert!(eventually(|| peak(base.pushes()) > 0.19));
    let (start, before) = (Instant::now(), base.reports().len());
    home.let_sound(3.0);
    let rate = (base.reports().len() - before) as f64 / start.elapsed().as_secs_f64();

    // What arrives once the program is frozen was waiting in the kernel.
    play.signal(Signal::STOP);
    let before = base.reports().len();
    pause(1.5);
    let backlog = base.reports().len() - before;
    play.signal(Signal::CONT);
    pause(0.5);
    play.signal(Signal::TERM);
    assert!(eventually(|| play.child.try_wait().unwrap().is_some()));
    assert!(eventually(|| !base.holds_effects()));

    let pushes = base.pushes();
    let (last, largest) = (pushes[pushes.len() - 1], peak(pushes));
    println!(
        "{pace} ms a report: {rate:.0} a second, {backlog} waiting, up to {largest}, last {last}"
    );
    assert!(largest <= 0.2 && last == 0.0);
    assert!(backlog < 16, "force runs late");
    let log = Command::new("dmesg").output().unwrap().stdout;
    assert!(!String::from_utf8_lossy(&log).contains("queue full"));
    rate
}
