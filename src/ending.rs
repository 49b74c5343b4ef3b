//! When a piece that is given no `--seconds` is over.

use std::collections::HashSet;

use cymatic_lattice::{Event, Instrument, Report, Score};

/// Bows, reeds, waves and noises that a score leaves running go on until this time, and for this
/// long after its last event.
const LEAST_SECONDS: f64 = 4.0;
const HOLD_SECONDS: f64 = 1.0;
/// The bounds on the longest tail, in seconds. The lower also ends an undamped instrument.
const TAIL_SECONDS: [f64; 2] = [10.0, 600.0];

/// The events that stop whatever would sound for ever.
const CLOSE: [Event; 2] = [Event::Run(false), Event::AllNotesOff];

/// A score's close that waits for the end of an input whose length is not known, such as a pipe.
pub(crate) struct LateClose {
    /// Seconds before which it does not come.
    pub(crate) earliest: f64,
}

impl LateClose {
    /// Closes, if the time has come. Call it only once the input is over.
    pub(crate) fn poll(
        close: &mut Option<Self>,
        seconds: f64,
        mut send: impl FnMut(Event) -> bool,
    ) {
        if close.take_if(|close| seconds >= close.earliest).is_some() {
            CLOSE.into_iter().for_each(|event| _ = send(event));
        }
    }
}

/// Stops whatever would sound for ever once the score, and `input_seconds` of input, are over.
/// If more input may follow, that is left to the caller.
pub(crate) fn close(
    score: Score,
    instrument: &Instrument,
    input_seconds: f64,
    is_open_ended: bool,
) -> (Score, Option<LateClose>) {
    if !sounds_for_ever(&score, instrument) {
        return (score, None);
    }
    let end = (score.seconds() + HOLD_SECONDS)
        .max(LEAST_SECONDS)
        .max(input_seconds);
    if is_open_ended {
        return (score, Some(LateClose { earliest: end }));
    }
    let events = score.events().iter().copied();
    (
        events.chain(CLOSE.map(|event| (end, event))).collect(),
        None,
    )
}

fn sounds_for_ever(score: &Score, instrument: &Instrument) -> bool {
    let (mut is_running, mut held) = (false, HashSet::new());
    for (_, event) in score.events() {
        match *event {
            Event::Run(run) => is_running = run,
            Event::NoteOn { note, .. } => _ = held.insert(note),
            Event::NoteOff { note } => _ = held.remove(&note),
            Event::AllNotesOff | Event::Silence => held.clear(),
            _ => {}
        }
    }
    let goes_on = instrument.exciters.iter().any(|it| it.kind.is_sustained());
    goes_on && (is_running || !held.is_empty())
}

/// Seconds in which the slowest body falls well over 90 dB.
pub(crate) fn longest_tail(reports: &[Report]) -> f64 {
    let decays = (reports.iter().flat_map(|report| &report.bodies))
        .filter_map(|body| body.decay)
        .filter(|decay| decay.is_finite());
    (2.5 * decays.fold(0.0, f64::max)).clamp(TAIL_SECONDS[0], TAIL_SECONDS[1])
}
