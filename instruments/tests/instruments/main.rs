//! Instrument files, scores, tunings and the library.

mod declared;
mod instrument;
mod library;
mod manual;
mod maps;
mod midi;
mod scala;
mod score;
mod setlist;
mod tools;
mod voicing;

use std::fs;
use std::path::{Path, PathBuf};

use cymatic_instruments::InstrumentFile;
use cymatic_lattice::{Engine, Instrument, Options, Score};
use cymatic_test_support::corpus;

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/samples")
        .join(name)
}

fn source(name: &str) -> String {
    fs::read_to_string(sample(name))
        .unwrap()
        .replace("\r\n", "\n")
}

fn every_key() -> InstrumentFile {
    InstrumentFile::open(sample("every-key.toml")).unwrap()
}

/// Damaged copies of a file, the same on every run.
fn mutations(file: &[u8], count: usize) -> impl Iterator<Item = Vec<u8>> + use<> {
    const WORDS: &[&str] = &[
        "-",
        "0",
        "1e308",
        "99999999999999999999",
        "\n",
        "\"",
        ",",
        "=",
        "/",
        "é",
        "[",
        " ",
    ];
    let (mut random, file) = (fastrand::Rng::with_seed(7), file.to_vec());
    (0..count).map(move |_| {
        let mut bytes = file.clone();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=bytes.len());
            let end = (start + random.usize(..3).pow(3)).min(bytes.len());
            let word = WORDS[random.usize(..WORDS.len())].as_bytes();
            let patch = if random.bool() {
                word.into()
            } else {
                vec![random.u8(..); end - start]
            };
            bytes.splice(start..end, patch);
        }
        bytes
    })
}

/// Stereo frames, with no limiter.
fn render(instrument: &Instrument, score: Score, seconds: f64) -> Vec<f32> {
    let mut options = Options::default();
    options.notes = score.has_notes();
    let mut engine = Engine::new(instrument, &options).unwrap();
    engine.play(score);
    let mut sound = vec![0.0; 2 * (seconds * f64::from(engine.rate())) as usize];
    engine.process(&[], &mut sound);
    sound
}

/// dBFS.
fn peak(sound: &[f32]) -> f32 {
    assert!(sound.iter().all(|sample| sample.is_finite()));
    20.0 * sound
        .iter()
        .fold(0.0, |peak, sample| sample.abs().max(peak))
        .log10()
}
