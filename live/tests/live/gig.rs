//! A setlist whose blocks are called for by hand, under the allocation guard.

use std::f64::consts::TAU;

use assert_no_alloc::assert_no_alloc;
use cymatic_audio::Renderer;
use cymatic_instruments::library;
use cymatic_instruments::setlist::{Layer, SetlistFile};
use cymatic_lattice::{Control, Engine, Event, Id, Note, Options, Score, pitch};
use cymatic_live::{Gig, Lineup, Notice, Rack, SessionOptions};
use cymatic_test_support::hearing::peak;
use cymatic_test_support::wait_until;

use crate::session::drone;
use crate::{KEYBOARD, instrument, press};

/// Its macro moves the pitch from an octave down to an octave up.
const SIZE: &str =
    r#"macro = [{ name = "size", targets = [{ to = "keyboard.detune", range = [-1200, 1200] }] }]"#;
const ECHO: &str = r#"format = 1
effect = { mix = 0.5 }
body = [{ name = "wire", size = [40], pitch = 1000, decay = 3.0 }]
exciter = [{ name = "in", kind = "audio", on = "wire", at = [0.2] }]
mic = [{ name = "mic", on = "wire", at = [0.1] }]
"#;

struct Show {
    gig: Gig,
    rack: Rack,
    folder: tempfile::TempDir,
}

impl Show {
    /// `k.toml` is a keyboard whose notes last, `96k.toml` the same at another rate,
    /// `echo.toml` an effect, and `drone.toml` plays a sound file.
    fn new(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let write = |name, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        write("k.toml", &format!("{KEYBOARD}{SIZE}"));
        write("96k.toml", &format!("rate = 96000\n{KEYBOARD}"));
        write("echo.toml", ECHO);
        write("drone.toml", &drone(folder.path()));
        write("fifths.scl", "fifths\n1\n700.0\n");
        write("set.toml", text);
        let file = SetlistFile::open(folder.path().join("set.toml")).unwrap();
        let (gig, rack) = Gig::new(Lineup::new(file), &SessionOptions::default());
        gig.wait();
        Self { gig, rack, folder }
    }

    /// A preset for each list of layers, all of them `k.toml`.
    fn of(presets: &[&[&str]]) -> Self {
        let layer = |keys: &&str| format!("[[preset.layer]]\ninstrument = 'k.toml'\n{keys}\n");
        let preset = |layers: &&[&str]| {
            "[[preset]]\n".to_owned() + &String::from_iter(layers.iter().map(layer))
        };
        Self::new(&String::from_iter(presets.iter().map(preset)))
    }

    fn feed(&mut self, input: &[f32], block: usize) -> Vec<f32> {
        let mut samples = vec![0.0; input.len()];
        assert_no_alloc(|| {
            for (input, output) in input.chunks(2 * block).zip(samples.chunks_mut(2 * block)) {
                self.rack.render(input, output);
            }
        });
        samples
    }

    /// A quarter of a second, after these events.
    fn play(&mut self, events: &[Event]) -> Vec<f32> {
        events
            .iter()
            .for_each(|&event| assert!(self.gig.send(event)));
        self.feed(&[0.0; 24_000], 256)
    }

    /// The same, once all has settled.
    fn hold(&mut self, events: &[Event]) -> Vec<f32> {
        self.play(events);
        self.play(&[]);
        self.play(&[])
    }
}

fn program(program: u8) -> Event {
    Event::Program {
        channel: 0,
        program,
    }
}

fn lift(key: u8) -> Event {
    Event::NoteOff {
        note: Note { channel: 0, key },
    }
}

fn press_on(channel: u8, key: u8) -> Event {
    Event::NoteOn {
        note: Note { channel, key },
        pitch: key.into(),
        velocity: 0.8,
    }
}

fn morph(value: f64) -> Event {
    Event::Set {
        parameter: Id::of("morph.value"),
        value,
    }
}

/// Of a key's pitch in one side, under a Hann window.
fn amplitude(stereo: &[f32], side: usize, key: u8) -> f64 {
    let (frames, step) = (
        stereo.len() as f64 / 2.0,
        TAU * pitch::to_hz(key.into()) / 48_000.0,
    );
    let sum = |wave: fn(f64) -> f64| -> f64 {
        let samples = stereo[side..]
            .iter()
            .step_by(2)
            .zip(0..)
            .map(|(x, n)| (f64::from(*x), f64::from(n)));
        samples
            .map(|(x, n)| x * wave(step * n) * (1.0 - (TAU * n / frames).cos()))
            .sum()
    };
    2.0 * sum(f64::sin).hypot(sum(f64::cos)) / frames
}

