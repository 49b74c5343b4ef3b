//! A live instrument with no device, which a clock drives. The allocation guard is armed throughout.

mod gig;
mod session;

use std::path::Path;
use std::time::Duration;

use cymatic_audio::{Length, RenderOptions, Sound};
use cymatic_instruments::{library, score};
use cymatic_lattice::{Edit, Engine, Event, Id, Instrument, Note, Options, Score};
use cymatic_live::{Live, Notice, Player, Settings};
use cymatic_test_support::wait_until;

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// Its notes outlast any wait.
const KEYBOARD: &str = r#"format = 1
keyboard = { lowest = 48, highest = 84 }
body = [{ name = "string", pitch = 220, decay = 2000.0 }]
exciter = [{ name = "pluck", kind = "pluck", on = "string", at = [0.2], force = 1.0, duration = 0.002 }]
mic = [{ name = "mic", on = "string", at = [0.1] }]
"#;

fn instrument(text: &str) -> Instrument {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.toml");
    std::fs::write(&path, text).unwrap();
    library::find(path).unwrap().instrument().clone()
}

fn open(instrument: &Instrument) -> Live {
    let mut settings = Settings::default();
    settings.stream.host = cfg!(target_os = "linux").then(|| "alsa".into());
    settings.stream.device = Some("no such device".into());
    settings.threads = 1;
    let live = Live::open(instrument, Path::new(""), settings).unwrap();
    assert!(matches!(live.notices()[..], [Notice::Stream(_)]));
    live
}

fn press(key: u8) -> Event {
    Event::NoteOn {
        note: Note { channel: 0, key },
        pitch: key.into(),
        velocity: 0.8,
    }
}

/// Whether the latest quarter of a second repeats at this frequency, and at no higher octave.
fn sounds(live: &Live, hz: f32) -> bool {
    let mut frames = vec![[0.0; 2]; 12_000];
    live.stream().meter().scope(&mut frames);
    let amplitude = |hz: f32| {
        let phase = |n: usize| std::f32::consts::TAU * hz * n as f32 / 48_000.0;
        let sum = |wave: fn(f32) -> f32| {
            frames
                .iter()
                .enumerate()
                .map(|(n, frame)| frame[0] * wave(phase(n)))
                .sum::<f32>()
        };
        sum(f32::sin).hypot(sum(f32::cos)) / 6000.0
    };
    amplitude(hz) > 0.005 && amplitude(hz) > 10.0 * amplitude(hz * 1.12)
}

#[test]
fn a_performance_replays_to_the_same_samples() {
    let folder = tempfile::tempdir().unwrap();
    let (take, text) = (
        folder.path().join("take.wav"),
        folder.path().join("take.txt"),
    );
    let instrument = instrument(KEYBOARD);
    let live = open(&instrument);
    live.record_performance(&text).unwrap();
    let recording = live.stream().record(&take, None).unwrap();
    live.start();
    for (index, key) in (50..80).step_by(3).enumerate() {
        let note = Note { channel: 0, key };
        let knob = Event::Set {
            parameter: Id::of("pluck.at"),
            value: 0.1 + f64::from(key) / 333.0,
        };
        let ending = if index % 3 == 0 {
            Event::Shed
        } else {
            Event::NoteOff { note }
        };
        for event in [
            knob,
            press(key),
            Event::Bend {
                note,
                semitones: 0.37,
            },
            ending,
        ] {
            assert!(live.send(event));
            std::thread::sleep(Duration::from_millis(13));
        }
    }
    wait_until("the recording", || recording.seconds() > 0.5);
    recording.finish().unwrap();
    live.finish_performance().unwrap();

    let take = Sound::load(take).unwrap();
    let mut engine = Engine::new(&instrument, &Options::default()).unwrap();
    engine.play(score::read(text, &instrument, &Default::default()).unwrap());
    let mut replay = Vec::new();
    cymatic_audio::render(
        Player::new(engine),
        RenderOptions::new(Length::Seconds(take.seconds())),
        |block| {
            replay.extend_from_slice(block);
            Ok(())
        },
    )
    .unwrap();
    assert!(take.samples.iter().any(|&sample| sample > 0.02));
    assert!(take.samples == replay);
}

/// One string at 220 Hz, which is plucked when time starts.
fn plucked_string() -> (Instrument, Live) {
    let string = instrument(
        &KEYBOARD
            .replace("keyboard =", "# ")
            .replace("pitch = 220", "size = [40], pitch = 220"),
    );
    let live = open(&string);
    live.play(Score::opening());
    (string, live)
}

/// Drags the pitch up to 300 Hz, an edit for each Hz.
fn drag_pitch(string: &mut Instrument, live: &Live, pause: Duration) {
    for value in 221..=300 {
        string
            .apply(Edit::Set {
                address: "string.pitch".into(),
                value: value.into(),
            })
            .unwrap();
        live.update(string.clone());
        std::thread::sleep(pause);
    }
}

#[test]
fn the_last_of_many_edits_is_heard_after_the_sound_has_stalled() {
    let (mut string, live) = plucked_string();
    drag_pitch(&mut string, &live, Duration::from_millis(5));
    live.start();
    wait_until("the build", || !live.is_building());
    let notices = live.notices();
    assert!(notices.is_empty(), "{notices:?}");
    wait_until("300 Hz", || sounds(&live, 300.0));
}

#[test]
fn edits_and_other_instruments_are_heard_and_a_bad_one_is_refused() {
    let (mut edited, live) = plucked_string();
    live.start();
    wait_until("220 Hz", || sounds(&live, 220.0));

    drag_pitch(&mut edited, &live, Duration::ZERO);
    wait_until("300 Hz", || !live.is_building() && sounds(&live, 300.0));

    edited.bodies[0].mass = -1.0;
    live.update(edited);
    wait_until("the refusal", || {
        live.notices().iter().any(
            |notice| matches!(notice, Notice::Refused(error) if error.to_string().contains("mass")),
        )
    });
    // The old one plays on, in sound that is all from after the refusal.
    let seconds = || live.stream().meter().read().seconds;
    let refused_at = seconds();
    wait_until("time to pass", || seconds() > refused_at + 0.25);
    wait_until("300 Hz", || sounds(&live, 300.0));

    // Another rate takes another engine, which a sender from before still reaches.
    let sender = live.sender();
    live.replace(
        instrument(&format!("rate = 32000\n{KEYBOARD}")),
        Path::new(""),
        Score::from_iter([(0.0, press(69))]),
    );
    wait_until("A4", || sounds(&live, 440.0));
    sender.send(press(72));
    wait_until("C5", || sounds(&live, 523.25));
}

#[test]
fn an_overload_sheds_voices_and_says_so() {
    let heavy = KEYBOARD
        .replace("pitch = 220", "size = [150, 150], pitch = 60")
        .replace("[0.2]", "[0.2, 0.3]")
        .replace("[0.1]", "[0.4, 0.1]");
    let live = open(&instrument(
        &heavy.replace("lowest = 48, highest = 84", "lowest = 30, highest = 45"),
    ));
    for key in (30..46).chain([100, 101]) {
        live.send(press(key));
    }
    live.start();
    let mut notices = Vec::new();
    wait_until("voices to be shed", || {
        notices.extend(live.notices());
        notices
            .iter()
            .any(|notice| matches!(notice, Notice::Shed(_)))
            && live.monitor().status().voices < 16
    });
    assert_eq!(
        notices
            .iter()
            .filter(|notice| matches!(notice, Notice::SkippedNotes))
            .count(),
        1
    );
}
