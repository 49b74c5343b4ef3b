//! How the built-in instruments answer keys, velocity and pedals.

use std::f64::consts::SQRT_2;

use cymatic_files::Text;
use cymatic_instruments::{library, score};
use cymatic_lattice::midi::Tuning;
use cymatic_lattice::{Engine, Event, Instrument, KeyboardMode, Options, pitch};
use cymatic_test_support::hearing::{amplitude, cents_by_steps, level};

use crate::library::built_in;

const RATE: f64 = 48_000.0;

struct Player {
    instrument: Instrument,
    engine: Engine,
}

impl Player {
    fn of(name: &str) -> Self {
        let instrument = library::find(name).unwrap().instrument().clone();
        let mut options = Options::default();
        options.inputs = 1;
        let engine = Engine::new(&instrument, &options).unwrap();
        Self { instrument, engine }
    }

    /// Plays a text score from silence, with `;` between its lines, and mixes it to mono.
    fn play(&mut self, text: &str, seconds: f64) -> Vec<f64> {
        self.engine.send(Event::Silence);
        self.engine.process(&[], &mut [0.0; 2 * 1920]);
        let text = Text::new("", &text.replace(';', "\n"));
        self.engine
            .play(score::parse(&text, &self.instrument, &Tuning::default()).unwrap());
        self.listen(&[], seconds)
    }

    fn listen(&mut self, input: &[f32], seconds: f64) -> Vec<f64> {
        let mut output = vec![0.0; 2 * (seconds * RATE) as usize];
        self.engine.process(input, &mut output);
        output
            .chunks(2)
            .map(|frame| f64::from(frame[0] + frame[1]))
            .collect()
    }

    fn note(&mut self, key: u8, velocity: u8, seconds: f64) -> Vec<f64> {
        self.play(
            &format!(
                "0 note {key} length=9 velocity={}",
                f64::from(velocity) / 127.0
            ),
            seconds,
        )
    }
}

fn part(sound: &[f64], from: f64, to: f64) -> &[f64] {
    &sound[(from * RATE) as usize..(to * RATE) as usize]
}

/// The RMS level of one frequency, in dB.
fn level_at(sound: &[f64], hz: f64) -> f64 {
    20.0 * (amplitude(sound, RATE as u32, hz) / SQRT_2).log10()
}

/// To half a cent, as far as 22 cents away.
fn cents_from(sound: &[f64], hz: f64) -> f64 {
    cents_by_steps(sound, RATE as u32, hz, &[4.0, 0.5])
}

/// How much of a sound is treble: the level of its slope, over its own.
fn brightness(sound: &[f64]) -> f64 {
    level(&Vec::from_iter(
        sound.windows(2).map(|pair| pair[1] - pair[0]),
    )) - level(sound)
}

#[test]
fn the_ends_and_the_middle_of_each_keyboard_are_in_tune_soft_and_loud() {
    for (name, file) in built_in() {
        let keyboard = file.instrument().keyboard.clone();
        let Some(keyboard) = keyboard.filter(|it| it.mode != KeyboardMode::Keys) else {
            continue;
        };
        let mut player = Player::of(&name);
        for key in [
            keyboard.lowest.max(28),
            keyboard.lowest.midpoint(keyboard.highest),
            keyboard.highest,
        ] {
            for velocity in [30, 127] {
                let sound = player.note(key, velocity, 1.0);
                // A note that dies early is judged while it still sounds.
                let loud = |end: &f64| {
                    level(part(&sound, end / 2.0, *end)) > level(part(&sound, 0.0, 0.1)) - 30.0
                };
                let end = [1.0, 0.5, 0.25].into_iter().find(loud).unwrap_or(0.12);
                let off = cents_from(part(&sound, end / 2.0, end), pitch::to_hz(key.into()));
                assert!(
                    off.abs() <= 5.0,
                    "{name}, key {key} at {velocity}: {off} cents"
                );
            }
        }
    }
}