/// Which of these keys are heard. None may be an overtone of another.
fn heard<const N: usize>(stereo: &[f32], keys: [u8; N]) -> Vec<u8> {
    Vec::from_iter(
        keys.into_iter()
            .filter(|&key| amplitude(stereo, 0, key) > 2e-3),
    )
}

fn engine_alone(score: Score, frames: usize) -> Vec<f32> {
    let mut options = Options::default();
    options.notes = true;
    let mut engine = Engine::new(&instrument(&format!("{KEYBOARD}{SIZE}")), &options).unwrap();
    let mut samples = vec![0.0; 2 * frames];
    engine.play(score);
    engine.process(&[], &mut samples);
    samples
}

#[test]
fn a_chord_held_across_ten_changes_is_the_chord_alone_to_the_last_bit() {
    let chord = [60, 64, 67]
        .map(|key| [(0.0, press(key)), (1.2, lift(key))])
        .concat();
    let alone = engine_alone(Score::from_iter(chord.clone()), 72_000);
    let changes = (1..=10).map(|n| (0.1013 * f64::from(n), program(n)));
    for block in [1, 100, 1024] {
        let mut show = Show::of(&[&[""][..]; 11]);
        show.gig
            .play(chord.iter().copied().chain(changes.clone()).collect());
        assert!(show.feed(&vec![0.0; alone.len()], block) == alone);
        assert_eq!(show.gig.current(), 10);
    }
}

#[test]
fn the_note_after_a_change_is_on_the_new_preset_and_ends_where_it_began() {
    let mut show = Show::of(&[&["transpose = 1"], &["transpose = 3"]]);
    let keys = [61, 63, 66, 68];
    assert_eq!(
        heard(&show.play(&[press(60), program(1), press(65)]), keys),
        [61, 68]
    );
    assert_eq!(heard(&show.hold(&[lift(60)]), keys), [68]);
    let bend = Event::Bend {
        note: Note {
            channel: 0,
            key: 65,
        },
        semitones: -2.0,
    };
    assert_eq!(heard(&show.hold(&[program(0), bend]), keys), [66]);
    assert_eq!(heard(&show.hold(&[Event::Silence]), keys), [0_u8; 0]);
    assert!(show.gig.status().silent);
}

#[test]
fn steps_stop_at_either_end_and_a_program_past_the_last_changes_nothing() {
    let mut show = Show::of(&[&[""][..]; 3]);
    let [next, back] = [true, false].map(Gig::step);
    for (events, preset) in [
        (&[back][..], 0),
        (&[next; 5], 2),
        (&[back], 1),
        (&[program(3)], 1),
    ] {
        show.play(events);
        assert_eq!(show.gig.current(), preset);
    }
}

#[test]
fn layers_split_by_key_channel_and_program() {
    let mut show = Show::of(&[
        &[
            "highest = 59",
            "lowest = 60\ntranspose = 1",
            "channels = 2\ntranspose = 7\nlowest = 66",
        ],
        &["programs = [1]", "programs = [41]\ntranspose = 2"],
    ]);
    let keys = [58, 59, 60, 61, 62, 63, 65, 66, 67, 73];
    assert_eq!(
        heard(&show.play(&[press(59), press(60), press_on(1, 66)]), keys),
        [59, 61, 67, 73]
    );
    show.hold(&[Event::Silence, program(1)]);
    let notes = [program(40), press(60), press_on(1, 65)];
    assert_eq!(heard(&show.play(&notes), keys), [62, 65]);
    show.gig.select(0);
    show.play(&[]);
    assert_eq!(show.gig.current(), 0);
}

#[test]
fn folding_brings_every_key_into_range() {
    for (key, sounded) in [(0, 48), (47, 59), (48, 48), (84, 84), (85, 73), (127, 79)] {
        let mut show = Show::of(&[&["fold = true"]]);
        assert_eq!(heard(&show.play(&[press(key)]), [sounded]), [sounded]);
        assert_eq!(heard(&show.hold(&[lift(key)]), [sounded]), [0_u8; 0]);
        assert_eq!(show.gig.status().skipped_notes, 0);
    }
}

#[test]
fn gain_is_in_decibels_and_pan_keeps_the_power() {
    let sides = |keys: &str| {
        let sound = Show::of(&[&[keys]]).play(&[press(60)]);
        [0, 1].map(|side| amplitude(&sound, side, 60))
    };
    let [plain, _] = sides("");
    assert!((sides("gain = -20")[1] / plain - 0.1).abs() < 1e-4);
    let [left, right] = sides("pan = -1");
    assert!(right == 0.0 && (left / plain - 2_f64.sqrt()).abs() < 1e-4);
    let [left, right] = sides("pan = 0.4");
    assert!(right > 1.5 * left && (left.hypot(right) / plain - 2_f64.sqrt()).abs() < 1e-4);
}

