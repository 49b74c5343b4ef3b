//! Fits, drawings and variations, judged by the engine's own modes and sound.

mod drawings;
mod pitches;
mod recordings;
mod variations;

use cymatic_fit::Update;
use cymatic_lattice::{Instrument, modes};

fn go_on(_: Update) -> bool {
    true
}

fn built_in(name: &str) -> Instrument {
    let file = cymatic_instruments::library::find(name).unwrap();
    file.instrument().clone()
}

#[track_caller]
fn assert_lowest_modes(instrument: &Instrument, wanted: &[f64], cents: f64) {
    let found = Vec::from_iter(
        modes(instrument, wanted.len())
            .unwrap()
            .iter()
            .map(|mode| mode.hz),
    );
    let is_near = |(found, wanted): (&f64, &f64)| (1200.0 * (found / wanted).log2()).abs() < cents;
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(is_near),
        "{found:?}, not {wanted:?}"
    );
}