#[test]
fn every_bowed_key_has_found_its_fundamental_after_150_ms() {
    for name in ["violin", "cello"] {
        let mut player = Player::of(name);
        for (key, velocity) in player
            .engine
            .report()
            .keys
            .clone()
            .unwrap()
            .flat_map(|key| [(key, 1), (key, 127)])
        {
            let (sound, hz) = (player.note(key, velocity, 0.3), pitch::to_hz(key.into()));
            // An octave's jump or a scrape would not repeat after one period and differ after half.
            let settled = part(&sound, 0.13, 0.17);
            let unlike = |periods: f64| {
                let lag = 0.13 * RATE + periods * RATE / hz;
                let later = sound[lag as usize..]
                    .windows(2)
                    .map(|it| it[0] + (it[1] - it[0]) * lag.fract());
                level(&Vec::from_iter(
                    settled.iter().zip(later).map(|(a, b)| a - b),
                )) - level(settled)
            };
            let growth = level(part(&sound, 0.25, 0.3)) - level(settled);
            assert!(
                unlike(1.0) < -6.0 && unlike(0.5) > -6.0 && growth < 6.0,
                "{name}, key {key} at {velocity}"
            );
        }
    }
}

#[test]
fn harder_notes_are_brighter_but_a_harpsichord_hardly_changes() {
    let change = |name| {
        let mut player = Player::of(name);
        let [soft, loud] = [30, 127].map(|velocity| player.note(62, velocity, 0.3));
        [
            brightness(&loud) - brightness(&soft),
            level(&loud) - level(&soft),
        ]
    };
    for name in [
        "piano",
        "guitar",
        "harp",
        "marimba",
        "electric-piano",
        "clarinet",
        "saxophone",
        "trumpet",
        "violin",
    ] {
        let [brighter, louder] = change(name);
        assert!(
            brighter > 0.5 && louder > 10.0,
            "{name}: {brighter}, {louder}"
        );
    }
    let [brighter, louder] = change("harpsichord");
    assert!(brighter.abs() < 0.5 && louder < 3.0);
}

#[test]
fn the_pianos_partials_are_as_sharp_as_a_real_ones() {
    let mut piano = Player::of("piano");
    for (key, n, b) in [(33, 20.0, 1e-4), (60, 7.0, 3.5e-4), (84, 4.0, 3e-3_f64)] {
        let sound = piano.note(key, 127, if key > 80 { 0.15 } else { 0.8 });
        let expected = n * pitch::to_hz(key.into()) * ((1.0 + b * n * n) / (1.0 + b)).sqrt();
        let stretch = 1200.0 * (expected / n / pitch::to_hz(key.into())).log2();
        assert!(
            cents_from(&sound, expected).abs() < 0.15 * stretch,
            "key {key}"
        );
    }
}

#[test]
fn the_pianos_pedals_wake_its_other_strings_and_soften_it() {
    let mut piano = Player::of("piano");
    // The note's own strings are stopped, so that whatever rings on is the others.
    let mut tail = |pedal: u8| {
        let score = format!("0 note C5 length=0.2; 0 control pedal {pedal} channel=2");
        level(part(&piano.play(&score, 1.2), 1.0, 1.2))
    };
    let (dry, woken) = (tail(0), tail(1));
    assert!(woken > dry + 30.0 && woken > -80.0, "{dry}, {woken}");
    let [plain, soft] =
        [0, 1].map(|pedal| piano.play(&format!("0 control soft_pedal {pedal}; 0 note C4"), 0.3));
    assert!(level(&soft) < level(&plain) - 2.0 && brightness(&soft) < brightness(&plain));
}

#[test]
fn a_soft_blow_under_the_pedal_leaves_a_loud_note_ringing() {
    for name in ["piano", "vibraphone", "electric-piano"] {
        let mut player = Player::of(name);
        let loud = "0 control pedal 1; 0 note C4 length=0.1 velocity=1";
        let again = format!("{loud}; 0.5 note C4 length=0.1 velocity=0.12");
        let [alone, again] =
            [loud, &again].map(|score| level(part(&player.play(score, 1.2), 0.7, 1.2)));
        assert!((again - alone).abs() < 4.0, "{name}: {alone}, {again}");
    }
}

#[test]
fn the_kit_has_every_general_midi_drum_and_its_hi_hat_chokes() {
    let mut kit = Player::of("drum-kit");
    for key in 35..=81 {
        let sound = kit.play(&format!("0 note {key} length=0.001 velocity=1"), 0.3);
        assert!(
            (-40.0..-10.0).contains(&level(&sound)),
            "key {key}: {}",
            level(&sound)
        );
    }
    let mut tail = |then: &str| {
        level(part(
            &kit.play(&format!("0 note A#2; {then}"), 0.6),
            0.5,
            0.6,
        ))
    };
    let open = tail("0.2 note C2 velocity=0");
    assert!(tail("0.2 note F#2") < open - 40.0 && tail("0.2 note G#2") < open - 40.0);
}