#[test]
fn a_fader_that_moved_on_one_preset_holds_on_the_next() {
    let mut show = Show::of(&[&[""], &[""]]);
    let full = amplitude(&Show::of(&[&[""]]).play(&[press(60)]), 0, 60);
    show.hold(&[Event::Control {
        channel: 0,
        control: Control::Volume,
        value: 0.25,
    }]);
    let faded = amplitude(&show.play(&[program(1), press(60)]), 0, 60);
    assert!((faded / full - 0.25).abs() < 0.01, "{}", faded / full);
}

#[test]
fn one_control_morphs_and_a_preset_comes_back_as_it_was_saved() {
    let mut show = Show::of(&[
        &["macros = { size = 0.625 }\nmorph = { size = 0.375 }"],
        &[""],
    ]);
    let keys = [57, 60, 63];
    assert_eq!(heard(&show.play(&[press(60)]), keys), [63]);
    assert_eq!(show.gig.face().macros[0].name, "morph");
    assert_eq!(heard(&show.hold(&[morph(0.5)]), keys), [60]);
    assert_eq!(
        heard(&show.hold(&[morph(7.0), morph(f64::NAN)]), keys),
        [57]
    );
    assert_eq!(show.gig.value(Id::of("morph.value")), Some(1.0));
    assert_eq!(heard(&show.hold(&[program(1), morph(0.5)]), keys), [57]);
    assert_eq!(heard(&show.hold(&[program(0)]), keys), [63]);
}

#[test]
fn each_preset_has_its_own_tuning_and_each_instrument_its_own_rate() {
    let layer = "layer = [{ instrument = '96k.toml' }]";
    let mut show = Show::new(&format!(
        "[[preset]]\ntuning = 'fifths.scl'\n{layer}\n[[preset]]\n{layer}"
    ));
    let notes = [press(61), program(1), press(62)];
    assert_eq!(heard(&show.play(&notes), [61, 62, 67, 74]), [62, 67, 74]);
    assert_eq!(heard(&show.hold(&[lift(62)]), [61, 62, 67, 74]), [67]);
}

#[test]
fn the_input_passes_to_the_new_effects_with_no_step_while_the_old_tail_rings() {
    let mut show = Show::new(
        "[[preset]]\neffect = [{ instrument = 'echo.toml' }, { instrument = 'echo.toml' }]\n[[preset]]\n",
    );
    let tone = |hz: f64| {
        Vec::from_iter(
            (0..24_000).map(|n| 0.1 * (TAU * hz * f64::from(n / 2) / 48_000.0).sin() as f32),
        )
    };
    show.feed(&tone(1000.0), 64);
    let tail = show.hold(&[program(1)]);
    assert!(tail.iter().any(|sample| sample.abs() > 1e-3));

    show.hold(&[program(0), Event::Silence]);
    let mut sound = show.feed(&tone(100.0), 64);
    for preset in [1, 0, 1] {
        show.gig.send(program(preset));
        sound.extend(show.feed(&tone(100.0), 64));
    }
    let steepest = sound
        .windows(3)
        .map(|it| (it[2] - it[0]).abs())
        .fold(0.0, f32::max);
    assert!(
        steepest < 1.5 * 0.1 * (TAU * 100.0 / 48_000.0) as f32,
        "{steepest}"
    );
    show.hold(&[Event::Silence]);
    let passed = show.feed(&tone(100.0), 64).into_iter().zip(tone(100.0));
    let left_over = passed.fold(0.0, |most, (heard, fed)| (heard - fed).abs().max(most));
    assert!(left_over < 1e-5, "{left_over}");
}

#[test]
fn what_is_missing_is_named_with_its_line_and_the_rest_plays() {
    let mut show = Show::new(
        "[[preset]]\ntuning = 'gone.scl'\n[[preset.layer]]\ninstrument = 'pianno'\n\
         [[preset.layer]]\ninstrument = 'k.toml'\nmacros = { sise = 1 }\n[[preset.effect]]\ninstrument = 'k.toml'\n",
    );
    let said = Vec::from_iter(show.gig.notices().iter().map(Notice::to_string));
    let wanted = [
        [":2:", "gone.scl"],
        [":4: `pianno`", "`piano`"],
        [":7: `sise`", "`size`"],
        [":9:", "audio exciter"],
    ];
    assert_eq!(said.len(), wanted.len());
    for (said, words) in said.iter().zip(wanted) {
        assert!(words.iter().all(|word| said.contains(word)), "{said}");
    }
    assert_eq!(heard(&show.play(&[press(60)]), [60]), [60]);
}

