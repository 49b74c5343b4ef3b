//! The rate of force updates, and the delays from gesture to sound and from sound to force.
//!
//! A thread stands in for the sound card and renders 128 frames at a time. It measures a device
//! inside this process, then a uinput stick if `/dev/uinput` can be opened, as it can under
//! `tests/rigs/with-devices`.

#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/devices/mock/uinput.rs"]
mod uinput;

use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use cymatic_files::Text;
use cymatic_haptics::{Controllers, Options};
use cymatic_instruments::InstrumentFile;
use cymatic_lattice::{Engine, Event};

const BLOCK: usize = 128;
const RATE: f64 = 48_000.0;
const PRESSES: u64 = 100;

const INSTRUMENT: &str = r#"
body = [{ name = "mass", size = [3], pitch = 400, decay = 0.02 }]
exciter = [
    { name = "tap", kind = "pluck", on = "mass", cell = [1], force = 1, duration = 0.0002 },
    { name = "hum", kind = "wave", shape = "sine", on = "mass", cell = [1], force = 0.1, frequency = 30 },
]
mic = [{ name = "mic", on = "mass", cell = [1] }]
mapping = [{ from = "stick.button1", to = "tap" }, { from = "keys.space", to = "tap" }]
feedback = [{ from = "mic", to = "stick" }]
"#;

/// Each change in a device's push, with its time.
type Pushes = Vec<(Instant, f64)>;

fn main() {
    println!("One block is {:.2} ms.", 1e3 * BLOCK as f64 / RATE);
    let mut options = Options::default();
    options.hardware = false;
    let controllers = Controllers::start(options);
    let pushes = Arc::<Mutex<Pushes>>::default();
    let log = pushes.clone();
    let probe =
        controllers.probe(move |push| log.lock().unwrap().push((Instant::now(), push.into())));
    let press = |is_down| _ = controllers.key("space", is_down);
    measure("in process", &controllers, press, || {
        pushes.lock().unwrap().clone()
    });
    drop(probe);

    #[cfg(all(target_os = "linux", target_pointer_width = "64"))]
    if std::fs::File::options()
        .write(true)
        .open("/dev/uinput")
        .is_ok()
    {
        let stick = uinput::Model::force_stick().plug(1);
        let press = |is_down| stick.press(evdev::KeyCode::BTN_TRIGGER, is_down);
        let controllers = Controllers::start(Options::default());
        measure("uinput", &controllers, press, || stick.felt().pushes);
    }
}

fn measure(
    name: &str,
    controllers: &Controllers,
    press: impl Fn(bool),
    pushes: impl Fn() -> Pushes,
) {
    let file = InstrumentFile::parse(Text::new("bench", INSTRUMENT)).unwrap();
    let mut engine = Engine::new(file.instrument(), &Default::default()).unwrap();
    let sender = engine.connect().sender;
    let outlet = sender.clone();
    controllers.play(file.instrument(), move |event| outlet.send(event));
    let (mut tap, (sounded, onsets)) = (controllers.tap(), mpsc::channel());
    let (running, stop) = mpsc::channel::<()>();
    let card = thread::spawn(move || {
        let (start, mut output, mut was_loud) = (Instant::now(), [0.0; 2 * BLOCK], false);
        for block in (0..).take_while(|_| stop.try_recv() == Err(mpsc::TryRecvError::Empty)) {
            let due = start + Duration::from_secs_f64((block * BLOCK) as f64 / RATE);
            sleep(due.saturating_duration_since(Instant::now()));
            engine.process_and_listen(&[], &mut output, |mic, at, samples| {
                tap.listen(mic, at, samples)
            });
            let rendered = Instant::now();
            tap.finish(&mut output, 2);
            let onset = output.iter().position(|sample| sample.abs() > 0.02);
            if let Some(sample) = onset.filter(|_| !was_loud) {
                let _ =
                    sounded.send(rendered + Duration::from_secs_f64((sample / 2) as f64 / RATE));
            }
            was_loud = onset.is_some();
        }
    });

    sleep(Duration::from_secs(1));
    let (mut to_sound, mut to_force) = (Vec::new(), Vec::new());
    for round in 0..PRESSES {
        onsets.try_iter().for_each(drop);
        let (before, pressed) = (pushes().len(), Instant::now());
        press(true);
        let sound = onsets
            .recv_timeout(Duration::from_secs(5))
            .expect("a sound");
        // An odd wait, so that presses fall all over the block.
        sleep(Duration::from_micros(250_000 + 731 * (round % 7)));
        press(false);
        to_sound.push(sound - pressed);
        let felt = pushes()
            .split_off(before)
            .into_iter()
            .find(|(_, push)| push.abs() > 0.01);
        to_force.extend(felt.map(|(time, _)| time.saturating_duration_since(sound)));
    }
    sender.send(Event::Run(true));
    sleep(Duration::from_secs(1));
    let (start, before) = (Instant::now(), pushes().len());
    sleep(Duration::from_secs(3));
    let rate = (pushes().len() - before) as f64 / start.elapsed().as_secs_f64();
    drop(running);
    card.join().unwrap();

    println!("{name}: {rate:.0} force updates a second");
    for (path, mut delays) in [("gesture to sound", to_sound), ("sound to force", to_force)] {
        delays.sort();
        let [median, slow] =
            [50, 95].map(|rank| 1e3 * delays[delays.len() * rank / 100].as_secs_f64());
        let count = delays.len();
        println!("{name}: {path}: median {median:.2} ms, 95% within {slow:.2} ms, of {count}");
    }
}