#[test]
fn the_plate_and_the_room_ring_up_to_14_khz() {
    for name in ["plate-reverb", "hyper-room"] {
        let tail = Player::of(name).listen(&[1.0], 0.15).split_off(2400);
        let band = |hz: f64| {
            let powers = (0..40)
                .map(|step| 10.0_f64.powf(level_at(&tail, hz + 12.0 * f64::from(step)) / 10.0));
            10.0 * powers.sum::<f64>().log10()
        };
        assert!(
            band(13_750.0) > band(1000.0) - 25.0,
            "{name}: {}",
            band(13_750.0) - band(1000.0)
        );
    }
}

const SOLOISTS: [&str; 8] = [
    "violin",
    "cello",
    "clarinet",
    "flute",
    "oboe",
    "saxophone",
    "trumpet",
    "trombone",
];

/// Whether a sound has a fundamental at this key, and not only the even partials of the octave above.
fn sings(sound: &[f64], key: u8) -> bool {
    let hz = pitch::to_hz(key.into());
    let odd = [1.0, 3.0, 5.0].map(|partial| level_at(sound, partial * hz));
    odd.into_iter().any(|it| it > level(sound) - 25.0)
}

#[test]
fn a_breath_that_starts_late_or_pauses_finds_the_note() {
    let mut faults = Vec::new();
    for name in SOLOISTS {
        let mut player = Player::of(name);
        for (key, rise) in player
            .engine
            .report()
            .keys
            .clone()
            .unwrap()
            .zip([0.03, 0.2].into_iter().cycle())
        {
            let mut score = format!(
                "0 set vibrato.depth 0; 0 control breath 0; 0 note {key} length=9; 0.6 control breath 0"
            );
            for (start, step) in [0.06, 0.8]
                .into_iter()
                .flat_map(|start| (1..=20).map(move |step| (start, f64::from(step) / 20.0)))
            {
                score += &format!("; {} control breath {}", start + rise * step, 0.9 * step);
            }
            let sound = player.play(&score, 1.5);
            if !sings(part(&sound, 0.5, 0.6), key) || !sings(part(&sound, 1.4, 1.5), key) {
                faults.push((name, key, rise));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn a_slurred_scale_of_two_octaves_has_no_gap() {
    let mut faults = Vec::new();
    for name in SOLOISTS {
        let mut player = Player::of(name);
        let keys = player.engine.report().keys.clone().unwrap();
        for (first, step) in [(*keys.start(), 2), (*keys.end(), -2)] {
            let scale = Vec::from_iter((0..13).map(|n| first.strict_add_signed(n * step)));
            let mut score = "0 set vibrato.depth 0".to_owned();
            for (place, key) in (0..).zip(&scale) {
                score += &format!("; {} note {key} length=0.32", 0.3 * f64::from(place));
            }
            let sound = player.play(&score, 3.9);
            let notes = sound.chunks(14_400).zip(scale);
            for (note, key) in notes.skip(1) {
                let lowest = note.chunks(1440).map(level).fold(0.0, f64::min);
                let (dip, off) = (
                    level(&sound) - lowest,
                    cents_from(&note[9600..], pitch::to_hz(key.into())),
                );
                if dip > 8.0 || off.abs() > 10.0 || !sings(&note[9600..], key) {
                    faults.push((name, first, key, dip.round(), off));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn soft_notes_at_the_ends_of_the_range_speak_at_the_ends_of_each_control() {
    let mut faults = Vec::new();
    for name in SOLOISTS {
        let macros = Player::of(name).instrument.macros;
        let controls = macros.iter().map(|it| format!("set {}.value", it.name));
        for control in controls.chain(["control timbre".into()]) {
            let mut player = Player::of(name);
            let keys = player.engine.report().keys.clone().unwrap();
            for (key, end) in [*keys.start(), *keys.end()]
                .into_iter()
                .flat_map(|key| [(key, 0), (key, 1)])
            {
                let sound = player.play(
                    &format!("0 {control} {end}; 0.1 note {key} length=9 velocity=0.24"),
                    0.8,
                );
                let heard = level(part(&sound, 0.7, 0.8));
                if heard < -55.0 {
                    faults.push((name, key, control.clone(), end, heard.round()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn the_softest_blow_is_heard() {
    for name in ["piano", "electric-piano", "marimba", "guitar"] {
        let heard = level(&Player::of(name).note(60, 1, 0.3));
        assert!((-75.0..-45.0).contains(&heard), "{name}: {heard}");
    }
}