#[test]
fn edits_leave_held_notes_alone_and_can_be_undone() {
    let mut show = Show::of(&[&[""], &["transpose = 2"]]);
    let mut sound = show.play(&[press(60)]);
    show.gig
        .change(|setlist| {
            setlist.presets.swap(0, 1);
            setlist.presets[1].name = "Moved".into();
            setlist.presets[1].layers.insert(0, Layer::new("96k.toml"));
        })
        .unwrap();
    show.gig.wait();
    sound.extend(show.play(&[]));
    assert!(sound == engine_alone(Score::from_iter([(0.0, press(60))]), 24_000));
    assert_eq!((show.gig.current(), show.gig.is_edited()), (1, true));

    show.gig.end_step();
    show.gig
        .change(|setlist| _ = setlist.presets.remove(1))
        .unwrap();
    show.gig.wait();
    let cut = show.play(&[]);
    assert_eq!(cut[..2], sound[sound.len() - 2..]);
    assert_eq!(heard(&show.play(&[press(62)]), [60, 62, 64]), [64]);
    assert!(
        show.gig
            .change(|setlist| setlist.presets[0].layers[0].gain = 99.0)
            .is_err()
    );
    show.gig.undo();
    show.gig.undo();
    assert!(!show.gig.is_edited() && !show.gig.can_undo());
}

#[test]
fn a_recorded_performance_replays_with_its_changes() {
    let presets: [&[&str]; 2] = [&[""], &["morph = { size = 1 }"]];
    let mut show = Show::of(&presets);
    let path = show.folder.path().join("take.txt");
    show.gig.record_performance(&path).unwrap();
    let mut sound = show.play(&[press(60)]);
    sound.extend(show.play(&[Gig::step(true), press(64), morph(0.3)]));
    wait_until("the last block", || show.gig.status().frame == 24_000);
    show.gig.finish_performance().unwrap();

    let mut again = Show::of(&presets);
    let all = Lineup::new(again.gig.file().clone()).instrument();
    again
        .gig
        .play(cymatic_instruments::score::read(&path, &all, &Default::default()).unwrap());
    assert!(again.feed(&vec![0.0; sound.len()], 77) == sound);
}

#[test]
fn bypass_passes_the_input_and_leaves_the_keys_alone() {
    let mut show = Show::new(
        "[[preset]]\neffect = [{ instrument = 'echo.toml' }]\n\
         [[preset]]\nlayer = [{ instrument = 'echo.toml' }]\n\
         [[preset]]\nlayer = [{ instrument = 'k.toml' }]\n",
    );
    let noise = Vec::from_iter((0..24_000).map(|n: u32| (n.pow(2) % 101) as f32 / 500.0 - 0.1));
    show.gig.set_bypassed(true);
    for preset in [0, 1] {
        show.play(&[program(preset)]);
        assert!(show.feed(&noise, 64) == noise);
    }
    show.play(&[program(2)]);
    assert!(show.feed(&noise, 64).iter().all(|&sample| sample == 0.0));
    assert_eq!(heard(&show.play(&[press(60)]), [60]), [60]);
}

#[test]
fn layers_share_one_deadline_and_have_none_offline() {
    // Together, and bent so far, these are too much for any machine.
    let voices_left = |is_live: bool| {
        let mut show = Show::of(&[&[""; 6]]);
        show.rack.keep_time(is_live);
        for (channel, key) in (0..8).flat_map(|channel| (48..52).map(move |key| (channel, key))) {
            let (note, pitch) = (Note { channel, key }, key.into());
            show.gig.send(Event::NoteOn {
                note,
                pitch,
                velocity: 0.5,
            });
            show.gig.send(Event::Bend {
                note,
                semitones: 60.0,
            });
        }
        show.feed(&[0.0; 128], 64);
        show.gig.status().voices
    };
    assert_eq!(voices_left(false), 6 * 32);
    assert!((6..3 * 32).contains(&voices_left(true)));
}

#[test]
fn silence_stops_a_layers_sound_file() {
    let mut show = Show::new("[[preset]]\n[[preset.layer]]\ninstrument = 'drone.toml'");
    assert!(peak(&show.play(&[])) > 0.01);
    assert!(peak(&show.hold(&[Event::Silence])) < 1e-4);
}

#[test]
fn every_built_in_setlist_finds_all_that_it_names() {
    let built_in = library::setlists()
        .into_iter()
        .filter(|entry| entry.path.is_none());
    let lineups = Vec::from_iter(built_in.map(|entry| Lineup::new(entry.file.unwrap())));
    let problems = Vec::from_iter(lineups.iter().flat_map(Lineup::problems));
    assert!(!lineups.is_empty() && problems.is_empty(), "{problems:?}");
}
