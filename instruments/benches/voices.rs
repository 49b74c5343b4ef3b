//! What one more voice costs, beside a voice of the Synthesis ToolKit, and what a tool costs.
//!
//! `cargo bench -p cymatic-instruments -- [SECTION...]`. It prints the tables of `docs/speed.md`.

#[path = "../../benches/support/mod.rs"]
mod support;

use cpu_time::ThreadTime;
use cymatic_instruments::library;
use cymatic_lattice::*;
use support::*;

const BLOCK: usize = 256;
/// Voices that are added to the first.
const MORE: u8 = 8;

fn main() {
    run(&[("voices", voices), ("tools", tools)]);
}

fn built_in(name: &str) -> Instrument {
    library::find(name).unwrap().instrument().clone()
}

/// As the first release had it, which keeps the figures comparable when a built-in is revoiced.
fn released(name: &str) -> Instrument {
    built_in(&format!(
        "{}/../benches/released/{name}.toml",
        env!("CARGO_MANIFEST_DIR")
    ))
}

/// Nanoseconds of CPU time a frame, over two seconds. `play` is given the time before each block.
fn cost(engine: &mut Engine, mut play: impl FnMut(&mut Engine, f64)) -> f64 {
    let (mut output, rate) = (vec![0.0; BLOCK * engine.outputs()], engine.rate() as usize);
    let start = ThreadTime::now();
    for frame in (0..2 * rate).step_by(BLOCK) {
        play(engine, frame as f64 / rate as f64);
        engine.process(&[], &mut output);
    }
    assert!(
        output.iter().all(|sample| sample.is_finite())
            && output.iter().any(|&sample| sample != 0.0)
    );
    start.elapsed().as_secs_f64() * 1e9 / (2 * rate) as f64
}

/// An engine that plays chords, on a keyboard that is narrowed to one key.
fn polyphonic(instrument: &Instrument, key: u8, simd: Simd) -> Engine {
    let mut instrument = instrument.clone();
    let keyboard = instrument.keyboard.get_or_insert_default();
    (keyboard.mode, keyboard.voices) = (KeyboardMode::Poly, 16);
    (keyboard.lowest, keyboard.highest) = (key, key);
    Engine::new(&instrument, &on(simd)).unwrap()
}

/// The cost of one key, held on so many channels at once.
fn chord(engine: &Engine, key: u8, voices: u8) -> f64 {
    let mut engine = engine.twin().unwrap();
    for channel in 0..voices {
        engine.send(Event::NoteOn {
            note: Note { channel, key },
            pitch: key.into(),
            velocity: 0.8,
        });
    }
    cost(&mut engine, |_, _| {})
}

fn one_more(engine: &Engine, key: u8) -> f64 {
    (chord(engine, key, 1 + MORE) - chord(engine, key, 1)) / f64::from(MORE)
}

fn beside(stk: &Peer, voice: &str, ours: impl FnMut() -> f64) -> String {
    let (cost, ratio) = interleaved(ours, || 1e9 / stk.steps_a_second(&[voice]));
    format!("{ratio:.2} ({cost:.0})")
}

fn voices() {
    const A3: u8 = 57;
    let Some(stk) = Peer::stk() else {
        return println!("STK is not installed, so the voices are left out.");
    };
    heading("one more, times STK's (ns a sample)");
    for (name, instrument, strings, voice) in [
        ("released `violin` voice", released("violin"), 1.0, "Bowed"),
        (
            "released `clarinet` voice",
            released("clarinet"),
            1.0,
            "Clarinet",
        ),
        (
            "released `piano` string",
            released("piano"),
            2.0,
            "StifKarp",
        ),
        ("`violin` voice", built_in("violin"), 1.0, "Bowed"),
        ("`clarinet` voice", built_in("clarinet"), 1.0, "Clarinet"),
        ("`piano` string", built_in("piano"), 2.0, "StifKarp"),
        ("`flute` voice, a jet", built_in("flute"), 1.0, "Flute"),
        ("`trumpet` voice, lips", built_in("trumpet"), 1.0, "Brass"),
    ] {
        row(&format!("{name}, beside {voice}"), |_, simd| {
            let engine = polyphonic(&instrument, A3, simd);
            beside(&stk, voice, || one_more(&engine, A3) / strings)
        });
    }
}

fn tools() {
    let Some(stk) = Peer::stk() else {
        return println!("STK is not installed, so the tools are left out.");
    };
    heading("a whole instrument under a moving hand, times STK's Bowed (ns a sample)");
    for (name, tool) in [
        ("bowed-string", "bow"),
        ("strum", "pick"),
        ("hand-drum", "hand"),
    ] {
        row(&format!("`{name}`"), |_, simd| {
            let engine = Engine::new(&built_in(name), &on(simd)).unwrap();
            let parameter = Id::of(&format!("{tool}.position"));
            let to_and_fro = |engine: &mut Engine, seconds: f64| {
                let value = 1.0 - (1.0 - 2.0 * seconds.fract()).abs();
                engine.send(Event::Set { parameter, value });
            };
            beside(&stk, "Bowed", || {
                cost(&mut engine.twin().unwrap(), to_and_fro)
            })
        });
    }
}
