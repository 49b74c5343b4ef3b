//! A panic ends force for the whole process, so this test has a process of its own.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use cymatic_haptics::{Controllers, Options};
use cymatic_lattice::{Feedback, Id, Instrument};

#[test]
fn a_panic_on_any_thread_takes_the_force_off_while_the_sound_goes_on() {
    let mut options = Options::default();
    options.hardware = false;
    let controllers = Controllers::start(options);
    let mut instrument = Instrument::default();
    instrument.feedback.push(Feedback::new("mic", "stick"));
    controllers.play(&instrument, |_| true);
    let push = Arc::new(Mutex::new(0.0));
    let latest = push.clone();
    let _stick = controllers.probe(move |push| *latest.lock().unwrap() = push);

    let mut tap = controllers.tap();
    let mut sound_until = |is_done: &dyn Fn(f32) -> bool| {
        let start = Instant::now();
        while !is_done(*push.lock().unwrap()) {
            assert!(start.elapsed() < Duration::from_secs(30));
            tap.listen(Id::of("mic"), 0, &[0.5; 240]);
            tap.finish(&mut [0.0; 240], 1);
            std::thread::sleep(Duration::from_millis(4));
        }
    };
    sound_until(&|push| push > 0.3);
    assert!(std::thread::spawn(|| panic!("on purpose")).join().is_err());
    sound_until(&|push| push == 0.0);
    // Long enough for force to ramp in again, if it could.
    let start = Instant::now();
    sound_until(&|push| {
        assert_eq!(push, 0.0);
        start.elapsed() > Duration::from_millis(500)
    });
}
