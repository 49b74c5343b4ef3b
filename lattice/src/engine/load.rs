//! How much of a core an instrument takes.

use std::time::{Duration, Instant};

use super::block::Engine;
use super::options::Options;
use crate::tick::TICK;
use crate::{Error, Event, Instrument, Note};

/// The share of one core that playing takes, with every exciter going and every voice sounding.
///
/// It is timed on this machine for about a tenth of a second.
pub fn expected_load(instrument: &Instrument, options: &Options) -> Result<f64, Error> {
    let mut engine = Engine::unlevelled(
        instrument,
        &Options {
            threads: 1,
            inputs: 1,
            ..options.clone()
        },
    )?;
    let (voices, keys) = (engine.report().voices, engine.report().keys.clone());
    if let Some(keys) = keys {
        // Spread over the five octaves from C2, as far as the instrument has them.
        for voice in 0..voices {
            let key = (36 + (60 * (2 * voice + 1) / (2 * voices)) as u8)
                .clamp(*keys.start(), *keys.end());
            engine.send(Event::NoteOn {
                note: Note {
                    channel: voice as u8,
                    key,
                },
                pitch: f64::from(key),
                velocity: 0.8,
            });
        }
    } else {
        engine.play(crate::Score::opening());
    }
    let (input, mut output) = ([1e-3; TICK], vec![0.0; TICK * engine.outputs()]);
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || (times.len() < 200 && began.elapsed() < Duration::from_millis(100)) {
        let start = Instant::now();
        engine.process(&input, &mut output);
        times.push(start.elapsed());
    }
    // The median ignores the moments when another program had the processor.
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64() * f64::from(instrument.rate) / TICK as f64)
}
