//! Keeps a mode from ringing far longer than the recording shows.
//!
//! A partial that beats or swells is fitted best by several, of which one may hardly decay at all.
//! Within the recording the others cancel it; after that it would drone on alone.

use super::Partial;
use super::envelopes::{Envelopes, mean};

/// The least share of the decay around it that a mode has.
const SHARE: f64 = 0.5;
/// Nepers over the whole recording, under which no decay can be told from none: 1.7 dB.
const MEASURABLE: f64 = 0.2;
/// No mode takes longer to fall 60 dB than this many seconds, or else this many times the recording.
const LONGEST: f64 = 25.0;
const BEYOND: f64 = 4.0;
/// Seconds in a frame, and the Hz on each side of a mode that count as around it.
const FRAME: f64 = 0.04;
const AROUND: f64 = 40.0;

/// Damps the partials that outlast `hit`, keeping the energy that they have within it.
pub(super) fn damp(partials: &mut [Partial], hit: &[f64], rate: f64) {
    let (envelopes, length) = (Envelopes::of(hit, rate, FRAME), hit.len());
    let seconds = length as f64 / rate;
    // 1/s between two stretches of one length, the later of which ends with the recording.
    let decay = |envelope: &[f64], from: f64| {
        let middle = (from + 1.0) / 2.0;
        let fall = mean(envelope, from, middle) / mean(envelope, middle, 1.0);
        Some(fall.ln() / ((1.0 - from) * seconds)).filter(|decay| decay.is_finite())
    };
    let overall = decay(&envelopes.within(0.0..rate), 0.25).unwrap_or(0.0);
    for partial in partials {
        let hz = f64::from(partial.mode(rate).frequency);
        // Where nothing decays, there is a hum or a swell, which says nothing of the object.
        let shown = decay(&envelopes.within(hz - AROUND..hz + AROUND), 0.25)
            .filter(|decay| decay * seconds > MEASURABLE)
            .map_or(overall, |decay| SHARE * decay);
        let longest = LONGEST.max(BEYOND * seconds);
        let least = shown.max(MEASURABLE / seconds).max(1000f64.ln() / longest) / rate;
        if -partial.pole.re < least {
            let energy = partial.energy(length);
            partial.pole.re = -least;
            partial.weight *= (energy / partial.energy(length)).sqrt();
        }
    }
}
