//! The CLAP plug-ins in a host that we did not write. A debug build aborts if its audio thread allocates.

#[cfg(target_os = "linux")]
mod editor;
mod host;
mod knobs;
mod notes;
mod sound;
mod state;

use cymatic_audio::{Length, RenderOptions};
use cymatic_files::Text;
use cymatic_live::{Document, Session, SessionOptions};
use cymatic_test_support::hearing::peak;

/// One string whose fundamental alone rings on.
const PURE: &str = r#"format = 1
keyboard = { lowest = "A2", highest = "A5" }
body = [{ name = "string", pitch = "A3", decay = 20, treble_decay = 0.05 }]
exciter = [{ name = "pluck", kind = "pluck", on = "string", at = [0.5] }]
mic = [{ name = "mic", on = "string", at = [0.5], gain = -12 }]
macro = [{ name = "loud", targets = [{ to = "mic.gain", range = [-32, -6] }] }]
"#;

/// Blown by noise, so that its samples depend on all that came before.
const HISSING: &str = r#"format = 1
keyboard = { lowest = "A2", highest = "A4" }
body = [{ name = "string", pitch = "A3" }]
exciter = [{ name = "air", kind = "noise", on = "string", at = [0.2], force = 1.0 }]
mic = [{ name = "mic", on = "string", at = [0.1] }]
"#;

fn document(text: &str) -> Document {
    Document::restore(Text::new("test", text), false).unwrap()
}

/// A text score, as `cymatic render` would write it.
fn render(document: Document, score: &str, options: RenderOptions) -> Vec<f32> {
    let score = Text::new("score", score);
    let score =
        cymatic_instruments::score::parse(&score, document.instrument(), &Default::default());
    let (score, mut wanted, mut sound) = (score.unwrap(), SessionOptions::default(), Vec::new());
    wanted.notes = score.has_notes();
    let mut session = Session::new(document, wanted).unwrap();
    session.play(score);
    let keep = |block: &[f32]| {
        sound.extend_from_slice(block);
        Ok(())
    };
    cymatic_audio::render(session.player().unwrap(), options, keep).unwrap();
    sound
}

fn lasting(seconds: f64, rate: u32) -> RenderOptions {
    let mut options = RenderOptions::new(Length::Seconds(seconds));
    options.rate = Some(rate);
    options
}

/// In MIDI semitones, from the rises through zero of one channel at 48 kHz.
fn pitch(samples: &[f32]) -> f64 {
    let pairs = (0..).zip(samples.windows(2));
    let rises = pairs.filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times = rises.map(|(at, pair)| f64::from(at) + f64::from(pair[0] / (pair[0] - pair[1])));
    let times = Vec::from_iter(times);
    let period = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
    69.0 + 12.0 * (48_000.0 / period / 440.0).log2()
}

/// The pitch on the left once the start of a sound is over.
#[track_caller]
fn assert_pitch(sound: &[f32], expected: f64) {
    let found = pitch(&host::side(&sound[sound.len() / 4 * 2..], 0));
    assert!((found - expected).abs() < 0.02, "{found}, not {expected}");
}
