//! What the maker of a fit is told of it.

use cymatic_fit::Match;
use cymatic_lattice::{Edges, Instrument, Options, Report, expected_load};

/// The share of a core past which an instrument will not play live.
const HEAVY: f64 = 0.9;

pub(super) fn table(matches: &[Match]) -> std::io::Result<()> {
    say!("{:>9} {:>7} {:>6} {:>6}", "Hz", "cents", "dB", "decay")?;
    matches.iter().try_for_each(|it| {
        let shown = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:+.1}"));
        let decay = it.decay.map_or("-".into(), |times| {
            format!("{:+.0}%", 100.0 * (times - 1.0))
        });
        let verdict = match (it.is_main, it.fits()) {
            (true, true) => "",
            (true, false) => "  did not fit",
            (false, true) => "  faint",
            (false, false) => "  faint, did not fit",
        };
        say!(
            "{:9.2} {:>7} {:>6} {decay:>6}{verdict}",
            it.hz,
            shown(it.cents),
            shown(it.decibels)
        )
    })
}

/// Says what would surprise someone who plays the instrument.
pub(super) fn caution(instrument: &Instrument, options: &Options, report: &Report) {
    report.idle.iter().for_each(|part| note!("warning: {part}"));
    if !report.idle.is_empty()
        && instrument
            .bodies
            .iter()
            .any(|body| body.edges == Edges::Locked)
    {
        note!(
            "hint: locked edges can part a thin shape into pieces; try more --cells, or `edges = \"free\"`"
        );
    }
    let bodies = instrument.bodies.iter().map(|body| body.stiffen);
    if bodies
        .chain(instrument.joins.iter().map(|join| join.stiffen))
        .any(|stiffen| stiffen > 0.0)
    {
        note!(
            "warning: its `stiffen` makes a hard blow sound sharp at first; the pitches are those of a very soft one"
        );
    }
    let mut one_voice = instrument.clone();
    one_voice
        .keyboard
        .iter_mut()
        .for_each(|keyboard| keyboard.voices = 1);
    if let Ok(load @ HEAVY..) = expected_load(&one_voice, options) {
        note!(
            "warning: it needs {:.0}% of a core, so it will render but not play live; a smaller body or lower pitches cost less",
            100.0 * load
        );
    }
}
